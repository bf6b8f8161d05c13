# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

exp(kappa*cos(x))/(2*pi*besseli(0, kappa))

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
    def sum_terms(self) -> rt.Value:
        return rt.total(self.weight, np.cos(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_terms(self) -> rt.Value:
        return rt.total(self.weight, np.cos(self.x))


def log_density(x: rt.Value, kappa: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return kappa * np.cos(x) - kappa - rt.log_scaled_bessel_i(0, kappa) - np.log(np.pi) - np.log(2)


def _over_t(at: rt.Point, kappa: rt.Value) -> rt.Value:
    """What `log_survival` integrates over t."""
    t = at.value
    log_above_t = at.log_above
    log_below_t = at.log_below
    return (
        log_above_t
        + log_below_t
        + kappa * np.cos(t)
        - kappa
        - rt.log_scaled_bessel_i(0, kappa)
        - np.log(np.pi)
        - np.log(2)
    )


def log_survival(x: rt.Value, kappa: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.integrate_each(_over_t, x, np.pi, [kappa])


def support(kappa: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (-np.pi, np.pi)


def log_likelihood(g: Complete, kappa: rt.Value) -> rt.Value:
    """log L^b = -count*kappa - count*(-kappa + log(besseli(0, kappa))) - count*log(pi) - count*log(2) +
    sum_terms*kappa
    """
    count = g.count
    sum_terms = g.sum_terms
    return (
        count * (-np.log(np.pi) - np.log(2))
        + kappa * (sum_terms - count)
        - count * rt.log_scaled_bessel_i(0, kappa)
    )


def log_likelihood_censored(g: Censored, kappa: rt.Value) -> rt.Value:
    """log L^b = -count*kappa - count*(-kappa + log(besseli(0, kappa))) - count*log(pi) - count*log(2) +
    sum_terms*kappa + sum(censored_weight*log(integral over t from censored_x to pi of exp(kappa*cos(t)
    - log(besseli(0, kappa)) - log(pi) - log(2))))
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_terms = g.sum_terms
    integral = rt.integrate_each(_over_t, censored_x, np.pi, [kappa])
    return (
        count * (-np.log(np.pi) - np.log(2))
        + kappa * (sum_terms - count)
        + rt.total(censored_weight, integral)
        - count * rt.log_scaled_bessel_i(0, kappa)
    )


def _over_kappa(at: rt.Point) -> rt.Value:
    """What `log_over_kappa` integrates over kappa."""
    kappa = at.value
    part_1 = rt.log_scaled_bessel_i(0, kappa)
    part_2 = (
        np.exp(rt.log_scaled_bessel_i(2, kappa) - part_1)
        - 2 * np.exp(2 * rt.log_scaled_bessel_i(1, kappa) - 2 * part_1)
    )
    return np.log1p(part_2) / 2


def _over_kappa_2(at: rt.Point, count: rt.Value, sum_terms: rt.Value) -> rt.Value:
    """What `log_over_kappa` integrates over kappa."""
    kappa = at.value
    log_kappa = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_kappa, _precise_over_kappa, integrals=0), at, 0, None, [])
    return log_kappa + tabulated + kappa * (sum_terms - count) - count * rt.log_scaled_bessel_i(0, kappa)


def log_over_kappa(g: Complete) -> rt.Value:
    """log m^b of one group, over kappa, with the prior sqrt(1 + besseli(2, kappa)/besseli(0, kappa) -
    2*besseli(1, kappa)**2/besseli(0, kappa)**2).

    log m^b = -count*log(pi) - count*log(2) + log(integral over kappa from 0 to oo of exp(-count*kappa -
    count*(-kappa + log(besseli(0, kappa))) + sum_terms*kappa + (log(1 + besseli(2, kappa)/besseli(0,
    kappa) - 2*besseli(1, kappa)**2/besseli(0, kappa)**2)/2)))

    Removes kappa by quadrature.
    """
    count = g.count
    sum_terms = g.sum_terms
    integral = rt.integrate(_over_kappa_2, 0, None, [count, sum_terms])
    return count * (-np.log(np.pi) - np.log(2)) + integral


def _over_kappa_3(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_terms: rt.Value,
) -> rt.Value:
    """What `log_over_kappa_censored` integrates over kappa."""
    kappa = at.value
    log_kappa = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_kappa, _precise_over_kappa, integrals=0), at, 0, None, [])
    integral = rt.integrate_each(_over_t, censored_x, np.pi, [kappa])
    return (
        log_kappa
        + tabulated
        + kappa * (sum_terms - count)
        + rt.total(censored_weight, integral)
        - count * rt.log_scaled_bessel_i(0, kappa)
    )


def log_over_kappa_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over kappa, with the prior sqrt(1 + besseli(2, kappa)/besseli(0, kappa) -
    2*besseli(1, kappa)**2/besseli(0, kappa)**2).

    log m^b = -count*log(pi) - count*log(2) + log(integral over kappa from 0 to oo of exp(-count*kappa -
    count*(-kappa + log(besseli(0, kappa))) + sum_terms*kappa + (log(1 + besseli(2, kappa)/besseli(0,
    kappa) - 2*besseli(1, kappa)**2/besseli(0, kappa)**2)/2) + sum(censored_weight*log(integral over t
    from censored_x to pi of exp(kappa*cos(t) - log(besseli(0, kappa)) - log(pi) - log(2))))))

    Removes kappa by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_terms = g.sum_terms
    integral_2 = rt.integrate(_over_kappa_3, 0, None, [censored_weight, censored_x, count, sum_terms])
    return count * (-np.log(np.pi) - np.log(2)) + integral_2


def log_prior_kappa(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over kappa."""
    log_kappa = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_kappa, _precise_over_kappa, integrals=0), at, 0, None, [])
    return log_kappa + tabulated


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def sum_terms(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.cos(self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def sum_terms(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.cos(self.x))


def _precise_over_t(mp: "rt.Precise", at: rt.Point, kappa: rt.Value) -> rt.Value:
    t = at.value
    log_above_t = at.log_above
    log_below_t = at.log_below
    return (
        log_above_t
        + log_below_t
        + kappa * mp.cos(t)
        - kappa
        - mp.log_scaled_bessel_i(0, kappa)
        - mp.log(mp.pi)
        - mp.log(2)
    )


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, kappa: rt.Value) -> rt.Value:
    count = g.count
    sum_terms = g.sum_terms
    return (
        count * (-mp.log(mp.pi) - mp.log(2))
        + kappa * (sum_terms - count)
        - count * mp.log_scaled_bessel_i(0, kappa)
    )


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, kappa: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_terms = g.sum_terms
    integral = mp.integrate_each(_precise_over_t, censored_x, mp.pi, [kappa])
    return (
        count * (-mp.log(mp.pi) - mp.log(2))
        + kappa * (sum_terms - count)
        + rt.total(censored_weight, integral)
        - count * mp.log_scaled_bessel_i(0, kappa)
    )


def _precise_over_kappa(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    kappa = at.value
    part_1 = mp.log_scaled_bessel_i(0, kappa)
    part_2 = (
        mp.exp(mp.log_scaled_bessel_i(2, kappa) - part_1)
        - 2 * mp.exp(2 * mp.log_scaled_bessel_i(1, kappa) - 2 * part_1)
    )
    return mp.log1p(part_2) / 2


def _precise_over_kappa_2(mp: "rt.Precise", at: rt.Point, count: rt.Value, sum_terms: rt.Value) -> rt.Value:
    kappa = at.value
    log_kappa = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_kappa, _precise_over_kappa, integrals=0), at, 0, None, [])
    return log_kappa + tabulated + kappa * (sum_terms - count) - count * mp.log_scaled_bessel_i(0, kappa)


def precise_log_over_kappa(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_terms = g.sum_terms
    integral = mp.integrate(_precise_over_kappa_2, 0, None, [count, sum_terms])
    return count * (-mp.log(mp.pi) - mp.log(2)) + integral


def _precise_over_kappa_3(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_terms: rt.Value,
) -> rt.Value:
    kappa = at.value
    log_kappa = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_kappa, _precise_over_kappa, integrals=0), at, 0, None, [])
    integral = mp.integrate_each(_precise_over_t, censored_x, mp.pi, [kappa])
    return (
        log_kappa
        + tabulated
        + kappa * (sum_terms - count)
        + rt.total(censored_weight, integral)
        - count * mp.log_scaled_bessel_i(0, kappa)
    )


def precise_log_over_kappa_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_terms = g.sum_terms
    integral_2 = mp.integrate(_precise_over_kappa_3, 0, None, [censored_weight, censored_x, count, sum_terms])
    return count * (-mp.log(mp.pi) - mp.log(2)) + integral_2


def precise_log_prior_kappa(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    log_kappa = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_kappa, _precise_over_kappa, integrals=0), at, 0, None, [])
    return log_kappa + tabulated


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_KAPPA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_kappa, precise_log_over_kappa, integrals=1),
        "censored": rt.Formula(log_over_kappa_censored, precise_log_over_kappa_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_kappa, precise_log_prior_kappa),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="von_mises",
    title="von_mises",
    parameters=(
        rt.Parameter("kappa", 0.0, rt.INFINITY, "kappa > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "-pi < x <= pi",
        includes_lower=False,
        includes_upper=True,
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
            interest="kappa",
            known=(),
            factors={
                "kappa": (
                    "sqrt(1 + besseli(2, kappa)/besseli(0, kappa) - 2*besseli(1, kappa)**2/be"
                    "sseli(0, kappa)**2)"
                ),
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("kappa",), ()): OVER_KAPPA,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
