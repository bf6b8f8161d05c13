"""Averages of ratios whose logarithms are enclosed, each ratio counted as often as its sample occurs."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from flint import arb


def log_mean(logs: Sequence[Any], counts: Sequence[int]) -> Any:
    return arb.log(sum(count * log.exp() for log, count in zip(logs, counts, strict=True)) / sum(counts))


def log_geometric_mean(logs: Sequence[Any], counts: Sequence[int]) -> Any:
    return sum(count * log for log, count in zip(logs, counts, strict=True)) / sum(counts)


def log_median(logs: Sequence[Any], counts: Sequence[int]) -> Any:
    """A median rises with each value, so it lies between that of the lower ends and that of the upper."""
    low, high = (_log_median(list(map(end, logs)), counts) for end in (arb.lower, arb.upper))
    return low.union(high)


def _log_median(points: Sequence[Any], counts: Sequence[int]) -> Any:
    """Of exact numbers. With an even count it is the mean of the middle two ratios."""
    # Floats sort quickly, and leave the exact sort little to do.
    order = sorted(range(len(points)), key=lambda i: float(points[i]))
    order.sort(key=points.__getitem__)
    reached = list(accumulate(counts[i] for i in order))
    ranks = ((reached[-1] - 1) // 2, reached[-1] // 2)
    return log_mean([points[order[bisect_right(reached, rank)]] for rank in ranks], [1, 1])


AVERAGES: dict[str, Callable[[Sequence[Any], Sequence[int]], Any]] = {
    "arithmetic": log_mean,
    "median": log_median,
    "geometric": log_geometric_mean,
}
