"""Integrate between breaks, for an integrand with corners or with several peaks."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.quadrature.intervals import Interval
from derive.runtime.quadrature.posterior import Nodes
from derive.runtime.quadrature.problem import Problem
from derive.runtime.quadrature.sweep import sweep
from derive.runtime.quadrature.trapezoid import Area

# Per row, the log of the integral's size, its relative error and its sign; then any nodes that were kept.
Sum: TypeAlias = tuple[Array, Floats, Floats, list[Nodes]]


def in_pieces(problem: Problem, cuts: Array, halvings: int) -> Sum:
    """Cut at the breaks and midway between them, so that each piece has one hard end at most.

    Each piece is mapped onto the whole line, which takes a corner or a singularity at its end to infinity.
    """
    xp, lower, upper = problem.xp, problem.interval.lower, problem.interval.upper
    cuts = np.sort(np.concatenate([cuts, *(end[None] for end in (lower, upper) if end is not None)]), axis=0)
    edges = np.sort(np.concatenate([cuts, (cuts[1:] + cuts[:-1]) / 2]), axis=0)
    piece, owner = np.nonzero(edges[1:] > edges[:-1])
    everyone = np.arange(cuts.shape[1])
    length = np.log((edges[-1] - edges[0]).astype(float))
    length = np.where(np.isfinite(length), length, 0.0)
    kinds: list[tuple[Integers, Value, Value, Floats]] = [
        (owner, edges[piece, owner], edges[piece + 1, owner], np.zeros(len(owner)))
    ]
    kinds += [(everyone, None, edges[0], length)] if lower is None else []
    kinds += [(everyone, edges[-1], None, length)] if upper is None else []
    areas = []
    for rows, low, high, start in kinds:
        before = None if lower is None else xp.log(low - lower[rows])
        after = None if upper is None else xp.log(upper[rows] - high)
        part = replace(
            problem.take(rows),
            interval=Interval(low, high, is_piece=True, log_before=before, log_after=after),
        )
        if rows.size:
            areas.append((rows, sweep(part.line(), start, halvings)))
    return _add_areas(xp, areas, len(everyone))


def _add_areas(xp: Arithmetic, areas: list[tuple[Integers, Area]], count: int) -> Sum:
    """Each row's pieces added, with their errors weighted by their shares."""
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
    nodes = [part.among(rows) for rows, area in areas for part in area.nodes]
    return result, error / np.abs(total.astype(float)), np.where(total < 0, -1.0, 1.0), nodes
