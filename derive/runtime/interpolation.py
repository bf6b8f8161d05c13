"""Costly smooth functions of one variable, fitted once by Chebyshev series whose error is checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from derive.runtime.arithmetic import float64
from derive.runtime.ball import ROUNDOFF, Ball, as_ball, centre, radius
from derive.runtime.intervals import Interval
from derive.runtime.types import Floats, Value

_DEGREE = 14
_PANEL = 0.5
# The Lebesgue constant: how far interpolation can magnify errors in the values.
_MAGNIFICATION = 3.0
_TABLE_REACH = 30.0
_USABLE = 1e-6


@dataclass(frozen=True)
class Table:
    start: float
    # Shape (degree + 1, panels).
    coefficients: Floats
    errors: Floats

    @property
    def end(self) -> float:
        return self.start + _PANEL * len(self.errors)

    def __call__(self, points: Floats) -> Ball:
        """At points between `start` and `end`."""
        scaled = (points - self.start) / _PANEL
        panel = np.clip(np.nan_to_num(scaled), 0, len(self.errors) - 1).astype(np.intp)
        twice = 4 * (scaled - panel) - 2
        last, later = self.coefficients[-1].take(panel), 0.0
        for row in self.coefficients[-2:0:-1]:
            last, later = twice * last - later + row.take(panel), last
        return Ball(twice / 2 * last - later + self.coefficients[0].take(panel), self.errors.take(panel))


def tabulate(function: Callable[[Floats], Value], start: float, end: float) -> Table:
    """The last two coefficients of a series show how much it leaves out."""
    nodes = np.polynomial.chebyshev.chebpts1(_DEGREE + 1)
    points = np.arange(start, end, _PANEL) + _PANEL * (1 + nodes[:, None]) / 2
    values = as_ball(function(points))
    coefficients = np.linalg.solve(
        np.polynomial.chebyshev.chebvander(nodes, _DEGREE), np.nan_to_num(values.value)
    )
    inherited = (radius(values) + 4 * ROUNDOFF * np.abs(values.value)).max(axis=0)
    return Table(start, coefficients, 2 * np.abs(coefficients[-2:]).sum(axis=0) + _MAGNIFICATION * inherited)


def tabulated(
    function: Callable[..., Value], value: Value, lower: Value, upper: Value, arguments: Sequence[Any] = ()
) -> Ball:
    """The log of a prior factor that has no closed form. Past the table it continues as a power law."""
    known = tuple(float(np.ravel(centre(argument))[0]) for argument in arguments)
    ends = tuple(None if end is None else float(np.ravel(centre(end))[0]) for end in (lower, upper))
    table, interval = _prior_table(function, ends, known)
    u = interval.position(np.asarray(centre(value), dtype=float))
    if not len(table.errors):
        return Ball(np.full(u.shape, np.nan))
    near = np.clip(u, table.start, table.end)
    inside, steps = table(near), np.array([[0.0], [1.0], [2.0]]) * _PANEL * [1, -1] + [table.start, table.end]
    edge = table(steps)
    slopes = (edge.value[:2] - edge.value[1:]) / _PANEL
    # The slope settles at least as fast as exp(-u/2), so five times its last change bounds what is to come.
    doubt = 5 * np.abs(slopes[0] - slopes[1]) + 4 * edge.radius.max(axis=0) / _PANEL
    beyond, side = np.abs(u - near), (u > near).astype(np.intp)
    return Ball(inside.value + beyond * slopes[0][side], inside.radius + beyond * doubt[side])


@lru_cache(maxsize=32)
def _prior_table(
    function: Callable[..., Value], ends: tuple[float | None, ...], known: tuple[float, ...]
) -> tuple[Table, Interval]:
    lower, upper = (None if end is None else np.array([end]) for end in ends)
    interval = Interval(lower, upper, np.zeros(1), np.ones(1))
    with float64(1e-13) as xp:
        table = tabulate(
            lambda u: function(interval.place(xp, u)[0], *(np.full((1, 1), value) for value in known)),
            -_TABLE_REACH,
            _TABLE_REACH,
        )
    bad, middle = np.flatnonzero(~(table.errors < _USABLE)), len(table.errors) // 2
    first, last = bad[bad <= middle].max(initial=-1) + 1, bad[bad >= middle].min(initial=2 * middle)
    kept = slice(first, last if last - first >= 2 else first)
    return Table(table.start + _PANEL * first, table.coefficients[:, kept], table.errors[kept]), interval
