"""Log densities on the real line that are to be integrated together: where each has its mass.

They come in rows. A row's densities share the coordinate v, where u = centre + scale sinh(v), in which a
tail that is a power of u falls exponentially.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius
from derive.runtime.quadrature.line import Line
from derive.runtime.quadrature.peaks import find_peak

# A tail is followed until it is this much lower, in its logarithm, than the accuracy asks.
_TAIL_MARGIN = 7
# In widths. So near, the nodes are close enough to see a second peak.
_NEAR_THE_PEAK = 8
# A bound on rounding costs five values. For more points than this, it is found at each panel's top only.
_MANY_POINTS = 2000
# Where sinh and a scale still fit in float64.
_LAST_V, _LAST_U = 600.0, 1e260
# Shares of the way to where the numbers give out. The last stretch has lost digits, so it is left out.
_TAIL_POINTS = np.array([[0.6], [0.75], [0.9]])
# A tail is straight if its slope changes by less than this share between those points.
_STRAIGHT = 1e-3
_NO_BOUNDS = np.empty(0)


@dataclass(frozen=True)
class Densities:
    """Some log densities of u, each up to a constant. Member m of row r is case m * rows + r."""

    # Takes points in the shape (any, cases), and the cases meant. A Ball asks for a bound on rounding.
    log: Callable[[Value, Integers], Value]
    # Where to look for each peak, and with how long a step.
    start: Floats
    step: Floats
    # The ends of each support, which may be infinite, in the shape (2, cases).
    limits: Array
    # Where there may be further peaks or, if `kinked`, corners, in the shape (any, cases).
    breaks: Array
    kinked: bool
    wanted: Mask

    def take(self, cases: Integers) -> "Densities":
        parts: dict[str, Any] = {k: v[..., cases] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, log=lambda u, some: self.log(u, cases[some]), **parts)


class Curves:
    """Arrays have an entry per curve: the cases of all the densities, end to end.

    Each density is followed across all of its row's peaks and `bounds`, since a region may lie far out in
    its tail, and on from there until it has fallen by the accuracy. Past that it counts as zero.
    The scale of v is so many `widths` of a peak, and more where the peaks lie apart.
    """

    def __init__(
        self,
        xp: Arithmetic,
        densities: Sequence[Densities],
        rows: int,
        bounds: Array = _NO_BOUNDS,
        margin: float = _TAIL_MARGIN,
        widths: float = 3.0,
    ) -> None:
        self.xp, self.rows, self._densities = xp, rows, densities
        self._firsts = np.cumsum([0, *(len(each.start) for each in densities)])
        self._line, count = Line(self._in_u, xp), self._firsts[-1]
        self.row = np.arange(count) % rows
        self.alive = np.concatenate([each.wanted for each in densities])
        peak, width, self.height = self._peaks()
        # In float64 throughout: where the map is centred needs no precision.
        middle = self._mean(peak)
        spread = np.sqrt(self._mean(np.square(peak - middle[self.row])))
        self.middle, self.scale = middle, np.hypot(2 * spread, widths * np.exp(self._mean(np.log(width))))
        self.width = width / np.hypot(self.scale[self.row], peak - middle[self.row])
        limits = self.position(np.concatenate([each.limits for each in densities], axis=1), self.row)
        self.bounds = self.position(xp.array(bounds)[:, None], np.arange(rows))
        corners = [each.breaks.reshape(-1, rows) for each in densities if each.kinked]
        breaks = self.position(np.concatenate([xp.array(np.empty((0, rows))), *corners]), np.arange(rows))
        # Every peak of a row and its width, in the shape (any, rows). NaN stands for none.
        found = [(np.where(self.alive, peak, np.nan), width), *self._further_peaks(peak, width)]
        at, wide = (
            np.concatenate([part.reshape(-1, rows) for part in parts]) for parts in zip(*found, strict=True)
        )
        self.summits = np.arcsinh((at - self.middle) / self.scale)
        self.summit_widths = wide / (self.scale * np.cosh(self.summits))
        # Places that must be edges of panels, in the shape (any, rows).
        self.cuts = np.concatenate([self.bounds, breaks, limits.reshape(-1, rows)])
        marks = np.concatenate([self.bounds, breaks]).astype(float)
        marks = np.concatenate([marks, self.summits])
        hull = [
            end.reduce(np.where(np.isfinite(marks), marks, np.nan))[self.row] for end in (np.fmin, np.fmax)
        ]
        # For each side and curve: where it ends, and where and how it goes on as a straight line.
        self.ends, self._cut = np.zeros((2, count)), np.full((2, count), np.inf)
        self._base, self._slope = xp.array(np.zeros((2, count))), xp.array(np.zeros((2, count)))
        self._doubt, self._is_in_u = np.zeros((2, 2, count)), np.zeros((2, count), dtype=bool)
        self.limits = limits
        self._find_ends(np.array(hull), limits.astype(float), xp.accuracy + margin)

    def position(self, u: Array, rows: Integers) -> Array:
        """The v of each u."""
        xp = self.xp
        return np.asarray(xp.arcsinh((u - xp.array(self.middle[rows])) / xp.array(self.scale[rows])))

    def place(self, v: Array, rows: Integers) -> Array:
        """The u of each v."""
        rising, half = self.xp.exp(v), self.xp.array(self.scale[rows] / 2)
        return np.asarray(self.xp.array(self.middle[rows]) + half * (rising - 1 / rising))

    def log(self, v: Array, curves: Integers) -> Ball:
        """The log density of v, less the curve's `height`, at points in the shape (any, curves)."""
        near = np.minimum(np.maximum(v, -self._cut[0, curves]), self._cut[1, curves])
        ends = self.ends[:, curves]
        found = self._in_v(self.xp.array(np.minimum(np.maximum(near, ends[0]), ends[1])), curves)
        logs, errors = np.array(centre(found)), np.array(radius(found))
        for side, sign in enumerate((-1, 1)):
            node, case = np.nonzero(sign * v > self._cut[side, curves])
            if node.size:
                own, far = curves[case], sign * v[node, case]
                far, cut = (self._along(x, side, own) for x in (far, self.xp.array(self._cut[side, own])))
                stretch = np.where(self._is_in_u[side, own], self.xp.log(1 + far * far) / 2, 0)
                logs[node, case] = self._base[side, own] + self._slope[side, own] * (far - cut) + stretch
                errors[node, case] = self._doubt[0, side, own] + self._doubt[1, side, own] * (far - cut)
        logs = np.where((v < ends[0]) | (v > ends[1]), self.xp.array([-np.inf]), logs)
        return Ball(logs, np.where(logs == -np.inf, 0.0, errors))

    def misplacement(self, v: Floats, logs: Floats, curves: Integers) -> Floats:
        """What the rounding of some increasing points can do to the values there: it times their slope.

        A ball around each point would bound that too, but far too widely where a formula's terms cancel.
        """
        rows = self.row[curves]
        moved = 2 * ROUNDOFF * (1 + np.abs(v) + np.abs(self.middle[rows]) / (self.scale[rows] * np.cosh(v)))
        slopes = np.nan_to_num(np.abs(np.diff(logs, axis=0) / np.diff(v, axis=0)), posinf=0.0)
        return np.asarray(moved * np.concatenate([slopes, slopes[-1:]]))

    def _along(self, v: Array, side: int, curves: Integers) -> Array:
        """The coordinate in which a tail is straight: sinh(v), which goes as u does, or v."""
        rising = self.xp.exp(np.where(self._is_in_u[side, curves], v, 0))
        return np.where(self._is_in_u[side, curves], (rising - 1 / rising) / 2, v)

    def _mean(self, values: Floats) -> Floats:
        count = np.bincount(self.row, self.alive)
        return np.bincount(self.row, np.where(self.alive, values, 0.0)) / np.maximum(count, 1)

    def _in_u(self, u: Value, curves: Integers) -> Ball:
        found = Ball(self.xp.array(np.zeros(u.shape)), np.zeros(u.shape))
        for each, first, end in zip(self._densities, self._firsts, self._firsts[1:], strict=False):
            own = np.flatnonzero((curves >= first) & (curves < end))
            if own.size:
                logs = each.log(u[:, own], curves[own] - first)
                found.value[:, own], found.radius[:, own] = centre(logs), radius(logs)
        return found

    def _in_v(self, v: Array, curves: Integers) -> Ball:
        xp, rows = self.xp, self.row[curves]
        u, sparing = self.place(v, rows), len(v) > 1 and v.size > _MANY_POINTS
        found = self._in_u(u if xp.precise or sparing else Ball(u), curves)
        if sparing and not xp.precise:
            top = np.take_along_axis(u, np.fmax(found.value, -np.inf).argmax(axis=0)[None], axis=0)
            found.radius = np.maximum(found.radius, self._in_u(Ball(top), curves).radius)
        stretch = xp.logaddexp(v, -v) + xp.log(xp.array(self.scale[rows] / 2))
        return Ball(found.value - xp.array(self.height[curves]) + stretch, found.radius)

    def _peaks(self) -> tuple[Floats, Floats, Floats]:
        some = np.flatnonzero(self.alive)
        start, step = (
            np.concatenate([getattr(d, name) for d in self._densities]) for name in ("start", "step")
        )
        peak = find_peak(
            lambda u, rows: self._line.level(u, some[rows]), start[some], step[some], _LAST_U, True
        )
        found = np.zeros((3, len(start)))
        found[:, some] = peak.at, peak.width, peak.height
        self.alive &= np.isfinite(found).all(axis=0)
        at, width, height = np.where(self.alive, found, 1.0)
        return at, width, height

    def _further_peaks(self, peak: Floats, width: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Places far from its peak where a density is not negligible, and may be just as narrow."""
        for each, first in zip(self._densities, self._firsts, strict=False):
            if each.kinked:
                continue
            places, curves = each.breaks.astype(float), first + np.arange(len(each.start))
            kept = self.alive[curves] & (np.abs(places - peak[curves]) > _NEAR_THE_PEAK * width[curves])
            kept &= np.isfinite(places)
            node, case = np.nonzero(kept)
            if node.size:
                level = self._line.level(places[None, node, case], curves[case])[0]
                kept[node, case] = level > self.height[curves[case]] - self.xp.accuracy - _TAIL_MARGIN
                yield np.where(kept, places, np.nan), np.broadcast_to(width[curves], places.shape)

    def _level(self, v: Floats, curves: Integers) -> Floats:
        """NaN where the numbers have given out."""
        found = self._in_v(self.xp.array(np.clip(v, -_LAST_V, _LAST_V))[None], curves)[0]
        logs = found.value.astype(float)
        sound = (found.radius < 0.01 + 1e-5 * np.abs(logs)) | (logs == -np.inf)
        return np.where(sound & (np.abs(v) <= _LAST_V), logs, np.nan)

    def _find_ends(self, hull: Floats, limits: Floats, depth: float) -> None:
        """Walk outwards in growing steps, and bisect on meeting a value that is not finite.

        Far values can be costly, so a step stops just past where the last two values, on a straight line in
        u, would be negligible. A tail that is concave in u has ended by then.
        A fall to minus infinity may be overflow, so only a finite, negligible value ends a tail.
        """
        count = len(self.row)
        curve, sign = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
        last, first = sign * limits.ravel(), sign * np.nan_to_num(np.clip(hull, *limits)).ravel()
        inside, outside, ends = first.copy(), np.full(2 * count, np.inf), first.copy()
        step = np.arcsinh(4 * self.width[curve])
        floor, stuck = np.zeros(2 * count), np.zeros(2 * count, dtype=bool)
        active = np.flatnonzero(self.alive[curve] & (first < last))
        floor[active] = self._level((sign * first)[active], curve[active]) - depth
        active = active[np.isfinite(floor[active])]
        latest, aim = floor + depth, np.full(2 * count, np.inf)
        while active.size:
            trial = np.minimum(np.fmin(inside + step, aim), (inside + outside) / 2)[active]
            ends[active] = np.minimum(trial, last[active])
            active, trial = active[trial < last[active]], trial[trial < last[active]]
            level = self._level(sign[active] * trial, curve[active])
            lost, heavy = ~np.isfinite(level), level > floor[active]
            on, at, now = active[heavy & ~lost], trial[heavy & ~lost], level[heavy & ~lost]
            fall = (latest[on] - now) / (np.sinh(at) - np.sinh(inside[on]))
            beyond = np.arcsinh(np.sinh(at) + (now - floor[on] + 2) / fall)
            # A tail that has outlasted such a line is not concave.
            aim[on] = np.where((fall > 0) & (at < aim[on]), beyond, np.nan)
            inside[on], latest[on], outside[active[lost]] = at, now, trial[lost]
            step[active] = np.maximum(2 * step[active], 0.25 * (inside - first)[active])
            stuck[active] = (outside - inside)[active] < 0.02 * np.minimum((outside - first)[active], 2.0)
            stuck[active] |= (outside - inside)[active] < 1e-3 * self.width[curve[active]]
            stuck[active[~lost & ~heavy]] = False
            active = active[(lost | heavy) & ~stuck[active]]
        self.ends = (sign * ends).reshape(2, count)
        for side in range(2):
            own = np.flatnonzero(stuck.reshape(2, count)[side])
            if own.size:
                self._continue(side, own, *(x.reshape(2, count)[side, own] for x in (first, inside, floor)))

    def _continue(self, side: int, curves: Integers, first: Floats, reach: Floats, floor: Floats) -> None:
        """Go on with tails that outlast the numbers, as straight lines in u or in v, whichever fits better.

        Those are powers of the parameter and of its logarithm. A curve whose tail is neither is given up.
        """
        xp, sign, best = self.xp, 2 * side - 1, np.full(len(curves), _STRAIGHT)
        for in_u, there, back in ((True, np.sinh, np.arcsinh), (False, np.positive, np.positive)):
            places = back(there(first) + (there(reach) - there(first)) * _TAIL_POINTS)
            v = xp.array(places)
            found = self._in_v(sign * v, curves)
            x = (xp.exp(v) - xp.exp(-v)) / 2 if in_u else v
            logs = found.value - (xp.log((xp.exp(v) + xp.exp(-v)) / 2) if in_u else 0)
            before, slope = np.diff(logs, axis=0) / np.diff(x, axis=0)
            noise = found.radius.max(axis=0) + (0 if xp.precise else 8 * ROUNDOFF * np.abs(logs).max(axis=0))
            doubt = (2 * np.abs(slope - before) + 2 * noise / (x[2] - x[1])).astype(float)
            fall = -slope.astype(float)
            better = (fall > 0) & (doubt < best * fall)
            best, own = np.where(better, doubt / fall, best), curves[better]
            # What lies beyond a point is its level over the slope.
            rest = (logs[2].astype(float) - floor + np.maximum(-np.log(fall), 0)) / fall
            self.ends[side, own] = sign * back(x[2].astype(float) + np.maximum(rest, 0))[better]
            self._cut[side, own], self._is_in_u[side, own] = places[2, better], in_u
            self._base[side, own], self._slope[side, own] = logs[2, better], slope[better]
            self._doubt[:, side, own] = noise[better], doubt[better]
        self.alive[curves[best == _STRAIGHT]] = False
