"""The integral over the real line of exp(g), with its error.

The substitution u = peak + stretch sinh(t) makes the tails die quickly, and the trapezoid rule in t then
converges exponentially. Its error is the integrand's Fourier amplitude at the grid's own frequency. The
amplitude at 4/9 of that frequency can be read off the same nodes, and is what is reported.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import ceil, log, sqrt

import numpy as np

from derive.runtime.arithmetic import Arithmetic
from derive.runtime.ball import ROUNDOFF, Ball, centre, radius
from derive.runtime.peaks import Peak, find_ends, find_peak, straight_tail
from derive.runtime.types import Array, Floats, Integers, Value

_PERIOD = 9
_MOST_VALUES = 2**21
# A tail that falls more slowly than this, per unit of u, counts as divergent.
_FLAT = 1e-9
# Past this accuracy the spectrum is long enough for its exponential decay to be seen and trusted.
_EXTRAPOLATE = 140.0


@dataclass(frozen=True)
class Line:
    """Log-integrands, one per row. `log` takes points of shape (any, rows) and the rows meant."""

    log: Callable[[Value, Integers], Value]
    arithmetic: Arithmetic
    # The sign of an integrand that has one; `log` is then the logarithm of its size.
    sign: Callable[[Array, Integers], Array] | None = None

    def level(self, u: Floats, rows: Integers) -> Floats:
        return np.array(centre(self.log(self.arithmetic.array(u), rows)), dtype=float)


@dataclass(frozen=True)
class Area:
    """The integral is sign * exp(log). Infinity means that it diverges; NaN, that it was not resolved."""

    log: Array
    error: Floats
    sign: Floats
    peak: Peak


@dataclass
class _Grid:
    peak: Peak
    stretch: Floats
    ends: Floats
    # Per side and row: where a straight tail takes over, and its slope.
    cut: Floats = field(init=False)
    slope: Floats = field(init=False)
    error: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.cut = np.array([[-np.inf], [np.inf]]) * np.ones(len(self.stretch))
        self.slope = np.zeros_like(self.cut)
        self.error = np.zeros(len(self.stretch))


def integrate_line(line: Line, start: Floats, halvings: int) -> Area:
    xp = line.arithmetic
    peak = find_peak(line.level, start, np.ones(len(start)), xp.reach)
    depth = xp.accuracy + 10
    grid_stretch = np.minimum(peak.width * sqrt(xp.accuracy) * 1.2, 4.0)
    grid = _Grid(peak, grid_stretch, find_ends(line.level, peak, grid_stretch, depth, xp.reach))
    result = np.where(np.isinf(peak.height), peak.height, np.nan)
    result[_extend_tails(line, grid, start, depth)] = np.inf
    area = Area(xp.array(result), np.zeros(len(start)), np.ones(len(start)), peak)
    rows = np.flatnonzero(np.isfinite(grid.ends).all(axis=0) & np.isnan(result))
    if rows.size:
        if not xp.precise:
            grid.error[rows] += _rounding_error(line, peak, rows)
        aim = xp.accuracy / (1.85 if xp.accuracy > _EXTRAPOLATE else 1)
        spacing = np.minimum(1.55 * peak.width[rows] / sqrt(aim), 3.7 / aim)
        needed = grid.ends[:, rows].sum(axis=0) * grid.stretch[rows] / spacing
        # Rows that need like numbers of nodes share a grid.
        bands = np.ceil(np.log2(needed) * 2)
        for band in np.unique(bands):
            _refine(line, grid, area, rows[bands == band], ceil(needed[bands == band].max()), None, halvings)
    return area


def _extend_tails(line: Line, grid: _Grid, start: Floats, depth: float) -> Integers:
    """Continue the tails that outlast the number system as straight lines. Returns the divergent rows."""
    divergent = [np.empty(0, dtype=np.int64)]
    for index, side in enumerate((-1.0, 1.0)):
        rows = np.flatnonzero(np.isnan(grid.ends[index]) & np.isfinite(grid.peak.height))
        if not rows.size:
            continue
        tail = straight_tail(line.level, rows, start[rows], side, line.arithmetic.reach)
        divergent.append(rows[tail.found & (tail.slope > -_FLAT)])
        distance = side * (tail.start - grid.peak.at[rows])
        slow = tail.found & (tail.slope <= -_FLAT) & (distance > 0) & (not line.arithmetic.precise)
        rows, slope, drop = rows[slow], tail.slope[slow], tail.height[slow] - grid.peak.height[rows[slow]]
        far = distance[slow] + np.maximum(depth + drop - np.log(-slope) + 5, 0) / -slope
        grid.ends[index, rows] = np.arcsinh(far / grid.stretch[rows])
        grid.cut[index, rows], grid.slope[index, rows] = tail.start[slow], slope
        share = np.minimum(1, np.exp(drop) / (-slope * grid.peak.width[rows]))
        grid.error[rows] += share * tail.error[slow] / -slope
    return np.concatenate(divergent)


def _rounding_error(line: Line, peak: Peak, rows: Integers) -> Floats:
    """Rounding that is the same from node to node. What varies between nodes shows in the spectrum."""
    u = peak.at[rows] + np.minimum(peak.width[rows], 1.0) * np.array([[-0.8], [0.8]])
    return np.asarray(radius(line.log(Ball(u, ROUNDOFF * np.abs(u)), rows)).max(axis=0))


def _refine(
    line: Line, grid: _Grid, area: Area, rows: Integers, parts: int, coarse: Array | None, halvings: int
) -> None:
    if rows.size > 1 and rows.size * parts > _MOST_VALUES:
        for half in np.array_split(np.arange(rows.size), 2):
            _refine(
                line, grid, area, rows[half], parts, coarse if coarse is None else coarse[..., half], halvings
            )
        return
    xp = line.arithmetic
    if coarse is None:
        terms = _terms(line, grid, rows, np.arange(parts + 1), parts)
    else:
        terms = np.empty((2, parts + 1, rows.size), dtype=coarse.dtype)
        terms[:, ::2], terms[:, 1::2] = coarse, _terms(line, grid, rows, np.arange(1, parts, 2), parts)
    weights = terms[0]
    size = np.abs(weights).sum(axis=0)
    signed = weights.sum(axis=0) if line.sign else size
    log_size = xp.log(size)
    log_alias = _log_alias(xp, weights, log_size)
    inherited = terms[1].astype(float).sum(axis=0) / size.astype(float) + grid.error[rows]
    span = xp.array(grid.ends[:, rows]).sum(axis=0) * xp.array(grid.stretch[rows])
    value = xp.array(grid.peak.height[rows]) + xp.log(np.abs(signed) * span / parts)
    if xp.precise:
        error = np.where(log_alias < -xp.accuracy, 0.0, np.exp(np.maximum(log_alias, -690))) + inherited
    else:
        error = np.exp(log_alias) + inherited + ROUNDOFF * (32 + 2 * np.abs(value))
    if line.sign:
        error = error * np.exp((log_size - xp.log(np.abs(signed))).astype(float))
        area.sign[rows] = np.where(signed < 0, -1.0, 1.0)
    area.log[rows] = np.where(np.isfinite(size.astype(float)), value, np.nan)
    area.error[rows] = error
    rough = (log_alias > -xp.accuracy) & (log_alias > np.log(inherited / 4))
    if halvings and rough.any():
        _refine(line, grid, area, rows[rough], 2 * parts, terms[..., rough], halvings - 1)


def _terms(line: Line, grid: _Grid, rows: Integers, nodes: Integers, parts: int) -> Array:
    """Each node's term relative to the peak, and the error that it brings from integrals inside it."""
    xp = line.arithmetic
    left, right = xp.array(grid.ends[:, rows])
    rising = xp.exp(xp.array(nodes[:, None]) * ((left + right) / parts) - left)
    falling = 1 / rising
    u = xp.array(grid.peak.at[rows]) + xp.array(grid.stretch[rows] / 2) * (rising - falling)
    if np.isfinite(grid.cut[:, rows]).any():
        near = np.clip(u, *grid.cut[:, rows])
        logs = line.log(near, rows) + np.abs(u - near) * np.where(u < near, *grid.slope[:, rows])
    else:
        near, logs = u, line.log(u, rows)
    relative = centre(logs) - xp.array(grid.peak.height[rows])
    cosh = (rising + falling) / 2
    terms = np.zeros((2, *u.shape), dtype=u.dtype)
    terms[0] = xp.exp(relative) * cosh
    if line.sign:
        terms[0] *= line.sign(near, rows)
    if isinstance(logs, Ball):
        level, doubt = relative.astype(float), radius(logs)
        most = np.exp(level + doubt) * np.minimum(doubt, 1.0) * cosh.astype(float)
        terms[1] = np.where(level == -np.inf, 0.0, most)
    return terms


def _log_alias(xp: Arithmetic, weights: Array, log_size: Array) -> Floats:
    """The log of the relative error that the spectrum of the terms allows."""
    folded = np.stack([weights[k::_PERIOD].sum(axis=0) for k in range(_PERIOD)])

    def amplitude(frequency: int) -> Floats:
        waves = xp.turns(_PERIOD)[:, frequency * np.arange(_PERIOD) % _PERIOD]
        power = np.square((waves[..., None] * folded).sum(axis=1)).sum(axis=0)
        return np.asarray((xp.log(power) / 2 - log_size).astype(float) + log(2))

    high = amplitude(4)
    if xp.accuracy <= _EXTRAPOLATE:
        return high
    # Exponential decay from 2/9 to 4/9 of the grid's frequency would multiply the logarithm by 9/4 more.
    return np.where(high < 1.7 * amplitude(2), 1.9 * high, high)
