"""log P(R | data, b): the posterior probability of a hypothesis's region, given its equalities.

Given the common parameters, the blocks are independent, so the probability is a product over the parts of
the region that no inequality joins. Over the common parameters it is then a posterior mean.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from math import log
from operator import add
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.base.types import Array, Integers, Value
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, join, radius, rearrange
from derive.runtime.hypotheses.factors import Candidate, Factor, Roles
from derive.runtime.hypotheses.question import Blocks, Hypothesis
from derive.runtime.hypotheses.regions import Region
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.marginals.general import Held
from derive.runtime.regions.chains import log_chances
from derive.runtime.regions.conditional import Cases
from derive.runtime.regions.curves import Curves, Densities
from derive.runtime.regions.means import log_means
from derive.runtime.regions.stacked import Stack

# Curves that are refined together. More would make tables that outgrow the processor's cache.
MOST_CURVES = 2048

# From some blocks, and regions over them, to the log chances in the shape (regions, cases).
Solver: TypeAlias = Callable[[Blocks, Sequence[Region]], Ball]


def roles_of(candidates: Sequence[Candidate]) -> Roles:
    """With the tested parameter among the common ones, and before them."""
    candidate = next(candidate for candidate in candidates if candidate.hypothesis.region)
    hypothesis, names = candidate.hypothesis, candidate.evaluator.names
    fixed = tuple((name, hypothesis.fixed[name]) for name in names if name in hypothesis.fixed)
    held = (str(hypothesis.tested), *(name for name in names if name in hypothesis.common))
    separate = tuple(name for name in names if name not in (*held, *hypothesis.fixed))
    return Roles(candidate.evaluator, candidate.prior, separate, held, fixed)


def with_regions(
    xp: Arithmetic,
    marginals: Ball,
    groups: Sequence[Observed],
    candidates: Sequence[Candidate],
    choices: Sequence[Sequence[Fraction]],
    adjusted: bool,
) -> Ball:
    """From what `Evidence.for_each` gives for the hypotheses' equalities to their own log marginals.

    With `adjusted`, the whole likelihood's is divided by the region's share, and a fraction's is left alone.
    """
    found = Ball(np.array(marginals.value), np.array(radius(marginals)))
    regions = [candidate.hypothesis.region for candidate in candidates]
    wanted = np.isfinite(found.value.astype(float)).all(axis=2)
    wanted &= [any(regions) and not (adjusted and min(fractions) < 1) for fractions in choices]
    if wanted.any():
        choice, rows = np.nonzero(wanted.T)
        logs = _stacked(xp, groups, candidates, choices, rows, choice)
        if logs is None:
            some = {c: [group.take(rows[choice == c]) for group in groups] for c in np.unique(choice)}
            logs = join([_of_whole_data(xp, own, candidates, choices[c]) for c, own in some.items()], axis=1)
        cut = found[rows, choice] + rearrange(logs, np.transpose)
        if adjusted:
            cut = cut - xp.array(
                [[_log(xp, (region and region.share()) or Fraction(1)) for region in regions]]
            )
        found.value[rows, choice], found.radius[rows, choice] = cut.value, cut.radius
    return found


def _stacked(
    xp: Arithmetic,
    groups: Sequence[Observed],
    candidates: Sequence[Candidate],
    choices: Sequence[Sequence[Fraction]],
    sets: Integers,
    choice: Integers,
) -> Ball | None:
    """In the shape (candidates, cases), where a case is a data set and a choice. Each block is one group."""
    roles = roles_of(candidates)
    hypotheses, (used, place) = [c.hypothesis for c in candidates], np.unique(choice, return_inverse=True)
    if any(len(block) > 1 for blocks in parts_of(hypotheses) for block in blocks):
        return None
    if (table := Stack(xp, groups).cases(roles, [choices[index] for index in used])) is None:
        return None

    def solve(blocks: Blocks, regions: Sequence[Region]) -> Ball:
        columns = (np.array(blocks) + len(groups) * place).ravel()
        densities = table.at(np.tile(sets, len(blocks)), columns).densities([0], len(columns))
        return by_chains(table, [densities], regions)

    return by_parts(xp, len(sets), hypotheses, solve)


def _log(xp: Arithmetic, share: Fraction) -> Value:
    """The share of a long chain is below the range of float64."""
    return xp.log(xp.constant(share))[0, 0] if xp.precise else log(share.numerator) - log(share.denominator)


def _of_whole_data(
    xp: Arithmetic, groups: Sequence[Observed], candidates: Sequence[Candidate], fractions: Sequence[Fraction]
) -> Ball:
    """In the shape (candidates, data sets). It is 0 for a candidate with no region."""
    roles = roles_of(candidates)
    singles, sets = tuple((group,) for group in range(len(groups))), len(groups[0].failures.floats)
    profile = Evidence(xp, groups).profile(Factor(roles, singles), fractions, roles.common[0])
    samples = [sample if b else None for sample, b in zip(profile.samples, fractions, strict=True)]
    table = Cases(profile.integrals, roles.common[0], roles.separate, roles.common[1:], samples, profile.held)
    cases = table.at(np.arange(sets), np.zeros(sets, dtype=int))
    return log_probabilities(cases, sets, cases.common, [candidate.hypothesis for candidate in candidates])


def log_probabilities(
    cases: Cases, count: int, common: Sequence[str], hypotheses: Sequence[Hypothesis]
) -> Ball:
    """In the shape (hypotheses, cases)."""
    xp = cases.integrals.xp
    if not common:
        return by_parts(xp, count, hypotheses, partial(of_blocks, cases, count))
    found = Ball(xp.array(np.zeros((len(hypotheses), count))), np.zeros((len(hypotheses), count)))
    for blocks in dict.fromkeys(hypothesis.blocks for hypothesis in hypotheses if hypothesis.region):
        own = [at for at, each in enumerate(hypotheses) if each.region and each.blocks == blocks]
        logs = _over_common(cases, count, common, [hypotheses[at] for at in own])
        found.value[own], found.radius[own] = logs.value, logs.radius
    return found


def _over_common(cases: Cases, count: int, common: Sequence[str], hypotheses: Sequence[Hypothesis]) -> Ball:
    """Hypotheses with the same equalities have one posterior for the last common parameter."""
    *inner, name = common
    outer = replace(cases, tested=name)

    def body(some: Cases) -> Value:
        return _marginal(replace(some, tested=cases.tested), inner, hypotheses[0].blocks)

    def chances(u: Array, rows: Integers, floor: float) -> Ball:
        some = cases.take(rows)
        some = replace(some, held={**some.held, name: outer.at_position(u[None])[0]}, floor=floor)
        return log_probabilities(some, len(rows), inner, hypotheses)

    posterior = outer.finer(4).densities(range(len(cases.samples)), count, body=body)
    return log_means(cases.integrals.xp, posterior, chances, len(hypotheses))


def by_parts(xp: Arithmetic, count: int, hypotheses: Sequence[Hypothesis], solve: Solver) -> Ball:
    """Add up each hypothesis's parts. Those over the same blocks are solved together."""
    found = Ball(xp.array(np.zeros((len(hypotheses), count))), np.zeros((len(hypotheses), count)))
    for blocks, wanted in parts_of(hypotheses).items():
        logs = solve(blocks, list(wanted.values()))
        found.value[list(wanted)] += logs.value
        found.radius[list(wanted)] += logs.radius
    return found


