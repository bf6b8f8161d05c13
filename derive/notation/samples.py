"""A sample as a reader sees it: its size, its extremes, and its sums under their customary names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import sympy as sp

from derive.models.definition import Model
from derive.notation.letters import Letters
from derive.notation.operators import GreatestOver, LeastOver, Over, ProductOver, SumOver


class Sample(Protocol):
    """Terms are written in the model's own x."""

    def total(self, term: sp.Expr, censored: bool = False) -> sp.Expr: ...

    def spread(self, weight: sp.Expr, term: sp.Expr) -> sp.Expr: ...

    def extreme(self, lowest: bool, with_censored: bool) -> sp.Expr: ...


@dataclass
class Glossary:
    """The statistics that have been given a letter."""

    letters: Letters
    roles: dict[sp.Expr, str] = field(default_factory=dict)
    definitions: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    # The same statistic of another sample has the same kind, and is defined only once.
    kinds: dict[sp.Symbol, str] = field(default_factory=dict)
    introduced: set[str] = field(default_factory=set)

    def needed(self, expressions: Iterable[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
        """The definitions that these rest on."""
        used = set().union(*(expression.free_symbols for expression in expressions))
        used = used.union(*(self.definitions[letter].free_symbols for letter in used & set(self.definitions)))
        return {letter: definition for letter, definition in self.definitions.items() if letter in used}

    def introduce(self, expressions: Iterable[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
        new = {k: v for k, v in self.needed(expressions).items() if self.kinds[k] not in self.introduced}
        self.introduced |= {self.kinds[letter] for letter in new}
        return new

    def role(self, key: sp.Expr) -> str:
        if key not in self.roles:
            self.roles[key] = self.letters.new_statistic()
        return self.roles[key]


class NamedSample:
    """Any number of observations. `index` is empty for a lone or pooled sample, or holds the group's."""

    def __init__(self, model: Model, glossary: Glossary, index: tuple[str, ...] = ()) -> None:
        self._model, self._glossary, self._index = model, glossary, index
        self._letters = letters = glossary.letters
        self.size = letters.plain("n", index, positive=True)
        self.value = letters.indexed(model.x, (*index, "j"))

    def total(self, term: sp.Expr, censored: bool = False) -> sp.Expr:
        x, letters, index = self._model.x, self._letters, self._index
        if censored:
            count = letters.plain("c", index, nonnegative=True)
            value = letters.plain("y", (*index, "j"), **x.assumptions0)
            return count if term == 1 else SumOver(term.xreplace({x: value}), letters.j, 1, count)
        if term == 1:
            return self.size
        if term.free_symbols != {x}:
            return self._over(SumOver, term)
        if term == x:
            return self.size * self._named("mean", letters.mean(index), self._over(SumOver, x) / self.size)
        if term == sp.log(x):
            geometric = letters.plain("g", index, positive=True)
            return self.size * sp.log(
                self._named("g", geometric, self._over(ProductOver, x) ** (1 / self.size))
            )
        role = self._glossary.role(term)
        if isinstance(term, sp.log | sp.loggamma):
            factor = term.args[0] if isinstance(term, sp.log) else sp.gamma(term.args[0])
            letter = letters.plain(role, index, positive=True)
            return sp.log(self._named(role, letter, self._over(ProductOver, factor)))
        letter = letters.plain(role, index, **{"positive" if term.is_positive else "real": True})
        return self._named(role, letter, self._over(SumOver, term))

    def spread(self, weight: sp.Expr, term: sp.Expr) -> sp.Expr:
        squares = weight * (term - self.total(weight * term) / self.total(weight)) ** 2
        return self._named(
            "Q", self._letters.plain("Q", self._index, nonnegative=True), self._over(SumOver, squares)
        )

    def extreme(self, lowest: bool, with_censored: bool) -> sp.Expr:
        letters, x = self._letters, self._model.x
        kind, word = (LeastOver, "min") if lowest else (GreatestOver, "max")
        rank = "1" if lowest else letters.roles["n"] if not self._index else "max"
        own = self._named(word, letters.ordered(self._index, rank, word), self._over(kind, x))
        if not with_censored:
            return own
        others = kind(*self.total(x, censored=True).args)
        return (sp.Min if lowest else sp.Max)(own, others, evaluate=False)

    def _over(self, operator: type, term: sp.Expr) -> sp.Expr:
        return operator(term.xreplace({self._model.x: self.value}), self._letters.j, 1, self.size)

    def _named(self, kind: str, letter: sp.Symbol, definition: sp.Expr) -> sp.Symbol:
        self._glossary.definitions.setdefault(letter, definition)
        self._glossary.kinds[letter] = kind
        return letter


@dataclass(frozen=True)
class ListedSample:
    """A few uncensored observations: those of each group that is pooled in it, in increasing order."""

    x: sp.Symbol
    groups: Sequence[Sequence[sp.Symbol]]

    @property
    def values(self) -> list[sp.Symbol]:
        return [value for group in self.groups for value in group]

    def total(self, term: sp.Expr, censored: bool = False) -> sp.Expr:
        return sp.Add(*(term.xreplace({self.x: value}) for value in self.values if not censored))

    def spread(self, weight: sp.Expr, term: sp.Expr) -> sp.Expr:
        """Lagrange's identity gives it as a sum over pairs, which is plainly positive."""
        pairs = [(weight.xreplace({self.x: v}), term.xreplace({self.x: v})) for v in self.values]
        squares = (
            u * w * _difference(s, r) ** 2 for at, (u, r) in enumerate(pairs) for w, s in pairs[at + 1 :]
        )
        return sp.Add(*squares) / self.total(weight)

    def extreme(self, lowest: bool, with_censored: bool) -> sp.Expr:
        ends = [group[0 if lowest else -1] for group in self.groups if group]
        return (sp.Min if lowest else sp.Max)(*ends)


def _difference(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return sp.factor(first - second) if first.is_rational_function() else first - second


def varies_by_group(expression: sp.Expr, letters: Letters) -> bool:
    """Whether it holds the index i, outside any operator over the groups."""
    if isinstance(expression, Over) and expression.args[1] == letters.i:
        return False
    if expression.is_Symbol:
        return "i" in letters.indices.get(expression, ())
    return any(varies_by_group(argument, letters) for argument in expression.args)
