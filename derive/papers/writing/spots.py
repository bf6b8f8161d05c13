"""Seeded points of a claim's domain. A spot gives a point by a few numbers, which a search can vary."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Literal

import sympy as sp

from derive.models.definition import Model
from derive.papers.language.records import Setting
from derive.papers.writing.cases import (
    Case,
    default_fractions,
    hypotheses_of,
    numeric_ends,
    place,
    short,
    usual_values,
)
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Design

ONE = Fraction(1)
USUAL_FRACTION = Fraction("0.83")
# A larger group repeats a few values, so that a formula in it stays short when written out.
MOST_DISTINCT, _REPEATED = 30, 7
# Failures beyond the training sample, and censored units, by spot and group.
_SURPLUS = ((2, 1, 2, 2, 1, 3), (1, 3, 2, 1, 2, 3), (1, 1, 2, 3, 2, 1))
_CENSORED = ((1, 3, 2, 0, 1, 2), (2, 0, 1, 3, 2, 1), (3, 2, 0, 1, 1, 2))
_FRACTIONS = (USUAL_FRACTION, Fraction("0.71"), Fraction("0.89"))
_SCATTERED = 10


@dataclass(frozen=True)
class Spot:
    failures: tuple[int, ...]
    censored: tuple[int, ...]
    # None for m/n.
    fraction: Fraction | None = USUAL_FRACTION
    # Of the data. Tight ones agree to three digits, and wide ones span eight orders of magnitude.
    scale: Fraction = ONE
    spread: Literal["usual", "tight", "wide"] = "usual"
    # Of the parameters, by their position in the model.
    magnitudes: tuple[Fraction, ...] = (ONE, ONE, ONE)
    # The seed of the data, and the choice among parameter values and among groupings.
    turn: int = 0
    has_equal_priors: bool = False

    @property
    def groups(self) -> int:
        return len(self.failures)

    @property
    def size(self) -> int:
        return sum(self.failures) + sum(self.censored)

    @property
    def is_tame(self) -> bool:
        has_usual_data = (self.scale, self.spread) == (ONE, "usual") and set(self.magnitudes) == {ONE}
        return has_usual_data and (self.fraction is None or self.fraction in _FRACTIONS)


def tame_spots(designs: Sequence[Design]) -> Iterator[Spot]:
    """Small samples near 1, on which direct integration is quick. There is a design per number of groups."""
    for turn in range(4 * max(len(_SURPLUS), len(designs))):
        design, row = designs[turn % len(designs)], turn % len(_SURPLUS)
        least = _least(design) + 2 * (turn // len(_SURPLUS))
        failures = tuple(least + more for more in _SURPLUS[row][: design.groups])
        yield Spot(failures, _CENSORED[row][: design.groups], _FRACTIONS[row], turn=turn)


def wild_spots(designs: Sequence[Design]) -> Iterator[Spot]:
    """The edges of the domain first, since a costly formula meets only the first few; then a scatter."""
    least, big, small = _least(designs[0]), Fraction(10**5), Fraction(1, 10**5)

    def spot(turn: int, first: int, second: int, fraction: Fraction | str | None, **more: object) -> Spot:
        design = designs[turn % len(designs)]
        failures = (first, second, first + 1, second, first + 2, second + 1)[: design.groups]
        if fraction == "group's pole":
            fraction = short((max(design.each, 1) - Fraction(7, 8)) / min(failures))
        elif fraction == "pooled pole":
            fraction = short((max(design.size, 1) - Fraction(7, 8)) / sum(failures))
        censored = tuple((turn * 5 + 3 * group) % 7 * (turn % 3) for group in range(design.groups))
        return replace(Spot(failures, censored, turn=turn), fraction=fraction, **more)  # type: ignore[arg-type]

    yield spot(0, least + 14, least + 17, None, scale=small, magnitudes=(small, ONE / 30, small))
    yield spot(1, least + 5, least + 5, Fraction("0.41"), scale=big, magnitudes=(big, 30 * ONE, big))
    yield spot(2, least + 1, least, Fraction("0.97"), spread="wide", magnitudes=(ONE / 30, big, ONE))
    yield spot(0, least + 200, least + 101, Fraction("0.1"), magnitudes=(30 * ONE, small, ONE))
    yield spot(3, least + 6, least + 9, "group's pole")
    yield spot(4, least + 3, least + 2, Fraction("0.62"), spread="tight")
    yield spot(0, 1, least + 3, Fraction("0.9"))
    yield spot(1, least + 2, 1, ONE)
    yield spot(0, least, least, Fraction("0.95"))
    yield spot(0, least + 8, least + 4, "pooled pole")
    yield spot(0, least + 4, least + 3, Fraction("0.003"))
    generator = random.Random(0)

    def power(reach: int) -> Fraction:
        return Fraction(10) ** generator.randint(-reach, reach)

    for turn in range(_SCATTERED):
        first, second = (least + int(generator.expovariate(1 / 4)) for _ in range(2))
        fraction = short(generator.uniform(least / (min(first, second) + 1), 1), 2)
        yield spot(turn, first, second, fraction, scale=power(9), magnitudes=(power(6), power(2), power(6)))


def _least(design: Design) -> int:
    return max(design.each + design.extra, 1)


def as_training(spot: Spot, design: Design) -> Spot:
    shares = list(design.shares())
    sizes = shares[spot.turn % len(shares)]
    if not all(sizes):
        raise DeriveError("here a minimal training sample leaves out a group, so it cannot be written out.")
    return replace(spot, failures=sizes, censored=(0,) * spot.groups)


def case_at(setting: Setting, design: Design, spot: Spot) -> Case | None:
    """None where floats cannot hold its data inside the support."""
    hypotheses = hypotheses_of(setting, spot.groups)
    if setting.question.kind == "partitions":
        # A formula for any grouping meets a different pair of them at each point.
        start = (spot.turn * (1 + len(hypotheses) // 7) + 1) % len(hypotheses)
        turned = hypotheses[start:] + hypotheses[:start]
        hypotheses = turned[::2] + turned[1::2]
    models = [family.model for family in setting.families]
    # A parameter that moves an edge follows the data, or the edge would hold them near 1.
    magnitudes = tuple(
        size * spot.scale ** any(m.moves_edge(s) for m in models for s in m.symbols[at : at + 1])
        for at, size in enumerate(spot.magnitudes)
    )
    supports = [_support(model, setting, magnitudes) for model in models]
    low, high = numeric_ends(max(ends[0] for ends in supports), min(ends[1] for ends in supports))
    if low is not None and high is not None and not low < high:
        if spot.is_tame:
            raise DeriveError(
                "the support moves too much for seeded points. Name an example to check the claim on."
            )
        return None
    draw = _counts if models[0].discrete else _observations
    failures = tuple(draw(spot, group, low, high) for group in range(spot.groups))
    ends = {float(end) for end in (low, high) if end is not None and not models[0].discrete}
    if any(float(value) in ends for values in failures for value in values[:MOST_DISTINCT]):
        return None
    if setting.censored:
        failures = tuple(tuple(sorted(values)) for values in failures)
    censored = tuple((values[-1],) * count for values, count in zip(failures, spot.censored, strict=True))
    fractions = default_fractions(setting, design, spot.failures)
    if spot.fraction is not None:
        step = Fraction(3, 100) * setting.per_group
        fractions = tuple(spot.fraction * (1 - step * group) for group in range(spot.groups))
    case = Case(setting, tuple(hypotheses), failures, censored, fractions, spot.turn, magnitudes)
    return replace(case, is_tame=spot.is_tame, has_equal_priors=spot.has_equal_priors)


def _support(model: Model, setting: Setting, magnitudes: tuple[Fraction, ...]) -> tuple[sp.Expr, sp.Expr]:
    """What is inside the support at every value that the parameters will take."""
    fixed = {**setting.question.known, **setting.question.fix}
    pools = {
        p.symbol: [*usual_values(p, at, magnitudes[at]), *([fixed[p.name]] if p.name in fixed else [])]
        for at, p in enumerate(model.parameters)
        if model.moves_edge(p.symbol)
    }
    points = [dict(zip(pools, map(sp.Rational, values), strict=True)) for values in product(*pools.values())]
    return (
        max(model.support.lower.xreplace(point) for point in points),
        min(model.support.upper.xreplace(point) for point in points),
    )


@cache
def _positions(turn: int, group: int) -> list[Fraction]:
    """Distinct, between 0.2 and 3.2, and in no order."""
    generator = random.Random(7 * turn + group)
    steps = generator.sample(range(2, 2 + MOST_DISTINCT), MOST_DISTINCT)
    return [Fraction(step * 100 + generator.randrange(50), 1000) for step in steps]


def _observations(
    spot: Spot, group: int, low: Fraction | None, high: Fraction | None
) -> tuple[Fraction, ...]:
    size = spot.failures[group]
    positions = _positions(spot.turn, group)[: size if size <= MOST_DISTINCT else _REPEATED]
    if spot.spread == "tight":
        positions = [position + 1000 for position in positions]
    elif spot.spread == "wide":
        positions = [short(10 ** (8 * (float(position) - 1.7) / 3)) for position in positions]
    values = [place(position, spot.scale, low, high) for position in positions]
    return tuple(values[at % len(values)] for at in range(size))


def _counts(spot: Spot, group: int, low: Fraction | None, high: Fraction | None) -> tuple[Fraction, ...]:
    """At a small scale they include the least value of the support. Tight ones are all at one end of it."""
    generator, first = random.Random(7 * spot.turn + group), -5 if low is None else int(low)
    reach = max(int(9 * min(spot.scale, Fraction(10**5))), 2)
    last = first + reach if high is None else min(first + reach, int(high))
    if spot.spread == "tight":
        return (Fraction(first if high is None else last),) * spot.failures[group]
    start = min(first + (spot.scale >= 1), last - 1)
    return tuple(Fraction(generator.randint(start, last)) for _ in range(spot.failures[group]))
