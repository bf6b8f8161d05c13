"""The papers' claims, their data, and the checker."""
