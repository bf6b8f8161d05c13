"""Exact division of one formula by another, by writing both as products of powers of irreducible parts.

Every step is an identity, so an empty quotient proves that the two are equal. Numbers serve only to choose
among equivalent ways of writing a part: its sign, and the term by which a sum is divided. A power is taken
apart only where that is right for every value at which the power is real.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import sympy as sp

from derive.papers.numerics.logarithms import symbols_in
from derive.papers.numerics.numeric import Real
from derive.papers.writing.totals import Total
from derive.symbolic.expressions.nodes import Internal

_Powers: TypeAlias = dict[sp.Expr, sp.Expr]
_LARGEST_TO_FACTOR = 400


class _Sum(sp.Function):  # type: ignore[misc]
    """Holds a sum together while its term-by-term form is compared."""

    def _eval_is_extended_positive(self) -> bool | None:
        return self.args[0].is_positive or None


class _Area(sp.Function):  # type: ignore[misc]
    """_Area(integrand, lower, upper) over the variable of its own depth."""


class Canonical:
    def __init__(self, at: Callable[[sp.Expr], Real]) -> None:
        """`at` gives a part's value at some point of the domain."""
        self._at = at
        self._powers = cache(self._find_powers)

    def quotient(self, above: sp.Expr, below: sp.Expr) -> sp.Expr | None:
        """above/below, with all that cancels gone. None if sums of products or integrals are left."""
        powers = _product([(self._powers(above), sp.S.One), (self._powers(below), sp.S.NegativeOne)])
        if sp.E in powers and sp.count_ops(powers[sp.E]) < 4 * _LARGEST_TO_FACTOR:
            powers[sp.E] = sp.factor(powers[sp.E])
        result = _written(powers)
        return None if result.has(_Sum, _Area) else result

    def _find_powers(self, expression: sp.Expr) -> _Powers:
        if expression.is_Rational and expression != 0:
            return {sp.Integer(p): sp.Integer(k) for p, k in sp.factorrat(expression, limit=1000).items()}
        if isinstance(expression, sp.Mul):
            return _product([(self._powers(factor), sp.S.One) for factor in expression.args])
        if isinstance(expression, sp.exp):
            return {sp.E: _expanded(expression.args[0])}
        if isinstance(expression, sp.Pow):
            base = self._powers(expression.base)
            if expression.exp.is_integer or _is_surely_positive(base):
                return _product([(base, expression.exp)])
        if isinstance(expression, sp.gamma):
            return self._gamma(_expanded(expression.args[0]))
        if isinstance(expression, sp.Integral):
            return self._integral(expression)
        if isinstance(expression, sp.Add):
            bare = expression.xreplace({total: sp.Dummy() for total in expression.atoms(Total)})
            if all(power.exp.is_Integer for power in bare.atoms(sp.Pow)) and not bare.atoms(
                sp.Function, sp.Integral
            ):
                return self._rational(expression)
            return self._sum(expression)
        return self._positive(expression) if expression.is_Symbol else {expression: sp.S.One}

    def _positive(self, part: sp.Expr) -> _Powers:
        """With every base positive, powers of products may be taken apart."""
        if self._at(part) < 0:
            return {sp.S.NegativeOne: sp.S.One, sp.expand(-part): sp.S.One}
        return {part: sp.S.One}

    def _rational(self, total: sp.Expr) -> _Powers:
        if sp.count_ops(total) > _LARGEST_TO_FACTOR or _has_nested_quotient(total):
            return self._positive(total)
        factored = sp.factor(total)
        if isinstance(factored, sp.Add):
            return self._positive(factored)
        return self._powers(factored)

    def _gamma(self, argument: sp.Expr) -> _Powers:
        """Moved by whole steps to where the argument's constant is from 0 up to 1."""
        constant, rest = argument.as_coeff_Add()
        steps = int(sp.floor(constant))
        if rest == 0 or abs(steps) > 100:
            return {sp.gamma(argument): sp.S.One}
        start, sign = argument - steps, sp.sign(steps)
        shifts = [(self._powers(start + step), sign) for step in range(min(steps, 0), max(steps, 0))]
        return _product([({sp.gamma(start): sp.S.One}, sp.S.One), *shifts])

    def _sum(self, total: sp.Expr) -> _Powers:
        if total.has(sp.Integral):
            return {_Sum(total): sp.S.One}
        leading = self._powers(max(total.args, key=lambda term: abs(self._at(term))))
        terms = [
            _product([(self._powers(term), sp.S.One), (leading, sp.S.NegativeOne)]) for term in total.args
        ]
        return _product([(leading, sp.S.One), ({_Sum(sp.Add(*map(_written, terms))): sp.S.One}, sp.S.One)])

    def _integral(self, integral: sp.Integral) -> _Powers:
        """Each variable gets a standard name, and what is free of it is taken outside."""
        names = {
            limit[0]: Internal(f"_{at}", **limit[0].assumptions0) for at, limit in enumerate(integral.limits)
        }
        powers = self._powers(integral.function.xreplace(names))
        for variable, lower, upper in (limit.xreplace(names) for limit in integral.limits):
            inside, outside = dict[sp.Expr, sp.Expr](), dict[sp.Expr, sp.Expr]()
            for base, exponent in powers.items():
                still, moving = (
                    (0, exponent)
                    if variable in symbols_in(base)
                    else exponent.as_independent(variable, as_Add=True)
                )
                inside[base], outside[base] = moving, sp.S(still)
            own = Internal(f"_t{sum(base.has(_Area) and power != 0 for base, power in inside.items())}")
            area = _Area(_written(inside).xreplace({variable: own}), lower, upper)
            powers = _product([(outside, sp.S.One), ({area: sp.S.One}, sp.S.One)])
        return powers


def _is_surely_positive(powers: _Powers) -> bool:
    """Whether every base is positive wherever their product is. One of unknown sign has the product's."""
    doubtful = [power for base, power in powers.items() if power.is_integer and not base.is_positive]
    return -1 not in powers and (not doubtful or (len(doubtful) == 1 and bool(doubtful[0].is_odd)))


def _expanded(exponent: sp.Expr) -> sp.Expr:
    """With b = m/n put in, terms can cancel only over a common denominator."""
    expanded = sp.expand(exponent, log=False, power_base=False, power_exp=False)
    has_quotient = any(power.base.is_Add and power.exp.is_negative for power in expanded.atoms(sp.Pow))
    return sp.expand(sp.cancel(expanded)) if has_quotient and not expanded.atoms(sp.Function) else expanded


def _has_nested_quotient(total: sp.Expr) -> bool:
    """Clearing such denominators makes a polynomial too large to factor in good time."""
    return sum(bool(power.exp < 0) for power in total.atoms(sp.Pow)) > 4


def _product(parts: list[tuple[_Powers, sp.Expr]]) -> _Powers:
    exponents = defaultdict(list)
    for powers, outer in parts:
        for base, exponent in powers.items():
            exponents[base].append(exponent if outer == 1 else _expanded(exponent * outer))
    totals = {
        base: _expanded(sp.Add(*terms)) if len(terms) > 1 else terms[0] for base, terms in exponents.items()
    }
    if -1 in totals and totals[-1].is_Integer:
        totals[-1] %= 2
    return {base: total for base, total in totals.items() if total != 0}


def _written(powers: _Powers) -> sp.Expr:
    return sp.Mul(*(base**exponent for base, exponent in powers.items()))
