"""Results as sentences, tables, terminal charts and files."""
