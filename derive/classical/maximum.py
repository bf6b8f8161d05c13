"""The maximum of a likelihood over cells: on an edge, at a smooth peak, or at a corner."""

from dataclasses import dataclass, replace

import numpy as np

from derive.classical.edges import Limit, find_limits
from derive.classical.newton import Summit, climb
from derive.classical.search import approach, creep, runs_away
from derive.classical.starts import starting_points
from derive.classical.surface import Surface
from derive.runtime.base.types import Floats, Mask

# The first climb, from several starts, is on about this many values.
_THINNED_LENGTH = 4096
_FEWEST_IN_A_CELL = 24
_LONGEST_TO_CREEP = 200_000


@dataclass(frozen=True)
class Optimum:
    """Arrays have a row per cell, and a column per parameter if they have two axes."""

    values: Floats
    error: Floats
    width: Floats
    height: Floats
    height_error: Floats
    converged: Mask
    # Parameters that ran off towards an end of their range.
    runaway: Mask


def maximise(surface: Surface, held: Floats) -> Optimum:
    """`held` has the fixed parameters' values, and the usual ones of the rest."""
    likelihood = surface.likelihood
    regular = likelihood.evaluator.regular or not surface.free
    limits = [] if regular else find_limits(likelihood, held, surface.free, surface.common)
    if not limits:
        return _interior(surface, held)
    pinned, lower, upper = held.copy(), surface.lower.copy(), surface.upper.copy()
    for limit in limits:
        pinned[:, limit.index] = limit.value
        (upper if limit.is_upper else lower)[:, limit.index] = limit.value
    on_edge = {limit.index for limit in limits}
    rest = replace(
        surface,
        separate=tuple(index for index in surface.separate if index not in on_edge),
        common=tuple(index for index in surface.common if index not in on_edge),
    )
    found = _interior(rest, pinned)
    presses = np.all([_presses_on(surface, found, limit) for limit in limits], axis=0)
    found = replace(found, converged=surface.everywhere(found.converged & presses))
    if found.converged.all():
        return found
    inner = _interior(replace(surface, lower=lower, upper=upper), held)
    better = inner.converged & ~found.converged
    return Optimum(
        *(np.where(better, b.T, a.T).T for a, b in zip(*map(_arrays, (found, inner)), strict=True))
    )


def _arrays(maximum: Optimum) -> list[Floats]:
    return list(vars(maximum).values())


def _presses_on(surface: Surface, found: Optimum, limit: Limit) -> Mask:
    """Whether the likelihood falls as the edge draws back from the data, by any amount."""
    spread = np.array([np.ptp(cell.typical.values) for cell in surface.likelihood.cells])
    scale = np.where(spread > 0, spread, np.abs(limit.value))
    shared = limit.index in surface.common
    retreat = np.multiply.outer(
        100.0 ** np.arange(-4, 1), np.full_like(scale, scale.min()) if shared else scale
    )
    trials = np.repeat(found.values[None], len(retreat), axis=0)
    trials[..., limit.index] += -retreat if limit.is_upper else retreat
    rise = surface.height(trials) - found.height - 2 * found.height_error
    return np.asarray(((surface.total(rise) if shared else rise) <= 0).all(axis=0))


def _interior(surface: Surface, held: Floats) -> Optimum:
    likelihood, nothing = surface.likelihood, np.zeros_like(held)
    if not surface.free:
        height, noise = likelihood(held), likelihood.rounding(held[None])[0]
        return Optimum(held, nothing, nothing, height, noise, np.isfinite(height + noise), nothing > 0)
    most = max(_FEWEST_IN_A_CELL, min(256, _THINNED_LENGTH // len(held)))
    rough = replace(surface, likelihood=likelihood.thinned(most))
    starts = starting_points(rough, held)
    points = approach(rough, starts)
    summit = climb(rough, points, rough.widths(points)[..., None] * np.eye(len(surface.free)), 100)
    if rough.likelihood.length < likelihood.length:
        summit = _highest(rough, summit, 2 if _has_rival(rough, summit) else 1)
        summit = climb(surface, summit.points, summit.basis, 12 + 2_000_000 // (likelihood.length + 20_000))
    summit = _highest(surface, summit, 1)
    runaway = runs_away(surface, summit, starts[:1]) & ~summit.converged[..., None]
    if not (summit.converged | runaway.any(axis=-1)).all() and likelihood.length <= _LONGEST_TO_CREEP:
        corner = creep(surface, summit.points)
        both = zip(vars(summit).values(), vars(corner).values(), strict=True)
        summit = _highest(surface, Summit(*map(np.concatenate, both)), 1)
    error, width, ran = nothing.copy(), nothing.copy(), nothing > 0
    error[:, surface.free], width[:, surface.free] = summit.error[0], summit.width[0]
    ran[:, surface.free] = runaway[0]
    return Optimum(
        summit.points[0], error, width, summit.height[0], summit.height_error[0], summit.converged[0], ran
    )


def _has_rival(surface: Surface, summit: Summit) -> bool:
    """Whether another start found a different peak, which the full data might rank first."""
    heights = surface.total(summit.height)
    return bool((summit.converged & (heights < heights.max(axis=0) - 1e-3)).any())


def _highest(surface: Surface, summit: Summit, count: int) -> Summit:
    """The highest starts that differ. Of those at one height, one that converged comes first."""
    allowance = np.where(summit.converged, surface.total(summit.height_error) * 4 + 1e-9, 0.0)
    scores, chosen = surface.total(summit.height) + allowance, []
    for _ in range(count):
        chosen.append(scores.argmax(axis=0))
        scores = np.where(scores > scores.max(axis=0) - 1e-3, -np.inf, scores)
    cells = np.arange(scores.shape[1])
    return Summit(*(array[np.array(chosen), cells] for array in vars(summit).values()))
