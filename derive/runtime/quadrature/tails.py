"""Tails that outlast the numbers: continue them, follow them further, or find that they diverge.

All of this is about g(u), the log-integrand over the log of the parameter. A power of the parameter makes g
a straight line, whose integral converges exactly when it falls. A power p of the parameter's logarithm
makes g = p log u, which converges exactly when p < -1. Both are judged from values, with their errors, so
an integrand that changes its course only beyond the range of float64 is misjudged.
"""

from math import log

import numpy as np

from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, radius
from derive.runtime.quadrature.asymptotes import SHARES, fit_asymptote, fit_series_tail
from derive.runtime.quadrature.line import Grid, Line
from derive.runtime.quadrature.peaks import Ends, Peak, find_ends

# Shares of the way to where the numbers give out. The last stretch has lost digits, so it is left out.
_TAIL_POINTS = np.array([[0.6], [0.75], [0.9]])
# How far three values may be from a line, relative to its fall: for an answer, and for a wary verdict.
_STRAIGHT, _NEARLY_STRAIGHT = 1e-4, 0.05
_FARTHEST = 1e300
# With steps this long the three points lie beyond exp(60), where no ordinary data leave a peak.
_FAR_STEP = 15.0
# Nearer to the peak than this, an infinite integrand is not overflow.
_ORDINARY_DISTANCE = 30.0
# Terms of the size exp(15) still leave nine digits when they cancel.
_CHECKED_DISTANCE = 15.0
# An expansion in 1/u needs this much room, and counts if its leading terms are known this well.
_ROOM_TO_FIT, _FITS = 100.0, 0.02
# Multiples of the last distance seen, at which a fitted tail is looked at for its end.
_ONWARDS = np.exp(np.geomspace(0.05, 660, 150))[:, None]
# A series takes milliseconds to fit, so only a few outermost integrals get one. Its values crowd inwards.
_MOST_SERIES, _SERIES_SHARES = 16, np.geomspace(0.04, 1, 64)


def find_sure_ends(line: Line, peak: Peak, stretch: Floats, depth: float) -> Ends:
    """Far out, rounding can make a heavy tail look light. There the ends are checked, with error bounds."""
    xp = line.arithmetic
    ends = find_ends(line.level, peak, stretch, depth, xp.reach)
    distance = stretch * np.sinh(ends.light)
    rows = np.flatnonzero((distance > _CHECKED_DISTANCE).any(axis=0))
    if xp.precise or xp.wary or not rows.size:
        return ends
    logs = line.probe(peak.at[rows] + np.nan_to_num(distance[:, rows]) * [[-1], [1]], rows, wary=True)
    sound = centre(logs) + radius(logs) < peak.height[rows] - depth + 2
    rows = rows[(~sound & (distance[:, rows] > _CHECKED_DISTANCE)).any(axis=0)]
    if rows.size:
        again = _wary_ends(line, peak, stretch, rows, depth, xp.reach)
        for part, better in zip(vars(ends).values(), vars(again).values(), strict=True):
            part[:, rows] = better
    return ends


def _wary_ends(line: Line, peak: Peak, stretch: Floats, rows: Integers, depth: float, limit: float) -> Ends:
    own = Peak(*(part[rows] for part in vars(peak).values()))
    return find_ends(lambda u, some: line.level(u, rows[some], wary=True), own, stretch[rows], depth, limit)


