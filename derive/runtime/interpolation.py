"""Costly smooth functions of one variable, fitted once by Chebyshev series whose error is checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebpts1, chebvander

from derive.runtime.arithmetic import Arithmetic, current_float64, float64
from derive.runtime.ball import ROUNDOFF, Ball, as_ball, centre, radius
from derive.runtime.evaluator import Formula
from derive.runtime.intervals import Interval, Point
from derive.runtime.types import Floats, Value

_DEGREE = 14
_TO_POWERS = np.array([np.pad(cheb2poly([0] * k + [1]), (0, _DEGREE - k)) for k in range(_DEGREE + 1)]).T
_PANEL = 0.5
# The Lebesgue constant: how far interpolation can magnify errors in the values.
_MAGNIFICATION = 3.0
_TABLE_REACH = 30.0
_GOOD, _USABLE = 1e-12, 1e-4


@dataclass(frozen=True)
class Table:
    start: float
    # Shape (degree + 1, panels).
    coefficients: Floats
    errors: Floats

    @property
    def end(self) -> float:
        return self.start + _PANEL * len(self.errors)

    @cached_property
    def tails(self) -> tuple[Floats, Floats, Floats]:
        """At each end: the outward slope, how far it may yet move, and its own error."""
        edge = self(np.arange(4.0)[:, None] * _PANEL * [1, -1] + [self.start, self.end])
        slopes = (edge.value[:-1] - edge.value[1:]) / _PANEL
        last, earlier = np.abs(np.diff(slopes, axis=0))
        # The changes in slope die away at least geometrically, or like 1/u^2 under a logarithm.
        ratio = np.clip(last / np.maximum(earlier, ROUNDOFF), 0.8, 0.99)
        return slopes[0], 2 * last / (1 - ratio), 4 * edge.radius.max(axis=0) / _PANEL

    def trusted_part(self) -> "Table":
        """The panels around the middle, each way as far as the tail's bend stands out from the errors."""
        bad, middle = np.flatnonzero(~(self.errors < _USABLE)), len(self.errors) // 2
        first, last = bad[bad <= middle].max(initial=-1) + 1, bad[bad >= middle].min(initial=2 * middle)
        if min(middle - first, last - middle) < 2:
            return self._part(middle, middle)

        def is_noisy(table: Table, side: int) -> bool:
            return bool(table.tails[2][side] > max(table.tails[1][side] / 10, _GOOD * 100))

        while first < middle - 2 and is_noisy(self._part(first, last), 0):
            first += 1
        while last > middle + 2 and is_noisy(self._part(first, last), 1):
            last -= 1
        return self._part(first, last)

    def _part(self, first: int, last: int) -> "Table":
        return Table(self.start + _PANEL * first, self.coefficients[:, first:last], self.errors[first:last])

    def __call__(self, points: Floats) -> Ball:
        """At points between `start` and `end`."""
        scaled = (points - self.start) / _PANEL
        panel = np.clip(np.nan_to_num(scaled), 0, len(self.errors) - 1).astype(np.intp)
        local, value = 2 * (scaled - panel) - 1, self._powers[-1].take(panel)
        for row in self._powers[-2::-1]:
            value *= local
            value += row.take(panel)
        return Ball(value, self.errors.take(panel))

    @cached_property
    def _powers(self) -> Floats:
        """The series as polynomials, which take fewer operations."""
        return np.asarray(_TO_POWERS @ self.coefficients)


def tabulate(function: Callable[[Floats], Value], start: float, end: float) -> Table:
    """The last coefficients of a series show how much it leaves out."""
    nodes = chebpts1(_DEGREE + 1)
    points = np.arange(start, end, _PANEL) + _PANEL * (1 + nodes[:, None]) / 2
    values = as_ball(function(points))
    coefficients = np.linalg.solve(chebvander(nodes, _DEGREE), np.nan_to_num(values.value))
    inherited = (radius(values) + 4 * ROUNDOFF * np.abs(values.value)).max(axis=0)
    return Table(start, coefficients, 2 * np.abs(coefficients[-4:]).sum(axis=0) + _MAGNIFICATION * inherited)


def tabulated(formula: Formula, at: Point, lower: Value, upper: Value, arguments: Sequence[Any] = ()) -> Ball:
    """The log of a prior factor that is an integral, or that cancels. Past the table it is a power law."""
    known = tuple(float(np.ravel(centre(argument))[0]) for argument in arguments)
    ends = tuple(None if end is None else float(np.ravel(centre(end))[0]) for end in (lower, upper))
    table = _prior_table(formula.numpy, formula.mpmath, formula.integrals, ends, known)
    u = centre(at.position(current_float64()))
    if not len(table.errors):
        return Ball(np.full(u.shape, np.nan))
    near = np.clip(u, table.start, table.end)
    inside, (slopes, drift, noise) = table(near), table.tails
    beyond, side = np.abs(u - near), (u > near).astype(np.intp)
    return Ball(inside.value + beyond * slopes[side], inside.radius + beyond * (drift + noise)[side])


@lru_cache(maxsize=32)
def _prior_table(
    in_numpy: Callable[..., Value],
    in_mpmath: Callable[..., Value],
    integrals: int,
    ends: tuple[float | None, ...],
    known: tuple[float, ...],
) -> Table:
    formula = Formula(in_numpy, in_mpmath, integrals)

    def point(xp: Arithmetic, u: Floats) -> Point:
        bounds = (None if end is None else xp.array([end]) for end in ends)
        return Interval.of_range(xp, *bounds).place(xp, xp.data(u))[0]

    def log_factor(u: Floats) -> Ball:
        with float64(1e-13) as xp:
            found = as_ball(formula(xp, point(xp, u), *(np.full((1, 1), value) for value in known)))
        found = Ball(
            np.array(np.broadcast_to(found.value, u.shape)), np.array(np.broadcast_to(found.radius, u.shape))
        )
        lost = ~(found.radius < _GOOD)
        if lost.any() and not integrals:
            from derive.runtime.precise import Precise

            mp = Precise(16)
            values = mp.tabulated(
                formula, point(mp, u[lost][None]), ends[0], ends[1], [mp.array([[value]]) for value in known]
            )
            found.value[lost], found.radius[lost] = values[0].astype(float), 0.0
        return found

    return tabulate(log_factor, -_TABLE_REACH, _TABLE_REACH).trusted_part()
