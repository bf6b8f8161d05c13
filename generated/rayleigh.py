# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

x*exp(-x**2/(2*sigma**2))/sigma**2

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
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def all_sum_squares(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x ** 2)


def log_density(x: rt.Value, sigma: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log(x) - 2 * np.log(sigma) - x ** 2 / (2 * sigma ** 2)


def log_survival(x: rt.Value, sigma: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return -x ** 2 / (2 * sigma ** 2)


def support(sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, sigma: rt.Value) -> rt.Value:
    """log L^b = -2*count*log(sigma) + sum_log - sum_squares/(2*sigma**2)"""
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return sum_log - 2 * count * np.log(sigma) - sum_squares / (2 * sigma ** 2)


def log_likelihood_censored(g: Censored, sigma: rt.Value) -> rt.Value:
    """log L^b = -all_sum_squares/(2*sigma**2) - 2*count*log(sigma) + sum_log"""
    all_sum_squares = g.all_sum_squares
    count = g.count
    sum_log = g.sum_log
    return sum_log - all_sum_squares / (2 * sigma ** 2) - 2 * count * np.log(sigma)


def log_over_sigma(g: Complete) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(sum_squares) + count*log(2) + sum_log + loggamma(count) - log(2)

    Removes sigma by gamma kernel.
    """
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return count * np.log(2) + sum_log + rt.loggamma(count) - count * np.log(sum_squares) - np.log(2)


def log_over_sigma_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(all_sum_squares) + count*log(2) + sum_log + loggamma(count) - log(2)

    Removes sigma by gamma kernel.
    """
    all_sum_squares = g.all_sum_squares
    count = g.count
    sum_log = g.sum_log
    return count * np.log(2) + sum_log + rt.loggamma(count) - count * np.log(all_sum_squares) - np.log(2)


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def all_sum_squares(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x ** 2)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, sigma: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return sum_log - 2 * count * mp.log(sigma) - mp.divide(sum_squares, 2 * sigma ** 2)


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, sigma: rt.Value) -> rt.Value:
    all_sum_squares = g.all_sum_squares
    count = g.count
    sum_log = g.sum_log
    return sum_log - mp.divide(all_sum_squares, 2 * sigma ** 2) - 2 * count * mp.log(sigma)


def precise_log_over_sigma(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return count * mp.log(2) + sum_log + mp.loggamma(count) - count * mp.log(sum_squares) - mp.log(2)


def precise_log_over_sigma_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_sum_squares = g.all_sum_squares
    count = g.count
    sum_log = g.sum_log
    return count * mp.log(2) + sum_log + mp.loggamma(count) - count * mp.log(all_sum_squares) - mp.log(2)


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_sigma, precise_log_over_sigma),
        "censored": rt.Formula(log_over_sigma_censored, precise_log_over_sigma_censored),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="rayleigh",
    title="Rayleigh",
    parameters=(
        rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "x > 0",
        includes_lower=False,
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
            interest="sigma",
            known=(),
            factors={
                "sigma": "1/sigma",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("sigma",), ()): OVER_SIGMA,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
