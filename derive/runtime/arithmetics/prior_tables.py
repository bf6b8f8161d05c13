"""Prior factors that are integrals, or that cancel in float64, as tables with a tail at each end."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import asinh, ceil, log
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebval

from derive.runtime.base.types import Floats, Value
from derive.runtime.floats.arithmetic import Arithmetic, ExhaustedError
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, spread_over
from derive.runtime.floats.chebyshev import GOOD, NODES, PANEL, Table, fit_series, tabulate
from derive.runtime.quadrature.asymptotes import SHARES, Asymptote, fit_asymptote
from derive.runtime.quadrature.integrals import nesting
from derive.runtime.quadrature.intervals import Interval, Point

# A table spans this much of u, the log or logit of the parameter, each way; exp(-30) is below its error.
_REACH = 30.0
# Its panels widen past this |u|, where a factor is a straight line but for terms in exp(-|u|).
_STRETCH = 4.0
# A panel with a larger error ends the table.
_USABLE = 1e-4
_STAGES = (0.0, 5.0, 10.0, 18.0, 35.0, 100.0, np.inf)
# A slope that still drifts by this much at the table's end does so by a logarithm: exp(-30) is far less.
_BENDS = 1e-6
# The table of such a tail goes on to 30 exp(3), which is just short of overflow.
_FURTHER = 3.0
# A tail is fitted in mpmath if its errors exceed this, weighted as a slowly falling integrand would.
_MATTERS = 2e-11
_FIT_DIGITS, _FIT_BUDGET = 24, 1e6
# Integrals to less accuracy than this, as in the search for training sizes, do without fitted tails.
_FINE = 20.0


def _stretch(v: Floats) -> Floats:
    return _STRETCH * np.sinh(v / _STRETCH)


class _Stretched:
    """A table of even panels in v, read at u = 4 sinh(v/4)."""

    def __init__(self, table: Table) -> None:
        self._table, self.errors, self.edges = table, table.errors, _stretch(table.edges)
        self.start, self.end, self.panel = self.edges[0], self.edges[-1], table.panel

    def part(self, first: int, last: int) -> "_Stretched":
        return _Stretched(self._table.part(first, last))

    def __call__(self, u: Floats) -> Ball:
        return self._table(_STRETCH * np.arcsinh(u / _STRETCH))


@dataclass(frozen=True)
class Tail:
    """At a distance d past `start`: slope d, plus a Chebyshev series in exp(-d)."""

    start: float
    slope: float
    coefficients: Floats
    error: float
    slope_error: float = 0.0

    def __call__(self, distance: Floats) -> Ball:
        value = self.slope * distance + chebval(2 * np.exp(-distance) - 1, self.coefficients)
        return Ball(value, self.error + self.slope_error * distance)


@dataclass(frozen=True)
class CurvedTail:
    """A tail with a power of the parameter's logarithm: a table in log|u|, and then an expansion."""

    start: float
    table: Table
    asymptote: Asymptote

    def __call__(self, distance: Floats) -> Ball:
        size = distance + abs(self.start)
        near, far = self.table(np.minimum(np.log(size), self.table.end)), self.asymptote(size[:, None])[:, 0]
        inside = size < self.asymptote.reach
        return Ball(np.where(inside, near.value, far.value), np.where(inside, near.radius, far.radius))


@dataclass(frozen=True)
class _Factor:
    # Enters the arithmetic in which a table is made.
    finest: Callable[[], AbstractContextManager[Arithmetic]]
    formula: Callable[..., Value]
    integrals: int
    ends: tuple[float | None, ...]
    known: tuple[float, ...]

    def point(self, xp: Arithmetic, u: Floats) -> Point:
        bounds = (None if end is None else xp.array([end]) for end in self.ends)
        return Interval.of_range(xp, *bounds).place(xp, xp.data(u))[0]

    def outwards(self, u: Floats) -> Ball:
        """Integrals are dearest where they fail, so a side is given up at the first stage that ends lost."""
        if not self.integrals:
            return self.in_float64(u)
        found = Ball(np.full(u.shape, np.nan), np.full(u.shape, np.nan))
        for side in (-1, 1):
            for near, far in pairwise(_STAGES):
                if (stage := (near <= side * u) & (side * u < far)).any():
                    part = self.in_float64(u[stage][None])
                    found.value[stage], found.radius[stage] = part.value[0], part.radius[0]
                    if not part.radius[0, np.abs(u[stage]).argmax()] < _USABLE:
                        break
        return found

    def in_float64(self, u: Floats) -> Ball:
        with self.finest() as xp, nesting(True):
            arguments = (np.full((1, 1), value) for value in self.known)
            found = as_ball(spread_over(self.formula(xp, self.point(xp, u), *arguments), u.shape))
        found = Ball(np.array(found.value), np.array(np.broadcast_to(found.radius, u.shape)))
        lost = ~(found.radius < GOOD)
        if lost.any() and not self.integrals:
            found.value[lost], found.radius[lost] = self.in_mpmath(u[lost]), 0.0
        return found

    def in_mpmath(self, u: Floats) -> Floats:
        from derive.runtime.arithmetics.precise import Precise

        mp = Precise(_FIT_DIGITS, _FIT_BUDGET) if self.integrals else Precise(16)
        point, arguments = self.point(mp, u[None]), [mp.array([[value]]) for value in self.known]
        if self.integrals:
            return np.asarray(self.formula(mp, point, *arguments)[0], dtype=float)
        return np.asarray(
            mp.tabulated(self.formula, point, self.ends[0], self.ends[1], arguments)[0], dtype=float
        )


