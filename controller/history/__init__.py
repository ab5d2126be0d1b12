"""What the plant did, in SQLite. `store.History` writes it and `queries.Reader` reads it."""
