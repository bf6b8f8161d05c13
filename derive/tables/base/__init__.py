"""Cells, columns and flags: what every stage of reading shares."""
