"""Moves from spot to spot: across a formula's branches, and towards a simpler counterexample."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from typing import Any

from derive.papers.language.records import Setting
from derive.papers.writing.cases import short
from derive.papers.writing.spots import ONE, USUAL_FRACTION, Spot
from derive.runtime.hypotheses.factors import Design

LARGEST_GROUP = 1000
_SIZES = (1, 8, 60, LARGEST_GROUP)
_FRACTIONS = tuple(map(Fraction, ("0.0001", "0.05", "0.35", "0.65", "1")))
_MAGNITUDES = tuple(Fraction(10) ** power for power in (-15, -4, -1, 0, 1, 4, 15))
# A branch can hide behind another, so the search starts again from the sides that it finds.
_MOST_STARTS, _MOST_LOOKS, _MOST_SIDES = 6, 900, 60


def across_branches(
    starts: Sequence[Spot], branches: Callable[[Spot], Hashable | None], setting: Setting
) -> list[Spot]:
    """For each way through a formula that is found: the first spot seen, and the one nearest its boundary.

    Each size, b, the data's scale and each parameter is moved alone, and bisected where the way changes.
    """
    way, waiting = cache(branches), [spot for spot in starts if branches(spot)]
    first: dict[Hashable, Spot] = {way(spot): spot for spot in waiting}
    nearest: dict[Hashable, Spot] = {}

    def between(move: Callable[[Any], Spot], low: Any, high: Any) -> None:
        ways = [way(move(end)) for end in (low, high)]
        for found, end in zip(ways, (low, high), strict=True):
            if found is not None and found not in first:
                first[found] = move(end)
                waiting.append(move(end))
        if ways[0] == ways[1] or None in ways or way.cache_info().currsize > _MOST_LOOKS:
            return
        middle = math.isqrt(low * high) if isinstance(low, int) else short(math.sqrt(low * high))
        middle = max(middle, low + 1) if isinstance(low, int) else middle
        if low < middle < high:
            between(move, low, middle)
            between(move, middle, high)
        else:
            nearest.update({found: move(end) for found, end in zip(ways, (low, high), strict=True)})

    for count, start in enumerate(waiting):
        if count == _MOST_STARTS:
            break
        for move, ladder in _knobs(start, setting):
            for low, high in pairwise(ladder):
                between(move, low, high)
    return sorted(dict.fromkeys([*first.values(), *nearest.values()]), key=lambda spot: spot.size)[
        :_MOST_SIDES
    ]


def _knobs(spot: Spot, setting: Setting) -> Iterator[tuple[Callable[[Any], Spot], Sequence[Any]]]:
    for group in range(spot.groups):
        yield partial(_with_one, spot, "failures", group), _SIZES
        if setting.censored:
            yield partial(_with_one, spot, "censored", group), (0, *_SIZES)
    if spot.groups > 1:
        yield (lambda size: replace(spot, failures=(size,) * spot.groups)), _SIZES[:-1]
    yield (lambda b: replace(spot, fraction=b)), _FRACTIONS
    yield (lambda scale: replace(spot, scale=scale)), _MAGNITUDES
    for at in range(max(len(family.model.parameters) for family in setting.families)):
        yield partial(_with_one, spot, "magnitudes", at), _MAGNITUDES


def _with_one(spot: Spot, field: str, at: int, value: Any) -> Spot:
    values = getattr(spot, field)
    changes: Any = {field: (*values[:at], value, *values[at + 1 :])}
    return replace(spot, **changes)


def with_room(spot: Spot, design: Design) -> Iterator[Spot]:
    """The spot; then, in case it lies past a pole, the same with a larger b and with larger groups."""
    yield spot
    yield replace(spot, fraction=Fraction("0.97"))
    size = math.ceil((design.each + design.extra + 1) / (spot.fraction or ONE))
    if size <= LARGEST_GROUP:
        yield replace(spot, failures=tuple(max(count, size) for count in spot.failures))


def simpler(spot: Spot, group_counts: Sequence[int]) -> Iterator[Spot]:
    """Spots that are one move simpler, the boldest moves first."""
    for groups in sorted(count for count in group_counts if count < spot.groups):
        yield replace(spot, failures=spot.failures[:groups], censored=spot.censored[:groups])
    yield replace(spot, scale=ONE, spread="usual", magnitudes=(ONE,) * len(spot.magnitudes))
    yield replace(spot, spread="usual")
    yield replace(spot, scale=ONE)
    yield from (_with_one(spot, "magnitudes", at, ONE) for at in range(len(spot.magnitudes)))
    yield replace(spot, fraction=USUAL_FRACTION)
    yield from (replace(spot, failures=(size,) * spot.groups) for size in (1, 2, 3))
    for field, least in (("censored", 0), ("failures", 1)):
        for group, count in enumerate(getattr(spot, field)):
            smaller = {least, least + 1, count // 2, 3 * count // 4, 7 * count // 8, count - 2, count - 1}
            yield from (
                _with_one(spot, field, group, size) for size in sorted(smaller) if least <= size < count
            )
    for at, size in enumerate((spot.scale, *spot.magnitudes)):
        power = math.log10(size)
        for nearer in dict.fromkeys((int(power / 2), math.trunc(power - math.copysign(1, power)))):
            if 0 < abs(nearer) < abs(power):
                value = Fraction(10) ** nearer
                yield _with_one(spot, "magnitudes", at - 1, value) if at else replace(spot, scale=value)
