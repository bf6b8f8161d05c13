"""Enclosures of log-marginals, of the whole data and of training samples. Equal calls are made once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, prod
from typing import Any, TypeAlias

import numpy as np
from flint import arb

from derive.proof.arithmetic import NESTED, Enclosing, only_value
from derive.proof.numbers import Real, UnprovedError, real
from derive.runtime.base.types import Value
from derive.runtime.contract.evaluator import Formula
from derive.runtime.data.observed import Column, Observed
from derive.runtime.hypotheses.factors import Design, Factor, Roles
from derive.runtime.marginals.expansion import MOST_GROUPS

# A training sample: for each group, positions among its distinct failures.
Training: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Units:
    """Distinct exact values in order, and how many units have each."""

    values: Sequence[Real]
    counts: Sequence[int]


def distinct(column: Column) -> Units:
    counts = Counter[Any]()
    for i, value in enumerate(column.given[0].tolist()):
        counts[real(value).value] += 1 if column.counts is None else int(column.counts[i])
    values = sorted(counts)
    return Units([Real(value) for value in values], [counts[value] for value in values])


class Marginals:
    def __init__(self, xp: Enclosing, groups: Sequence[Observed]) -> None:
        self._xp = xp
        self._failed, self._censored = (
            [distinct(g.failures) for g in groups],
            [distinct(g.censored) for g in groups],
        )
        self.of_whole, self._of_part = cache(self._of_whole), cache(self._find_part)
        self._sample, self._expansion, self._mass = (
            cache(self._points),
            cache(self._expand),
            cache(self._log_mass),
        )

    def _of_whole(self, factor: Factor, fractions: tuple[Fraction, ...]) -> Any:
        """With each group's likelihood raised to its fraction."""
        xp, roles = self._xp, factor.roles
        if not any(fractions):
            return self._mass(roles, roles.separate * len(factor.cells) + roles.common)
        kind = self._kind(roles, factor.groups)
        samples = [
            roles.evaluator.sample_class(kind)(
                xp, self._pooled(self._failed, cell, fractions), self._pooled(self._censored, cell, fractions)
            )
            for cell in factor.cells
        ]
        return self._call(roles, roles.marginal.formula(kind), samples)

    def _kind(self, roles: Roles, members: Sequence[int]) -> str:
        censored = [g for g in members if self._censored[g].values]
        early = any(self._censored[g].values[0] < self._failed[g].values[0] for g in censored)
        return (
            "early"
            if early and "early" in roles.evaluator.statistics
            else "censored"
            if censored
            else "complete"
        )

    def _pooled(
        self, side: Sequence[Units], cell: Sequence[int], fractions: Sequence[Fraction]
    ) -> tuple[Value, Value, Value]:
        values = [value for g in cell for value in side[g].values]
        weights = [fractions[g] * count for g in cell for count in side[g].counts]
        shared = weights[:1] if len(set(weights)) == 1 else weights
        x, weight = (self._xp.array(column).reshape(-1, 1, 1) for column in (values, shared))
        return x, weight, self._xp.constant(sum(weights))

    def _call(self, roles: Roles, formula: Formula, samples: Sequence[Any]) -> Any:
        if formula.integrals > 1:
            raise UnprovedError(NESTED)
        given = samples if roles.common else samples[0]
        return only_value(formula(self._xp, given, *roles.arguments(self._xp))).ball

    def _log_mass(self, roles: Roles, names: tuple[str, ...]) -> Any:
        return only_value(roles.log_mass(self._xp, names)).ball

    def training_samples(self, design: Design) -> Iterator[tuple[Training, int]]:
        """Each distinct sample, and how many choices of units give it."""
        for share in design.shares():
            choices = [
                list(_choices(units.counts, size)) for units, size in zip(self._failed, share, strict=True)
            ]
            for chosen in product(*choices):
                yield tuple(own for own, _ in chosen), prod(ways for _, ways in chosen)

    def of_training(self, factor: Factor, sample: Training) -> Any:
        cells = tuple(tuple((g, i) for g in cell for i in sample[g]) for cell in factor.cells)
        # A factor that takes in the whole sample is never met again.
        whole = sum(map(len, cells)) == sum(map(len, sample))
        return (self._find_part if whole else self._of_part)(factor.roles, cells)

    def _find_part(self, roles: Roles, cells: tuple[tuple[tuple[int, int], ...], ...]) -> Any:
        marginal, filled = roles.marginal, [cell for cell in cells if cell]
        missing = roles.separate * (len(cells) - len(filled)) + (() if filled else roles.common)
        if not filled:
            return self._mass(roles, missing)
        if roles.common and marginal.expansion and not missing and len(cells) <= MOST_GROUPS:
            found = _log_expanded([self._expansion(roles, cell) for cell in cells])
            if found.is_finite():
                return found
        pivotal = not roles.common and marginal.needs and len(filled[0]) == marginal.needs.each
        formula = marginal.minimal if pivotal and marginal.minimal else marginal.formula()
        sample = self._sample if len(cells) > 1 else self._points
        found = self._call(roles, formula, [sample(roles, cell) for cell in filled])
        return found + self._mass(roles, missing) if missing else found

    def _points(self, roles: Roles, cell: tuple[tuple[int, int], ...]) -> Any:
        x = np.array([self._failed[g].values[i] for g, i in cell], dtype=object)
        return roles.evaluator.sample(self._xp, x.reshape(-1, 1, 1))

    def _expand(self, roles: Roles, cell: tuple[tuple[int, int], ...]) -> list[Any]:
        assert roles.marginal.expansion is not None
        parts = roles.marginal.expansion(self._xp, self._sample(roles, cell), *roles.arguments(self._xp))
        return [only_value(part).ball for part in parts]


def _choices(counts: Sequence[int], size: int, first: int = 0) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each multiset of `size` distinct values from `first` on, and in how many ways it can be drawn."""
    if not size:
        yield (), 1
        return
    for i in range(first, len(counts)):
        for taken in range(1, min(counts[i], size) + 1):
            for rest, ways in _choices(counts, size - taken, i + 1):
                yield (i,) * taken + rest, comb(counts[i], taken) * ways


def _log_expanded(parts: Sequence[Sequence[Any]]) -> Any:
    """The integral of t^(s - 1) exp(-rate t) times each 1 - exp(-gap t), multiplied out. NaN unless s > 0."""
    level, shape, rate = (sum(part[i] for part in parts) for i in range(3))
    shape += parts[0][4]
    if not (shape > 0 and rate > 0):
        return arb.nan()
    even, odd = [rate], list[Any]()
    for part in parts:
        even, odd = even + [base + part[3] for base in odd], odd + [base + part[3] for base in even]
    total = sum(base**-shape for base in even) - sum(base**-shape for base in odd)
    return level + (shape.gamma() * total).log()
