"""The SQLite database: its schema, the writer, and queries."""
