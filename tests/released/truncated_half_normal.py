# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

2*exp(-x**2/s**2)/(sqrt(pi)*s*erf(1/s))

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


def log_density(x: rt.Value, s: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log(2) - np.log(s) - np.log(rt.erf(1 / s)) - np.log(np.pi) / 2 - x ** 2 / s ** 2


def log_survival(x: rt.Value, s: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    part_1 = np.sqrt(2) / s
    part_2 = rt.log_normal_cdf(part_1)
    return part_2 + rt.log1mexp(part_2 - rt.log_normal_cdf(part_1 * x)) + np.log(2) - np.log(rt.erf(1 / s))


def support(s: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, 1)


def log_likelihood(g: Complete, s: rt.Value) -> rt.Value:
    """log L^b = -count*log(s) - count*log(erf(1/s)) - count*log(pi)/2 + count*log(2) - sum_squares/s**2"""
    count = g.count
    sum_squares = g.sum_squares
    return (
        count * (np.log(2) - np.log(np.pi) / 2)
        - count * np.log(s)
        - count * np.log(rt.erf(1 / s))
        - sum_squares / s ** 2
    )


def log_likelihood_censored(g: Censored, s: rt.Value) -> rt.Value:
    """log L^b = -all_count*log(erf(1/s)) + all_count*log(2) + censored_count*log(1 - erfc(1/s)/2) -
    count*log(s) - count*log(pi)/2 - sum_squares/s**2 + sum(censored_weight*log(1 - (1 -
    erfc(censored_x/s)/2)/(1 - erfc(1/s)/2)))
    """
    all_count = g.all_count
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    part_1 = np.sqrt(2) / s
    part_2 = rt.log_normal_cdf(part_1)
    part_3 = rt.log1mexp(part_2 - rt.log_normal_cdf(censored_x * part_1))
    return (
        all_count * np.log(2)
        + censored_count * part_2
        + rt.total(censored_weight, part_3)
        - all_count * np.log(rt.erf(1 / s))
        - count * np.log(s)
        - count * np.log(np.pi) / 2
        - sum_squares / s ** 2
    )


def _over_s(at: rt.Point) -> rt.Value:
    """What `log_over_s` integrates over s."""
    s = at.value
    log_s = at.log_above
    part_1 = rt.erf(1 / s)
    part_2 = 1 / s ** 2
    part_3 = np.pi * np.exp(-part_2) / part_1
    part_4 = (
        np.sqrt(np.pi) ** 3
        - part_3 / s
        - 2 * part_3 / s ** 3
        - 2 * part_2 * np.sqrt(np.pi) * np.exp(-2 * part_2) / part_1 ** 2
    )
    return np.log(part_4) / 2 - log_s


def _over_s_2(at: rt.Point, count: rt.Value, sum_squares: rt.Value) -> rt.Value:
    """What `log_over_s` integrates over s."""
    s = at.value
    log_s = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_s, _precise_over_s, integrals=0), at, 0, None, [])
    return log_s * (1 - count) + tabulated - count * np.log(rt.erf(1 / s)) - sum_squares / s ** 2


def log_over_s(g: Complete) -> rt.Value:
    """log m^b of one group, over s, with the prior sqrt(pi**(3/2)/s**2 - pi*exp(-1/s**2)/(s**3*erf(1/s)) -
    2*sqrt(pi)*exp(-2/s**2)/(s**4*erf(1/s)**2) - 2*pi*exp(-1/s**2)/(s**5*erf(1/s))).

    log m^b = -count*log(pi)/2 + count*log(2) + log(integral over s from 0 to oo of exp(-count*log(s) -
    count*log(erf(1/s)) - sum_squares/s**2 + (-log(s) + log(pi**(3/2) - pi*exp(-1/s**2)/(s*erf(1/s)) -
    2*sqrt(pi)*exp(-2/s**2)/(s**2*erf(1/s)**2) - 2*pi*exp(-1/s**2)/(s**3*erf(1/s)))/2)))

    Removes s by quadrature.
    """
    count = g.count
    sum_squares = g.sum_squares
    integral = rt.integrate(_over_s_2, 0, None, [count, sum_squares], near=[np.sqrt(sum_squares)])
    return count * (np.log(2) - np.log(np.pi) / 2) + integral


def _over_s_3(
    at: rt.Point,
    all_count: rt.Value,
    censored_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_squares: rt.Value,
) -> rt.Value:
    """What `log_over_s_censored` integrates over s."""
    s = at.value
    log_s = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_s, _precise_over_s, integrals=0), at, 0, None, [])
    part_5 = np.sqrt(2) / s
    part_6 = rt.log_normal_cdf(part_5)
    part_7 = rt.log1mexp(part_6 - rt.log_normal_cdf(censored_x * part_5))
    return (
        censored_count * part_6
        + log_s * (1 - count)
        + tabulated
        + rt.total(censored_weight, part_7)
        - all_count * np.log(rt.erf(1 / s))
        - sum_squares / s ** 2
    )


