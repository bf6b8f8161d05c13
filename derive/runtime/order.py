"""The middle values of rows, exactly, without sorting them."""

from math import isqrt

import numpy as np

from derive.runtime.types import Floats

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
    places = np.clip(rank // _STRIDE + isqrt(sample.shape[1]) * np.array([-1, 1]), 0, sample.shape[1] - 1)
    pairs = np.empty((2, len(values)))
    for index, (row, (low, high)) in enumerate(zip(values, sample[:, places].tolist(), strict=True)):
        under = row < low
        below = int(np.count_nonzero(under))
        near = row.take(((row <= high) ^ under).nonzero()[0])
        caught = low <= high and below < rank < below + len(near)
        pairs[:, index] = _select(near, rank - below, is_odd) if caught else _select(row, rank, is_odd)
    return pairs[0], pairs[1]


def _select(values: Floats, rank: int, is_odd: bool) -> tuple[Floats, Floats]:
    values.partition(rank, axis=-1)
    upper = values[..., rank]
    return upper if is_odd else values[..., :rank].max(axis=-1), upper
