# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

a*x/2 + 1/2

Call `bayes_factor`. Each statistic is a sum weighted by the fraction b, so `count` is b n. An integrand
is over the logarithm of its parameter, or of the distance to each finite end of its range. The NumPy
formulas come first, then the same in mpmath, then the table that joins them.
"""

import numpy as np

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""


def log_density(x: rt.Value, a: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log1p(a * x) - np.log(2)


def _over_t(at: rt.Point, a: rt.Value) -> rt.Value:
    """What `log_survival` integrates over t."""
    t = at.value
    log_above_t = at.log_above
    log_below_t = at.log_below
    return log_above_t + log_below_t + np.log1p(t * a) - np.log(2)


def log_survival(x: rt.Value, a: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.integrate_each(_over_t, x, 1, [a])


def support(a: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (-1, 1)


def log_likelihood(g: Complete, a: rt.Value) -> rt.Value:
    """log L^b = -count*log(2) + sum(weight*log(x*a + 1))"""
    count = g.count
    weight = g.weight
    x = g.x
    return rt.total(weight, np.log1p(x * a)) - count * np.log(2)


def log_likelihood_censored(g: Censored, a: rt.Value) -> rt.Value:
    """log L^b = -count*log(2) + sum(censored_weight*log(integral over t from censored_x to 1 of
    exp(log(t*a + 1) - log(2)))) + sum(weight*log(x*a + 1))
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    integral = rt.integrate_each(_over_t, censored_x, 1, [a])
    return rt.total(censored_weight, integral) + rt.total(weight, np.log1p(x * a)) - count * np.log(2)


