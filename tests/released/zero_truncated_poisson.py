# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

lam**x/((exp(lam) - 1)*gamma(x + 1))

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


def log_density(x: rt.Value, lam: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return x * np.log(lam) - lam - rt.log1mexp(lam) - rt.loggamma(x + 1)


def support(lam: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (1, None)


def log_likelihood(g: Complete, lam: rt.Value) -> rt.Value:
    """log L^b = -count*log(exp(lam) - 1) - sum_log_factorial + total*log(lam)"""
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    return total * np.log(lam) - count * (lam + rt.log1mexp(lam)) - sum_log_factorial


def _over_lam(at: rt.Point) -> rt.Value:
    """What `log_over_lam` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    return np.log(np.expm1(lam) - lam) / 2 - log_lam / 2 - lam / 2 - rt.log1mexp(lam)


def _over_lam_2(at: rt.Point, count: rt.Value, total: rt.Value) -> rt.Value:
    """What `log_over_lam` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_lam, _precise_over_lam, integrals=0), at, 0, None, [])
    return log_lam * (total + 1) + tabulated - count * (lam + rt.log1mexp(lam))


def log_over_lam(g: Complete) -> rt.Value:
    """log m^b of one group, over lam, with the prior sqrt((-lam + exp(lam) - 1)/(exp(lam) -
    1)**2)*exp(lam/2)/sqrt(lam).

    log m^b = -sum_log_factorial + log(integral over lam from 0 to oo of exp(-count*log(exp(lam) - 1) +
    total*log(lam) + (lam/2 - log(lam)/2 - log(exp(lam) - 1) + log(-lam + exp(lam) - 1)/2)))

    Removes lam by quadrature.
    """
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    integral = rt.integrate(_over_lam_2, 0, None, [count, total])
    return integral - sum_log_factorial


def log_prior_lam(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over lam."""
    log_lam = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_lam, _precise_over_lam, integrals=0), at, 0, None, [])
    return log_lam + tabulated


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log_factorial(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.loggamma(self.x + 1))


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, lam: rt.Value) -> rt.Value:
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    return total * mp.log(lam) - count * (lam + mp.log1mexp(lam)) - sum_log_factorial


def _precise_over_lam(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    return mp.log(mp.expm1(lam) - lam) / 2 - log_lam / 2 - lam / 2 - mp.log1mexp(lam)


def _precise_over_lam_2(mp: "rt.Precise", at: rt.Point, count: rt.Value, total: rt.Value) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_lam, _precise_over_lam, integrals=0), at, 0, None, [])
    return log_lam * (total + 1) + tabulated - count * (lam + mp.log1mexp(lam))


def precise_log_over_lam(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log_factorial = g.sum_log_factorial
    total = g.total
    integral = mp.integrate(_precise_over_lam_2, 0, None, [count, total])
    return integral - sum_log_factorial


def precise_log_prior_lam(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    log_lam = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_lam, _precise_over_lam, integrals=0), at, 0, None, [])
    return log_lam + tabulated


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_LAM = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_lam, precise_log_over_lam, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_lam, precise_log_prior_lam),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="zero_truncated_poisson",
    title="zero_truncated_poisson",
    parameters=(
        rt.Parameter("lam", 0.0, rt.INFINITY, "lam > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "x >= 1",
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
            interest="lam",
            known=(),
            factors={
                "lam": "sqrt((-lam + exp(lam) - 1)/(exp(lam) - 1)**2)*exp(lam/2)/sqrt(lam)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lam",), ()): OVER_LAM,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
