"""One epidemic, person by person."""
