"""Probe data in every region of the support in which a marginal can behave differently.

A marginal diverges where some value of the parameters fits an observation perfectly, and whether one can
depends on the observation: with mu > 0, x - mu vanishes only for a positive x. So the support is cut
wherever a difference in the density vanishes with the free parameters at the ends of their ranges.
"""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np
import sympy as sp

from derive.models.parser import Range
from derive.runtime.base.types import Floats
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.probes import place
from derive.symbolic.priors.density import Density

# Places in a range, where 1 is its middle. No two are tied, or mirror images.
_POSITIONS = [sp.Rational(n, 100) for n in (83, 47, 161, 229, 122, 61, 305, 143, 38, 194, 97, 267)]


def probe_samples(density: Density, free: Sequence[str]) -> Floats:
    """Shape (values, cases): a case for each region and, if several, one that visits them in turn."""
    model, probes = density.model, density.probes
    ends = [end.xreplace(probes.usual) for end in (model.support.lower, model.support.upper)]
    cuts = [] if model.discrete else [cut for cut in _cuts(density, free) if ends[0] < cut < ends[1]]
    if not cuts:
        values = [float(probes.observation(at, probes.usual)) for at in _POSITIONS]
        # A small support repeats its values. Taken in rounds, a sample is tied only where it must be.
        rounds = [values[:index].count(value) for index, value in enumerate(values)]
        return np.array(values)[np.argsort(rounds, kind="stable"), None]
    regions = [Range(*pair) for pair in pairwise([ends[0], *cuts, ends[1]])]
    cases = np.array([[float(place(at, region)) for region in regions] for at in _POSITIONS])
    mixed = cases[np.arange(len(cases)), np.arange(len(cases)) % len(regions)]
    return np.column_stack([cases, mixed])


def _cuts(density: Density, free: Sequence[str]) -> list[sp.Expr]:
    model, usual = density.model, density.probes.usual
    choices = [
        [end for end in (p.range.lower, p.range.upper) if p.name in free] or [usual[p.symbol]]
        for p in model.parameters
    ]
    found = set()
    for mark in _roots(density):
        for values in product(*choices):
            cut = mark.xreplace(dict(zip(model.symbols, values, strict=True)))
            if cut.is_comparable and cut.is_finite:
                found.add(cut)
    return sorted(found)


def _roots(density: Density) -> set[sp.Expr]:
    """The x at which a difference vanishes, or the score of x does where the square is multiplied out."""
    x, algebra = density.model.x, density.algebra
    found = set(find_landmarks(density.log, x).breaks)
    table = algebra.collect(algebra.expand(density.log, squares=True), x)
    for shape, slope in table.items():
        if shape != 1 and shape**2 in table:
            found |= set(
                find_landmarks(sp.Abs(shape + sp.cancel(slope / (2 * table[shape**2]))) + 1, x).breaks
            )
    return found
