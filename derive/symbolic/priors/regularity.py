"""Whether a parameter has a Fisher information, judged at the edges and corners that it moves."""

import numpy as np
import sympy as sp

from derive.runtime.arithmetics.precise import Precise
from derive.symbolic.expressions.evaluation import UnsupportedError, Values
from derive.symbolic.expressions.functions import Log1pExp, Stable
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.nodes import depends
from derive.symbolic.priors.density import Density

# Two distances at which a power law has set in, and digits that leave 20 of the nearer one.
_NEAR, _NEARER, _DIGITS = sp.Rational(1, 10**20), sp.Rational(1, 10**30), 50
# The borderline power is met to about _NEAR, so anything above this is a positive power.
_FALLS = 1e-6


def score(density: Density, symbol: sp.Symbol, stable: bool = False) -> sp.Expr:
    """d log f / d symbol. A stable function is kept where it knows its own derivative.

    With `stable`, so is log(1 + exp(y)). No rule reads that, but its derivative is short and cannot overflow.
    """

    def softened(node: sp.Expr) -> sp.Expr:
        rest, algebra = node.args[0] - 1, density.algebra
        fits = rest.has(sp.exp) and not rest.is_Add and algebra.sign(rest) > 0
        return Log1pExp(algebra.expand(algebra.log(rest))) if fits else node

    smooth = density.log.replace(
        lambda node: isinstance(node, Stable) and "fdiff" not in vars(type(node)), lambda node: node.plain()
    )
    return sp.diff(
        smooth.replace(lambda node: isinstance(node, sp.log), softened) if stable else smooth, symbol
    )


def is_regular(density: Density, symbol: sp.Symbol) -> bool:
    """Whether the density is continuous, and the squared score integrable, at each point that moves.

    At a distance d from such a point, both the step in f and d f score^2 must vanish with d. They are
    looked at near every end of the parameters' ranges, since a power of d may depend on a parameter.
    """
    model = density.model
    if model.discrete:
        return True
    marks = find_landmarks(density.log, model.x)
    places: list[tuple[sp.Expr, tuple[int, ...]]] = [
        (model.support.lower, (1,)),
        (model.support.upper, (-1,)),
    ]
    places += [(corner, (1, -1)) for corner in marks.breaks if marks.kinked]
    try:
        return all(_is_tame(density, symbol, *place) for place in places if depends(place[0], symbol))
    except UnsupportedError:
        return False


def _is_tame(density: Density, symbol: sp.Symbol, place: sp.Expr, sides: tuple[int, ...]) -> bool:
    model, blank, points = density.model, Values(Precise(_DIGITS), {}), density.probes.extremes
    at = blank.extended({name: np.hstack([blank(point[name]) for point in points]) for name in points[0]})
    inside = np.ones((1, len(points)), dtype=bool)
    if len(sides) > 1:
        inside &= (at(place) > at(model.support.lower)) & (at(place) < at(model.support.upper))
    logs = []
    for distance in (_NEAR, _NEARER):
        near = [at.extended({model.x: at(place) + at(side * distance)}) for side in sides]
        heights = [values(sp.exp(density.log)) for values in near]
        step = np.abs(heights[0] - heights[-1]) if len(sides) > 1 else heights[0]
        weight = sum(
            h * values(distance * score(density, symbol) ** 2)
            for h, values in zip(heights, near, strict=True)
        )
        with np.errstate(all="ignore"):
            logs.append(np.stack([at.mp.log(step), at.mp.log(weight)]).astype(float))
    with np.errstate(invalid="ignore"):
        # Rounding leaves a step of its own between two heights that are equal.
        level = at.mp.log(heights[0]).astype(float) - _DIGITS * np.log(10) * 0.7
        vanishes = (logs[1] < logs[0] - _FALLS) | (logs[1] == -np.inf)
        vanishes[0] |= logs[1][0] < level
    return bool((vanishes | ~inside).all())


def edge_rates(density: Density, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The density times the edge's speed, at each edge; None if that is infinite, or not all that moves.

    By Leibniz's rule the first less the second is the mean score, which is checked.
    """
    model, algebra = density.model, density.algebra
    lower, upper = (
        sp.diff(edge, symbol) * sp.exp(algebra.limit(density.log, model.x, edge))
        if edge.has(symbol)
        else sp.S.Zero
        for edge in (model.support.lower, model.support.upper)
    )
    if sp.Tuple(lower, upper).has(sp.nan, sp.zoo, sp.oo, -sp.oo) or not model.moves_edge(symbol):
        return None
    agrees = density.probes.few.agree(lower - upper, density.expectation(score(density, symbol)))
    return (lower, upper) if agrees else None
