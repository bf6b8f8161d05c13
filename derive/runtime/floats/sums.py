"""Weighted sums over observations, which lie along the first axis. They work in float64 and in mpmath."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from derive.runtime.base.types import Array, Value
from derive.runtime.floats.ball import (
    NEARLY_ZERO,
    Ball,
    as_ball,
    centre,
    magnitude,
    radius,
    rearrange,
    rounding,
)

# Up to this many terms are added in turn. More are added in halves, so that error grows like log n.
_RUN = 8
# A condition on counts that holds by less than this holds only through rounding.
_COUNT_MARGIN = 1e-12


def total(weight: Value, terms: Value) -> Value:
    if np.shape(centre(weight))[0] == 1 and np.ndim(centre(terms)) == np.ndim(centre(weight)):
        return weight[0] * _add_up(terms)
    return _add_up(weight * terms)


def mean(weight: Value, terms: Value) -> Value:
    """Measured from the first term, so that equal terms give exactly their value."""
    return terms[0] + _mean_offset(weight, terms - terms[:1])


def spread(weight: Value, terms: Value) -> Value:
    """The sum of squares about the mean, without a difference of large sums."""
    offsets = terms - terms[:1]
    deviations = offsets - _mean_offset(weight, offsets)[None]
    return total(weight, deviations * deviations)


def polynomial(coefficients: Array | Sequence[float], x: Array) -> Array:
    """`np.polyval` in float64, at twice its speed: Horner's rule needs no new array at each step."""
    result = np.full(np.shape(x), coefficients[0], dtype=float)
    for coefficient in coefficients[1:]:
        result *= x
        result += coefficient
    return result


def minimum(terms: Value) -> Value:
    return _extreme(terms, np.minimum)


def maximum(terms: Value) -> Value:
    return _extreme(terms, np.maximum)


def least(values: list[Value]) -> Value:
    return reduce(np.minimum, values)


def greatest(values: list[Value]) -> Value:
    return reduce(np.maximum, values)


def margin(larger: Value, smaller: Value) -> Value:
    """How far a value is from an extreme. The extreme itself is at none, whatever its error."""
    gap = larger - smaller
    return Ball(gap.value, np.where(gap.value == 0, 0.0, radius(gap))) if isinstance(gap, Ball) else gap


def either(test: Value, a: Value, b: Value) -> Value:
    """a where the test is negative, and b elsewhere. If rounding may have chosen, a jump counts as error."""
    sign, first, second = centre(test), centre(a), centre(b)
    negative = np.asarray(sign < 0, dtype=bool)
    value = np.where(np.asarray(sign == sign, dtype=bool), np.where(negative, first, second), sign)
    if not any(isinstance(item, Ball) for item in (test, a, b)):
        return value
    jump = magnitude(first - second)
    unsure = ~(radius(test) < np.maximum(magnitude(sign), NEARLY_ZERO)) & (jump < np.inf)
    own = np.where(negative, radius(as_ball(a)), radius(as_ball(b)))
    return Ball(value, own + np.where(unsure, jump, 0.0))


def diverges_unless(value: Value, *positive: Value, counts: Sequence[Value] = ()) -> Value:
    """A rule's result where its conditions hold, and infinity elsewhere.

    Where a condition may fail only through rounding, the infinity's radius is NaN, as for overflow.
    """
    fails = [centre(item) <= 0 for item in positive] + [centre(item) <= _COUNT_MARGIN for item in counts]
    failing = reduce(np.logical_or, fails)
    if not failing.any():
        return value
    result = np.where(failing, np.inf, centre(value))
    if not isinstance(value, Ball):
        return result
    sure = [~(centre(item) + radius(item) > NEARLY_ZERO) for item in positive] + fails[len(positive) :]
    return Ball(result, np.where(failing, np.where(reduce(np.logical_or, sure), 0.0, np.nan), radius(value)))


def _mean_offset(weight: Value, offsets: Value) -> Value:
    n = np.shape(centre(offsets))[0]
    each = rearrange(weight, lambda array: np.broadcast_to(array, (n, *array.shape[1:])))
    return total(weight, offsets) / _add_up(each)


def _extreme(terms: Value, pick: np.ufunc) -> Value:
    value = pick.reduce(centre(terms))
    if not isinstance(terms, Ball):
        return value
    # A term can take over only by as much as its radius exceeds its distance.
    return Ball(value, (terms.radius - np.abs(terms.value - value)).max(axis=0))


def _add_up(terms: Value) -> Value:
    if not isinstance(terms, Ball):
        return _in_halves(terms)
    n = len(terms.value)
    depth = max(n - 1, 0) if n <= _RUN else _RUN + (n // _RUN).bit_length()
    return Ball(_in_halves(terms.value), (radius(terms) + depth * rounding(terms.value)).sum(axis=0))


def _in_halves(terms: Array) -> Array:
    while len(terms) > _RUN and terms.dtype != object:
        half = len(terms) // 2
        paired = terms[:half] + terms[half : 2 * half]
        if len(terms) % 2:
            paired[-1] += terms[-1]
        terms = paired
    return np.asarray(terms.sum(axis=0))
