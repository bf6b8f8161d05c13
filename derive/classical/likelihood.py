"""The generated likelihood of many cells of data at many trial values at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from derive.runtime.arithmetics.float64 import current_float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Mask, Value
from derive.runtime.contract.evaluator import Evaluator, Marginal
from derive.runtime.contract.sample import Sample
from derive.runtime.contract.terms import log_likelihood
from derive.runtime.data.observed import Column, Observed
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius
from derive.runtime.marginals.general import GENERAL

_MOST_TERMS_AT_ONCE = 2**17


@dataclass(frozen=True)
class Units:
    """Values in increasing order, and how many units each stands for. Intervals have upper `ends` too."""

    values: Floats
    counts: Floats
    # Whether float64 holds only an approximation of the numbers given.
    rounded: bool = False
    ends: Floats | None = None

    @classmethod
    def pooled(cls, columns: Sequence[Column], ends: Sequence[Column] = ()) -> Self:
        values = np.concatenate([column.floats[0] for column in columns])
        rounded = any(column.rounded is not None for column in (*columns, *ends))
        # Complex numbers sort as pairs do.
        keys = values + 1j * np.concatenate([column.floats[0] for column in ends]) if ends else values
        distinct, places = np.unique(keys, return_inverse=True)
        totals = np.bincount(places, np.concatenate([column.each for column in columns]), len(distinct))
        return cls(distinct.real, totals.astype(float), rounded, distinct.imag if ends else None)

    def quantiles(self, shares: Floats) -> Floats:
        reached = np.cumsum(self.counts)
        return np.asarray(self.values[np.searchsorted(reached, shares * reached[-1])])

    def thinned(self, most: int) -> "Units":
        """Runs of neighbours are merged. The extremes stay, because they decide where an edge can be."""
        if len(self.values) <= most:
            return self
        starts = np.r_[0, np.linspace(1, len(self.values) - 1, most - 1).astype(int)]
        middles = (starts + np.r_[starts[1:], len(self.values)] - 1) // 2
        ends = None if self.ends is None else self.ends[middles]
        return Units(self.values[middles], np.add.reduceat(self.counts, starts), self.rounded, ends)

    @property
    def highest(self) -> Floats:
        return self.values if self.ends is None else self.ends


@dataclass(frozen=True)
class Cell:
    """Groups that share every parameter."""

    failures: Units
    censored: Units
    # By the kind of term: "left", "interval" and "entry".
    others: Mapping[str, Units] = field(default_factory=dict)

    @classmethod
    def pooled(cls, groups: Sequence[Observed]) -> Self:
        others = {
            kind: Units.pooled(*zip(*(g.others[kind] for g in groups if kind in g.others), strict=True))
            for kind in sorted({kind for group in groups for kind in group.others})
        }
        failures, censored = (
            Units.pooled([g.failures for g in groups]),
            Units.pooled([g.censored for g in groups]),
        )
        return cls(failures, censored, others)

    @property
    def length(self) -> int:
        return sum(len(units.values) for units in (self.failures, self.censored, *self.others.values()))

    def of_kinds(self, *kinds: str) -> list[Units]:
        every = {"failed": self.failures, "right": self.censored, **self.others}
        return [every[kind] for kind in kinds if kind in every and len(every[kind].values)]

    @cached_property
    def typical(self) -> Units:
        """Roughly where the units failed; or, if none has, where they are now."""
        parts = self.of_kinds("failed", "left", "interval") or self.of_kinds("right")
        if not parts:
            raise DeriveError("a group says nothing of the parameters.")
        values = np.concatenate([part.values + (part.highest - part.values) / 2 for part in parts])
        order = np.argsort(values, kind="stable")
        return Units(values[order], np.concatenate([part.counts for part in parts])[order])

    def thinned(self, most: int) -> "Cell":
        """Not with late entry: the likelihood is bounded only since each entry precedes its own exit."""
        if "entry" in self.others:
            return self
        others = {kind: units.thinned(most) for kind, units in self.others.items()}
        return Cell(self.failures.thinned(most), self.censored.thinned(most), others)


class Likelihood:
    """Trial values have the shape (..., cells, parameters), and results the shape (..., cells)."""

    def __init__(self, evaluator: Evaluator, generated: Marginal, cells: Sequence[Cell]) -> None:
        self.evaluator, self.cells, self._generated = evaluator, cells, generated
        # The support must reach down to the first of these, up to the second, and past the third.
        self._least, self._greatest, self._last_running = np.array(
            [
                (
                    min(
                        (u.highest.min() for u in cell.of_kinds("failed", "left", "interval")), default=np.inf
                    ),
                    cell.failures.values.max(initial=-np.inf),
                    max((u.values[-1] for u in cell.of_kinds("right", "interval", "entry")), default=-np.inf),
                )
                for cell in cells
            ]
        ).T
        # Cells of one kind and of like length are padded, and evaluated together.
        self._stacks: dict[tuple[str, object], list[int]] = {}
        for index, cell in enumerate(cells):
            terms = (len(cell.failures.values) > 0, len(cell.censored.values) > 0, *cell.others)
            self._stacks.setdefault((self._kind(cell), (terms, (cell.length // 32).bit_length())), []).append(
                index
            )

    @property
    def length(self) -> int:
        return sum(cell.length for cell in self.cells)

    def thinned(self, most: int) -> "Likelihood":
        return Likelihood(self.evaluator, self._generated, [cell.thinned(most) for cell in self.cells])

    def __call__(self, values: Floats) -> Floats:
        """Minus infinity where the values could not have given the data."""
        trials = values.reshape(-1, *values.shape[-2:])
        logs = np.empty(trials.shape[:2])
        for ((kind, _), members), sample in zip(self._stacks.items(), self._samples, strict=True):
            step = max(1, _MOST_TERMS_AT_ONCE // (len(members) * self.cells[members[0]].length))
            for first in range(0, len(trials), step):
                some = np.moveaxis(trials[first : first + step, members], -1, 0)
                logs[first : first + step, members] = centre(self._log(kind, sample, list(some)))
        logs = logs.reshape(values.shape[:-1])
        return np.where(self.covers(values) & np.isfinite(logs), logs, -np.inf)

    def rounding(self, values: Floats) -> Floats:
        """A bound on the rounding error of the log-likelihood, for values of three axes."""
        bounds = np.empty(values.shape[:2])
        for ((kind, _), members), sample in zip(self._stacks.items(), self._ball_samples, strict=True):
            balls = list(map(Ball, np.moveaxis(values[:, members], -1, 0)))
            bounds[:, members] = radius(self._log(kind, sample, balls))
        return np.where(np.isnan(bounds), np.inf, bounds)

    def covers(self, values: Floats) -> Mask:
        """Whether the support holds the data. An open end counts as closed: the supremum is the same."""
        if self.evaluator.regular:
            return np.ones(values.shape[:-1], dtype=bool)
        named = dict(zip(self.evaluator.names, np.moveaxis(values, -1, 0), strict=True))
        lower, upper = self.evaluator.edges(named)
        inside = (lower <= self._least) & (upper >= self._greatest) & (upper > self._last_running)
        return np.broadcast_to(inside, values.shape[:-1])

    def _log(self, kind: str, sample: Sample, values: Sequence[Value]) -> Value:
        if kind == GENERAL:
            return log_likelihood(sample.xp, self.evaluator, sample, values)
        return self._generated.formula(kind)(sample.xp, sample, *values)

    def _kind(self, cell: Cell) -> str:
        is_counted = self.evaluator.support.discrete and len(cell.censored.values)
        if cell.others or is_counted or not len(cell.failures.values):
            return GENERAL
        if not len(cell.censored.values):
            return "complete"
        early = "early" in self.evaluator.statistics and cell.censored.values[0] < cell.failures.values[0]
        return "early" if early else "censored"

    @cached_property
    def _samples(self) -> list[Sample]:
        return self._stacked(in_balls=False)

    @cached_property
    def _ball_samples(self) -> list[Sample]:
        return self._stacked(in_balls=True)

    def _stacked(self, in_balls: bool) -> list[Sample]:
        xp, samples = current_float64(), []
        for (kind, _), members in self._stacks.items():
            cells = [self.cells[index] for index in members]
            failed, censored = (
                (x, weights, total)
                for x, _, weights, total in (
                    _padded([cell.failures for cell in cells], in_balls),
                    _padded([cell.censored for cell in cells], in_balls),
                )
            )
            others = {}
            for term, units in cells[0].others.items():
                x, ends, weights, _ = _padded([cell.others[term] for cell in cells], in_balls)
                others[term] = (x, weights) if units.ends is None else (x, ends, weights)
            samples.append(self.evaluator.sample_class(kind)(xp, failed, censored, others))
        return samples


def _padded(columns: Sequence[Units], in_balls: bool) -> tuple[Value, Value, Value, Value]:
    """Values, upper ends, weights and their sum. A short column repeats its first value with no weight."""
    x, ends, weights = np.zeros((3, max(len(column.values) for column in columns), 1, len(columns)))
    for index, column in enumerate(columns):
        for padded, own in ((x, column.values), (ends, column.highest)):
            padded[:, 0, index] = own[:1]
            padded[: len(own), 0, index] = own
        weights[: len(column.values), 0, index] = column.counts
    if not in_balls:
        return x, ends, weights, weights.sum(axis=0)
    rounded = any(column.rounded for column in columns)
    low, high = (Ball(part, ROUNDOFF * np.abs(part) if rounded else 0.0) for part in (x, ends))
    return low, high, Ball(weights), Ball(weights.sum(axis=0))
