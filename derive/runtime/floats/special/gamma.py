"""The gamma function, its derivatives, and the zeta function. DLMF is NIST's Digital Library."""

from math import comb, factorial, perm

import numpy as np
import scipy.special as sc

from derive.runtime.base.types import Array
from derive.runtime.floats.ball import elementwise
from derive.runtime.floats.sums import polynomial

# B(2), B(4), ..., B(18).
_BERNOULLI = np.array([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510, 43867 / 798])
# From here on, those nine terms take Stirling's series and its derivatives to float64's precision.
_STIRLING_FROM = 10
_STIRLING = (_BERNOULLI / [2 * k * (2 * k - 1) for k in range(1, 10)])[::-1]
# A term this far along a zeta series is below exp(-55) of the first, unless the series is slowly varying.
_ZETA_TERMS = 56


@elementwise(8, floor=2)
def loggamma(x: Array) -> Array:
    """log |Gamma(x)|, by SciPy."""
    return np.asarray(sc.gammaln(x))


@elementwise(16, floor=4)
def digamma(x: Array) -> Array:
    """The derivative of `loggamma`. SciPy's reflection loses digits beside the poles, so it is done here."""
    if not np.any(x < 0):
        return np.asarray(sc.digamma(x))
    return np.where(x < 0, sc.digamma(1 - x) - np.pi / np.tan(np.pi * (x - np.round(x))), sc.digamma(x))


@elementwise(16)
def polygamma(order: int, x: Array) -> Array:
    """The order-th derivative of `digamma`: (-1)^(order + 1) order! zeta(order + 1, x), for x > 0."""
    if np.all(order == 1):
        result = _trigamma(x)
    else:
        # SciPy's zeta keeps only two terms of its series above 1e8, and underflows before the product does.
        far = (1 / order + (0.5 + (order + 1) / 12 / x) / x) * sc.gamma(order + 1) * np.power(1.0 * x, -order)
        result = (-1) ** (order + 1) * np.where(x > 1e7, far, sc.gamma(order + 1) * sc.zeta(order + 1, x))
    return np.where(x < 0, np.nan, result)


def _trigamma(x: Array) -> Array:
    """By recurrence to where the asymptotic series (DLMF 5.15.8) holds: many times faster than `zeta`."""
    inverse = 1 / (x + _STIRLING_FROM)
    square = inverse * inverse
    result = inverse + square * (0.5 + inverse * polynomial(_BERNOULLI[::-1], square))
    for step in reversed(range(_STIRLING_FROM)):
        result += 1 / np.square(x + step)
    return np.asarray(result)


@elementwise(16)
def trigamma_excess(x: Array) -> Array:
    """trigamma(x) - 1/x, for x > 0: the same recurrence and series, in which every term is then positive."""
    inverse = 1 / (x + _STIRLING_FROM)
    square = inverse * inverse
    result = square * (0.5 + inverse * polynomial(_BERNOULLI[::-1], square))
    for step in reversed(range(_STIRLING_FROM)):
        result += 1 / (np.square(x + step) * (x + (step + 1)))
    return np.where(x < 0, np.nan, result)


@elementwise(32, floor=8)
def log_rising(x: Array, step: Array) -> Array:
    """log(Gamma(x + step)/Gamma(x)), for positive x and x + step.

    Where both are large, Stirling's series is subtracted term by term. Elsewhere Gamma(x) is
    Gamma(1 + x)/x, so that two tiny arguments do not leave a difference of large logarithms.
    """
    top = x + step
    growth = np.where(step > -x / 2, np.log1p(step / x), np.log(top / x))
    growth = np.where(np.isinf(growth), np.log(top) - np.log(x), growth)
    stirling = (x - 0.5) * growth + step * (np.log(top) - 1) + _stirling_rest(top) - _stirling_rest(x)
    small = np.where(x > 0, sc.gammaln(1 + top) - sc.gammaln(1 + x) - growth, np.nan)
    return np.where(np.minimum(x, top) < _STIRLING_FROM, small, stirling)


def _stirling_rest(x: Array) -> Array:
    """loggamma(x) less (x - 1/2) log x - x + log(2 pi)/2 (DLMF 5.11.1)."""
    return np.asarray(polynomial(_STIRLING, 1 / x / x) / x)


@elementwise(16, floor=8)
def log_mode_height(a: Array) -> Array:
    """log(a^a exp(-a)/Gamma(a)): the greatest density of the logarithm of a gamma variable."""
    stirling = np.log(a / (2 * np.pi)) / 2 - _stirling_rest(a)
    return np.where(a < _STIRLING_FROM, a * np.log(a) - a - sc.gammaln(a), stirling)


def log_factorial(a: Array) -> Array:
    """loggamma(1 + a), without rounding a small a into the 1 (DLMF 5.7.3)."""
    orders = np.arange(17, 1, -1)
    series = a * polynomial([*((-1.0) ** orders * sc.zeta(orders) / orders), -np.euler_gamma], a)
    return np.where(a < 0.1, series, sc.gammaln(1 + a))


@elementwise(16, floor=64)
def log_scaled_zeta(order: int, excess: Array, a: Array) -> Array:
    """The log of the sum over k >= 0 of L^order exp(-s L), with L = log(1 + k/a) and s = 1 + excess.

    Order 0 is a^s zeta(s, a), and each further order, up to 4, is minus the derivative in s of the one
    before. The first N terms are added as they are. If s > a + N the rest are negligible. If not they vary
    slowly, and by Euler and Maclaurin their sum is an integral plus a multiple of the first of them.
    """
    n = int(np.max(order))
    excess, a = np.broadcast_arrays(excess, a)
    s, start = 1 + excess, a + _ZETA_TERMS
    steps = np.arange(_ZETA_TERMS + 1).reshape(-1, *[1] * a.ndim)
    lengths = np.where(a < 1e-30, np.log(steps + a) - np.log(a), np.log1p(steps / a))
    logs, last = sc.xlogy(n, lengths) - s * lengths, lengths[-1]
    # log(start) - s L, in a form that does not cancel for a tiny a.
    height = np.log(a) - excess * last
    integrals = [
        height + np.log(comb(n, j) * factorial(j)) + (n - j) * np.log(last) - (j + 1) * np.log(excess)
        for j in range(n + 1)
    ]
    rest = np.where(s > start, -np.inf, [*integrals, logs[-1] + np.log(_end_weight(n, s, start, last))])
    return np.where(excess <= 0, np.inf, sc.logsumexp(np.concatenate([logs[:-1], rest]), axis=0))


def _end_weight(order: int, s: Array, start: Array, length: Array) -> Array:
    """1/2 plus the sum of B(2m)/(2m)! (s)_(2m - 1)/start^(2m - 1) (DLMF 25.11.43), differentiated in s.

    `rising` holds the Taylor coefficients in e of that rising factorial, at s - e/length.
    """
    rising, weight = [np.ones_like(s), *[np.zeros_like(s)] * order], np.full_like(s, 0.5)
    for i in range(2 * len(_BERNOULLI) - 1):
        rising = [
            (own * (s + i) - lower / length) / start for own, lower in zip(rising, [0, *rising], strict=False)
        ]
        if i % 2 == 0:
            derivative = sum(perm(order, j) * coefficient for j, coefficient in enumerate(rising))
            weight = weight + _BERNOULLI[i // 2] / factorial(i + 2) * derivative
    return weight
