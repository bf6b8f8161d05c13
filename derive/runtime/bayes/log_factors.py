"""Log Bayes factors of listed hypotheses: in float64 with mpmath as a fallback, or to a number of digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precision import FALLBACK_BUDGET, Settled, converge, in_mpmath
from derive.runtime.base.types import Floats, Value
from derive.runtime.bayes.plan import Plan
from derive.runtime.bayes.refusals import refuse_improper, refuse_untrainable
from derive.runtime.data.observed import Observed, is_plain
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, join, radius, rearrange, spread_over
from derive.runtime.marginals import intrinsic
from derive.runtime.marginals.broadcast import average_by_broadcasting
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.marginals.intrinsic import Averages, Study, average_ratios, precise_averages
from derive.runtime.regions.probabilities import with_regions

# The error promised in log B: absolute up to 1, and relative above.
TOLERANCE = 1e-9
# An answer with a larger error than this is refused: a summary prints log B to four decimals.
LARGEST_ERROR = 1e-4


@dataclass(frozen=True)
class Outcome:
    # Shape (data sets, methods, hypotheses).
    logs: Ball
    averages: Averages | None
    redone: int


def quadrature_tolerance(groups: int) -> float:
    """A Bayes factor adds up the errors of about two integrals per group, and of those nested in them."""
    return 2e-10 / (groups + 1)


def too_wide(logs: Ball, tolerance: float | Floats = TOLERANCE) -> Value:
    return ~(logs.radius <= tolerance * np.maximum(1, np.abs(logs.value))) | ~np.isfinite(logs.value)


def in_float64(plan: Plan, groups: Sequence[Observed], first: int | None) -> Outcome:
    """`first` is the position of the first of these data sets in a batch."""
    with float64(quadrature_tolerance(len(groups))) as xp:
        whole, redone = _mend(plan, groups, _checked(xp, plan, groups, first), first)
        averages = _averages(plan.study, groups, first) if plan.study else None
        means = (
            [averages.by_method[method] for method in plan.study.methods] if plan.study and averages else []
        )
        return Outcome(_combine(xp, plan, whole, means), averages, redone)


def _checked(xp: Arithmetic, plan: Plan, groups: Sequence[Observed], first: int | None) -> Ball:
    """The marginals of the whole data, unless float64 can show that one diverges."""
    sets = len(groups[0].failures.floats)
    if (whole := plan.work.ready.pop((first, sets, plan.fractions), None)) is None:
        whole = _whole_data(xp, plan, groups, plan.ahead)
        if plan.ahead:
            plan.work.ready[first, sets, plan.ahead] = whole[:, [0, -1], : plan.shown]
            whole = rearrange(whole, lambda array: array[:, :-1].copy())
    for row in np.flatnonzero(too_wide(whole, LARGEST_ERROR).any(axis=(1, 2))).tolist():
        logs, one = whole.value[row], [group.take(slice(row, row + 1)) for group in groups]
        if not np.isinf(logs).any():
            with float64(LARGEST_ERROR, wary=True) as wary:
                opinion = _whole_data(wary, plan, one).value[0]
            # Data that are nearly tied look tied, so the opinion counts only with a cause to back it.
            tied = any(len(np.unique(group.failures.floats)) <= 1 or "entry" in group.kinds for group in one)
            settled = not too_wide(whole[row, 0], TOLERANCE).any()
            logs = np.where(
                np.array([tied] + [settled] * (len(logs) - 1))[:, None], opinion, np.nan if tied else 0.0
            )
        if np.isinf(logs).any() and is_plain(groups, row):
            logs = np.vstack([logs[:1], np.where(np.isinf(logs[1:]), logs[1:], 0.0)])
            refuse_improper(plan, groups, logs, None if first is None else first + row)
    return whole


def _mend(plan: Plan, groups: Sequence[Observed], whole: Ball, first: int | None) -> tuple[Ball, int]:
    """Redo in mpmath the data sets whose log B is not within the tolerance, and count them.

    What the training samples may use of the tolerance is kept for them. An answer that would otherwise
    be refused gets three times the usual work.
    """
    against = whole - whole[:, :, :1]
    fractional = (against[:, 0] - against[:, -1])[:, 1:] if whole.shape[1] > 1 else against[:, 0, 1:]
    redone = 0
    for row in np.flatnonzero(
        too_wide(fractional, TOLERANCE - (intrinsic.TOLERANCE if plan.study else 0)).any(axis=1)
    ).tolist():
        one = [group.take(slice(row, row + 1)) for group in groups]
        hopeless = too_wide(fractional[row], LARGEST_ERROR).any()
        budget = FALLBACK_BUDGET * (3 if hopeless and not np.isinf(whole.value[row]).any() else 1)
        better = in_mpmath(partial(_relative, plan=plan, groups=one), budget)
        if better is not None and (hopeless or radius(better).max() < radius(whole)[row].max()):
            whole.value[row], whole.radius[row] = better.value[0], radius(better)[0]
            redone += 1
        if not np.isfinite(whole.value[row]).all() or not (whole.radius[row] < np.inf).all():
            unknown = np.where(
                np.isinf(whole.value[row]) | (whole.radius[row] < np.inf), whole.value[row], np.nan
            )
            refuse_improper(plan, groups, unknown, None if first is None else first + row)
    return whole, redone


def _relative(mp: Arithmetic, plan: Plan, groups: Sequence[Observed]) -> Ball:
    """The marginals less what all hypotheses share, which float64 could not hold beside their differences."""
    whole = _whole_data(mp, plan, groups)
    first = whole.value[:, :, :1]
    return whole - np.where(np.isfinite(first.astype(float)), first, 0)  # type: ignore[no-any-return]


def _averages(study: Study, groups: Sequence[Observed], first: int | None) -> Averages:
    averages = average_by_broadcasting(study, groups) or average_ratios(study, groups)
    for row in np.flatnonzero(averages.improper == study.selection.size).tolist():
        refuse_untrainable(study.selection.size, None if first is None else first + row)
    return averages


def to_digits(
    plan: Plan, groups: Sequence[Observed], digits: int, first: int | None
) -> tuple[Settled, Averages | None]:
    """For one data set. float64 has said which training samples are proper."""
    with float64(quadrature_tolerance(len(groups))) as xp:
        _checked(xp, plan, groups, first)
        averages = _averages(plan.study, groups, first) if plan.study else None

    latest: list[Floats] = []

    def compute(mp: Arithmetic) -> Ball:
        whole = _whole_data(mp, plan, groups)
        latest[:] = whole.value[0].astype(float)
        if plan.study is None or averages is None or averages.proper is None:
            return _combine(mp, plan, whole, [])
        return _combine(mp, plan, whole, precise_averages(mp, plan.study, groups, averages.proper))

    settled = converge(compute, digits)
    if not np.isfinite(latest).all():
        refuse_improper(plan, groups, np.array(latest), first)
    return settled, averages


def _whole_data(
    xp: Arithmetic, plan: Plan, groups: Sequence[Observed], ahead: tuple[Fraction, ...] | None = None
) -> Ball:
    """Shape (data sets, likelihoods, hypotheses): the whole likelihood, then the fraction if it is needed."""
    evidence, sets = Evidence(xp, groups), [(Fraction(1),) * len(groups)]
    if "fractional" in plan.methods:
        sets.append(plan.fractions)
    if plan.study is None and plan.methods != ("fractional",):
        sets.insert(1, (Fraction(0),) * len(groups))
    sets += [ahead] if ahead else []
    ball = evidence.for_each(plan.candidates, sets)
    plan.work.strategies.update(evidence.strategies)
    return with_regions(xp, ball, groups, plan.candidates, sets, plan.question.adjusted)


def _combine(xp: Arithmetic, plan: Plan, whole: Ball, means: Sequence[Value]) -> Ball:
    """Each method divides a hypothesis's marginal by its own correction."""
    corrections = [whole[:, -1]] if "fractional" in plan.methods else []
    if plan.study is None:
        corrections += [whole[:, 1]] * (len(plan.methods) - len(corrections))
    for mean in means:
        assert plan.study is not None
        own = spread_over(xp.constant(0), (whole.shape[0], 1))
        corrections.append(join([mean[:, : plan.study.largest], own, mean[:, plan.study.largest :]], axis=1))
    against = whole[:, 0] - whole[:, 0, :1]
    logs = as_ball(join([(against - (part - part[:, :1]))[:, None] for part in corrections], axis=1))
    errors = np.array(radius(logs))
    errors[:, :, 0] = 0
    return Ball(logs.value, errors)[:, :, : plan.shown]
