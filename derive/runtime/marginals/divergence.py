"""A quick look at whether a nested general marginal diverges, which integrating it would show only slowly.

With g(u) the log-integrand over the log of the outer parameter, a power of that parameter makes g a
straight line, and the integral converges only if that falls. Three values far out give the slope for the
price of one inner integral. Where every unit entered late, two large terms cancel that far out, so g is
looked at nearer in. A rise there may only mean small units, and counts if the data without entries do not.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from itertools import product
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Floats, Mask
from derive.runtime.contract.sample import Sample
from derive.runtime.data.observed import Observed, has_ordinary_size
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, radius
from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals.general import GENERAL, Integrals, Profile, profile

Profiler: TypeAlias = Callable[[Factor, Sequence[Fraction], str], Profile]

# A side that has fallen this far within a factor of 55 is not heavy, and would be hard to follow.
_STEP, _LIGHT = 4.0, 30.0
# Past exp(69), data of ordinary size leave no peak. At exp(-20), cancellation still leaves seven digits.
_FAR, _NEAR = np.array([140.0, 150.0, 160.0]), np.array([12.0, 16.0, 20.0])
# Slopes are known this well: nearer in, where exp(-12) of the data's effect is left, and far out.
_STRAIGHT, _LEVEL = 1e-3, 1e-6
# A tail that falls less than this may turn further out, unless it is straight.
_HEAVY = 0.8
# Ten times the doubt in a slope.
_FALLING = 0.01


class Tail(IntEnum):
    LIGHT = 0
    # A straight line that falls, if slowly.
    SLOW = 1
    # Only a quadrature of its own can follow it, or tell that it diverges.
    DOUBTFUL = 2
    DIVERGENT = 3


def screened(
    integrate: Callable[[Sequence[Factor], Sequence[Sequence[Fraction]], bool], Ball],
    profile_of: Profiler,
    groups: Sequence[Observed],
    factors: Sequence[Factor],
    choices: Sequence[Sequence[Fraction]],
) -> Ball:
    """Shape (data sets, choices, factors). `integrate` is told whether each needs a grid of its own."""
    if all(group.located and not group.others for group in groups) or not all(map(any, choices)):
        return integrate(factors, choices, False)
    tails = np.array([[tail_of(factor, groups, each, profile_of) for factor in factors] for each in choices])
    tails[tails == Tail.SLOW] = Tail.LIGHT
    if not tails.any():
        return integrate(factors, choices, False)
    shape = (len(groups[0].failures.floats), *tails.shape)
    found = Ball(np.full(shape, np.inf), np.zeros(shape))
    for (row, each), tail in product(enumerate(choices), (Tail.LIGHT, Tail.DOUBTFUL)):
        if columns := np.flatnonzero(tails[row] == tail).tolist():
            part = integrate([factors[at] for at in columns], [each], tail is Tail.DOUBTFUL)[:, 0]
            found.value[:, row, columns], found.radius[:, row, columns] = part.value, radius(part)
    return found


def tail_of(
    factor: Factor,
    groups: Sequence[Observed],
    fractions: Sequence[Fraction],
    profile_of: Profiler,
) -> Tail:
    """For one data set, in float64. `profile_of` is that of an `Evidence` for these groups."""
    roles, members = factor.roles, [groups[g] for g in factor.groups]
    if len(roles.separate + roles.common) < 2 or not _may_diverge(factor, groups, fractions):
        return Tail.LIGHT
    name = _outer(roles)
    if name is None or len(members[0].failures.floats) > 1 or not has_ordinary_size(members, 0):
        return Tail.DOUBTFUL
    outer = profile_of(factor, fractions, name)
    low, middle, high = _levels(outer, _STEP * np.array([-1.0, 0.0, 1.0]))[:, 0]
    if low == middle == high == np.inf:
        return Tail.DIVERGENT
    is_late = any(group.is_all_late for group in members)
    # With no unit placed, or none seen from the start, the likelihood can level off however far it fell.
    may_return = is_late or not all(group.located for group in members)
    found = Tail.LIGHT
    for side, height in ((-1, low), (1, high)):
        has_fallen = height < middle - _LIGHT
        if may_return or not has_fallen:
            rises, slope, is_straight = _rises(outer, side, is_late)
            if rises[0]:
                return Tail.DIVERGENT
            if not (slope[0] < -_HEAVY or (has_fallen and np.isnan(slope[0]))):
                falls = is_straight[0] and slope[0] < -_FALLING and np.isfinite([low, middle, high]).all()
                found = max(found, Tail.SLOW if falls else Tail.DOUBTFUL)
    return found


def diverge_by_entry(xp: Arithmetic, roles: Roles, samples: Sequence[Sample]) -> Mask:
    """For one line of training samples, with a `Sample` per cell, in one of which all entered late."""
    if (name := _outer(roles)) is None:
        return np.zeros(1, dtype=bool)
    outer = profile(Integrals(xp, roles.evaluator, roles.prior, GENERAL), roles, samples, name)
    low = _rises(outer, -1, is_late=True)[0]
    return low if low.all() else low | _rises(outer, 1, is_late=True)[0]


def _outer(roles: Roles) -> str | None:
    """The outermost parameter, if it ranges over a half-line and the data never cut that short."""
    name = [name for name in roles.evaluator.axes if name in (roles.common or roles.separate)][-1]
    parameter = roles.evaluator.parameters[roles.evaluator.names.index(name)]
    is_usual = roles.evaluator.regular and np.isfinite(parameter.lower) and parameter.upper == np.inf
    return name if is_usual else None


def _rises(outer: Profile, side: int, is_late: bool) -> tuple[Mask, Floats, Mask]:
    """For each case: whether this tail is a line that does not fall, its slope, and whether it is a line."""
    places = side * (_NEAR if is_late else _FAR)
    first, slope = _slopes(outer, places)
    is_straight = abs(slope - first) < _STRAIGHT
    rises = is_straight & (slope > -(_STRAIGHT if is_late else _LEVEL))
    if is_late and rises.any():
        rises &= _slopes(_seen_from_start(outer), places)[1] < _STRAIGHT
    return rises, slope, is_straight


def _levels(outer: Profile, u: Floats) -> Floats:
    """Shape (places, cases)."""
    point, rest = outer.integrals.at(outer.name, u[:, None])
    found = as_ball(outer.log_density(point) + point.log_above + rest)
    return np.where((found.radius < 1) | (found.value == np.inf), found.value, np.nan)


def _slopes(outer: Profile, u: Floats) -> Floats:
    """Outwards."""
    return np.asarray(np.diff(_levels(outer, u), axis=0) / np.abs(np.diff(u))[:, None])


def _seen_from_start(outer: Profile) -> Profile:
    samples = [copy(sample) for sample in outer.samples]
    for sample in samples:
        sample.others = {kind: columns for kind, columns in sample.others.items() if kind != "entry"}
    return replace(outer, samples=samples)


def _may_diverge(factor: Factor, groups: Sequence[Observed], fractions: Sequence[Fraction]) -> bool:
    """Whether the data are of the general kind, and weigh less than a training sample seen from the start."""
    members, needs = [groups[g] for g in factor.groups], factor.roles.marginal.needs
    if needs is None or not any(group.others or not group.located for group in members):
        return False
    weights = [sum(fractions[g] * groups[g].located for g in cell) for cell in factor.cells]
    is_short = min(weights) < needs.each or sum(weights) < needs.each * len(weights) + needs.extra
    return is_short or any(group.is_all_late for group in members)
