"""The training samples' part of the intrinsic Bayes factors: averages of m_h / m_largest over them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial, reduce
from operator import add

import numpy as np

from derive.runtime.arithmetics.float64 import current_float64, float64
from derive.runtime.arithmetics.precision import FALLBACK_BUDGET, in_mpmath
from derive.runtime.base import progress
from derive.runtime.base.types import Floats, Integers, Mask, Value
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, centre, join, radius
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.marginals import averages
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.selection import Selection
from derive.runtime.marginals.strategies import SHARED_PANELS
from derive.runtime.marginals.ties import Ties
from derive.runtime.marginals.training import TrainingMarginals

# The training samples' part of the 1e-9 promised in log B. The whole data have the rest.
TOLERANCE = 4e-10
# N samples drawn at random leave a standard error near 1/sqrt(N). Their average is computed to this share of
# that, and never so roughly that the bounds on tails, which count on a fall of exp(-8), would fail.
_SHARE_OF_STANDARD_ERROR, _LOOSEST = 0.1, 4e-4
# With fewer than this, that saves no time worth having.
_WORTH_LOOSENING = 50
# Samples in one call of a marginal, and ratios held at once for a batch.
_CHUNK, _MOST_STORED = 2**15, 2**18
# Integrals share their terms within a call, so they take more at once.
_SHARED_CHUNK = 2**17
# With a larger error than this, a sample's marginal may be a divergent one that rounding cut short.
_UNRESOLVED = 5e-3
_AVERAGES = {
    "arithmetic": averages.log_mean,
    "median": averages.log_median,
    "geometric": averages.log_geometric_mean,
}


@dataclass(frozen=True)
class Study:
    candidates: Sequence[Candidate]
    # The candidate with the most parameters, through which the others are compared.
    largest: int
    selection: Selection
    methods: Sequence[str]
    # How many quadratures are nested in a sample's marginals.
    depth: int = 2
    # What else goes into each candidate's log-marginal, in the shape (candidates, data sets, samples). It
    # takes the indices of the samples, or None for all, and which of them are proper in each data set.
    adjust: Callable[[Arithmetic, Sequence[Observed], Integers | None, Mask], Value] | None = None

    @property
    def tolerance(self) -> float:
        """The error aimed at in the log of an average, apart from its standard error."""
        if not self.selection.is_random or self.selection.size < _WORTH_LOOSENING:
            return TOLERANCE
        return float(min(_SHARE_OF_STANDARD_ERROR / self.selection.size**0.5, _LOOSEST))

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
    # The names of those that ran.
    strategies: set[str] = field(default_factory=set)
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
            set().union(*(part.strategies for part in parts)),
        )
    )


def _ratio(study: Study, logs: Sequence[Value], index: int) -> Value:
    """Candidates that differ only in a region have one marginal, whose error cancels."""
    if study.candidates[index].factors == study.candidates[study.largest].factors:
        return Ball(centre(logs[index]) - centre(logs[index]))
    return logs[index] - logs[study.largest]


def log_ratios(xp: Arithmetic, study: Study, groups: Sequence[Observed], wanted: Integers) -> Value:
    """For some samples of one data set, in the shape (others, samples). An improper sample gives infinity."""
    marginals = TrainingMarginals(Failures.of(xp, groups), plain=True)
    parts, done = [], 0
    for picks in study.selection.chunks(256, wanted):
        xp.spend(picks[0].positions.shape[1] * len(study.candidates))
        logs = marginals.of_candidates(study.candidates, picks)
        improper = reduce(np.logical_or, (np.isinf(centre(value).astype(float)) for value in logs))
        ratios = as_ball(join([_ratio(study, logs, index) for index in study.others]))
        parts.append(
            Ball(
                np.where(improper, xp.array([[np.inf]]), ratios.value), np.where(improper, 0, radius(ratios))
            )
        )
        done += improper.shape[1]
        progress.report("Training samples" + " in mpmath" * xp.precise, done, len(wanted))
    ratios = as_ball(join(parts, axis=1))
    if study.adjust is None:
        return ratios
    return (
        ratios + study.adjust(xp, groups, wanted, ~np.isinf(ratios.value[:1].astype(float)))[study.others, 0]
    )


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
        shape = (len(study.others), len(groups[0].failures.floats), study.selection.size)
        self._logs, self._errors = np.empty(shape), np.empty(shape, dtype=np.float32)
        self._proper = np.ones(shape[1:], dtype=bool)
        self._ties = cache(partial(Ties, study.candidates, study.selection, groups))
        for row in range(shape[1] if study.depth > 1 else 0):
            self._proper[row, self._ties(row).plainly_divergent()] = False
        tolerance = np.exp(-current_float64().accuracy)
        if study.selection.is_random:
            # Most samples beat their tolerance sevenfold, but the errors of inner integrals use that up.
            tolerance = study.tolerance / (3 if study.depth > 1 else 1)
        with float64(tolerance) as xp:
            self._strategies = self._fill(xp)
            if study.adjust is not None:
                known = self._proper & np.isfinite(self._logs).all(axis=0)
                more = study.adjust(xp, groups, None, known)[study.others]
                self._logs += centre(more)
                self._errors += radius(more) * 1.001
        self._settle_propriety()

    def _fill(self, xp: Arithmetic) -> set[str]:
        study, (sets, size), done = self._study, self._proper.shape, 0
        marginals = TrainingMarginals(Failures.of(xp, self._groups))
        for picks in study.selection.chunks(
            max(
                1,
                min(_SHARED_CHUNK if study.depth else _CHUNK, _MOST_STORED * 4 // len(study.candidates))
                // sets,
            )
        ):
            span = slice(done, done := done + picks[0].size)
            logs = marginals.of_candidates(study.candidates, picks, self._proper[:, span])
            for row, index in enumerate(study.others):
                ratio = _ratio(study, logs, index)
                # The factor covers the rounding to float32.
                self._logs[row, :, span], self._errors[row, :, span] = centre(ratio), radius(ratio) * 1.001
            self._proper[:, span] &= ~reduce(np.logical_or, (np.isinf(centre(value)) for value in logs))
            progress.report("Training samples", done, size)
        return marginals.strategies

    def _settle_propriety(self) -> None:
        known = np.isfinite(self._logs) & np.isfinite(self._errors)
        unresolved = self._proper & ~(known & (self._errors < _UNRESOLVED)).all(axis=0)
        for row in np.flatnonzero((unresolved | ~self._proper).any(axis=1)).tolist():
            ties = self._ties(row)
            doubtful = np.zeros_like(unresolved[row])
            doubtful[ties.not_surely_infinite(np.flatnonzero(~self._proper[row]))] = True
            for find in (ties.divergent, ties.infinite_as_rounded):
                self._proper[row, find(np.flatnonzero(unresolved[row] & self._proper[row]))] = False
            self._redo(row, doubtful | (self._proper[row] & ~known[:, row].all(axis=0)), 3 * FALLBACK_BUDGET)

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

    def _sharpen(self, row: int, samples: Mask) -> None:
        """A sample's own formula may keep digits that the terms of shared panels lose."""
        wanted, groups = np.flatnonzero(samples), [group.take(slice(row, row + 1)) for group in self._groups]
        if not wanted.size or SHARED_PANELS.name not in self._strategies:
            return
        with float64(self._study.tolerance / 8) as xp:
            again = log_ratios(xp, self._study, groups, wanted)
        kept = (np.isfinite(again.value) & (again.radius < _UNRESOLVED)).all(axis=0)
        kept &= ~(again.radius.max(axis=0) > self._errors[:, row, wanted].max(axis=0))
        self._logs[:, row, wanted[kept]] = again.value[:, kept]
        self._errors[:, row, wanted[kept]] = again.radius[:, kept] * 1.001

    def _blurring(self, row: int) -> Mask:
        """The samples whose errors keep an average of this data set from the tolerance."""
        study, rows = self._study, slice(row, row + 1)
        choices = (
            averages.blurring(method, logs[rows], errors[rows], self._proper[rows], study.tolerance)
            for method in study.methods
            for logs, errors in zip(self._logs, self._errors, strict=True)
        )
        return reduce(np.logical_or, choices)

    def averages(self, keep: bool) -> Averages:
        study, proper = self._study, self._proper
        found = {method: self._average(method) for method in study.methods}
        for mend in (self._sharpen, self._redo):
            blurred = reduce(add, ((ball.radius > study.tolerance).any(axis=1) for ball in found.values()))
            for row in np.flatnonzero(blurred).tolist():
                mend(row, self._blurring(row))
            if blurred.any():
                found = {method: self._average(method) for method in study.methods}
        result = Averages(found, (~proper).sum(axis=1), redone=self._redone, strategies=self._strategies)
        for method in study.methods if study.selection.is_random else ():
            result.standard_error[method] = np.stack(
                [averages.standard_error(method, logs, proper) for logs in self._logs], 1
            )
        if keep:
            result.proper, result.logs = proper[0], self._logs[:, 0]
        return result

    def _average(self, method: str) -> Ball:
        pairs = list(zip(self._logs, self._errors, strict=True))
        unknown = np.stack(
            [(self._proper & (np.isnan(logs) | np.isnan(errors))).any(axis=1) for logs, errors in pairs], 1
        )
        columns = [_AVERAGES[method](logs, errors, self._proper)[:, None] for logs, errors in pairs]
        ball = as_ball(join(columns, axis=1))
        return Ball(ball.value, np.where(unknown, np.nan, ball.radius))
