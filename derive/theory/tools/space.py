"""The unknown parameters of one or several groups, with their information and points to check at."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from derive.models.definition import Parameter
from derive.runtime.base.types import Floats
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.nodes import Binder, depends, split
from derive.symbolic.expressions.probes import place
from derive.theory.tools.calculus import derivative, factored, ordinary, with_squares
from derive.theory.tools.floats import Numbers

_POINTS = 12
# Positions, as in `Probes`, run from 1/4 to 4 at ordinary points, and from 1/60 to 60 at wide ones.
_ORDINARY, _WIDE = 4.0, 60.0
# A central difference then loses about 1e-10 to truncation, and as much to rounding.
_STEP = 1e-5


class Space:
    """With no groups the symbols are the model's own; otherwise a separate parameter is `rate_1`, `rate_2`.

    A `mark` comes first among the subscripts, and tells one hypothesis's parameters from another's.
    """

    def __init__(
        self,
        derivation: Derivation,
        known: Mapping[str, Fraction | sp.Expr],
        groups: Sequence[str] = (),
        common: Sequence[str] = (),
        mark: str = "",
    ) -> None:
        self.derivation, self.model, self.known = derivation, derivation.model, known
        self.mark = mark
        self.groups: Sequence[str | None] = groups or [None]
        self.common = tuple(common) if groups else ()
        # Each symbol's parameter, and its group unless it is common. They are in the file's order.
        self.members: dict[sp.Symbol, tuple[Parameter, str | None]] = {
            self.symbol(parameter.name, group): (parameter, None if parameter.name in self.common else group)
            for parameter in self.model.parameters
            if parameter.name not in known
            for group in self.groups
        }
        self.symbols = list(self.members)

    def symbol(self, name: str, group: str | None) -> sp.Expr:
        """What stands for a parameter in a group: its value, if it is known."""
        own = self.model.parameter(name).symbol
        if name in self.known:
            return sp.sympify(self.known[name], strict=True)
        subscripts = [part for part in (self.mark, None if name in self.common else group) if part]
        return sp.Symbol("_".join([name, *subscripts]), **own.assumptions0) if subscripts else own

    def in_group(self, expression: sp.Expr, group: str | None) -> sp.Expr:
        return expression.xreplace({p.symbol: self.symbol(p.name, group) for p in self.model.parameters})

    def compose(self, factors: Mapping[str, sp.Expr], groups: Sequence[str | None] = ()) -> sp.Expr:
        """A separate parameter's factor once for each group, and the geometric mean of a common one's."""
        found = sp.S.One
        for name, factor in factors.items():
            each = [self.in_group(factor, group) for group in groups or self.groups if name not in self.known]
            if name in self.common and each:
                each = [sp.Mul(*set(each)) ** sp.Rational(1, len(set(each)))]
            found *= sp.Mul(*each)
        return found

    @cached_property
    def regular(self) -> list[sp.Symbol]:
        """Those that have Fisher information."""
        jumps = self.derivation.information.jumps
        return [symbol for symbol, (parameter, _) in self.members.items() if parameter.name not in jumps]

    @cached_property
    def information(self) -> sp.Matrix:
        """Of one observation from each group, for the regular parameters."""
        entries = self.derivation.information.entries

        def entry(row: sp.Symbol, column: sp.Symbol) -> sp.Expr:
            (a, first), (b, second) = self.members[row], self.members[column]
            shared = [group for group in self.groups if {first, second} <= {group, None}]
            return sp.Add(*(self.in_group(ordinary(entries[a.name, b.name]), group) for group in shared))

        return sp.Matrix([[entry(row, column) for column in self.regular] for row in self.regular])

    def information_at(self, points: Numbers) -> Floats:
        """In the shape (points, parameters, parameters)."""
        return np.moveaxis(
            np.array([[points(e, 1e-9) for e in row] for row in self.information.tolist()]), -1, 0
        )

    def usual(self, symbol: sp.Symbol) -> sp.Expr:
        """The middle of its range: 1 for a positive parameter, 0 for a real one."""
        return place(sp.S.One, self.members[symbol][0].range)

    @cached_property
    def points(self) -> Numbers:
        return self._scattered(_ORDINARY, 1.0)

    @cached_property
    def wide(self) -> Numbers:
        """They reach as far as the model's own constants. A value there may be past computing."""
        return self._scattered(
            _WIDE * max(map(float, self.derivation.density.probes.far[:1]), default=1), 4.0
        )

    def past_constants(self, expression: sp.Expr) -> Numbers:
        """Wide points that lie on both sides of its constants too: mu - 100 is negative at all the others."""
        sizes = [abs(float(number)) for number in expression.atoms(sp.Rational) if number != 0]
        largest = max((max(size, 1 / size) for size in sizes), default=1.0)
        if largest <= _ORDINARY or expression.has(Binder):
            return self.wide
        return self._scattered(_WIDE * largest, 32.0)

    def _scattered(self, reach: float, more: float) -> Numbers:
        position, count = sp.Symbol("position", positive=True), int(_POINTS * more)
        draws = reach ** np.random.default_rng(0).uniform(-1, 1, (len(self.symbols), 8 * count))
        points = Numbers(
            {
                symbol: Numbers({position: row})(place(position, self.members[symbol][0].range))
                for symbol, row in zip(self.symbols, draws, strict=True)
            }
        )
        valid = self.holds(points)
        return Numbers({symbol: row[valid][:count] for symbol, row in points.values.items()})

    def holds(self, points: Numbers) -> Any:
        """Where the parameters are in their ranges, and leave some support."""
        support = self.model.support
        gaps = [self.in_group(support.upper - support.lower, group) for group in self.groups]
        for symbol, (parameter, _) in self.members.items():
            gaps += [symbol - parameter.range.lower, parameter.range.upper - symbol]
        return np.all([points(gap) > 0 for gap in gaps], axis=0)

    def sign(self, expression: sp.Expr) -> int:
        """1, -1, or 0 where it varies. One that SymPy cannot prove is read at points."""
        if expression.is_positive or expression.is_negative:
            return 1 if expression.is_positive else -1
        far = [np.nan_to_num(at(expression)) for at in {self.wide, self.past_constants(expression)}]
        signs = np.sign(np.concatenate([self.points(expression), *far]))
        return int(signs[0]) if (signs * signs[0] >= 0).all() else 0

    def has_pole(self, expression: sp.Expr) -> bool:
        """Whether a denominator vanishes inside the ranges: one of its factors then changes sign."""
        below = [node.base for node in expression.atoms(sp.Pow) if node.exp.is_negative]
        below += [sp.cos(node.args[0]) for node in expression.atoms(sp.tan)]
        own = (base for base in below if base.free_symbols <= set(self.symbols) and not base.has(Binder))
        factors = (f.as_base_exp()[0] for base in own for f in sp.Mul.make_args(factored(base)))
        return any(
            not self.sign(f.args[0] if isinstance(f, sp.Abs) else f) for f in factors if self.moving(f)
        )

    def root(self, square: sp.Expr) -> sp.Expr:
        """The positive square root, up to a constant."""
        moving = split(factored(sp.powsimp(square, combine="exp", deep=False)), *self.symbols)[1]
        found, unsigned = sp.S.One, sp.S.One
        for factor in sp.Mul.make_args(moving):
            base, power = factor.as_base_exp()
            if sign := self.sign(base):
                found *= with_squares(sign * base) ** (power / 2)
            elif power.is_even:
                found *= sp.Abs(base) ** (power / 2)
            else:
                unsigned *= factor
        return found * sp.sqrt((self.sign(unsigned) or 1) * unsigned)

    def gradient(self, function: sp.Expr) -> sp.Matrix:
        return sp.Matrix([derivative(function, symbol) for symbol in self.regular])

    def difference(self, function: Callable[[Numbers], Floats], points: Numbers, symbol: sp.Symbol) -> Floats:
        """The derivative by a central difference, which keeps inside the parameter's range."""
        step = _STEP * self.scale(points, symbol)
        above, below = (function(points.extended({symbol: points.values[symbol] + d})) for d in (step, -step))
        slope: Floats = (above - below) / (2 * step)
        return slope

    def scale(self, points: Numbers, symbol: sp.Symbol) -> Floats:
        """The distance to the nearer end of the range, or 1 on the whole line."""
        bounds = self.members[symbol][0].range
        gaps = [gap for gap in (symbol - bounds.lower, bounds.upper - symbol) if gap.is_finite]
        return points(sp.Min(*gaps, evaluate=False) if gaps else sp.S.One)

    def deviation(self, points: Numbers, symbol: sp.Symbol, bounded: bool = True) -> Floats:
        """One observation's standard error for it; if `bounded`, no more than the way to its range's end."""
        (parameter, group), information = self.members[symbol], self.derivation.information
        name, bounds = parameter.name, parameter.range
        square = (
            information.jumps[name] ** 2 if name in information.jumps else information.entries[name, name]
        )
        found = points.rough(self.in_group(square, group or self.groups[0])) ** -0.5
        found = np.where(np.isfinite(found), found, self.scale(points, symbol))
        limited = bounded and (bounds.lower.is_finite or bounds.upper.is_finite)
        return np.minimum(found, self.scale(points, symbol)) if limited else found

    def moving(self, expression: sp.Expr) -> list[sp.Symbol]:
        return [symbol for symbol in self.symbols if depends(expression, symbol)]
