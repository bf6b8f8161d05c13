"""Differences that vanish at an end of an integral, rewritten in the distance to it, which is known exactly.

Where a density is infinite at its edge, as d^(c - 1) is for a small c, much of an integral lies at distances
d that a subtraction such as 1 - x/s would round to nothing.
"""

from collections.abc import Mapping

import sympy as sp

from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.functions import Either, Log1p
from derive.symbolic.expressions.nodes import depends, in_order


def by_distance(
    body: sp.Expr,
    variable: sp.Symbol,
    side: int,
    end: sp.Expr,
    log_gap: sp.Expr,
    columns: Mapping[sp.Symbol, sp.Expr] = {},
) -> dict[sp.Expr, sp.Expr]:
    """Replacements A(v) -> A(end) + slope gap, for v = end + side gap and each rational A that needs one.

    A(end) is either zero, or holds the difference of an observation and an extreme one. `columns` maps each
    column of data, and each function of one that has a name, to what it is in the observations.
    """
    found: dict[sp.Expr, sp.Expr] = {}
    for node in in_order(body.atoms(sp.Add, sp.log, Log1p)):
        inside = node if node.is_Add else node.args[0] + int(isinstance(node, Log1p))
        whole = inside.xreplace(columns)
        if not inside.is_Add or not depends(inside, variable) or whole.has(sp.Function):
            continue
        if not whole.is_rational_function() or (at_end := sp.factor(whole.xreplace({variable: end}))).has(
            sp.zoo, sp.nan
        ):
            continue
        start = _with_margins(at_end, side, set(columns))
        if start == at_end and at_end != 0:
            continue
        slope = side * sp.factor((whole - at_end) / (variable - end))
        near = start + slope * sp.exp(log_gap)
        if not node.is_Add:
            near = sp.log(near) if start != 0 else sp.log(slope) + log_gap
        # Away from the end, log1p keeps digits that the other form loses.
        found[node] = Either(inside - sp.S.Half, near, node) if isinstance(node, Log1p) else near
    return found


def _with_margins(product: sp.Expr, side: int, columns: set[sp.Symbol]) -> sp.Expr:
    """Mark each factor +-x +- extreme, which is exactly zero for the extreme observation itself."""

    def marked(factor: sp.Expr) -> sp.Expr:
        base, power = factor.as_base_exp()
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(base)]
        if len(terms) != 2 or not all(abs(sign) == 1 and isinstance(s, nodes.Internal) for sign, s in terms):
            return factor
        if sum(symbol in columns for _, symbol in terms) != 1:
            return factor
        sign, extreme = next(term for term in terms if term[1] not in columns)
        return (side * sign * nodes.Margin(*(extreme, extreme - sign * base)[::side])) ** power

    return sp.Mul(*map(marked, sp.Mul.make_args(product)))
