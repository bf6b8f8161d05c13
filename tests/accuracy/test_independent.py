"""Bayes factors from marginals that were worked out on paper: to 30 digits, and under nested quadrature."""

from decimal import Decimal
from itertools import combinations, product

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import derive

mp = mpmath.mp.clone()
mp.dps = 36
GROUPS = [["0.8", "1.9", "3.1", "4.6"], ["2.2", "5.3", "7.9", "12.4"]]


def over_log(kernel):
    """The integral of kernel(t) dt/t. Every kernel here falls like t or faster at 0, and like e^-t/10."""
    return mp.quad(lambda t: kernel(t) / t, [0, 0.1, 0.3, 1, 3, 10, 30, 100, 1000])


def exponential(groups, b):
    x = [value for group in groups for value in group]
    return mp.gamma(b * len(x)) / (b * sum(x)) ** (b * len(x))


def normal(groups, b):
    """A common sigma, with each mu integrated out."""
    squares = sum((value - sum(group) / len(group)) ** 2 for group in groups for value in group)
    half = (b * sum(map(len, groups)) - len(groups)) / 2
    roots = mp.fprod(mp.sqrt(b * len(group)) for group in groups)
    return mp.gamma(half) / (mp.pi * b * squares) ** half / roots / 2


def half_logistic(groups, b):
    x = [value for group in groups for value in group]
    return over_log(lambda r: mp.fprod(r / 2 / mp.cosh(r * value / 2) ** 2 for value in x) ** b)


def weibull(groups, b):
    """A common beta, with each alpha integrated out."""

    def of_group(x, beta):
        n = b * len(x)
        return (
            beta ** (n - 1)
            * mp.fprod(x) ** (b * (beta - 1))
            * mp.gamma(n)
            / (b * sum(v**beta for v in x)) ** n
        )

    return over_log(lambda beta: mp.fprod(of_group(x, beta) for x in groups))


def ratio(marginal, groups, b):
    """Of separate to equal."""
    return mp.fprod(marginal([group], b) for group in groups) / marginal(groups, b)


def assert_30_digits(found, right):
    assert abs(mp.mpf(found) - right) <= mp.mpf(10) ** (mp.floor(mp.log10(abs(right))) - 29)


def to_30_digits(marginal, tested, **options):
    data = [list(map(Decimal, group)) for group in GROUPS]
    return derive.bayes_factor(marginal.__name__, data, equal=tested, digits=30, **options).log_bayes_factor


@pytest.mark.parametrize(
    ("marginal", "tested"),
    [(exponential, "rate"), (normal, "sigma"), (half_logistic, "sigma"), (weibull, "beta")],
)
def test_a_fractional_factor_has_30_right_digits(marginal, tested):
    groups = [list(map(mp.mpf, group)) for group in GROUPS]
    right = mp.log(ratio(marginal, groups, mp.mpf(1)) / ratio(marginal, groups, mp.mpf(0.5)))
    assert_30_digits(
        to_30_digits(marginal, tested, methods=["fractional"], fraction=0.5)["fractional"][1], right
    )


def test_intrinsic_factors_have_30_right_digits():
    groups, one = [list(map(mp.mpf, group)) for group in GROUPS], mp.mpf(1)
    ratios = sorted(1 / ratio(exponential, [[x], [y]], one) for x, y in product(*groups))
    found, whole = to_30_digits(exponential, "rate"), ratio(exponential, groups, one)
    assert_30_digits(found["arithmetic"][1], mp.log(whole * sum(ratios) / 16))
    assert_30_digits(found["median"][1], mp.log(whole * (ratios[7] + ratios[8]) / 2))


def test_intrinsic_factors_under_nested_quadrature():
    """Logs of log-logistic data are logistic, with the prior d(location) d(log spread) in either form."""
    data = [[0.8, 1.9, 4.6], [2.2, 7.9, 31.0]]
    log_spread, standard = np.arange(-5, 30, 0.125)[:, None], np.arange(-70, 70, 0.5)

    def given_spread(x):
        z = (np.log(x) - np.log(x).mean())[:, None, None] * np.exp(-log_spread) - standard
        logs = stats.logistic.logpdf(z).sum(axis=0) - (len(x) - 1) * log_spread
        return special.logsumexp(logs, axis=1)

    def log_ratio(groups):
        first, second = map(given_spread, groups)
        return special.logsumexp(first) + special.logsumexp(second) - special.logsumexp(first + second)

    # The trapezoidal rule's steps cancel between the whole data and a training sample.
    ratios = [
        np.exp(log_ratio(data) - log_ratio(pairs)) for pairs in product(*(combinations(x, 2) for x in data))
    ]
    result = derive.bayes_factor("log_logistic", data, equal="shape")
    assert result.training.used == 9
    for method, average in (("arithmetic", np.mean), ("median", np.median)):
        assert result.log_bayes_factor[method][1] == pytest.approx(np.log(average(ratios)), abs=1e-9)
