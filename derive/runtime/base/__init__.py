"""Errors, types, progress and text: what every other layer needs."""
