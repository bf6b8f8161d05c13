"""Posterior probabilities of orders and bounds, by cumulative quadrature, kept as logarithms."""
