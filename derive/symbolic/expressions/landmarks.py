"""Where an integrand's peaks and corners may be, read off its form."""

from dataclasses import dataclass

import sympy as sp

from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.functions import Either, Log1p, Log1pExp, LogAddExp, LogRatio
from derive.symbolic.expressions.nodes import depends, in_order, split


@dataclass(frozen=True)
class Landmarks:
    # Values of the variable at which a product such as x/sigma is 1.
    near: tuple[sp.Expr, ...]
    # Values at which a difference such as x - mu is 0.
    breaks: tuple[sp.Expr, ...]
    kinked: bool


def find_landmarks(integrand: sp.Expr, variable: sp.Symbol) -> Landmarks:
    hidden = {node.variable for node in integrand.atoms(nodes.Binder)}
    near, breaks, corners, humps = (set[sp.Expr | None]() for _ in range(4))
    walk = sp.preorder_traversal(integrand)
    for node in walk:
        # Only what is smooth gets a table.
        if isinstance(node, nodes.Tabulated) or not depends(node, variable):
            walk.skip()
        elif node == integrand:
            continue
        elif isinstance(node, sp.Abs | sp.sign | Either):
            corners |= _roots(node.args[0], variable)
        elif isinstance(node, nodes.Larger | nodes.Smaller):
            corners |= _roots(node.args[0] - node.args[1], variable)
        elif isinstance(node, sp.log | Log1p | Log1pExp | LogAddExp):
            # A mixture's narrow part can lie unseen between two nodes, so the range is always cut there.
            mixture = isinstance(node, Log1pExp | LogAddExp) or node.has(sp.exp)
            (corners if mixture else humps).update(_centres(node, variable))
        elif node.is_Add:
            breaks.add(_root(node, variable))
        elif node.is_Mul:
            near.add(_unit(node, variable))
            exponents = [factor.args[0] for factor in node.args if isinstance(factor, sp.exp)]
            breaks.add(_root(sp.Add(*exponents), variable))

    def usable(marks: set[sp.Expr | None]) -> tuple[sp.Expr, ...]:
        found = [mark for mark in marks if mark is not None and not depends(mark, *hidden)]
        return tuple(in_order(mark for mark in found if not mark.has(nodes.Binder, nodes.Total)))

    cuts = usable({mark for mark in breaks if mark is not None and mark.free_symbols} | corners | humps)
    return Landmarks(() if cuts else usable(near)[:1], cuts, bool(usable(corners)))


def _centres(logarithm: sp.Expr, variable: sp.Symbol) -> set[sp.Expr | None]:
    """Where the even powers vanish in a function of the variable alone, such as a prior's factor."""
    if logarithm.free_symbols != {variable}:
        return set()
    powers = (power for power in logarithm.atoms(sp.Pow) if power.exp.is_even and power.exp.is_positive)
    return {_root(power.base, variable) for power in powers if depends(power, variable)}


def fixed_corners(expression: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The numbers at which a function of the variable changes its course, whatever the other symbols are."""
    marks = find_landmarks(expression + sp.Dummy(), variable)
    return tuple(mark for mark in marks.breaks if marks.kinked and mark.is_number)


def _roots(expression: sp.Expr, variable: sp.Symbol) -> set[sp.Expr | None]:
    """The zeros of an expression, on each side of any corner of its own. Some may be spurious."""
    expression = expression.replace(LogRatio, lambda a, b: sp.log(a) - sp.log(b))
    for node in in_order(expression.atoms(sp.Abs, Either)):
        if depends(node, variable):
            pieces = node.args[1:] if isinstance(node, Either) else (node.args[0], -node.args[0])
            return set().union(*(_roots(expression.xreplace({node: piece}), variable) for piece in pieces))
    if (root := _root(expression, variable)) is not None:
        return {root}
    numerator = sp.expand_mul(sp.together(expression).as_numer_denom()[0])
    factors = sp.Mul.make_args(sp.factor_terms(numerator))
    return {_root(factor, variable) for factor in factors if factor.is_Add and depends(factor, variable)}


def _root(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """The zero of an expression that is linear in the variable, its log or a power of it."""
    slopes: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(expression, deep=False)):
        coefficient, shape = split(term, variable)
        slopes[shape] = slopes.get(shape, 0) + coefficient
    constant = slopes.pop(sp.S.One, sp.S.Zero)
    if len(slopes) != 1:
        return None
    ((shape, slope),) = slopes.items()
    return _solve(shape, sp.factor_terms(-constant / slope), variable)


def _unit(product: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    coefficient, shape = split(product, variable)
    size = coefficient.as_coeff_Mul()[1]
    if not size.free_symbols or not size.is_nonnegative or shape.as_base_exp()[0] != variable:
        return None
    return _solve(shape, 1 / size, variable)


def _solve(shape: sp.Expr, value: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    if shape == variable:
        return None if variable.is_positive and value.is_nonpositive else value
    if shape == sp.log(variable):
        return sp.exp(value)
    base, power = shape.as_base_exp()
    return (
        value ** (1 / power)
        if base == variable and power.is_Rational and value.is_nonnegative and value != 0
        else None
    )
