"""Many marginals that are made of the same few observations, on panels that they share.

    m = integral over the outer parameter of prior * product over cells of the cell's term
    a cell's term = integral over the inner parameter of prior * product over its units of their likelihoods

A unit is an observation of a training sample, or a whole group. Both levels are integrals of products whose
factors recur from one marginal to the next, which is what `integrate_products` is for. Where the inner
integral has a closed form, or corners, its generated formula is the cell's term. Each parameter is
integrated over t, where

    u = middle + scale sinh(t)

is its log, logit or value, and the middle and the scale come from the peak of a pilot: all the data, weighted
to be as informative as one of the marginals. A poor pilot costs time, and not accuracy.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from derive.runtime.base.types import Floats, Integers, Mask, Value
from derive.runtime.contract.sample import Sample
from derive.runtime.floats.arithmetic import Arithmetic, ExhaustedError
from derive.runtime.floats.ball import Ball, centre, join, spread_over
from derive.runtime.hypotheses.factors import Roles
from derive.runtime.marginals.general import GENERAL, Held, Integrals
from derive.runtime.marginals.panel_terms import CHUNK, Cases, MappedAxis, SomeCases, unless_alike
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.integrals import nesting as nested
from derive.runtime.quadrature.intervals import Interval
from derive.runtime.quadrature.peaks import Peak, find_peak
from derive.runtime.quadrature.products import (
    FirstTry,
    Grid,
    LogTerm,
    Terms,
    integrate_products,
    on_frugal_grid,
)

# The scale, in widths of the pilot's peak. The first panels then end 3 and 7 widths from the middle.
_WIDTHS = 6.0
# Two marks for each of up to eight groups. Each costs a node.
_MOST_MARKS = 16
# A whole group is given up after about five times the usual work. Its marginal then probably diverges, which
# plain quadrature can tell.
_MOST_NODES = 300_000
# Up to this, an error is put down to rounding, which a quadrature of its own would share.
_NOISY = 1e-7
# Keeps the data sets apart on one line, where each takes up less than 1,500.
_BEYOND_ANY_LOG = 1e6


@dataclass(frozen=True)
class Nesting:
    outer: str
    inner: tuple[str, ...]
    # Whether a generated formula gives a cell's term. If not, there is at most one inner parameter.
    closed: bool


def nesting_of(roles: Roles, kind: str, few_points: bool) -> Nesting | None:
    """None unless the prior factorises, and the terms are smooth up to the ends of the outer range.

    For few points a location goes outside, since at a small scale it has a spike at each of them. For whole
    groups it goes inside, where its tails are light.
    """
    axes, free = roles.evaluator.axes, roles.separate + roles.common
    if roles.prior.mentions or any(axis.cut_given for axis in axes.values()):
        return None
    if len(roles.common) > 1 or not all(name in axes for name in free):
        return None
    found = []
    for outer in roles.common or [name for name in reversed(list(axes)) if name in free]:
        # An edge that passes a censored value leaves a corner.
        if axes[outer].kinked or (axes[outer].cut and kind != "complete"):
            continue
        inner = tuple(name for name in roles.separate if name != outer)
        term = roles.prior.marginals[inner, ()].by_data[kind] if inner and kind != GENERAL else ""
        is_smooth = not any(axes[name].cut or axes[name].kinked for name in inner)
        if not isinstance(term, str) and not term.integrals:
            return Nesting(outer, inner, True)
        if len(inner) <= 1 and (is_smooth or not isinstance(term, str)):
            found.append(Nesting(outer, inner, not is_smooth))
    return min(found, key=lambda nesting: few_points and axes[nesting.outer].breaks is None, default=None)


def is_resolved(xp: Arithmetic, errors: Floats) -> Mask:
    """A row's error is the sum of those of its panels, and of the integrals inside them."""
    return np.asarray(errors < max(_NOISY, 20 * np.exp(-xp.accuracy)))


