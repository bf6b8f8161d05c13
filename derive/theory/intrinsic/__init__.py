"""Intrinsic priors: their formulas, and the trials that check them."""
