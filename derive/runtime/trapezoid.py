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
from derive.runtime.peaks import Ends, Peak, find_ends, find_peak
from derive.runtime.types import Array, Floats, Integers, Mask, Value

_PERIOD = 9
_MOST_VALUES = 2**21
# Shares of the way to where the numbers give out. The last stretch has lost digits, so it is left out.
_TAIL_POINTS = np.array([[0.6], [0.75], [0.9]])
_STRAIGHT, _NEARLY_STRAIGHT = 1e-4, 0.05
_FARTHEST = 1e300
# Nearer to the peak than this, an infinite integrand is not overflow.
_ORDINARY_DISTANCE = 30.0
# Past this accuracy the spectrum is long enough for its exponential decay to be seen and trusted.
_EXTRAPOLATE = 140.0


@dataclass(frozen=True)
class Line:
    """Log-integrands, one per row. `log` takes points of shape (any, rows) and the rows meant."""

    log: Callable[[Value, Integers], Value]
    arithmetic: Arithmetic
    # The sign of an integrand that has one; `log` is then the logarithm of its size.
    sign: Callable[[Array, Integers], Array] | None = None

    def probe(self, u: Floats, rows: Integers, wary: bool = False) -> Value:
        xp = self.arithmetic
        return self.log(Ball(u) if (xp.wary or wary) and not xp.precise else xp.array(u), rows)

    def level(self, u: Floats, rows: Integers, wary: bool = False) -> Floats:
        """NaN where errors have left the value meaningless."""
        logs = self.probe(u, rows, wary)
        values = np.array(centre(logs), dtype=float)
        if isinstance(logs, Ball):
            values[~(logs.radius < 0.01 + 1e-5 * np.abs(values)) & (values != -np.inf)] = np.nan
        return values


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
    # Rows with a tail that is still bending at the end of the number system's reach.
    curved: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.cut = np.array([[-np.inf], [np.inf]]) * np.ones(len(self.stretch))
        self.slope = np.zeros_like(self.cut)
        self.error = np.zeros(len(self.stretch))
        self.curved = np.zeros(len(self.stretch), dtype=bool)


def integrate_line(line: Line, start: Floats, halvings: int) -> Area:
    xp = line.arithmetic
    peak = find_peak(line.level, start, np.ones(len(start)), xp.reach)
    depth = xp.accuracy + 10
    grid_stretch = np.minimum(peak.width * sqrt(xp.accuracy) * 1.2, 4.0)
    ends = find_ends(line.level, peak, grid_stretch, depth, xp.reach)
    grid = _Grid(peak, grid_stretch, ends.light)
    result, errors = np.where(peak.height == np.inf, np.inf, np.nan), np.zeros(len(start))
    if (lost := np.flatnonzero(peak.height == -np.inf)).size:
        found = centre(line.log(xp.array(start[None, lost]), lost))[0].astype(float)
        result[lost] = np.where(np.isinf(found), found, np.nan)
    for side in range(2):
        divergent, doubt = _extend_tail(line, grid, ends, side, start, depth)
        result[divergent], errors[divergent] = np.inf, doubt
    result[_follow_curved_tails(line, grid, np.isnan(result), depth)] = np.inf
    area = Area(xp.array(result), errors, np.ones(len(start)), peak)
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


def _extend_tail(
    line: Line, grid: _Grid, ends: Ends, index: int, start: Floats, depth: float
) -> tuple[Integers, Floats]:
    """Continue a tail that outlasts the numbers as a straight line, which is a power law in the parameter.

    Returns the rows that diverge instead, with an infinite error for those that are too flat to be sure of.
    """
    rows = np.flatnonzero(np.isnan(grid.ends[index]) & np.isfinite(grid.peak.height))
    if not rows.size:
        return rows, np.empty(0)
    side, peak, stretch = 2 * index - 1, grid.peak.at[rows], grid.stretch[rows]
    reach = stretch * np.sinh(ends.heavy[index, rows])
    # An integrand that rises for ever has its peak where the numbers give out.
    anchor = np.where(reach > 10, peak, start[rows])
    u = anchor + (peak + side * reach - anchor) * _TAIL_POINTS
    logs = line.probe(u, rows)
    values, step = centre(logs).astype(float), side * (u[1] - u[0])
    before, slope = np.diff(values, axis=0) / np.where(step > 0, step, np.nan)
    noise = (2 * radius(logs) + 8 * ROUNDOFF * (np.abs(values) + np.abs(u))).max(axis=0) / step
    doubt = 2 * np.abs(slope - before) + noise
    pole = ends.infinite[index, rows] & (np.abs(peak + side * reach - start[rows]) < _ORDINARY_DISTANCE)
    straight = doubt * step < (_NEARLY_STRAIGHT if line.arithmetic.wary else _STRAIGHT) * (1 + np.abs(slope) * step)
    soaring = (slope > 4 * noise) & (slope > before) & (before > 0)
    divergent = pole | ((step > 1) & (soaring | (straight & (slope > -2 * doubt))))
    slow = ~divergent & (slope < -2 * doubt) & (side * (u[2] - peak) > 0) & (not line.arithmetic.precise)
    drop = values[2] - grid.peak.height[rows]
    far = side * (u[2] - peak) + np.maximum(depth + drop - np.log(-slope) + 5, 0) / -slope
    share = np.minimum(1, np.exp(drop) / (-slope * grid.peak.width[rows]))
    grid.ends[index, rows[slow]] = np.arcsinh(far / stretch)[slow]
    grid.cut[index, rows[slow]], grid.slope[index, rows[slow]] = u[2, slow], slope[slow]
    grid.error[rows[slow]] += (share * 2 * doubt / -slope)[slow]
    grid.curved[rows] |= ~divergent & (doubt > 100 * noise) & (reach > line.arithmetic.reach / 2)
    return rows[divergent], np.where(pole | soaring | (slope > 2 * doubt), 0.0, np.inf)[divergent]


def _follow_curved_tails(line: Line, grid: _Grid, open_rows: Mask, depth: float) -> Integers:
    """A tail may fall like a power of the parameter's logarithm. Returns the rows where that is too slowly.

    Such a tail can be followed past overflow wherever the integrand needs only the logarithm.
    """
    rows = np.flatnonzero(grid.curved & open_rows)
    if not rows.size:
        return rows
    peak = Peak(*(part[rows] for part in vars(grid.peak).values()))
    ends = find_ends(lambda u, some: line.level(u, rows[some], wary=True), peak, grid.stretch[rows], depth, _FARTHEST)
    found = np.isfinite(ends.light).all(axis=0)
    grid.ends[:, rows[found]], grid.error[rows[found]] = ends.light[:, found], 0.0
    grid.cut[:, rows[found]] = [[-np.inf], [np.inf]]
    return rows[(np.isnan(ends.light) & (ends.heavy > log(_FARTHEST) - 20)).any(axis=0)]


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
