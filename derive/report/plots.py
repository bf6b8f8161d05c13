"""The numbers behind the plots of a test or a comparison, as plain data."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from derive.classical import fit_hypothesis
from derive.classical.likelihood import Cell
from derive.classical.ratio import one_data_set
from derive.report.survival import fitted_survival, kaplan_meier, time_axis
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.plan import candidates_for
from derive.runtime.data.observed import Observed
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.results.conclusion import label, log_factors, log_posteriors, tag
from derive.runtime.results.factor_tables import shown_hypotheses
from derive.runtime.results.result import Result, Source

MOST_SERIES = 8
_MOST_HYPOTHESES = 6
_FRACTIONS, _FEWEST_FRACTIONS = 21, 4
# Values times integrals that the curve over b may cost at its full length.
_AFFORDABLE = 20_000
# A point of that curve with a larger error in log B could be visibly misplaced.
_VISIBLE_ERROR = 1e-3


def plot_data(result: Result) -> dict[str, Any]:
    """A plot that does not apply is None. Hypotheses are given by their positions in the result."""
    source = result.source
    if source is None:
        raise DeriveError(
            "A report needs the data: pass what derive.bayes_factor or derive.compare gave for one data set."
        )
    groups = one_data_set(source.evaluators, source.groups)
    ends = candidates_for(source.evaluators, result.question, [group.label for group in groups])
    shown = shown_hypotheses(result)[:_MOST_HYPOTHESES]
    candidates = {
        h: replace(ends[0], hypothesis=result.hypotheses[h])
        if result.question.kind == "partitions"
        else ends[h]
        for h in sorted({0, *shown})
    }
    pairwise = result.pairwise_equal
    return {
        "survival": _survival(result, source, groups, ends, candidates[shown[0]]),
        "posterior": {
            "hypotheses": shown,
            "probability": {m: np.exp(log_posteriors(result, m)[shown]).tolist() for m in result.posterior},
        },
        "fraction": _over_fractions(result, groups, candidates),
        "training": _training(result, shown),
        "pairwise_equal": None if pairwise is None else np.asarray(pairwise, dtype=float).tolist(),
    }


def _survival(
    result: Result, source: Source, groups: Sequence[Observed], ends: Sequence[Candidate], best: Candidate
) -> dict[str, Any]:
    cells = [Cell.pooled([group]) for group in groups[:MOST_SERIES]]
    discrete = source.evaluators[0].support.discrete
    times, logarithmic = time_axis(cells, discrete)
    assert result.classical is not None
    fitted = list(zip(ends, result.classical.fits, strict=True))
    if result.question.kind == "partitions" and best not in ends:
        fitted.insert(1, (best, fit_hypothesis(best, groups)))
    fits = []
    for position, (candidate, fit) in enumerate(fitted):
        if result.question.kind == "partitions":
            listed = fit.hypothesis in result.hypotheses
            index = result.hypotheses.index(fit.hypothesis) if listed else None
        else:
            index = position
        estimates = [{name: e.value[g] for name, e in fit.estimates.items()} for g in range(len(cells))]
        name = label(result, fit.hypothesis)
        fits.append(
            {
                "hypothesis": index,
                "label": name if index is None else f"{tag(index)} ({name})",
                "survival": [fitted_survival(candidate.evaluator, values, times) for values in estimates],
            }
        )
    return {
        "time": times.tolist(),
        "log_scale": bool(logarithmic),
        "discrete": discrete,
        "groups": [{"label": g.label, **kaplan_meier(cell)} for g, cell in zip(groups, cells, strict=False)],
        "fits": fits,
    }


def _over_fractions(
    result: Result, groups: Sequence[Observed], candidates: dict[int, Candidate]
) -> dict[str, Any] | None:
    if "fractional" not in result.log_bayes_factor:
        return None
    failures = sum(group.failures for group in result.groups)
    least = max(result.training.size, 1) / failures
    used = None if isinstance(result.fraction, tuple) or not result.fraction else float(result.fraction)
    grid = np.geomspace(min(least * 0.6, used or 1), max(0.95, least), _affordable(groups, candidates))
    others = [h for h in candidates if h]
    curve = {used: log_factors(result, "fractional")[others]} if used else {}
    with float64(1e-7) as xp, suppress(DeriveError):
        evidence, listed = Evidence(xp, groups), list(candidates.values())
        whole = evidence.of_candidates(listed, [Fraction(1)] * len(groups))[0]
        for done, b in enumerate(float(f"{b:.3g}") for b in grid):
            progress.report("The Bayes factor as b varies", done, len(grid))
            with suppress(DeriveError):
                logs = whole - evidence.of_candidates(listed, [Fraction(b)] * len(groups))[0]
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
    values = sum(group.failures.floats.size + group.censored.floats.size for group in groups)
    factors = [factor for candidate in candidates.values() for factor in candidate.factors]
    nested = max(factor.roles.marginal.formula().integrals for factor in factors)
    cost = (values + 20 * len(groups)) * 50.0 ** (nested - 1)
    return int(np.clip(_FRACTIONS * _AFFORDABLE / cost, _FEWEST_FRACTIONS, _FRACTIONS))


def _training(result: Result, shown: list[int]) -> dict[str, Any] | None:
    percentiles = result.training.log_ratio_percentiles
    if percentiles is None:
        return None
    table = np.asarray(percentiles, dtype=float)
    largest = int(np.flatnonzero(~table.any(axis=1))[-1])
    others = [h for h in shown if h != largest and np.isfinite(table[h]).all()]
    if not others:
        return None
    return {"hypotheses": others, "against": largest, "log_ratio_percentiles": table[others].tolist()}