def _over_x(at: rt.Point, a: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over x."""
    x = at.value
    return np.log1p(a * x) - np.log(2)


def _over_x_2(at: rt.Point, a: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over x."""
    x = at.value
    return x ** 2 / (a * x + 1) ** 2


def _over_a(at: rt.Point) -> rt.Value:
    """What `log_over_a` integrates over a."""
    a = at.value
    expectation = rt.expect(_over_x, _over_x_2, -1, 1, [a])
    return np.log(expectation) / 2


def _over_a_2(at: rt.Point, weight: rt.Value, x: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over a."""
    a = at.value
    log_above_a = at.log_above
    log_below_a = at.log_below
    tabulated = rt.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, -1, 1, [])
    return log_above_a + log_below_a + tabulated + rt.total(weight, np.log1p(x * a))


def log_over_a(g: Complete) -> rt.Value:
    """log m^b of one group, over a, with the prior sqrt((integral over x from -1 to 1 of (x**2/(a*x +
    1)**2)*exp(log(a*x + 1) - log(2)))).

    log m^b = -count*log(2) + log(integral over a from -1 to 1 of exp((log((integral over x from -1 to 1
    of (x**2/(a*x + 1)**2)*exp(log(a*x + 1) - log(2))))/2) + sum(weight*log(x*a + 1))))

    Removes a by quadrature.
    """
    count = g.count
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_a_2, -1, 1, [weight, x])
    return integral - count * np.log(2)


def _over_a_3(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """What `log_over_a_censored` integrates over a."""
    a = at.value
    log_above_a = at.log_above
    log_below_a = at.log_below
    tabulated = rt.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, -1, 1, [])
    integral = rt.integrate_each(_over_t, censored_x, 1, [a])
    return (
        log_above_a
        + log_below_a
        + tabulated
        + rt.total(censored_weight, integral)
        + rt.total(weight, np.log1p(x * a))
    )


def log_over_a_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over a, with the prior sqrt((integral over x from -1 to 1 of (x**2/(a*x +
    1)**2)*exp(log(a*x + 1) - log(2)))).

    log m^b = -count*log(2) + log(integral over a from -1 to 1 of exp((log((integral over x from -1 to 1
    of (x**2/(a*x + 1)**2)*exp(log(a*x + 1) - log(2))))/2) + sum(censored_weight*log(integral over t
    from censored_x to 1 of exp(log(t*a + 1) - log(2)))) + sum(weight*log(x*a + 1))))

    Removes a by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    integral_2 = rt.integrate(_over_a_3, -1, 1, [censored_weight, censored_x, weight, x])
    return integral_2 - count * np.log(2)


def _over_a_4(at: rt.Point) -> rt.Value:
    """What `log_prior_mass_a` integrates over a."""
    log_above_a = at.log_above
    log_below_a = at.log_below
    tabulated = rt.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, -1, 1, [])
    return log_above_a + log_below_a + tabulated


def log_prior_mass_a(a: rt.Value) -> rt.Value:
    """The log of the integral of sqrt((integral over x from -1 to 1 of (x**2/(a*x + 1)**2)*exp(log(a*x +
    1) - log(2)))).
    """
    return rt.integrate(_over_a_4, -1, 1, [])


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""


def _precise_over_t(mp: "rt.Precise", at: rt.Point, a: rt.Value) -> rt.Value:
    t = at.value
    log_above_t = at.log_above
    log_below_t = at.log_below
    return log_above_t + log_below_t + mp.log1p(t * a) - mp.log(2)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, a: rt.Value) -> rt.Value:
    count = g.count
    weight = g.weight
    x = g.x
    return rt.total(weight, mp.log1p(x * a)) - count * mp.log(2)


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, a: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    integral = mp.integrate_each(_precise_over_t, censored_x, 1, [a])
    return rt.total(censored_weight, integral) + rt.total(weight, mp.log1p(x * a)) - count * mp.log(2)


def _precise_over_x(mp: "rt.Precise", at: rt.Point, a: rt.Value) -> rt.Value:
    x = at.value
    return mp.log1p(a * x) - mp.log(2)


def _precise_over_x_2(mp: "rt.Precise", at: rt.Point, a: rt.Value) -> rt.Value:
    x = at.value
    return mp.divide(x ** 2, (a * x + 1) ** 2)


def _precise_over_a(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    a = at.value
    expectation = mp.expect(_precise_over_x, _precise_over_x_2, -1, 1, [a])
    return mp.log(expectation) / 2


def _precise_over_a_2(mp: "rt.Precise", at: rt.Point, weight: rt.Value, x: rt.Value) -> rt.Value:
    a = at.value
    log_above_a = at.log_above
    log_below_a = at.log_below
    tabulated = mp.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, -1, 1, [])
    return log_above_a + log_below_a + tabulated + rt.total(weight, mp.log1p(x * a))


def precise_log_over_a(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    weight = g.weight
    x = g.x
    integral = mp.integrate(_precise_over_a_2, -1, 1, [weight, x])
    return integral - count * mp.log(2)


def _precise_over_a_3(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    a = at.value
    log_above_a = at.log_above
    log_below_a = at.log_below
    tabulated = mp.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, -1, 1, [])
    integral = mp.integrate_each(_precise_over_t, censored_x, 1, [a])
    return (
        log_above_a
        + log_below_a
        + tabulated
        + rt.total(censored_weight, integral)
        + rt.total(weight, mp.log1p(x * a))
    )


def precise_log_over_a_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    weight = g.weight
    x = g.x
    integral_2 = mp.integrate(_precise_over_a_3, -1, 1, [censored_weight, censored_x, weight, x])
    return integral_2 - count * mp.log(2)


def _precise_over_a_4(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    log_above_a = at.log_above
    log_below_a = at.log_below
    tabulated = mp.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, -1, 1, [])
    return log_above_a + log_below_a + tabulated


def precise_log_prior_mass_a(mp: "rt.Precise", a: rt.Value) -> rt.Value:
    return mp.integrate(_precise_over_a_4, -1, 1, [])


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_A = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a, precise_log_over_a, integrals=1),
        "censored": rt.Formula(log_over_a_censored, precise_log_over_a_censored, integrals=1),
    },
    needs=rt.Needs(each=0, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="linear",
    title="linear",
    parameters=(
        rt.Parameter("a", -1.0, 1.0, "-1 < a < 1", usual=0.15611814345991562),
    ),
    support=rt.Support(
        support,
        "-1 < x < 1",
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
            interest="a",
            known=(),
            factors={
                "a": "sqrt(Integral(x**2*(a*x/2 + 1/2)/(a*x + 1)**2, (x, -1, 1)))",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("a",), ()): OVER_A,
            },
            masses={
                "a": rt.Formula(log_prior_mass_a, precise_log_prior_mass_a),
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
