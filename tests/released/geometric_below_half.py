# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

p*(1 - p)**x

Call `bayes_factor`. Each statistic is a sum weighted by the fraction b, so `count` is b n. An integrand
is over the logarithm of its parameter, or of the distance to each finite end of its range. The NumPy
formulas come first, then the same in mpmath, then the table that joins them.
"""

from functools import cached_property

import numpy as np

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)


def log_density(x: rt.Value, p: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return x * np.log1p(-p) + np.log(p)


def support(p: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, p: rt.Value) -> rt.Value:
    """log L^b = count*log(p) + total*log(1 - p)"""
    count = g.count
    total = g.total
    return count * np.log(p) + total * np.log1p(-p)


def log_over_p(g: Complete) -> rt.Value:
    """log m^b of one group, over p, with the prior sqrt(-1/(p**3 - p**2)).

    log m^b = log(betainc_regularized(count, total + 1/2, 0, 1/2)) + loggamma(count) + loggamma(total +
    1/2) - loggamma(count + total + 1/2)

    Removes p by beta kernel.
    """
    count = g.count
    total = g.total
    part_1 = total + 1 / 2
    return rt.log_incomplete_beta(count, part_1, 1) + rt.loggamma(part_1) - rt.log_rising(count, part_1)


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, p: rt.Value) -> rt.Value:
    count = g.count
    total = g.total
    return count * mp.log(p) + total * mp.log1p(-p)


def precise_log_over_p(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    total = g.total
    part_1 = total + mp.rational(1, 2)
    return mp.log_incomplete_beta(count, part_1, 1) + mp.loggamma(part_1) - mp.log_rising(count, part_1)


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_P = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_p, precise_log_over_p),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="geometric_below_half",
    title="geometric_below_half",
    parameters=(
        rt.Parameter("p", 0.0, 0.5, "0 < p < 1/2", usual=0.2890295358649789),
    ),
    support=rt.Support(
        support,
        "x >= 0",
        includes_lower=True,
        includes_upper=True,
        discrete=True,
    ),
    regular=True,
    density=log_density,
    survival=None,
    statistics={
        "complete": (Complete, PreciseComplete),
    },
    priors=(
        rt.Prior(
            interest="p",
            known=(),
            factors={
                "p": "sqrt(-1/(p**3 - p**2))",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("p",), ()): OVER_P,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
