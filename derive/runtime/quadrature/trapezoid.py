"""The integral over the real line of exp(g), with its error.

The substitution u = peak + stretch sinh(t) makes the tails die quickly, and the trapezoid rule in t then
converges exponentially. Its error is the integrand's Fourier amplitude at the grid's own frequency. The
amplitude at 4/9 of that frequency can be read off the same nodes, and is what is reported.
"""

from dataclasses import dataclass, field
from math import ceil, log, sqrt

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius
from derive.runtime.quadrature.line import Grid, Line
from derive.runtime.quadrature.peaks import Peak
from derive.runtime.quadrature.posterior import Nodes
from derive.runtime.quadrature.tails import (
    extend_tail,
    find_sure_ends,
    fit_curved_tail,
    follow_curved_tails,
    is_infinite,
)

# A tail is followed this much further than the accuracy asks, in its logarithm.
TAIL_MARGIN = 7
# The spectrum is read at 4/9 of the grid's frequency: just under the half at which aliases could cancel.
_PERIOD = 9
# Past the ends the terms fall at least geometrically, and add up to less than exp(3.5) of the last one.
_LOG_TERMS_LEFT = 3.5
# Terms held at once, which is 32 MB with their errors.
_MOST_VALUES = 2**21
# Past this accuracy the spectrum is long enough for its exponential decay to be seen and trusted.
_EXTRAPOLATE = 140.0


@dataclass(frozen=True)
class Area:
    """The integral is sign * exp(log). Infinity means that it diverges; NaN, that it was not resolved."""

    log: Array
    error: Floats
    sign: Floats
    peak: Peak
    nodes: list[Nodes] = field(default_factory=list)


def integrate_line(line: Line, peak: Peak, start: Floats, halvings: int) -> Area:
    """Find the tails of peaks sought from `start`, and sum on a grid halved at most `halvings` times.

    The integrand must be smooth and have one peak, or peaks near enough for the grid to meet them all.
    """
    xp = line.arithmetic
    depth, (grid_stretch, spacing) = xp.accuracy + TAIL_MARGIN, grid_shape(xp, peak.width)
    ends = find_sure_ends(line, peak, grid_stretch, depth)
    grid = Grid(peak, grid_stretch, ends.light)
    infinite = is_infinite(line, np.where(peak.height == np.inf, peak.at, np.nan), np.arange(len(start)))
    result, errors = np.where(infinite, np.inf, np.nan), np.zeros(len(start))
    if (lost := np.flatnonzero(peak.height == -np.inf)).size:
        found = centre(line.log(xp.array(start[None, lost]), lost))[0].astype(float)
        result[lost] = np.where(np.isinf(found), found, np.nan)
    for side in range(2):
        divergent, doubt = extend_tail(line, grid, ends, side, start, depth)
        result[divergent], errors[divergent] = np.inf, doubt
    for side in range(2):
        divergent, doubt = fit_curved_tail(line, grid, ends, side, np.isnan(result), depth)
        result[divergent], errors[divergent] = np.inf, doubt
    result[follow_curved_tails(line, grid, np.isnan(result), depth)] = np.inf
    area = Area(xp.array(result), errors, np.ones(len(start)), peak)
    rows = np.flatnonzero(np.isfinite(grid.ends).all(axis=0) & np.isnan(result))
    if rows.size:
        if not xp.precise:
            grid.error[0, rows] += rounding_error(line, peak, rows)
        needed = grid.ends[:, rows].sum(axis=0) * grid.stretch[rows] / spacing[rows]
        # Rows that need like numbers of nodes share a grid.
        bands = np.ceil(np.log2(needed) * 2)
        for band in np.unique(bands):
            _refine(line, grid, area, rows[bands == band], ceil(needed[bands == band].max()), None, halvings)
    return area


def grid_shape(xp: Arithmetic, width: Floats) -> tuple[Floats, Floats]:
    """The stretch of the sinh, and the spacing at the peak. The factors spare most integrals a halving."""
    aim = xp.accuracy / (1.85 if xp.accuracy > _EXTRAPOLATE else 1)
    # The spacing is set by a Gaussian peak, or by the wall of exp(-exp(u)).
    return np.minimum(1.2 * width * sqrt(xp.accuracy), 3.5), np.minimum(1.35 * width / sqrt(aim), 2.4 / aim)


