"""Files as people save them: encodings, archives, tables, spellings, and safe writes."""
