"""Tail probabilities of the normal, gamma, beta and Student distributions.

SciPy's incomplete gamma and beta functions underflow in far tails and stop converging for large shapes. In
both places the density is steep, and its tail is found by one fixed quadrature rule: see `_steep_tail`.
"""

from collections.abc import Callable

import numpy as np
import scipy.special as sc
from numpy.polynomial.legendre import leggauss

from derive.runtime.base.types import Array, Value
from derive.runtime.floats.ball import elementwise
from derive.runtime.floats.special.gamma import log_factorial, log_mode_height
from derive.runtime.floats.special.logarithms import NEGLIGIBLE, log1mexp
from derive.runtime.floats.sums import polynomial

# Below this, SciPy's intermediate results underflow and it loses digits.
_NEAR_UNDERFLOW = 1e-200
# From this shape on, a tail is steep even where it starts at the mode.
_LARGE_SHAPE = 4 * NEGLIGIBLE
# Gauss's rule, moved to (0, 1).
_NODES, _WEIGHTS = (np.array(leggauss(32))[..., None] + [[[1]], [[0]]]) / 2
# (exp(t) - 1 - t)/t^2, from the highest power down. It holds for |t| < 1.5.
_BEND = sc.rgamma(np.arange(22, 2, -1))

erf = elementwise(8)(sc.erf)
log_normal_cdf = elementwise(16, floor=1)(sc.log_ndtr)


@elementwise(32)
def erfc(x: Array) -> Array:
    """1 - erf(x). Rounding x^2 would cost x^2 roundings, so a part of x with an exact square is split off."""
    head = np.floor(x * 1024) / 1024
    far = sc.erfcx(x) * np.exp((head - x) * (head + x)) * np.exp(-head * head)
    return np.where((x > 1) & (x < 30), far, sc.erfc(x))


def _floor_of_a_tail(log_share: Array) -> Array:
    """A share near 1 is found from the other tail p, whose log errs in proportion to 1 - log p."""
    other = np.clip(-log_share, _NEAR_UNDERFLOW, 1.0)
    return np.asarray(other * (1 - np.log(other)))


@elementwise(1024, floor=_floor_of_a_tail, shaken={1: 4})
def log_upper_gamma(a: Array, log_x: Array) -> Array:
    """The log of the regularised upper incomplete gamma function, for a > 0."""
    return _log_gamma_tail(a, log_x, upper=True)


@elementwise(1024, floor=_floor_of_a_tail, shaken={1: 4})
def log_lower_gamma(a: Array, log_x: Array) -> Array:
    """The log of the regularised lower incomplete gamma function, for a > 0."""
    return _log_gamma_tail(a, log_x, upper=False)


def _log_gamma_tail(a: Array, log_x: Array, upper: bool) -> Array:
    a, log_x = np.broadcast_arrays(1.0 * a, log_x)
    x, large = np.exp(log_x), a > _LARGE_SHAPE
    # SciPy is asked only for the lighter tail, which is below 0.6 on its side of this guess at the median.
    below = x < np.where(a < 1, 0.68 * np.exp2(1 - 1 / a), a - 1 / 3)
    lighter = np.zeros(a.shape)
    for function, wanted in ((sc.gammainc, below & ~large), (sc.gammaincc, ~below & ~large)):
        lighter[wanted] = function(a[wanted], x[wanted])
    result = np.where(below == upper, np.log1p(-lighter), np.log(lighter))
    lost = large | ((below != upper) & (lighter < _NEAR_UNDERFLOW))
    steep = lost & (np.abs(x - a) + x / 2 > NEGLIGIBLE) & (np.maximum(a, x) < np.inf) & (log_x > -np.inf)
    # The rest have a small x, where the lower tail is near x^a/a!, or a tiny a, where the upper is a E1(x).
    tiny = ~steep & (x < 1e-18)
    if tiny.any():
        leading = a[tiny] * log_x[tiny] - log_factorial(a[tiny])
        result[tiny] = log1mexp(-leading) if upper else leading
    result[lost & ~steep & ~tiny & (x < np.inf)] = np.nan
    if (small := lost & ~steep & ~tiny & (a < 1e-100 if upper else x < 1e-3)).any():
        own, log_own = a[small], log_x[small]
        result[small] = (
            np.log(own) + np.log(sc.exp1(x[small])) if upper else _lower_gamma_series(own, log_own)
        )
    if steep.any():
        a, log_x, x = a[steep], log_x[steep], x[steep]
        side = np.where(x > a, 1.0, -1.0)
        density = log_mode_height(a) - _deviance(a, x - a, _log_quotient(x, a, log_x))
        tail = density + _steep_tail(np.abs(x - a), x, lambda t: x * _bend(side * t))
        result[steep] = np.where((side > 0) == upper, tail, log1mexp(-tail))
    return result


def _lower_gamma_series(a: Array, log_x: Array) -> Array:
    """Six terms of DLMF 8.7.1, for x < 0.001."""
    x, rest = np.exp(log_x), np.zeros_like(a)
    for k in range(5, 0, -1):
        rest = (1 + rest) * x / (a + k)
    return np.asarray(a * log_x - x - log_factorial(a) + np.log1p(rest))


