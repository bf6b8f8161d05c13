"""The points at which a claim is checked: sample sizes, observations, parameter values and a fraction."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product

import sympy as sp

from derive.models.definition import Model, Parameter
from derive.papers.language.records import Example, Setting, Values
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Design
from derive.runtime.hypotheses.groupings import all_groupings
from derive.runtime.hypotheses.question import Blocks, Hypothesis
from derive.symbolic.expressions.nodes import Internal

FRACTION = Internal("b", positive=True)
POINTS = 3
# Parameters take few values, so that the information need be integrated only a few times.
_POSITIONS = tuple(map(Fraction, ("1.37", "0.83", "1.91", "0.59")))
# Failures beyond the training sample, by point and group.
_SURPLUS = ((3, 1, 2, 2, 1, 3), (1, 3, 2, 1, 2, 3), (1, 1, 2, 3, 2, 1))
_CENSORED = ((1, 3, 2, 0, 1, 2), (2, 0, 1, 3, 2, 1), (3, 2, 0, 1, 1, 2))
_FRACTIONS = tuple(map(Fraction, ("0.83", "0.71", "0.89")))


@dataclass(frozen=True)
class Case:
    model: Model = field(compare=False)
    setting: Setting
    hypotheses: tuple[Hypothesis, ...] = field(hash=False)
    failures: Values
    censored: Values
    fraction: Fraction
    # Which of their few values the parameters take.
    turn: int = 0
    is_example: bool = False

    @property
    def groups(self) -> int:
        return len(self.failures)

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(len(a) + len(b) for a, b in zip(self.failures, self.censored, strict=True))

    @property
    def prior_probabilities(self) -> list[Fraction]:
        """Equal in a worked example; elsewhere unequal, so that a formula cannot mix them up unnoticed."""
        weights = [1 if self.is_example else 2 + 3 * at for at in range(len(self.hypotheses))]
        return [Fraction(weight, sum(weights)) for weight in weights]

    def unit(self, group: int, at: int) -> sp.Symbol:
        """The failures come first. A unit censored at the last failure shares that failure's symbol."""
        failures = self.failures[group]
        if at >= len(failures) and self.censored[group][at - len(failures)] == failures[-1]:
            at = len(failures) - 1
        return Internal(f"{self.model.x.name}_{group + 1}_{at + 1}", **self.model.x.assumptions0)

    def units(self, group: int) -> tuple[list[sp.Symbol], list[sp.Symbol]]:
        """The failures, and the censored units."""
        everyone = [self.unit(group, at) for at in range(self.sizes[group])]
        return everyone[: len(self.failures[group])], everyone[len(self.failures[group]) :]

    def sharing(self, hypothesis: Hypothesis, name: str) -> Blocks:
        """The sets of groups in which the parameter takes one value."""
        if name == hypothesis.tested:
            return hypothesis.blocks
        everyone = tuple(range(self.groups))
        return (everyone,) if name in hypothesis.common else tuple((group,) for group in everyone)

    def parameter(self, hypothesis: Hypothesis, name: str, group: int) -> sp.Expr:
        if name in hypothesis.fixed:
            return sp.Rational(hypothesis.fixed[name])
        block = next(block for block in self.sharing(hypothesis, name) if group in block)
        symbol = self.model.parameter(name).symbol
        return symbol if len(block) == self.groups else self._own(symbol, block[0])

    def parameters(self, hypothesis: Hypothesis, group: int) -> dict[sp.Symbol, sp.Expr]:
        """What stands for each of the model's symbols in one group."""
        return {p.symbol: self.parameter(hypothesis, p.name, group) for p in self.model.parameters}

    def unknowns(self, hypothesis: Hypothesis) -> list[tuple[Parameter, tuple[int, ...], sp.Symbol]]:
        """Each free parameter with the groups that share it; the tested one first, then the file's order."""
        free = [p for p in self.model.parameters if p.name not in hypothesis.fixed]
        return [
            (p, block, self.parameter(hypothesis, p.name, block[0]))
            for p in sorted(free, key=lambda p: p.name != self.setting.question.tested)
            for block in self.sharing(hypothesis, p.name)
        ]

    @cached_property
    def parameter_values(self) -> dict[sp.Symbol, Fraction]:
        values = {}
        for at, parameter in enumerate(self.model.parameters):
            pool = usual_values(parameter, at)
            for group in range(self.groups):
                values[self._own(parameter.symbol, group)] = pool[(self.turn * (at + 1) + group) % len(pool)]
            values[parameter.symbol] = values[self._own(parameter.symbol, 0)]
        return values

    @cached_property
    def point(self) -> dict[sp.Symbol, Fraction]:
        observed = {
            self.unit(group, at): value
            for group in range(self.groups)
            for at, value in enumerate(self.failures[group] + self.censored[group])
        }
        first = {self.model.x: self.failures[0][0]} if self.failures[0] else {}
        return {**observed, **self.parameter_values, **first, FRACTION: self.fraction}

    @cached_property
    def moved(self) -> "Case":
        """The same data, with other parameter values."""
        return replace(self, turn=self.turn + 1)

    def part(self, positions: Sequence[Sequence[int]]) -> "Case":
        """Some of each group's failures, as complete data."""
        kept = tuple(tuple(self.failures[group][at] for at in some) for group, some in enumerate(positions))
        return replace(self, failures=kept, censored=((),) * self.groups)

    def shortened(self, count: int) -> "Case":
        return self.part([range(min(count, len(values))) for values in self.failures])

    def describe(self) -> str:
        failures = tuple(map(len, self.failures))
        counts = f"n = {', '.join(map(str, self.sizes))}"
        return counts + (f" and r = {', '.join(map(str, failures))}" if failures != self.sizes else "")

    @staticmethod
    def _own(symbol: sp.Symbol, group: int) -> sp.Symbol:
        return Internal(f"{symbol.name}_{group + 1}", **symbol.assumptions0)


