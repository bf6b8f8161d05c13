"""The data's own survival curve, and a fitted model's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from derive.classical.likelihood import Cell
from derive.runtime.base.types import Floats
from derive.runtime.contract.evaluator import Evaluator

_CURVE_POINTS = 160
_MOST_STEPS = 400
_MOST_MARKS = 60
_MOST_MASSES = 200_000
# Data that span more than this ratio are drawn on a log scale.
_WIDEST_LINEAR = 300


def kaplan_meier(cell: Cell) -> dict[str, Any]:
    """The estimate just after each failure time. A unit censored at that time is still at risk in it."""
    failures, censored = cell.failures, cell.censored
    still_running = np.r_[np.cumsum(censored.counts[::-1])[::-1], 0.0]
    at_risk = (
        np.cumsum(failures.counts[::-1])[::-1]
        + still_running[np.searchsorted(censored.values, failures.values)]
    )
    survival = np.cumprod(1 - failures.counts / at_risk)
    steps, marks = (
        _some(len(survival), _MOST_STEPS),
        censored.values[_some(len(censored.values), _MOST_MARKS)],
    )
    return {
        "time": failures.values[steps].tolist(),
        "survival": survival[steps].tolist(),
        "censored_time": marks.tolist(),
        "censored_survival": np.r_[1.0, survival][np.searchsorted(failures.values, marks, "right")].tolist(),
    }


def _some(count: int, most: int) -> list[int]:
    return list(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def time_axis(cells: Sequence[Cell], discrete: bool) -> tuple[Floats, bool]:
    """Where the fitted curves are evaluated, and whether that is on a log scale."""
    values = np.concatenate([part.values for cell in cells for part in (cell.failures, cell.censored)])
    least, most = float(values.min()), float(values.max())
    logarithmic = (
        not discrete and least > 0 and most / _WIDEST_LINEAR > least and most > 10 * np.median(values)
    )
    if logarithmic:
        return np.geomspace(least / 1.5, most * 1.5, _CURVE_POINTS), True
    margin = max((most - least) / 20, float(discrete)) or abs(most) / 20 or 1.0
    start = 0.0 if 0 <= least < most / 3 and not discrete else least - margin
    times = np.linspace(start, most + margin, _CURVE_POINTS)
    return (np.unique(times.round()) if discrete else times), False


def fitted_survival(evaluator: Evaluator, values: Mapping[str, float], times: Floats) -> list[float] | None:
    """P(X > t); None where there is no estimate, or the curve cannot be computed."""
    if np.isnan(list(values.values())).any():
        return None
    if evaluator.support.discrete:
        curve = _summed(evaluator, values, times)
    else:
        curve = np.exp(evaluator.log_survival(times, values)) if evaluator.survival else None
    return curve.tolist() if curve is not None and np.isfinite(curve).all() else None


def _summed(evaluator: Evaluator, values: Mapping[str, float], times: Floats) -> Floats | None:
    """Over a long range, one mass stands for its neighbours, provided that they differ little."""
    first = max(
        np.floor(float(evaluator.edges(values)[0])), times[0] - 20 * (np.ptp(times) + abs(times[0]) ** 0.5)
    )
    first = np.floor(min(first, times[0]))
    stride = 2 * ((times[-1] - first) // _MOST_MASSES // 2) + 1
    counts = np.arange(first, times[-1] + stride, stride)
    masses = stride * np.exp(evaluator.log_density(counts, values))
    if stride > 1 and not 0 < masses.max() < 0.01:
        return None
    return np.asarray(np.clip(1 - np.interp(times, counts + (stride - 1) / 2, np.cumsum(masses)), 0, 1))
