"""The chance that one variable is below another, for every pair from two sets of densities.

It is the integral of F_a f_b. On nodes that resolve every density, that is one product of matrices, so the
densities are evaluated once each and not once for each pair. Gauss's rule is exact for the product of two
of its own interpolants, so no pair needs more nodes than its members do, unless its chance is tiny.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from derive.runtime.base.types import Array, Floats, Mask
from derive.runtime.floats.ball import ROUNDOFF, Ball
from derive.runtime.regions.curves import Curves
from derive.runtime.regions.panels import Panels, Sums, settle

# A smaller chance would crowd the shared nodes for the sake of a few pairs. It is left to a chain.
_SMALLEST = 1e-40
# Noise beyond this may only show that a panel is too wide to tell which values matter.
ROUGH = 1e-3


def log_chances_of_pairs(curves: Curves, wanted: Mask) -> Ball:
    """A row's curves are two sets. `wanted` marks some pairs, in the shape (rows, first set, second set).

    The shape is (rows, 2, first set, second set): that the first is below, and that it is above. A pair that
    these nodes could not settle has no finite radius.
    """
    return settle(curves, partial(_assess, wanted=wanted))


@dataclass(frozen=True)
class _Set:
    """Densities of mass 1. Arrays start with the axes (rows, members), and go on by nodes or by panels."""

    weighted: Array
    cumulative: Array
    # The mass up to each panel's end, and from its start on.
    up_to: Floats
    from_on: Floats
    # Of each panel's mass: from quadrature, in units of the tolerance, and from the errors of the values.
    errors: Floats
    noise: Floats


def _sets(panels: Panels, sums: Sums, first: int, roughly: bool) -> tuple[_Set, _Set]:
    """`roughly`, each panel is one node."""
    xp, rule = panels.xp, panels.rule
    top = sums.log.max(axis=-1, keepdims=True)
    total = top + xp.log(xp.exp(sums.log - top).sum(axis=-1, keepdims=True))
    masses = xp.exp(sums.log - total)
    before = np.concatenate([0 * masses[..., :1], np.cumsum(masses, axis=-1)[..., :-1]], axis=-1)
    shares, flat = masses.astype(float), (*masses.shape[:2], -1)
    if roughly:
        weighted, cumulative, noise = (
            masses,
            before + masses / 2,
            np.fmin(panels.radii[..., len(rule.nodes) // 2], 1),
        )
    else:
        terms = sums.terms * np.where(sums.log == -np.inf, 0, xp.exp(sums.top - total))[..., None]
        weighted, cumulative = terms * rule.weights, before[..., None] + terms @ rule.partial
        noise = sums.inherited(panels, panels.radii)
    parts = (
        weighted.reshape(flat),
        cumulative.reshape(flat),
        np.cumsum(shares, axis=-1),
        np.cumsum(shares[..., ::-1], axis=-1)[..., ::-1],
        np.exp(np.minimum(sums.log_error - total.astype(float) + xp.accuracy, 300)),
        shares * noise,
    )
    one, other = (_Set(*(part[some].swapaxes(0, 1) for part in parts)) for some in np.s_[:first, first:])
    return one, other


def _assess(panels: Panels, wanted: Mask) -> tuple[Ball, Mask]:
    """Rough chances serve to choose panels, at a fraction of the cost."""
    sums, first, wanted = Sums.of(panels, panels.logs), wanted.shape[1], wanted[panels.rows]
    found, split = _chances(panels, wanted, *_sets(panels, sums, first, roughly=True))
    if split.any(axis=1).all():
        return Ball(found.value, found.radius + np.inf), split
    return _chances(panels, wanted, *_sets(panels, sums, first, roughly=False))


def _chances(panels: Panels, wanted: Mask, one: _Set, other: _Set) -> tuple[Ball, Mask]:
    xp = panels.xp
    unit, both = np.exp(-xp.accuracy), ((one, other), (other, one))
    chances = [_product(low.cumulative, high.weighted) for low, high in both]
    sizes = [np.maximum(chance.astype(float), _SMALLEST) for chance in chances]
    noises = [_effect(*pair, "noise", size) for pair, size in zip(both, sizes, strict=True)]
    # The two chances add up to 1 whatever the values, so the noise in one bounds that in the other.
    noise = np.fmin(noises[0], noises[1].swapaxes(1, 2))
    radii, split = [], np.zeros(panels.half.shape, dtype=bool)
    for (low, high), size, way in zip(both, sizes, ((0, 1, 2), (0, 2, 1)), strict=True):
        error, inherited = _effect(low, high, "errors", size) / size, noise.transpose(way) / size
        unsettled = error > 1 + np.minimum(2 * inherited, ROUGH) / unit
        # Each pair that is in doubt shares one vote among the panels, by their parts in its error.
        votes = np.where(unsettled & (size > _SMALLEST) & wanted.transpose(way), 1 / error, 0.0)
        split |= _elected(low.errors, high.from_on, votes, size)
        split |= _elected(high.errors, low.up_to, votes.swapaxes(1, 2), size.swapaxes(1, 2))
        own = np.where(error <= 1, 0.0, error * unit) if xp.precise else error * unit + 64 * ROUNDOFF
        radii.append(np.where(unsettled | (size <= _SMALLEST), np.inf, own + inherited))
    logs = [xp.log(chance) for chance in chances]
    return Ball(*(np.stack([a, b.swapaxes(1, 2)], axis=1) for a, b in (logs, radii))), split


def _effect(low: _Set, high: _Set, kind: str, chance: Floats) -> Floats:
    """What errors in the panels' masses can add to each chance, directly and through the two totals."""
    own, others = getattr(low, kind), getattr(high, kind)
    totals = own.sum(axis=-1)[..., None] + others.sum(axis=-1)[:, None]
    return np.asarray(_product(own, high.from_on) + _product(low.up_to, others) + chance * totals)


def _elected(errors: Floats, pulls: Floats, votes: Floats, chance: Floats) -> Mask:
    """The panels that have a fair part of the votes of some member's pairs."""
    weights = np.fmax(votes / chance, 0.0) @ np.nan_to_num(pulls) + votes.sum(axis=2, keepdims=True)
    voters = np.maximum((votes > 0).sum(axis=2, keepdims=True), 1)
    return np.asarray((errors * weights / voters > 0.25 / errors.shape[-1]).any(axis=1))


def _product(left: Array, right: Array) -> Array:
    """For each row, the inner product of every member of one set with every member of the other."""
    return np.asarray(left @ right.swapaxes(1, 2))
