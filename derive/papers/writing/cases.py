"""One point at which a claim is checked: observations, parameter values and b, with their symbols."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property

import sympy as sp

from derive.models.definition import Model, Parameter
from derive.papers.language.records import Example, Setting, Values
from derive.runtime.hypotheses.factors import Design
from derive.runtime.hypotheses.groupings import all_groupings
from derive.runtime.hypotheses.question import Blocks, Hypothesis
from derive.symbolic.expressions.nodes import Internal

FRACTION = Internal("b", positive=True)
# Parameters take few values, so that the information need be integrated only a few times.
_POSITIONS = tuple(map(Fraction, ("1.37", "0.83", "1.91", "0.59", "1.13", "2.29")))


@dataclass(frozen=True)
class Case:
    setting: Setting
    hypotheses: tuple[Hypothesis, ...] = field(repr=False)
    failures: Values
    censored: Values
    # One for each group. They are equal unless the question says per-group.
    fractions: tuple[Fraction, ...]
    # Which of their few values the parameters take, and by what each is then multiplied.
    turn: int = 0
    magnitudes: tuple[Fraction, ...] = ()
    is_example: bool = False
    # Whether the peaks of its integrands can be expected to have ordinary places and widths.
    is_tame: bool = True
    # In a comparison of families: whose parameters are meant.
    view: int = 0
    has_equal_priors: bool = False

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.setting, self.failures, self.fractions, self.turn, self.magnitudes, self.view))

    @property
    def model(self) -> Model:
        return self.setting.family(self.view).model

    def under(self, hypothesis: int) -> "Case":
        is_other = len(self.setting.families) > 1 and hypothesis != self.view
        return replace(self, view=hypothesis) if is_other else self

    @property
    def groups(self) -> int:
        return len(self.failures)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return tuple(len(a) + len(b) for a, b in zip(self.failures, self.censored, strict=True))

    @property
    def prior_probabilities(self) -> list[Fraction]:
        """Unequal where a formula names them, so that it cannot mix them up unnoticed."""
        is_even = self.is_example or self.has_equal_priors
        weights = [1 if is_even else 2 + 3 * at for at in range(len(self.hypotheses))]
        return [Fraction(weight, sum(weights)) for weight in weights]

    def fraction(self, group: int) -> sp.Symbol:
        return numbered(FRACTION, group) if self.setting.per_group else FRACTION

    def powers(self, power: sp.Expr) -> tuple[Fraction, ...]:
        """A formula in b, in each group."""
        found = (power.xreplace({FRACTION: sp.Rational(fraction)}) for fraction in self.fractions)
        return tuple(Fraction(number.p, number.q) for number in found)

    def unit(self, group: int, at: int) -> sp.Symbol:
        """The failures come first. Equal values of one group share a symbol, which keeps formulas short."""
        return self._units[group][at]

    @cached_property
    def _units(self) -> list[list[sp.Symbol]]:
        found = []
        for group, (failures, censored) in enumerate(zip(self.failures, self.censored, strict=True)):
            values, stem = failures + censored, numbered(self.setting.x, group)
            first = {value: at for at, value in reversed(list(enumerate(values)))}
            found.append([numbered(stem, first[value]) for value in values])
        return found

    def units(self, group: int) -> tuple[list[sp.Symbol], list[sp.Symbol]]:
        """The failures, and the censored units."""
        everyone, count = self._units[group], len(self.failures[group])
        return everyone[:count], everyone[count:]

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
        if name == hypothesis.tested and hypothesis.blocks.index(block) in hypothesis.pinned:
            return sp.Rational(hypothesis.pinned[hypothesis.blocks.index(block)])
        symbol = self.model.parameter(name).symbol
        return symbol if len(block) == self.groups else numbered(symbol, block[0])

    def parameters(self, hypothesis: Hypothesis, group: int) -> dict[sp.Symbol, sp.Expr]:
        """What stands for each of the model's symbols in one group."""
        return {p.symbol: self.parameter(hypothesis, p.name, group) for p in self.model.parameters}

    def unknowns(self, hypothesis: Hypothesis) -> list[tuple[Parameter, tuple[int, ...], sp.Symbol]]:
        """Each free parameter with the groups that share it, in the order that the prior takes them."""
        free = [self.model.parameter(name) for name in self.setting.ordered(self.model)]
        return [
            (p, block, symbol)
            for p in free
            for block in self.sharing(hypothesis, p.name)
            if (symbol := self.parameter(hypothesis, p.name, block[0])).is_Symbol
        ]

    def dimension(self, hypothesis: int) -> int:
        return len(self.under(hypothesis).unknowns(self.hypotheses[hypothesis]))

    @property
    def largest(self) -> int:
        """The hypothesis with the most parameters; the last, in a tie."""
        return max(range(len(self.hypotheses)), key=lambda at: (self.dimension(at), at))

    @cached_property
    def parameter_values(self) -> dict[sp.Symbol, Fraction]:
        values = {}
        for at, parameter in enumerate(self.model.parameters):
            pool = usual_values(parameter, at, self.magnitudes[at] if self.magnitudes else Fraction(1))
            for group in range(self.groups):
                values[numbered(parameter.symbol, group)] = pool[(self.turn * (at + 1) + group) % len(pool)]
            values[parameter.symbol] = values[numbered(parameter.symbol, 0)]
        return values

    @cached_property
    def observed(self) -> dict[sp.Symbol, Fraction]:
        return {
            unit: value
            for group, units in enumerate(self._units)
            for unit, value in zip(units, self.failures[group] + self.censored[group], strict=True)
        }

    @cached_property
    def point(self) -> dict[sp.Symbol, Fraction]:
        first = {self.model.x: self.failures[0][0]} if self.failures[0] else {}
        fractions = {numbered(FRACTION, group): b for group, b in enumerate(self.fractions)}
        return {**self.observed, **self.parameter_values, **first, **fractions, FRACTION: self.fractions[0]}

    @cached_property
    def moved(self) -> "Case":
        """The same data, with other parameter values: of ordinary size, unless they move the support."""
        kept = [
            size if self.model.moves_edge(symbol) else Fraction(1)
            for symbol, size in zip(self.model.symbols, self.magnitudes, strict=False)
        ]
        return replace(self, turn=self.turn + 1, magnitudes=tuple(kept))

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