def log_error_of_sum(xp: Arithmetic, terms: Array, log_size: Array) -> tuple[Floats, Floats]:
    """The logs of the relative errors from the grid's spacing, and from its ends."""
    # What lies past the ends is less than a few dozen of the last terms.
    last = (xp.log(np.abs(terms[[0, -1]]).sum(axis=0)) - log_size).astype(float) + _LOG_TERMS_LEFT
    return _log_alias(xp, terms, log_size), last


def rounding_error(line: Line, peak: Peak, rows: Integers) -> Floats:
    """Rounding that is the same from node to node. What varies between nodes shows in the spectrum."""
    u = peak.at[rows] + np.minimum(peak.width[rows], 1.0) * np.array([[-0.8], [0.8]])
    return np.asarray(radius(line.log(Ball(u, ROUNDOFF * np.abs(u)), rows)).max(axis=0))


def _refine(
    line: Line, grid: Grid, area: Area, rows: Integers, parts: int, coarse: Array | None, halvings: int
) -> None:
    """Sum on `parts` equal steps of t, reusing the `coarse` terms, and halve the step of rows left rough."""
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
    log_alias, last = log_error_of_sum(xp, weights, log_size)
    inherited = terms[1].astype(float).sum(axis=0) / size.astype(float) + grid.error[:, rows].sum(axis=0)
    span = xp.array(grid.ends[:, rows]).sum(axis=0) * xp.array(grid.stretch[rows])
    value = xp.array(grid.peak.height[rows]) + xp.log(np.abs(signed) * span / parts)
    if xp.precise:
        worst = np.maximum(log_alias, last)
        error = np.where(worst < -xp.accuracy, 0.0, np.exp(np.maximum(worst, -690))) + inherited
    else:
        error = np.exp(log_alias) + np.exp(last) + inherited + ROUNDOFF * (32 + 2 * np.abs(value))
    if line.sign:
        error = error * np.exp((log_size - xp.log(np.abs(signed))).astype(float))
        area.sign[rows] = np.where(signed < 0, -1.0, 1.0)
    area.log[rows] = np.where(np.isfinite(size.astype(float)), value, np.nan)
    area.error[rows] = error
    rough = (log_alias > -xp.accuracy) & (log_alias > np.log(inherited / 4))
    if xp.precise and coarse is not None:
        # Rounding leaves a floor that no finer grid gets under. More guard digits will.
        before = _log_alias(xp, coarse[0], xp.log(np.abs(coarse[0]).sum(axis=0)))
        rough &= (log_alias < before - 1.5) | ((log_alias > -5) & (parts < 20 * xp.accuracy))
    rough &= halvings > 0
    if line.place:
        places = line.place(_positions(xp, grid, rows, np.arange(parts + 1), parts)[0], rows)
        log_terms = xp.array(grid.peak.height[rows]) + xp.log(weights * span / parts)
        area.nodes.append(Nodes(rows, places, log_terms).only(~rough))
    if rough.any():
        _refine(line, grid, area, rows[rough], 2 * parts, terms[..., rough], halvings - 1)


def _positions(
    xp: Arithmetic, grid: Grid, rows: Integers, nodes: Integers, parts: int
) -> tuple[Array, Array]:
    """u and cosh(t) at the given ones of the nodes that cut each row's range of t into equal parts."""
    left, right = xp.array(grid.ends[:, rows])
    rising = xp.exp(xp.array(nodes[:, None]) * ((left + right) / parts) - left)
    falling = 1 / rising
    u = xp.array(grid.peak.at[rows]) + xp.array(grid.stretch[rows] / 2) * (rising - falling)
    return u, (rising + falling) / 2


def _terms(line: Line, grid: Grid, rows: Integers, nodes: Integers, parts: int) -> Array:
    """Each node's term relative to the peak, and the error that it brings from integrals inside it."""
    xp = line.arithmetic
    u, cosh = _positions(xp, grid, rows, nodes, parts)
    if np.isfinite(grid.cut[:, rows]).any():
        near = np.clip(u, *grid.cut[:, rows])
        # Most nodes of a slow tail lie past the cut, where one value serves them all.
        fresh = np.concatenate([[True], (near[1:] != near[:-1]).any(axis=1)])
        logs = grid.beyond_cuts(u, line.log(near[fresh], rows)[np.cumsum(fresh) - 1], rows)
    else:
        near, logs = u, line.log(u, rows)
    relative = centre(logs) - xp.array(grid.peak.height[rows])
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
    """log(2 |sum w_k exp(2 pi i 4k/9)| / sum |w_k|): the relative error that the terms' spectrum allows.

    It overstates the error wherever the spectrum falls with frequency, as a smooth integrand's does.
    """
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
