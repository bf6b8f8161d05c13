"""Logarithms of special functions in float64, finite wherever the logarithm is.

`Precise` has a method of the same name for each.
"""

import numpy as np
import scipy.special as sc

from derive.runtime.base.types import Array, Value
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, elementwise
from derive.runtime.floats.sums import total

_NEAR_UNDERFLOW = 1e-280
# exp of minus this is lost beside 1.
_NEGLIGIBLE = 40.0
# Past this argument the Bessel functions are summed from their asymptotic series.
_LARGE_BESSEL = 1e6
# A product of this many factors between 1 and 2 cannot overflow.
_LONGEST_PRODUCT = 1000

# The asymptotic series leaves out exp(-2x). Coefficients run from the highest power down.
_PAIR_SWITCH = 20.0
_PAIR_NEAR = [
    sc.rgamma(np.arange(36, 0, -1)) * sc.rgamma(np.arange(36, 0, -1) + order) for order in (-0.25, 0.25)
]
_PAIR_FAR = np.cumprod([1.0, *(((2 * k - 1) ** 2 - 0.25) / (8 * k) for k in range(1, 28))])[::-1]
_TRIGAMMA_STEPS = 10
_BERNOULLI = np.array([43867 / 798, -3617 / 510, 7 / 6, -691 / 2730, 5 / 66, -1 / 30, 1 / 42, -1 / 30, 1 / 6])

loggamma = elementwise(4, floor=2)(sc.gammaln)
log_normal_cdf = elementwise(16, floor=1)(sc.log_ndtr)
erf = elementwise(8)(sc.erf)
erfc = elementwise(64)(sc.erfc)


@elementwise(16, floor=1)
def digamma(x: Array) -> Array:
    return np.asarray(sc.digamma(x))


@elementwise(16)
def polygamma(order: int, x: Array) -> Array:
    if np.all(order == 1):
        return _trigamma(x)
    return np.asarray((-1) ** (order + 1) * sc.gamma(order + 1) * sc.zeta(order + 1, x))


def _trigamma(x: Array) -> Array:
    """By recurrence to where the asymptotic series holds: many times faster than `zeta`."""
    inverse = 1 / (x + _TRIGAMMA_STEPS)
    square = inverse * inverse
    result = inverse + square * (0.5 + inverse * np.polyval(_BERNOULLI, square))
    for step in reversed(range(_TRIGAMMA_STEPS)):
        result += 1 / np.square(x + step)
    return np.asarray(result)


@elementwise(32, floor=8)
def log_rising(x: Array, step: Array) -> Value:
    """log(Gamma(x + step)/Gamma(x)). For a large x, Stirling's series is subtracted term by term."""
    top = x + step
    stirling = (
        (x - 0.5) * np.log1p(step / x) + step * (np.log(top) - 1) + _stirling_rest(top) - _stirling_rest(x)
    )
    return np.where(x < 16, sc.gammaln(top) - sc.gammaln(x), stirling)


def _stirling_rest(x: Array) -> Array:
    return np.asarray(np.polyval([1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12], 1 / x / x) / x)


@elementwise(4)
def log1pexp(x: Array) -> Array:
    """log(1 + exp(x))."""
    return np.asarray(np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x))))


def total_log1pexp(weight: Value, x: Value) -> Value:
    """The weighted sum of log(1 + exp(x)), by one logarithm of a product where the weights are equal."""
    if isinstance(x, Ball):
        # Each factor of the product is rounded, however small its logarithm.
        return total(weight, log1pexp(x) + Ball(0.0, 2 * ROUNDOFF))
    if np.shape(centre(weight))[0] > 1 or len(x) < 2:
        return total(weight, log1pexp(x))
    falling = x.max() <= 0
    rising = 0.0 if falling else total(weight, np.maximum(x, 0))
    factors = np.exp(x if falling else -np.abs(x))
    factors += 1
    if len(x) <= _LONGEST_PRODUCT:
        return rising + weight[0] * np.log(factors.prod(axis=0))
    products = np.multiply.reduceat(factors, np.arange(0, len(x), _LONGEST_PRODUCT))
    return rising + total(weight, np.log(products))


def log_total(weight: Value, logs: Value) -> Value:
    """The log of the weighted sum of exp(logs), with the largest term factored out."""
    top = centre(logs).max(axis=0, initial=-np.inf)
    return top + np.log(total(weight, np.exp(logs - top)))


@elementwise(4)
def log1mexp(x: Array) -> Array:
    """log(1 - exp(-x)), for x > 0."""
    return np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


@elementwise(4, floor=2)
def log_log1pexp(x: Array) -> Array:
    """log(log(1 + exp(x)))."""
    return np.where(x < -_NEGLIGIBLE, x, np.log(log1pexp(x)))


@elementwise(4, floor=2)
def log_log1mexp(log_x: Array) -> Array:
    """log(-log(1 - exp(-x)))."""
    x = np.exp(log_x)
    return np.where(x > _NEGLIGIBLE, -x, np.log(-np.where(log_x < -_NEGLIGIBLE, log_x, log1mexp(x))))


@elementwise(4, floor=1)
def log_exprel(x: Array) -> Array:
    """log((exp(x) - 1)/x), whose pole at 0 is removable."""
    return np.asarray(np.maximum(x, 0) + np.log(sc.exprel(-np.abs(x))))


