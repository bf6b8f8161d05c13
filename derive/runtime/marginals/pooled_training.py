"""Training samples as `SharedPanels` takes them: distinct cells, made of the observations of all groups."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from derive.runtime.base.types import Integers, Mask, Value
from derive.runtime.contract.sample import as_cases
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre, join, radius
from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals.general import Integrals
from derive.runtime.marginals.selection import Pick
from derive.runtime.marginals.shared_panels import Cases, Nesting, SharedPanels, padded

# A pilot only says roughly where the peak is, and this many evenly spaced observations do that.
_PILOT_POINTS = 24


class PooledTraining:
    """`values` holds each group's failures, in the shape (failures, data sets, 1)."""

    def __init__(self, xp: Arithmetic, values: Sequence[Value]) -> None:
        self._xp, self._values, self._all = xp, values, join(list(values))
        self._starts = np.cumsum([0, *(x.shape[0] for x in values)])
        self._panels: dict[tuple[object, ...], SharedPanels] = {}

    def has_tie(self, factor: Factor, picks: Sequence[Pick]) -> Mask:
        x = centre(self._as_cases(np.vstack(self._members(factor, picks))))
        return np.asarray((np.diff(np.sort(x, axis=0), axis=0) == 0).any(axis=0))

    def marginals(
        self, factors: Sequence[Factor], nesting: Nesting, picks: Sequence[Pick], wanted: Mask
    ) -> list[Ball]:
        """Of some samples. Only factors that share an inner quadrature may come together."""
        xp, roles, count = self._xp, factors[0].roles, int(wanted.sum())
        cells = [[own[:, wanted] for own in self._members(factor, picks)] for factor in factors]
        panels = self._panels_for(roles, nesting, sum(map(len, cells[0])))

        def cases(positions: Integers) -> Cases:
            return Cases([roles.evaluator.sample(xp, self._as_cases(positions))])

        if nesting.closed:
            tables, chosen = zip(*map(_distinct_columns, cells[0]), strict=True)
            rows, where = _distinct_columns(np.array(chosen))
            found = panels.of_terms([(cases(own), row[None]) for own, row in zip(tables, rows, strict=True)])
            return [found[:, where]]
        pools, chosen = _distinct_columns(padded([own for some in cells for own in some]))
        used = np.unique(pools[pools >= 0])
        units, pools = cases(used[None]), np.where(pools < 0, -1, np.searchsorted(used, pools))
        by_factor = np.split(chosen.reshape(-1, count), np.cumsum([len(some) for some in cells])[:-1])
        rows, where = _distinct_columns(padded(by_factor))
        if nesting.inner:
            found = panels.of_pools(units, [(pools, rows)])
        else:
            found = panels.of_terms([(units, pools[:, rows[0]])])
        return [found[:, own] for own in where.reshape(-1, count)]

    def _members(self, factor: Factor, picks: Sequence[Pick]) -> list[Integers]:
        """The observations of each cell that has any, in the shape (observations, samples)."""
        cells = (np.vstack([picks[g].positions + self._starts[g] for g in cell]) for cell in factor.cells)
        return [self._first_equal[own] for own in cells if len(own)]

    @cached_property
    def _first_equal(self) -> Integers:
        """For each observation, the first that is the same in every data set, so that ties count once."""
        values, errors = centre(self._all)[:, :, 0], radius(self._all)[:, :, 0]
        _, first, where = np.unique(
            np.hstack([values, errors]), axis=0, return_index=True, return_inverse=True
        )
        return np.asarray(first[where])

    def _as_cases(self, positions: Integers) -> Value:
        return as_cases(self._all, positions)

    def _panels_for(self, roles: Roles, nesting: Nesting, size: int) -> SharedPanels:
        xp, evaluator, key = self._xp, roles.evaluator, (roles.prior, roles.fixed, nesting, size)
        if key not in self._panels:
            x = np.sort(centre(self._all), axis=0)[:: -(-self._starts[-1] // _PILOT_POINTS)]
            weighted = x, np.full((1, 1, 1), size / len(x)), np.full((1, 1), float(size))
            self._panels[key] = SharedPanels(
                Integrals(xp, evaluator, roles.prior, "complete"),
                nesting,
                dict(zip(dict(roles.fixed), roles.arguments(xp), strict=True)),
                evaluator.statistics_of(xp, "complete")(xp, weighted),
                [evaluator.sample(xp, values) for values in self._values],
            )
        return self._panels[key]


def _distinct_columns(table: Integers) -> tuple[Integers, Integers]:
    """`np.unique` along the second axis with its inverse, by sorting one number per column."""
    key, base = np.zeros(table.shape[1], dtype=np.int64), int(table.max()) + 2
    for row in table:
        if key.max() >= 2**62 // base:
            key = np.unique(key, return_inverse=True)[1]
        key = key * base + row + 1
    used, where = np.unique(key, return_inverse=True)
    distinct = np.empty((len(table), len(used)), dtype=table.dtype)
    distinct[:, where] = table
    return distinct, where
