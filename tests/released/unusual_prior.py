# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

r*exp(-r*x)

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


def log_density(x: rt.Value, r: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log(r) - r * x


def log_survival(x: rt.Value, r: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return -r * x


def support(r: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, r: rt.Value) -> rt.Value:
    """log L^b = count*log(r) - total*r"""
    count = g.count
    total = g.total
    return count * np.log(r) - total * r


def log_likelihood_censored(g: Censored, r: rt.Value) -> rt.Value:
    """log L^b = -all_total*r + count*log(r)"""
    all_total = g.all_total
    count = g.count
    return count * np.log(r) - all_total * r


def _over_r(at: rt.Point, count: rt.Value, total: rt.Value) -> rt.Value:
    """What `log_over_r` integrates over r."""
    r = at.value
    log_r = at.log_above
    return (
        log_r * (count + 1)
        + r * (-total - 1)
        + rt.log_scaled_bessel_k(1, r)
        + np.log(3 - rt.erfc(r))
        + np.log(rt.digamma(r + 2))
    )


def log_over_r(g: Complete) -> rt.Value:
    """log m^b of one group, over r, with the prior (3 - erfc(r))*besselk(1, r)*polygamma(0, r + 2).

    log m^b = log(integral over r from 0 to oo of exp(count*log(r) - total*r + log(3 - erfc(r)) +
    log(besselk(1, r)) + log(polygamma(0, r + 2))))

    Removes r by quadrature.
    """
    count = g.count
    total = g.total
    return rt.integrate(_over_r, 0, None, [count, total], near=[1 / total])


def _over_r_2(at: rt.Point, all_total: rt.Value, count: rt.Value) -> rt.Value:
    """What `log_over_r_censored` integrates over r."""
    r = at.value
    log_r = at.log_above
    return (
        log_r * (count + 1)
        + r * (-all_total - 1)
        + rt.log_scaled_bessel_k(1, r)
        + np.log(3 - rt.erfc(r))
        + np.log(rt.digamma(r + 2))
    )


def log_over_r_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over r, with the prior (3 - erfc(r))*besselk(1, r)*polygamma(0, r + 2).

    log m^b = log(integral over r from 0 to oo of exp(-all_total*r + count*log(r) + log(3 - erfc(r)) +
    log(besselk(1, r)) + log(polygamma(0, r + 2))))

    Removes r by quadrature.
    """
    all_total = g.all_total
    count = g.count
    return rt.integrate(_over_r_2, 0, None, [all_total, count], near=[1 / all_total])


def log_prior_r(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over r."""
    r = at.value
    log_r = at.log_above
    return log_r + rt.log_scaled_bessel_k(1, r) + np.log(3 - rt.erfc(r)) + np.log(rt.digamma(r + 2)) - r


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


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, r: rt.Value) -> rt.Value:
    count = g.count
    total = g.total
    return count * mp.log(r) - total * r


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, r: rt.Value) -> rt.Value:
    all_total = g.all_total
    count = g.count
    return count * mp.log(r) - all_total * r


def _precise_over_r(mp: "rt.Precise", at: rt.Point, count: rt.Value, total: rt.Value) -> rt.Value:
    r = at.value
    log_r = at.log_above
    return (
        log_r * (count + 1)
        + r * (-total - 1)
        + mp.log_scaled_bessel_k(1, r)
        + mp.log(3 - mp.erfc(r))
        + mp.log(mp.digamma(r + 2))
    )


def precise_log_over_r(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    total = g.total
    return mp.integrate(_precise_over_r, 0, None, [count, total], near=[mp.divide(1, total)])


def _precise_over_r_2(mp: "rt.Precise", at: rt.Point, all_total: rt.Value, count: rt.Value) -> rt.Value:
    r = at.value
    log_r = at.log_above
    return (
        log_r * (count + 1)
        + r * (-all_total - 1)
        + mp.log_scaled_bessel_k(1, r)
        + mp.log(3 - mp.erfc(r))
        + mp.log(mp.digamma(r + 2))
    )


def precise_log_over_r_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_total = g.all_total
    count = g.count
    return mp.integrate(_precise_over_r_2, 0, None, [all_total, count], near=[mp.divide(1, all_total)])


def precise_log_prior_r(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    r = at.value
    log_r = at.log_above
    return log_r + mp.log_scaled_bessel_k(1, r) + mp.log(3 - mp.erfc(r)) + mp.log(mp.digamma(r + 2)) - r


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_R = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_r, precise_log_over_r, integrals=1),
        "censored": rt.Formula(log_over_r_censored, precise_log_over_r_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_r, precise_log_prior_r),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="unusual_prior",
    title="unusual_prior",
    parameters=(
        rt.Parameter("r", 0.0, rt.INFINITY, "r > 0", usual=1.37),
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
            interest="r",
            known=(),
            factors={
                "r": "(3 - erfc(r))*besselk(1, r)*polygamma(0, r + 2)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("r",), ()): OVER_R,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
