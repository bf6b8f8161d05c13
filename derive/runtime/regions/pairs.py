"""The chance that one variable is below another, for every pair from two sets of densities.

It is the integral of F_a f_b. On nodes that resolve every density, that is one product of matrices, so the
densities are evaluated once each and not once for each pair. Gauss's rule is exact for the product of two
of its own interpolants, so no pair needs more nodes than its members do, unless its chance is tiny.
"""

from functools import partial

import numpy as np

from derive.runtime.base.types import Array, Floats, Mask
from derive.runtime.floats.ball import ROUNDOFF, Ball
from derive.runtime.regions.curves import Curves
from derive.runtime.regions.panels import Panels, Sums, settle

# A smaller chance would crowd the shared nodes for the sake of a few pairs. It is left to a chain.
_SMALLEST = 1e-40


def log_chances_of_pairs(curves: Curves, first: int) -> Ball:
    """A row's curves are two sets, with `first` in the first.

    The shape is (rows, 2, first set, second set): that the first is below, and that it is above. A pair that
    could not be settled has a large error, or NaN.
    """
    return settle(curves, partial(_assess, first=first))


def _assess(panels: Panels, first: int) -> tuple[Ball, Mask]:
    xp, rule, sums = panels.xp, panels.rule, Sums.of(panels, panels.logs)
    top = sums.log.max(axis=-1, keepdims=True)
    total = top + xp.log(xp.exp(sums.log - top).sum(axis=-1, keepdims=True))
    # From here on rows come first, densities have mass 1, and errors are in units of the tolerance.
    masses = xp.exp(sums.log - total).swapaxes(0, 1)
    terms = (sums.terms * np.where(sums.log == -np.inf, 0, xp.exp(sums.top - total))[..., None]).swapaxes(
        0, 1
    )
    errors = np.exp(np.minimum(sums.log_error - total.astype(float) + xp.accuracy, 300)).swapaxes(0, 1)
    shares = masses.astype(float)
    noise = shares * sums.inherited(panels, panels.radii).swapaxes(0, 1)
    before = np.concatenate([0 * masses[..., :1], np.cumsum(masses, axis=-1)[..., :-1]], axis=-1)
    flat = (*masses.shape[:2], -1)
    below, weighted = (
        (before[..., None] + terms @ rule.partial).reshape(flat),
        (terms * rule.weights).reshape(flat),
    )
    up_to, from_on = np.cumsum(shares, axis=-1), np.cumsum(shares[..., ::-1], axis=-1)[..., ::-1]

    def effect(doubts: Floats, low: slice, high: slice) -> Floats:
        """What errors in the panels' masses can add to each chance."""
        return _product(doubts[:, low], from_on[:, high]) + _product(up_to[:, low], doubts[:, high])

    def through_totals(doubts: Floats, low: slice, high: slice) -> Floats:
        return np.asarray(doubts[:, low].sum(axis=-1)[..., None] + doubts[:, high].sum(axis=-1)[:, None])

    logs, radii, split = [], [], np.zeros(panels.half.shape, dtype=bool)
    one, other, unit = slice(first), slice(first, None), np.exp(-xp.accuracy)
    for low, high in ((one, other), (other, one)):
        chance = _product(below[:, low], weighted[:, high])
        size = np.maximum(chance.astype(float), _SMALLEST)
        error = effect(errors, low, high) / size + through_totals(errors, low, high)
        inherited = effect(noise, low, high) / size + through_totals(noise, low, high)
        # Each pair that is in doubt shares a vote among the panels, by their parts in its error.
        votes = np.where(error > 1 + np.nan_to_num(2 * inherited / unit), 1 / error, 0.0)
        known = [np.nan_to_num(part) for part in (errors, up_to, from_on)]
        for own, pull, voters in (
            (low, known[2][:, high], votes),
            (high, known[1][:, low], votes.swapaxes(1, 2)),
        ):
            weight = voters.sum(axis=2, keepdims=True)
            part = known[0][:, own] * (
                (voters / (size if own is low else size.swapaxes(1, 2))) @ pull + weight
            )
            count = np.maximum((voters > 0).sum(axis=2, keepdims=True), 1)
            split |= (part / count > 0.25 / part.shape[-1]).any(axis=1)
        doubt = np.where(error <= 1, 0.0, error * unit) if xp.precise else error * unit + 64 * ROUNDOFF
        doubt = np.where(size > _SMALLEST, doubt + inherited, np.inf)
        turn = (0, 1, 2) if low is one else (0, 2, 1)
        logs.append(xp.log(chance).transpose(turn))
        radii.append(doubt.transpose(turn))
    return Ball(np.stack(logs, axis=1), np.stack(radii, axis=1)), split


def _product(left: Array, right: Array) -> Array:
    """For each row, the inner product of every member of one set with every member of the other."""
    return np.asarray(left @ right.swapaxes(1, 2))
