"""What happens in epidemics: counted, averaged over doubt, followed to the end, and compared."""
