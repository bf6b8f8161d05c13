# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

(p*x + 1)/(78*p + 12)

Call `bayes_factor`. Each statistic is a sum weighted by the fraction b, so `count` is b n. An integrand
is over the logarithm of its parameter, or of the distance to each finite end of its range. The NumPy
formulas come first, then the same in mpmath, then the table that joins them.
"""

import numpy as np

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""


def log_density(x: rt.Value, p: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log1p(p * x) - np.log(13 * p + 2) - np.log(3) - np.log(2)


def support(p: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (1, 12)


def log_likelihood(g: Complete, p: rt.Value) -> rt.Value:
    """log L^b = -count*log(13*p + 2) - count*log(3) - count*log(2) + sum(weight*log(x*p + 1))"""
    count = g.count
    weight = g.weight
    x = g.x
    return count * (-np.log(3) - np.log(2)) + rt.total(weight, np.log1p(x * p)) - count * np.log(13 * p + 2)


def _over_x(at: rt.Point, p: rt.Value) -> rt.Value:
    """What `log_over_p` integrates over x."""
    x = at.value
    return np.log1p(p * x) - np.log(13 * p + 2) - np.log(3) - np.log(2)


def _over_x_2(at: rt.Point, p: rt.Value) -> rt.Value:
    """What `log_over_p` integrates over x."""
    x = at.value
    return x ** 2 / (p * x + 1) ** 2 - 169 / (13 * p + 2) ** 2


def _over_p(at: rt.Point) -> rt.Value:
    """What `log_over_p` integrates over p."""
    p = at.value
    expectation = rt.expect_sum(_over_x, _over_x_2, 1, 12, [p])
    return np.log(expectation) / 2


def _over_p_2(at: rt.Point, count: rt.Value, weight: rt.Value, x: rt.Value) -> rt.Value:
    """What `log_over_p` integrates over p."""
    p = at.value
    log_p = at.log_above
    log_below_p = at.log_below
    tabulated = rt.tabulated(rt.Formula(_over_p, _precise_over_p, integrals=1), at, 0, 1, [])
    return log_below_p + log_p + tabulated + rt.total(weight, np.log1p(x * p)) - count * np.log(13 * p + 2)


def log_over_p(g: Complete) -> rt.Value:
    """log m^b of one group, over p, with the prior sqrt((sum over x from 1 to 12 of (x**2/(p*x + 1)**2 -
    169/(13*p + 2)**2)*exp(-log(13*p + 2) + log(p*x + 1) - log(3) - log(2)))).

    log m^b = -count*log(3) - count*log(2) + log(integral over p from 0 to 1 of exp(-count*log(13*p + 2)
    + (log((sum over x from 1 to 12 of (x**2/(p*x + 1)**2 - 169/(13*p + 2)**2)*exp(-log(13*p + 2) +
    log(p*x + 1) - log(3) - log(2))))/2) + sum(weight*log(x*p + 1))))

    Removes p by quadrature.
    """
    count = g.count
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_p_2, 0, 1, [count, weight, x], near=[1 / x])
    return count * (-np.log(3) - np.log(2)) + integral


def log_prior_p(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over p."""
    log_p = at.log_above
    log_below_p = at.log_below
    tabulated = rt.tabulated(rt.Formula(_over_p, _precise_over_p, integrals=1), at, 0, 1, [])
    return log_below_p + log_p + tabulated


def log_prior_mass_p(p: rt.Value) -> rt.Value:
    """The log of the integral of sqrt((sum over x from 1 to 12 of (x**2/(p*x + 1)**2 - 169/(13*p +
    2)**2)*exp(-log(13*p + 2) + log(p*x + 1) - log(3) - log(2)))).
    """
    return rt.integrate(log_prior_p, 0, 1, [])


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, p: rt.Value) -> rt.Value:
    count = g.count
    weight = g.weight
    x = g.x
    return count * (-mp.log(3) - mp.log(2)) + rt.total(weight, mp.log1p(x * p)) - count * mp.log(13 * p + 2)


def _precise_over_x(mp: "rt.Precise", at: rt.Point, p: rt.Value) -> rt.Value:
    x = at.value
    return mp.log1p(p * x) - mp.log(13 * p + 2) - mp.log(3) - mp.log(2)


def _precise_over_x_2(mp: "rt.Precise", at: rt.Point, p: rt.Value) -> rt.Value:
    x = at.value
    return mp.divide(x ** 2, (p * x + 1) ** 2) - mp.divide(169, (13 * p + 2) ** 2)


def _precise_over_p(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    p = at.value
    expectation = mp.expect_sum(_precise_over_x, _precise_over_x_2, 1, 12, [p])
    return mp.log(expectation) / 2


def _precise_over_p_2(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    p = at.value
    log_p = at.log_above
    log_below_p = at.log_below
    tabulated = mp.tabulated(rt.Formula(_over_p, _precise_over_p, integrals=1), at, 0, 1, [])
    return log_below_p + log_p + tabulated + rt.total(weight, mp.log1p(x * p)) - count * mp.log(13 * p + 2)


def precise_log_over_p(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    weight = g.weight
    x = g.x
    integral = mp.integrate(_precise_over_p_2, 0, 1, [count, weight, x], near=[mp.divide(1, x)])
    return count * (-mp.log(3) - mp.log(2)) + integral


def precise_log_prior_p(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    log_p = at.log_above
    log_below_p = at.log_below
    tabulated = mp.tabulated(rt.Formula(_over_p, _precise_over_p, integrals=1), at, 0, 1, [])
    return log_below_p + log_p + tabulated


def precise_log_prior_mass_p(mp: "rt.Precise", p: rt.Value) -> rt.Value:
    return mp.integrate(precise_log_prior_p, 0, 1, [])


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_P = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_p, precise_log_over_p, integrals=1),
    },
    needs=rt.Needs(each=0, extra=0),
    log_prior=rt.Formula(log_prior_p, precise_log_prior_p),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="sloping_die",
    title="sloping_die",
    parameters=(
        rt.Parameter("p", 0.0, 1.0, "0 < p < 1", usual=0.5780590717299579),
    ),
    support=rt.Support(
        support,
        "1 <= x <= 12",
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
                "p": (
                    "sqrt(Sum((p*x + 1)*(x**2/(p*x + 1)**2 - 169/(13*p + 2)**2)/(6*(13*p + 2)"
                    "), (x, 1, 12)))"
                ),
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("p",), ()): OVER_P,
            },
            masses={
                "p": rt.Formula(log_prior_mass_p, precise_log_prior_mass_p),
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
