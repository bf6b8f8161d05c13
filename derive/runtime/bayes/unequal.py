"""The fractional method for groups of unequal size.

One fraction b = m/n leaves a small group only b n_i observations to make its prior proper. Its fractional
marginal has a pole at some value of b n_i, one less than its part of the training sample in the usual
models, and near it the Bayes factor is driven by the pole and not by the data. A fraction for each group,
b_i = m_i/n_i, keeps every group as far from its pole as a training sample is.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.log_factors import LARGEST_ERROR
from derive.runtime.bayes.options import Settings
from derive.runtime.bayes.plan import Plan, own_fractions
from derive.runtime.bayes.refusals import StarvedError
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.hypotheses.factors import Factor
from derive.runtime.marginals.divergence import Tail, tail_of
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.results.record import PER_GROUP, PerGroup
from derive.runtime.results.result import Result

# In observations. Nearer than this, the pole's term 1/(b n - pole) alone doubles the marginal.
_MARGIN = Fraction(1, 2)


def with_unequal_groups(
    solve: Callable[..., Result], plan: Plan, groups: Sequence[Observed], settings: Settings
) -> Result:
    """Solve the plan, and give the per-group factor beside the fractional one, or in its place."""
    own = own_fractions(plan.design, groups)
    if settings.fraction == PER_GROUP:
        return _by_group(solve(plan), own)
    if "fractional" not in plan.methods or len(set(own)) == 1:
        return solve(plan)
    possible = max(own) < 1
    starved = _near_pole(plan, groups, own)
    try:
        # Within the margin there is no telling yet on which side of the pole the group is.
        # For the kinds of term that have no closed form, solving finds that out as soon.
        in_doubt = starved is not None and not groups[starved].others
        if in_doubt and possible and settings.fraction is None and _diverges(plan, groups):
            raise StarvedError
        result = solve(replace(plan, ahead=own if possible and settings.per_group else None))
    except StarvedError:
        if settings.fraction is not None or not possible:
            raise
        result = _by_group(solve(replace(plan, fractions=own)), own)
        note = (
            f"One fraction, b = {float(plan.fractions[0]):.4g}, is too little to make the prior of the "
            "smallest group proper, so the fractional method is per-group: each group has its own b."
        )
        return replace(result, notes=(*result.notes, note))
    if possible and settings.per_group:
        result = _beside(solve, result, plan, own, starved is not None)
    if starved is None:
        return result
    b, group = plan.fractions[starved], groups[starved]
    way_out = "The conclusion is drawn from the per-group factor" if result.per_group else "Give a larger b"
    warning = (
        f"With b = {float(b):.4g}, group {group.label!r} has b n = {float(b * group.located):.4g}, "
        "within 1/2 of where its fractional marginal diverges, so the fractional Bayes factor can mislead. "
        f"{way_out}."
    )
    return replace(result, warnings=(warning, *result.warnings))


def _by_group(result: Result, own: tuple[Fraction, ...]) -> Result:
    """For a result whose fractional method is the per-group one."""
    return replace(result, fraction=own, per_group=_fractional(result, own))


def _fractional(
    result: Result, own: tuple[Fraction, ...], decides: bool = False, count: int | None = None
) -> PerGroup | None:
    if (found := result.by_method.get("fractional")) is None:
        return None
    logs, posterior, errors = (part[..., :count] for part in vars(found).values())
    return PerGroup(logs, posterior, errors, own, result.pairwise_equal, decides)


def _beside(
    solve: Callable[..., Result], result: Result, plan: Plan, own: tuple[Fraction, ...], decides: bool
) -> Result:
    """The result with the per-group factor for the same hypotheses."""
    listed = [hypothesis.blocks for hypothesis in result.hypotheses]
    try:
        alone = replace(plan, candidates=plan.candidates[: plan.shown], methods=("fractional",), study=None)
        other = solve(replace(alone, fractions=own), listed)
    except DeriveError as error:
        return replace(result, warnings=(*result.warnings, f"There is no per-group factor. {error}"))
    if decides and len(other.hypotheses) > len(listed):
        # Where only the best groupings are listed, each method may have found some that the other did not.
        result = solve(plan, [hypothesis.blocks for hypothesis in other.hypotheses])
    warnings = tuple(dict.fromkeys((*result.warnings, *other.warnings)))
    found = _fractional(other, own, decides, len(result.hypotheses))
    return replace(result, per_group=found, warnings=warnings)


def _near_pole(plan: Plan, groups: Sequence[Observed], own: Sequence[Fraction]) -> int | None:
    """A group that has less than its own fraction, and whose marginal diverges with half a failure less.

    A pole's place depends on the model and the kind of data, so the smallest group of each kind is tried.
    """
    short = [g for g in range(len(groups)) if groups[g].located and plan.fractions[g] < own[g]]
    short.sort(key=lambda g: -groups[g].located)
    smallest = {groups[g].kinds: g for g in short}
    for g in sorted(smallest.values(), key=short.index, reverse=True):
        less = list(plan.fractions)
        less[g] -= _MARGIN / groups[g].located
        # With no data at all, a marginal is infinite if the group needs any training.
        if less[g] <= 0 and plan.design.each:
            return g
        if less[g] > 0 and _diverges(replace(plan, fractions=tuple(less)), groups):
            return g
    return None


def _diverges(plan: Plan, groups: Sequence[Observed]) -> bool:
    """Whether some hypothesis has no finite fractional marginal, on the first data set."""
    first, ends = [group.take(slice(1)) for group in groups], plan.candidates
    if plan.question.kind == "partitions":
        ends = [ends[0], ends[-1]]
    with float64(LARGEST_ERROR) as xp:
        evidence, factors = Evidence(xp, first), list[Factor]()
        # A look at the tails often settles it, and the slow ones would take longest to integrate.
        for factor in dict.fromkeys(factor for end in ends for factor in end.factors):
            if _is_finite_uncensored(xp, factor, first, plan.fractions):
                continue
            tail = tail_of(factor, first, plan.fractions, evidence.profile)
            if tail is Tail.DIVERGENT:
                return True
            factors += [factor] * (tail is not Tail.SLOW)
        if not factors:
            return False
        logs = evidence.of_factors(factors, plan.fractions).value
    if np.isnan(logs).any():
        with float64(LARGEST_ERROR, wary=True) as xp:
            logs = Evidence(xp, first).of_factors(factors, plan.fractions).value
    return bool((logs == np.inf).any())


def _is_finite_uncensored(
    xp: Arithmetic, factor: Factor, groups: Sequence[Observed], fractions: Sequence[Fraction]
) -> bool:
    """Censored units only lower a likelihood, and without them a marginal may take fewer quadratures."""
    if any(groups[g].others or not groups[g].located for g in factor.groups):
        return False
    failed = [replace(g, censored=g.censored.only(np.zeros(len(g.censored.each), bool))) for g in groups]
    if (uncensored := Evidence(xp, failed)).depth(factor) >= Evidence(xp, groups).depth(factor):
        return False
    found = uncensored.of_factors([factor], fractions)
    return bool((np.isfinite(found.value) & (found.radius < 1)).all())
