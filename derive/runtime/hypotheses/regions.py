"""Inequalities among the values that a parameter takes in some blocks of groups."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod
from typing import TypeAlias

from derive.runtime.base.errors import DeriveError

Members: TypeAlias = frozenset[int]
# None where a block is not bounded on that side.
Bounds: TypeAlias = tuple[Fraction | None, Fraction | None]

# A chain over k blocks takes k steps, and a tree about 2k. Only wide lattices come near this.
_MOST_STEPS = 1100
# A share lists the sides of the value that these blocks can take.
_MOST_UNPLACED = 12


@dataclass(frozen=True)
class Step:
    """How the chance that some blocks are in order, and all below t, follows from those of fewer blocks.

    With `parts`, which no inequality joins, it is their product. Otherwise one of `tops` is the greatest, so
    it is the integral up to t of the sum, over the tops, of one's density times the chance for the rest.
    """

    members: Members
    parts: tuple[Members, ...] = ()
    tops: tuple[int, ...] = ()


@dataclass(frozen=True)
class Region:
    # (i, j) says that block i is below block j. What follows from other pairs is listed too.
    below: frozenset[tuple[int, int]]
    # For each block, the tightest that the inequalities imply.
    bounds: tuple[Bounds, ...]

    @cached_property
    def constrained(self) -> Members:
        bounded = (block for block, ends in enumerate(self.bounds) if ends != (None, None))
        return frozenset((*bounded, *(block for pair in self.below for block in pair)))

    @cached_property
    def mirrored(self) -> "Region":
        """The same region, for the negative of the parameter."""
        bounds = tuple((high and -high, low and -low) for low, high in self.bounds)
        return Region(frozenset((j, i) for i, j in self.below), bounds)

    def over(self, blocks: Sequence[int]) -> "Region":
        """The region of these blocks alone, numbered in this order."""
        number = {block: at for at, block in enumerate(blocks)}
        below = frozenset((number[i], number[j]) for i, j in self.below if i in number and j in number)
        return Region(below, tuple(self.bounds[block] for block in blocks))

    def parts(self, members: Iterable[int]) -> list[Members]:
        """These blocks, split wherever no inequality joins them."""
        part_of = {block: frozenset([block]) for block in sorted(members)}
        for i, j in self.below:
            if i in part_of and j in part_of and j not in part_of[i]:
                joined = part_of[i] | part_of[j]
                part_of |= dict.fromkeys(joined, joined)
        return list(dict.fromkeys(part_of.values()))

    def steps(self, members: Members) -> list[Step] | None:
        """Each after those that it needs, ending with `members`. None if there are too many."""
        found: dict[Members, Step] = {}
        waiting = [members]
        while waiting and len(found) <= _MOST_STEPS:
            if not (some := waiting.pop()) or some in found:
                continue
            if len(parts := self.parts(some)) > 1:
                found[some] = Step(some, parts=tuple(parts))
                waiting += parts
            else:
                tops = sorted(some - {i for i, j in self.below if j in some})
                found[some] = Step(some, tops=tuple(tops))
                waiting += [some - {top} for top in tops]
        return None if waiting else sorted(found.values(), key=lambda step: len(step.members))

    def shortest_steps(self, members: Members) -> tuple[list[Step], bool]:
        """The steps from below or from above, whichever are fewer, and whether they are from above."""
        rising, falling = self.steps(members), None
        if rising is None or len(rising) > len(members):
            falling = self.mirrored.steps(members)
        if falling is not None and (rising is None or len(falling) < len(rising)):
            return falling, True
        if rising is None:
            raise DeriveError(
                f"This order leaves too many arrangements of its {len(members)} blocks open to add them up. "
                "State more of the order, or choose fewer --groups."
            )
        return rising, False

    def share(self) -> Fraction | None:
        """Its probability if the blocks were exchangeable, and each as likely above a value as below it.

        None if blocks that are joined are set against two values, as in a band.
        """
        total = Fraction(1)
        for part in self.parts(self.constrained):
            values = {end for block in part for end in self.bounds[block]} - {None}
            unplaced = [block for block in part if self.bounds[block] == (None, None)]
            if len(values) > 1 or (values and len(unplaced) > _MOST_UNPLACED):
                return None
            total *= self._share_about_a_value(part, unplaced) if values else self._share_of_orders(part)
        return total

    def _share_about_a_value(self, part: Members, unplaced: list[int]) -> Fraction:
        total, placed = Fraction(0), frozenset(block for block in part if self.bounds[block][1] is not None)
        for sides in product((False, True), repeat=len(unplaced)):
            low = placed | {block for block, under in zip(unplaced, sides, strict=True) if under}
            if all(i in low for i, j in self.below if j in low):
                total += self._share_of_orders(low) * self._share_of_orders(part - low)
        return Fraction(total, 2 ** len(part))

    def _share_of_orders(self, members: Members) -> Fraction:
        """The steps for uniform densities, where the chance for k blocks is its share times t^k."""
        shares: dict[Members, Fraction] = {frozenset(): Fraction(1)}
        for step in self.shortest_steps(members)[0]:
            shares[step.members] = Fraction(
                prod(shares[part] for part in step.parts)
                if step.parts
                else sum(shares[step.members - {top}] for top in step.tops) / len(step.members)
            )
        return shares[members]
