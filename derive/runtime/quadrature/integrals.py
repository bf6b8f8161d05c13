"""The logarithm of the integral of a positive function over a parameter, for many cases at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import numpy as np

from derive.runtime.base.types import Array, Floats, Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre, rearrange
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.intervals import Interval
from derive.runtime.quadrature.line import Line
from derive.runtime.quadrature.peaks import RESOLVED, find_peak, other_peaks
from derive.runtime.quadrature.pieces import Sum, in_pieces
from derive.runtime.quadrature.posterior import Nodes, Posterior, gathered
from derive.runtime.quadrature.problem import Integrand, Problem
from derive.runtime.quadrature.sweep import sweep
from derive.runtime.quadrature.trapezoid import Area

# Integrals laid out at once: with a few hundred nodes each, their terms take some tens of megabytes.
_MOST_ROWS = 2**13
# Each break costs two integrals. Past this many, the corners left out are mild and show in the error.
_MOST_BREAKS = 200
# A guess beyond exp(15) is checked against the middle of the range.
_FAR_GUESS = 15.0
# A smooth integrand needs one halving at most, so these bound only the time lost on one that is not.
_HALVINGS, _INNER_HALVINGS, _HALVINGS_BEFORE_PIECES = 8, 5, 2
_SPARED_IF_WARY = 3

_nested: ContextVar[bool] = ContextVar("nested", default=False)


@contextmanager
def nesting(inside: bool) -> Iterator[None]:
    """An inner integral is refined less: where it is hard, the outer integrand is usually negligible."""
    token = _nested.set(inside)
    try:
        yield
    finally:
        _nested.reset(token)


def integrate(
    xp: Arithmetic,
    integrand: Integrand,
    lower: Value,
    upper: Value,
    arguments: Sequence[Any] = (),
    *,
    near: Sequence[Any] = (),
    breaks: Sequence[Any] = (),
    kinked: bool = False,
    in_logs: bool = False,
) -> Ball:
    """The log of the integral: infinite where it diverges, NaN where it could not be resolved.

    `near` holds first guesses at the peak. `breaks` holds places where the integrand may have further
    peaks or, if `kinked`, corners; the range is cut there when one sweep cannot be trusted. With
    `in_logs`, the integrand includes the point's distance to each finite end as a factor.
    """
    return integrate_signed(xp, integrand, None, lower, upper, arguments, near, breaks, kinked, in_logs)[0]


def posterior(
    xp: Arithmetic,
    integrand: Integrand,
    lower: Value,
    upper: Value,
    arguments: Sequence[Any] = (),
    *,
    near: Sequence[Any] = (),
    breaks: Sequence[Any] = (),
    kinked: bool = False,
    in_logs: bool = False,
) -> Posterior:
    """What `integrate` gives, with the nodes that it used and their shares."""
    kept: list[Nodes] = []
    log, _ = integrate_signed(
        xp, integrand, None, lower, upper, arguments, near, breaks, kinked, in_logs, kept
    )
    return gathered(xp, log, kept)


def integrate_each(
    xp: Arithmetic,
    integrand: Integrand,
    lower: Value,
    upper: Value,
    arguments: Sequence[Any] = (),
    **hints: Any,
) -> Ball:
    """One integral per observation, where the limits are columns."""
    everything = [lower, upper, arguments, *hints.values()]
    shape = np.broadcast_shapes(*(leaf.shape for leaf in layout.leaves(everything)))
    if not shape[0]:
        return Ball(xp.array(np.zeros(shape)))

    def as_table(array: Array) -> Array:
        return np.broadcast_to(array, shape).reshape(shape[0], -1)

    lower, upper, arguments, *rest = layout.each(lambda leaf: rearrange(leaf, as_table), everything)
    result = integrate(xp, integrand, lower, upper, arguments, **dict(zip(hints, rest, strict=True)))
    return rearrange(result, lambda array: array.reshape(shape))  # type: ignore[no-any-return]


def integrate_signed(
    xp: Arithmetic,
    integrand: Integrand,
    sign: Integrand | None,
    lower: Value,
    upper: Value,
    arguments: Sequence[Any],
    near: Sequence[Any],
    breaks: Sequence[Any],
    kinked: bool,
    in_logs: bool = False,
    kept: list[Nodes] | None = None,
) -> tuple[Ball, Floats]:
    """The log of the size of the integral of sign * exp(integrand), and its sign. The nodes join `kept`."""
    ends, near, breaks = ([_as_table(xp, item) for item in part] for part in ((lower, upper), near, breaks))
    shape = layout.table_shape([ends, arguments, near, breaks])
    count = shape[0] * shape[1]
    ends, arguments, near, breaks = layout.flatten([ends, arguments, near, breaks], shape)
    low, high = (end if end is None else layout.stacked(end, count)[0] for end in ends)
    whole = Problem(xp, integrand, arguments, Interval(low, high), sign, in_logs, kept is not None)
    logs, errors, signs = xp.array(np.full(count, -np.inf)), np.zeros(count), np.ones(count)
    wanted = np.arange(count) if low is None or high is None else np.flatnonzero(~(low >= high))
    halvings = _INNER_HALVINGS if _nested.get() else _HALVINGS
    # A wary run asks only whether the integral is finite, and goes where rounding leaves nothing to refine.
    halvings -= _SPARED_IF_WARY * xp.wary
    # Between two ends a density may be periodic. Otherwise a survey of each inner integral costs too much.
    survey = not _nested.get() or (low is not None and high is not None)
    with nesting(True):
        for first in range(0, len(wanted), _MOST_ROWS):
            rows = wanted[first : first + _MOST_ROWS]
            guesses, cuts = (layout.stacked(layout.take(item, rows), len(rows)) for item in (near, breaks))
            logs[rows], errors[rows], signs[rows], nodes = _solve(
                whole.take(rows), guesses, cuts, kinked, halvings, survey
            )
            if kept is not None:
                kept += [part.among(rows) for part in nodes]
    return Ball(logs.reshape(shape), errors.reshape(shape)), signs.reshape(shape)


def _as_table(xp: Arithmetic, item: Any) -> Any:
    """A constant, such as the place of a prior's corner, holds for every case."""
    if item is None or isinstance(item, list | tuple) or np.ndim(centre(item)):
        return item
    return xp.array([[centre(item)]])


