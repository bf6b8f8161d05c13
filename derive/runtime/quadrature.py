"""The logarithm of the integral of a positive function over a parameter, for many cases at once."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from derive.runtime import rows as layout
from derive.runtime.arithmetic import Arithmetic
from derive.runtime.ball import Ball, as_ball, centre, join, rearrange, spread_over
from derive.runtime.intervals import Interval
from derive.runtime.peaks import find_peak
from derive.runtime.trapezoid import Area, Line, integrate_line
from derive.runtime.types import Array, Floats, Integers, Mask, Value

# Takes a Point and the arguments, and returns the logarithm of the integrand.
Integrand: TypeAlias = Callable[..., Value]

# Numbers in one call of an integrand: its temporaries should stay in the processor's cache.
_CHUNK = 2**15
_MOST_ROWS = 2**13
_MOST_BREAKS = 200
_HALVINGS, _INNER_HALVINGS, _HALVINGS_BEFORE_PIECES = 8, 5, 2

_nested: ContextVar[bool] = ContextVar("nested", default=False)


@contextmanager
def nesting(inside: bool) -> Iterator[None]:
    """An integral inside another is refined less: where it is hard, the outer integrand is usually negligible."""
    token = _nested.set(inside)
    try:
        yield
    finally:
        _nested.reset(token)


@dataclass(frozen=True)
class _Problem:
    xp: Arithmetic
    integrand: Integrand
    arguments: Any
    interval: Interval
    sign: Integrand | None
    in_logs: bool

    def take(self, rows: Integers) -> "_Problem":
        return replace(self, arguments=layout.take(self.arguments, rows), interval=self.interval.take(rows))

    def line(self) -> Line:
        plain = layout.each(centre, self.arguments)
        width = layout.observations(plain)

        def evaluate(function: Integrand, u: Value, rows: Integers, jacobian: bool) -> Value:
            self.xp.spend(u.shape[0] * len(rows) * width)
            source = layout.each(as_ball, self.arguments) if isinstance(u, Ball) else plain
            row_step = max(min(16, len(rows)), _CHUNK // (width * u.shape[0])) if width < _CHUNK // 16 else 1
            node_step = max(1, _CHUNK // (width * min(row_step, len(rows))))
            columns = []
            for first in range(0, len(rows), row_step):
                some = rows[first : first + row_step]
                arguments, interval = layout.take(source, some), self.interval.take(some)
                parts = []
                for node in range(0, u.shape[0], node_step):
                    at = u[node : node + node_step, first : first + row_step]
                    point, log_jacobian = interval.place(self.xp, at, self.in_logs)
                    value = function(point, *arguments)
                    value = value + log_jacobian if jacobian and not isinstance(log_jacobian, int) else value
                    parts.append(spread_over(value, at.shape))
                columns.append(join(parts))
            return join(columns, axis=1)

        sign = self.sign
        return Line(
            lambda u, rows: evaluate(self.integrand, u, rows, True),
            self.xp,
            sign and (lambda u, rows: centre(evaluate(sign, u, rows, False))),
        )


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
) -> tuple[Ball, Floats]:
    """The log of the size of the integral of sign * exp(integrand), and its sign."""
    ends = [end if end is None or np.ndim(centre(end)) else xp.array([[end]]) for end in (lower, upper)]
    shape = layout.table_shape([ends, arguments, near, breaks])
    count = shape[0] * shape[1]
    ends, arguments, near, breaks = layout.flatten([ends, arguments, near, breaks], shape)
    low, high = (end if end is None else layout.stacked(end, count)[0] for end in ends)
    whole = _Problem(xp, integrand, arguments, Interval(low, high), sign, in_logs)
    logs, errors, signs = xp.array(np.full(count, -np.inf)), np.zeros(count), np.ones(count)
    wanted = np.arange(count) if low is None or high is None else np.flatnonzero(~(low >= high))
    halvings = _INNER_HALVINGS if _nested.get() else _HALVINGS
    with nesting(True):
        for first in range(0, len(wanted), _MOST_ROWS):
            rows = wanted[first : first + _MOST_ROWS]
            guesses, cuts = (layout.stacked(layout.take(item, rows), len(rows)) for item in (near, breaks))
            logs[rows], errors[rows], signs[rows] = _solve(whole.take(rows), guesses, cuts, kinked, halvings)
    return Ball(logs.reshape(shape), errors.reshape(shape)), signs.reshape(shape)


def _solve(
    problem: _Problem, guesses: Array, cuts: Array, kinked: bool, halvings: int
) -> tuple[Array, Floats, Floats]:
    cuts = _distinct(cuts, problem.interval)
    if kinked and len(cuts):
        return _in_pieces(problem, cuts, halvings)
    problem, start = _centred(problem, (guesses if len(guesses) else cuts).astype(float))
    line = problem.line()
    area = integrate_line(line, start, _HALVINGS_BEFORE_PIECES if len(cuts) else halvings)
    if len(cuts):
        rows = np.flatnonzero(_doubtful(line, area, problem.interval.position(cuts.astype(float))))
        if rows.size:
            pieces = _in_pieces(problem.take(rows), cuts[:, rows], halvings)
            area.log[rows], area.error[rows], area.sign[rows] = pieces
    return area.log, area.error, area.sign


def _distinct(cuts: Array, interval: Interval) -> Array:
    """The breaks inside the interval, in order, thinned evenly if there are very many."""
    cuts = cuts if interval.lower is None else np.maximum(cuts, interval.lower)
    cuts = np.sort(cuts if interval.upper is None else np.minimum(cuts, interval.upper), axis=0)
    cuts = np.concatenate([cuts[:1], cuts[1:][(cuts[1:] != cuts[:-1]).any(axis=1)]])
    return cuts[np.linspace(0, len(cuts) - 1, min(len(cuts), _MOST_BREAKS)).round().astype(int)]


def _centred(problem: _Problem, guesses: Floats) -> tuple[_Problem, Floats]:
    """Where to start looking for the peak. The whole line has no natural unit, so it is given one."""
    interval = problem.interval
    positions = interval.position(guesses)
    usable = np.isfinite(positions)
    start = np.where(usable, positions, 0.0).sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
    if interval.lower is not None or interval.upper is not None:
        return problem, start
    step = np.where(usable, np.abs(positions - start), 0.0).max(axis=0, initial=0.0) / 2
    step = np.where(step > 0, step, np.where(start != 0, np.abs(start) / 16, 1.0))
    peak = find_peak(problem.line().level, start, step, 1e300, widen=True)
    # Without a peak the integral diverges, and the tails will show that.
    middle, scale = np.where(peak.found, peak.at, start), np.where(peak.found, 6 * peak.width, step)
    scaled = replace(interval, middle=problem.xp.array(middle), scale=problem.xp.array(scale))
    return replace(problem, interval=scaled), np.zeros(len(start))


def _doubtful(line: Line, area: Area, positions: Floats) -> Mask:
    """Rows that did not converge, or that have weight at a break too far out for the grid to resolve."""
    xp, peak = line.arithmetic, area.peak
    logs = area.log.astype(float)
    allowed = 0.0 if xp.precise else 4 * np.exp(-xp.accuracy) + 1e-13 * np.abs(logs)
    doubtful = np.isnan(logs) | (np.isfinite(logs) & (area.error > allowed))
    far = np.isfinite(positions) & (np.abs(positions - peak.at) > 10 * peak.width)
    rows = np.flatnonzero(far.any(axis=0) & np.isfinite(logs) & ~doubtful)
    if rows.size:
        heights = line.level(np.where(far, positions, peak.at)[:, rows], rows)
        doubtful[rows] = (far[:, rows] & (heights > peak.height[rows] - xp.accuracy)).any(axis=0)
    return np.asarray(doubtful)


def _in_pieces(problem: _Problem, cuts: Array, halvings: int) -> tuple[Array, Floats, Floats]:
    """Cut at the breaks and midway between them, so that each piece has one hard end at most."""
    xp, lower, upper = problem.xp, problem.interval.lower, problem.interval.upper
    cuts = np.sort(np.concatenate([cuts, *(end[None] for end in (lower, upper) if end is not None)]), axis=0)
    edges = np.sort(np.concatenate([cuts, (cuts[1:] + cuts[:-1]) / 2]), axis=0)
    piece, owner = np.nonzero(edges[1:] > edges[:-1])
    everyone = np.arange(cuts.shape[1])
    length = np.log((edges[-1] - edges[0]).astype(float))
    length = np.where(np.isfinite(length), length, 0.0)
    kinds = [(owner, edges[piece, owner], edges[piece + 1, owner], np.zeros(len(owner)))]
    kinds += [(everyone, None, edges[0], length)] if lower is None else []
    kinds += [(everyone, edges[-1], None, length)] if upper is None else []
    areas = []
    for rows, low, high, start in kinds:
        before = None if lower is None else xp.log(low - lower[rows])
        after = None if upper is None else xp.log(upper[rows] - high)
        part = replace(problem.take(rows), interval=Interval(low, high, is_piece=True, log_before=before, log_after=after))
        if rows.size:
            areas.append((rows, integrate_line(part.line(), start, halvings)))
    return _add_areas(xp, areas, len(everyone))


def _add_areas(
    xp: Arithmetic, areas: list[tuple[Integers, Area]], count: int
) -> tuple[Array, Floats, Floats]:
    owner = np.concatenate([rows for rows, _ in areas])
    logs, errors, signs = (
        np.concatenate([getattr(area, name) for _, area in areas]) for name in ("log", "error", "sign")
    )
    heights = np.concatenate([area.peak.height for _, area in areas])
    levels, top = logs.astype(float), np.full(count, -np.inf)
    np.fmax.at(top, owner, levels)
    shift = np.where(np.isfinite(top), top, 0.0)
    # A piece that was not resolved does no harm if even its peak is far below the total.
    ignored = (levels == -np.inf) | (np.isnan(levels) & (heights < top[owner] - xp.accuracy - 20))
    shares = np.where(ignored, 0, xp.exp(logs - xp.array(shift[owner])))
    total = xp.array(np.zeros(count))
    np.add.at(total, owner, shares * signs)
    error = np.zeros(count)
    np.add.at(
        error, owner, np.where(ignored, 0.0, np.exp(levels - shift[owner] + errors) * np.minimum(errors, 1))
    )
    result = np.where(top == np.inf, np.inf, xp.array(shift) + xp.log(np.abs(total)))
    return result, error / np.abs(total.astype(float)), np.where(total < 0, -1.0, 1.0)
