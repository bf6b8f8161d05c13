# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

rate*exp(-rate*x)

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


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def all_total(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x)


def log_density(x: rt.Value, rate: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log(rate) - rate * x


def log_survival(x: rt.Value, rate: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return -rate * x


def support(rate: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, rate: rt.Value) -> rt.Value:
    """log L^b = count*log(rate) - total*rate"""
    count = g.count
    total = g.total
    return count * np.log(rate) - total * rate


def log_likelihood_censored(g: Censored, rate: rt.Value) -> rt.Value:
    """log L^b = -all_total*rate + count*log(rate)"""
    all_total = g.all_total
    count = g.count
    return count * np.log(rate) - all_total * rate


def log_over_rate(g: Complete) -> rt.Value:
    """log m^b of one group, over rate, with the prior 1/rate.

    log m^b = -count*log(total) + loggamma(count)

    Removes rate by gamma kernel.
    """
    count = g.count
    total = g.total
    return rt.loggamma(count) - count * np.log(total)


def log_over_rate_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over rate, with the prior 1/rate.

    log m^b = -count*log(all_total) + loggamma(count)

    Removes rate by gamma kernel.
    """
    all_total = g.all_total
    count = g.count
    return rt.loggamma(count) - count * np.log(all_total)


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def all_total(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, rate: rt.Value) -> rt.Value:
    count = g.count
    total = g.total
    return count * mp.log(rate) - total * rate


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, rate: rt.Value) -> rt.Value:
    all_total = g.all_total
    count = g.count
    return count * mp.log(rate) - all_total * rate


def precise_log_over_rate(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    total = g.total
    return mp.loggamma(count) - count * mp.log(total)


def precise_log_over_rate_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_total = g.all_total
    count = g.count
    return mp.loggamma(count) - count * mp.log(all_total)


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_RATE = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_rate, precise_log_over_rate),
        "censored": rt.Formula(log_over_rate_censored, precise_log_over_rate_censored),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="exponential",
    title="Exponential",
    parameters=(
        rt.Parameter("rate", 0.0, rt.INFINITY, "rate > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "x >= 0",
        includes_lower=True,
        includes_upper=False,
        discrete=False,
    ),
    regular=True,
    density=log_density,
    survival=log_survival,
    statistics={
        "complete": (Complete, PreciseComplete),
        "censored": (Censored, PreciseCensored),
    },
    priors=(
        rt.Prior(
            interest="rate",
            known=(),
            factors={
                "rate": "1/rate",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("rate",), ()): OVER_RATE,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
