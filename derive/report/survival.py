"""The data's own survival curve, and a fitted model's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from derive.classical.turnbull import turnbull
from derive.runtime.base.types import Floats
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group

MOST_SERIES = 8
_CURVE_POINTS = 160
_MOST_STEPS = 400
_MOST_MARKS = 60
_MOST_MASSES = 200_000
# Data that span more than this ratio are drawn on a log scale.
_WIDEST_LINEAR = 300


def observed_curve(group: Group) -> dict[str, Any]:
    """Turnbull's estimate, which for right-censored data is Kaplan and Meier's.

    It falls to each `survival` between `start` and `time`. Where every unit entered late it is conditional on
    lasting to the earliest entry, `since`.
    """
    steps, censored = turnbull([group]), np.unique(group.censored.astype(float))
    kept, marks = _some(len(steps.survival), _MOST_STEPS), censored[_some(len(censored), _MOST_MARKS)]
    entries = [float(ages.min()) for ages, _ in group.entries if ages.size]
    late = sum(ages.size for ages, _ in group.entries) == sum(
        part.size for part in (group.failures, group.censored, group.left, group.upper)
    )
    return {
        "label": group.label,
        "start": [start if np.isfinite(start) else None for start in steps.lower[kept].tolist()],
        "time": steps.upper[kept].tolist(),
        "survival": steps.survival[kept].tolist(),
        "censored_time": marks.tolist(),
        "censored_survival": np.r_[1.0, steps.survival][
            np.searchsorted(steps.upper, marks, "right")
        ].tolist(),
        "since": min(entries) if late and np.isfinite(min(entries)) else None,
    }


def _some(count: int, most: int) -> list[int]:
    return list(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def time_axis(groups: Sequence[Group], discrete: bool, points: int = _CURVE_POINTS) -> tuple[Floats, bool]:
    """Where the fitted curves are evaluated, and whether that is on a log scale."""
    values = np.concatenate([array.astype(float).ravel() for group in groups for array in group.arrays])
    values = np.unique(values[np.isfinite(values)])
    least, most = float(values.min()), float(values.max())
    logarithmic = (
        not discrete and least > 0 and most / _WIDEST_LINEAR > least and most > 10 * np.median(values)
    )
    if logarithmic:
        return np.geomspace(least / 1.5, most * 1.5, points), True
    margin = max((most - least) / 20, float(discrete)) or abs(most) / 20 or 1.0
    start = 0.0 if 0 <= least < most / 3 and not discrete else least - margin
    times = np.linspace(start, most + margin, points)
    return (np.unique(times.round()) if discrete else times), False


def fitted_survival(
    evaluator: Evaluator, values: Mapping[str, float], times: Floats, since: float | None
) -> list[float] | None:
    """P(X > t), or P(X > t | X > since); None where there is no estimate, or the curve cannot be computed."""
    if np.isnan(list(values.values())).any():
        return None
    if evaluator.support.discrete:
        curve = _summed(evaluator, values, times)
    else:
        lasted = 0.0 if since is None else evaluator.log_survival(since, values)
        with np.errstate(all="ignore"):
            curve = np.exp(np.minimum(evaluator.log_survival(times, values) - lasted, 0.0))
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
