"""Log-marginals of whole data sets, with each group's likelihood raised to its fraction."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial, reduce
from operator import add

import numpy as np

from derive.runtime.base.types import Array, Integers, Value
from derive.runtime.contract.sample import Picked, Sample, as_cases
from derive.runtime.data.observed import Column, Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, join, rearrange, spread_over
from derive.runtime.hypotheses.factors import Candidate, Factor, Roles
from derive.runtime.marginals.general import GENERAL, Integrals, Profile, formula_for, profile
from derive.runtime.marginals.shared_grid import on_one_grid

# From this many calls of one marginal on, they are padded to one length and made together.
_WORTH_STACKING = 16
_STACK_SIZE = 2**18
# From this many values on, and up to this many integrals, one grid serves them all.
_WORTH_SHARING, _MOST_SHARING = 2000, 16


class Evidence:
    """Results have the shape (data sets, whatever was asked for)."""

    def __init__(self, xp: Arithmetic, groups: Sequence[Observed]) -> None:
        self._xp, self._groups, self._sets = xp, groups, len(groups[0].failures.floats)
        self._columns = [[g.failures for g in groups], [g.censored for g in groups]]
        self._lifted = [[column.lift(xp) for column in columns] for columns in self._columns]

    def of_candidates(self, candidates: Sequence[Candidate], fractions: Sequence[Fraction]) -> Ball:
        return self.for_each(candidates, [fractions])[:, 0]

    def for_each(self, candidates: Sequence[Candidate], choices: Sequence[Sequence[Fraction]]) -> Ball:
        """Shape (data sets, choices of fractions, candidates)."""
        factors = list(dict.fromkeys(factor for candidate in candidates for factor in candidate.factors))
        values = self._on_one_grid(factors, choices) or self._one_by_one(factors, choices)
        place = {factor: index for index, factor in enumerate(factors)}
        totals = [
            reduce(add, (values[..., place[f], None] for f in candidate.factors)) for candidate in candidates
        ]
        return as_ball(join(totals, axis=2))

    def profile(self, factor: Factor, fractions: Sequence[Fraction], name: str, cell: int = 0) -> Profile:
        """The posterior of a parameter that is common in the factor, or of its value in one cell."""
        roles = factor.roles
        kind = self._kind(roles, factor.groups)
        samples = [self._sample(roles, kind, groups, fractions) for groups in factor.cells]
        return profile(Integrals(self._xp, roles.evaluator, roles.prior, kind), roles, samples, name, cell)

    def _one_by_one(self, factors: Sequence[Factor], choices: Sequence[Sequence[Fraction]]) -> Ball:
        return as_ball(join([self.of_factors(factors, fractions)[:, None] for fractions in choices], axis=1))

    def _on_one_grid(self, factors: Sequence[Factor], choices: Sequence[Sequence[Fraction]]) -> Ball | None:
        xp, roles, everyone = self._xp, factors[0].roles, range(len(self._groups))
        if xp.precise or xp.wary or not all(map(any, choices)):
            return None
        worthwhile = (
            self._sets * sum(map(len, self._owners)) >= _WORTH_SHARING and len(factors) <= _MOST_SHARING
        )
        if (
            not worthwhile
            or self._kind(roles, everyone) == GENERAL
            or any(factor.roles != roles for factor in factors)
        ):
            return None
        if roles.marginal.log_prior is None:
            return None
        kind, whole = self._kind(roles, everyone), [Fraction(1)] * len(self._groups)
        weights = np.array(
            [[b * (g in f.groups) for g, b in enumerate(each)] for each in choices for f in factors], float
        )
        shared = on_one_grid(
            xp, roles, kind, [self._sample(roles, kind, [g], whole) for g in everyone], weights
        )
        found: Ball = rearrange(shared, lambda array: array.T.reshape(self._sets, len(choices), len(factors)))
        rows = np.flatnonzero(~np.isfinite(found.value + found.radius).all(axis=(1, 2)))
        if rows.size:
            rest = Evidence(xp, [group.take(rows) for group in self._groups])._one_by_one(factors, choices)
            found = Ball(found.value.copy(), found.radius.copy())
            found.value[rows], found.radius[rows] = rest.value, rest.radius
        return found

    def of_factors(self, factors: Sequence[Factor], fractions: Sequence[Fraction]) -> Ball:
        alike: dict[tuple[Roles, int], list[int]] = {}
        for index, factor in enumerate(factors):
            alike.setdefault((factor.roles, len(factor.cells)), []).append(index)
        order, parts = [], []
        for (roles, _), indices in alike.items():
            indices.sort(key=lambda index: len(factors[index].groups))
            stack = len(indices) >= _WORTH_STACKING and any(fractions)
            stack = stack and self._kind(roles, range(len(self._groups))) != GENERAL
            step = max(1, _STACK_SIZE // (self._sets * sum(map(len, self._owners)))) if stack else 1
            for first in range(0, len(indices), step):
                some = [factors[index] for index in indices[first : first + step]]
                value = (
                    self._stacked(roles, some, fractions) if len(some) > 1 else self._one(some[0], fractions)
                )
                parts.append(spread_over(value, (self._sets, len(some))))
            order += indices
        return as_ball(join(parts, axis=1))[:, np.argsort(order)]

    def _kind(self, roles: Roles, members: Sequence[int]) -> str:
        groups = [self._groups[g] for g in members]
        censored = [group for group in groups if group.censored.floats.size]
        unusual = any(group.others or not group.failures.floats.size for group in groups)
        if unusual or (censored and roles.evaluator.support.discrete):
            return GENERAL
        if not censored:
            return "complete"
        if "early" not in roles.evaluator.statistics:
            return "censored"
        early = any((g.censored.given.min(axis=1) < g.failures.given.min(axis=1)).any() for g in censored)
        return "early" if early else "censored"

    def _one(self, factor: Factor, fractions: Sequence[Fraction]) -> Value:
        xp, roles = self._xp, factor.roles
        if not any(fractions):
            return roles.log_mass(xp, roles.separate * len(factor.cells) + roles.common)
        kind = self._kind(roles, factor.groups)
        samples = [self._sample(roles, kind, cell, fractions) for cell in factor.cells]
        return formula_for(roles, kind)(xp, samples if roles.common else samples[0], *roles.arguments(xp))

    def _sample(self, roles: Roles, kind: str, cell: Sequence[int], fractions: Sequence[Fraction]) -> Sample:
        statistics = roles.evaluator.statistics_of(self._xp, kind)
        failed, censored = (self._pool(side, cell, fractions) for side in (0, 1))
        return statistics(self._xp, failed, censored, self._other_terms(cell, fractions))

    def _other_terms(self, cell: Sequence[int], fractions: Sequence[Fraction]) -> dict[str, list[Value]]:
        by_kind: dict[str, list[list[Value]]] = {}
        for g in cell:
            for kind, columns in self._groups[g].others.items():
                lifted = [column.lift(self._xp) for column in columns]
                by_kind.setdefault(kind, []).append([*lifted, self._weights(columns[0], fractions[g])])
        return {
            kind: [join(list(parts)) for parts in zip(*rows, strict=True)] for kind, rows in by_kind.items()
        }

    def _pool(
        self, side: int, cell: Sequence[int], fractions: Sequence[Fraction]
    ) -> tuple[Value, Value, Value]:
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

    def _stacked(self, roles: Roles, factors: Sequence[Factor], fractions: Sequence[Fraction]) -> Value:
        cells = {cell: None for factor in factors for cell in factor.cells}
        member = np.zeros((len(cells), len(self._groups)), dtype=bool)
        member[
            np.repeat(np.arange(len(cells)), list(map(len, cells))), [g for cell in cells for g in cell]
        ] = True
        kind = self._kind(roles, list(np.flatnonzero(member.any(axis=0))))
        sample = self._padded(roles.evaluator.statistics_of(self._xp, kind), member, fractions)
        place = {cell: index for index, cell in enumerate(cells)}
        positions = np.array([[place[cell] for cell in factor.cells] for factor in factors])
        samples = [Picked(sample, partial(np.take, indices=at, axis=-1)) for at in positions.T]
        return roles.marginal.formula(kind)(
            self._xp, samples if roles.common else samples[0], *roles.arguments(self._xp)
        )

    def _padded(self, statistics: type[Sample], member: Array, fractions: Sequence[Fraction]) -> Sample:
        """One case per cell. A short cell is padded with its first failure, at no weight."""
        xp = self._xp
        values = join([column for side in self._lifted for column in side])
        weights = join(
            [self._weights(c, b) for side in self._columns for c, b in zip(side, fractions, strict=True)]
        )
        filler, sides = member[:, self._owners[0]].argmax(axis=1), []
        for side, owners in enumerate(self._owners):
            inside = member[:, owners]
            lengths = inside.sum(axis=1)
            real = np.arange(lengths.max())[:, None] < lengths
            index = np.argsort(~inside, axis=1, kind="stable")[:, : len(real)].T + side * len(self._owners[0])
            index = np.where(real, index, filler)
            x, weight = as_cases(values, index), as_cases(weights, index)
            counts = [
                xp.constant(b * column.units) * member[:, g]
                for g, (column, b) in enumerate(zip(self._columns[side], fractions, strict=True))
            ]
            sides.append((x, weight * real[:, None, :], reduce(add, counts)))
        return statistics(xp, sides[0], sides[1])
