"""Posterior medians and credible intervals."""

from derive.estimates.fitting import fit
from derive.estimates.result import Fit
from derive.estimates.tested import tested_estimates
from derive.runtime.results.estimate import Estimate

__all__ = ["Estimate", "Fit", "fit", "tested_estimates"]
