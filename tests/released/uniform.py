# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

1/theta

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
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)


def log_density(x: rt.Value, theta: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return -np.log(theta)


def log_survival(x: rt.Value, theta: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return np.log(theta - x) - np.log(theta)


def support(theta: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, theta)


def log_likelihood(g: Complete, theta: rt.Value) -> rt.Value:
    """log L^b = -count*log(theta)"""
    count = g.count
    return -count * np.log(theta)


def log_likelihood_censored(g: Censored, theta: rt.Value) -> rt.Value:
    """log L^b = -all_count*log(theta) + sum(censored_weight*log(-censored_x + theta))"""
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    return rt.total(censored_weight, np.log(theta - censored_x)) - all_count * np.log(theta)


def log_over_theta(g: Complete) -> rt.Value:
    """log m^b of one group, over theta, with the prior 1/theta.

    log m^b = -count*log(maximum) - log(count)

    Removes theta by bounded exponential.
    """
    count = g.count
    maximum = g.maximum
    return -count * np.log(maximum) - np.log(count)


def _over_theta(
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
) -> rt.Value:
    """What `log_over_theta_censored` integrates over theta."""
    theta = at.value
    log_above_theta = at.log_above
    return (
        log_above_theta
        + (-all_count - 1) * np.log(theta)
        + rt.total(censored_weight, np.log(theta - censored_x))
    )


def log_over_theta_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over theta, with the prior 1/theta.

    log m^b = log(integral over theta from maximum to oo of exp(-all_count*log(theta) +
    sum(censored_weight*log(-censored_x + theta)) - log(theta)))

    Removes theta by quadrature.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    maximum = g.maximum
    return rt.integrate(
        _over_theta,
        maximum,
        None,
        [all_count, censored_weight, censored_x],
        breaks=[censored_x],
    )


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, theta: rt.Value) -> rt.Value:
    count = g.count
    return -count * mp.log(theta)


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, theta: rt.Value) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    return rt.total(censored_weight, mp.log(theta - censored_x)) - all_count * mp.log(theta)


def precise_log_over_theta(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    maximum = g.maximum
    return -count * mp.log(maximum) - mp.log(count)


def _precise_over_theta(
    mp: "rt.Precise",
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
) -> rt.Value:
    theta = at.value
    log_above_theta = at.log_above
    return (
        log_above_theta
        + (-all_count - 1) * mp.log(theta)
        + rt.total(censored_weight, mp.log(theta - censored_x))
    )


def precise_log_over_theta_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    maximum = g.maximum
    return mp.integrate(
        _precise_over_theta,
        maximum,
        None,
        [all_count, censored_weight, censored_x],
        breaks=[censored_x],
    )


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_THETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_theta, precise_log_over_theta),
        "censored": rt.Formula(log_over_theta_censored, precise_log_over_theta_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="uniform",
    title="uniform",
    parameters=(
        rt.Parameter("theta", 0.0, rt.INFINITY, "theta > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "0 < x <= theta",
        includes_lower=False,
        includes_upper=True,
        discrete=False,
    ),
    regular=False,
    density=log_density,
    survival=log_survival,
    statistics={
        "complete": (Complete, PreciseComplete),
        "censored": (Censored, PreciseCensored),
    },
    priors=(
        rt.Prior(
            interest="theta",
            known=(),
            factors={
                "theta": "1/theta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("theta",), ()): OVER_THETA,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