def extend_tail(
    line: Line, grid: Grid, ends: Ends, index: int, start: Floats, depth: float
) -> tuple[Integers, Floats]:
    """Continue a tail that outlasts the numbers as a straight line, which is a power law in the parameter.

    Three values give two slopes. Twice their difference, plus rounding, is the `doubt` in the outer one.
    The integral diverges in three cases:

    - a pole: the integrand is infinite, and not by overflow, at an ordinary value. An integral inside it
      diverges there, and so on a whole interval.
    - soaring: g rises, and its slope has more than doubled, as for exp(+theta).
    - a straight line that does not fall by more than the doubt: theta^s with s >= -1.

    A line that does fall is continued, and a relative error in its slope is the same in the tail's mass.
    A tail that bends is continued as a series if the numbers gave out soon, or marked for `fit_curved_tail`.

    Returns the rows that diverge, with an infinite error for those that are too flat to be sure of.
    """
    rows = np.flatnonzero(np.isnan(grid.ends[index]) & np.isfinite(grid.peak.height))
    if not rows.size:
        return rows, np.empty(0)
    side, peak, stretch = 2 * index - 1, grid.peak.at[rows], grid.stretch[rows]
    reach = stretch * np.sinh(ends.heavy[index, rows])
    # An integrand that rises for ever has its peak where the numbers give out.
    anchor = np.where(reach > 10, peak, start[rows])
    u = anchor + (peak + side * reach - anchor) * _TAIL_POINTS
    logs = line.probe(u, rows, wary=True)
    values, step = centre(logs).astype(float), side * (u[1] - u[0])
    before, slope = np.diff(values, axis=0) / np.where(step > 0, step, np.nan)
    noise = (2 * radius(logs) + 8 * ROUNDOFF * (np.abs(values) + np.abs(u))).max(axis=0) / step
    doubt = 2 * np.abs(slope - before) + noise
    beyond = peak + side * stretch * np.sinh(ends.infinite[index, rows])
    pole = is_infinite(
        line, np.where(np.abs(beyond - start[rows]) < _ORDINARY_DISTANCE, beyond, np.nan), rows
    )
    straight = doubt * step < (_NEARLY_STRAIGHT if line.arithmetic.wary else _STRAIGHT) * (
        1 + np.abs(slope) * step
    )
    soaring = (slope > 2 * before + 4 * noise) & (before > 0)
    # Where the numbers give out early, the peak may lie beyond. Only a wary run gives an opinion then.
    far_enough = step > (1 if line.arithmetic.wary else _FAR_STEP)
    divergent = pole | (far_enough & (soaring | (straight & (slope > -2 * doubt))))
    slow = ~divergent & (slope < -2 * doubt) & (side * (u[2] - peak) > 0) & (not line.arithmetic.precise)
    drop = values[2] - grid.peak.height[rows]
    far = side * (u[2] - peak) + np.maximum(depth + drop - np.log(-slope) + 5, 0) / -slope
    share = np.minimum(1, np.exp(drop) / (-slope * grid.peak.width[rows]))
    grid.ends[index, rows[slow]] = np.arcsinh(far / stretch)[slow]
    grid.cut[index, rows[slow]], grid.slope[index, rows[slow]] = u[2, slow], slope[slow]
    grid.error[index, rows[slow]] = (share * 2 * doubt / -slope)[slow]
    room = side * (u[2] - anchor) > _ROOM_TO_FIT
    grid.curved[index, rows], grid.anchor[index, rows] = ~divergent & (doubt > 100 * noise) & room, anchor
    if line.arithmetic.depth == 1 and len(rows) <= _MOST_SERIES and not line.arithmetic.precise:
        rough = ~slow | (grid.error[index, rows] + share * noise > 10 * np.exp(-line.arithmetic.accuracy))
        for at in np.flatnonzero(rough & ~divergent & ~room):
            _continue_as_series(line, grid, index, rows[at : at + 1], reach[at], depth)
    return rows[divergent], np.where(pole | soaring | (slope > 2 * doubt), 0.0, np.inf)[divergent]


def _continue_as_series(
    line: Line, grid: Grid, index: int, row: Integers, reach: float, depth: float
) -> None:
    """Where digits cancel before a tail is straight, a fit takes over once it is better than the values."""
    side, peak, distance = 2 * index - 1, grid.peak.at[row], reach * _SERIES_SHARES
    logs = as_ball(line.probe(peak + side * distance[:, None], row, wary=True))[:, 0]
    series = fit_series_tail(distance, Ball(logs.value, radius(logs)))
    if not series.slope < 0:
        return
    cut = distance[(distance > series.origin) & ~(radius(logs) < series.error)].min(initial=reach)
    drop = series(np.array([cut])).value[0] - grid.peak.height[row]
    far = cut + np.maximum(depth + drop - log(-series.slope) + 5, 0) / -series.slope
    grid.ends[index, row], grid.cut[index, row] = np.arcsinh(far / grid.stretch[row]), peak + side * cut
    grid.error[index, row], grid.anchor[index, row] = 0.0, peak
    grid.fitted.append((index, row, series))  # type: ignore[arg-type]


