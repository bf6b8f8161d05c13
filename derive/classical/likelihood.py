"""The generated likelihood of many cells of data at many trial values at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from derive.runtime.arithmetics.float64 import current_float64
from derive.runtime.base.types import Floats, Mask, Value
from derive.runtime.contract.evaluator import Evaluator, Marginal
from derive.runtime.contract.sample import Sample
from derive.runtime.data.observed import Column, Observed
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius

_MOST_TERMS_AT_ONCE = 2**17


@dataclass(frozen=True)
class Units:
    """Values in increasing order, and how many units each stands for."""

    values: Floats
    counts: Floats
    # Whether float64 holds only an approximation of the numbers given.
    rounded: bool = False

    @classmethod
    def pooled(cls, columns: Sequence[Column]) -> Self:
        values = np.concatenate([column.floats[0] for column in columns])
        counts = np.concatenate(
            [np.ones(c.floats.shape[1]) if c.counts is None else c.counts for c in columns]
        )
        distinct, places = np.unique(values, return_inverse=True)
        totals = np.bincount(places, counts, len(distinct)).astype(float)
        return cls(distinct, totals, any(column.rounded is not None for column in columns))

    def quantiles(self, shares: Floats) -> Floats:
        reached = np.cumsum(self.counts)
        return np.asarray(self.values[np.searchsorted(reached, shares * reached[-1])])

    def thinned(self, most: int) -> "Units":
        """Runs of neighbours are merged. The extremes stay, because they decide where an edge can be."""
        if len(self.values) <= most:
            return self
        starts = np.r_[0, np.linspace(1, len(self.values) - 1, most - 1).astype(int)]
        middles = (starts + np.r_[starts[1:], len(self.values)] - 1) // 2
        return Units(self.values[middles], np.add.reduceat(self.counts, starts), self.rounded)


@dataclass(frozen=True)
class Cell:
    """Groups that share every parameter."""

    failures: Units
    censored: Units

    @classmethod
    def pooled(cls, groups: Sequence[Observed]) -> Self:
        return cls(Units.pooled([g.failures for g in groups]), Units.pooled([g.censored for g in groups]))

    @property
    def length(self) -> int:
        return len(self.failures.values) + len(self.censored.values)


class Likelihood:
    """Trial values have the shape (..., cells, parameters), and results the shape (..., cells)."""

    def __init__(self, evaluator: Evaluator, generated: Marginal, cells: Sequence[Cell]) -> None:
        self.evaluator, self.cells, self._generated = evaluator, cells, generated
        self._least = np.array([cell.failures.values[0] for cell in cells])
        self._greatest = np.array([cell.failures.values[-1] for cell in cells])
        self._last_running = np.array([cell.censored.values.max(initial=-np.inf) for cell in cells])
        # Cells of one kind and of like length are padded, and evaluated together.
        self._stacks: dict[tuple[str, int], list[int]] = {}
        for index, cell in enumerate(cells):
            self._stacks.setdefault((self._kind(cell), (cell.length // 32).bit_length()), []).append(index)

    @property
    def length(self) -> int:
        return sum(cell.length for cell in self.cells)

    def thinned(self, most: int) -> "Likelihood":
        cells = [Cell(cell.failures.thinned(most), cell.censored.thinned(most)) for cell in self.cells]
        return Likelihood(self.evaluator, self._generated, cells)

    def __call__(self, values: Floats) -> Floats:
        """Minus infinity where the values could not have given the data."""
        trials = values.reshape(-1, *values.shape[-2:])
        logs = np.empty(trials.shape[:2])
        for ((kind, _), members), sample in zip(self._stacks.items(), self._samples, strict=True):
            formula = self._generated.formula(kind).numpy
            step = max(1, _MOST_TERMS_AT_ONCE // (len(members) * self.cells[members[0]].length))
            for first in range(0, len(trials), step):
                some = np.moveaxis(trials[first : first + step, members], -1, 0)
                logs[first : first + step, members] = centre(formula(sample, *some))
        logs = logs.reshape(values.shape[:-1])
        return np.where(self.covers(values) & np.isfinite(logs), logs, -np.inf)

    def rounding(self, values: Floats) -> Floats:
        """A bound on the rounding error of the log-likelihood, for values of three axes."""
        bounds = np.empty(values.shape[:2])
        for ((kind, _), members), sample in zip(self._stacks.items(), self._ball_samples, strict=True):
            balls = map(Ball, np.moveaxis(values[:, members], -1, 0))
            bounds[:, members] = radius(self._generated.formula(kind).numpy(sample, *balls))
        return np.where(np.isnan(bounds), np.inf, bounds)

    def covers(self, values: Floats) -> Mask:
        """Whether the support holds the data. An open end counts as closed: the supremum is the same."""
        if self.evaluator.regular:
            return np.ones(values.shape[:-1], dtype=bool)
        named = dict(zip(self.evaluator.names, np.moveaxis(values, -1, 0), strict=True))
        lower, upper = self.evaluator.edges(named)
        inside = (lower <= self._least) & (upper >= self._greatest) & (upper > self._last_running)
        return np.broadcast_to(inside, values.shape[:-1])

    def _kind(self, cell: Cell) -> str:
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
        xp = current_float64()
        return [
            self.evaluator.statistics_of(xp, kind)(
                xp,
                _padded([self.cells[index].failures for index in members], in_balls),
                _padded([self.cells[index].censored for index in members], in_balls),
            )
            for (kind, _), members in self._stacks.items()
        ]


def _padded(columns: Sequence[Units], in_balls: bool) -> tuple[Value, Value, Value]:
    """A short column repeats its first value with no weight, which changes no statistic."""
    x = np.empty((max(len(column.values) for column in columns), 1, len(columns)))
    weights = np.zeros_like(x)
    for index, column in enumerate(columns):
        x[:, 0, index] = column.values[:1]
        x[: len(column.values), 0, index] = column.values
        weights[: len(column.values), 0, index] = column.counts
    if not in_balls:
        return x, weights, weights.sum(axis=0)
    error = ROUNDOFF * np.abs(x) if any(column.rounded for column in columns) else 0.0
    return Ball(x, error), Ball(weights), Ball(weights.sum(axis=0))
