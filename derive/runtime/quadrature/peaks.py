"""Find where an integrand on the real line has its mass: the peak, and how far each tail reaches.

Every function works on many integrands (rows) at once, and on their logarithms.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Floats, Integers, Mask

# The log-integrand at points of shape (any, rows), for the given rows.
Level: TypeAlias = Callable[[Floats, Integers], Floats]

_SIDES = np.array([[-1.0], [1.0]])
# Steps double, so this crosses all of float64 and comes back.
_MOST_MOVES = 400
# Changes below this share of the height may be rounding.
_LEVEL = 1e-15
# Where nothing changes, the widest stencil of these that is still level is found in one call.
_LADDER = np.geomspace(1, 1e300, 26)[:, None]
# Where to look, in steps from the start, if the integrand is zero there.
_SURVEY = np.concatenate([-np.geomspace(1000, 2, 24), np.geomspace(2, 1000, 24)])[:, None]
# Where to look for the slopes of a second peak: evenly between two ends, or within a factor exp(16).
_ACROSS = np.r_[-12, -8, -5, np.log(np.arange(1, 32) / np.arange(31, 0, -1)), 5, 8, 12][:, None]
_AROUND = np.r_[-16:-5:2.0, -5:0:0.5, 0.5:5.1:0.5, 6:17:2.0][:, None]
# Within this many widths of a peak, its grid is fine enough to meet another.
RESOLVED = 10


@dataclass(frozen=True)
class Peak:
    at: Floats
    height: Floats
    width: Floats
    # False where the integrand kept rising, or was flat.
    found: Mask

    def take(self, rows: Integers) -> "Peak":
        return Peak(self.at[rows], self.height[rows], self.width[rows], self.found[rows])


@dataclass(frozen=True)
class Ends:
    """Arrays have the shape (sides, rows), and are in terms of t, where u = peak + stretch sinh(t)."""

    # Where the tail has become negligible. NaN if it was still heavy when the numbers gave out.
    light: Floats
    # The farthest place at which it was seen to be heavy.
    heavy: Floats
    # The nearest place past that one at which it was seen to be infinite; else NaN.
    infinite: Floats


def find_peak(level: Level, start: Floats, step: Floats, limit: float, widen: bool = False) -> Peak:
    """Move and rescale a three-point stencil until it straddles the peak and resolves it.

    It climbs while a side is higher, and narrows while a side is more than 3 lower, which for a Gaussian
    is 2.4 deviations. With `widen` it also widens while both are within 0.2. The parabola through the last
    three values gives the peak, and its curvature the width. Of several peaks it finds one.
    """
    rows = np.arange(len(start))
    at, step = start.copy(), step.copy()
    first = _defined(level(at + step * np.array([[-1.0], [1.0], [0.0]]), rows))
    sides, height = first[:2], first[2]
    lost = np.flatnonzero((first == -np.inf).all(axis=0))
    if lost.size:
        points = at[lost] + step[lost] * _SURVEY
        heights = _defined(level(points, lost))
        at[lost], height[lost] = points[heights.argmax(axis=0), np.arange(lost.size)], heights.max(axis=0)
        sides[:, lost] = _defined(level(at[lost] + step[lost] * _SIDES, lost))
    if widen and (flat := np.flatnonzero(_is_level(sides, height).all(axis=0))).size:
        steps = np.minimum(step[flat] * _LADDER, limit)
        around = level(at[flat] + np.concatenate([-steps, steps]), flat).reshape(2, *steps.shape)
        rung = np.maximum(np.cumprod(_is_level(around, height[flat]).all(axis=0), axis=0).sum(axis=0) - 1, 0)
        step[flat], sides[:, flat] = steps[rung, np.arange(flat.size)], around[:, rung, np.arange(flat.size)]
    _settle(level, at, step, height, sides, limit, widen)
    bend = 2 * height - sides.sum(axis=0)
    curved = np.isfinite(bend) & (bend > 0)
    shift = np.where(curved, np.clip((sides[1] - sides[0]) / (2 * bend), -0.5, 0.5), 0.0)
    width = step / np.sqrt(np.where(curved, np.maximum(bend, 0.04), 1.0))
    return Peak(at + shift * step, height, width, (sides.max(axis=0) <= height) & (bend > 0) & (step < limit))


def _settle(
    level: Level, ats: Floats, steps: Floats, heights: Floats, sides: Floats, limit: float, widen: bool
) -> None:
    """Move the stencils in place. Only the rows that are still moving are worked on."""
    rows, at, step, height, (left, right) = np.arange(len(ats)), ats, steps, heights, sides
    climbs, narrowed = np.ones(len(at)), np.zeros(len(at), dtype=bool)
    for _ in range(_MOST_MOVES):
        least, most = height - np.maximum(left, right), height - np.minimum(left, right)
        climb, settled = (least < 0) & (np.abs(at) < limit), (least >= 0) & (height < np.inf)
        # At the brink of overflow one side is gentle and the other is lost at any distance.
        brink = (most == np.inf) & (least < 0.1)
        narrow = settled & (most > 3) & ~brink & (step > 4e-16 * np.abs(at) + 1e-300)
        climbs, narrowed, moving = (climbs + 1) * climb, narrowed | narrow, climb | narrow
        growth = 1.0 + (climbs > 2)
        if widen:
            wide = settled & (most < 0.2) & ~narrowed & (step < limit)
            # Across a stencil that is nearly level, a slope or a curvature would allow this much more.
            leap = np.sqrt(0.1 / (np.maximum(most, -least) + _LEVEL * (1 + np.abs(height))))
            growth, moving = np.fmax(np.where(wide, 8.0, growth), leap * ~narrowed), moving | wide
        if not (some := np.flatnonzero(moving)).size:
            return
        at = np.where(climb, at + np.where(right > left, step, -step), at)[some]
        height = np.where(climb, np.maximum(left, right), height)[some]
        step = np.where(narrow, step / np.where(least > 1e6, 30.0, 3.0), step * growth)[some]
        rows, climbs, narrowed = rows[some], climbs[some], narrowed[some]
        left, right = _defined(level(at + step * _SIDES, rows))
        ats[rows], steps[rows], heights[rows], sides[0, rows], sides[1, rows] = at, step, height, left, right


def other_peaks(level: Level, peak: Peak, bounded: bool, depth: float, limit: float) -> Floats | None:
    """The peaks and troughs of rows with another peak above exp(-depth), padded with the known one.

    However narrow a mixture's or a periodic density's peak is, its slopes are wide in the logarithm. So a
    coarse survey shows a local maximum beside it, from which it is climbed. None if no row has one.
    """
    rows = np.arange(len(peak.at))
    survey = _ACROSS + np.zeros(len(rows)) if bounded else _AROUND + peak.at
    u = np.sort(np.vstack([survey, peak.at]), axis=0)
    with np.errstate(invalid="ignore"):
        rise = np.diff(level(u, rows), axis=0)
    u, tops, troughs = u[1:-1], (rise[:-1] > 0) & (rise[1:] < 0), (rise[:-1] < 0) & (rise[1:] > 0)
    which, owner = np.nonzero(tops & (np.abs(u - peak.at) > peak.width) & peak.found)
    if not owner.size:
        return None
    top = find_peak(lambda v, some: level(v, owner[some]), u[which, owner], np.full(owner.size, 0.05), limit)
    apart = np.abs(top.at - peak.at[owner]) > RESOLVED * np.minimum(peak.width[owner], top.width)
    heavy = apart & (top.height + np.log(top.width / peak.width[owner]) > peak.height[owner] - depth)
    if not heavy.any():
        return None
    places = np.where(troughs & np.isin(rows, owner[heavy]), u, peak.at)
    places[which[heavy], owner[heavy]] = top.at[heavy]
    return np.vstack([peak.at, places[(places != peak.at).any(axis=1)]])


def find_ends(level: Level, peak: Peak, stretch: Floats, depth: float, limit: float) -> Ends:
    """How far each tail must be followed to leave out only exp(-depth).

    A fall to minus infinity may be underflow, so only a finite, negligible value ends a tail.
    """
    count = len(stretch)
    row, side = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
    inside, outside, ends = np.full(2 * count, 0.5), np.full(2 * count, np.inf), np.full(2 * count, np.nan)
    infinite, heights = np.full(2 * count, np.nan), np.full((2, 2 * count), np.nan)
    active = np.flatnonzero(np.isfinite(peak.height[row]))
    while active.size:
        rows = row[active]
        bracketed = np.isfinite(outside[active])
        stride = np.maximum(0.5, inside[active] / 6)
        t = np.where(bracketed, (inside[active] + outside[active]) / 2, inside[active] + stride)
        u = peak.at[rows] + side[active] * stretch[rows] * np.sinh(t)
        value = level(np.clip(u, -limit, limit)[None], rows)[0] + t - peak.height[rows]
        value[np.abs(u) > limit] = np.nan
        heavy = np.isfinite(value) & (value > -depth)
        inside[active[heavy]] = t[heavy]
        outside[active[~heavy]] = t[~heavy]
        infinite[active[~heavy]] = np.where(value == np.inf, t, np.nan)[~heavy]
        light = np.isfinite(value) & ~heavy
        ends[active[light]] = t[light]
        heights[np.where(heavy, 0, 1), active] = value
        gap = outside[active] - inside[active]
        active = active[gap > np.where(np.isnan(ends[active]), 0.01, 0.3)]
    # A falling tail steepens, so it lies above its chord on a log scale; the margin covers that.
    share = np.log(-depth / heights[0]) / np.log(heights[1] / heights[0]) + 0.2
    ends = np.where(
        (heights[0] < -1) & (share < 1) & (ends == outside), inside + share * (ends - inside), ends
    )
    return Ends(*(array.reshape(2, count) for array in (ends, np.where(inside > 0.5, inside, 0.0), infinite)))


def _is_level(values: Floats, height: Floats) -> Mask:
    return np.asarray(np.abs(values - height) < 1e3 * _LEVEL * (1 + np.abs(height)))


def _defined(values: Floats) -> Floats:
    return np.asarray(np.fmax(values, -np.inf))
