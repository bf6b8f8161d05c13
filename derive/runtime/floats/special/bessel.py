"""Modified Bessel functions of any real order, scaled by their growth or decay, and Kummer's function."""

from fractions import Fraction
from functools import cache

import numpy as np
import scipy.special as sc
from numpy.polynomial.polynomial import polyval2d

from derive.runtime.base.types import Array
from derive.runtime.floats.ball import elementwise
from derive.runtime.floats.special.logarithms import NEGLIGIBLE
from derive.runtime.floats.sums import polynomial

# Where hypot(order, x) is above the first, Debye's series is below 1e-17 after so many terms.
_DEBYE_FROM, _DEBYE_TERMS = 40.0, 15
# Below this, two terms of the power series are exact, and SciPy's functions under- or overflow.
_SMALL = 1e-5
# Kummer's series has about x terms. This many take 10 ms, and their roundings are within the allowance.
_MOST_TERMS = 2000

# The asymptotic series leaves out exp(-2x). Coefficients run from the highest power down.
_PAIR_SWITCH = 20.0
_PAIR_NEAR = [
    sc.rgamma(np.arange(36, 0, -1)) * sc.rgamma(np.arange(36, 0, -1) + order) for order in (-0.25, 0.25)
]
_PAIR_FAR = np.cumprod([1.0, *(((2 * k - 1) ** 2 - 0.25) / (8 * k) for k in range(1, 28))])[::-1]


@elementwise(512, floor=1)
def log_scaled_bessel_i(order: Array, x: Array) -> Array:
    """log(exp(-x) I(order, x)). Of a negative x, only an even order gives a positive value.

    I(-v) is I(v) + (2/pi) sin(pi v) K(v) (DLMF 10.27.2). Where that would cancel, the result is NaN.
    """
    v, size = np.broadcast_arrays(np.abs(order), np.abs(x))
    series = sc.xlogy(v, size / 2) - sc.gammaln(v + 1) + size * size / (4 * v + 4) - size
    result = np.where(size < _SMALL, series, np.log(sc.ive(np.minimum(v, _DEBYE_FROM), size)))
    far = np.hypot(v, size) > _DEBYE_FROM
    result[far] = _debye(v[far], size[far], 1)
    if np.any(order < 0):
        nearest = np.round(v)
        sine = np.where(order < 0, (1 - 2 * (nearest % 2)) * np.sin(np.pi * (v - nearest)), 0.0)
        other = np.log(2 / np.pi * np.abs(sine)) + log_scaled_bessel_k(v, size) - 2 * size
        less = np.where(other < result - 1, result + np.log1p(-np.exp(other - result)), np.nan)
        result = np.select([sine > 0, sine < 0], [np.logaddexp(result, other), less], result)
    return np.where(x < 0, np.where(v % 2 == 0, result + 2 * size, np.nan), result)


@elementwise(2048, floor=1)
def log_scaled_bessel_k(order: Array, x: Array) -> Array:
    """log(exp(x) K(order, x)), for x > 0. SciPy's loses three digits just below x = 2."""
    v, x = np.broadcast_arrays(np.abs(order), x)
    power = v * (np.log(2) - np.log(x))
    series = sc.gammaln(v) - np.log(2) + power - np.where(v > 2, x * x / (4 * v - 4), 0.0) + x
    direct = np.log(sc.kve(np.minimum(v, _DEBYE_FROM), x))
    # The series leaves out x^v beside x^-v, and for an order up to 2 it leaves out x^2 beside 1.
    result = np.where((x < _SMALL) & (power > NEGLIGIBLE), series, np.where(direct < np.inf, direct, np.nan))
    far = np.hypot(v, x) > _DEBYE_FROM
    result[far] = _debye(v[far], x[far], -1)
    return np.where(x == 0, np.inf, result)


