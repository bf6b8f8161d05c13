"""Log-marginals of training samples, for many samples of many data sets at once."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial, reduce
from operator import add
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Array, Integers, Mask, Value
from derive.runtime.contract.sample import Picked, Sample, picked
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, radius, rearrange, spread_over
from derive.runtime.floats.chebyshev import Interpolant, tabulate
from derive.runtime.hypotheses.factors import Candidate, Factor, Roles
from derive.runtime.marginals.divergence import diverge_by_entry
from derive.runtime.marginals.expansion import log_expanded
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.general import GENERAL, formula_for
from derive.runtime.marginals.pooled_training import PooledTraining
from derive.runtime.marginals.selection import Pick
from derive.runtime.marginals.shared_panels import is_resolved
from derive.runtime.marginals.strategies import (
    EXPANSION,
    PAIR_TABLE,
    PIVOTS,
    QUADRATURE,
    SHARED_PANELS,
    Job,
    choose,
)

Cells: TypeAlias = Sequence[Sequence[int]]

# In the log of the ratio. Pairs further apart than 1e10 are rare, and are integrated one by one.
_WIDEST_PAIR = 24.0
# A shortcut's value is kept if it uses up no more than a quarter of the error allowed in an average.
_GOOD_ENOUGH = 1e-10


class TrainingMarginals:
    def __init__(self, failures: Failures, plain: bool = False) -> None:
        """`plain` gives each integral a grid of its own."""
        self._careful = plain or failures.xp.precise or failures.xp.wary
        self._xp, self._failures, self._sets = failures.xp, failures, failures.x.shape[1]
        self._pooled = PooledTraining(failures)
        # What depends on one group alone is computed once for all its combinations.
        self._per_table: dict[tuple[Any, ...], Any] = {}
        # The factors of the samples at hand, with the values of any that came along with another.
        self._ahead: dict[Factor, Ball | None] = {}
        # The names of those that have run.
        self.strategies: set[str] = set()

    def of_candidates(
        self, candidates: Sequence[Candidate], picks: Sequence[Pick], proper: Mask | None = None
    ) -> list[Value]:
        """An array of shape (data sets, samples) per candidate. Some may be known not to be `proper`."""
        factors = dict.fromkeys(factor for candidate in candidates for factor in candidate.factors)
        found: dict[Factor, Value] = {}
        self._ahead = dict.fromkeys(factors)
        proper = np.ones((self._sets, picks[0].size), dtype=bool) if proper is None else proper.copy()
        for factor in sorted(factors, key=lambda factor: (len(factor.groups), -len(factor.cells))):
            found[factor] = spread_over(self.of_factor(factor, picks, proper), proper.shape)
            proper &= centre(found[factor]) != np.inf
        return [reduce(add, (found[factor] for factor in candidate.factors)) for candidate in candidates]

    def of_factor(self, factor: Factor, picks: Sequence[Pick], proper: Mask) -> Value:
        """Where a sample is already known not to be `proper`, the value may be infinite."""
        xp, roles, own = self._xp, factor.roles, picks[factor.groups[0]]
        if len(factor.groups) == 1 and own.rank is not None:
            if (key := (factor, len(own.table))) not in self._per_table:
                everything = np.ones((self._sets, own.table.shape[1]), dtype=bool)
                self._per_table[key] = self.of_factor(
                    factor, [Pick(own.table, None)] * len(picks), everything
                )
            return picked(self._per_table[key], own.spread)
        cells = [kept for cell in factor.cells if (kept := [g for g in cell if len(picks[g].table)])]
        missing = roles.separate * (len(factor.cells) - len(cells)) + (() if cells else roles.common)
        if not cells:
            return roles.log_mass(xp, missing)
        job = self._job(factor, picks)
        if job.kind == GENERAL and not roles.evaluator.regular and not xp.precise:
            # Entries only raise a likelihood, and without them a formula soon shows a pole at an edge.
            exact = TrainingMarginals(Failures(xp, [Ball(centre(x)) for x in self._failures.values]))
            proper = proper & (centre(exact.of_factor(factor, picks, proper)) != np.inf)
        if job.kind == GENERAL and job.depth > 1 and not xp.precise:
            proper = proper & ~self._diverge_by_entry(roles, cells, picks, proper)
        strategy = choose(job)
        self.strategies.add(strategy.name)
        if strategy is EXPANSION:
            value = self._expanded(roles, cells, picks)
            doubtful = np.isnan(value.value.astype(float)) | ~(radius(value) < _GOOD_ENOUGH)
            value = self._patch(value, proper & doubtful, roles, cells, picks)
        elif strategy is SHARED_PANELS:
            value = self._on_shared_panels(job, cells, picks, proper)
        elif strategy in (PIVOTS, PAIR_TABLE):
            x = self._failures.take(self._positions(cells[0], picks))
            value = (_by_pivots if strategy is PIVOTS else _pair_by_table)(xp, roles, x)
        elif strategy is QUADRATURE and not proper.all():
            # A sample known to be improper would only keep a quadrature searching.
            value = self._patch(Ball(xp.array([[np.inf]])), proper, roles, cells, picks)
        else:
            value = self._by_formula(roles, cells, picks, None)
        return value + roles.log_mass(xp, missing) if missing else value

    def _diverge_by_entry(self, roles: Roles, cells: Cells, picks: Sequence[Pick], proper: Mask) -> Mask:
        """Only a sample with a cell of late units alone can, and quadrature would take long to find it."""
        positions = [self._positions(cell, picks) for cell in cells]
        found = proper & reduce(np.logical_or, map(self._failures.are_late, positions))
        if found.any():
            sets, cases = np.nonzero(found)
            samples = [
                self._failures.sample(roles.evaluator, GENERAL, at[:, cases], sets) for at in positions
            ]
            found[sets, cases] = diverge_by_entry(self._xp, roles, samples)
        return found

    def _job(self, factor: Factor, picks: Sequence[Pick]) -> Job:
        sizes = tuple(sum(len(picks[g].table) for g in cell) for cell in factor.cells)
        cases = self._sets * picks[factor.groups[0]].size
        return Job([factor], cases, sum(sizes), sizes, self._failures.kind(factor.groups), self._careful)

    def _on_shared_panels(self, job: Job, cells: Cells, picks: Sequence[Pick], proper: Mask) -> Ball:
        (factor,), nesting, wanted = job.factors, job.nesting, proper.any(axis=0)
        assert nesting is not None

        def spread(some: Ball) -> Ball:
            found = Ball(np.full(proper.shape, np.inf), np.zeros(proper.shape))
            found.value[:, wanted], found.radius[:, wanted] = some.value, some.radius
            return found

        def comes_along(other: Factor) -> bool:
            own = self._job(other, picks)
            same = (other.roles, sorted(other.groups)) == (factor.roles, sorted(factor.groups))
            return other != factor and same and choose(own) is SHARED_PANELS

        if not wanted.any():
            return Ball(np.full((1, 1), np.inf))
        if (found := self._ahead.pop(factor, None)) is None:
            others = list(filter(comes_along, self._ahead)) if nesting.inner and not nesting.closed else []
            found, *rest = map(
                spread, self._pooled.marginals([factor, *others], nesting, picks, np.asarray(wanted))
            )
            self._ahead.update(zip(others, rest, strict=True))
        failed = proper & ~is_resolved(self._xp, found.radius)
        if job.depth > 1 and failed.any():
            # A tie is the usual cause, and `Ties` settles many at the price of one nested integral.
            failed &= ~self._pooled.has_tie(factor, picks)
        elif (endless := failed & np.isnan(found.value)).any() and (rounded := self._failures.as_rounded()):
            # Most of these diverge, which is soonest shown on exact numbers.
            tried = TrainingMarginals(rounded)._patch(found, endless, factor.roles, cells, picks)
            infinite = endless & (tried.value == np.inf)
            found.value[infinite], found.radius[infinite], failed = (
                np.inf,
                tried.radius[infinite],
                failed & ~infinite,
            )
        return self._patch(found, failed, factor.roles, cells, picks)

    def _patch(self, values: Ball, where: Mask, roles: Roles, cells: Cells, picks: Sequence[Pick]) -> Ball:
        """Compute the factor for some cases only, by its general formula."""
        if not where.any():
            return values
        result = Ball(
            np.array(np.broadcast_to(values.value, where.shape)),
            np.array(np.broadcast_to(values.radius, where.shape)),
        )
        self.strategies.add(QUADRATURE.name)
        some = spread_over(self._by_formula(roles, cells, picks, where), (1, int(where.sum())))
        result.value[where], result.radius[where] = centre(some)[0], radius(some)[0]
        return result

    def _by_formula(self, roles: Roles, cells: Cells, picks: Sequence[Pick], only: Mask | None) -> Value:
        """For all cases or, in one line, for some."""
        xp, kind = self._xp, self._failures.kind([g for cell in cells for g in cell])
        sample = partial(self._failures.sample, roles.evaluator, kind)
        if only is None:
            samples = [self._of_cell(cell, picks, (roles.evaluator, kind), sample, Picked) for cell in cells]
        else:
            sets, which = np.nonzero(only)
            samples = [sample(self._positions(cell, picks)[:, which], sets) for cell in cells]
        return formula_for(roles, kind)(xp, samples if roles.common else samples[0], *roles.arguments(xp))

    def _expanded(self, roles: Roles, cells: Cells, picks: Sequence[Pick]) -> Ball:
        xp, expansion = self._xp, roles.marginal.expansion
        assert expansion is not None

        def part(positions: Integers) -> Value:
            return expansion(
                xp, self._failures.sample(roles.evaluator, "complete", positions), *roles.arguments(xp)
            )

        def pick_each(values: Sequence[Value], pick: Callable[[Array], Array]) -> list[Value]:
            return [picked(value, pick) for value in values]

        return log_expanded(xp, [self._of_cell(cell, picks, (roles,), part, pick_each) for cell in cells])

    def _of_cell(
        self,
        cell: Sequence[int],
        picks: Sequence[Pick],
        key: tuple[Any, ...],
        compute: Callable[[Integers], Any],
        gather: Callable[[Any, Callable[[Array], Array]], Any],
    ) -> Any:
        """A function of a cell's part of each sample."""
        own = picks[cell[0]]
        if len(cell) > 1 or own.rank is None:
            return compute(self._positions(cell, picks))
        if (key := (*key, cell[0], len(own.table))) not in self._per_table:
            self._per_table[key] = compute(own.table + self._failures.starts[cell[0]])
        return gather(self._per_table[key], own.spread)

    def _positions(self, cell: Sequence[int], picks: Sequence[Pick]) -> Integers:
        return np.vstack([picks[g].positions + self._failures.starts[g] for g in cell])


