# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

sqrt(2)*exp(-x**2/(2*sigma**2))/(sqrt(pi)*sigma)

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


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)


def log_density(x: rt.Value, sigma: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log(2) / 2 - np.log(sigma) - np.log(np.pi) / 2 - x ** 2 / (2 * sigma ** 2)


def log_survival(x: rt.Value, sigma: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log_normal_cdf(-x / sigma) + np.log(2)


def support(sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, sigma: rt.Value) -> rt.Value:
    """log L^b = -count*log(sigma) - count*log(pi)/2 + count*log(2)/2 - sum_squares/(2*sigma**2)"""
    count = g.count
    sum_squares = g.sum_squares
    return (
        count * (np.log(2) / 2 - np.log(np.pi) / 2)
        - count * np.log(sigma)
        - sum_squares / (2 * sigma ** 2)
    )


def log_likelihood_censored(g: Censored, sigma: rt.Value) -> rt.Value:
    """log L^b = censored_count*log(2) - count*log(sigma) - count*log(pi)/2 + count*log(2)/2 -
    sum_squares/(2*sigma**2) + sum(censored_weight*log(erfc(sqrt(2)*censored_x/(2*sigma))/2))
    """
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    return (
        censored_count * np.log(2)
        + count * (np.log(2) / 2 - np.log(np.pi) / 2)
        + rt.total(censored_weight, rt.log_normal_cdf(-censored_x / sigma))
        - count * np.log(sigma)
        - sum_squares / (2 * sigma ** 2)
    )


def log_over_sigma(g: Complete) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(sum_squares)/2 - count*log(pi)/2 + count*log(2) + loggamma(count/2) - log(2)

    Removes sigma by gamma kernel.
    """
    count = g.count
    sum_squares = g.sum_squares
    return (
        count * (np.log(2) - np.log(np.pi) / 2)
        + rt.loggamma(count / 2)
        - count * np.log(sum_squares) / 2
        - np.log(2)
    )


def _over_sigma(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_squares: rt.Value,
) -> rt.Value:
    """What `log_over_sigma_censored` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    return (
        rt.total(censored_weight, rt.log_normal_cdf(-censored_x / sigma))
        - count * log_sigma
        - sum_squares / (2 * sigma ** 2)
    )


def log_over_sigma_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = censored_count*log(2) - count*log(pi)/2 + count*log(2)/2 + log(integral over sigma from 0
    to oo of exp(-count*log(sigma) - sum_squares/(2*sigma**2) +
    sum(censored_weight*log(erfc(sqrt(2)*censored_x/(2*sigma))/2)) - log(sigma)))

    Removes sigma by quadrature.
    """
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    integral = rt.integrate(
        _over_sigma,
        0,
        None,
        [censored_weight, censored_x, count, sum_squares],
        near=[censored_x],
    )
    return censored_count * np.log(2) + count * (np.log(2) / 2 - np.log(np.pi) / 2) + integral


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, sigma: rt.Value) -> rt.Value:
    count = g.count
    sum_squares = g.sum_squares
    return (
        count * (mp.log(2) / 2 - mp.log(mp.pi) / 2)
        - count * mp.log(sigma)
        - mp.divide(sum_squares, 2 * sigma ** 2)
    )


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, sigma: rt.Value) -> rt.Value:
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    return (
        censored_count * mp.log(2)
        + count * (mp.log(2) / 2 - mp.log(mp.pi) / 2)
        + rt.total(censored_weight, mp.log_normal_cdf(-mp.divide(censored_x, sigma)))
        - count * mp.log(sigma)
        - mp.divide(sum_squares, 2 * sigma ** 2)
    )


def precise_log_over_sigma(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_squares = g.sum_squares
    return (
        count * (mp.log(2) - mp.log(mp.pi) / 2)
        + mp.loggamma(count / 2)
        - count * mp.log(sum_squares) / 2
        - mp.log(2)
    )


def _precise_over_sigma(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_squares: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    return (
        rt.total(censored_weight, mp.log_normal_cdf(-mp.divide(censored_x, sigma)))
        - count * log_sigma
        - mp.divide(sum_squares, 2 * sigma ** 2)
    )


def precise_log_over_sigma_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    integral = mp.integrate(
        _precise_over_sigma,
        0,
        None,
        [censored_weight, censored_x, count, sum_squares],
        near=[censored_x],
    )
    return censored_count * mp.log(2) + count * (mp.log(2) / 2 - mp.log(mp.pi) / 2) + integral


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
        "censored": rt.Formula(log_over_sigma_censored, precise_log_over_sigma_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="half_normal",
    title="Half-normal",
    parameters=(
        rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.37),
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
