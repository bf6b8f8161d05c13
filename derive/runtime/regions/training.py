"""log P(R | training sample), which turns the marginal of a hypothesis's equalities into its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import comb, lgamma

import numpy as np

from derive.runtime.arithmetics.float64 import Float64
from derive.runtime.base import progress
from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.contract.evaluator import Prior
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball
from derive.runtime.hypotheses.factors import Candidate, Design
from derive.runtime.hypotheses.question import Blocks
from derive.runtime.hypotheses.regions import Region
from derive.runtime.marginals.averages import blurring
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.general import GENERAL, Integrals
from derive.runtime.marginals.intrinsic import TOLERANCE, Study
from derive.runtime.marginals.panel_terms import SomeCases
from derive.runtime.marginals.selection import Pick
from derive.runtime.regions.conditional import Cases
from derive.runtime.regions.curves import Curves, Densities
from derive.runtime.regions.interpolation import interpolated
from derive.runtime.regions.pairs import ROUGH, log_chances_of_pairs
from derive.runtime.regions.panels import MOST_VALUES
from derive.runtime.regions.probabilities import (
    MOST_CURVES,
    by_chains,
    by_parts,
    log_probabilities,
    of_blocks,
    parts_of,
    roles_of,
)

# Up to how many samples are enumerated, and how many are drawn past that, where each needs a chain of its
# own: over closed forms, over an integral at each node, and inside an integral over a common parameter.
_LIMITS = ((20_000, 5_000), (2_000, 1_000), (600, 200))
# The nodes that resolve some densities grow with their number, so two groups are paired in tiles.
_TILE, _MOST_PAIRED = 512, 1024
# Of the error allowed in an average, the share aimed at, and the most that a sample's chance may take.
_AIM, _MOST = 1 / 3, 0.9
# Interpolated densities serve for chances down to about exp(-_MARGIN) of an order's usual one.
_MARGIN = 11
# In logarithms: how far the median may yet move as the roughest samples are done again.
_NEAR_THE_MEDIAN = 0.005
_SAMPLES_AT_ONCE, _COMMON_AT_ONCE = 2**20, 256


def with_training_regions(study: Study) -> Study:
    return replace(study, adjust=partial(of_training_samples, study))


def affordable(
    candidates: Sequence[Candidate], design: Design, groups: Sequence[Observed]
) -> tuple[int, int] | None:
    """The most samples to enumerate and to draw. None where the work goes by groups and not by samples."""
    roles = roles_of(candidates)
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
    study: Study,
    xp: Arithmetic,
    groups: Sequence[Observed],
    wanted: Integers | None,
    proper: Mask,
) -> Ball:
    """In the shape (candidates, data sets, samples). It is 0 with no region, and for an improper sample."""
    candidates, selection = study.candidates, study.selection
    roles = roles_of(candidates)
    hypotheses, (tested, *common) = [candidate.hypothesis for candidate in candidates], roles.common
    xp = Float64(_AIM * study.tolerance) if study.tolerance > TOLERANCE and not xp.precise else xp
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
            _MOST * study.tolerance,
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
    most_error: float

    def cases(self, some: Integers) -> Cases:
        return self._cases(self.tables, self.sets[some], self.ranks[:, some])

    def _cases(self, tables: Sequence[Integers], sets: Integers, ranks: Integers) -> Cases:
        sample = partial(self.failures.sample, self.blank.integrals.evaluator, self.blank.integrals.kind)
        samples = [
            SomeCases(sample(table), sets, rank, True) if len(table) else None
            for table, rank in zip(tables, ranks, strict=True)
        ]
        return replace(self.blank, samples=samples)

    def solve(self, blocks: Blocks, regions: Sequence[Region]) -> Ball:
        xp, shape, blank = self.failures.xp, (len(regions), len(self.sets)), self.blank
        found = Ball(xp.array(np.zeros(shape)), np.full(shape, np.inf))
        members = [group for block in blocks for group in block]
        costly = not xp.precise and _is_costly(
            blank.integrals.prior, blank.tested, blank.separate, blank.integrals.kind
        )
        direct = replace(self, blank=blank.finer(3 * len(members))) if costly else self

        def fill(solve: Callable[[Integers], Ball]) -> None:
            """Where nothing has served yet. Samples that differ only in other groups have the same chance."""
            if (left := np.flatnonzero(~np.isfinite(found.radius).all(axis=0))).size:
                keys = np.vstack([self.sets[left], self.ranks[members][:, left]])
                _, first, same = np.unique(keys, axis=1, return_index=True, return_inverse=True)
                logs = solve(left[first])[:, same.ravel()]
                found.value[:, left], found.radius[:, left] = logs.value, logs.radius

        paired, margin = _are_two_groups(blocks, regions), _MARGIN + lgamma(len(members))
        alike = len(members) == len(blocks) > 1 and len({len(self.tables[group]) for group in members}) == 1
        if alike and (paired or costly):
            densities, cells = direct._of_cells(members, smooth=paired)
            if costly:
                densities = interpolated(Float64(np.exp(-xp.accuracy) * 2 / len(members)), densities, margin)
            if paired:
                self._in_pairs(members, densities, cells, regions, found)
            if not costly:
                found.radius[found.radius > ROUGH] = np.inf
            else:
                fill(lambda some: by_chains(blank, [densities.take(cells[:, some].ravel())], regions))
                for logs, errors in zip(found.value, found.radius, strict=True):
                    errors += 4 * np.exp(-xp.accuracy - margin - logs)
                    errors[self._too_rough(logs, errors)] = np.inf
        fill(lambda some: of_blocks(direct.cases(some), len(some), blocks, regions))
        return found

    def _of_cells(self, members: Sequence[int], smooth: bool) -> tuple[Densities, Integers]:
        """The densities of the groups' distinct combinations, and the one that each sample has in each."""
        tables, count = [self.tables[group] for group in members], self.sets.max() + 1
        firsts = np.cumsum([0, *(table.shape[1] for table in tables[:-1])])
        used, cells = np.unique(
            (firsts[:, None] + self.ranks[members]) * count + self.sets, return_inverse=True
        )
        cases = self._cases([np.hstack(tables)], used % count, used[None] // count)
        return cases.densities([0], len(used), smooth), cells.reshape(len(members), -1)

    def _in_pairs(
        self,
        members: Sequence[int],
        densities: Densities,
        cells: Integers,
        regions: Sequence[Region],
        found: Ball,
    ) -> None:
        """Fill in the samples of each tile that has more of them than densities to tabulate for them."""
        xp, ranks = self.failures.xp, self.ranks[members]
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
            if len(some) < (count := len(rows) * sum(map(len, used))):
                continue
            chosen = np.full(count, -1)
            chosen[np.array([places[0], len(used[0]) + places[1]]) * len(rows) + row] = cells[:, some]
            own = densities.take(chosen)
            curves = Curves(xp, [replace(own, wanted=own.wanted & (chosen >= 0))], len(rows))
            wanted = np.zeros((len(rows), *map(len, used)), dtype=bool)
            wanted[row, places[0], places[1]] = True
            logs = log_chances_of_pairs(curves, wanted)
            for index, region in enumerate(regions):
                part = logs[row, int((1, 0) in region.below), places[0], places[1]]
                found.value[index, some], found.radius[index, some] = part.value, part.radius

    def _too_rough(self, logs: Floats, errors: Floats) -> Mask:
        """A small chance lies in tails that interpolation slights.

        But one that is not near the median moves only the means, and those only by its share.
        """
        parts = errors * np.maximum(np.exp(logs) / np.nan_to_num(np.exp(logs)).mean(), 1)
        near = blurring("median", logs[None], errors[None] + _NEAR_THE_MEDIAN, np.isfinite(logs)[None], 0.0)
        spared, order = ~near, np.argsort(parts)
        spared[order] &= np.cumsum(parts[order]) < self.most_error * len(logs) * ~self.sets.any()
        return np.asarray(~(spared | (errors <= self.most_error)))
