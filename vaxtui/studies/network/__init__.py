"""A description of the people and their contacts."""
