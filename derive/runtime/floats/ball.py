"""Arrays that carry a bound on their own error.

A generated formula is plain NumPy. Run on balls, the same code also bounds what rounding did to it.

The whole runtime reads a ball this way:

| value | radius | meaning |
|---|---|---|
| finite | finite | the true value lies within the radius |
| finite | infinite or NaN | no bound is known: the value is a guess, good at most to steer a search |
| infinite | not NaN | infinite as far as float64 can tell: a divergence, a pole, or a value beyond 1e308 |
| infinite | NaN | rounding may have made it: a condition failing within its error, or log of an underflow |
| NaN | any | nothing is known: outside a domain, or where no method is shown to hold |

So a ball is accepted by `radius < limit`, which NaN fails, and never by `not radius > limit`. What is not
accepted is redone in mpmath, or refused. Underflow is no special case: a result that can underflow has the
least normal number in its radius. A function of an infinity is its limit there. A plain array or integer is
exact, and a plain float counts as rounded once unless it is a short binary fraction.

Radii are themselves rounded to nearest, and the effects of several arguments' errors are added as if they
did not interact. Both are second-order, which is why a radius is an estimate and `derive.proof` uses Arb.
"""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from derive.runtime.base.types import Array, Floats, Value

ROUNDOFF = 2.0**-53
_UNDERFLOW = 2.0**-1022
# The radius that an exact zero gets from the allowance for underflow is below this.
NEARLY_ZERO = 1e-290
# A secant this short, relative to its argument, follows the slope, and is still far above rounding noise.
_SECANT_STEP = 2.0**-26
# Allowed to an elementary function, in units of ROUNDOFF. NumPy's vector routines promise 4 last places.
_LIBRARY_ULPS = 8


class Ball(NDArrayOperatorsMixin):
    """The true value lies within `radius` of `value`. Only the ufuncs in `RADII` apply to it."""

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
        if method != "__call__" or options or ufunc not in RADII:
            return NotImplemented  # type: ignore[no-any-return]
        balls = [as_ball(item) for item in inputs]
        result = ufunc(*(ball.value for ball in balls))
        return Ball(result, RADII[ufunc](result, *balls))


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


def relative_radius(ball: Ball) -> Value:
    """How far log |x| can move within the ball. NaN where the ball reaches zero."""
    size = np.abs(ball.value)
    return ball.radius / np.where(size > ball.radius, size - ball.radius, np.nan)


def elementwise(
    ulps: float,
    floor: float | Callable[[Array], Array] = 0.0,
    shaken: Mapping[int, float] | None = None,
    relative: bool = False,
) -> Callable[[Callable[..., Array]], Callable[..., Value]]:
    """Let a smooth function take balls. Its own error is at most `ulps` roundings of `floor` + |result|.

    The floor may be a function of the result. A function that rounds an argument before it is done with it,
    as by taking exp, is that accurate only at a nearby point. `shaken` maps the argument's position to that
    distance, in roundings of 1, or of the argument if `relative`.
    """

    def decorate(function: Callable[..., Array]) -> Callable[..., Value]:
        @wraps(function)
        def call(*inputs: Value) -> Value:
            if not any(isinstance(item, Ball) for item in inputs):
                return function(*inputs)
            balls = [as_ball(item) for item in inputs]
            values = [ball.value for ball in balls]
            result = function(*values)
            error = (
                ulps * ROUNDOFF * ((floor(result) if callable(floor) else floor) + np.abs(result))
                + _UNDERFLOW
            )
            for i, ball in enumerate(balls):
                reach = ball.radius
                if shaken and i in shaken:
                    reach = reach + shaken[i] * ROUNDOFF * (np.abs(ball.value) if relative else 1.0)
                if np.any(reach):
                    error = error + _by_secants(function, values, i, reach, result)
            return Ball(result, error)

        return call

    return decorate


def _by_secants(
    function: Callable[..., Array], values: list[Value], i: int, reach: Value, result: Array
) -> Value:
    """How far a function moves when its i-th argument moves by `reach`.

    If it is convex or concave there, the steeper of the two secants bounds its slope. Where a secant leaves
    the domain or overflows, the shortest one that covers the reach is tried, and then nothing is known.
    """
    x = values[i]

    def change(step: Value) -> Value:
        up, down = (function(*values[:i], x + move, *values[i + 1 :]) for move in (step, -step))
        return np.maximum(np.abs(up - result), np.abs(down - result)) * (reach / step)

    moved = change(np.maximum(reach, _SECANT_STEP * np.abs(x)))
    still = (reach == 0) | np.isinf(x)
    if (lost := ~(np.isfinite(moved) | still) & np.isfinite(result)).any():
        moved = np.where(lost, change(np.maximum(reach, np.spacing(np.abs(x)))), moved)
    return np.where(still, 0.0, moved)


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
    """A constant exponent of at least 1 allows any base. Any other power is exp(b log a)."""
    if np.any(b.radius) or np.any(b.value < 1):
        drift = relative_radius(a)
        exponent = (magnitude(b.value) + b.radius) * drift + b.radius * np.abs(np.log(magnitude(a.value)))
        return np.abs(result) * np.expm1(exponent) + _LIBRARY_ULPS * rounding(result) + _UNDERFLOW
    steepest = b.value * (magnitude(a.value) + a.radius) ** (b.value - 1)
    return a.radius * steepest + 2 * rounding(result) + _UNDERFLOW