def log_over_s_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over s, with the prior sqrt(pi**(3/2)/s**2 - pi*exp(-1/s**2)/(s**3*erf(1/s)) -
    2*sqrt(pi)*exp(-2/s**2)/(s**4*erf(1/s)**2) - 2*pi*exp(-1/s**2)/(s**5*erf(1/s))).

    log m^b = all_count*log(2) - count*log(pi)/2 + log(integral over s from 0 to oo of
    exp(-all_count*log(erf(1/s)) + censored_count*log(1 - erfc(1/s)/2) - count*log(s) - sum_squares/s**2
    + (-log(s) + log(pi**(3/2) - pi*exp(-1/s**2)/(s*erf(1/s)) -
    2*sqrt(pi)*exp(-2/s**2)/(s**2*erf(1/s)**2) - 2*pi*exp(-1/s**2)/(s**3*erf(1/s)))/2) +
    sum(censored_weight*log(1 - (1 - erfc(censored_x/s)/2)/(1 - erfc(1/s)/2)))))

    Removes s by quadrature.
    """
    all_count = g.all_count
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    integral = rt.integrate(
        _over_s_3,
        0,
        None,
        [all_count, censored_count, censored_weight, censored_x, count, sum_squares],
        near=[np.sqrt(sum_squares)],
    )
    return all_count * np.log(2) + integral - count * np.log(np.pi) / 2


def log_prior_s(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over s."""
    log_s = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_s, _precise_over_s, integrals=0), at, 0, None, [])
    return log_s + tabulated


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


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, s: rt.Value) -> rt.Value:
    count = g.count
    sum_squares = g.sum_squares
    return (
        count * (mp.log(2) - mp.log(mp.pi) / 2)
        - count * mp.log(s)
        - count * mp.log(mp.erf(mp.divide(1, s)))
        - mp.divide(sum_squares, s ** 2)
    )


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, s: rt.Value) -> rt.Value:
    all_count = g.all_count
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    part_1 = mp.divide(mp.sqrt(2), s)
    part_2 = mp.log_normal_cdf(part_1)
    part_3 = mp.log1mexp(part_2 - mp.log_normal_cdf(censored_x * part_1))
    return (
        all_count * mp.log(2)
        + censored_count * part_2
        + rt.total(censored_weight, part_3)
        - all_count * mp.log(mp.erf(mp.divide(1, s)))
        - count * mp.log(s)
        - count * mp.log(mp.pi) / 2
        - mp.divide(sum_squares, s ** 2)
    )


def _precise_over_s(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    s = at.value
    log_s = at.log_above
    part_1 = mp.erf(mp.divide(1, s))
    part_2 = mp.divide(1, s ** 2)
    part_3 = mp.divide(mp.pi * mp.exp(-part_2), part_1)
    part_4 = (
        mp.sqrt(mp.pi) ** 3
        - mp.divide(part_3, s)
        - mp.divide(2 * part_3, s ** 3)
        - mp.divide(2 * part_2 * mp.sqrt(mp.pi) * mp.exp(-2 * part_2), part_1 ** 2)
    )
    return mp.log(part_4) / 2 - log_s


def _precise_over_s_2(mp: "rt.Precise", at: rt.Point, count: rt.Value, sum_squares: rt.Value) -> rt.Value:
    s = at.value
    log_s = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_s, _precise_over_s, integrals=0), at, 0, None, [])
    return (
        log_s * (1 - count)
        + tabulated
        - count * mp.log(mp.erf(mp.divide(1, s)))
        - mp.divide(sum_squares, s ** 2)
    )


def precise_log_over_s(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_squares = g.sum_squares
    integral = mp.integrate(_precise_over_s_2, 0, None, [count, sum_squares], near=[mp.sqrt(sum_squares)])
    return count * (mp.log(2) - mp.log(mp.pi) / 2) + integral


def _precise_over_s_3(
    mp: "rt.Precise",
    at: rt.Point,
    all_count: rt.Value,
    censored_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_squares: rt.Value,
) -> rt.Value:
    s = at.value
    log_s = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_s, _precise_over_s, integrals=0), at, 0, None, [])
    part_5 = mp.divide(mp.sqrt(2), s)
    part_6 = mp.log_normal_cdf(part_5)
    part_7 = mp.log1mexp(part_6 - mp.log_normal_cdf(censored_x * part_5))
    return (
        censored_count * part_6
        + log_s * (1 - count)
        + tabulated
        + rt.total(censored_weight, part_7)
        - all_count * mp.log(mp.erf(mp.divide(1, s)))
        - mp.divide(sum_squares, s ** 2)
    )


def precise_log_over_s_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_count = g.all_count
    censored_count = g.censored_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_squares = g.sum_squares
    integral = mp.integrate(
        _precise_over_s_3,
        0,
        None,
        [all_count, censored_count, censored_weight, censored_x, count, sum_squares],
        near=[mp.sqrt(sum_squares)],
    )
    return all_count * mp.log(2) + integral - count * mp.log(mp.pi) / 2


def precise_log_prior_s(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    log_s = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_s, _precise_over_s, integrals=0), at, 0, None, [])
    return log_s + tabulated


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_S = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_s, precise_log_over_s, integrals=1),
        "censored": rt.Formula(log_over_s_censored, precise_log_over_s_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_s, precise_log_prior_s),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="truncated_half_normal",
    title="truncated_half_normal",
    parameters=(
        rt.Parameter("s", 0.0, rt.INFINITY, "s > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "0 < x < 1",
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
            interest="s",
            known=(),
            factors={
                "s": (
                    "sqrt(pi**(3/2)/s**2 - pi*exp(-1/s**2)/(s**3*erf(1/s)) - 2*sqrt(pi)*exp(-"
                    "2/s**2)/(s**4*erf(1/s)**2) - 2*pi*exp(-1/s**2)/(s**5*erf(1/s)))"
                ),
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("s",), ()): OVER_S,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
