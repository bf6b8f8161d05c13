"""Refuse at once the data whose marginal plainly diverges, before any method works on them."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.bayes.plan import Plan
from derive.runtime.bayes.refusals import refuse_improper
from derive.runtime.data.observed import Observed
from derive.runtime.marginals.divergence import Tail, tail_of
from derive.runtime.marginals.evidence import Evidence

# Enough for slopes to four digits.
_TOLERANCE = 1e-6


def refuse_plain_divergence(plan: Plan, groups: Sequence[Observed]) -> None:
    """Only the hypothesis with the most parameters is looked at, since it asks the most of each group."""
    if all(group.located and not group.others for group in groups):
        return
    counts, whole = [c.parameter_count for c in plan.candidates], [Fraction(1)] * len(groups)
    column = len(counts) - 1 - counts[::-1].index(max(counts))
    with float64(_TOLERANCE) as xp:
        profile = Evidence(xp, groups).profile
        diverges = any(
            tail_of(f, groups, whole, profile) is Tail.DIVERGENT for f in plan.candidates[column].factors
        )
    if diverges:
        refuse_improper(plan, groups, np.where(np.arange(len(counts)) == column, np.inf, 0.0)[None], None)
