"""Marginal densities of whole data sets and of training samples, and the strategies that find them."""
