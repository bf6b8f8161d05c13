"""Nodes, their normal form, stable rewrites, and their values at probe points."""
