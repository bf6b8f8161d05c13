"""From a question and data to a Result."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes import log_factors as bayes
from derive.runtime.bayes.assembly import Numbers, of_listed, slack_by_method, stated_error, with_training
from derive.runtime.bayes.many_groups import of_many_groups
from derive.runtime.bayes.options import Settings
from derive.runtime.bayes.plan import Plan, candidates_for, make_plan
from derive.runtime.bayes.refusals import InexactError, refuse_inexact
from derive.runtime.bayes.screening import refuse_plain_divergence
from derive.runtime.bayes.unequal import with_unequal_groups
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import Observed, check_support, observe, without_empty_censoring
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import as_ball, join, radius
from derive.runtime.hypotheses.groupings import grouping_prior
from derive.runtime.hypotheses.question import Blocks, Question
from derive.runtime.results.record import GroupSummary, Training
from derive.runtime.results.result import Result

_CENSORED_COUNTS = "A censored count such as 5+ was taken as more than 5, and <3 as at most 3."
# A chunk of a batch: long enough to hide Python's overhead, and short enough to stay in the cache.
_MOST_SETS_AT_ONCE = 1024
_MOST_VALUES_AT_ONCE = 2**19
# NumPy frees the interpreter only inside its loops, so short chunks and many threads mostly wait for it.
_FEWEST_SETS_FOR_A_THREAD = 200
_MOST_THREADS = 4
# Just under 32 MiB, the most to which glibc will raise its threshold for mapping memory afresh.
_LARGE_BLOCK = 30 * 2**20


def infer(
    evaluators: Sequence[Evaluator], question: Question, groups: Sequence[Group], settings: Settings
) -> Result:
    """For one data set with no methods named, intrinsic factors that fail leave the fractional one."""
    try:
        return _infer(evaluators, question, groups, settings)
    except InexactError as error:
        if settings.methods or error.method == "fractional" or observe(groups)[1]:
            raise
        result = _infer(evaluators, question, groups, replace(settings, methods=("fractional",)))
        return replace(result, warnings=(*result.warnings, f"Only the fractional method is given. {error}"))


def _infer(
    evaluators: Sequence[Evaluator], question: Question, groups: Sequence[Group], settings: Settings
) -> Result:
    observed, batch = observe(groups)
    candidates = candidates_for(evaluators, question, [group.label for group in groups])
    for candidate in candidates[::-1]:
        check_support(candidate.evaluator, candidate.hypothesis.fixed, observed)
    observed = [without_empty_censoring(evaluators, group) for group in observed]
    plan = make_plan(candidates, question, observed, settings)
    is_censored_count = evaluators[0].support.discrete and any(g.kinds - {"failed"} for g in observed)
    empty = Result(
        models=tuple(evaluator.name for evaluator in evaluators),
        question=question,
        hypotheses=tuple(candidate.hypothesis for candidate in plan.candidates[: plan.shown]),
        groups=tuple(map(GroupSummary.of, groups, (group.located for group in observed))),
        priors=tuple(dict(candidate.prior.factors) for candidate in candidates[: len(evaluators)]),
        prior_names=tuple(candidate.prior.name for candidate in candidates[: len(evaluators)]),
        fraction=plan.fractions[0],
        training=Training(plan.design.size),
        log_bayes_factor={},
        posterior={},
        log_error={},
        prior_probability=np.empty(0),
        hypothesis_count=plan.shown,
        digits=settings.digits,
        warnings=plan.warnings + (_CENSORED_COUNTS,) * is_censored_count,
    )
    if batch and not plan.listed:
        raise DeriveError(
            "A batch can have at most 8 groups under --partitions. Pass its data sets one by one."
        )
    refuse_plain_divergence(plan, observed)
    result = with_unequal_groups(partial(_solve, empty, observed, batch, settings), plan, observed, settings)
    return replace(result, strategies={"data": tuple(sorted(plan.work.strategies)), **result.strategies})


def _solve(
    empty: Result,
    observed: Sequence[Observed],
    batch: tuple[int, ...],
    settings: Settings,
    plan: Plan,
    first: Sequence[Blocks] = (),
) -> Result:
    if not plan.listed:
        return of_many_groups(empty, plan, observed, settings, first)
    prior = _prior_probabilities(plan, settings)
    numbers = (
        _to_digits(plan, observed, settings.digits, batch)
        if settings.digits
        else _in_float64(plan, observed, settings, batch)
    )
    return with_training(
        of_listed(empty, plan, numbers, prior, batch), plan, numbers.averages, batch, settings
    )


def _prior_probabilities(plan: Plan, settings: Settings) -> list[Fraction]:
    count, odds = plan.shown, settings.prior_odds
    if settings.grouping_prior is not None:
        if plan.question.kind != "partitions" or odds:
            raise DeriveError("--grouping-prior goes with --partitions, and in place of --prior-odds.")
        prior = grouping_prior(settings.grouping_prior, plan.design.groups)
        return [prior(candidate.hypothesis.blocks) for candidate in plan.candidates]
    if odds and len(odds) not in (1, count):
        raise DeriveError(
            f"--prior-odds has {len(odds)} numbers for {count} hypotheses. Give one, or one for each."
        )
    weights = odds if odds and len(odds) == count else (Fraction(1), *(odds or (Fraction(1),)) * (count - 1))
    total = sum(weights)
    return [weight / total for weight in weights]


def _in_float64(
    plan: Plan, groups: Sequence[Observed], settings: Settings, batch: tuple[int, ...]
) -> Numbers:
    sets, width = (
        len(groups[0].failures.floats),
        sum(column.floats.shape[1] for group in groups for column in group.columns),
    )
    threads = settings.threads or max(
        1, min(os.cpu_count() or 1, _MOST_THREADS, sets // _FEWEST_SETS_FOR_A_THREAD)
    )
    step = max(
        1,
        min(
            -(-sets // threads), _MOST_SETS_AT_ONCE, _MOST_VALUES_AT_ONCE // max(width, len(plan.candidates))
        ),
    )

    def run(first: int) -> bayes.Outcome:
        return bayes.in_float64(
            plan, [g.take(slice(first, first + step)) for g in groups], first if batch else None
        )

    # Once a block this large has been freed, glibc reuses the memory of temporaries, where it would
    # otherwise give it back to the system and fault it in again for every chunk.
    np.empty(_LARGE_BLOCK, dtype=np.uint8)
    if threads == 1:
        outcomes = list(map(run, range(0, sets, step)))
    else:
        with ThreadPoolExecutor(threads) as pool:
            outcomes = list(pool.map(run, range(0, sets, step)))
    logs = as_ball(join([outcome.logs for outcome in outcomes]))
    allowed = np.maximum(bayes.LARGEST_ERROR, slack_by_method(plan))
    for row, method, column in np.argwhere(bayes.too_wide(logs, allowed)):
        refuse_inexact(plan.methods[method], logs.radius[row, method, column], int(row) if batch else None)
    averages = [outcome.averages for outcome in outcomes if outcome.averages]
    return Numbers(
        Arithmetic(), logs.value, radius(logs), averages, sum(outcome.redone for outcome in outcomes)
    )


def _to_digits(plan: Plan, groups: Sequence[Observed], digits: int, batch: tuple[int, ...]) -> Numbers:
    from derive.runtime.arithmetics.precise import Precise

    mp, sets = Precise(digits), len(groups[0].failures.floats)
    logs, errors, averages = [], [], []
    for row in range(sets):
        progress.report("Data sets", row, sets)
        settled, trained = bayes.to_digits(
            plan, [g.take(slice(row, row + 1)) for g in groups], digits, row if batch else None
        )
        for _, method, column in np.argwhere(~(settled.log10_error <= -digits)):
            refuse_inexact(
                plan.methods[method],
                10 ** settled.log10_error[0, method, column],
                row if batch else None,
                digits=True,
            )
        logs.append(mp.array(settled.values))
        errors.append(stated_error(mp, settled, digits))
        errors[-1][..., 0] *= 0
        averages += [trained] if trained else []
    return Numbers(mp, np.concatenate(logs), np.concatenate(errors), averages)
