"""Which training samples are used: all of them in a fixed order, or a seeded random subset."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb, prod

import numpy as np

from derive.runtime.base.types import Array, Integers
from derive.runtime.data.observed import Column
from derive.runtime.hypotheses.factors import Design

_LARGEST_TABLE = 2**17


@dataclass(frozen=True)
class Pick:
    """One group's part of some samples: sample i takes the values at table[:, rank[i]]."""

    table: Integers
    # None where the table has a column per sample; otherwise it lists all the group's combinations.
    rank: Integers | None

    @property
    def size(self) -> int:
        return self.table.shape[1] if self.rank is None else len(self.rank)

    @property
    def positions(self) -> Integers:
        return self.table if self.rank is None else self.table[:, self.rank]

    def spread(self, array: Array) -> Array:
        """From a value per column of the table, along the last axis, to one per sample."""
        return array if self.rank is None or array.shape[-1] == 1 else array.take(self.rank, axis=-1)


class Selection:
    def __init__(
        self, design: Design, failures: Sequence[Column], limit: int, subset: int, seed: int
    ) -> None:
        self._failures, self._units = failures, [column.units for column in failures]
        counts = {share: prod(map(comb, self._units, share)) for share in design.shares()}
        self.shares = [share for share, count in counts.items() if count]
        self.available = sum(counts.values())
        self.is_random = self.available > limit
        self._sizes = [counts[share] for share in self.shares]
        self._drawn: list[list[Integers]] = []
        if self.is_random:
            random = np.random.default_rng(seed)
            self._sizes = random.multinomial(subset, [size / self.available for size in self._sizes]).tolist()
            self._drawn = [
                [_distinct(random, n, m, size) for n, m in zip(self._units, share, strict=True)]
                for share, size in zip(self.shares, self._sizes, strict=True)
            ]
        self.size = sum(self._sizes)
        self._tables: dict[tuple[int, int], Integers] = {}

    @cached_property
    def _starts(self) -> Integers:
        return np.cumsum([0, *self._sizes])

    def chunks(self, step: int, wanted: Integers | None = None) -> Iterator[list[Pick]]:
        """The samples in order, or only those at the increasing indices `wanted`."""
        for number, share in enumerate(self.shares):
            start, end = self._starts[number : number + 2]
            local = None if wanted is None else wanted[(wanted >= start) & (wanted < end)] - start
            count = int(end - start) if local is None else len(local)
            for first in range(0, count, step):
                some = (
                    np.arange(first, min(first + step, count))
                    if local is None
                    else local[first : first + step]
                )
                yield self._picks(number, share, some, count)

    def _picks(self, number: int, share: Sequence[int], indices: Integers, total: int) -> list[Pick]:
        if self.is_random:
            return [
                Pick(self._positions(g, units[:, indices]), None)
                for g, units in enumerate(self._drawn[number])
            ]
        picks = []
        for group in reversed(range(len(share))):
            n, m = self._units[group], share[group]
            indices, rank = np.divmod(indices, comb(n, m))
            if comb(n, m) <= min(total, _LARGEST_TABLE):
                picks.append(Pick(self.table(group, m), rank))
            else:
                picks.append(Pick(self._positions(group, _unrank(n, m, rank)), None))
        return picks[::-1]

    def table(self, group: int, size: int) -> Integers:
        """Every combination of `size` of a group's failures, one per column."""
        if (group, size) not in self._tables:
            n = self._units[group]
            self._tables[group, size] = self._positions(group, _unrank(n, size, np.arange(comb(n, size))))
        return self._tables[group, size]

    def _positions(self, group: int, units: Integers) -> Integers:
        counts = self._failures[group].counts
        return units if counts is None else np.searchsorted(np.cumsum(counts), units, side="right")


def _unrank(n: int, size: int, rank: Integers) -> Integers:
    """The combinatorial number system: rank = C(c1, 1) + C(c2, 2) + ... with c1 < c2 < ..."""
    chosen = np.empty((size, len(rank)), dtype=np.int64)
    for k in range(size, 1, -1):
        binomials = np.array([comb(i, k) for i in range(n)])
        chosen[k - 1] = np.searchsorted(binomials, rank, side="right") - 1
        rank = rank - binomials[chosen[k - 1]]
    chosen[:1] = rank
    return chosen


def _distinct(random: np.random.Generator, n: int, size: int, count: int) -> Integers:
    """`count` draws of `size` different units."""
    chosen = np.empty((size, count), dtype=np.int32 if n < 2**31 else np.int64)
    for k in range(size):
        draw = random.integers(n - k, size=count)
        for taken in np.sort(chosen[:k], axis=0):
            draw += draw >= taken
        chosen[k] = draw
    return chosen
