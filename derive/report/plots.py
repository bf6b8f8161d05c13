"""The numbers behind the plots of a test, a comparison or a fit, as plain data."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from derive.classical import fit_hypothesis
from derive.classical.ratio import one_data_set
from derive.estimates import Fit
from derive.report.fit_plots import fit_plot_data
from derive.report.survival import MOST_SERIES, fitted_survival, observed_curve, time_axis
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.plan import candidates_for, ordered_candidates
from derive.runtime.data.observed import Observed
from derive.runtime.floats.ball import Ball
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.regions.probabilities import with_regions
from derive.runtime.results.conclusion import label, log_factors, log_posteriors, tag
from derive.runtime.results.factor_tables import shown_hypotheses
from derive.runtime.results.result import Result, Source

_MOST_HYPOTHESES = 6
_FRACTIONS, _FEWEST_FRACTIONS = 21, 4
# Values times integrals that the curve over b may cost at its full length.
_AFFORDABLE = 20_000
# A point of that curve with a larger error in log B could be visibly misplaced.
_VISIBLE_ERROR = 1e-3


def plot_data(result: Result | Fit) -> dict[str, Any]:
    """A plot that does not apply is None. Hypotheses are given by their positions in the result."""
    if isinstance(result, Fit):
        return fit_plot_data(result)
    source = result.source
    if source is None:
        raise DeriveError(
            "A report needs the data: pass what derive.bayes_factor or derive.compare gave for one data set."
        )
    groups = one_data_set(source.evaluators, source.groups)
    ends = candidates_for(source.evaluators, result.question, [group.label for group in groups])
    shown = shown_hypotheses(result)[:_MOST_HYPOTHESES]
    if result.question.kind == "partitions":
        candidates = {h: replace(ends[0], hypothesis=result.hypotheses[h]) for h in sorted({0, *shown})}
    else:
        listed = (
            ordered_candidates(result.question, ends[-1], groups)[0] if result.question.is_ordered else ends
        )
        candidates = {h: listed[h] for h in sorted({0, *shown})}
    pairwise = result.pairwise_equal
    return {
        "survival": _survival(result, source, groups, ends, candidates[shown[0]]),
        "posterior": {
            "hypotheses": shown,
            "probability": {m: np.exp(log_posteriors(result, m)[shown]).tolist() for m in result.by_method},
        },
        "fraction": _over_fractions(result, groups, candidates),
        "training": _training(result, shown),
        "pairwise_equal": None if pairwise is None else np.asarray(pairwise, dtype=float).tolist(),
    }


def _survival(
    result: Result, source: Source, groups: Sequence[Observed], ends: Sequence[Candidate], best: Candidate
) -> dict[str, Any]:
    observed = [observed_curve(group) for group in source.groups[:MOST_SERIES]]
    discrete = source.evaluators[0].support.discrete
    times, logarithmic = time_axis(source.groups[:MOST_SERIES], discrete)
    assert result.classical is not None
    fitted = list(zip(ends, result.classical.fits, strict=True))
    if result.question.kind == "partitions" and best not in ends:
        fitted.insert(1, (best, fit_hypothesis(best, groups)))
    fits = []
    for position, (candidate, fit) in enumerate(fitted):
        index: int | None = position
        if result.question.kind == "partitions" or result.question.is_ordered:
            index = next((h for h, each in enumerate(result.hypotheses) if each == fit.hypothesis), None)
        estimates = [{name: e.value[g] for name, e in fit.estimates.items()} for g in range(len(observed))]
        name = label(result, fit.hypothesis)
        fits.append(
            {
                "hypothesis": index,
                "label": name if index is None else f"{tag(index)} ({name})",
                "survival": [
                    fitted_survival(candidate.evaluator, values, times, curve["since"])
                    for values, curve in zip(estimates, observed, strict=True)
                ],
            }
        )
    return {
        "time": times.tolist(),
        "log_scale": bool(logarithmic),
        "discrete": discrete,
        "groups": observed,
        "fits": fits,
    }


def _over_fractions(
    result: Result, groups: Sequence[Observed], candidates: dict[int, Candidate]
) -> dict[str, Any] | None:
    if "fractional" not in result.log_bayes_factor:
        return None
    failures = max(sum(group.located for group in groups), 1)
    least = min(max(result.training.size, 1) / failures, 0.9)
    used = None if isinstance(result.fraction, tuple) or not result.fraction else float(result.fraction)
    grid = np.geomspace(min(least * 0.6, used or 1), max(0.95, least), _affordable(groups, candidates))
    others = [h for h in candidates if h]
    curve = {used: log_factors(result, "fractional")[others]} if used else {}
    with float64(1e-7) as xp, suppress(DeriveError):
        evidence, listed = Evidence(xp, groups), list(candidates.values())

        def marginals(b: float) -> Ball:
            choices = [[Fraction(b)] * len(groups)]
            found = evidence.for_each(listed, choices)
            if result.question.is_ordered:
                found = with_regions(xp, found, groups, listed, choices, result.question.adjusted)
            return found[0, 0]

        whole = marginals(1)
        for done, b in enumerate(float(f"{b:.3g}") for b in grid):
            progress.report("The Bayes factor as b varies", done, len(grid))
            with suppress(DeriveError):
                logs = whole - marginals(b)
                against = logs[1:] - logs[:1]
                if np.isfinite(against.value).all() and np.all(against.radius < _VISIBLE_ERROR):
                    curve.setdefault(b, against.value)
    if len(curve) < 2:
        return None
    fractions = sorted(curve)
    table = np.array([curve[b] for b in fractions]).T
    return {"hypotheses": others, "b": fractions, "used": used, "log_bayes_factor": table.tolist()}


def _affordable(groups: Sequence[Observed], candidates: dict[int, Candidate]) -> int:
    """By size and not by the clock, so that the same command gives the same page."""
    values = sum(column.floats.size for group in groups for column in group.columns)
    factors = [factor for candidate in candidates.values() for factor in candidate.factors]
    # The general marginal integrates over every parameter, and a region over one more.
    general = any(group.others for group in groups)
    nested = max(
        len(f.roles.separate + f.roles.common) if general else f.roles.marginal.formula().integrals
        for f in factors
    )
    nested += any(each.hypothesis.region and each.hypothesis.common for each in candidates.values())
    cost = (values + 20 * len(groups)) * 50.0 ** (nested - 1)
    return int(np.clip(_FRACTIONS * _AFFORDABLE / cost, _FEWEST_FRACTIONS, _FRACTIONS))


def _training(result: Result, shown: list[int]) -> dict[str, Any] | None:
    percentiles = result.training.log_ratio_percentiles
    if percentiles is None:
        return None
    table = np.asarray(percentiles, dtype=float)
    # The ratios are to the largest hypothesis. An ordered question need not list that one.
    largest = max(np.flatnonzero(~table.any(axis=1)).tolist(), default=None)
    others = [h for h in shown if h != largest and np.isfinite(table[h]).all()]
    if not others:
        return None
    return {"hypotheses": others, "against": largest, "log_ratio_percentiles": table[others].tolist()}