def tabulated(
    xp: Arithmetic,
    finest: Callable[[], AbstractContextManager[Arithmetic]],
    formula: Callable[..., Value],
    integrals: int,
    at: Point,
    lower: Value,
    upper: Value,
    arguments: Sequence[Any] = (),
) -> Ball:
    """The log of a prior factor."""
    known = tuple(float(np.ravel(centre(argument))[0]) for argument in arguments)
    ends = tuple(None if end is None else float(np.ravel(centre(end))[0]) for end in (lower, upper))
    u = centre(at.position(xp))
    table, tails = _parts(_Factor(finest, formula, integrals, ends, known), xp.accuracy > _FINE)
    if not tails:
        return Ball(np.full(u.shape, np.nan))
    result = table(np.clip(u, table.start, table.end))
    for side, tail in zip((-1, 1), tails, strict=True):
        distance = side * (u - tail.start)
        if (beyond := distance > 0).any():
            far = tail(distance[beyond])
            result.value[beyond], result.radius[beyond] = far.value, far.radius
    return result


@lru_cache(maxsize=32)
def _parts(factor: _Factor, fit_tails: bool) -> tuple[_Stretched, list[Tail | CurvedTail]]:
    if not fit_tails:
        end = ceil(_STRETCH * asinh(_REACH / _STRETCH))
        table = _trusted_part(_Stretched(tabulate(lambda v: factor.outwards(_stretch(v)), -end, end)))
        return table, [_first_tail(factor, table, side) for side in (-1, 1) if len(table.errors)]
    table, tails = _parts(factor, False)
    return table, [
        _fitted_tail(factor, table, tail, side) if isinstance(tail, Tail) else tail
        for side, tail in zip((-1, 1), tails, strict=False)
    ]


def _first_tail(factor: _Factor, table: _Stretched, side: int) -> Tail | CurvedTail:
    straight = _straight_tail(table, side)[0]
    if abs(straight.start) < _REACH - PANEL or straight.slope_error < _BENDS:
        return straight
    start = log(abs(straight.start))
    far = tabulate(lambda v: factor.outwards(side * np.exp(v)), start, start + _FURTHER)
    far = far.part(0, int(np.argmin([*(far.errors < _USABLE / 100), False])))
    if far.end < start + 1:
        return straight
    reach = np.exp([far.end])
    asymptote = fit_asymptote(as_ball(factor.in_float64(side * reach * SHARES)), reach)
    return CurvedTail(straight.start, far, asymptote) if np.isfinite(asymptote.errors).all() else straight


def _straight_tail(table: _Stretched, side: int) -> tuple[Tail, bool]:
    """The power law at an end of a table, and whether the table's errors hide how it bends."""
    end = table.start if side < 0 else table.end
    edge = table(end - side * PANEL * np.arange(4.0))
    slopes = (edge.value[:-1] - edge.value[1:]) / PANEL
    last, earlier = np.abs(np.diff(slopes))
    # The changes in slope die away at least geometrically, or like 1/u^2 under a logarithm.
    drift = 2 * last / (1 - np.clip(last / max(earlier, ROUNDOFF), 0.8, 0.99))
    noise = 4 * edge.radius.max() / PANEL
    return Tail(end, slopes[0], edge.value[:1], edge.radius[0], drift + noise), noise > max(
        drift / 10, 100 * GOOD
    )


def _trusted_part(table: _Stretched) -> _Stretched:
    """The panels around the middle, each way as far as the tail's bend stands out from the errors."""
    bad, middle = np.flatnonzero(~(table.errors < _USABLE)), len(table.errors) // 2
    first, last = bad[bad <= middle].max(initial=-1) + 1, bad[bad >= middle].min(initial=2 * middle)
    fewest = round(2 * PANEL / table.panel)
    if min(middle - first, last - middle) < fewest:
        return table.part(middle, middle)
    while first < middle - fewest and _straight_tail(table.part(first, last), -1)[1]:
        first += 1
    while last > middle + fewest and _straight_tail(table.part(first, last), 1)[1]:
        last -= 1
    return table.part(first, last)


def _fitted_tail(factor: _Factor, table: _Stretched, straight: Tail, side: int) -> Tail:
    """Most tails are a simple power times a smooth function of exp(-|u|), which a few points then fix."""
    outward, errors = (table.edges[::side] * side)[:-1], table.errors[::side]
    best = int(np.argmin(np.log(errors) + 0.2 * np.abs(outward)))
    weights = np.exp(-np.maximum(outward[best:] - outward[best], 0) / 2)
    slope = round(4 * straight.slope) / 4
    worst = max((errors[best:] * weights).max(), straight.slope_error * weights[-1])
    if worst < _MATTERS or abs(straight.slope - slope) > max(straight.slope_error, 1e-6):
        return straight
    rough = np.flatnonzero(errors[best:] > 3 * GOOD)
    start = side * max(outward[best + rough[0]] if rough.size else outward[-1], min(2.0, outward[-1]))
    distance = -np.log((1 + NODES) / 2)
    with suppress(ExhaustedError):
        values = factor.in_mpmath(start + side * distance) - slope * distance
        coefficients, left_out, inherited = fit_series(Ball(values[:, None]))
        if left_out[0] + inherited[0] < min(worst, 1e-8):
            return Tail(start, slope, coefficients[:, 0], left_out[0] + inherited[0])
    return straight
