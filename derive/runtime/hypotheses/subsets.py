"""Sums over all groupings without listing them, where a grouping's weight is a product over its blocks.

A subset of the groups is an integer with one bit per group. The block that holds a subset's last group is
split off in every way, which costs 3^K in all where listing costs Bell(K).
"""

import heapq
from collections.abc import Iterator
from functools import cache

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers
from derive.runtime.hypotheses.question import Blocks

# The splits of this many bits, 3^7 = 2,187, make one NumPy call that stays in the cache.
_LOW_BITS = 7


def members(subset: int) -> tuple[int, ...]:
    return tuple(bit for bit in range(subset.bit_length()) if subset >> bit & 1)


def totals(weights: Array, best: bool = False) -> Array:
    """[j, subset]: the sum, or the greatest, of the weights of the subset's groupings into j blocks."""
    groups, combine = len(weights).bit_length() - 1, np.maximum if best else np.add
    table = np.zeros((groups + 1, len(weights)), dtype=weights.dtype)
    table[0, 0] = 1
    for last in range(groups):
        low = min(last, _LOW_BITS)
        part, rest, starts = _splits(low)
        high_parts, high_rests, _ = _splits(last - low)
        for high_part, high_rest in zip(
            (high_parts << low).tolist(), (high_rests << low).tolist(), strict=True
        ):
            most = min(high_rest.bit_count() + low, last) + 1
            terms = table[:most, high_rest : high_rest + 2**low].take(rest, axis=1)
            terms *= weights[2**last + high_part + part]
            first = 2**last + high_part + high_rest
            target = table[1 : most + 1, first : first + 2**low]
            combine(target, combine.reduceat(terms, starts, axis=1), out=target)
    return table


def pairwise_equal(weights: Array, by_count: Array) -> tuple[Array, Array]:
    """The probability that each two groups share a block, and the total weight of all groupings."""
    table, groups = totals(weights), len(weights).bit_length() - 1
    total = (by_count * table[:, -1]).sum(keepdims=True)
    # Reversing the subsets gives their complements.
    as_block = weights * (by_count[1:, None] * table[:-1, ::-1]).sum(axis=0) / total
    has = (np.arange(len(weights)) >> np.arange(groups)[:, None] & 1).astype(bool)
    matrix = [[as_block[row & column].sum() for column in has] for row in has]
    return np.array(matrix, dtype=weights.dtype), total


def most_probable(weights: Floats, by_count: Floats) -> Iterator[Blocks]:
    """Groupings from the best down, by a search whose bound on each unfinished one is exact."""
    best, everyone = totals(weights, best=True), len(weights) - 1
    subsets = np.arange(len(weights))
    # (minus the bound, a tie-breaker, the blocks so far, their weight, the choices for the next in order,
    # which one)
    queue: list[tuple[float, int, tuple[int, ...], float, tuple[Integers, Floats], int]] = []
    pushed = 0

    def push(chosen: tuple[int, ...], weight: float, choices: tuple[Integers, Floats], index: int) -> None:
        nonlocal pushed
        if index < len(choices[0]):
            heapq.heappush(
                queue, (-weight * choices[1][index], pushed := pushed - 1, chosen, weight, choices, index)
            )

    def expand(chosen: tuple[int, ...], weight: float) -> None:
        left = everyone - sum(chosen)
        blocks = subsets[(subsets & ~left == 0) & (subsets & (left & -left) > 0)]
        counts = by_count[len(chosen) + 1 :, None]
        bounds = weights[blocks] * (counts * best[: len(counts), left - blocks]).max(axis=0)
        order = np.argsort(-bounds, kind="stable")
        push(chosen, weight, (blocks[order], bounds[order]), 0)

    expand((), 1.0)
    while queue:
        _, _, chosen, weight, choices, index = heapq.heappop(queue)
        push(chosen, weight, choices, index + 1)
        longer = (*chosen, int(choices[0][index]))
        if sum(longer) == everyone:
            yield tuple(map(members, longer))
        else:
            expand(longer, weight * weights[longer[-1]])


@cache
def _splits(bits: int) -> tuple[Integers, Integers, Integers]:
    """Every pair of disjoint subsets, ordered by their union, and where each union starts."""
    part, rest = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64)
    for bit in range(bits):
        part, rest = np.concatenate([part, part + 2**bit, part]), np.concatenate([rest, rest, rest + 2**bit])
    order = np.argsort(part + rest, kind="stable")
    return part[order], rest[order], np.searchsorted((part + rest)[order], np.arange(2**bits))
