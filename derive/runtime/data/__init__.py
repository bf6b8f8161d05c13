"""Callers' data, as groups that have been checked against a model."""