def _solve(problem: Problem, guesses: Array, cuts: Array, kinked: bool, halvings: int, survey: bool) -> Sum:
    """One sweep over the range if there is no corner, and pieces for the rows that leaves in doubt."""
    cuts = _distinct(cuts, problem.interval)
    if kinked and len(cuts):
        return in_pieces(problem, cuts, halvings)
    problem, start = _centred(problem, (guesses if len(guesses) else cuts).astype(float))
    line = problem.line()
    area = sweep(line, start, _HALVINGS_BEFORE_PIECES if len(cuts) else halvings)
    nodes = area.nodes
    if len(cuts):
        doubtful = _doubtful(line, area, problem.interval.position(cuts.astype(float)))
        if survey and (others := _between_peaks(problem, line, area)) is not None:
            doubtful |= (others != others[0]).any(axis=0)
            cuts = np.concatenate([cuts, others])
        if (rows := np.flatnonzero(doubtful)).size:
            pieces = in_pieces(problem.take(rows), cuts[:, rows], halvings)
            area.log[rows], area.error[rows], area.sign[rows], again = pieces
            nodes = [part.only(~np.isin(part.rows, rows)) for part in nodes]
            nodes += [part.among(rows) for part in again]
    return area.log, area.error, area.sign, nodes


def _between_peaks(problem: Problem, line: Line, area: Area) -> Array | None:
    """Cuts at the peaks and the troughs, for rows with a second peak. Other rows repeat a single value."""
    xp, interval = problem.xp, problem.interval
    bounded = interval.lower is not None and interval.upper is not None
    places = other_peaks(line.level, area.peak, bounded, xp.accuracy, xp.reach)
    return None if places is None else interval.place(xp, xp.array(places))[0].value


def _distinct(cuts: Array, interval: Interval) -> Array:
    """The breaks inside the interval, in order, thinned evenly if there are very many."""
    cuts = cuts if interval.lower is None else np.maximum(cuts, interval.lower)
    cuts = np.sort(cuts if interval.upper is None else np.minimum(cuts, interval.upper), axis=0)
    cuts = np.concatenate([cuts[:1], cuts[1:][(cuts[1:] != cuts[:-1]).any(axis=1)]])
    return cuts.take(np.linspace(0, len(cuts) - 1, min(len(cuts), _MOST_BREAKS)).round().astype(int), axis=0)


def _centred(problem: Problem, guesses: Floats) -> tuple[Problem, Floats]:
    """Where to start looking for the peak. The whole line has no natural unit, so it is given one."""
    interval = problem.interval
    positions = interval.position(guesses)
    usable = np.isfinite(positions)
    start = np.where(usable, positions, 0.0).sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
    if interval.lower is not None or interval.upper is not None:
        return problem, _unless_misleading(problem.line(), start)
    step = np.where(usable, np.abs(positions - start), 0.0).max(axis=0, initial=0.0) / 2
    step = np.where(step > 0, step, np.where(start != 0, np.abs(start) / 16, 1.0))
    peak = find_peak(problem.line().level, start, step, 1e300, widen=True)
    # Without a peak the integral diverges, and the tails will show that.
    middle, scale = np.where(peak.found, peak.at, start), np.where(peak.found, 6 * peak.width, step)
    scaled = replace(interval, middle=problem.xp.array(middle), scale=problem.xp.array(scale))
    return replace(problem, interval=scaled), np.zeros(len(start))


def _unless_misleading(line: Line, start: Floats) -> Floats:
    """A far guess can fall where rounding has broken the integrand up. The middle may then be higher."""
    rows = np.flatnonzero(np.abs(start) > _FAR_GUESS)
    if rows.size:
        guess, middle = line.level(start[rows] * np.array([[1.0], [0.0]]), rows)
        start[rows[np.isfinite(middle) & ~(guess >= middle)]] = 0.0
    return start


def _doubtful(line: Line, area: Area, positions: Floats) -> Mask:
    """Rows that did not converge, or that have weight at a break too far out for the grid to resolve."""
    xp, peak = line.arithmetic, area.peak
    logs = area.log.astype(float)
    allowed = 0.0 if xp.precise else 4 * np.exp(-xp.accuracy) + 1e-13 * np.abs(logs)
    doubtful = np.isnan(logs) | (np.isfinite(logs) & (area.error > allowed))
    far = np.isfinite(positions) & (np.abs(positions - peak.at) > RESOLVED * peak.width)
    rows = np.flatnonzero(far.any(axis=0) & np.isfinite(logs) & ~doubtful)
    if rows.size:
        heights = line.level(np.where(far, positions, peak.at)[:, rows], rows)
        doubtful[rows] = (far[:, rows] & (heights > peak.height[rows] - xp.accuracy)).any(axis=0)
    return np.asarray(doubtful)
