"""Printing formulas: letters, the order of terms, plain text and LaTeX."""