@elementwise(1024, floor=1, shaken={2: 8}, relative=True)
def log_incomplete_beta(a: Array, b: Array, odds: Array) -> Array:
    """The log of the regularised incomplete beta function, at the x whose odds x/(1 - x) are given."""
    a, b, odds = np.broadcast_arrays(1.0 * a, 1.0 * b, 1.0 * odds)
    x, y = np.where(odds < 1, odds / (1 + odds), 1 / (1 + 1 / odds)), 1 / (1 + odds)
    slope, curvature = a * y - b * x, (a + b) * x * y
    inside = (odds > 0) & (odds < np.inf)
    steep = inside & (np.abs(slope) + curvature / 2 > NEGLIGIBLE)
    result = np.full(a.shape, np.nan)
    low, high = ~steep & (odds < 1), ~steep & (odds >= 1)
    result[low] = np.log(sc.betainc(a[low], b[low], x[low]))
    result[high] = np.log(sc.betaincc(b[high], a[high], y[high]))
    lost = inside & (result < np.log(_NEAR_UNDERFLOW))
    if (wanted := steep | lost).any():
        parts = (part[wanted] for part in (a, b, odds, x, y, steep))
        result[wanted] = _far_beta_tail(*parts)
    return result


def _far_beta_tail(a: Array, b: Array, odds: Array, x: Array, y: Array, steep: Array) -> Array:
    """By quadrature where it is steep, or by six terms of DLMF 8.17.8 where they fall fast, or else NaN."""
    n, slope = a + b, a * y - b * x
    heights = log_mode_height(a) + log_mode_height(b) - log_mode_height(n)
    density = (
        heights
        - _deviance(a, -slope, _log_quotient(n * x, a, np.log(n) + np.log(x)))
        - _deviance(b, slope, _log_quotient(n * y, b, np.log(n) - np.log1p(odds)))
    )
    side = np.where(slope < 0, 1.0, -1.0)
    tail = density + _steep_tail(
        np.abs(slope), n * x * y, lambda t: n * np.log1p(x * _bend(side * y * t) + y * _bend(-side * x * t))
    )
    rest = np.zeros_like(a)
    for k in range(4, -1, -1):
        rest = (1 + rest) * x * (n + k) / (a + 1 + k)
    series = np.where(np.maximum(x, n * x) < 1e-3, density - np.log(a) + np.log1p(rest), np.nan)
    return np.where(steep, np.where(side < 0, tail, log1mexp(-tail)), series)


@elementwise(1024, floor=1, shaken={1: 8}, relative=True)
def log_student_tail(freedom: Array, x: Array) -> Value:
    """log P(T > x sqrt(freedom)), for T with Student's distribution: half a beta tail, at odds of 1/x^2."""
    # Beyond 1e100, where x^2 may overflow, the tail falls as a pure power.
    beyond = np.maximum(np.abs(x) / 1e100, 1.0)
    odds = np.square(beyond / x)
    half = log_incomplete_beta(freedom / 2, 0.5, odds) - freedom * np.log(beyond) - np.log(2)
    half = np.where(np.isinf(x), -np.inf, np.where(np.isinf(odds) & (freedom > 1e270), np.nan, half))
    return np.where(x > 0, half, np.log1p(-np.exp(half)))


def _steep_tail(slope: Array, curvature: Array, bend: Callable[[Array], Array]) -> Array:
    """The log of the integral over t > 0 of exp(-slope t - bend(t)), for a convex bend ~ curvature t^2/2.

    That is a tail of a log-concave density, over its height where the tail starts. The range is cut where
    the exponent has fallen by NEGLIGIBLE: a parabola suggests where, and convexity makes sure. If slope +
    curvature/2 exceeds NEGLIGIBLE, the cut is near or below t = 1, well short of the bend's singularities at
    a distance of pi. The integrand is then between exp(-40 u) and exp(-40 u^2) on (0, 1), which Gauss's rule
    with 32 nodes integrates to the last digit.
    """
    end = NEGLIGIBLE / (slope / 2 + np.hypot(slope / 2, np.sqrt(curvature) * np.sqrt(NEGLIGIBLE / 2)))
    end = end * np.maximum(NEGLIGIBLE / (slope * end + bend(end)), 1.0)
    t = _NODES * end
    return np.asarray(np.log(end * (_WEIGHTS * np.exp(-slope * t - bend(t))).sum(axis=0)))


def _bend(t: Array) -> Array:
    """exp(t) - 1 - t, for |t| < 1.5."""
    return np.asarray(t * t * polynomial(_BEND, t))


def _deviance(a: Array, gap: Array, log_quotient: Array) -> Array:
    """x - a - a log(x/a), from the gap x - a. Near x = a its terms cancel, and a series takes over."""
    return np.where(np.abs(gap) < a / 2, a * _bend(np.log1p(gap / a)), gap - a * log_quotient)


def _log_quotient(x: Array, a: Array, log_x: Array) -> Array:
    """log(x/a), from log x only where x or the quotient is out of range."""
    quotient = x / a
    held = (np.minimum(x, quotient) > 1e-300) & (quotient < np.inf)
    return np.where(held, np.log(quotient), log_x - np.log(a))
