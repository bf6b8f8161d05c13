"""log P(R | training sample), which turns the marginal of a hypothesis's equalities into its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import comb

import numpy as np

from derive.runtime.arithmetics.float64 import Float64
from derive.runtime.base import progress
from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.contract.evaluator import Prior
from derive.runtime.contract.sample import Picked
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball
from derive.runtime.hypotheses.factors import Candidate, Design
from derive.runtime.hypotheses.question import Blocks
from derive.runtime.hypotheses.regions import Region
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.general import GENERAL, Integrals
from derive.runtime.marginals.intrinsic import Study
from derive.runtime.marginals.selection import Pick, Selection
from derive.runtime.regions.conditional import Cases, cases_at
from derive.runtime.regions.curves import Curves
from derive.runtime.regions.interpolation import MARGIN, interpolated
from derive.runtime.regions.pairs import log_chances_of_pairs
from derive.runtime.regions.panels import MOST_VALUES
from derive.runtime.regions.probabilities import (
    MOST_CURVES,
    by_chains,
    by_parts,
    log_probabilities,
    parts_of,
    roles_of,
)

# Up to how many samples are enumerated, and how many are drawn past that, where each needs a chain of its
# own: over closed forms, over an integral at each node, and inside an integral over a common parameter.
_LIMITS = ((20_000, 5_000), (2_000, 1_000), (600, 200))
# The nodes that resolve some densities grow with their number, so two groups are paired in tiles.
_TILE, _MOST_PAIRED = 512, 1024
# An interpolated pair's chance stands if its error is within this many tolerances, as a chain's would be.
_TOLERANCES = 4
_SAMPLES_AT_ONCE, _COMMON_AT_ONCE = 2**20, 64
# A fiftieth of the standard error of 2,500 samples, and less than that of fewer.
_SHARE_OF_STANDARD_ERROR, _LOOSEST = 0.02, 4e-4


class RegionStudy(Study):
    """Its samples are few and costly, so their average may be rougher than other answers may."""

    @property
    def tolerance(self) -> float:
        if not self.selection.is_random:
            return super().tolerance
        return float(min(_SHARE_OF_STANDARD_ERROR / self.selection.size**0.5, _LOOSEST))


def affordable(
    candidates: Sequence[Candidate], design: Design, groups: Sequence[Observed]
) -> tuple[int, int] | None:
    """The most samples to enumerate and to draw. None where the work goes by groups and not by samples."""
    roles = roles_of(next(candidate for candidate in candidates if candidate.hypothesis.region))
    if roles.common[1:]:
        return _LIMITS[2]
    kind = GENERAL if any(group.failure_entries for group in groups) else "complete"
    limits = _LIMITS[_is_costly(roles.prior, roles.common[0], roles.separate, kind)]
    for blocks, regions in parts_of([candidate.hypothesis for candidate in candidates]).items():
        members = [group for block in blocks for group in block]
        largest = max(comb(groups[group].failures.units, design.each + design.extra) for group in members)
        paired = _are_two_groups(blocks, list(regions.values())) and largest <= _MOST_PAIRED
        if not paired and (len(members) > 1 or largest > limits[0]):
            # A chain's work grows with the groups in it.
            return max(2 * limits[0] // max(len(members), 2), 600), max(
                2 * limits[1] // max(len(members), 2), 200
            )
    return None


def of_training_samples(
    candidates: Sequence[Candidate],
    selection: Selection,
    xp: Arithmetic,
    groups: Sequence[Observed],
    wanted: Integers | None,
    proper: Mask,
) -> Ball:
    """In the shape (candidates, data sets, samples). It is 0 with no region, and for an improper sample."""
    roles = roles_of(next(candidate for candidate in candidates if candidate.hypothesis.region))
    hypotheses, (tested, *common) = [candidate.hypothesis for candidate in candidates], roles.common
    failures = Failures.of(xp, groups)
    integrals = Integrals(xp, roles.evaluator, roles.prior, failures.kind(range(len(groups))))
    held = dict(zip(dict(roles.fixed), roles.arguments(xp), strict=True))
    shape, done = (len(candidates), *proper.shape), 0
    found = Ball(xp.array(np.zeros(shape)), np.zeros(shape))
    for picks in selection.chunks(_COMMON_AT_ONCE if common else _SAMPLES_AT_ONCE, wanted):
        progress.report("Regions of training samples", done, proper.shape[1])
        tables, ranks = zip(*map(_distinct, picks), strict=True)
        sets, samples = np.nonzero(proper[:, done : done + len(ranks[0])])
        drawn = _Samples(
            Cases(integrals, tested, roles.separate, tuple(common), (), held),
            failures,
            [start + table for start, table in zip(failures.starts, tables, strict=False)],
            sets,
            np.array(ranks)[:, samples],
        )
        if sets.size:
            logs = (
                log_probabilities(drawn.cases(np.arange(sets.size)), sets.size, common, hypotheses)
                if common
                else by_parts(xp, sets.size, hypotheses, drawn.solve)
            )
            found.value[:, sets, done + samples], found.radius[:, sets, done + samples] = (
                logs.value,
                logs.radius,
            )
        done += len(ranks[0])
    return found


def _is_costly(prior: Prior, tested: str, separate: tuple[str, ...], kind: str) -> bool:
    """Whether each value of a density takes an integral."""
    if not separate or kind == GENERAL:
        return bool(separate)
    formula = prior.marginals[separate, ()].by_data[kind]
    return bool(isinstance(formula, str) or formula.integrals or tested in prior.mentions)


def _distinct(pick: Pick) -> tuple[Integers, Integers]:
    """A group's combinations, and the one that each sample takes."""
    if pick.rank is not None:
        return pick.table, pick.rank
    if not len(pick.table):
        return pick.table, np.zeros(pick.table.shape[1], dtype=int)
    table, rank = np.unique(np.sort(pick.table, axis=0), axis=1, return_inverse=True)
    return table, rank.ravel()