class SharedPanels:
    """`pilot` and each of `groups` have one case per data set. Results have the shape (data sets, rows)."""

    def __init__(
        self, integrals: Integrals, nesting: Nesting, fixed: Held, pilot: Sample, groups: Sequence[Sample]
    ) -> None:
        self._integrals, self._nesting, self._pilot = integrals, nesting, pilot
        self._sets, self._tolerance = pilot.x.shape[1], float(np.exp(-integrals.xp.accuracy))
        # What earlier calls have needed: the inner integral under 0, and the outer by its number of terms.
        self._grids: dict[int, Grid] = defaultdict(partial(Grid.for_tolerance, self._tolerance))
        self._grids[0] = Grid.for_tolerance(self._tolerance / 2)
        numerical = (nesting.outer, *(() if nesting.closed else nesting.inner))
        self._places = {name: self._quartiles(name, groups, fixed) for name in numerical}
        # The inner peaks found so far, from which the next are guessed: their keys, places and widths.
        self._ridge = np.empty((3, 0))
        everyone, nowhere = np.arange(self._sets), np.zeros(self._sets)
        outer = MappedAxis(integrals, nesting.outer, everyone, fixed, nowhere, nowhere)
        if integrals.evaluator.axes[nesting.outer].cut:
            ends = integrals.limits(nesting.outer, [pilot], fixed)
            lower, upper = (_per_row(end, (self._sets, 1)) for end in ends)
            outer = replace(outer, interval=Interval(lower, upper))
        peak = self._peak(outer, self._profile, *self._first_guess(nesting.outer))
        self._outer = replace(outer, middle=peak.at, scale=_WIDTHS * peak.width)

    def of_terms(self, terms: Sequence[tuple[Cases, Integers]]) -> Ball:
        """Where a formula gives the terms. Each pair has cases, and those (any, rows) of each row."""
        axis, contexts = self._contexts(terms)
        over = self._nesting.inner
        logs = [(partial(cases.log, axis, over), cases.count, chosen) for cases, chosen in terms]
        with nested(True):
            return self._integrate(axis, contexts, logs, self._grids[len(terms)])

    def of_pools(self, units: Cases, pools: Sequence[tuple[Integers, Integers]]) -> Ball:
        """Each pair has the units (any, cells) of some cells, and the cells (any, rows) of each row.

        Either may be padded with -1.
        """
        filled = [_filled(own)[:, at] for own, chosen in pools for at in _filled(chosen)]
        axis, contexts = self._contexts([(units, members) for members in filled])
        logs = [(partial(self._pooled, axis, units, own), own.shape[1], at) for own, at in pools]
        if len(units.samples) < units.count:
            # Few points have narrow peaks in a location, and a grid would be wasted on them.
            first = on_frugal_grid if self._places[axis.name] is None else None
            return self._integrate(axis, contexts, logs, first)
        units.budget = _MOST_NODES * units.count * self._sets
        with suppress(ExhaustedError):
            return self._integrate(axis, contexts, logs, on_frugal_grid)
        return Ball(*np.full((2, self._sets, pools[0][1].shape[1]), np.nan))

    def terms_of_cells(
        self, held: Held, sets: Integers, units: Cases, members: Integers, contexts: Integers
    ) -> Ball:
        """The inner integral of the units `members[:, i]` in the context `contexts[i]`.

        A context has a data set and values held, in the shape (1, contexts). If those are Balls, the error
        includes rounding.
        """
        axis, peak = self._inner_peak(held, sets)
        # A cell has only its share of the pilot's information.
        axis = replace(axis, middle=peak.at, scale=2 * _WIDTHS * peak.width)
        own = _terms(partial(units.log, axis, ()), members, units.count, contexts, axis)
        rounding = any(isinstance(leaf, Ball) for leaf in layout.leaves(held[self._nesting.outer]))
        marks = axis.marks(self._places[axis.name], contexts)
        return integrate_products(
            [axis.measure(contexts), own], self._tolerance / 2, self._grids[0], marks, rounding
        )

    def _integrate(
        self,
        axis: MappedAxis,
        contexts: Integers,
        logs: Sequence[tuple[LogTerm, int, Integers]],
        first: FirstTry | None,
    ) -> Ball:
        terms = [axis.measure(contexts)]
        terms += [
            _terms(log, np.tile(chosen, self._sets), count, contexts, axis) for log, count, chosen in logs
        ]
        marks = axis.marks(self._places[axis.name], contexts)
        found = integrate_products(terms, self._tolerance, first, marks, rounding=True)
        return Ball(found.value.reshape(self._sets, -1), found.radius.reshape(self._sets, -1))

    def _contexts(self, terms: Sequence[tuple[Cases, Integers]]) -> tuple[MappedAxis, Integers]:
        """Rows share their panels if they have one data set and, where the data cut the range, one range."""
        axis, shape = self._outer, (self._sets, terms[0][1].shape[1])
        sets = np.repeat(np.arange(self._sets), shape[1])
        if axis.interval is None:
            return axis, sets
        ends: list[list[Floats]] = [[], []]
        for cases, chosen in terms:
            for side, end in enumerate(self._integrals.limits(axis.name, cases.samples, axis.held)):
                ends[side] += (
                    [] if end is None else [np.broadcast_to(end, (self._sets, cases.count))[:, chosen]]
                )
        lower, upper = (
            tightest(np.hstack(side), axis=1).ravel() if side else None
            for side, tightest in zip(ends, (np.max, np.min), strict=True)
        )
        contexts = sets
        for end in (end for end in (lower, upper) if end is not None):
            key = contexts * len(sets) + np.unique(end, return_inverse=True)[1]
            _, first, contexts = np.unique(key, return_index=True, return_inverse=True)
        own = sets[first]
        interval = Interval(lower, upper).take(first)
        return replace(
            axis, sets=own, middle=axis.middle[own], scale=axis.scale[own], interval=interval
        ), contexts

    def _pooled(
        self,
        outer: MappedAxis,
        units: Cases,
        members: Integers,
        items: Integers,
        nodes: Value,
        column: Integers,
    ) -> Value:
        """A `LogTerm` whose item is context * cells + cell. Each node is a context of the inner integral."""
        contexts, cells = np.divmod(items, members.shape[1])
        pairs, pair = np.unique(column * len(outer.sets) + contexts, return_inverse=True)
        at, where = np.divmod(pairs, len(outer.sets))
        shape = (nodes.shape[0], len(pairs))
        held = layout.flatten(outer.at(nodes, at, where)[0], shape)
        inner = (np.arange(shape[0])[:, None] * shape[1] + pair).ravel()
        sets, chosen = np.tile(outer.sets[where], shape[0]), np.tile(members[:, cells], shape[0])
        found = self.terms_of_cells(held, sets, units, chosen, inner)
        # A large error is relative, and only its upper end matters.
        return Ball(found.value.reshape(shape[0], -1), np.log1p(found.radius).reshape(shape[0], -1))

    def _profile(self, held: Held, sets: Integers) -> Value:
        """The pilot's term, by Laplace's approximation if it has no closed form."""
        if self._nesting.closed or not self._nesting.inner:
            return self._of_pilot(self._nesting.inner, held, sets)
        shape = np.broadcast_shapes(layout.table_shape(held), (1, len(sets)))
        peak = self._inner_peak(layout.flatten(held, shape), np.tile(sets, shape[0]))[1]
        return (peak.height + np.log(peak.width)).reshape(shape)

    def _of_pilot(self, over: Sequence[str], held: Held, sets: Integers) -> Value:
        pilot: Any = SomeCases(self._pilot, unless_alike(sets), sets[:1], bounded=False)
        with nested(True):
            return centre(self._integrals.marginal([pilot], over, (), held))

    def _inner_peak(self, held: Held, sets: Integers) -> tuple[MappedAxis, Peak]:
        axis = MappedAxis(self._integrals, self._nesting.inner[0], sets, held, np.empty(0), np.empty(0))
        # One increasing number for a data set and a value of the outer parameter.
        outer = layout.each(centre, held[self._nesting.outer]).position(self._integrals.xp)
        key = _BEYOND_ANY_LOG * sets + np.arcsinh(np.ravel(outer))
        known, *shape = self._ridge
        if known.size:
            guess = [np.interp(key, known, part) for part in shape]
        else:
            guess = [part[sets] for part in self._first_guess(axis.name)]
        peak = self._peak(axis, partial(self._of_pilot, ()), *guess)
        found = np.array([key, peak.at, peak.width])
        ridge = np.hstack([self._ridge, found[:, peak.found & np.isfinite(found).all(axis=0)]])
        self._ridge = ridge[:, np.argsort(ridge[0])]
        return axis, peak

    def _peak(
        self, axis: MappedAxis, term: Callable[[Held, Integers], Value], start: Floats, width: Floats
    ) -> Peak:
        step = max(1, CHUNK // layout.observations(list(self._pilot.terms.values())))

        def some(u: Floats, contexts: Integers) -> Value:
            held, rest = axis.place(u, contexts)
            return spread_over(
                centre(axis.log_measure(held, rest) + term(held, axis.sets[contexts])), u.shape
            )

        def level(u: Floats, contexts: Integers) -> Floats:
            parts = (slice(first, first + step) for first in range(0, len(contexts), step))
            return np.asarray(join([some(u[:, part], contexts[part]) for part in parts], axis=1))

        return find_peak(level, start, width, 1e300, widen=True)

    def _quartiles(self, name: str, groups: Sequence[Sample], fixed: Held) -> Floats | None:
        """In u, where each group would put the parameter. Far from the others, it may have a peak there."""
        if self._integrals.evaluator.axes[name].cut:
            return None
        ends = self._integrals.limits(name, groups, fixed)
        interval, places = Interval(*ends), []
        for group in groups[:: -(-2 * len(groups) // _MOST_MARKS)]:
            if breaks := self._integrals.breaks(name, [group]):
                u = interval.position(layout.stacked(layout.flatten(breaks, (self._sets, 1)), self._sets))
                places.append(np.quantile(u, [0.25, 0.75], axis=0, method="nearest"))
        return np.vstack(places) if places else None

    def _first_guess(self, name: str) -> tuple[Floats, Floats]:
        """Where the search for the pilot's peak starts, and its first step."""
        places = self._places[name]
        if places is None or not np.isfinite(places).all():
            return np.zeros(self._sets), np.ones(self._sets)
        spread = np.ptp(places, axis=0)
        return places.mean(axis=0), np.where(spread > 0, spread / 2, 1.0)


def _terms(log: LogTerm, chosen: Integers, count: int, contexts: Integers, axis: MappedAxis) -> Terms:
    return Terms(log, np.where(chosen < 0, -1, contexts * count + chosen), len(axis.sets) * count)


def _filled(chosen: Integers) -> Integers:
    return np.where(chosen < 0, chosen[:1], chosen)


def _per_row(end: Value, shape: tuple[int, ...]) -> Floats | None:
    return None if end is None else np.broadcast_to(end, shape).ravel()


def padded(tables: Sequence[Integers]) -> Integers:
    """Tables of indices side by side, with -1 below the shorter ones."""
    most = max(map(len, tables))
    return np.hstack(
        [np.pad(table, ((0, most - len(table)), (0, 0)), constant_values=-1) for table in tables]
    )
