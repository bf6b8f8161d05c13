"""Regroup one observation's terms, where their separate sums over a group would cancel in a tail.

Each takes the terms and one of them, and gives the same total written otherwise, or None to pass.
"""

from collections.abc import Callable
from typing import TypeAlias

import sympy as sp

from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.functions import Expm1, LogExprel
from derive.symbolic.expressions.nodes import depends, in_order, split

Terms: TypeAlias = list[sp.Expr]


def exponential_less_one(algebra: Algebra, x: sp.Symbol, terms: Terms, term: sp.Expr) -> sp.Expr | None:
    """c exp(y) - c -> c expm1(y)."""
    coefficient, summand = split(term, x)
    if not isinstance(summand, sp.exp) or -coefficient not in terms or summand.free_symbols == {x}:
        return None
    return sp.Add(*terms) - term + coefficient + coefficient * Expm1(summand.args[0])


def reflected_logistic(algebra: Algebra, x: sp.Symbol, terms: Terms, term: sp.Expr) -> sp.Expr | None:
    """c y - c log(1 + exp(y)) -> -c log(1 + exp(-y)), where a parameter multiplies that log too.

    Once a rule has removed that parameter, nothing else is left to outgrow the cancellation.
    """
    found = _log_one_plus(algebra, x, term, 1)
    if found is None:
        return None
    number, y = found
    multiplied = any(term / number in other.args for other in terms if other != term)
    if not multiplied or not all(-number * part in terms for part in algebra.terms(y)):
        return None
    return sp.Add(*terms) - term + number * y + number * sp.log(1 + sp.exp(-y))


def leading_logarithm(algebra: Algebra, x: sp.Symbol, terms: Terms, term: sp.Expr) -> sp.Expr | None:
    """log(1 - exp(-y)) -> log(y) + log((1 - exp(-y))/y), where log(y) then cancels a term exactly."""
    found = _log_one_plus(algebra, x, term, -1)
    if found is None:
        return None
    number, y = found[0], -found[1]
    if not any(-number * part in terms and not depends(part, x) for part in algebra.terms(algebra.log(y))):
        return None
    return sp.Add(*terms) - term + number * algebra.log(y) + number * LogExprel(-y)


def _log_one_plus(algebra: Algebra, x: sp.Symbol, term: sp.Expr, sign: int) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, y), if the term is a number c times log(1 + sign exp(y)), and y moves with x and a parameter."""
    number, logarithm = term.as_coeff_Mul()
    if not isinstance(logarithm, sp.log) or not {x} < logarithm.free_symbols:
        return None
    power = sign * (logarithm.args[0] - 1)
    if not all(isinstance(factor, sp.exp) for factor in sp.Mul.make_args(power)):
        return None
    return number, algebra.log(power)


REGROUPINGS: tuple[Callable[[Algebra, sp.Symbol, Terms, sp.Expr], sp.Expr | None], ...] = (
    exponential_less_one,
    reflected_logistic,
    leading_logarithm,
)


def regrouped(algebra: Algebra, x: sp.Symbol, terms: Terms) -> Terms:
    found = terms
    for regrouping in REGROUPINGS:
        for term in in_order(found):
            total = regrouping(algebra, x, found, term) if term in found else None
            found = found if total is None else algebra.terms(total)
    return found
