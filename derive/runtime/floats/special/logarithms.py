"""Logarithms of sums, differences and ratios, in forms that neither overflow nor cancel."""

import numpy as np
import scipy.special as sc

from derive.runtime.base.types import Array, Value
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, elementwise, relative_radius
from derive.runtime.floats.sums import total

# exp of minus this is lost beside 1.
NEGLIGIBLE = 40.0
# A product of this many factors between 1 and 2 cannot overflow.
_LONGEST_PRODUCT = 1000


@elementwise(4)
def log1pexp(x: Array) -> Array:
    """log(1 + exp(x)), as max(x, 0) + log(1 + exp(-|x|))."""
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
    """log(1 - exp(-x)), for x > 0. Below log 2 the difference would cancel, and above it the logarithm."""
    return np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


@elementwise(4, floor=2)
def log_log1pexp(x: Array) -> Array:
    """log(log(1 + exp(x))), which is x where exp(x) is negligible."""
    return np.where(x < -NEGLIGIBLE, x, np.log(log1pexp(x)))


@elementwise(4, floor=2)
def log_log1mexp(log_x: Array) -> Array:
    """log(-log(1 - exp(-x))), which is -x for a large x and log(-log x) for a small one."""
    x = np.exp(log_x)
    return np.where(x > NEGLIGIBLE, -x, np.log(-np.where(log_x < -NEGLIGIBLE, log_x, log1mexp(x))))


@elementwise(4, floor=1)
def log_exprel(x: Array) -> Array:
    """log((exp(x) - 1)/x), whose pole at 0 is removable."""
    return np.asarray(np.maximum(x, 0) + np.log(sc.exprel(-np.abs(x))))


def log_ratio(a: Value, b: Value) -> Value:
    """log(a/b) for positive a and b, to full relative accuracy however near or far apart they are."""
    x, y = centre(a), centre(b)
    smaller = np.minimum(x, y)
    value = np.copysign(np.log1p(np.abs(x - y) / smaller), x - y)
    if not np.isfinite(value).all():
        value = np.where(np.isfinite(value), value, np.log(x) - np.log(y))
    if np.min(smaller, initial=0.0) < 0 or np.isnan(smaller).any():
        value = np.where(smaller < 0, np.log(np.divide(x, y)), value)
    if not isinstance(a, Ball) and not isinstance(b, Ball):
        return value
    moved = relative_radius(as_ball(a)) + relative_radius(as_ball(b))
    return Ball(value, moved + np.where(smaller < 0, ROUNDOFF, 0.0) + 4 * ROUNDOFF * np.abs(value))