def _by_pivots(xp: Arithmetic, roles: Roles, x: Value) -> Value:
    assert roles.marginal.minimal is not None
    return roles.marginal.minimal(xp, roles.evaluator.sample(xp, x), *roles.arguments(xp))


def _general(xp: Arithmetic, roles: Roles, x: Value) -> Value:
    sample: Sample = roles.evaluator.sample(xp, x)
    return roles.marginal.formula()(xp, sample, *roles.arguments(xp))


@lru_cache(maxsize=32)
def pair_table(roles: Roles) -> Interpolant:
    """log(x1 x2 m(x1, x2)), as a function of |log(x1/x2)|."""
    with float64(1e-14) as xp:
        return tabulate(lambda d: _general(xp, roles, Ball(np.exp([-d / 2, d / 2]))), 0.0, _WIDEST_PAIR)


def _pair_by_table(xp: Arithmetic, roles: Roles, x: Value) -> Ball:
    logs, table = np.log(centre(x)), pair_table(roles)
    distance = np.abs(logs[0] - logs[1])
    result = table(distance)
    result.value -= logs[0] + logs[1]
    # Rounding the logs moves the distance, and the table's first coefficients say how steep it is.
    moved = (radius(x) / centre(x) + 4 * ROUNDOFF * np.abs(logs)).sum(axis=0)
    result.radius += (2 + 8 * np.abs(table.coefficients[1]).max()) * moved
    beyond = ~((distance < _WIDEST_PAIR) & (result.radius < _GOOD_ENOUGH))
    if beyond.any():
        rest = as_ball(_general(xp, roles, rearrange(x, lambda array: array[:, beyond][:, None, :])))
        result.value[beyond], result.radius[beyond] = rest.value[0], radius(rest)[0]
    return result
