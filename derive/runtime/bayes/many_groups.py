"""Posterior probabilities of groupings, where there are too many to list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precision import converge, in_mpmath
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Array, Value
from derive.runtime.bayes.assembly import less_accurate, stated_error, unit_diagonal
from derive.runtime.bayes.log_factors import (
    LARGEST_ERROR,
    TOLERANCE,
    in_float64,
    quadrature_tolerance,
    too_wide,
)
from derive.runtime.bayes.options import Settings
from derive.runtime.bayes.plan import Plan
from derive.runtime.bayes.refusals import refuse_inexact
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, centre, join, radius
from derive.runtime.hypotheses import subsets
from derive.runtime.hypotheses.factors import Factor
from derive.runtime.hypotheses.groupings import GroupingPrior, grouping_prior, stirling
from derive.runtime.hypotheses.question import Blocks
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.results.result import Result

MOST_SHOWN = 20


@dataclass(frozen=True)
class Groupings:
    """The grouping with all groups together, then the most probable of the others."""

    shown: list[Blocks]
    # Each block's fractional marginal, over the product of its groups' own. A bit stands for each group.
    log_weights: Ball
    redone: int


def find_groupings(plan: Plan, groups: Sequence[Observed], prior: GroupingPrior) -> Groupings:
    # The two ends are checked first, so that a divergence is explained by the group that causes it.
    in_float64(plan, groups, None)
    with float64(quadrature_tolerance(len(groups))) as xp:
        logs, redone = log_block_weights(xp, plan, groups), 0
        if not (radius(logs) < TOLERANCE * np.maximum(1, np.abs(logs.value))).all():
            better = in_mpmath(lambda mp: log_block_weights(mp, plan, groups))
            logs, redone = (logs, 0) if better is None else (better, 1)
        if not (radius(logs) < LARGEST_ERROR).all() or not np.isfinite(logs.value).all():
            refuse_inexact("fractional", float(radius(logs).max()), None)
        weights, by_count = _linear(xp, logs, prior)
        together = (tuple(range(len(groups))),)
        best = (blocks for blocks in subsets.most_probable(weights, by_count) if blocks != together)
        return Groupings([together, *islice(best, MOST_SHOWN)], logs, redone)


def log_block_weights(xp: Arithmetic, plan: Plan, groups: Sequence[Observed]) -> Ball:
    """log(m/m^b) of every subset as one block, less its groups' own, which keeps the weights within range."""
    count, candidate = len(groups), plan.candidates[0]
    roles = candidate.factors[0].roles
    alone = plan.candidates[1].factors
    factors: list[Factor] = []
    for subset in range(1, 2**count):
        block = subsets.members(subset)
        cells = tuple((group,) for group in block) if roles.common else (block,)
        factors.append(alone[block[0]] if len(block) == 1 else replace(candidate.factors[0], cells=cells))
    evidence = Evidence(xp, groups)
    logs = (
        evidence.of_factors(factors, (Fraction(1),) * count) - evidence.of_factors(factors, plan.fractions)
    )[0]
    singles: Value = xp.constant(0)[0]
    for group in range(count):
        singles = join([singles, singles + logs[2**group - 1 : 2**group]])
    return as_ball(join([xp.constant(0)[0], logs]) - singles)


def summarise(xp: Arithmetic, logs: Ball, shown: Sequence[Blocks], prior: GroupingPrior) -> Ball:
    """The shown groupings' log Bayes factors, then their posteriors, then the pairwise matrix."""
    totals = join([sum(logs[subset : subset + 1] for subset in map(_bits, blocks)) for blocks in shown])
    pairwise, total = subsets.pairwise_equal(*_linear(xp, logs, prior))
    posterior = xp.exp(centre(totals)) * xp.array([prior(blocks) for blocks in shown]) / total
    worst = len(pairwise) * radius(logs).max()
    return as_ball(join([totals - totals[:1], Ball(np.concatenate([posterior, pairwise.ravel()]), worst)]))


def _bits(block: Sequence[int]) -> int:
    return sum(2**group for group in block)


def _linear(xp: Arithmetic, logs: Ball, prior: GroupingPrior) -> tuple[Array, Array]:
    sizes = np.bitwise_count(np.arange(len(logs.value)))
    return xp.exp(logs.value) * xp.array(prior.by_size)[sizes], xp.array(prior.by_count)


def of_many_groups(
    result: Result, plan: Plan, groups: Sequence[Observed], settings: Settings, first: Sequence[Blocks] = ()
) -> Result:
    """The groupings in `first` are listed whatever their probability."""
    count, digits = len(groups), settings.digits
    if settings.prior_odds:
        raise DeriveError(
            "Above 8 groups the groupings are not listed, so use --grouping-prior, not --prior-odds."
        )
    prior = grouping_prior(settings.grouping_prior or "uniform", count)
    found = find_groupings(plan, groups, prior)
    found = replace(found, shown=list(dict.fromkeys([*first, *found.shown])))
    shown, warnings = len(found.shown), list(result.warnings)
    if digits:
        from derive.runtime.arithmetics.precise import Precise

        settled = converge(
            lambda mp: summarise(mp, log_block_weights(mp, plan, groups), found.shown, prior),
            digits,
        )
        if not (settled.log10_error <= -digits).all():
            refuse_inexact("fractional", 10 ** settled.log10_error.max(), None, digits=True)
        xp: Arithmetic = Precise(digits)
        values, errors = xp.array(settled.values), stated_error(xp, settled, digits)
    else:
        with float64() as xp:
            line = summarise(xp, found.log_weights, found.shown, prior)
        values, errors = line.value, np.array(radius(line))
        if too_wide(line[1:shown]).any():
            warnings.append(less_accurate(errors[:shown].max()))
    errors[0] *= 0
    return replace(
        result,
        hypotheses=tuple(
            plan.question.grouping(blocks, [group.label for group in groups]) for blocks in found.shown
        ),
        log_bayes_factor={"fractional": values[:shown]},
        posterior={"fractional": values[shown : 2 * shown]},
        log_error={"fractional": errors[:shown]},
        prior_probability=xp.array([prior(blocks) for blocks in found.shown]),
        pairwise_equal=unit_diagonal(xp, values[2 * shown :].reshape(count, count)),
        hypothesis_count=sum(stirling(count, blocks) for blocks in range(count + 1)),
        redone_data_sets=found.redone,
        warnings=tuple(warnings),
    )
