"""SymPy's polynomial routines, kept from reading exp(1000 y) as the thousandth power of exp(y)."""

from collections.abc import Callable

import sympy as sp

from derive.symbolic.expressions.nodes import Internal, in_order

_HIGHEST_DEGREE = 8


def factor(expression: sp.Expr) -> sp.Expr:
    return in_low_degree(sp.factor, expression)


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
