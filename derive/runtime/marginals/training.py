"""Log-marginals of training samples, for many samples of many data sets at once."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from operator import add
from typing import Any

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Array, Mask, Value
from derive.runtime.contract.sample import Picked, Sample, as_cases, picked
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, join, radius, rearrange, spread_over
from derive.runtime.floats.chebyshev import Table, tabulate
from derive.runtime.hypotheses.factors import Candidate, Factor, Roles
from derive.runtime.marginals.expansion import log_expanded
from derive.runtime.marginals.selection import Pick

# Fewer pairs than this are integrated one by one, in less time than a table takes to fit.
_WORTH_A_TABLE = 1000
_WIDEST_PAIR = 24.0
_GOOD_ENOUGH = 1e-10


class TrainingMarginals:
    """`values` holds each group's failures, in the shape (failures, data sets, 1)."""

    def __init__(self, xp: Arithmetic, values: Sequence[Value]) -> None:
        self._xp, self._values, self._sets = xp, values, values[0].shape[1]
        # What depends on one group alone is computed once for all its combinations.
        self._per_table: dict[tuple[Any, ...], Any] = {}

    def of_candidates(self, candidates: Sequence[Candidate], picks: Sequence[Pick]) -> list[Value]:
        """One array of shape (data sets, samples) per candidate."""
        shape = (self._sets, picks[0].table.shape[1] if picks[0].rank is None else len(picks[0].rank))
        factors = dict.fromkeys(factor for candidate in candidates for factor in candidate.factors)
        found: dict[Factor, Value] = {}
        improper = np.zeros(shape, dtype=bool)
        for factor in sorted(factors, key=lambda factor: len(factor.groups)):
            # A sample known to be improper would only keep a quadrature searching.
            skip = factor.roles.marginal.formula().integrals and len(factor.groups) > 1 and improper.any()
            if skip and not factor.roles.marginal.expansion:
                found[factor] = self._patch(
                    Ball(self._xp.array(np.full(shape, np.inf))), ~improper, factor, picks
                )
            else:
                found[factor] = spread_over(self.of_factor(factor, picks), shape)
            improper |= centre(found[factor]) == np.inf
        return [reduce(add, (found[factor] for factor in candidate.factors)) for candidate in candidates]

    def _patch(self, values: Ball, where: Mask, factor: Factor, picks: Sequence[Pick]) -> Ball:
        """Compute the factor for some cases only, by its general formula."""
        result = Ball(
            np.array(np.broadcast_to(values.value, where.shape)),
            np.array(np.broadcast_to(values.radius, where.shape)),
        )
        if where.any():
            some = spread_over(self.of_factor(factor, picks, np.nonzero(where)), (1, int(where.sum())))
            result.value[where], result.radius[where] = centre(some)[0], radius(some)[0]
        return result

    def of_factor(
        self, factor: Factor, picks: Sequence[Pick], only: tuple[Array, ...] | None = None
    ) -> Value:
        xp, roles = self._xp, factor.roles
        cells = [kept for cell in factor.cells if (kept := [g for g in cell if len(picks[g].table)])]
        missing = roles.separate * (len(factor.cells) - len(cells)) + (() if cells else roles.common)
        if not cells:
            return roles.log_mass(xp, missing)
        if not roles.common:
            return self._of_cell(cells[0], picks, only, (roles,), lambda x: self._pooled(roles, x), picked)
        if roles.marginal.expansion and only is None and not missing:
            closed = self._expanded(roles, cells, picks)
            doubtful = np.isnan(closed.value.astype(float)) | ~(radius(closed) < _GOOD_ENOUGH)
            if xp.precise and closed.shape != (1, 1):
                return closed
            shape = np.broadcast_shapes(doubtful.shape, (self._sets, picks[0].positions.shape[1]))
            return self._patch(closed, np.broadcast_to(doubtful, shape), factor, picks)
        samples = [
            self._of_cell(
                cell, picks, only, (roles.evaluator,), lambda x: roles.evaluator.sample(xp, x), Picked
            )
            for cell in cells
        ]
        value = roles.marginal.formula()(xp, samples, *roles.arguments(xp))
        return value + roles.log_mass(xp, missing) if missing else value

    def _expanded(self, roles: Roles, cells: Sequence[Sequence[int]], picks: Sequence[Pick]) -> Ball:
        xp, expansion = self._xp, roles.marginal.expansion
        assert expansion is not None

        def part(x: Value) -> Value:
            return expansion(xp, roles.evaluator.sample(xp, x), *roles.arguments(xp))

        def pick_each(values: Sequence[Value], pick: Callable[[Array], Array]) -> list[Value]:
            return [picked(value, pick) for value in values]

        return log_expanded(
            xp, [self._of_cell(cell, picks, None, (roles, "parts"), part, pick_each) for cell in cells]
        )

    def _of_cell(
        self,
        cell: Sequence[int],
        picks: Sequence[Pick],
        only: tuple[Array, ...] | None,
        key: tuple[Any, ...],
        compute: Callable[[Value], Any],
        gather: Callable[[Any, Callable[[Array], Array]], Any],
    ) -> Any:
        """A function of a cell's part of each sample."""
        rank = picks[cell[0]].rank
        if len(cell) > 1 or rank is None or only is not None:
            return compute(join([self._take(g, picks[g].positions, only) for g in cell]))
        table = picks[cell[0]].table
        key = (*key, cell[0], len(table))
        if key not in self._per_table:
            self._per_table[key] = compute(self._take(cell[0], table, None))
        return gather(
            self._per_table[key], lambda array: array.take(rank, axis=-1) if array.shape[-1] > 1 else array
        )

    def _take(self, group: int, positions: Array, only: tuple[Array, ...] | None) -> Value:
        if only is None:
            return as_cases(self._values[group], positions)
        return rearrange(self._values[group], lambda x: x[positions[:, only[1]], only[0], 0][:, None, :])

    def _pooled(self, roles: Roles, x: Value) -> Value:
        xp, marginal = self._xp, roles.marginal
        if marginal.minimal and marginal.needs and x.shape[0] == marginal.needs.each:
            return marginal.minimal(xp, roles.evaluator.sample(xp, x), *roles.arguments(xp))
        if (
            marginal.scale_invariant
            and x.shape[0] == 2
            and not xp.precise
            and centre(x)[0].size >= _WORTH_A_TABLE
        ):
            return _pair_by_table(roles, x)
        return _general(xp, roles, x)


