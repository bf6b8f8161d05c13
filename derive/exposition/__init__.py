"""Derivations laid out to be read."""
