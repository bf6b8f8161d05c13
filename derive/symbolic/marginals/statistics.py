"""Named statistics of one group's data, and the columns that they are computed from."""

from dataclasses import dataclass
from enum import Enum

import sympy as sp

from derive.symbolic.expressions.nodes import Internal


class Units(Enum):
    """Which of a group's units a sum runs over. The value prefixes the names of its statistics."""

    FAILED = ""
    CENSORED = "censored_"
    ALL = "all_"

    @property
    def weight(self) -> Internal:
        """b times the number of units that a value stands for. There may be no censored ones."""
        return Internal(
            f"{self.value}weight", **{"nonnegative" if self is Units.CENSORED else "positive": True}
        )

    def column(self, x: sp.Symbol) -> Internal:
        return Internal(f"{self.value}x", **x.assumptions0)


@dataclass(frozen=True)
class Statistic:
    symbol: Internal
    definition: sp.Expr
    # A column has a value for each observation.
    is_column: bool


class Statistics:
    """Gives each definition one name, in the order in which they are needed."""

    def __init__(self) -> None:
        self._by_definition: dict[sp.Expr, Statistic] = {}

    @property
    def all(self) -> tuple[Statistic, ...]:
        return tuple(self._by_definition.values())

    def name(self, stem: str, definition: sp.Expr, is_column: bool = False, **assumptions: bool) -> Internal:
        if definition not in self._by_definition:
            taken = {statistic.symbol.name for statistic in self.all}
            name = next(
                n for n in (stem, *(f"{stem}_{i}" for i in range(2, len(taken) + 3))) if n not in taken
            )
            if not assumptions:
                signs = {
                    "positive": definition.is_positive,
                    "nonnegative": definition.is_nonnegative,
                    "real": True,
                }
                assumptions = {next(sign for sign, holds in signs.items() if holds): True}
            self._by_definition[definition] = Statistic(Internal(name, **assumptions), definition, is_column)
        return self._by_definition[definition].symbol


def describe(term: sp.Expr, x: sp.Symbol) -> str:
    """A word for a function of the observation."""
    words = {
        x**2: "squares",
        1 / x: "reciprocals",
        sp.sqrt(x): "roots",
        sp.log(x): "log",
        sp.log(x) ** 2: "log_squares",
        sp.log(1 - x): "log_complement",
        sp.log(1 + x): "log1p",
        sp.loggamma(x + 1): "log_factorial",
        sp.Abs(x): "abs",
    }
    return words.get(term, "terms")