def _general(xp: Arithmetic, roles: Roles, x: Value) -> Value:
    sample: Sample = roles.evaluator.sample(xp, x)
    return roles.marginal.formula()(xp, sample, *roles.arguments(xp))


@lru_cache(maxsize=32)
def pair_table(roles: Roles) -> Table:
    """log(x1 x2 m(x1, x2)), as a function of |log(x1/x2)|."""
    with float64(1e-14) as xp:
        return tabulate(lambda d: _general(xp, roles, Ball(np.exp([-d / 2, d / 2]))), 0.0, _WIDEST_PAIR)


def _pair_by_table(roles: Roles, x: Value) -> Ball:
    logs, table = np.log(centre(x)), pair_table(roles)
    distance = np.abs(logs[0] - logs[1])
    result = table(distance)
    result.value -= logs[0] + logs[1]
    # Rounding the logs moves the distance, and the table's first coefficients say how steep it is.
    moved = (radius(x) / centre(x) + 4 * ROUNDOFF * np.abs(logs)).sum(axis=0)
    result.radius += (2 + 8 * np.abs(table.coefficients[1]).max()) * moved
    beyond = ~((distance < _WIDEST_PAIR) & (result.radius < _GOOD_ENOUGH))
    if beyond.any():
        with float64() as xp:
            rest = as_ball(_general(xp, roles, rearrange(x, lambda array: array[:, beyond][:, None, :])))
        result.value[beyond], result.radius[beyond] = rest.value[0], radius(rest)[0]
    return result
