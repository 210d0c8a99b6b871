"""Who comes first, and how many doses on which day."""