def log_ratio(a: Value, b: Value) -> Value:
    """log(a/b), to full relative accuracy however near or far apart a and b are."""
    x, y = centre(a), centre(b)
    value = np.copysign(np.log1p(np.abs(x - y) / np.minimum(x, y)), x - y)
    if not np.isfinite(value).all():
        value = np.where(np.isfinite(value), value, np.log(x) - np.log(y))
    if not isinstance(a, Ball) and not isinstance(b, Ball):
        return value
    return Ball(value, as_ball(a).radius / x + as_ball(b).radius / y + 4 * ROUNDOFF * np.abs(value))


@elementwise(256, floor=1)
def log_scaled_bessel_i(order: Array, x: Array) -> Value:
    """log(exp(-x) I(order, x))."""
    large = x > _LARGE_BESSEL * (1 + np.square(order))
    direct = np.log(sc.ive(order, np.where(large, 1.0, x)))
    return np.where(large, _bessel_series(order, -x) - np.log(2 * np.pi * x) / 2, direct)


@elementwise(256, floor=1)
def log_scaled_bessel_k(order: Array, x: Array) -> Value:
    """log(exp(x) K(order, x))."""
    large = x > _LARGE_BESSEL * (1 + np.square(order))
    direct = np.log(sc.kve(order, np.where(large, 1.0, x)))
    return np.where(large, _bessel_series(order, x) + np.log(np.pi / (2 * x)) / 2, direct)


def _bessel_series(order: Array, x: Array) -> Array:
    square = 4 * np.square(order)
    tail = 1 + (square - 9) / (16 * x) * (1 + (square - 25) / (24 * x))
    return np.asarray(np.log1p((square - 1) / (8 * x) * tail))


@elementwise(32, floor=2)
def log_bessel_pair(x: Array) -> Array:
    """log(exp(-x) (I(-1/4, x) + I(1/4, x))), by series of positive terms: many times faster than `ive`."""
    result, large = np.empty(np.shape(x)), x > _PAIR_SWITCH
    near, far = x[~large], x[large]
    root, square = np.sqrt(np.sqrt(near / 2)), near * near / 4
    below, above = (np.polyval(series, square) for series in _PAIR_NEAR)
    result[~large] = np.log((below / root + above * root) * np.exp(-near))
    result[large] = np.log(np.polyval(_PAIR_FAR, 1 / far) * np.sqrt(2 / np.pi / far))
    return result


@elementwise(512, floor=1)
def log_upper_gamma(a: Array, log_x: Array) -> Array:
    """The log of the regularised upper incomplete gamma function."""
    a, log_x = np.broadcast_arrays(a, log_x)
    x = np.exp(log_x)
    share = sc.gammaincc(a, x)
    result, tiny = np.asarray(np.log(share)), x < _NEAR_UNDERFLOW
    result[tiny] = log1mexp(_log_factorial(a[tiny]) - a[tiny] * log_x[tiny])
    far = (share < _NEAR_UNDERFLOW) & (x > a + 1) & np.isfinite(x)
    if far.any():
        a, x = a[far], x[far]
        fraction = np.zeros_like(x)
        for k in range(60, 0, -1):
            fraction = k * (a - k) / (x + 2 * k + 1 - a + fraction)
        result[far] = a * np.log(x) - x - sc.gammaln(a) - np.log(x + 1 - a + fraction)
    return result


@elementwise(512, floor=1)
def log_lower_gamma(a: Array, log_x: Array) -> Array:
    """The log of the regularised lower incomplete gamma function."""
    a, log_x = np.broadcast_arrays(a, log_x)
    x = np.exp(log_x)
    share = sc.gammainc(a, x)
    result = np.asarray(np.log(share))
    far = np.minimum(share, x) < _NEAR_UNDERFLOW
    a, x = a[far], x[far]
    result[far] = a * log_x[far] - x - _log_factorial(a) + np.log(sc.hyp1f1(1, a + 1, x))
    return result


def _log_factorial(a: Array) -> Array:
    """loggamma(1 + a), without rounding a small a into the 1."""
    series = a * np.polyval([sc.zeta(4) / 4, -sc.zeta(3) / 3, sc.zeta(2) / 2, -np.euler_gamma], a)
    return np.where(a < 1e-4, series, sc.gammaln(1 + a))


@elementwise(512, floor=1)
def log_incomplete_beta(a: Array, b: Array, odds: Array) -> Array:
    """The log of the regularised incomplete beta function, at the x whose odds x/(1 - x) are given."""
    a, b, odds = np.broadcast_arrays(a, b, odds)
    x = 1 / (1 + 1 / odds)
    share = np.where(odds < 1, sc.betainc(a, b, x), sc.betaincc(b, a, 1 / (1 + odds)))
    result = np.asarray(np.log(share))
    far = (share < _NEAR_UNDERFLOW) & (odds > 0)
    if far.any():
        a, b, x, odds = a[far], b[far], x[far], odds[far]
        leading = -a * np.log1p(1 / odds) - b * np.log1p(odds) - np.log(a) - sc.betaln(a, b)
        result[far] = leading + np.log(sc.hyp2f1(a + b, 1, a + 1, x))
    return result


@elementwise(512, floor=1)
def log_student_tail(freedom: Array, x: Array) -> Value:
    """log P(T > x sqrt(freedom)), for T with Student's distribution."""
    half = log_incomplete_beta(freedom / 2, 0.5, 1 / np.square(x)) - np.log(2)
    return np.where(x > 0, half, np.log1p(-np.exp(half)))
