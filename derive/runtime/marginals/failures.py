"""The exact values from which training samples are taken, each with its own entry age."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from derive.runtime.base.types import Integers, Mask, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.contract.sample import Sample, as_cases
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre, join, radius, rearrange
from derive.runtime.marginals.general import GENERAL


class Failures:
    """All groups' values end to end. Each column has the shape (failures, data sets, 1)."""

    def __init__(
        self, xp: Arithmetic, values: Sequence[Value], entries: Sequence[Value] | None = None
    ) -> None:
        """A group's entries are None, or minus infinity for a unit that was seen from the start."""
        self.xp, self.values, self.x = xp, values, join(list(values))
        self._entries = entries or [None] * len(values)
        self.starts = np.cumsum([0, *(x.shape[0] for x in values)])

    @classmethod
    def of(cls, xp: Arithmetic, groups: Sequence[Observed]) -> Self:
        entries = [group.failure_entries and group.failure_entries.lift(xp) for group in groups]
        return cls(xp, [group.failures.lift(xp) for group in groups], entries)

    def as_rounded(self) -> Self | None:
        """Taken as exact, or None if they are. Rounding keeps order and ties, and so what diverges.

        A decimal's error hides that it is at no distance from itself.
        """
        if self.xp.precise or not radius(self.x).any():
            return None
        return type(self)(self.xp, [Ball(centre(x)) for x in self.values], self._entries)

    def kind(self, groups: Sequence[int]) -> str:
        return GENERAL if any(self._entries[g] is not None for g in groups) else "complete"

    def take(self, positions: Integers, sets: Integers | None = None) -> Value:
        """A case per column of positions: in every data set or, in one line, each in its own."""
        return _take(self.x, positions, sets)

    def sample(
        self, evaluator: Evaluator, kind: str, positions: Integers, sets: Integers | None = None
    ) -> Sample:
        """Of the cases that `take` gives."""
        sample = evaluator.sample(self.xp, self.take(positions, sets))
        if kind != GENERAL:
            return sample
        entry = [_take(column, positions, sets) for column in self._entry_term]
        return Sample(self.xp, (sample.x, sample.weight, sample.count), None, {"entry": entry})

    def are_late(self, positions: Integers) -> Mask:
        """For each data set and column of positions, whether all those units entered late."""
        return np.asarray(_take(self._entry_term[1], positions, None).all(axis=0), dtype=bool)

    @cached_property
    def first_equal(self) -> Integers:
        """For each unit, the first that is the same in every data set. For float64 only."""
        columns = [self.x, *(self._entry_term if self.kind(range(len(self.values))) == GENERAL else ())]
        table = np.hstack([part(column)[:, :, 0] for column in columns for part in (centre, radius)])
        _, first, where = np.unique(table, axis=0, return_index=True, return_inverse=True)
        return np.asarray(first[where])

    @cached_property
    def _entry_term(self) -> tuple[Value, Value]:
        """Ages and weights. A unit seen from the start has its own value in place of an age, at no weight."""
        ages = join([x if own is None else own for x, own in zip(self.values, self._entries, strict=True)])
        given = np.repeat([own is not None for own in self._entries], np.diff(self.starts))
        late = given[:, None, None] & np.asarray(centre(ages) > -np.inf, dtype=bool)
        kept: Value = np.where(late, centre(ages), centre(self.x))
        kept = Ball(kept, np.where(late, radius(ages), 0.0)) if isinstance(ages, Ball) else kept
        return kept, self.xp.array(late.astype(int))


def _take(column: Value, positions: Integers, sets: Integers | None) -> Value:
    if sets is None:
        return as_cases(column, positions)
    return rearrange(column, lambda array: array[positions, sets, 0][:, None, :])
