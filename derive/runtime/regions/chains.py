"""The chance that independent variables are in order and within bounds, as a chain of cumulative integrals.

With G_0 = 1 and G_j(t) the integral of f_j G_(j-1) up to t, the chance that x_1 < ... < x_k is G_k at
infinity: k integrals of one variable, where the region has k dimensions. `Step` extends that to any order.

Everything is held as a logarithm and scaled panel by panel, so a chance of exp(-1e6) has the same relative
accuracy as one of 1/2. An error in G_j on one panel moves the answer by at most that error times the chance
of the rest of the order from the panel's start on. A pass backwards finds those weights, and so the panels
to halve: for an unlikely order they lie between the peaks, where no density alone would ask for any.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from operator import add

import numpy as np

from derive.runtime.base.types import Array, Floats, Mask
from derive.runtime.floats.ball import ROUNDOFF, Ball
from derive.runtime.hypotheses.regions import Members, Region, Step
from derive.runtime.regions.curves import Curves
from derive.runtime.regions.panels import Panels, Sums, running, settle

# A log chance beyond this has an integrand that falls by e between neighbouring float64 numbers, or nearly.
# The share of it that is then allowed as error is at least 100, which covers the log of any panel's width.
_REMOTE, _REMOTE_ERROR = 1e12, 1e-10


@dataclass(frozen=True)
class _Order:
    steps: Sequence[Step]
    # Whether the steps run down from the greatest value.
    falling: bool
    # For each block, the places in `Curves.bounds` of its lower and its upper bound.
    bounds: Sequence[tuple[int | None, int | None]]


@dataclass(frozen=True)
class _Area:
    """The integral over one region. Errors are relative to it."""

    log: Array
    # The log of each panel's part in the error of quadrature.
    blame: Floats
    inherited: Floats


def log_chances(
    curves: Curves, regions: Sequence[Region], values: Sequence[Fraction], slack: Floats, floor: float
) -> Ball:
    """In the shape (regions, rows). A row has a curve for each block, and `values` are at its `bounds`.

    `slack` is how far rounding may have moved each of those, in u. A chance below exp(`floor`) may have the
    error that one of that size would, and its radius then bounds it only from above.
    """
    places = curves.bounds.astype(float)
    moved = slack[:, None] / (curves.scale * np.cosh(places)) + 4 * ROUNDOFF * np.abs(places) * (
        slack[:, None] > 0
    )
    place = {None: None} | {value: at for at, value in enumerate(values)}
    orders = [
        _Order(
            *region.shortest_steps(frozenset(range(len(region.bounds)))),
            [(place[low], place[high]) for low, high in region.bounds],
        )
        for region in regions
    ]
    found = settle(curves, partial(_assess, orders=orders, moved=moved, floor=floor))
    lost = ~curves.alive.reshape(-1, curves.rows).all(axis=0)
    # Values that have rounded together would make a band look empty.
    lost |= (curves.bounds[1:] == curves.bounds[:-1]).any(axis=0)
    found.value[lost], found.radius[lost] = curves.xp.array([np.nan]), np.nan
    return Ball(found.value.T, found.radius.T)


def _assess(panels: Panels, orders: Sequence[_Order], moved: Floats, floor: float) -> tuple[Ball, Mask]:
    xp, own = panels.xp, Sums.of(panels, panels.logs)
    noise, totals = own.inherited(panels, panels.radii), running(xp, own.log)[..., -1]
    level = totals.astype(float)[..., None]
    whole = _Area(
        totals.sum(axis=0),
        np.logaddexp.reduce(own.log_error - level, axis=0),
        (np.exp(own.log.astype(float) - level) * noise).sum(axis=(0, 2)),
    )
    # A bound that moves takes in its shift times the density there: at most about 8 times a panel's mean.
    for bound, shift in zip(
        panels.curves.bounds[:, panels.rows, None], moved[:, panels.rows, None], strict=True
    ):
        beside = ((panels.edges[:, 1:] == bound) | (panels.edges[:, :-1] == bound)) & (panels.half > 0)
        noise = noise + np.where(beside, 4 * shift / panels.half.astype(float), 0.0)
    tables = list(zip(panels.logs, own.log.astype(float), noise, strict=True))
    areas = [*(_area(panels, tables, order) for order in orders), whole]
    logs = np.stack([*(area.log - whole.log for area in areas[:-1]), whole.log], axis=1)
    blame, inherited = (
        np.stack([getattr(a, name) for a in areas], axis=1) for name in ("blame", "inherited")
    )
    # A logarithm far from 0 needs only relative accuracy, and no answer can be better than its values.
    size = np.abs(np.nan_to_num(logs.astype(float), posinf=0, neginf=0))
    size[:, -1] = 0
    allowed = np.logaddexp(
        np.log(np.maximum(size / 4, 1) ** (not xp.precise)) - xp.accuracy, np.log(2 * inherited)
    )
    allowed = np.minimum(allowed, np.log(0.01))
    depth = np.fmax(np.nan_to_num(floor - logs.astype(float), posinf=0.0), 0.0)
    depth[:, -1] = 0
    allowed, error = np.maximum(allowed, depth - xp.accuracy), np.logaddexp.reduce(blame, axis=2)
    guilty = (error > allowed)[..., None] & (blame > allowed[..., None] - np.log(2 * blame.shape[2]))
    if xp.precise:
        errors = np.where(error <= -xp.accuracy, 0.0, np.exp(np.maximum(error, -690))) + inherited
    else:
        errors = np.exp(error) + inherited + ROUNDOFF * len(tables) * (16 + 4 * size)
    # Past a half, a relative error bounds no logarithm.
    errors = np.where(np.exp(error) > 0.5, np.inf, errors)
    errors = np.where((depth > 0) & (errors == np.inf), np.logaddexp(error, np.log1p(inherited)), errors)
    if (remote := (size > _REMOTE) & (depth == 0)).any() and not xp.precise:
        doubt, rough = _laplace(panels, blame, size)
        errors, guilty = np.where(remote, doubt, errors), np.where(remote[..., None], rough, guilty)
    return Ball(logs[:, :-1], errors[:, :-1] + errors[:, -1:]), guilty.any(axis=1)


def _laplace(panels: Panels, blame: Floats, size: Floats) -> tuple[Floats, Mask]:
    """Errors, and the panels to halve, where an integrand is too steep for float64 to resolve.

    The logarithm of such an integral is that of its highest value, to within how much the logarithms change
    across the panels that could hold that value. A panel's nodes come within a hundredth of its ends.
    """
    seen = np.isfinite(panels.logs)
    top = panels.logs.max(axis=-1, where=seen, initial=-np.inf)
    spans = np.maximum(top - panels.logs.min(axis=-1, where=seen, initial=np.inf), 0).sum(axis=0)[:, None]
    allowed = _REMOTE_ERROR * size[..., None]
    near = blame + spans / 100 > -allowed
    doubts = 2 * spans + panels.radii.max(axis=-1).sum(axis=0)[:, None]
    return np.where(near, doubts, 0.0).max(axis=-1) + allowed[..., 0], near & (spans > allowed / 4)


def _area(panels: Panels, tables: Sequence[tuple[Array, Floats, Floats]], order: _Order) -> _Area:
    """`tables` has each block's log density at the nodes, and each panel's log mass and relative error."""
    xp, way = panels.xp, slice(None, None, -1 if order.falling else 1)
    middles, bounds = panels.edges[:, :-1] + panels.half, panels.curves.bounds[:, panels.rows, None]
    densities, masses = {}, {}
    for block, (logs, mass, _) in enumerate(tables):
        outside, (low, high) = np.zeros(middles.shape, dtype=bool), order.bounds[block]
        outside |= low is not None and middles < bounds[low]
        outside |= high is not None and middles > bounds[high]
        densities[block] = np.where(outside[..., None], xp.array([-np.inf]), logs) if outside.any() else logs
        masses[block] = np.where(outside, -np.inf, mass)[:, way]
    # For some blocks, G at the nodes and at the edges. Edges and errors run in the order's direction.
    nothing: Members = frozenset()
    at_nodes: dict[Members, Array] = {nothing: xp.array([0])}
    at_edges, errors = {nothing: xp.array(np.zeros((1, panels.edges.shape[1])))}, {}
    for step in order.steps:
        some, is_last = step.members, step is order.steps[-1]
        if step.parts:
            at_edges[some] = reduce(add, (at_edges[part] for part in step.parts))
            at_nodes[some] = reduce(add, (at_nodes[part] for part in step.parts))
            continue
        terms = (densities[top] + at_nodes[some - {top}] for top in step.tops)
        sums = Sums.of(panels, reduce(xp.logaddexp, terms))
        at_edges[some], errors[some] = running(xp, sums.log[:, way]), sums.log_error[:, way]
        if not is_last:
            at_nodes[some] = _within(panels, sums, at_edges[some][:, :-1][:, way], way)
    ends = {some: logs[:, 1:].astype(float) for some, logs in at_edges.items()}
    blame, weights = _backwards(order.steps, masses, ends, errors)
    log = at_edges[order.steps[-1].members][:, -1]
    shares = {
        block: np.exp(w - np.logaddexp.reduce(w, axis=1, keepdims=True)) for block, w in weights.items()
    }
    inherited = sum(
        np.where(s > 0, s * tables[block][2][:, way], 0.0).sum(axis=1) for block, s in shares.items()
    )
    relative = np.where(blame == -np.inf, blame, blame - log.astype(float)[:, None])
    return _Area(log, relative[:, way], np.asarray(inherited))


def _within(panels: Panels, sums: Sums, before: Array, way: slice) -> Array:
    """The log of the running integral at the nodes, from what came `before` each panel."""
    xp = panels.xp
    scale = np.maximum(before, sums.top)
    scale = np.where(scale == -np.inf, 0, scale)
    # A panel with no mass has no scale of its own.
    scale = np.where((sums.log == -np.inf) & (before > -np.inf), before, scale)
    share = np.where(sums.log == -np.inf, 0, xp.exp(sums.top - scale))
    partial = sums.terms @ panels.rule.partial[way, way]
    # What is below its own error may be ringing, which the next density could blow up into the whole answer.
    partial = np.where(partial > sums.miss[..., None], partial, 0)
    return np.asarray(
        scale[..., None] + xp.log(xp.exp(before - scale)[..., None] + share[..., None] * partial)
    )


def _backwards(
    steps: Sequence[Step],
    masses: Mapping[int, Floats],
    ends: Mapping[Members, Floats],
    errors: Mapping[Members, Floats],
) -> tuple[Floats, dict[int, Floats]]:
    """The logs of what each panel's errors can add to the answer, and of each density's weight in it.

    `pulls` bounds the derivative of the answer by G on each panel. An error in an integral stays in G on
    every later panel, so it is weighed by the sum of the pulls from its panel on.
    """
    none = np.full(next(iter(masses.values())).shape, -np.inf)
    pulls, blame, weights = {steps[-1].members: none.copy()}, none, dict.fromkeys(masses, none)
    pulls[steps[-1].members][:, -1] = 0.0
    for step in reversed(steps):
        pull = pulls.pop(step.members)
        for part in step.parts:
            others = reduce(add, (ends[other] for other in step.parts if other != part))
            pulls[part] = np.logaddexp(pulls.get(part, none), pull + others)
        if step.tops:
            later = np.logaddexp.accumulate(pull[:, ::-1], axis=1)[:, ::-1]
            blame = np.logaddexp(blame, later + errors[step.members])
        for top in step.tops:
            rest = step.members - {top}
            pulls[rest] = np.logaddexp(pulls.get(rest, none), later + masses[top])
            weights[top] = np.logaddexp(weights[top], later + masses[top] + ends[rest])
    return blame, weights
