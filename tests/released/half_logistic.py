# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

2*exp(-x/sigma)/(sigma*(1 + exp(-x/sigma))**2)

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
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def all_total(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x)


def log_density(x: rt.Value, sigma: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    part_1 = x / sigma
    return np.log(2) - part_1 - 2 * rt.log1pexp(-part_1) - np.log(sigma)


def log_survival(x: rt.Value, sigma: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    part_1 = x / sigma
    return np.log(2) - part_1 - rt.log1pexp(-part_1)


def support(sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, sigma: rt.Value) -> rt.Value:
    """log L^b = -count*log(sigma) + count*log(2) - total/sigma - 2*sum(weight*log(1 + exp(-x/sigma)))"""
    count = g.count
    total = g.total
    weight = g.weight
    x = g.x
    return (
        count * np.log(2)
        - count * np.log(sigma)
        - total / sigma
        - 2 * rt.total_log1pexp(weight, -x / sigma)
    )


def log_likelihood_censored(g: Censored, sigma: rt.Value) -> rt.Value:
    """log L^b = all_count*log(2) - all_total/sigma - count*log(sigma) - sum(censored_weight*log(1 +
    exp(-censored_x/sigma))) - 2*sum(weight*log(1 + exp(-x/sigma)))
    """
    all_count = g.all_count
    all_total = g.all_total
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    return (
        all_count * np.log(2)
        - all_total / sigma
        - count * np.log(sigma)
        - rt.total_log1pexp(censored_weight, -censored_x / sigma)
        - 2 * rt.total_log1pexp(weight, -x / sigma)
    )


def _over_sigma(at: rt.Point, count: rt.Value, total: rt.Value, weight: rt.Value, x: rt.Value) -> rt.Value:
    """What `log_over_sigma` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    return -count * log_sigma - total / sigma - 2 * rt.total_log1pexp(weight, -x / sigma)


def log_over_sigma(g: Complete) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = count*log(2) + log(integral over sigma from 0 to oo of exp(-count*log(sigma) - total/sigma
    - 2*sum(weight*log(1 + exp(-x/sigma))) - log(sigma)))

    Removes sigma by quadrature.
    """
    count = g.count
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_sigma, 0, None, [count, total, weight, x], near=[total])
    return count * np.log(2) + integral


def _over_sigma_2(
    at: rt.Point,
    all_total: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """What `log_over_sigma_censored` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    return (
        -all_total / sigma
        - count * log_sigma
        - rt.total_log1pexp(censored_weight, -censored_x / sigma)
        - 2 * rt.total_log1pexp(weight, -x / sigma)
    )


def log_over_sigma_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = all_count*log(2) + log(integral over sigma from 0 to oo of exp(-all_total/sigma -
    count*log(sigma) - sum(censored_weight*log(1 + exp(-censored_x/sigma))) - 2*sum(weight*log(1 +
    exp(-x/sigma))) - log(sigma)))

    Removes sigma by quadrature.
    """
    all_count = g.all_count
    all_total = g.all_total
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    integral = rt.integrate(
        _over_sigma_2,
        0,
        None,
        [all_total, censored_weight, censored_x, count, weight, x],
        near=[all_total],
    )
    return all_count * np.log(2) + integral


def log_over_sigma_minimal(g: Complete) -> rt.Value:
    """For 1 points, by pivots: log m = -log(minimum)."""
    minimum = g.minimum
    return -np.log(minimum)


def log_prior_sigma(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over sigma."""
    return 0


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def all_total(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, sigma: rt.Value) -> rt.Value:
    count = g.count
    total = g.total
    weight = g.weight
    x = g.x
    return (
        count * mp.log(2)
        - count * mp.log(sigma)
        - mp.divide(total, sigma)
        - 2 * mp.total_log1pexp(weight, -mp.divide(x, sigma))
    )


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, sigma: rt.Value) -> rt.Value:
    all_count = g.all_count
    all_total = g.all_total
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    return (
        all_count * mp.log(2)
        - mp.divide(all_total, sigma)
        - count * mp.log(sigma)
        - mp.total_log1pexp(censored_weight, -mp.divide(censored_x, sigma))
        - 2 * mp.total_log1pexp(weight, -mp.divide(x, sigma))
    )


def _precise_over_sigma(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    return -count * log_sigma - mp.divide(total, sigma) - 2 * mp.total_log1pexp(weight, -mp.divide(x, sigma))


def precise_log_over_sigma(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(_precise_over_sigma, 0, None, [count, total, weight, x], near=[total])
    return count * mp.log(2) + integral


def _precise_over_sigma_2(
    mp: "rt.Precise",
    at: rt.Point,
    all_total: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    return (
        -mp.divide(all_total, sigma)
        - count * log_sigma
        - mp.total_log1pexp(censored_weight, -mp.divide(censored_x, sigma))
        - 2 * mp.total_log1pexp(weight, -mp.divide(x, sigma))
    )


def precise_log_over_sigma_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_count = g.all_count
    all_total = g.all_total
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    integral = mp.integrate(
        _precise_over_sigma_2,
        0,
        None,
        [all_total, censored_weight, censored_x, count, weight, x],
        near=[all_total],
    )
    return all_count * mp.log(2) + integral


def precise_log_over_sigma_minimal(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    minimum = g.minimum
    return -mp.log(minimum)


def precise_log_prior_sigma(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    return 0


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_sigma, precise_log_over_sigma, integrals=1),
        "censored": rt.Formula(log_over_sigma_censored, precise_log_over_sigma_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    minimal=rt.Formula(log_over_sigma_minimal, precise_log_over_sigma_minimal),
    log_prior=rt.Formula(log_prior_sigma, precise_log_prior_sigma),
    scale_invariant=True,
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="half_logistic",
    title="Half-logistic",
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
