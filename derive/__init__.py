"""A compiler for objective Bayesian tests."""
