"""Changes of variable z = T(x) that take parameters out of a density."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.nodes import Internal, depends, in_order, split
from derive.symbolic.priors.density import Density


@dataclass(frozen=True)
class Standard:
    z: sp.Symbol
    # z in terms of x, and x in terms of z.
    forward: sp.Expr
    inverse: sp.Expr
    lower: sp.Expr
    upper: sp.Expr
    log_density: sp.Expr
    algebra: Algebra


def standardisations(density: Density) -> list[Standard]:
    """Those that leave the fewest parameters come first."""
    found = [form for candidate in _candidates(density) if (form := _change(density, candidate))]
    return sorted(
        found, key=lambda form: (len(form.log_density.free_symbols - {form.z}), sp.count_ops(form.forward))
    )


def _candidates(density: Density) -> Iterator[sp.Expr]:
    model, found = density.model, set()
    for source in (density.log, density.algebra.canonical(model.density), model.density):
        for node in sp.preorder_traversal(source):
            if not (node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.exp)):
                continue
            if node.count(model.x) != 1 or not depends(node, *model.symbols):
                continue
            rest, moving = split(node.as_coeff_Mul()[1], model.x)
            if moving.is_Pow and moving.exp == 2 and density.algebra.sign(rest) > 0:
                found.add(sp.sqrt(rest) * moving.base)
            found.add(rest * (moving.args[0] if isinstance(moving, sp.Abs) else moving))
    yield from in_order({density.algebra.canonical(candidate) for candidate in found})


def _change(density: Density, forward: sp.Expr) -> Standard | None:
    x, support, outer = density.model.x, density.model.support, density.algebra
    if forward.count(x) != 1:
        return None
    z = Internal("z", positive=True) if outer.sign(forward) > 0 else Internal("z", real=True)
    inverse = invert(outer, forward, z, x)
    direction = outer.sign(sp.diff(forward, x)) if inverse is not None else 0
    if not direction:
        return None
    ends = [outer.limit(forward, x, end) for end in (support.lower, support.upper)][::direction]
    ends = [end if end.is_infinite else outer.expand(end) for end in ends]
    if any(end.free_symbols or end.has(sp.nan, sp.zoo) for end in ends):
        return None
    algebra = outer.with_variable(z, forward)
    log_density = algebra.expand(density.log.xreplace({x: inverse}) + algebra.log(sp.diff(inverse, z)))
    if len(log_density.free_symbols - {z}) >= len(density.model.symbols):
        return None
    return Standard(z, forward, inverse, ends[0], ends[1], log_density, algebra)


def invert(algebra: Algebra, expression: sp.Expr, value: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Solve expression = value for x, which occurs once, by undoing one operation at a time."""
    while expression != x:
        if expression.is_Add:
            rest, expression = expression.as_independent(x, as_Add=True)
            value -= rest
        elif expression.is_Mul:
            rest, expression = split(expression, x)
            value /= rest
        elif isinstance(expression, sp.exp | sp.log):
            value, expression = expression.inverse()(value), expression.args[0]
        elif expression.is_Pow and expression.exp.is_number and algebra.sign(expression.base) > 0:
            value, expression = value ** (1 / expression.exp), expression.base
        else:
            return None
    return value
