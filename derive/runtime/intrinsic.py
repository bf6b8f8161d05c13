"""The training samples' part of the intrinsic Bayes factors: averages of m_h / m_largest over them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import add

import numpy as np

from derive.runtime import averages, progress
from derive.runtime.arithmetic import Arithmetic, current_float64
from derive.runtime.ball import Ball, as_ball, centre, join, radius
from derive.runtime.factors import Candidate
from derive.runtime.observed import Observed, has_ordinary_size
from derive.runtime.precision import FALLBACK_BUDGET, in_mpmath
from derive.runtime.selection import Pick, Selection
from derive.runtime.training import TrainingMarginals
from derive.runtime.types import Array, Floats, Integers, Mask, Value

TOLERANCE = 5e-10
_CHUNK = 2**15
_MOST_STORED = 2**18
_UNRESOLVED = 1e-3
_AVERAGES = {"arithmetic": averages.log_mean, "median": averages.log_median}


@dataclass(frozen=True)
class Study:
    candidates: Sequence[Candidate]
    # The candidate with the most parameters, through which the others are compared.
    largest: int
    selection: Selection
    methods: Sequence[str]

    @property
    def others(self) -> list[int]:
        return [index for index in range(len(self.candidates)) if index != self.largest]


@dataclass
class Averages:
    """Arrays have the shape (data sets, candidates other than the largest)."""

    by_method: dict[str, Ball]
    improper: Integers
    standard_error: dict[str, Floats] = field(default_factory=dict)
    redone: int = 0
    # For the last data set: which samples count, and their log-ratios.
    proper: Mask | None = None
    logs: Floats | None = None


def average_ratios(study: Study, groups: Sequence[Observed]) -> Averages:
    sets = len(groups[0].failures.floats)
    step = max(1, _MOST_STORED // (study.selection.size * len(study.others)))
    parts = [
        _Ratios(study, [g.take(slice(i, i + step)) for g in groups]).averages(sets == 1)
        for i in range(0, sets, step)
    ]
    return (
        parts[0]
        if len(parts) == 1
        else Averages(
            {method: as_ball(join([part.by_method[method] for part in parts])) for method in study.methods},
            np.concatenate([part.improper for part in parts]),
            {
                method: np.concatenate([part.standard_error[method] for part in parts])
                for method in parts[0].standard_error
            },
            sum(part.redone for part in parts),
        )
    )


def log_ratios(xp: Arithmetic, study: Study, groups: Sequence[Observed], wanted: Integers) -> Value:
    """For some samples of one data set, in the shape (others, samples). An improper sample gives infinity."""
    marginals = TrainingMarginals(xp, [group.failures.lift(xp) for group in groups])
    parts, done = [], 0
    for picks in study.selection.chunks(256, wanted):
        xp.spend(picks[0].positions.shape[1] * len(study.candidates))
        logs = marginals.of_candidates(study.candidates, picks)
        improper = reduce(np.logical_or, (np.isinf(centre(value).astype(float)) for value in logs))
        ratios = as_ball(join([logs[index] - logs[study.largest] for index in study.others]))
        parts.append(
            Ball(
                np.where(improper, xp.array([[np.inf]]), ratios.value), np.where(improper, 0, radius(ratios))
            )
        )
        done += improper.shape[1]
        progress.report("Training samples in mpmath", done, len(wanted))
    return join(parts, axis=1)


def precise_averages(xp: Arithmetic, study: Study, groups: Sequence[Observed], proper: Mask) -> list[Value]:
    """For one data set, an array of shape (1, others) per method."""
    ratios = log_ratios(xp, study, groups, np.flatnonzero(proper))
    worst = radius(ratios).max(axis=1)[None]
    rows = [[averages.precise_average(xp, method, row) for row in centre(ratios)] for method in study.methods]
    return [Ball(np.concatenate(row)[None], worst) for row in rows]


class _Ratios:
    """Every sample's log-ratios for a few data sets, in float64, mended where they need it."""

    def __init__(self, study: Study, groups: Sequence[Observed]) -> None:
        self._study, self._groups, self._redone = study, groups, 0
        xp, sets, size = current_float64(), len(groups[0].failures.floats), study.selection.size
        self._logs = np.empty((len(study.others), sets, size))
        self._errors = np.empty(self._logs.shape, dtype=np.float32)
        self._proper = np.ones((sets, size), dtype=bool)
        marginals, done = TrainingMarginals(xp, [group.failures.lift(xp) for group in groups]), 0
        nested = max(f.roles.marginal.formula().integrals for c in study.candidates for f in c.factors) > 1
        for picks in study.selection.chunks(max(1, (256 if nested else _CHUNK) // sets)):
            logs = marginals.of_candidates(study.candidates, picks)
            span = slice(done, done := done + logs[0].shape[1])
            for row, index in enumerate(study.others):
                ratio = logs[index] - logs[study.largest]
                self._logs[row, :, span], self._errors[row, :, span] = centre(ratio), radius(ratio) * 1.001
            self._proper[:, span] = ~reduce(np.logical_or, (np.isinf(centre(value)) for value in logs))
            progress.report("Training samples", done, size)
        self._settle_propriety()

    def _settle_propriety(self) -> None:
        unresolved = self._proper & ~(np.isfinite(self._logs) & (self._errors < _UNRESOLVED)).all(axis=0)
        for row in np.flatnonzero((unresolved | ~self._proper).any(axis=1)):
            doubtful = unresolved[row].copy()
            suspects = np.flatnonzero(doubtful | ~self._proper[row])
            patterns, floats_tie = self._tie_patterns(row, suspects)
            tied = np.array(
                [len(set(pattern[1])) < len(pattern[1]) for pattern in patterns.keys], dtype=bool
            )[patterns.index]
            # Without a tie, infinity may be overflow, or two numbers that float64 cannot tell apart.
            doubtful[suspects[floats_tie if has_ordinary_size(self._groups, row) else ~tied]] = True
            if not self._study.candidates[0].evaluator.support.discrete:
                for number in np.unique(patterns.index[tied & unresolved[row, suspects]]):
                    alike = suspects[(patterns.index == number) & unresolved[row, suspects]]
                    if self._tie_diverges(row, int(alike[0])):
                        self._proper[row, alike], doubtful[alike] = False, False
            self._redo(row, doubtful, 10 * FALLBACK_BUDGET)

    def _tie_patterns(self, row: int, samples: Integers) -> tuple["_Patterns", Mask]:
        """Which values of each sample are equal; and whether float64 makes more of them equal."""
        columns = [group.failures for group in self._groups]
        exact, rounded = (
            np.split(
                np.unique(np.concatenate(part), return_inverse=True)[1], np.cumsum(list(map(len, part)))[:-1]
            )
            for part in ([c.given[row] for c in columns], [c.floats[row] for c in columns])
        )
        keys: list[tuple[tuple[int, ...], tuple[int, ...]]] = []
        index, differ = [], []
        for picks in self._study.selection.chunks(_CHUNK, samples):
            found, blurred = (_first_equal(codes, picks) for codes in (exact, rounded))
            distinct, inverse = np.unique(found, axis=1, return_inverse=True)
            share = tuple(len(pick.table) for pick in picks)
            keys += [key for column in distinct.T if (key := (share, tuple(column))) not in keys]
            index.append(
                np.array([keys.index((share, tuple(column))) for column in distinct.T])[inverse.ravel()]
            )
            differ.append((found != blurred).any(axis=0))
        return _Patterns(keys, np.concatenate(index)), np.concatenate(differ)

    def _tie_diverges(self, row: int, sample: int) -> bool:
        """Pull the tied values apart by less and less: a finite marginal settles, and an infinite one grows."""
        study, xp = self._study, current_float64()
        (picks,) = study.selection.chunks(1, np.array([sample]))
        everything = np.concatenate([group.failures.floats[row] for group in self._groups])
        gaps, values, start = np.array([1e-2, 1e-3, 1e-4]), [], 1
        for group, pick in zip(self._groups, picks, strict=True):
            x = group.failures.floats[row][pick.positions]
            others = np.where(everything != x, everything, np.inf)
            nearest = np.take_along_axis(others, np.abs(others - x).argmin(axis=1)[:, None], axis=1)
            steps = np.arange(start, start := start + len(x))[:, None]
            values.append(Ball((x + gaps * steps * (nearest - x) / 4)[:, :, None]))
        whole = [Pick(np.arange(len(pick.table))[:, None], None) for pick in picks]
        logs = TrainingMarginals(xp, values).of_candidates(study.candidates, whole)
        rises = np.diff(np.hstack([centre(value) for value in logs]), axis=0)
        return bool(((rises[1] > 0.01) & (rises[1] > 0.4 * rises[0])).any())

    def _redo(self, row: int, samples: Mask, budget: float = FALLBACK_BUDGET) -> None:
        wanted, groups = np.flatnonzero(samples), [group.take(slice(row, row + 1)) for group in self._groups]
        better = (
            in_mpmath(lambda mp: log_ratios(mp, self._study, groups, wanted), budget) if wanted.size else None
        )
        if better is None:
            return
        kept = (np.isinf(better.value) | (better.radius < _UNRESOLVED)).all(axis=0)
        wanted, better = wanted[kept], better[:, kept]
        self._logs[:, row, wanted], self._errors[:, row, wanted] = better.value, better.radius * 1.001
        self._proper[row, wanted] = ~np.isinf(better.value).any(axis=0)
        self._redone += len(wanted)

    def averages(self, keep: bool) -> Averages:
        study, proper = self._study, self._proper
        found = {method: self._average(method) for method in study.methods}
        blurred = reduce(add, ((ball.radius > TOLERANCE).any(axis=1) for ball in found.values()))
        for row in np.flatnonzero(blurred):
            rows = slice(row, row + 1)
            choices = (
                averages.blurring(method, logs[rows], errors[rows], proper[rows], TOLERANCE)
                for method in study.methods
                for logs, errors in zip(self._logs, self._errors, strict=True)
            )
            self._redo(row, reduce(np.logical_or, choices))
        if blurred.any():
            found = {method: self._average(method) for method in study.methods}
        result = Averages(found, (~proper).sum(axis=1), redone=self._redone)
        for method in study.methods if study.selection.is_random else ():
            result.standard_error[method] = np.stack(
                [averages.standard_error(method, logs, proper) for logs in self._logs], 1
            )
        if keep:
            result.proper, result.logs = proper[0], self._logs[:, 0]
        return result

    def _average(self, method: str) -> Ball:
        unknown = (self._proper & np.isnan(self._logs + self._errors)).any(axis=2).T
        columns = [
            _AVERAGES[method](logs, errors, self._proper)[:, None]
            for logs, errors in zip(self._logs, self._errors, strict=True)
        ]
        ball = as_ball(join(columns, axis=1))
        return Ball(ball.value, np.where(unknown, np.nan, ball.radius))


@dataclass(frozen=True)
class _Patterns:
    keys: list[tuple[tuple[int, ...], tuple[int, ...]]]
    index: Integers


def _first_equal(codes: Sequence[Integers], picks: Sequence[Pick]) -> Array:
    """For each place in each sample, the first place that holds the same value."""
    values = np.concatenate([code[pick.positions] for code, pick in zip(codes, picks, strict=True)])
    return np.stack([(values == row).argmax(axis=0) for row in values])
