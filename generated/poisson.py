# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

rate**x*exp(-rate)/gamma(x + 1)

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

    @cached_property
    def sum_log_factorial(self) -> rt.Value:
        return rt.total(self.weight, rt.loggamma(self.x + 1))


def log_density(x: rt.Value, rate: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return x * np.log(rate) - rate - rt.loggamma(x + 1)


def support(rate: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, rate: rt.Value) -> rt.Value:
    """log L^b = -count*rate - sum_log_factorial + total*log(rate)"""
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    return total * np.log(rate) - count * rate - sum_log_factorial


def log_over_rate(g: Complete) -> rt.Value:
    """log m^b of one group, over rate, with the prior 1/sqrt(rate).

    log m^b = -sum_log_factorial - total*log(count) - log(count)/2 + loggamma(total + 1/2)

    Removes rate by gamma kernel.
    """
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    log_of_count = np.log(count)
    return rt.loggamma(total + 1 / 2) - log_of_count * total - log_of_count / 2 - sum_log_factorial


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log_factorial(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.loggamma(self.x + 1))


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, rate: rt.Value) -> rt.Value:
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    return total * mp.log(rate) - count * rate - sum_log_factorial


def precise_log_over_rate(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    log_of_count = mp.log(count)
    return (
        mp.loggamma(total + mp.rational(1, 2))
        - log_of_count * total
        - log_of_count / 2
        - sum_log_factorial
    )


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_RATE = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_rate, precise_log_over_rate),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="poisson",
    title="Poisson",
    parameters=(
        rt.Parameter("rate", 0.0, rt.INFINITY, "rate > 0", usual=1.37),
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
            interest="rate",
            known=(),
            factors={
                "rate": "1/sqrt(rate)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("rate",), ()): OVER_RATE,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
