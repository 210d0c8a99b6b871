"""Counting what happens in epidemics, and the statistics of those counts."""
