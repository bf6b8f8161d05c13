"""Find where an integrand on the real line has its mass: the peak, and how far each tail reaches.

Every function works on many integrands (rows) at once, and on their logarithms.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from derive.runtime.types import Floats, Integers, Mask

# The log-integrand at points of shape (any, rows), for the given rows.
Level: TypeAlias = Callable[[Floats, Integers], Floats]

_SIDES = np.array([[-1.0], [1.0]])
_MOST_MOVES = 400
_SURVEY = np.concatenate([-np.geomspace(1000, 2, 24), np.geomspace(2, 1000, 24)])[:, None]
_FAR_POINTS = np.geomspace(20, 1400, 24)[:, None]
_STRAIGHT = 1e-11


@dataclass(frozen=True)
class Peak:
    at: Floats
    height: Floats
    width: Floats


@dataclass(frozen=True)
class StraightTail:
    """Beyond `start` the log-integrand is the line height + slope * distance: a power law."""

    found: Mask
    start: Floats
    height: Floats
    slope: Floats
    error: Floats


def find_peak(level: Level, start: Floats, step: Floats, limit: float, widen: bool = False) -> Peak:
    """Move and rescale a three-point stencil until it straddles the peak and resolves it."""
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
    climbs, narrowed = np.ones(len(at)), np.zeros(len(at), dtype=bool)
    for _ in range(_MOST_MOVES):
        best, worst = sides.max(axis=0), sides.min(axis=0)
        climb = (best > height) & (np.abs(at) < limit)
        settled = (best <= height) & np.isfinite(height)
        # At the brink of overflow one side is gentle and the other is lost at any distance.
        brink = (worst == -np.inf) & (height - best < 0.1)
        narrow = settled & (height - worst > 3) & ~brink & (step > 4e-16 * np.abs(at) + 1e-300)
        wide = settled & (height - worst < 0.2) & ~narrowed & (step < limit) & widen
        rows = np.flatnonzero(climb | narrow | wide)
        if not rows.size:
            break
        at += np.where(climb, np.where(sides[1] > sides[0], step, -step), 0.0)
        height = np.where(climb, best, height)
        climbs = np.where(climb, climbs + 1, 0)
        shrink = np.where(height - best > 1e6, 30.0, 3.0)
        step = np.where(narrow, step / shrink, np.where(wide, 8 * step, step * np.where(climbs > 2, 2, 1)))
        narrowed |= narrow
        sides[:, rows] = _defined(level(at[rows] + step[rows] * _SIDES, rows))
    bend = 2 * height - sides.sum(axis=0)
    curved = np.isfinite(bend) & (bend > 0)
    shift = np.where(curved, np.clip((sides[1] - sides[0]) / (2 * bend), -0.5, 0.5), 0.0)
    return Peak(at + shift * step, height, step / np.sqrt(np.where(curved, np.maximum(bend, 0.04), 1.0)))


def find_ends(level: Level, peak: Peak, stretch: Floats, depth: float, limit: float) -> Floats:
    """How far t must go on each side for u = peak + stretch sinh(t) to leave out only exp(-depth).

    The shape is (2, rows). NaN marks a tail that was still heavy when the numbers gave out: a fall to
    minus infinity may be underflow, so only a finite, negligible value ends a tail.
    """
    count = len(stretch)
    row, side = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
    inside, outside, ends = np.full(2 * count, 0.5), np.full(2 * count, np.inf), np.full(2 * count, np.nan)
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
        light = np.isfinite(value) & ~heavy
        ends[active[light]] = t[light]
        gap = outside[active] - inside[active]
        active = active[gap > np.where(np.isnan(ends[active]), 0.01, 0.3)]
    return ends.reshape(2, count)


def straight_tail(level: Level, rows: Integers, anchor: Floats, side: float, limit: float) -> StraightTail:
    """Fit a line to the farthest stretch of a tail at which the integrand can still be computed."""
    u = anchor + side * _FAR_POINTS
    values = np.where(np.abs(u) <= limit, level(np.clip(u, -limit, limit), rows), np.nan)
    slopes = np.diff(values, axis=0) / np.diff(_FAR_POINTS, axis=0)
    bends = np.abs(np.diff(slopes, axis=0))
    position = np.arange(len(bends))[:, None]
    farthest = np.where(np.isfinite(bends), position, -1).max(axis=0)
    # The last points before underflow have lost digits, so a little way back counts too.
    usable = (bends < _STRAIGHT * (1 + np.abs(slopes[:-1]))) & (position > farthest - 3)
    pick = np.where(usable, position, 0).max(axis=0), np.arange(len(rows))
    noise = 2e-16 * (np.abs(values[pick]) + np.abs(u[pick])) / (0.2 * _FAR_POINTS[pick[0], 0])
    return StraightTail(usable.any(axis=0), u[pick], values[pick], slopes[pick], bends[pick] + 8 * noise)


def _defined(values: Floats) -> Floats:
    return np.where(np.isnan(values), -np.inf, values)
