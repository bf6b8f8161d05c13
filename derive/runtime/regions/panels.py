"""Curves tabulated on Gauss-Legendre panels, which are halved wherever an answer is in doubt."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import Self, TypeAlias

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Mask
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball
from derive.runtime.regions.curves import Curves
from derive.runtime.regions.legendre import Rule, rule_for

# The first panels are this wide in arcsinh(v), which resolves a single ordinary peak.
_FIRST_WIDTH = 0.6
# A panel resolves a peak if it has about this many nodes for each of the peak's widths that it spans.
_NODES_PER_WIDTH = 1.5
# Enough to close in on a corner or on a peak of any width that float64 can place.
_MOST_ROUNDS = 64
# Nearer to underflow, exp and what follows it are many times slower.
_LEAST_LOG = -600.0
# Values in one table, which is 64 MB in float64.
MOST_VALUES = 2**23


@dataclass(frozen=True)
class Panels:
    """`logs` has the shape (curves of a row, rows, panels, nodes). Short rows end in empty panels."""

    curves: Curves
    rule: Rule
    # Which of the curves' rows these are.
    rows: Integers
    edges: Array
    logs: Array
    radii: Floats

    @property
    def xp(self) -> Arithmetic:
        return self.curves.xp

    @cached_property
    def half(self) -> Array:
        return np.asarray(np.diff(self.edges, axis=1) / 2)

    @cached_property
    def ids(self) -> Integers:
        """Each curve's place among all, in the shape (curves of a row, rows)."""
        return np.arange(len(self.logs))[:, None] * self.curves.rows + self.rows

    def take(self, some: Integers) -> Self:
        if len(some) == len(self.rows):
            return self
        logs, radii = self.logs[:, some], self.radii[:, some]
        return replace(self, rows=self.rows[some], edges=self.edges[some], logs=logs, radii=radii)

    def evaluate(self, wanted: Mask) -> None:
        """Fill in some panels of some curves, where these have any mass."""
        curves, ids = self.curves, self.ids[..., None]
        low, high = self.edges[:, :-1], self.edges[:, 1:]
        reached = (high.astype(float) > curves.ends[0, ids]) & (low.astype(float) < curves.ends[1, ids])
        # Limits are edges, but for rounding, so the middle tells which side a panel is on.
        inside = (low + self.half > curves.limits[0, ids]) & (low + self.half < curves.limits[1, ids])
        self.logs[wanted], self.radii[wanted] = self.xp.array([-np.inf]), 0.0
        curve, row, panel = np.nonzero(wanted & curves.alive[ids] & reached & inside & (self.half > 0))
        if curve.size:
            v = low[row, panel] + self.half[row, panel] * (1 + self.rule.nodes[:, None])
            found = curves.log(v, self.ids[curve, row])
            if not self.xp.precise:
                found.radius += curves.misplacement(v, found.value, self.ids[curve, row])
                found = _bridged(found)
            self.logs[curve, row, panel], self.radii[curve, row, panel] = found.value.T, found.radius.T

    def hiding(self) -> Mask:
        """The panels that are too wide for a peak in or near them."""
        edges = self.edges.astype(float)
        peak, width = (part[:, self.rows, None] for part in (self.curves.summits, self.curves.summit_widths))
        away = np.maximum(np.maximum(edges[:, :-1] - peak, peak - edges[:, 1:]), 0)
        wide = _NODES_PER_WIDTH * np.diff(edges, axis=1) > len(self.rule.nodes) * (width + away)
        return np.asarray(wide.any(axis=0))

    def halved(self, split: Mask) -> "Panels":
        """A log density is smoother than the density, so it can often be interpolated, at no cost."""
        xp, nodes = self.xp, len(self.rule.nodes)
        pieces = (1 + split) * (self.half > 0)
        first = np.cumsum(pieces, axis=1) - pieces
        edges = np.repeat(self.edges[:, -1:], pieces.sum(axis=1).max() + 1, axis=1)
        shape = (*self.logs.shape[:2], edges.shape[1] - 1, nodes)
        row, panel = np.nonzero(pieces)
        at, source = first[row, panel], np.zeros(shape[1:3], dtype=int)
        edges[row, at], source[row, at] = self.edges[row, panel], row * pieces.shape[1] + panel
        logs, radii = (
            old.reshape(shape[0], -1, nodes).take(source, axis=1) for old in (self.logs, self.radii)
        )
        empty = np.arange(shape[2]) >= pieces.sum(axis=1, keepdims=True)
        logs[:, empty], radii[:, empty] = xp.array([-np.inf]), 0.0
        row, panel = np.nonzero(pieces == 2)
        at, old, doubts = first[row, panel], self.logs[:, row, panel], self.radii[:, row, panel]
        edges[row, at + 1] = self.edges[row, panel] + self.half[row, panel]
        level = old[..., nodes // 2, None]
        miss = xp.log(np.abs((old - level) @ self.rule.last).sum(axis=-1)).astype(float)
        # Interpolation spreads the worst node's error over the panel, so that must be no worse than usual.
        allowed = np.logaddexp(-xp.accuracy - 2, np.log(2 * doubts.min(axis=-1)))
        worst = doubts.max(axis=-1)
        smooth = (miss < allowed) & (np.log(worst) < allowed + 1)
        new, wanted = (old - level) @ self.rule.halves + level, np.zeros(shape[:-1], dtype=bool)
        for side in range(2):
            logs[:, row, at + side] = new[..., side * nodes : (side + 1) * nodes]
            radii[:, row, at + side] = (worst + (0 if xp.precise else np.exp(miss)))[..., None]
            wanted[:, row, at + side] = ~smooth
        finer = replace(self, edges=edges, logs=logs, radii=radii)
        finer.evaluate(wanted)
        return finer


def _bridged(logs: Ball) -> Ball:
    """Far out in a tail, cancellation can lose a value here and there among a panel's nodes.

    It is given the higher of its nearest known neighbours, and an error as large as that.
    """
    if not (lost := np.isnan(logs.value) | np.isnan(logs.radius)).any():
        return logs
    known, nodes = np.where(lost, np.nan, logs.value), np.arange(len(lost))[:, None]
    before, after = (
        np.take_along_axis(known[way], np.maximum.accumulate(nodes * ~lost[way]), axis=0)[way]
        for way in np.s_[:, ::-1]
    )
    return Ball(np.where(lost, np.fmax(before, after), logs.value), np.where(lost, 1.0, logs.radius))


@dataclass(frozen=True)
class Sums:
    """One function's integral on each panel. Its values there are `terms` times exp(`top`)."""

    top: Array
    terms: Array
    log: Array
    # Of its integral up to any point of the panel: the first coefficients left out are smaller than the last
    # two kept, and the integral of P_n is at most 2/n. In the units of `terms`, and as a logarithm.
    miss: Array
    log_error: Floats

    @classmethod
    def of(cls, panels: Panels, logs: Array) -> Self:
        xp, rule = panels.xp, panels.rule
        top = logs.max(axis=-1)
        top = np.where(top == -np.inf, 0, top)
        terms = logs - top[..., None]
        terms = xp.exp(terms) if xp.precise else np.exp(np.maximum(terms, _LEAST_LOG)) * (terms > _LEAST_LOG)
        top, total = top + xp.log(panels.half), terms @ rule.weights
        miss = np.abs(terms @ rule.last).sum(axis=-1) * 2 / len(rule.nodes)
        miss = miss if xp.precise else miss + 4 * ROUNDOFF * total
        return cls(top, terms, top + xp.log(total), miss, (top + xp.log(miss)).astype(float))

    def inherited(self, panels: Panels, radii: Floats) -> Floats:
        """The relative error of each panel's integral that comes from the errors of the values."""
        if not radii.any():
            return np.zeros(radii.shape[:-1])
        terms, weights = self.terms.astype(float), panels.rule.weights.astype(float)
        if radii.max() < 0.01:
            most = 1.01 * radii * terms
        else:
            most = np.where(terms > 0, terms * np.expm1(np.minimum(radii, 700)), 0.0)
        return np.asarray((most @ weights) / np.maximum(terms @ weights, 1e-300))


def running(xp: Arithmetic, logs: Array) -> Array:
    """The log of the sum of the panels before each edge."""
    logs = np.concatenate([xp.array(np.full((*logs.shape[:-1], 1), -np.inf)), logs], axis=-1)
    if not xp.precise:
        return np.asarray(np.logaddexp.accumulate(logs, axis=-1))
    for panel in range(1, logs.shape[-1]):
        logs[..., panel] = xp.logaddexp(logs[..., panel - 1], logs[..., panel])
    return logs


# From panels to the answers for each row, in the shape (rows, ...), and to the panels that need halving.
Assess: TypeAlias = Callable[[Panels], tuple[Ball, Mask]]


def settle(curves: Curves, assess: Assess, width: float = _FIRST_WIDTH, rule: Rule | None = None) -> Ball:
    """Each row's answers, once no panel needs halving. If that takes too long, their errors show it."""
    pending, answers = [(_first_panels(curves, width, rule or rule_for(curves.xp)), 0)], None
    while pending:
        panels, rounds = pending.pop()
        size, hiding = 2 * panels.logs[:, 0].size, panels.hiding()
        least = 0 if panels.xp.precise else 64 * ROUNDOFF * np.abs(panels.edges[:, 1:])
        possible = (panels.half > least) & (rounds < _MOST_ROUNDS and size <= MOST_VALUES)
        split = hiding & possible
        # While every row has a peak to close in on, an answer would be wasted.
        if not split.any(axis=1).all():
            found, doubtful = assess(panels)
            if answers is None:
                shape = (curves.rows, *found.shape[1:])
                answers = Ball(np.zeros(shape, dtype=found.value.dtype), np.zeros(shape))
            answers.value[panels.rows], answers.radius[panels.rows] = found.value, found.radius
            answers.radius[panels.rows[hiding.any(axis=1)]] = np.inf
            split |= doubtful & possible
        if (rows := np.flatnonzero(split.any(axis=1))).size:
            for some in np.array_split(rows, min(len(rows), ceil(len(rows) * size / MOST_VALUES))):
                pending.append((panels.take(some).halved(split[some]), rounds + 1))
    assert answers is not None
    return answers


def tabulate(
    curves: Curves, is_rough: Callable[[Panels], Mask], width: float = _FIRST_WIDTH, rule: Rule | None = None
) -> tuple[Panels, Mask]:
    """For one curve in each row: its panels once none is rough, and whether that was reached."""
    rounds = list[Panels]()

    def assess(panels: Panels) -> tuple[Ball, Mask]:
        rounds.append(panels)
        split = is_rough(panels)
        return Ball(np.zeros(len(split)), np.where(split.any(axis=1), np.inf, 0.0)), split

    known = curves.alive & (settle(curves, assess, width, rule).radius == 0)
    shape = (1, curves.rows, max(each.half.shape[1] for each in rounds), rounds[0].logs.shape[-1])
    edges, logs, radii = np.zeros((curves.rows, shape[2] + 1)), np.zeros(shape), np.zeros(shape)
    for each in rounds:
        rows, count = each.rows, each.half.shape[1]
        edges[rows], logs[:, rows] = each.edges[:, -1:], -np.inf
        edges[rows, :count] = each.edges[:, :-1]
        logs[:, rows, :count], radii[:, rows, :count] = each.logs, each.radii
    return Panels(curves, rounds[0].rule, np.arange(curves.rows), edges, logs, radii), known


def _first_panels(curves: Curves, width: float, rule: Rule) -> Panels:
    xp, rows = curves.xp, curves.rows
    low, high = np.where(curves.alive, curves.ends, 0.0).reshape(2, -1, rows)
    # A little wider, so that a limit that is also an end is an edge to the last digit.
    low, high = np.arcsinh(low.min(axis=0)) - 1e-9, np.arcsinh(high.max(axis=0)) + 1e-9
    counts = np.ceil((high - low) / width)
    shares = np.minimum(np.arange(counts.max() + 1)[:, None] / counts, 1)
    even = xp.array(np.sinh(low + shares * (high - low)))
    inner = np.asarray((curves.cuts > even[0]) & (curves.cuts < even[-1]), dtype=bool)
    cuts = np.where(inner, curves.cuts, even[-1])[inner.any(axis=1)]
    edges = np.sort(np.concatenate([even, cuts]), axis=0)
    edges[1:] = np.where(edges[1:] == edges[:-1], even[-1], edges[1:])
    edges = np.sort(edges, axis=0)[: (edges < even[-1]).sum(axis=0).max() + 1].T
    shape = (len(curves.row) // rows, rows, edges.shape[1] - 1, len(rule.nodes))
    panels = Panels(curves, rule, np.arange(rows), edges, xp.array(np.zeros(shape)), np.zeros(shape))
    panels.evaluate(np.ones(shape[:-1], dtype=bool))
    return panels
