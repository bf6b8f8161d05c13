"""Maximum-likelihood estimates and likelihood-ratio tests, from a model's evaluator alone."""

from derive.classical.fitting import fit_hypothesis
from derive.classical.ratio import fit_hypotheses

__all__ = ["fit_hypotheses", "fit_hypothesis"]
