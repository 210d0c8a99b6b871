"""Ages and contact matrices: a country's, or from the user's own files."""
