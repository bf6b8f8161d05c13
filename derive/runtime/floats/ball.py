"""Arrays that carry a bound on their own error.

A generated formula is plain NumPy. Run on balls, the same code also bounds what rounding did to it.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from derive.runtime.base.types import Array, Floats, Value

ROUNDOFF = 2.0**-53
_UNDERFLOW = 2.0**-1022
_SECANT_STEP = 2.0**-20
# Allowed to a library function, in units of ROUNDOFF.
_LIBRARY_ULPS = 4


class Ball(NDArrayOperatorsMixin):
    """The true value lies within `radius` of `value`. A NaN in either means that nothing is known."""

    __slots__ = ("radius", "value")

    def __init__(self, value: Value, radius: Value = 0.0) -> None:
        self.value = value
        self.radius = radius

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.value)

    def __getitem__(self, key: Any) -> "Ball":
        return rearrange(self, lambda array: array[key])  # type: ignore[no-any-return]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Value, **options: Value) -> "Ball":
        if method != "__call__" or options:
            return NotImplemented  # type: ignore[no-any-return]
        balls = [as_ball(item) for item in inputs]
        if ufunc not in _RADII:
            return _by_secants(ufunc, balls, _LIBRARY_ULPS, floor=0.0)
        result = ufunc(*(ball.value for ball in balls))
        return Ball(result, _RADII[ufunc](result, *balls))


def as_ball(item: Value) -> Ball:
    if isinstance(item, Ball):
        return item
    if isinstance(item, float) and item * 1024 % 1:
        return Ball(item, ROUNDOFF * abs(item))
    return Ball(item)


def centre(item: Value) -> Value:
    return item.value if isinstance(item, Ball) else item


def radius(item: Value) -> Floats:
    return np.broadcast_to(item.radius if isinstance(item, Ball) else 0.0, np.shape(centre(item)))


def rearrange(item: Value, move: Callable[[Array], Array]) -> Value:
    """Index or reshape an array or a ball."""
    if not isinstance(item, Ball):
        return move(item)
    return Ball(move(item.value), move(radius(item)) if np.ndim(item.radius) else item.radius)


def spread_over(item: Value, shape: tuple[int, ...]) -> Value:
    return (
        item
        if np.shape(centre(item)) == shape
        else rearrange(item, lambda array: np.broadcast_to(array, shape))
    )


def join(items: list[Value], axis: int = 0) -> Value:
    if len(items) == 1:
        return items[0]
    values = np.concatenate([centre(item) for item in items], axis)
    if not any(isinstance(item, Ball) for item in items):
        return values
    return Ball(values, np.concatenate([radius(item) for item in items], axis))


def magnitude(value: Value) -> Floats:
    return np.asarray(np.abs(np.asarray(value, dtype=float)))


def rounding(value: Value) -> Value:
    """The error of storing `value`. In mpmath it is found by raising the precision instead."""
    return 0.0 if np.asarray(value).dtype == object else ROUNDOFF * np.abs(value)


def elementwise(ulps: float, floor: float = 0.0) -> Callable[[Callable[..., Array]], Callable[..., Value]]:
    """Let a smooth function take balls. Its own error is at most `ulps` roundings of `floor` + |result|."""

    def decorate(function: Callable[..., Array]) -> Callable[..., Value]:
        @wraps(function)
        def call(*inputs: Value) -> Value:
            if any(isinstance(item, Ball) for item in inputs):
                return _by_secants(function, [as_ball(item) for item in inputs], ulps, floor)
            return function(*inputs)

        return call

    return decorate


def _by_secants(function: Callable[..., Array], balls: list[Ball], ulps: float, floor: float) -> Ball:
    values = [ball.value for ball in balls]
    result = function(*values)
    error = ulps * ROUNDOFF * (floor + np.abs(result)) + _UNDERFLOW
    for i, ball in enumerate(balls):
        if not np.any(ball.radius):
            continue
        step = np.maximum(ball.radius, _SECANT_STEP * np.abs(ball.value))
        up, down = (function(*values[:i], ball.value + move, *values[i + 1 :]) for move in (step, -step))
        change = np.fmax(np.abs(up - result), np.abs(down - result)) * (ball.radius / step)
        error = error + np.where((step == 0) | np.isinf(ball.value), 0.0, change)
    return Ball(result, error)


def _sum(result: Array, a: Ball, b: Ball) -> Value:
    return a.radius + b.radius + rounding(result)


def _product(result: Array, a: Ball, b: Ball) -> Value:
    error = rounding(result)
    if np.ndim(error):
        error += _UNDERFLOW
    if np.ndim(a.radius) or a.radius:
        error = error + a.radius * (magnitude(b.value) + b.radius)
    if np.ndim(b.radius) or b.radius:
        error = error + b.radius * magnitude(a.value)
    return error


def _quotient(result: Array, a: Ball, b: Ball) -> Value:
    least = np.maximum(magnitude(b.value) - b.radius, 0.0)
    error = (a.radius + magnitude(result) * b.radius) / least + rounding(result) + _UNDERFLOW
    overflowed = np.isinf(b.value)
    return np.where(overflowed, magnitude(a.value) * _UNDERFLOW, error) if overflowed.any() else error


def _exp(result: Array, a: Ball) -> Value:
    moved = np.exp(a.value + a.radius) * np.minimum(a.radius, 1.0)
    return np.where(a.value == -np.inf, 0.0, moved) + 2 * ROUNDOFF * result + _UNDERFLOW


def _log(result: Array, a: Ball) -> Value:
    """NaN where the ball reaches zero, which keeps underflow apart from a true infinity."""
    return a.radius / np.where(a.value > a.radius, a.value - a.radius, np.nan) + 2 * rounding(result)


def _extreme(result: Array, a: Ball, b: Ball) -> Value:
    return np.fmax(a.radius - magnitude(a.value - result), b.radius - magnitude(b.value - result))


def _power(result: Array, a: Ball, b: Ball) -> Value:
    """The exponent is a constant of at least 1: generated code writes other powers as quotients or roots."""
    steepest = b.value * (magnitude(a.value) + a.radius) ** (b.value - 1)
    return a.radius * steepest + 2 * rounding(result) + _UNDERFLOW


_RADII: dict[np.ufunc, Callable[..., Value]] = {
    np.add: _sum,
    np.subtract: _sum,
    np.multiply: _product,
    np.divide: _quotient,
    np.power: _power,
    np.exp: _exp,
    np.log: _log,
    np.negative: lambda _, a: a.radius,
    np.absolute: lambda _, a: a.radius,
    np.sign: lambda _, a: 0.0,
    np.maximum: _extreme,
    np.minimum: _extreme,
}
