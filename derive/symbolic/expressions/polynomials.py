"""SymPy's polynomial routines, kept from reading exp(1000 y) as the thousandth power of exp(y)."""

from collections.abc import Callable
from math import comb, prod

import sympy as sp

from derive.symbolic.expressions.nodes import Internal, in_order

_HIGHEST_DEGREE = 8
_MOST_FUNCTIONS, _MOST_TERMS = 8, 400


def is_small(expression: sp.Expr) -> bool:
    """Whether it can be multiplied out quickly: the cost grows exponentially with its distinct functions."""
    return len(expression.atoms(sp.Function)) <= _MOST_FUNCTIONS and _terms(expression) <= _MOST_TERMS


def _terms(expression: sp.Expr) -> int:
    """A bound on the terms of its numerator, and of its denominator, before like ones are collected."""
    if expression.is_Pow and expression.exp.is_Integer:
        power = abs(int(expression.exp))
        return comb(_terms(expression.base) + power - 1, power)
    sizes = [_terms(part) for part in expression.args if isinstance(part, sp.Expr)]
    return (
        prod(sizes)
        if expression.is_Mul
        else sum(sizes)
        if expression.is_Add or isinstance(expression, sp.Tuple)
        else 1
    )


def factor(expression: sp.Expr) -> sp.Expr:
    return in_low_degree(sp.factor, expression) if is_small(expression) else sp.factor_terms(expression)


def cancel(expression: sp.Expr) -> sp.Expr:
    return in_low_degree(sp.cancel, expression)


def in_low_degree(routine: Callable[[sp.Expr], sp.Expr], expression: sp.Expr) -> sp.Expr:
    """Run a routine with a symbol in place of each exponential that it would take for a high power."""
    by_exponent: dict[sp.Expr, dict[sp.Expr, sp.Expr]] = {}
    for node in in_order(expression.atoms(sp.exp)):
        multiple, exponent = node.args[0].as_coeff_Mul()
        by_exponent.setdefault(exponent, {})[node] = multiple
    hidden: dict[sp.Expr, sp.Expr] = {}
    shown: dict[sp.Expr, sp.Expr] = {}
    for exponent, multiples in by_exponent.items():
        if not any(_is_high(multiple * exponent) for multiple in multiples.values()):
            continue
        common = abs(sp.gcd_list(list(multiples.values())))
        for node, multiple in multiples.items():
            unit = common if abs(multiple) <= _HIGHEST_DEGREE * common else abs(multiple)
            symbol = shown.setdefault(sp.exp(unit * exponent), Internal(f"power_{len(shown)}", positive=True))
            hidden[node] = symbol ** (multiple / unit)
    return routine(expression.xreplace(hidden)).xreplace({symbol: node for node, symbol in shown.items()})


def _is_high(exponent: sp.Expr) -> bool:
    numbers = (term.as_coeff_Mul()[0] for term in sp.Add.make_args(sp.expand(exponent)))
    return any(max(abs(number.p), number.q) > _HIGHEST_DEGREE for number in numbers)
