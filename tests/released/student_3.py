# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

2/(pi*s*(1 + x**2/s**2)**2)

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
    def squares_of_x(self) -> rt.Value:
        return self.x ** 2


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def squares_of_x(self) -> rt.Value:
        return self.x ** 2


def log_density(x: rt.Value, s: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return np.log(2) - 2 * np.log1p(x ** 2 / s ** 2) - np.log(s) - np.log(np.pi)


def log_survival(x: rt.Value, s: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log_student_tail(3, x / s)


def support(s: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (None, None)


def log_likelihood(g: Complete, s: rt.Value) -> rt.Value:
    """log L^b = -count*log(s) - count*log(pi) + count*log(2) - 2*sum(weight*log(squares_of_x/s**2 + 1))"""
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    return (
        count * (np.log(2) - np.log(np.pi))
        - count * np.log(s)
        - 2 * rt.total(weight, np.log1p(squares_of_x / s ** 2))
    )


def log_likelihood_censored(g: Censored, s: rt.Value) -> rt.Value:
    """log L^b = -count*log(s) - count*log(pi) + count*log(2) +
    sum(censored_weight*log(-2*censored_x*hyper((1/2, 2), (3/2,), -censored_x**2/s**2)/(pi*s) + 1/2)) -
    2*sum(weight*log(squares_of_x/s**2 + 1))
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    return (
        count * (np.log(2) - np.log(np.pi))
        + rt.total(censored_weight, rt.log_student_tail(3, censored_x / s))
        - count * np.log(s)
        - 2 * rt.total(weight, np.log1p(squares_of_x / s ** 2))
    )


def _over_s(at: rt.Point, count: rt.Value, squares_of_x: rt.Value, weight: rt.Value) -> rt.Value:
    """What `log_over_s` integrates over s."""
    s = at.value
    log_s = at.log_above
    return -count * log_s - 2 * rt.total(weight, np.log1p(squares_of_x / s ** 2))


def log_over_s(g: Complete) -> rt.Value:
    """log m^b of one group, over s, with the prior 1/s.

    log m^b = -count*log(pi) + count*log(2) + log(integral over s from 0 to oo of exp(-count*log(s) -
    2*sum(weight*log(squares_of_x/s**2 + 1)) - log(s)))

    Removes s by quadrature.
    """
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    integral = rt.integrate(_over_s, 0, None, [count, squares_of_x, weight])
    return count * (np.log(2) - np.log(np.pi)) + integral


def _over_s_2(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    squares_of_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_s_censored` integrates over s."""
    s = at.value
    log_s = at.log_above
    return (
        rt.total(censored_weight, rt.log_student_tail(3, censored_x / s))
        - count * log_s
        - 2 * rt.total(weight, np.log1p(squares_of_x / s ** 2))
    )


def log_over_s_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over s, with the prior 1/s.

    log m^b = -count*log(pi) + count*log(2) + log(integral over s from 0 to oo of exp(-count*log(s) +
    sum(censored_weight*log(-2*censored_x*hyper((1/2, 2), (3/2,), -censored_x**2/s**2)/(pi*s) + 1/2)) -
    2*sum(weight*log(squares_of_x/s**2 + 1)) - log(s)))

    Removes s by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    integral = rt.integrate(_over_s_2, 0, None, [censored_weight, censored_x, count, squares_of_x, weight])
    return count * (np.log(2) - np.log(np.pi)) + integral


def log_prior_s(at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over s."""
    return 0


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def squares_of_x(self) -> rt.Value:
        return self.x ** 2


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def squares_of_x(self) -> rt.Value:
        return self.x ** 2


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, s: rt.Value) -> rt.Value:
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    return (
        count * (mp.log(2) - mp.log(mp.pi))
        - count * mp.log(s)
        - 2 * rt.total(weight, mp.log1p(mp.divide(squares_of_x, s ** 2)))
    )


def precise_log_likelihood_censored(mp: "rt.Precise", g: PreciseCensored, s: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    return (
        count * (mp.log(2) - mp.log(mp.pi))
        + rt.total(censored_weight, mp.log_student_tail(3, mp.divide(censored_x, s)))
        - count * mp.log(s)
        - 2 * rt.total(weight, mp.log1p(mp.divide(squares_of_x, s ** 2)))
    )


def _precise_over_s(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    squares_of_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    s = at.value
    log_s = at.log_above
    return -count * log_s - 2 * rt.total(weight, mp.log1p(mp.divide(squares_of_x, s ** 2)))


def precise_log_over_s(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    integral = mp.integrate(_precise_over_s, 0, None, [count, squares_of_x, weight])
    return count * (mp.log(2) - mp.log(mp.pi)) + integral


def _precise_over_s_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    squares_of_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    s = at.value
    log_s = at.log_above
    return (
        rt.total(censored_weight, mp.log_student_tail(3, mp.divide(censored_x, s)))
        - count * log_s
        - 2 * rt.total(weight, mp.log1p(mp.divide(squares_of_x, s ** 2)))
    )


def precise_log_over_s_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    squares_of_x = g.squares_of_x
    weight = g.weight
    integral = mp.integrate(
        _precise_over_s_2,
        0,
        None,
        [censored_weight, censored_x, count, squares_of_x, weight],
    )
    return count * (mp.log(2) - mp.log(mp.pi)) + integral


def precise_log_prior_s(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    return 0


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
    name="student_3",
    title="student_3",
    parameters=(
        rt.Parameter("s", 0.0, rt.INFINITY, "s > 0", usual=1.37),
    ),
    support=rt.Support(
        support,
        "x real",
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
                "s": "1/s",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("s",), ()): OVER_S,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
