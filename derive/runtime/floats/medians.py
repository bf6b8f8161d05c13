"""The middle values of rows, exactly, without sorting them."""

from math import isqrt

import numpy as np

from derive.runtime.base.types import Floats

# From this length on, a row is first narrowed to the values near its middle (Floyd and Rivest, 1975).
_WORTH_NARROWING = 4096
# A prime, so that the sample does not keep step with the groups' sizes.
_STRIDE = 31


def middle_pair(values: Floats, count: int) -> tuple[Floats, Floats]:
    """The middle two of the `count` smallest in each row. The rows may be reordered."""
    rank, is_odd = count // 2, bool(count % 2)
    if values.shape[1] < _WORTH_NARROWING:
        return _select(values, rank, is_odd)
    sample = np.sort(values[:, ::_STRIDE], axis=1)
    middle, reach = rank // _STRIDE, isqrt(sample.shape[1])
    low, high = sample[:, [max(middle - reach, 0)]], sample[:, [min(middle + reach, sample.shape[1] - 1)]]
    under = values < low
    chosen = np.flatnonzero((values <= high) > under)
    near, edges = values.take(chosen), np.searchsorted(chosen, np.arange(len(values) + 1) * values.shape[1])
    ranks = rank - np.bitwise_count(np.packbits(under, axis=1)).sum(axis=1, dtype=np.intp)
    pairs = np.empty((2, len(values)))
    for row, (first, last, own) in enumerate(zip(edges[:-1], edges[1:], ranks.tolist(), strict=True)):
        caught = 0 < own < last - first
        pairs[:, row] = (
            _select(near[first:last], own, is_odd) if caught else _select(values[row], rank, is_odd)
        )
    return pairs[0], pairs[1]


def _select(values: Floats, rank: int, is_odd: bool) -> tuple[Floats, Floats]:
    values.partition(rank, axis=-1)
    upper = values[..., rank]
    return upper if is_odd else values[..., :rank].max(axis=-1), upper
