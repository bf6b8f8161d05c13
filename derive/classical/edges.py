"""How far a parameter that moves an edge of the support can go before an observation falls outside."""

from dataclasses import dataclass

import numpy as np

from derive.classical.likelihood import Likelihood
from derive.runtime.base.types import Floats, Integers

_LARGEST = float(np.finfo(float).max)


@dataclass(frozen=True)
class Limit:
    index: int
    # Per cell: the last value at which the support still holds the data.
    value: Floats
    is_upper: bool


def find_limits(
    likelihood: Likelihood, held: Floats, free: list[int], common: tuple[int, ...]
) -> list[Limit]:
    """Of the parameters that have an edge to themselves. An edge that several move gives no fixed limit."""
    evaluator = likelihood.evaluator
    usual = dict(zip(evaluator.names, held[0], strict=True))
    ends = np.array(evaluator.edges(usual))
    moves = {
        index: np.array(evaluator.edges(usual | {name: usual[name] * 0.99 + 0.001})) != ends
        for index, name in enumerate(evaluator.names)
        if index in free
    }
    if any(count > 1 for count in np.sum(list(moves.values()), axis=0)):
        return []
    movers = [index for index, moved in moves.items() if moved.any()]
    # With the other edge as wide as it goes, only this one can shut an observation out.
    widest = held.copy()
    ranges = {index: _inner_ends(likelihood, index) for index in movers}
    rising = {}
    for index in movers:
        lower, upper = evaluator.edges(usual | {evaluator.names[index]: ranges[index]})
        lower, upper = np.broadcast_to(lower, 2), np.broadcast_to(upper, 2)
        rising[index] = bool(lower[1] > lower[0] or upper[1] < upper[0])
        widest[:, index] = ranges[index][0 if rising[index] else 1]
    limits = []
    for index in movers:
        value = _last_covering(likelihood, widest, index, ranges[index][1 if rising[index] else 0])
        if index in common:
            value[:] = value.min() if rising[index] else value.max()
        limits.append(Limit(index, value, rising[index]))
    return limits


def _inner_ends(likelihood: Likelihood, index: int) -> Floats:
    parameter = likelihood.evaluator.parameters[index]
    return np.clip([parameter.lower, parameter.upper], -_LARGEST, _LARGEST)


def _last_covering(likelihood: Likelihood, widest: Floats, index: int, narrowest: float) -> Floats:
    """Bisect the floats in their order, which ends on the very observation that the edge meets."""
    point = widest.copy()
    good, bad = _rank(widest[:, index]), _rank(np.full(len(widest), narrowest))
    for _ in range(65):
        middle = (good >> 1) + (bad >> 1) + (good & bad & 1)
        point[:, index] = _unrank(middle)
        covers = likelihood.covers(point)
        good, bad = np.where(covers, middle, good), np.where(covers, bad, middle)
    return _unrank(good)


def _rank(values: Floats) -> Integers:
    return np.where(values < 0, -1, 1) * np.abs(values).view(np.int64)


def _unrank(ranks: Integers) -> Floats:
    return np.asarray(np.sign(ranks) * np.abs(ranks).view(np.float64))