def _logaddexp(result: Array, a: Ball, b: Ball) -> Value:
    """Each term counts by its share of the sum. What is added to the larger has an error of its own."""
    reach = np.maximum(*(np.where(np.isinf(term.value), 0.0, term.radius) for term in (a, b)))
    error = _LIBRARY_ULPS * rounding(result) + _UNDERFLOW
    gap = np.abs(a.value - b.value)
    error = error + np.where(gap < np.inf, ROUNDOFF * (_LIBRARY_ULPS + gap) * np.exp(-gap), 0.0)
    for term in (a, b):
        share = np.exp(np.minimum(term.value - result + 2 * reach, 0.0))
        error = error + np.where(np.isinf(term.value), 0.0, share * term.radius)
    return error


def _moving(bound: Callable[[Value, Value], Value]) -> Callable[[Array, Ball], Value]:
    """The rule for a library function that moves by at most bound(x, r) within r of x."""

    def rule(result: Array, a: Ball) -> Value:
        error = _LIBRARY_ULPS * rounding(result) + _UNDERFLOW
        if not np.any(a.radius):
            return error
        return error + np.where((a.radius == 0) | np.isinf(a.value), 0.0, bound(a.value, a.radius))

    return rule


def _room(distance: Value, r: Value) -> Value:
    """What is left of the distance to a singularity, or NaN if the ball reaches it."""
    return np.where(distance > r, distance - r, np.nan)


def _root(distance: Value, r: Value) -> Value:
    """How far sqrt(distance) can move. The true argument is taken to be inside the domain."""
    return r / np.maximum(np.sqrt(distance) + np.sqrt(np.maximum(distance - r, 0.0)), np.sqrt(r))


def _least(x: Value, r: Value) -> Value:
    return np.maximum(np.abs(x) - r, 0.0)


# Each takes the result and the balls that gave it, and returns the result's radius.
RADII: dict[np.ufunc, Callable[..., Value]] = {
    np.add: _sum,
    np.subtract: _sum,
    np.multiply: _product,
    np.square: lambda result, a: _product(result, a, a),
    np.divide: _quotient,
    np.power: _power,
    np.exp: _exp,
    np.log: _log,
    np.logaddexp: _logaddexp,
    np.positive: lambda _, a: a.radius,
    np.negative: lambda _, a: a.radius,
    np.absolute: lambda _, a: a.radius,
    np.sign: lambda _, a: np.where(a.radius < np.maximum(np.abs(a.value), NEARLY_ZERO), 0.0, 2.0),
    np.maximum: _extreme,
    np.minimum: _extreme,
    np.sqrt: _moving(_root),
    np.log1p: _moving(lambda x, r: r / _room(1 + x, r)),
    np.expm1: _moving(lambda x, r: np.exp(x + r) * np.minimum(r, 1.0)),
    np.sin: _moving(lambda x, r: r * np.minimum(np.abs(np.cos(x)) + r, 1.0)),
    np.cos: _moving(lambda x, r: r * np.minimum(np.abs(np.sin(x)) + r, 1.0)),
    np.tan: _moving(lambda x, r: r / _room(np.abs(np.cos(x)), r) ** 2),
    np.sinh: _moving(lambda x, r: r * np.cosh(np.abs(x) + r)),
    np.cosh: _moving(lambda x, r: r * np.sinh(np.abs(x) + r)),
    np.tanh: _moving(lambda x, r: r / np.cosh(_least(x, r)) ** 2),
    # Near 1 these three are square roots of the distance to it, times at most 2.
    np.arcsin: _moving(lambda x, r: 2 * _root(1 - np.abs(x), r)),
    np.arccos: _moving(lambda x, r: 2 * _root(1 - np.abs(x), r)),
    np.arccosh: _moving(lambda x, r: 2 * _root(x - 1, r) / np.sqrt(np.maximum(x + 1 - r, 2.0))),
    np.arctan: _moving(lambda x, r: r / np.hypot(1, _least(x, r)) / np.hypot(1, _least(x, r))),
    np.arcsinh: _moving(lambda x, r: r / np.hypot(1, _least(x, r))),
    np.arctanh: _moving(lambda x, r: r / _room(1 - np.abs(x), r)),
}
