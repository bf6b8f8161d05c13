"""A result, and how it is put into words, tables and plain data."""
