"""Parameters that only shift or stretch the density, and the prior factors that those moves leave alone."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np
import sympy as sp

from derive.symbolic.expressions.evaluation import UnsupportedError
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.nodes import depends
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.regularity import score

# The two sides are computed to 28 digits, and compared in float64.
_SAME, _NOTHING = 1e-12, 1e-18


@lru_cache(maxsize=64)
def invariant_factors(density: Density, *names: str) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each (h, v) for which raising the named parameters by dt moves the observations by k h v(x) dt.

    v is 1 for a shift and x - c for a stretch about c, k is a constant, and h is 1 or 1/|theta - c|. The
    move changes nothing if score + k h (v d log f/dx + dv/dx) = 0 and each edge goes at the speed k h v.
    Then h d theta is the group's invariant measure.
    """
    model, algebra, x = density.model, density.algebra, density.model.x
    moved, found = [model.parameter(name).symbol for name in names], []
    if model.discrete:
        return []
    edges = [edge for edge in (model.support.lower, model.support.upper) if not edge.is_infinite]
    centres = [sp.S.Zero, *edges, *model.symbols, *find_landmarks(density.log, x).breaks]
    centres = [centre for centre in dict.fromkeys(centres) if not depends(centre, *moved)]
    gaps = [algebra.sign(moved[0] - centre) * (moved[0] - centre) for centre in centres if len(moved) == 1]
    factors = [sp.S.One, *(1 / gap for gap in gaps if gap != 0)]
    own = [-sp.Add(*(score(density, s) for s in moved)), *(sp.Add(*map(edge.diff, moved)) for edge in edges)]
    values, slope = density.probes.scattered, score(density, x)

    def table(expressions: Sequence[sp.Expr]) -> np.ndarray:
        return np.stack([np.broadcast_to(values.floats(e), values.symbols[x].shape) for e in expressions])

    with suppress(UnsupportedError):
        left = table(own)
        for speed in (sp.S.One, *(x - centre for centre in centres)):
            right = table([speed * slope + speed.diff(x), *(speed.xreplace({x: edge}) for edge in edges)])
            found += [(factor, speed) for factor in factors if _proportional(left, right * table([factor]))]
    return found


def find_pivots(density: Density, factors: Mapping[str, sp.Expr]) -> list[str]:
    """A location, a scale, or both, that range over their whole group under its invariant prior.

    Integrating them out of one point, or two for both, leaves 1, 1/|x| or 1/(2 |x1 - x2|), whatever the
    other parameters are. A scale alone does so only if the observation has one sign.
    """
    model, speeds = density.model, {}
    for name, factor in factors.items():
        parameter = model.parameter(name)
        whole = {(-sp.oo, sp.oo): sp.S.One, (0, sp.oo): 1 / parameter.symbol}
        if whole.get((parameter.range.lower, parameter.range.upper)) == factor:
            moves = invariant_factors(density, name)
            speeds[name] = next((speed for own, speed in moves if own == factor), sp.nan)
    shifts = [name for name, speed in speeds.items() if speed == 1][:1]
    centre = model.parameter(shifts[0]).symbol if shifts else 0
    stretches = [name for name, speed in speeds.items() if speed == model.x - centre][:1]
    return shifts + stretches if shifts or density.algebra.sign(model.x) else []


def _proportional(left: np.ndarray, right: np.ndarray) -> bool:
    # At some points a density is past float64.
    known = np.isfinite(left) & np.isfinite(right)
    left, right = left[known], right[known]
    if known.mean() < 0.5 or not (clear := np.abs(right) > _NOTHING).any():
        return False
    ratio = np.median(left[clear] / right[clear])
    return bool(ratio and (np.abs(left - ratio * right) <= _SAME * np.abs(left) + _NOTHING).all())
