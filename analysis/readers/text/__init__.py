"""The layer that every text format shares: encodings, tables, names, numbers and stamps."""
