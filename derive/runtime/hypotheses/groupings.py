"""The ways to split groups into blocks, and priors over them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import comb, factorial, prod

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact
from derive.runtime.hypotheses.question import Blocks

# Eight groups have 4,140 groupings, and nine have 21,147.
MOST_LISTED_GROUPS = 8
# The sum over subsets takes 3^K steps, which for 17 groups is 130 million.
MOST_PARTITIONED_GROUPS = 17
_DEFAULTS = {"uniform": (), "beta-binomial": (1, 1), "dirichlet": (1,)}


def all_groupings(groups: int) -> list[Blocks]:
    """From all together to all apart."""

    def extend(count: int) -> Iterator[Blocks]:
        if not count:
            yield ()
            return
        for blocks in extend(count - 1):
            for index, block in enumerate(blocks):
                yield (*blocks[:index], (*block, count - 1), *blocks[index + 1 :])
            yield (*blocks, (count - 1,))

    return sorted(extend(groups), key=len)


@cache
def stirling(groups: int, blocks: int) -> int:
    """How many groupings have so many blocks."""
    if not groups or not blocks:
        return int(groups == blocks)
    return blocks * stirling(groups - 1, blocks) + stirling(groups - 1, blocks - 1)


@dataclass(frozen=True)
class GroupingPrior:
    """A grouping's probability is by_count[its number of blocks] times by_size[size] for each block."""

    by_count: tuple[Fraction, ...]
    by_size: tuple[Fraction, ...]

    def __call__(self, blocks: Blocks) -> Fraction:
        return self.by_count[len(blocks)] * prod(self.by_size[len(block)] for block in blocks)


def grouping_prior(text: str, groups: int) -> GroupingPrior:
    """Read "uniform", "beta-binomial[:A,B]" or "dirichlet[:ALPHA]"."""
    name, _, given = str(text).strip().lower().replace("_", "-").partition(":")
    name = name.removesuffix("-process")
    values = [exact(part, "--grouping-prior") for part in given.split(",") if given] or _DEFAULTS.get(
        name, ()
    )
    if name not in _DEFAULTS or len(values) != len(_DEFAULTS[name]) or any(value <= 0 for value in values):
        raise DeriveError(
            f"--grouping-prior {text!r} is not understood. Write uniform, beta-binomial, beta-binomial:A,B, "
            "dirichlet or dirichlet:ALPHA, with positive numbers."
        )
    counts, by_size = range(1, groups + 1), [Fraction(1)] * groups
    if name == "uniform":
        by_count = [Fraction(1, sum(stirling(groups, j) for j in counts))] * groups
    elif name == "dirichlet":
        by_count = [Fraction(values[0]) ** j / _rising(values[0], groups) for j in counts]
        by_size = [Fraction(factorial(size - 1)) for size in counts]
    else:
        # The number of blocks less one is beta-binomial, and groupings with as many blocks are equally
        # likely.
        a, b = values
        by_count = [
            comb(groups - 1, j - 1)
            * _rising(a, j - 1)
            * _rising(b, groups - j)
            / (_rising(a + b, groups - 1) * stirling(groups, j))
            for j in counts
        ]
    return GroupingPrior((Fraction(0), *by_count), (Fraction(0), *by_size))


def _rising(start: Fraction | int, terms: int) -> Fraction:
    return Fraction(prod(start + i for i in range(terms)))
