"""A model, as its file defines it."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from derive.models.parser import Range


@dataclass(frozen=True)
class Parameter:
    symbol: sp.Symbol
    range: Range

    @property
    def name(self) -> str:
        return str(self.symbol.name)


@dataclass(frozen=True)
class Model:
    name: str
    title: str
    x: sp.Symbol
    density: sp.Expr
    support: Range
    parameters: tuple[Parameter, ...]
    discrete: bool
    survival: sp.Expr | None
    # Factors given in place of the derived ones, by parameter name.
    prior: Mapping[str, sp.Expr]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return tuple(parameter.symbol for parameter in self.parameters)

    def parameter(self, name: str) -> Parameter:
        return self.parameters[self.names.index(name)]

    def moves_edge(self, symbol: sp.Symbol) -> bool:
        return bool(self.support.lower.has(symbol) or self.support.upper.has(symbol))
