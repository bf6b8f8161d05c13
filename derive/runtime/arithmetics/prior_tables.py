"""Prior factors that are integrals, or that cancel in float64, as tables with a tail at each end."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import asinh, ceil, log
from typing import Any

import numpy as np

from derive.runtime.base.types import Floats, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, join, spread_over
from derive.runtime.floats.chebyshev import GOOD, NODES, PANEL, Interpolant, fit_series, tabulate
from derive.runtime.quadrature.asymptotes import SHARES, Asymptote, Series, fit_asymptote, fit_series_tail
from derive.runtime.quadrature.integrals import nesting
from derive.runtime.quadrature.intervals import Interval, Point

# A table spans this much of u, the log or logit of the parameter, each way; exp(-30) is below its error.
_REACH = 30.0
# Its panels widen past this |u|, where a factor is a straight line but for terms in exp(-|u|).
_STRETCH = 4.0
# The widths of panel that are tried in turn, each only where the one before was too wide.
_PANELS = (1.0, 0.5, 0.25)
# A panel with a larger error ends the table.
_USABLE = 1e-4
# Past a value with a larger error, those further out add nothing to a fitted tail.
_WORTH_FOLLOWING = 1e-7
_STAGES = (0.0, 5.0, 10.0, 18.0, 35.0, 100.0, np.inf)
# A slope that still drifts by this much at the table's end does so by a logarithm: exp(-30) is far less.
_BENDS = 1e-6
# A factor that falls this fast has less than 1e-9 of its mass past the table, so how it bends is no matter.
_STEEP = 0.7
# The table of such a tail goes on to 30 exp(3), which is just short of overflow.
_FURTHER = 3.0
# A series is fitted to a tail if its errors exceed this, weighted as a slowly falling integrand would.
_MATTERS = 2e-11


def _stretch(v: Floats) -> Floats:
    return _STRETCH * np.sinh(v / _STRETCH)


class _Stretched:
    """A table of even panels in v, read at u = 4 sinh(v/4)."""

    def __init__(self, table: Interpolant) -> None:
        self._table, self.errors, self.edges = table, table.errors, _stretch(table.edges)
        self.start, self.end, self.panel = self.edges[0], self.edges[-1], table.panel

    def part(self, first: int, last: int) -> "_Stretched":
        return _Stretched(self._table.part(first, last))

    def __call__(self, u: Floats) -> Ball:
        return self._table(_STRETCH * np.arcsinh(u / _STRETCH))


@dataclass(frozen=True)
class Tail:
    """A straight line from `start` outwards."""

    start: float
    slope: float
    height: float
    error: float
    slope_error: float

    def __call__(self, distance: Floats) -> Ball:
        return Ball(self.height + self.slope * distance, self.error + self.slope_error * distance)


@dataclass(frozen=True)
class SeriesTail:
    start: float
    series: Series

    def __call__(self, distance: Floats) -> Ball:
        return self.series(distance + abs(self.start))


@dataclass(frozen=True)
class CurvedTail:
    """A tail with a power of the parameter's logarithm: a table in log|u|, and then an expansion."""

    start: float
    table: Interpolant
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
        """In stages: integrals are dearest where they fail, and mpmath needs more digits further out.

        A side is given up at the first stage that ends lost.
        """
        found = Ball(np.full(u.shape, np.nan), np.full(u.shape, np.nan))
        alive = np.ones(u.shape, dtype=bool)
        for near, far in pairwise(_STAGES):
            if (stage := alive & (near <= np.abs(u)) & (np.abs(u) < far)).any():
                part = self.in_float64(u[stage][None])
                found.value[stage], found.radius[stage] = part.value[0], part.radius[0]
                for side in (-1, 1):
                    if not part.radius[0, (side * u[stage]).argmax()] < _WORTH_FOLLOWING:
                        alive &= side * u < (side * u[stage]).max().clip(0)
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

        mp = Precise(16)
        point, arguments = self.point(mp, u[None]), [mp.array([[value]]) for value in self.known]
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
    table, tails = _parts(_Factor(finest, formula, integrals, ends, known))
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
def _parts(factor: _Factor) -> tuple[_Stretched, list[Tail | CurvedTail | SeriesTail]]:
    whole, places, values = _adaptive_table(factor)
    table = _trusted_part(whole)
    return table, [_tail(factor, table, side, places, values) for side in (-1, 1) if len(table.errors)]


def _adaptive_table(factor: _Factor) -> tuple[_Stretched, Floats, Ball]:
    """The table, and every u at which the factor was computed, with its value there."""
    end = ceil(_STRETCH * asinh(_REACH / _STRETCH))
    rough, places, computed = np.ones(end, dtype=bool), [], []
    table = Interpolant(-end, 2 * _PANELS[0], np.zeros((len(NODES), end)), np.zeros(end))
    for panel in _PANELS:
        v, rough = np.arange(-end, end, panel) + panel * (1 + NODES[:, None]) / 2, np.repeat(rough, 2)
        values = table(v)
        if rough.any():
            places.append(_stretch(v[:, rough]).ravel())
            computed.append(factor.outwards(places[-1]))
            values.value[:, rough] = computed[-1].value.reshape(len(NODES), -1)
            values.radius[:, rough] = computed[-1].radius.reshape(len(NODES), -1)
        coefficients, left_out, inherited = fit_series(values)
        table = Interpolant(
            -end, panel, coefficients, np.where(rough, left_out + inherited, values.radius[0])
        )
        rough &= left_out > 10 * (GOOD + inherited)
    return _Stretched(table), np.concatenate(places), join(computed)


def _tail(
    factor: _Factor, table: _Stretched, side: int, places: Floats, values: Ball
) -> Tail | CurvedTail | SeriesTail:
    """Where digits cancel, a series fitted to the good values outlasts the table and the straight line."""
    first = _first_tail(factor, table, side)
    if not isinstance(first, Tail):
        return first
    outward, errors = (table.edges[::side] * side)[:-1], table.errors[::side]
    best = int(np.argmin(np.log(errors) + 0.2 * np.abs(outward)))
    weights = np.exp(-np.maximum(outward[best:] - outward[best], 0) / 2)
    worst = max((errors[best:] * weights).max(), first.slope_error * weights[-1])
    if worst < _MATTERS:
        return first
    series = fit_series_tail(side * places, values)
    if not series.error < worst or series.origin >= abs(first.start):
        return first
    start = outward[(outward > series.origin) & (errors > series.error)].min(initial=abs(first.start))
    return SeriesTail(side * start, series)


def _first_tail(factor: _Factor, table: _Stretched, side: int) -> Tail | CurvedTail:
    straight = _straight_tail(table, side)[0]
    # Per unit of u, a factor gains the distance to a finite end, or the parameter's size.
    finite_ends = sum(end is not None for end in factor.ends)
    falls = straight.slope + (-1 if finite_ends > (side > 0) else 1) < -_STEEP
    if abs(straight.start) < _REACH - PANEL or straight.slope_error < _BENDS or falls:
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
    return Tail(end, slopes[0], edge.value[0], edge.radius[0], drift + noise), noise > max(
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
