"""An integrand as the rules see it: in a coordinate y, sorted into the kinds of term they know."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.functions import Log1mExp
from derive.symbolic.expressions.nodes import depends, in_order, split

Y = nodes.Internal("y", real=True)


@dataclass
class Integrand:
    """exp(constant + slope y + ...) dy from `lower` to `upper`. Each further field adds terms of one kind."""

    algebra: Algebra
    coordinate: sp.Expr
    lower: sp.Expr
    upper: sp.Expr
    constant: sp.Expr = sp.S.Zero
    slope: sp.Expr = sp.S.Zero
    # k: B stands for -B exp(k y).
    exponentials: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    # (a, m) stands for -a (y - m)^2.
    squares: list[tuple[sp.Expr, sp.Expr]] = field(default_factory=list)
    # (p, E) stands for p log(E), with E written in Y.
    logs: list[tuple[sp.Expr, sp.Expr]] = field(default_factory=list)
    # (B, m) stands for -B |y - m|.
    corners: list[tuple[sp.Expr, sp.Expr]] = field(default_factory=list)

    def has_only(self, **counts: int) -> bool:
        """Whether there are so many terms of each named kind, and none of the others."""
        kinds = ("exponentials", "squares", "logs", "corners")
        return all(len(getattr(self, kind)) == counts.get(kind, 0) for kind in kinds)

    @property
    def whole_line(self) -> bool:
        return bool(self.lower == -sp.oo and self.upper == sp.oo)


def views(
    algebra: Algebra, body: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr
) -> Iterator[Integrand]:
    """The integrand in each coordinate in which all its terms are of known kinds."""
    shapes = [shape for shape in algebra.collect(body, variable) if shape != 1]
    if any(
        shape.has(nodes.Binder, nodes.Total, nodes.OverGroups, nodes.Given, nodes.Tabulated)
        for shape in shapes
    ):
        return
    for coordinate in _coordinates(shapes, variable):
        derivative = sp.factor_terms(sp.diff(coordinate, variable))
        direction = algebra.sign(derivative)
        ends = [algebra.limit(coordinate, variable, end) for end in (lower, upper)][:: direction or 1]
        if not direction or any(end.has(sp.nan, sp.zoo) for end in ends):
            continue
        view = Integrand(
            algebra, coordinate, *(algebra.canonical(end) if end.is_finite else end for end in ends)
        )
        terms = algebra.collect(body - algebra.log(derivative), variable)
        if all(_sort_into(view, shape, coefficient, variable) for shape, coefficient in terms.items()):
            yield view


def _coordinates(shapes: list[sp.Expr], variable: sp.Symbol) -> list[sp.Expr]:
    found = [variable, sp.log(variable)] if variable.is_positive else [variable]
    for shape in shapes:
        insides = [node.args[0] for node in in_order(shape.atoms(sp.exp))]
        insides += [shape.base] if shape.is_Pow and shape.exp == 2 else []
        found += [split(term, variable)[1] for inside in insides for term in sp.Add.make_args(inside)]
    found += [shape for shape in shapes if isinstance(shape, sp.log)]
    return [item for item in dict.fromkeys(found) if item != 1 and not item.has(nodes.Real, sp.Abs)]


def _sort_into(view: Integrand, shape: sp.Expr, coefficient: sp.Expr, variable: sp.Symbol) -> bool:
    inside = _in_y(view, shape, variable)
    if inside is None:
        return False
    factor, inside = split(inside, Y)
    coefficient *= factor
    if inside == 1:
        view.constant += coefficient
    elif inside == Y:
        view.slope += coefficient
    elif isinstance(inside, sp.exp) and (line := linear(inside.args[0])):
        view.exponentials[line[0]] = view.exponentials.get(line[0], 0) - coefficient * sp.exp(line[1])
    elif inside.is_Pow and inside.exp == 2 and (line := linear(inside.base)):
        view.squares.append((-coefficient * line[0] ** 2, -line[1] / line[0]))
    elif isinstance(inside, sp.Abs) and (line := linear(inside.args[0])):
        view.corners.append((-coefficient * sp.Abs(line[0]), -line[1] / line[0]))
    elif isinstance(inside, sp.log | Log1mExp):
        view.logs.append(
            (coefficient, inside.args[0] if isinstance(inside, sp.log) else sp.exp(inside.plain()))
        )
    else:
        return False
    return True


def _in_y(view: Integrand, expression: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """The expression with the variable written through the coordinate, if it can be."""
    coordinate = view.coordinate
    result = expression.xreplace({coordinate: Y})
    if isinstance(coordinate, sp.log):
        result = result.xreplace({coordinate.args[0]: sp.exp(Y)})
    elif coordinate.is_Pow and coordinate.base == variable:
        result = result.xreplace({sp.log(variable): sp.log(Y) / coordinate.exp})
    if depends(result, variable):
        return None

    def one_exponential(product: sp.Expr) -> sp.Expr:
        rest, moving = split(product, Y)
        return rest * sp.powsimp(moving, combine="exp", deep=False)

    return result.replace(lambda node: node.is_Mul, one_exponential)


def linear(expression: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(slope, intercept), if the expression is a line in Y."""
    slope = sp.diff(expression, Y)
    return None if slope == 0 or depends(slope, Y) else (slope, expression.xreplace({Y: sp.S.Zero}))


def binomial(expression: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(c, d, k), if the expression is c + d exp(k Y)."""
    constant, moving = expression.as_independent(Y, as_Add=True)
    coefficient, shape = split(moving, Y)
    line = linear(shape.args[0]) if isinstance(shape, sp.exp) else None
    return (constant, coefficient * sp.exp(line[1]), line[0]) if line else None
