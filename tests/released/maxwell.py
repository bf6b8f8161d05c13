# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

sqrt(2)*x**2*exp(-x**2/(2*a**2))/(sqrt(pi)*a**3)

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
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return np.log(self.censored_x)


def log_density(x: rt.Value, a: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return 2 * np.log(x) + np.log(2) / 2 - 3 * np.log(a) - np.log(np.pi) / 2 - x ** 2 / (2 * a ** 2)


def log_survival(x: rt.Value, a: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    part_1 = 2 * np.log(x) - 2 * np.log(a) - np.log(2)
    return rt.log_upper_gamma(3 / 2, part_1)


def support(a: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, a: rt.Value) -> rt.Value:
    """log L^b = -3*count*log(a) - count*log(pi)/2 + count*log(2)/2 + 2*sum_log - sum_squares/(2*a**2)"""
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return (
        count * (np.log(2) / 2 - np.log(np.pi) / 2)
        + 2 * sum_log
        - 3 * count * np.log(a)
        - sum_squares / (2 * a ** 2)
    )


def log_likelihood_censored(g: Censored, a: rt.Value) -> rt.Value:
    """log L^b = -3*count*log(a) - count*log(pi)/2 + count*log(2)/2 + 2*sum_log - sum_squares/(2*a**2) +
    sum(censored_weight*log(2*(sqrt(pi)*erfc(sqrt(2)*exp(censored_log_x)/(2*a))/2 +
    sqrt(2)*exp(censored_log_x)*exp(-exp(2*censored_log_x)/(2*a**2))/(2*a))/sqrt(pi)))
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    log_of_a = np.log(a)
    part_1 = 2 * censored_log_x - 2 * log_of_a - np.log(2)
    return (
        count * (np.log(2) / 2 - np.log(np.pi) / 2)
        + 2 * sum_log
        + rt.total(censored_weight, rt.log_upper_gamma(3 / 2, part_1))
        - 3 * count * log_of_a
        - sum_squares / (2 * a ** 2)
    )


def log_over_a(g: Complete) -> rt.Value:
    """log m^b of one group, over a, with the prior 1/a.

    log m^b = -3*count*log(sum_squares)/2 - count*log(pi)/2 + 2*count*log(2) + 2*sum_log +
    loggamma(3*count/2) - log(2)

    Removes a by gamma kernel.
    """
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return (
        count * (2 * np.log(2) - np.log(np.pi) / 2)
        + 2 * sum_log
        + rt.loggamma(3 * count / 2)
        - 3 * count * np.log(sum_squares) / 2
        - np.log(2)
    )


def _over_a(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_squares: rt.Value,
) -> rt.Value:
    """What `log_over_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    part_1 = 2 * censored_log_x - 2 * log_a - np.log(2)
    return (
        rt.total(censored_weight, rt.log_upper_gamma(3 / 2, part_1))
        - 3 * count * log_a
        - sum_squares / (2 * a ** 2)
    )


def log_over_a_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over a, with the prior 1/a.

    log m^b = -count*log(pi)/2 + count*log(2)/2 + 2*sum_log + log(integral over a from 0 to oo of
    exp(-3*count*log(a) - sum_squares/(2*a**2) +
    sum(censored_weight*log(2*(sqrt(pi)*erfc(sqrt(2)*exp(censored_log_x)/(2*a))/2 +
    sqrt(2)*exp(censored_log_x)*exp(-exp(2*censored_log_x)/(2*a**2))/(2*a))/sqrt(pi))) - log(a)))

    Removes a by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    mark = np.sqrt(2) * np.exp(censored_log_x) / 2
    integral = rt.integrate(
        _over_a,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_squares],
        breaks=[mark],
    )
    return count * (np.log(2) / 2 - np.log(np.pi) / 2) + integral + 2 * sum_log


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
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.censored_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, a: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return (
        count * (mp.log(2) / 2 - mp.log(mp.pi) / 2)
        + 2 * sum_log
        - 3 * count * mp.log(a)
        - mp.divide(sum_squares, 2 * a ** 2)
    )


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, a: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    log_of_a = mp.log(a)
    part_1 = 2 * censored_log_x - 2 * log_of_a - mp.log(2)
    return (
        count * (mp.log(2) / 2 - mp.log(mp.pi) / 2)
        + 2 * sum_log
        + rt.total(censored_weight, mp.log_upper_gamma(mp.rational(3, 2), part_1))
        - 3 * count * log_of_a
        - mp.divide(sum_squares, 2 * a ** 2)
    )


def precise_log_over_a(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    return (
        count * (2 * mp.log(2) - mp.log(mp.pi) / 2)
        + 2 * sum_log
        + mp.loggamma(3 * count / 2)
        - 3 * count * mp.log(sum_squares) / 2
        - mp.log(2)
    )


def _precise_over_a(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_squares: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    part_1 = 2 * censored_log_x - 2 * log_a - mp.log(2)
    return (
        rt.total(censored_weight, mp.log_upper_gamma(mp.rational(3, 2), part_1))
        - 3 * count * log_a
        - mp.divide(sum_squares, 2 * a ** 2)
    )


def precise_log_over_a_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_squares = g.sum_squares
    mark = mp.sqrt(2) * mp.exp(censored_log_x) / 2
    integral = mp.integrate(
        _precise_over_a,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_squares],
        breaks=[mark],
    )
    return count * (mp.log(2) / 2 - mp.log(mp.pi) / 2) + integral + 2 * sum_log


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_A = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a, precise_log_over_a),
        "censored": rt.Formula(log_over_a_censored, precise_log_over_a_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="maxwell",
    title="maxwell",
    parameters=(
        rt.Parameter("a", 0.0, rt.INFINITY, "a > 0", usual=1.37),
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
            interest="a",
            known=(),
            factors={
                "a": "1/a",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("a",), ()): OVER_A,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
