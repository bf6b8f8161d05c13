"""Expectations under a density or a mass function, for information that has no closed form."""

from collections.abc import Sequence
from math import ceil, sqrt
from typing import Any

import numpy as np

from derive.runtime.base.types import Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre, magnitude
from derive.runtime.floats.sums import total
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.integrals import integrate_signed
from derive.runtime.quadrature.intervals import Point
from derive.runtime.quadrature.problem import Integrand

LONGEST_FINITE_SUPPORT = 10_000

# A series keeps this many terms out of its integral, since a mass function may treat its first values apart.
_PLAIN = 4


def expect(
    xp: Arithmetic,
    log_density: Integrand,
    factor: Integrand,
    lower: Value,
    upper: Value,
    arguments: Sequence[Any] = (),
    *,
    near: Sequence[Any] = (),
    breaks: Sequence[Any] = (),
    kinked: bool = False,
) -> Value:
    """The integral of factor * exp(log_density), for a smooth factor of either sign.

    The grid is laid out for the product's size. The error is relative to the integral of that size, so a
    mean that cancels to nothing has only an absolute accuracy.
    """

    def size(at: Point, *values: Any) -> Value:
        return log_density(at, *values) + xp.log(np.abs(factor(at, *values)))

    def sign(at: Point, *values: Any) -> Value:
        return np.where(centre(factor(at, *values)) < 0, -1, 1)

    logs, signs = integrate_signed(xp, size, sign, lower, upper, arguments, near, breaks, kinked)
    if not xp.precise:
        size = np.exp(logs.value)
        return Ball(signs * size, size * logs.radius)
    value = signs * xp.exp(logs.value)
    # Where the terms cancel to nothing, a relative error says nothing.
    return np.where(logs.radius * magnitude(value) > np.exp(-xp.accuracy), np.nan, value)


def expect_sum(
    xp: Arithmetic,
    log_mass: Integrand,
    factor: Integrand,
    lower: int | None,
    upper: int | None,
    arguments: Sequence[Any] = (),
) -> Value:
    """The sum of factor * exp(log_mass) over the integers from `lower` to `upper`. `None` is no end."""
    if lower is None:
        # The side that runs downwards is summed upwards, in the negated variable.
        def mirrored(function: Integrand) -> Integrand:
            return lambda at, *values: function(Point(-at.value, log_below=at.log_above), *values)

        first = 1 if upper is None else -upper
        below = expect_sum(xp, mirrored(log_mass), mirrored(factor), first, None, arguments)
        return below if upper is not None else below + expect_sum(xp, log_mass, factor, 0, None, arguments)
    if upper is not None:
        return _head(xp, log_mass, factor, np.arange(lower, upper + 1), arguments, 1)
    first = _series(xp, log_mass, factor, lower, arguments, 1.0)
    if xp.precise:
        return first
    second = _series(xp, log_mass, factor, lower, arguments, 1.3)
    return Ball(second.value, second.radius + np.abs(first.value - second.value))


def _series(
    xp: Arithmetic, log_mass: Integrand, factor: Integrand, lower: int, arguments: Sequence[Any], widen: float
) -> Value:
    """Add the first terms, and hand the rest smoothly over to an integral, which a slow tail cannot outlast.

    By Poisson's summation formula, the sum and the integral of a function that varies on a scale of
    `width` differ by about exp(-2 pi^2 width^2).
    """
    width = ceil(widen * sqrt(xp.accuracy + 10) / 2)
    middle = _PLAIN + ceil(width * sqrt(2 * xp.accuracy + 20))
    steps = xp.array(np.arange(2 * middle + 1))[:, None, None]
    fading = xp.exp(xp.log_normal_cdf((middle - steps) / width))
    head = _head(xp, log_mass, factor, np.arange(lower, lower + 2 * middle + 1), arguments, fading)

    def from_lower(at: Point) -> Point:
        return Point(at.value, log_above=xp.logaddexp(at.log_above, xp.log(xp.array([[_PLAIN]]))))

    def rest(at: Point, *values: Any) -> Value:
        return log_mass(from_lower(at), *values) + xp.log_normal_cdf((at.value - lower - middle) / width)

    def times(at: Point, *values: Any) -> Value:
        return factor(from_lower(at), *values)

    return head + expect(
        xp, rest, times, lower + _PLAIN, None, arguments, near=[xp.array([[lower + middle]])]
    )


def _head(
    xp: Arithmetic,
    log_mass: Integrand,
    factor: Integrand,
    values: Value,
    arguments: Sequence[Any],
    weight: Value,
) -> Value:
    column = xp.array(values)[:, None, None]
    at = Point(xp.data(column), log_above=xp.log(column - column[0]))
    terms = weight * xp.exp(log_mass(at, *arguments)) * factor(at, *arguments)
    return total(xp.array(np.ones((1, *layout.table_shape(arguments)))), terms)