@cache
def numbered(symbol: sp.Symbol, at: int) -> sp.Symbol:
    return Internal(f"{symbol.name}_{at + 1}", **symbol.assumptions0)


@cache
def usual_values(parameter: Parameter, at: int, magnitude: Fraction = Fraction(1)) -> list[Fraction]:
    ends = numeric_ends(parameter.range.lower, parameter.range.upper)
    return [place(position + Fraction(7 * at, 100), magnitude, *ends) for position in _POSITIONS]


def numeric_ends(lower: sp.Expr, upper: sp.Expr) -> tuple[Fraction | None, Fraction | None]:
    low, high = (Fraction(str(sp.N(end, 15))) if end.is_finite else None for end in (lower, upper))
    return low, high


def place(position: Fraction, magnitude: Fraction, low: Fraction | None, high: Fraction | None) -> Fraction:
    """A positive position, as a decimal in the range. The magnitude scales its distance from an end."""
    distance = position * magnitude
    if low is not None and high is not None:
        # Of the range, the share between it and the nearer end.
        share = short(min(distance, Fraction(1)) / (1 + distance))
        return low + (high - low) * (share if distance < 1 else 1 - share)
    if low is not None:
        return low + distance
    return (position - Fraction(3, 2)) * magnitude if high is None else high - distance


def short(value: Fraction | float, digits: int = 4) -> Fraction:
    return Fraction(f"{float(value):.{digits}g}")


def hypotheses_of(setting: Setting, groups: int) -> list[Hypothesis]:
    question, labels = setting.question, [str(group + 1) for group in range(groups)]
    if question.kind == "partitions":
        return [question.grouping(blocks, labels) for blocks in all_groupings(groups)]
    if question.kind == "compare":
        (shared,) = question.ends(labels)
        return [
            replace(
                shared, label=model.name, fixed={n: v for n, v in shared.fixed.items() if n in model.names}
            )
            for model in (family.model for family in setting.families)
        ]
    bounds = setting.families[0].model.parameter(str(question.tested)).range
    return question.listed(labels, (float(bounds.lower), float(bounds.upper)))


def default_fractions(setting: Setting, design: Design, failures: Sequence[int]) -> tuple[Fraction, ...]:
    """m/n, or m/(K n_i)."""
    shares = [len(failures) * count if setting.per_group else sum(failures) for count in failures]
    return tuple(Fraction(design.size, share) for share in shares)


def example_case(setting: Setting, example: Example, design: Design) -> Case:
    groups = len(example.failures)
    usual = default_fractions(setting, design, list(map(len, example.failures)))
    fractions = (example.fraction,) * groups if example.fraction else usual
    hypotheses = tuple(hypotheses_of(setting, groups))
    return Case(
        setting, hypotheses, example.failures, example.censored, fractions, is_example=True, is_tame=False
    )