def is_infinite(line: Line, u: Floats, rows: Integers) -> Mask:
    """Whether the integrand is truly infinite at u: overflow leaves no bound on the error."""
    found, asked = np.zeros(len(rows), dtype=bool), ~np.isnan(u)
    if asked.any():
        logs = line.probe(u[None, asked], rows[asked], wary=True)
        found[asked] = ((centre(logs) == np.inf) & ~np.isnan(radius(logs)))[0]
    return found


def fit_curved_tail(
    line: Line, grid: Grid, ends: Ends, index: int, open_rows: Mask, depth: float
) -> tuple[Integers, Floats]:
    """Continue a tail as slope u + power log u and smaller terms, wherever that fits it.

    It converges if the slope is negative, or is zero and the power is below -1. Returns the rows that
    diverge instead, with an infinite error for those whose power cannot be told from -1.
    """
    rows = np.flatnonzero(grid.curved[index] & open_rows & (not line.arithmetic.precise))
    if not rows.size:
        return rows, np.empty(0)
    side, peak, anchor = 2 * index - 1, grid.peak.at[rows], grid.anchor[index, rows]
    seen = side * (peak - anchor) + grid.stretch[rows] * np.sinh(ends.heavy[index, rows])
    reach = _TAIL_POINTS[-1] * seen
    fit = fit_asymptote(line.probe(anchor + side * reach * SHARES, rows, wary=True), reach)
    (slope, power), errors = fit.coefficients[:2], fit.errors
    good = errors.sum(axis=0) < _FITS
    divergent = good & ((slope > 0) | ((slope == 0) & (power > -1 - 2 * errors[1])))
    distance = reach * _ONWARDS
    # The mass beyond a distance is about the integrand there times that distance.
    heavy = fit(distance).value + np.log(distance) > grid.peak.height[rows] - depth
    kept = np.flatnonzero(good & ~divergent & ~heavy[-1])
    end = np.where(heavy[:-1], distance[1:], distance[0]).max(axis=0)
    settled = rows[kept]
    grid.ends[index, settled] = np.arcsinh((end + side * (anchor - peak)) / grid.stretch[rows])[kept]
    grid.cut[index, settled], grid.error[index, settled] = (anchor + side * reach)[kept], 0.0
    grid.curved[index, rows[good]] = False
    # A tail that is known to converge, but too slowly to be summed, is left unresolved.
    grid.ends[index, rows[good & heavy[-1]]] = np.nan
    grid.fitted.append((index, settled, fit.take(kept)))
    return rows[divergent], np.where((slope > 0) | (power > -1 + 2 * errors[1]), 0.0, np.inf)[divergent]


def follow_curved_tails(line: Line, grid: Grid, open_rows: Mask, depth: float) -> Integers:
    """Follow a tail that no expansion fits past overflow, where the integrand needs only the logarithm.

    Returns the rows that are still heavy near u = 1e300, which diverge.
    """
    rows = np.flatnonzero(grid.curved.any(axis=0) & open_rows)
    if not rows.size:
        return rows
    ends = _wary_ends(line, grid.peak, grid.stretch, rows, depth, _FARTHEST)
    found = np.isfinite(ends.light).all(axis=0)
    grid.ends[:, rows[found]], grid.error[:, rows[found]] = ends.light[:, found], 0.0
    grid.cut[:, rows[found]] = [[-np.inf], [np.inf]]
    return rows[(np.isnan(ends.light) & (ends.heavy > log(_FARTHEST) - 20)).any(axis=0)]