def _are_two_groups(blocks: Blocks, regions: Sequence[Region]) -> bool:
    unbounded = all(region.bounds == ((None, None),) * 2 for region in regions)
    return unbounded and [len(block) for block in blocks] == [1, 1]


@dataclass(frozen=True)
class _Samples:
    """Each has a data set and, for each group, a column of that group's table of combinations."""

    # With no samples yet.
    blank: Cases
    failures: Failures
    tables: Sequence[Integers]
    sets: Integers
    ranks: Integers

    def cases(self, some: Integers) -> Cases:
        return self._cases(self.tables, self.sets[some], self.ranks[:, some])

    def _cases(self, tables: Sequence[Integers], sets: Integers, ranks: Integers) -> Cases:
        sample = partial(self.failures.sample, self.blank.integrals.evaluator, self.blank.integrals.kind)
        samples = [
            Picked(sample(table), partial(cases_at, first=sets, second=rank)) if len(table) else None
            for table, rank in zip(tables, ranks, strict=True)
        ]
        return replace(self.blank, samples=samples)

    def solve(self, blocks: Blocks, regions: Sequence[Region]) -> Ball:
        xp, shape = self.failures.xp, (len(regions), len(self.sets))
        found = Ball(xp.array(np.zeros(shape)), np.full(shape, np.inf))
        members = [group for block in blocks for group in block]
        if _are_two_groups(blocks, regions) and len({len(self.tables[g]) for g in members}) == 1:
            self._in_pairs(members, [int((1, 0) in region.below) for region in regions], found)
        left = np.flatnonzero(~np.isfinite(found.radius).all(axis=0))
        if left.size:
            # Samples that differ only in other groups have the same chance.
            keys = np.vstack([self.sets[left], self.ranks[members][:, left]])
            _, first, same = np.unique(keys, axis=1, return_index=True, return_inverse=True)
            logs = by_chains(self.cases(left[first]), len(first), blocks, regions)[:, same.ravel()]
            found.value[:, left], found.radius[:, left] = logs.value, logs.radius
        return found

    def _in_pairs(self, members: Sequence[int], directions: Sequence[int], found: Ball) -> None:
        """Fill in the samples of each tile that has more of them than densities to tabulate for them."""
        xp, ranks, blank = self.failures.xp, self.ranks[members], self.blank
        costly = not xp.precise and _is_costly(
            blank.integrals.prior, blank.tested, blank.separate, blank.integrals.kind
        )
        sizes = np.minimum(ranks.max(axis=1) + 1, _TILE)
        sets = max(1, min(MOST_CURVES // sizes.sum(), MOST_VALUES // (8 * sizes.prod())))
        tiles = np.ravel_multi_index(
            (self.sets // sets, *ranks // _TILE),
            (self.sets.max() // sets + 1, *ranks.max(axis=1) // _TILE + 1),
        )
        order = np.argsort(tiles, kind="stable")
        for some in np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1):
            rows, row = np.unique(self.sets[some], return_inverse=True)
            used, places = zip(*(np.unique(rank[some], return_inverse=True) for rank in ranks), strict=True)
            if len(some) < len(rows) * sum(map(len, used)):
                continue
            table = np.hstack([self.tables[group][:, own] for group, own in zip(members, used, strict=True)])
            column, own_set = np.divmod(np.arange(table.shape[1] * len(rows)), len(rows))
            cases, wanted = (
                self._cases([table], rows[own_set], column[None]),
                np.zeros(len(column), dtype=bool),
            )
            wanted[np.array([places[0], len(used[0]) + places[1]]) * len(rows) + row] = True
            if costly:
                # The errors of the values count twice for each of a pair: directly, and in its total.
                cases = replace(
                    cases, integrals=replace(cases.integrals, xp=Float64(np.exp(-xp.accuracy) / 6))
                )
            densities = cases.densities([0], wanted, smooth=True)
            densities = interpolated(xp, densities) if costly else densities
            logs = log_chances_of_pairs(Curves(xp, [densities], len(rows), xp.array([])), len(used[0]))
            for index, direction in enumerate(directions):
                own = logs[row, direction, places[0], places[1]]
                found.value[index, some] = own.value
                found.radius[index, some] = _of_interpolated(xp, own, row) if costly else own.radius


def _of_interpolated(xp: Arithmetic, logs: Ball, sets: Integers) -> Floats:
    """The errors of some samples' chances, which are infinite where a chain must do better.

    A small chance lies in tails that the polynomials slight. But a few that are far below the median move
    neither that nor the arithmetic mean, and move the geometric mean only by their share.
    """
    tolerance = np.exp(-xp.accuracy)
    errors = logs.radius + 4 * tolerance * np.exp(-MARGIN - logs.value)
    rough = np.flatnonzero(~(errors <= _TOLERANCES * tolerance))
    if not sets.any():
        rough = rough[np.argsort(errors[rough])]
        spared = np.cumsum(errors[rough]) < tolerance * len(errors) / 2
        rough = rough[~(spared & (logs.value[rough] + errors[rough] < np.median(logs.value) - 1))]
    errors[rough] = np.inf
    return np.asarray(errors)
