"""What quadrature needs to know of each parameter: its bounds, landmarks and place in the nesting."""

from collections.abc import Sequence

import sympy as sp

from derive.models.definition import Model, Parameter
from derive.symbolic.expressions.landmarks import Landmarks, find_landmarks, fixed_corners
from derive.symbolic.expressions.nodes import depends, in_order
from derive.symbolic.expressions.rewrites import stabilise
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.invariance import invariant_factors


def _depth(model: Model, log_likelihood: sp.Expr, parameter: Parameter) -> int:
    """An edge goes inside a location, a location inside a scale, and a scale inside a shape.

    The other way round, the outer integrand has corners, or a tail that falls like a power of a logarithm.
    """
    if model.moves_edge(parameter.symbol):
        edges = (model.support.lower, model.support.upper)
        # Of two that move an edge, a shift goes inside a stretch, and that inside anything else.
        speeds = [sp.diff(edge, parameter.symbol) for edge in edges if edge.has(parameter.symbol)]
        if all(speed.is_number for speed in speeds):
            return -2
        stretches = sp.log(parameter.symbol) in log_likelihood.atoms(sp.log)
        return -1 if stretches and not any(depends(speed, parameter.symbol) for speed in speeds) else 0
    found = find_landmarks(log_likelihood, parameter.symbol)
    return 1 if found.breaks else 2 if found.near else 3


def inside_out(density: Density, log_likelihood: sp.Expr, parameters: Sequence[Parameter]) -> list[Parameter]:
    """A location or a scale goes inside a shape even where that looks like a location, as c in x/s - c."""

    def key(parameter: Parameter) -> tuple[int, bool, int]:
        depth = _depth(density.model, log_likelihood, parameter)
        return min(depth, 1), depth > 0 and not invariant_factors(density, parameter.name), depth

    return sorted(parameters, key=key)


def nesting(density: Density) -> tuple[str, ...]:
    """The parameters, from the innermost integral outwards."""
    return tuple(p.name for p in inside_out(density, density.log, density.model.parameters))


def marks(density: Density, parameter: Parameter) -> Landmarks:
    """The breaks that follow from an observation alone, and the density's and the prior's fixed corners."""
    found, x = find_landmarks(density.log, parameter.symbol), density.model.x
    breaks = tuple(mark for mark in found.breaks if mark.free_symbols == {x})
    given = (stabilise(sp.log(factor)) for factor in density.model.prior.values())
    fixed = in_order(
        {mark for part in (density.log, *given) for mark in fixed_corners(part, parameter.symbol)}
    )
    return Landmarks((), (*breaks, *fixed), bool(fixed or (found.kinked and breaks)))


def logarithmic(density: Density) -> list[sp.Symbol]:
    """The positive parameters whose logarithm another parameter multiplies."""
    model = density.model
    products = [node for node in sp.preorder_traversal(density.log) if node.is_Mul]
    return [
        p.symbol
        for p in model.parameters
        if (p.range.lower, p.range.upper) == (0, sp.oo)
        and any(
            sp.log(p.symbol) in product.args and depends(product, *(set(model.symbols) - {p.symbol}))
            for product in products
        )
    ]