def parts_of(hypotheses: Sequence[Hypothesis]) -> dict[Blocks, dict[int, Region]]:
    """For some blocks, the region over them of each hypothesis that joins just those."""
    parts: dict[Blocks, dict[int, Region]] = {}
    for index, hypothesis in enumerate(hypotheses):
        if region := hypothesis.region:
            for part in map(sorted, region.parts(region.constrained)):
                blocks = tuple(hypothesis.blocks[block] for block in part)
                parts.setdefault(blocks, {})[index] = region.over(part)
    return parts


def of_blocks(cases: Cases, count: int, blocks: Blocks, regions: Sequence[Region]) -> Ball:
    return by_chains(cases, [cases.densities(block, count) for block in blocks], regions)


def by_chains(cases: Cases, densities: Sequence[Densities], regions: Sequence[Region]) -> Ball:
    """`densities` has every row's density in the first block, then those in the second, and so on."""
    count = sum(len(each.start) for each in densities) // len(regions[0].bounds)
    xp, step, found = cases.integrals.xp, max(1, MOST_CURVES // len(regions[0].bounds)), []
    values = sorted({end for region in regions for ends in region.bounds for end in ends if end is not None})
    bounds = cases.position(xp.array([values]))[0]
    # In mpmath, rounding is found by raising the precision.
    slack = np.zeros(len(values))
    if not xp.precise:
        moved = (cases.position(xp.array([values]) * (1 + side * 2 * ROUNDOFF))[0] for side in (-1, 1))
        slack = reduce(np.fmax, (np.abs(each - bounds) for each in moved)) + 2 * ROUNDOFF * np.abs(bounds)
    for first in range(0, count, step):
        rows = np.arange(first, min(first + step, count))
        some = [
            each.take((np.arange(0, len(each.start), count)[:, None] + rows).ravel()) for each in densities
        ]
        found.append(log_chances(Curves(xp, some, len(rows), bounds), regions, values, slack, cases.floor))
    return as_ball(join(found, axis=1))


def _marginal(cases: Cases, common: Sequence[str], blocks: Blocks) -> Value:
    """Of some equalities, with these common parameters still to be integrated out."""
    integrals = cases.integrals
    if not common:
        terms = (
            integrals.marginal(samples, cases.separate, [cases.tested], cases.held, cases.weighed(block))
            for block in blocks
            if (samples := cases.of(block))
        )
        return reduce(add, terms, integrals.xp.array([[0]]))

    def body(samples: Sequence[Any], held: Held) -> Value:
        given = iter(samples)
        inner = replace(cases, samples=[sample and next(given) for sample in cases.samples], held=held)
        return _marginal(inner, common[:-1], blocks)

    everyone, flat = cases.of(range(len(cases.samples))), common[-1] in integrals.prior.mentions
    return integrals.integrate(common[-1], body, everyone, cases.held, flat=flat and bool(everyone))
