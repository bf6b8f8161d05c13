"""Integrals over a parameter, in any arithmetic and for many cases at once."""
