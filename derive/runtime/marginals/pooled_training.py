"""Training samples as `SharedPanels` takes them: distinct cells, made of the observations of all groups."""

from collections.abc import Sequence

import numpy as np

from derive.runtime.base.types import Integers, Mask
from derive.runtime.floats.ball import Ball, centre
from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.general import Integrals
from derive.runtime.marginals.panel_terms import Cases
from derive.runtime.marginals.selection import Pick
from derive.runtime.marginals.shared_panels import Nesting, SharedPanels, padded
from derive.runtime.quadrature.products.terms import distinct

# A pilot only says roughly where the peak is, and this many evenly spaced observations do that.
_PILOT_POINTS = 24


class PooledTraining:
    def __init__(self, failures: Failures) -> None:
        self._failures = failures
        self._panels: dict[tuple[object, ...], SharedPanels] = {}

    def has_tie(self, factor: Factor, picks: Sequence[Pick]) -> Mask:
        x = centre(self._failures.take(np.vstack(self._members(factor, picks))))
        return np.asarray((np.diff(np.sort(x, axis=0), axis=0) == 0).any(axis=0))

    def marginals(
        self, factors: Sequence[Factor], nesting: Nesting, picks: Sequence[Pick], wanted: Mask
    ) -> list[Ball]:
        """Of some samples. Only factors that share an inner quadrature may come together."""
        roles, kind, count = factors[0].roles, self._failures.kind(factors[0].groups), int(wanted.sum())
        cells = [[own.compress(wanted, axis=1) for own in self._members(factor, picks)] for factor in factors]
        panels = self._panels_for(roles, kind, nesting, sum(map(len, cells[0])))

        def cases(positions: Integers) -> Cases:
            return Cases([self._failures.sample(roles.evaluator, kind, positions)])

        if nesting.closed:
            tables, ranks = zip(*map(_distinct_columns, cells[0]), strict=True)
            rows, where = _distinct_columns(np.array(ranks))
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
        starts = self._failures.starts
        cells = (np.vstack([picks[g].positions + starts[g] for g in cell]) for cell in factor.cells)
        return [self._failures.first_equal[own] for own in cells if len(own)]

    def _panels_for(self, roles: Roles, kind: str, nesting: Nesting, size: int) -> SharedPanels:
        xp, evaluator, key = (
            self._failures.xp,
            roles.evaluator,
            (roles.prior, roles.fixed, kind, nesting, size),
        )
        if key not in self._panels:
            x = np.sort(centre(self._failures.x), axis=0)
            x = x[:: -(-len(x) // _PILOT_POINTS)]
            weighted = x, np.full((1, 1, 1), size / len(x)), np.full((1, 1), float(size))
            self._panels[key] = SharedPanels(
                Integrals(xp, evaluator, roles.prior, kind),
                nesting,
                dict(zip(dict(roles.fixed), roles.arguments(xp), strict=True)),
                evaluator.sample_class("complete")(xp, weighted),
                [evaluator.sample(xp, values) for values in self._failures.values if values.shape[0]],
            )
        return self._panels[key]


def _distinct_columns(table: Integers) -> tuple[Integers, Integers]:
    """`np.unique` along the second axis with its inverse: the distinct columns are numbered row by row."""
    where, count, base = np.zeros(table.shape[1], dtype=np.int64), 1, int(table.max()) + 2
    for row in table:
        used, where = distinct(where * base + row + 1, count * base)
        count = len(used)
    one_of_each = np.empty(count, dtype=np.int64)
    one_of_each[where] = np.arange(len(where))
    return table.take(one_of_each, axis=1), where