def _debye(v: Array, x: Array, sign: int) -> Array:
    """I (sign 1) or K (sign -1) by Debye's series (DLMF 10.41.3 and 4), in powers of 1/hypot(v, x)."""
    if not v.size:
        return v
    r = np.hypot(v, x)
    angle = np.where(np.isinf(v / x), np.log(2 * v) - np.log(x), np.arcsinh(v / x))
    series = polyval2d(sign / r, np.square(v / r), _debye_table())
    return np.asarray(
        sign * (v * (v / (r + x) - angle) - np.log(np.pi) / 2) + np.log(series / np.sqrt(2 * r))
    )


@cache
def debye_polynomial(k: int) -> tuple[Fraction, ...]:
    """The coefficients of U_k(p)/p^k in rising powers of p^2, by DLMF 10.41.9."""
    if not k:
        return (Fraction(1),)
    result = [Fraction(0)] * (k + 1)
    for j, coefficient in enumerate(debye_polynomial(k - 1)):
        power = k - 1 + 2 * j
        result[j] += coefficient * (Fraction(power, 2) + Fraction(1, 8 * (power + 1)))
        result[j + 1] -= coefficient * (Fraction(power, 2) + Fraction(5, 8 * (power + 3)))
    return tuple(result)


@cache
def _debye_table() -> Array:
    rows = [[*debye_polynomial(k), *[0] * (_DEBYE_TERMS - 1 - k)] for k in range(_DEBYE_TERMS)]
    return np.array(rows, dtype=float)


@elementwise(32, floor=2)
def log_bessel_pair(x: Array) -> Array:
    """log(exp(-x) (I(-1/4, x) + I(1/4, x))), by series of positive terms: many times faster than `ive`."""
    x = np.asarray(x)
    result, large = np.empty(x.shape), x > _PAIR_SWITCH
    near, far = x[~large], x[large]
    root, square = np.sqrt(np.sqrt(near / 2)), near * near / 4
    below, above = (polynomial(series, square) for series in _PAIR_NEAR)
    result[~large] = np.log((below / root + above * root) * np.exp(-near))
    result[large] = np.log(polynomial(_PAIR_FAR, 1 / far) * np.sqrt(2 / np.pi / far))
    return result


@elementwise(64, floor=16)
def log_hyp1f1(a: Array, b: Array, x: Array) -> Array:
    """log M(a, b, x), for positive a and b and x >= 0. NaN where neither of two series is short.

    The power series has positive terms. The asymptotic one (DLMF 13.7.2) is used where each of its first
    terms is below a twentieth of the last, and x is so large that what it omits is lost even for a tiny a.
    """
    a, b, x = np.broadcast_arrays(1.0 * a, 1.0 * b, 1.0 * x)
    valid = (a > 0) & (b > 0) & (x >= 0)
    far = valid & (x > 1000) & (x > 20 * (1 + a) * (1 + np.abs(b - a)))
    rest = np.zeros(x.shape)
    for k in range(20, 0, -1):
        rest = (1 + rest) * (b - a + (k - 1)) * (k - a) / (k * x)
    leading = sc.gammaln(b) - sc.gammaln(a) + x + (a - b) * np.log(x)
    result = np.where(far, leading + np.log1p(rest), np.nan)
    near = valid & ~far & (np.maximum(a + _MOST_TERMS, b) / (b + _MOST_TERMS) * x < _MOST_TERMS)
    result[near] = _kummer_series(a[near], b[near], x[near])
    return result


def _kummer_series(a: Array, b: Array, x: Array) -> Array:
    """Sums are kept as fractions of a power of 2, since they pass float64's range."""
    term, total, power = np.ones(x.shape), np.ones(x.shape), np.zeros(x.shape)
    for k in range(_MOST_TERMS):
        term = term * ((a + k) / (b + k) * x / (k + 1))
        total, shift = np.frexp(total + term)
        term, power = np.ldexp(term, -shift), power + shift
        # No later ratio of terms is above this.
        done = (np.maximum((a + k + 1) / (b + k + 1), 1) * x < 0.9 * (k + 2)) & (term < 1e-18)
        if done.all():
            break
    return np.where(done, np.log(total) + power * np.log(2), np.nan)
