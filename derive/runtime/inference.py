"""From a question and data to a Result."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from derive.runtime import bayes, many_groups, progress
from derive.runtime.arithmetic import Arithmetic, float64
from derive.runtime.averages import dominant_samples
from derive.runtime.ball import as_ball, join, radius
from derive.runtime.errors import DeriveError
from derive.runtime.evaluator import Evaluator
from derive.runtime.group import Group
from derive.runtime.groupings import grouping_prior, stirling
from derive.runtime.intrinsic import Averages
from derive.runtime.observed import Observed, check_support, observe, without_empty_censoring
from derive.runtime.options import Settings
from derive.runtime.plan import Plan, candidates_for, make_plan
from derive.runtime.precision import Settled, converge
from derive.runtime.question import Question
from derive.runtime.refusals import refuse_inexact
from derive.runtime.result import GroupSummary, Result, Training
from derive.runtime.types import Array

_MOST_SETS_AT_ONCE = 1024
_MOST_VALUES_AT_ONCE = 2**19
_FEWEST_SETS_FOR_A_THREAD = 200
_MOST_THREADS = 4


@dataclass(frozen=True)
class _Numbers:
    """Arrays have the shape (data sets, methods, hypotheses)."""

    xp: Arithmetic
    logs: Array
    errors: Array
    averages: Sequence[Averages]
    redone: int = 0


def infer(
    evaluators: Sequence[Evaluator], question: Question, groups: Sequence[Group], settings: Settings
) -> Result:
    observed, batch = observe(groups)
    candidates = candidates_for(evaluators, question, [group.label for group in groups])
    for candidate in candidates[::-1]:
        check_support(candidate.evaluator, candidate.hypothesis.fixed, observed)
    observed = [without_empty_censoring(evaluators, group) for group in observed]
    plan = make_plan(candidates, question, observed, settings)
    empty = Result(
        models=tuple(evaluator.name for evaluator in evaluators),
        question=question,
        hypotheses=tuple(candidate.hypothesis for candidate in plan.candidates),
        groups=tuple(GroupSummary(g.label, g.size, g.n_failures, g.n_censored) for g in groups),
        priors=tuple(dict(candidate.prior.factors) for candidate in candidates[: len(evaluators)]),
        fraction=plan.fractions if settings.fraction == "per-group" else plan.fractions[0],
        training=Training(plan.design.size),
        log_bayes_factor={},
        posterior={},
        log_error={},
        prior_probability=np.empty(0),
        hypothesis_count=len(plan.candidates),
        digits=settings.digits,
        warnings=plan.warnings,
    )
    if not plan.listed:
        if batch:
            raise DeriveError(
                "A batch can have at most 8 groups under --partitions. Pass its data sets one by one."
            )
        return _of_many_groups(empty, plan, observed, settings)
    prior = _prior_probabilities(plan, settings)
    numbers = (
        _to_digits(plan, observed, settings.digits, batch)
        if settings.digits
        else _in_float64(plan, observed, settings, batch)
    )
    return _with_training(
        _of_listed(empty, plan, numbers, prior, batch), plan, numbers.averages, batch, settings
    )


def _prior_probabilities(plan: Plan, settings: Settings) -> list[Fraction]:
    count, odds = len(plan.candidates), settings.prior_odds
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
) -> _Numbers:
    sets, width = (
        len(groups[0].failures.floats),
        sum(g.failures.floats.shape[1] + g.censored.floats.shape[1] for g in groups),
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

    if threads == 1:
        outcomes = list(map(run, range(0, sets, step)))
    else:
        with ThreadPoolExecutor(threads) as pool:
            outcomes = list(pool.map(run, range(0, sets, step)))
    logs = as_ball(join([outcome.logs for outcome in outcomes]))
    for row, method, column in np.argwhere(bayes.too_wide(logs, bayes.LARGEST_ERROR)):
        refuse_inexact(plan.methods[method], logs.radius[row, method, column], int(row) if batch else None)
    averages = [outcome.averages for outcome in outcomes if outcome.averages]
    return _Numbers(
        Arithmetic(), logs.value, radius(logs), averages, sum(outcome.redone for outcome in outcomes)
    )


def _to_digits(plan: Plan, groups: Sequence[Observed], digits: int, batch: tuple[int, ...]) -> _Numbers:
    from derive.runtime.precise import Precise

    mp, sets = Precise(digits), len(groups[0].failures.floats)
    logs, errors, averages = [], [], []
    for row in range(sets):
        progress.report("Data sets", row, sets)
        settled, trained = bayes.to_digits(
            plan, [g.take(slice(row, row + 1)) for g in groups], digits, row if batch else None
        )
        for _, method, column in np.argwhere(~(settled.log10_error <= -digits)):
            refuse_inexact(
                plan.methods[method], 10 ** settled.log10_error[0, method, column], row if batch else None
            )
        logs.append(mp.array(settled.values))
        errors.append(_stated_error(mp, settled, digits))
        errors[-1][..., 0] *= 0
        averages += [trained] if trained else []
    return _Numbers(mp, np.concatenate(logs), np.concatenate(errors), averages)


def _stated_error(mp: Any, settled: Settled, digits: int) -> Array:
    """It includes the rounding to `digits` significant digits."""
    rounding = np.abs(mp.array(settled.values)) * 5 * mp.context.mpf(10) ** -digits
    return np.asarray(rounding + mp.power(mp.array([10]), mp.array(np.ceil(settled.log10_error))))


def _of_listed(
    result: Result, plan: Plan, numbers: _Numbers, prior: Sequence[Fraction], batch: tuple[int, ...]
) -> Result:
    xp, probabilities = numbers.xp, numbers.xp.array(prior)
    with np.errstate(all="ignore"):
        scores = numbers.logs + xp.log(probabilities)
        weights = xp.exp(scores - scores.max(axis=-1, keepdims=True))
        posterior = weights / weights.sum(axis=-1, keepdims=True)

    def by_method(array: Array) -> dict[str, Array]:
        return {method: array[:, i].reshape(*batch, -1) for i, method in enumerate(plan.methods)}

    pairwise = None
    if plan.question.kind == "partitions" and "fractional" in plan.methods:
        count = plan.design.groups
        block_of = np.array(
            [
                [next(i for i, b in enumerate(h.blocks) if g in b) for g in range(count)]
                for h in result.hypotheses
            ]
        )
        together = (block_of[:, :, None] == block_of[:, None, :]).reshape(len(block_of), -1)
        pairwise = _unit_diagonal(
            xp, (posterior[:, 0] @ together.astype(posterior.dtype)).reshape(*batch, count, count)
        )
    warnings = list(result.warnings)
    if not xp.precise and (numbers.errors > bayes.TOLERANCE * np.maximum(1, np.abs(numbers.logs))).any():
        warnings.append(_less_accurate(numbers.errors.max()))
    if numbers.redone:
        sets = f"{numbers.redone:,} of the data sets were" if batch else "the marginals were"
        warnings.append(f"float64 could not reach 1e-9 in log B, so {sets} redone in mpmath.")
    return replace(
        result,
        log_bayes_factor=by_method(numbers.logs),
        posterior=by_method(posterior),
        log_error=by_method(numbers.errors),
        prior_probability=probabilities,
        pairwise_equal=pairwise,
        redone_data_sets=numbers.redone,
        warnings=tuple(warnings),
    )


def _unit_diagonal(xp: Arithmetic, matrix: Array) -> Array:
    one = xp.array([1])
    return np.where(np.eye(matrix.shape[-1], dtype=bool), one, np.minimum(matrix, one))


def _less_accurate(error: float) -> str:
    return (
        f"log B is known only to within {error:.1g}: float64 could not reach 1e-9, and redoing this much "
        "in mpmath would take long. --digits 15 does so all the same."
    )


def _with_training(
    result: Result, plan: Plan, parts: Sequence[Averages], batch: tuple[int, ...], settings: Settings
) -> Result:
    if plan.study is None:
        return result
    study, selection, warnings = plan.study, plan.study.selection, list(result.warnings)
    improper = np.concatenate([part.improper for part in parts]).reshape(batch)
    redone = 0 if settings.digits else sum(part.redone for part in parts)
    standard_error, percentiles = {}, None
    if improper.any():
        count = f"Up to {improper.max():,}" if batch else f"{int(improper):,}"
        warnings.append(
            f"{count} of the {selection.size:,} training samples had an infinite marginal, as tied values give, "
            "and were left out of the intrinsic Bayes factors."
        )
    if redone:
        warnings.append(
            f"float64 could not settle {redone:,} training samples, so they were redone in mpmath."
        )
    if selection.is_random:
        for method in study.methods:
            own = np.insert(
                np.concatenate([part.standard_error[method] for part in parts]), study.largest, 0.0, axis=1
            )
            standard_error[method] = (np.hypot(own, own[:, :1]) * (np.arange(own.shape[1]) > 0)).reshape(
                *batch, -1
            )
        total = (
            f"{selection.available:,}"
            if selection.available < 10**15
            else f"about 1e{len(str(selection.available)) - 1}"
        )
        warnings.append(
            f"The intrinsic Bayes factors use a random subset of {selection.size:,} of the {total} training "
            f"samples (seed {settings.seed}), which adds a standard error of up to "
            f"{max(error.max() for error in standard_error.values()):.2g} to log B."
        )
    if not batch and parts[0].logs is not None and parts[0].proper is not None:
        logs = parts[0].logs[:, parts[0].proper]
        percentiles = np.insert(
            np.percentile(logs[:, :: 1 + logs.shape[1] // 10**6], np.arange(101), axis=1).T,
            study.largest,
            0.0,
            axis=0,
        )
        few = dominant_samples(logs[0])
        if "arithmetic" in study.methods and few <= min(10, logs.shape[1] // 10):
            warnings.append(
                f"{few} of the {logs.shape[1]:,} training samples {'makes' if few == 1 else 'make'} up over half of the "
                "arithmetic mean, so a few observations dominate that Bayes factor. The median is steadier."
            )
    seed = settings.seed if selection.is_random else None
    training = Training(plan.design.size, selection.available, selection.size, improper, seed, percentiles)
    return replace(
        result,
        training=training,
        standard_error=standard_error,
        redone_training_samples=redone,
        warnings=tuple(warnings),
    )


def _of_many_groups(result: Result, plan: Plan, groups: Sequence[Observed], settings: Settings) -> Result:
    count, digits = len(groups), settings.digits
    if settings.prior_odds:
        raise DeriveError(
            "Above 8 groups the groupings are not listed, so use --grouping-prior, not --prior-odds."
        )
    prior = grouping_prior(settings.grouping_prior or "uniform", count)
    found = many_groups.find_groupings(plan, groups, prior)
    shown, warnings = len(found.shown), list(result.warnings)
    if digits:
        from derive.runtime.precise import Precise

        settled = converge(
            lambda mp: many_groups.summarise(
                mp, many_groups.log_block_weights(mp, plan, groups), found.shown, prior
            ),
            digits,
        )
        if not (settled.log10_error <= -digits).all():
            refuse_inexact("fractional", 10 ** settled.log10_error.max(), None)
        xp: Arithmetic = Precise(digits)
        values, errors = xp.array(settled.values), _stated_error(xp, settled, digits)
    else:
        with float64() as xp:
            line = many_groups.summarise(xp, found.log_weights, found.shown, prior)
        values, errors = line.value, np.array(radius(line))
        if bayes.too_wide(line[1:shown]).any():
            warnings.append(_less_accurate(errors[:shown].max()))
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
        pairwise_equal=_unit_diagonal(xp, values[2 * shown :].reshape(count, count)),
        hypothesis_count=sum(stirling(count, blocks) for blocks in range(count + 1)),
        redone_data_sets=found.redone,
        warnings=tuple(warnings),
    )
