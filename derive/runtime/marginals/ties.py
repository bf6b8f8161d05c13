"""Which training samples are improper because they hold tied values, where float64 leaves that open."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from derive.runtime.arithmetics.float64 import current_float64, float64
from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.data.observed import Observed, is_plain
from derive.runtime.floats.ball import Ball, centre
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.selection import Pick, Selection
from derive.runtime.marginals.training import TrainingMarginals

_CHUNK = 2**15
# Enough to see a marginal grow by a hundredth.
_TOLERANCE = 2e-4
_GAPS, _WIDE_GAPS = np.array([1e-2, 1e-3, 1e-4]), np.array([0.16, 0.04, 0.01])
# A marginal that settles as gap^p keeps 10^-p of its growth at each step, and one that grows as the log of
# the gap keeps about 0.8. The first limit is for a sample whose own integral has already failed.
_KEPT, _SURELY_KEPT = 0.4, 0.65


class Ties:
    """Of one data set. Samples are given and returned as increasing indices.

    Entry ages are left out. They only raise a likelihood, so what diverges without them diverges with them.
    """

    def __init__(
        self, candidates: Sequence[Candidate], selection: Selection, groups: Sequence[Observed], row: int
    ) -> None:
        self._candidates, self._selection, self._groups, self._row = candidates, selection, groups, row
        self._growth: dict[tuple[object, ...], float] = {}

    def not_surely_infinite(self, infinite: Integers) -> Integers:
        """Without an exact tie, infinity may be overflow, or two numbers that float64 cannot tell apart."""
        if not infinite.size or is_plain(self._groups, self._row):
            return infinite[:0]
        return np.concatenate(
            [samples[~_has_tie(pattern)] for samples, _, pattern in self._patterns(infinite)]
        )

    def infinite_as_rounded(self, unresolved: Integers) -> Integers:
        """Those that diverge once the data's own rounding errors are left out."""
        one = [group.failures.take(slice(self._row, self._row + 1)) for group in self._groups]
        rounded = Failures(current_float64(), [each.lift(current_float64()) for each in one]).as_rounded()
        if not unresolved.size or rounded is None or not is_plain(self._groups, self._row):
            return unresolved[:0]
        marginals = TrainingMarginals(rounded)
        logs = (
            marginals.of_candidates(self._candidates, picks)
            for picks in self._selection.chunks(_CHUNK, unresolved)
        )
        return unresolved[
            np.concatenate([np.isinf([centre(log)[0] for log in chunk]).any(axis=0) for chunk in logs])
        ]

    def plainly_divergent(self) -> Integers:
        """Of those with a tie inside a group, before any is integrated: a nested one would take long to."""
        if all(
            len(np.unique(code)) == g.failures.units
            for code, g in zip(self._codes, self._groups, strict=True)
        ):
            return np.arange(0)
        tied = []
        for _, share, pattern in self._patterns(np.arange(self._selection.size)):
            first, second = np.triu_indices(len(pattern), 1)
            group = np.repeat(np.arange(len(share)), share)
            tied.append((pattern[first] == pattern[second])[group[first] == group[second]].any(axis=0))
        return self.divergent(np.flatnonzero(np.concatenate(tied)), _SURELY_KEPT)

    def divergent(self, unresolved: Integers, kept: float = _KEPT) -> Integers:
        """Samples that are tied in the same places diverge together, so one of them is tried.

        Where an edge of the support moves, they must also be in the same order.
        """
        found = [unresolved[:0]]
        if self._candidates[0].evaluator.support.discrete:
            return found[0]
        for samples, share, pattern in self._patterns(unresolved):
            for index in np.flatnonzero(_has_tie(pattern)):
                key = (share, *pattern[:, index].tolist())
                if key not in self._growth:
                    self._growth[key] = self._growth_kept(int(samples[index]))
                found += [samples[index : index + 1]] * (self._growth[key] > kept)
        return np.concatenate(found)

    @cached_property
    def _codes(self) -> list[Integers]:
        """For each group, numbers that are equal where its values are exactly equal."""
        values = [group.failures.given[self._row] for group in self._groups]
        return np.split(
            np.unique(np.concatenate(values), return_inverse=True)[1], np.cumsum(list(map(len, values)))[:-1]
        )

    def _patterns(self, samples: Integers) -> Iterator[tuple[Integers, tuple[int, ...], Integers]]:
        """Chunks of (samples, share, and for each place in a sample a number that only its ties share)."""
        done, regular = 0, all(candidate.evaluator.regular for candidate in self._candidates)
        for picks in self._selection.chunks(_CHUNK, samples):
            values = np.concatenate(
                [code[pick.positions] for code, pick in zip(self._codes, picks, strict=True)]
            )
            pattern = np.stack(
                [
                    (values == place).argmax(axis=0) if regular else (values < place).sum(axis=0)
                    for place in values
                ]
            )
            yield (
                samples[done : (done := done + values.shape[1])],
                tuple(len(pick.table) for pick in picks),
                pattern,
            )

    def _growth_kept(self, sample: int) -> float:
        """Pull the ties apart by less and less: a finite marginal settles, and an infinite one grows.

        This is the most that a candidate's growth keeps up, as a share, from one step to the next.
        """
        first, second = self._rises(sample, _GAPS)
        kept = (second / np.maximum(first, second))[second > 0.01].max(initial=0.0)
        if kept > _KEPT or np.isfinite(second).all():
            return float(kept)
        # Values so near could not be resolved. From wider gaps, only the growth of a pole is believed.
        first, second = self._rises(sample, _WIDE_GAPS)
        return float(((second > 0.5) & (second > 0.9 * first)).any())

    def _rises(self, sample: int, gaps: Floats) -> Floats:
        """How each candidate's log-marginal grows from one gap to the next."""
        (picks,) = self._selection.chunks(1, np.array([sample]))
        everything = np.concatenate([group.failures.floats[self._row] for group in self._groups])
        evaluator, values, start = self._candidates[0].evaluator, [], 1
        lower, upper = evaluator.edges(
            {parameter.name: parameter.usual for parameter in evaluator.parameters}
        )
        for group, pick in zip(self._groups, picks, strict=True):
            x = group.failures.floats[self._row][pick.positions]
            # Towards another observation, so as to stay inside the support.
            others = np.where(everything != x, everything, np.inf)
            nearest = np.take_along_axis(others, np.abs(others - x).argmin(axis=1)[:, None], axis=1)
            steps = np.arange(start, start := start + len(x))[:, None]
            # Beside an end of the support, the distance to that end is what a move must be small against.
            room = np.minimum(np.abs(x - lower), np.abs(upper - x))
            move = np.copysign(np.minimum(np.abs(nearest - x), np.where(room > 0, room, np.inf)), nearest - x)
            values.append(Ball((x + gaps * steps * move / 4)[:, :, None]))
        whole = [Pick(np.arange(len(pick.table))[:, None], None) for pick in picks]
        with float64(_TOLERANCE) as xp:
            logs = TrainingMarginals(Failures(xp, values)).of_candidates(self._candidates, whole)
        return np.diff(np.hstack([centre(value) for value in logs]), axis=0)


def _has_tie(pattern: Integers) -> Mask:
    return np.asarray((np.diff(np.sort(pattern, axis=0), axis=0) == 0).any(axis=0))
