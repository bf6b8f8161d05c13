"""The values of the parameters for which the support holds the data.

That is a set of inequalities, one for each edge that moves. The innermost integral over a parameter in an
inequality takes it as a limit. What is then left for the integrals outside is that each lower limit lies
below each upper one, as in Fourier-Motzkin elimination.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from derive.models.definition import Parameter
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.nodes import depends, in_order
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.standardise import invert


@dataclass(frozen=True)
class Room:
    """Each of `inequalities` is (a, b) for a < b, in the parameters and the two extremes of the data."""

    density: Density
    minimum: sp.Symbol
    maximum: sp.Symbol
    inequalities: tuple[tuple[sp.Expr, sp.Expr], ...]

    @classmethod
    def of(cls, density: Density, minimum: sp.Symbol, maximum: sp.Symbol) -> "Room":
        support, symbols = density.model.support, density.model.symbols
        both = ((support.lower, minimum), (maximum, support.upper))
        return cls(
            density, minimum, maximum, tuple(pair for pair in both if depends(sp.Tuple(*pair), *symbols))
        )

    def bounds(self, parameter: Parameter) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """The lower bounds on a parameter and the upper ones, given all that have not been removed."""
        found: tuple[list[sp.Expr], list[sp.Expr]] = [], []
        for pair in self.inequalities:
            if depends(sp.Tuple(*pair), parameter.symbol):
                bound, is_upper = self._solve(*pair, parameter.symbol)
                found[is_upper].append(bound)
        return found

    def without(self, parameters: Sequence[Parameter]) -> "Room":
        """What is left once these are integrated out, in this order."""
        if not parameters:
            return self
        parameter, symbols = parameters[0], self.density.model.symbols
        below, above = self.bounds(parameter)
        pairs = product([*below, parameter.range.lower], [*above, parameter.range.upper])
        kept = [pair for pair in self.inequalities if not depends(sp.Tuple(*pair), parameter.symbol)]
        kept += [(a, b) for a, b in pairs if depends(sp.Tuple(a, b), *symbols) and not self._holds(a, b)]
        return replace(self, inequalities=tuple(kept)).without(parameters[1:])

    def _holds(self, low: sp.Expr, high: sp.Expr) -> bool:
        """Whether low < high for any data, as far as the signs of the extremes and the parameters show."""
        if low.is_infinite or high.is_infinite:
            return True
        model = self.density.model
        # Each parameter is written as an end of its range and a positive distance.
        shifted = {p.symbol: _from_an_end(p) for p in model.parameters}
        sizes = {
            symbol: sp.Dummy(positive=True) for symbol in (self.minimum, self.maximum) if symbol.is_positive
        }
        return bool(sp.factor((high - low).xreplace(shifted | sizes)).is_extended_nonnegative)

    def _solve(self, low: sp.Expr, high: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, bool]:
        """The value of the parameter at which the two meet, and whether it must stay below that."""
        algebra, extremes = self.density.algebra, (self.minimum, self.maximum)
        slope = sp.factor(sp.diff(high - low, symbol))
        moving, target = (low, high) if depends(low, symbol) else (high, low)
        if not depends(slope, symbol):
            bound = sp.factor_terms(-(high - low).xreplace({symbol: sp.S.Zero}) / slope)
        elif depends(target, symbol) or moving.count(symbol) != 1:
            bound = None
        else:
            if (
                not depends(moving, *extremes)
                and (sign := algebra.sign(moving))
                and not (sign * target).is_nonnegative
            ):
                # An edge such as 1/c never reaches an observation of the other sign, and is not bound by it.
                target = sign * nodes.Larger(sign * target, 0)
            bound = invert(algebra, moving, target, symbol)
        direction = algebra.sign(slope)
        if bound is None or not direction:
            given = ", ".join(str(s) for s in in_order((high - low).free_symbols - {symbol, *extremes}))
            raise DeriveError(
                f"the edges of the support must be monotone in {symbol}"
                f"{f', given {given},' if given else ''} and mention it once. "
                "Make the edge itself a parameter."
            )
        return bound, direction < 0


def _from_an_end(parameter: Parameter) -> sp.Expr:
    lower, upper, distance = parameter.range.lower, parameter.range.upper, sp.Dummy(positive=True)
    if lower.is_infinite:
        return parameter.symbol if upper.is_infinite else upper - distance
    return lower + distance if upper.is_infinite else (lower + upper * distance) / (1 + distance)