def usual_values(parameter: Parameter, at: int) -> list[Fraction]:
    shift = Fraction(7 * at, 100)
    return [_place(position + shift, parameter.range.lower, parameter.range.upper) for position in _POSITIONS]


def _place(position: Fraction, lower: sp.Expr, upper: sp.Expr) -> Fraction:
    """A positive position, as a short decimal inside the range."""
    low, high = (Fraction(str(sp.N(end, 15))) if end.is_finite else None for end in (lower, upper))
    if low is not None and high is not None:
        return low + (high - low) * round(position / (1 + position), 4)
    if low is not None:
        return low + position
    return position - Fraction(3, 2) if high is None else high - position


def hypotheses_of(setting: Setting, groups: int) -> list[Hypothesis]:
    question, labels = setting.question, [str(group + 1) for group in range(groups)]
    if question.kind == "partitions":
        return [question.grouping(blocks, labels) for blocks in all_groupings(groups)]
    return question.ends(labels)


def example_case(model: Model, setting: Setting, example: Example, design: Design | None) -> Case:
    size = design.size if design else 0
    fraction = example.fraction or Fraction(size, sum(map(len, example.failures)))
    hypotheses = tuple(hypotheses_of(setting, len(example.failures)))
    return Case(model, setting, hypotheses, example.failures, example.censored, fraction, is_example=True)


def seeded_case(model: Model, setting: Setting, design: Design, turn: int, training: bool) -> Case:
    generator, groups, row = random.Random(turn), design.groups, turn % POINTS
    hypotheses = hypotheses_of(setting, groups)
    if setting.question.kind == "partitions":
        # A formula for any grouping meets a different pair of them at each point.
        start = (turn + 1) % len(hypotheses)
        turned = hypotheses[start:] + hypotheses[:start]
        hypotheses = turned[::2] + turned[1::2]
    if training:
        shares = list(design.shares())
        sizes = shares[turn % len(shares)]
        if not all(sizes):
            raise DeriveError(
                "here a minimal training sample leaves out a group, so it cannot be written out."
            )
    else:
        sizes = tuple(max(design.each + design.extra, 1) + more for more in _SURPLUS[row][:groups])
    failures = tuple(_observations(model, hypotheses[0].fixed, size, generator) for size in sizes)
    censored: Values = ((),) * groups
    if setting.censored and not training:
        failures = tuple(tuple(sorted(values)) for values in failures)
        censored = tuple(
            (values[-1],) * count for values, count in zip(failures, _CENSORED[row], strict=False)
        )
    return Case(model, setting, tuple(hypotheses), failures, censored, _FRACTIONS[row], turn)


def _observations(
    model: Model, fixed: Mapping[str, Fraction], size: int, generator: random.Random
) -> tuple[Fraction, ...]:
    """In no order, and inside the support at every value that the parameters will take."""
    pools = [
        [*usual_values(p, at), *([fixed[p.name]] if p.name in fixed else [])]
        for at, p in enumerate(model.parameters)
    ]
    points = [dict(zip(model.symbols, map(sp.Rational, values), strict=True)) for values in product(*pools)]
    lower = max(model.support.lower.xreplace(point) for point in points)
    upper = min(model.support.upper.xreplace(point) for point in points)
    if not lower < upper:
        raise DeriveError(
            "the support moves too much for seeded points. Name an example to check the claim on."
        )
    if model.discrete:
        first, last = int(lower), int(min(upper, lower + 9))
        return tuple(Fraction(generator.randint(min(first + 1, last - 1), last)) for _ in range(size))
    steps = generator.sample(range(2, 32), size)
    return tuple(_place(Fraction(step * 100 + generator.randrange(50), 1000), lower, upper) for step in steps)
