"""Fill a Result in: posterior probabilities, the account of the training samples, and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from derive.runtime.arithmetics.precision import Settled
from derive.runtime.base.types import Array
from derive.runtime.bayes import log_factors as bayes
from derive.runtime.bayes.options import Settings
from derive.runtime.bayes.plan import Plan
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.marginals.averages import dominant_samples
from derive.runtime.marginals.intrinsic import Averages
from derive.runtime.results.record import Training
from derive.runtime.results.result import Result


@dataclass(frozen=True)
class Numbers:
    """Arrays have the shape (data sets, methods, hypotheses)."""

    xp: Arithmetic
    logs: Array
    errors: Array
    averages: Sequence[Averages]
    redone: int = 0


def stated_error(mp: Any, settled: Settled, digits: int) -> Array:
    """It includes the rounding to `digits` significant digits."""
    rounding = np.abs(mp.array(settled.values)) * 5 * mp.context.mpf(10) ** -digits
    return np.asarray(rounding + mp.power(mp.array([10]), mp.array(np.ceil(settled.log10_error))))


def of_listed(
    result: Result, plan: Plan, numbers: Numbers, prior: Sequence[Fraction], batch: tuple[int, ...]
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
        pairwise = unit_diagonal(
            xp, (posterior[:, 0] @ together.astype(posterior.dtype)).reshape(*batch, count, count)
        )
    warnings = list(result.warnings)
    if not xp.precise and (numbers.errors > _promised(plan, numbers.logs)).any():
        warnings.append(less_accurate(numbers.errors.max()))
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


def slack_by_method(plan: Plan) -> Array:
    """Samples drawn at random are computed to no more digits than their standard error leaves."""
    study = plan.study
    slack = 2 * study.tolerance if study and study.selection.is_random else 0.0
    return np.array([[slack * (method != "fractional")] for method in plan.methods])


def _promised(plan: Plan, logs: Array) -> Array:
    return np.asarray(bayes.TOLERANCE * np.maximum(1, np.abs(logs)) + slack_by_method(plan))


def unit_diagonal(xp: Arithmetic, matrix: Array) -> Array:
    one = xp.array([1])
    return np.where(np.eye(matrix.shape[-1], dtype=bool), one, np.minimum(matrix, one))


def less_accurate(error: float) -> str:
    return (
        f"log B is known only to within {error:.1g}: to reach 1e-9 would take too long. --digits 15 goes on "
        "all the same, which can take many minutes."
    )


def with_training(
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
            f"{count} of the {selection.size:,} training samples had an infinite marginal (the usual "
            "causes are ties, and a lone value at an edge of the support), and were left out of the "
            "intrinsic Bayes factors."
        )
    if redone:
        warnings.append(
            f"float64 could not settle {redone:,} training samples, so they were redone in mpmath."
        )
    if selection.is_random:
        for method in study.methods:
            own = np.insert(
                np.concatenate([part.standard_error[method] for part in parts]), study.largest, 0.0, axis=1
            )[:, : plan.shown]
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
        )[: plan.shown]
        few = dominant_samples(logs[0])
        if "arithmetic" in study.methods and few <= min(10, logs.shape[1] // 10):
            warnings.append(
                f"{few} of the {logs.shape[1]:,} training samples {'makes' if few == 1 else 'make'} up "
                "over half of the arithmetic mean, so a few observations dominate "
                "that Bayes factor. The median is steadier."
            )
    used = {name for part in parts for name in part.strategies}
    seed = settings.seed if selection.is_random else None
    training = Training(plan.design.size, selection.available, selection.size, improper, seed, percentiles)
    return replace(
        result,
        training=training,
        strategies={**result.strategies, "training": tuple(sorted(used))},
        standard_error=standard_error,
        redone_training_samples=redone,
        warnings=tuple(warnings),
    )
