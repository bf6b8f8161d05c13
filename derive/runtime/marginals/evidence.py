"""Log-marginals of whole data sets, with each group's likelihood raised to its fraction."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cached_property, partial, reduce
from operator import add
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Integers, Mask, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.contract.sample import Picked, Sample, as_cases
from derive.runtime.data.observed import Column, Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, join, radius, rearrange, spread_over
from derive.runtime.hypotheses.factors import Candidate, Factor, Roles
from derive.runtime.marginals.condensed import LONG, ORDERS, condensed
from derive.runtime.marginals.divergence import screened
from derive.runtime.marginals.general import GENERAL, Integrals, Profile, formula_for, profile
from derive.runtime.marginals.panel_terms import Cases
from derive.runtime.marginals.shared_grid import on_one_grid
from derive.runtime.marginals.shared_panels import SharedPanels, is_resolved, padded
from derive.runtime.marginals.strategies import CONDENSED, SHARED_GRID, SHARED_PANELS, STACKED, Job, choose

Fractions: TypeAlias = Sequence[Fraction]

# From the plainest kind of data to the most general. A formula for one serves those before it too.
_KINDS = ("complete", "censored", "early", GENERAL)
# Values in one stacked call, which bounds its memory.
_STACK_SIZE = 2**18
# Shared panels pad every cell to the largest, so cells of more groups than this go apart from the rest.
_LARGE_CELL = 8


class Evidence:
    """Results have the shape (data sets, whatever was asked for)."""

    def __init__(self, xp: Arithmetic, groups: Sequence[Observed]) -> None:
        self._xp, self._groups, self._sets = xp, groups, len(groups[0].failures.floats)
        self._columns = [[g.failures for g in groups], [g.censored for g in groups]]
        self._lifted = [[column.lift(xp) for column in columns] for columns in self._columns]
        lengths = ([column.floats.shape[1] for column in (g.failures, g.censored)] for g in groups)
        # Of each group, the values in columns that can be condensed.
        self._long = [sum(n for n in own if n > LONG) for own in lengths]
        self._kinds: dict[Evaluator, list[int]] = {}
        # The names of those that have run.
        self.strategies: set[str] = set()

    def of_candidates(self, candidates: Sequence[Candidate], fractions: Fractions) -> Ball:
        return self.for_each(candidates, [fractions])[:, 0]

    def for_each(self, candidates: Sequence[Candidate], choices: Sequence[Fractions]) -> Ball:
        """Shape (data sets, choices of fractions, candidates)."""
        factors = list(dict.fromkeys(factor for candidate in candidates for factor in candidate.factors))
        values = self._screened(factors, choices)
        place = {factor: index for index, factor in enumerate(factors)}
        totals = [
            reduce(add, (values[..., place[f], None] for f in candidate.factors)) for candidate in candidates
        ]
        return as_ball(join(totals, axis=2))

    def profile(self, factor: Factor, fractions: Fractions, name: str, cell: int = 0) -> Profile:
        """The posterior of a parameter that is common in the factor, or of its value in one cell."""
        roles = factor.roles
        kind = self._kind(roles, factor.groups)
        samples = [self._sample(roles, kind, groups, fractions) for groups in factor.cells]
        return profile(Integrals(self._xp, roles.evaluator, roles.prior, kind), roles, samples, name, cell)

    def of_factors(self, factors: Sequence[Factor], fractions: Fractions) -> Ball:
        return self._screened(factors, [fractions])[:, 0]

    def depth(self, factor: Factor) -> int:
        """How many quadratures are nested in its marginal."""
        return formula_for(factor.roles, self._kind(factor.roles, factor.groups)).integrals

    def _screened(self, factors: Sequence[Factor], choices: Sequence[Fractions]) -> Ball:
        if self._xp.precise:
            return self._of_each(factors, choices)
        return screened(self._of_each, self.profile, self._groups, factors, choices)

    def _of_each(self, factors: Sequence[Factor], choices: Sequence[Fractions], plain: bool = False) -> Ball:
        """Shape (data sets, choices, factors). `plain` gives each integral a grid of its own."""

        def alike(factor: Factor) -> Hashable:
            roles, kind = factor.roles, self._kind(factor.roles, factor.groups)
            return roles.prior, roles.fixed, formula_for(roles, kind).integrals or kind

        def run(some: Sequence[Factor]) -> Value:
            if not all(map(any, choices)):
                # With no data, a marginal is the prior's mass.
                return self._one_by_one(some, choices)
            members = sorted({group for factor in some for group in factor.groups})
            kind, points = self._kind(some[0].roles, members), sum(self._points[g] for g in members)
            careful = plain or self._xp.precise or self._xp.wary
            long = sum(self._long[g] for g in members)
            job = Job(some, self._sets, points, None, kind, careful, len(choices), long)
            strategy = choose(job)
            self.strategies.add(strategy.name)
            if strategy is CONDENSED:
                return self._mended(self._condensed(some, choices), some, choices)
            if strategy is SHARED_GRID:
                return self._mended(self._on_one_grid(job, members, choices), some, choices)
            if strategy is SHARED_PANELS:
                found = join(
                    [self._on_shared_panels(job, members, each)[:, None] for each in choices], axis=1
                )
                return self._mended(found, some, choices)
            if strategy is STACKED:
                return _by_key(
                    some, lambda f: (f.roles, len(f.cells)), partial(self._in_stacks, kind, choices)
                )
            return self._one_by_one(some, choices)

        return _by_key(factors, alike, run)

    def _one_by_one(self, factors: Sequence[Factor], choices: Sequence[Fractions]) -> Value:
        rows = ([spread_over(self._one(f, each), (self._sets, 1)) for f in factors] for each in choices)
        return join([join(row, axis=1)[:, None] for row in rows], axis=1)

    def _mended(self, found: Ball, factors: Sequence[Factor], choices: Sequence[Fractions]) -> Ball:
        """What a shared way could not resolve is integrated again by itself, which also finds divergence."""
        found = Ball(found.value.copy(), found.radius.copy())
        failed = ~(np.isfinite(found.value) & is_resolved(self._xp, found.radius))
        for choice in np.flatnonzero(failed.any(axis=(0, 2))).tolist():
            rows, columns = (np.flatnonzero(failed[:, choice].any(axis=axis)) for axis in (1, 0))
            rest = Evidence(self._xp, [group.take(rows) for group in self._groups])
            again = rest._of_each(
                [factors[index] for index in columns.tolist()], [choices[choice]], plain=True
            )[:, 0]
            where = rows[:, None], choice, columns
            found.value[where], found.radius[where] = again.value, radius(again)
            self.strategies |= rest.strategies
        return found

    def _condensed(self, factors: Sequence[Factor], choices: Sequence[Fractions]) -> Ball:
        evaluator, found = factors[0].roles.evaluator, []
        lower, upper = map(float, evaluator.edges({p.name: p.usual for p in evaluator.parameters}))
        for order in ORDERS:
            fewer = Evidence(self._xp, [condensed(group, (lower, upper), order) for group in self._groups])
            fewer._long = [0] * len(self._groups)
            found.append(fewer._of_each(factors, choices))
            self.strategies |= fewer.strategies
        return Ball(found[0].value, radius(found[0]) + np.abs(found[0].value - found[1].value))

    def _on_one_grid(self, job: Job, members: Sequence[int], choices: Sequence[Fractions]) -> Ball:
        whole, inside = [Fraction(1)] * len(self._groups), self._membership([f.groups for f in job.factors])
        weights = np.vstack([inside * np.array(each, dtype=float) for each in choices])[:, members]
        samples = [self._sample(job.roles, job.kind, [g], whole) for g in members]
        shared = on_one_grid(self._xp, job.roles, job.kind, samples, weights)
        return as_ball(rearrange(shared, lambda array: array.T.reshape(self._sets, len(choices), -1)))

    def _on_shared_panels(self, job: Job, members: Sequence[int], fractions: Fractions) -> Ball:
        xp, roles, nesting = self._xp, job.roles, job.nesting
        assert nesting is not None
        groups = [self._sample(roles, job.kind, [g], fractions) for g in members]
        panels = SharedPanels(
            Integrals(xp, roles.evaluator, roles.prior, job.kind),
            nesting,
            dict(zip(dict(roles.fixed), roles.arguments(xp), strict=True)),
            self._sample(roles, job.kind, members, fractions),
            groups,
        )
        cells, pools = list(dict.fromkeys(cell for factor in job.factors for cell in factor.cells)), []
        if nesting.closed:
            sample = self._padded(
                roles.evaluator.sample_class(job.kind), self._membership(cells), [fractions]
            )
            own = [np.array([[cells.index(cell)] for cell in factor.cells]) for factor in job.factors]
            return panels.of_terms([(Cases([sample]), padded(own))])
        for large in sorted({len(cell) > _LARGE_CELL for cell in cells}):
            place = {cell: i for i, cell in enumerate(c for c in cells if (len(c) > _LARGE_CELL) == large)}
            units = padded([np.searchsorted(members, cell)[:, None] for cell in place])
            chosen = ([place[cell] for cell in factor.cells if cell in place] for factor in job.factors)
            pools.append((units, padded([np.array(own, dtype=int)[:, None] for own in chosen])))
        return panels.of_pools(Cases(groups), pools)

    def _kind(self, roles: Roles, members: Sequence[int]) -> str:
        if roles.evaluator not in self._kinds:
            self._kinds[roles.evaluator] = [_KINDS.index(_kind_of(roles.evaluator, g)) for g in self._groups]
        return _KINDS[max(map(self._kinds[roles.evaluator].__getitem__, members))]

    def _one(self, factor: Factor, fractions: Fractions) -> Value:
        xp, roles = self._xp, factor.roles
        if not any(fractions):
            return roles.log_mass(xp, roles.separate * len(factor.cells) + roles.common)
        kind = self._kind(roles, factor.groups)
        samples = [self._sample(roles, kind, cell, fractions) for cell in factor.cells]
        return formula_for(roles, kind)(xp, samples if roles.common else samples[0], *roles.arguments(xp))

    def _sample(self, roles: Roles, kind: str, cell: Sequence[int], fractions: Fractions) -> Sample:
        statistics = roles.evaluator.sample_class(kind)
        failed, censored = (self._pool(side, cell, fractions) for side in (0, 1))
        return statistics(self._xp, failed, censored, self._other_terms(cell, fractions))

    def _other_terms(self, cell: Sequence[int], fractions: Fractions) -> dict[str, list[Value]]:
        by_kind: dict[str, list[list[Value]]] = {}
        for g in cell:
            for kind, columns in self._groups[g].others.items():
                lifted = [column.lift(self._xp) for column in columns]
                by_kind.setdefault(kind, []).append([*lifted, self._weights(columns[0], fractions[g])])
        return {
            kind: [join(list(parts)) for parts in zip(*rows, strict=True)] for kind, rows in by_kind.items()
        }

    def _pool(self, side: int, cell: Sequence[int], fractions: Fractions) -> tuple[Value, Value, Value]:
        """The values, weights and count of a cell's failures (side 0) or censored units (side 1)."""
        xp, columns = self._xp, self._columns[side]
        x = join([self._lifted[side][g] for g in cell])
        if x.shape[0] and all(columns[g].counts is None and fractions[g] == fractions[cell[0]] for g in cell):
            weight = xp.constant(fractions[cell[0]])[None]
        else:
            weight = join([self._weights(columns[g], fractions[g]) for g in cell])
        return x, weight, xp.constant(sum(fractions[g] * columns[g].units for g in cell))

    def _weights(self, column: Column, fraction: Fraction) -> Value:
        counts = np.ones(column.floats.shape[1]) if column.counts is None else column.counts
        return self._xp.array(counts)[:, None, None] * self._xp.constant(fraction)

    @cached_property
    def _owners(self) -> list[Integers]:
        """The group of each failure, and of each censored value, when all groups are put end to end."""
        return [np.repeat(np.arange(len(side)), [c.floats.shape[1] for c in side]) for side in self._columns]

    @cached_property
    def _points(self) -> list[int]:
        terms = ([g.failures, g.censored, *(own[0] for own in g.others.values())] for g in self._groups)
        return [sum(column.floats.shape[1] for column in columns) for columns in terms]

    def _membership(self, cells: Sequence[Sequence[int]]) -> Mask:
        member = np.zeros((len(cells), len(self._groups)), dtype=bool)
        member[np.repeat(np.arange(len(cells)), list(map(len, cells))), [g for c in cells for g in c]] = True
        return member

    def _in_stacks(self, kind: str, choices: Sequence[Fractions], factors: Sequence[Factor]) -> Value:
        """Factors of like size go together, so that little is padding."""
        order = np.argsort([len(factor.groups) for factor in factors], kind="stable")
        step = max(1, _STACK_SIZE // (self._sets * len(choices) * sum(self._points)))
        stacks = ([factors[i] for i in order[first : first + step]] for first in range(0, len(order), step))
        return join([self._stacked(kind, some, choices) for some in stacks], axis=2)[..., np.argsort(order)]

    def _stacked(self, kind: str, factors: Sequence[Factor], choices: Sequence[Fractions]) -> Value:
        xp, roles = self._xp, factors[0].roles
        place = {
            cell: i for i, cell in enumerate(dict.fromkeys(c for factor in factors for c in factor.cells))
        }
        sample = self._padded(roles.evaluator.sample_class(kind), self._membership(list(place)), choices)
        positions = np.array([[place[cell] for cell in factor.cells] for factor in factors])
        positions = np.vstack([positions + choice * len(place) for choice in range(len(choices))])
        samples = [Picked(sample, partial(np.take, indices=at, axis=-1)) for at in positions.T]
        found = roles.marginal.formula(kind)(
            xp, samples if roles.common else samples[0], *roles.arguments(xp)
        )
        found = spread_over(found, (self._sets, len(positions)))
        return rearrange(found, lambda array: array.reshape(self._sets, len(choices), len(factors)))

    def _padded(self, statistics: type[Sample], member: Mask, choices: Sequence[Fractions]) -> Sample:
        """One case per choice and cell. A short cell is padded with its first failure, at no weight."""
        xp = self._xp
        values = join([column for side in self._lifted for column in side])
        weights = [
            join([self._weights(c, b) for side in self._columns for c, b in zip(side, each, strict=True)])
            for each in choices
        ]
        filler, sides = member[:, self._owners[0]].argmax(axis=1), []
        for side, owners in enumerate(self._owners):
            inside = member[:, owners]
            lengths = inside.sum(axis=1)
            real = np.arange(lengths.max())[:, None] < lengths
            index = np.argsort(~inside, axis=1, kind="stable")[:, : len(real)].T + side * len(self._owners[0])
            index = np.where(real, index, filler)
            units = [column.units for column in self._columns[side]]
            counts = [
                reduce(
                    add, (xp.constant(b * n) * own for b, n, own in zip(each, units, member.T, strict=True))
                )
                for each in choices
            ]
            weight = join([as_cases(own, index) * real[:, None, :] for own in weights], axis=2)
            sides.append((as_cases(values, np.tile(index, len(choices))), weight, join(counts, axis=1)))
        return statistics(xp, sides[0], sides[1])


def _kind_of(evaluator: Evaluator, group: Observed) -> str:
    censored = bool(group.censored.floats.size)
    if group.others or not group.failures.floats.size or (censored and evaluator.support.discrete):
        return GENERAL
    if not censored or "early" not in evaluator.statistics:
        return "censored" if censored else "complete"
    return (
        "early" if (group.censored.given.min(axis=1) < group.failures.given.min(axis=1)).any() else "censored"
    )


def _by_key(
    factors: Sequence[Factor], key: Callable[[Factor], Hashable], compute: Callable[[Sequence[Factor]], Value]
) -> Ball:
    """Compute the factors that have the same key together, and put them back in order along the last axis."""
    alike: dict[Hashable, list[int]] = {}
    for index, factor in enumerate(factors):
        alike.setdefault(key(factor), []).append(index)
    parts = [compute([factors[index] for index in indices]) for indices in alike.values()]
    return as_ball(join(parts, axis=2))[..., np.argsort(np.concatenate(list(alike.values())))]
