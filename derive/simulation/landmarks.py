"""Where to cut a support so that no piece of it hides a peak."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Floats

LogDensity: TypeAlias = Callable[[Floats], Floats]

_MOST_PEAKS = 8
_SCAN_POINTS_PER_OCTAVE = 4
_ZOOM_POINTS = 65
_ZOOMS = 11


def ladder(anchors: Iterable[float], lower: float, upper: float, per_octave: int = 1) -> Floats:
    """Points at every scale that float64 has, on both sides of each anchor."""
    steps = np.exp2(np.arange(-1000 * per_octave, 1000 * per_octave) / per_octave)
    points = np.concatenate(
        [[lower, upper], *(anchor + side * steps for anchor in anchors for side in (-1, 1))]
    )
    return np.unique(points[(points >= lower) & (points <= upper)])


def peaks(log_density: LogDensity, scan_from: Iterable[float], lower: float, upper: float) -> list[float]:
    """The highest local maxima. The logarithm shows the way to a peak long after the density underflows."""
    points = ladder(scan_from, lower, upper, _SCAN_POINTS_PER_OCTAVE)
    logs = log_density(points)
    # One point stands for each level stretch, so that rounding on a slope makes no peak.
    starts = np.flatnonzero(np.append(True, logs[1:] != logs[:-1]))
    levels = np.pad(logs[starts], 1, constant_values=-np.inf)
    heights = levels[1:-1]
    rise = heights - np.minimum(levels[:-2], levels[2:])
    tops = np.flatnonzero((heights > levels[:-2]) & (heights > levels[2:]) & (rise > 1e-9))
    tops = np.union1d(tops, [heights.argmax()])
    tops = tops[np.argsort(-heights[tops], kind="stable")[:_MOST_PEAKS]]
    left = points[np.maximum(starts[tops] - 1, 0)]
    right = points[np.append(starts[1:], len(points) - 1)[tops]]
    rows = np.arange(len(tops))
    for _ in range(_ZOOMS):
        grid = np.linspace(left, right, _ZOOM_POINTS, axis=1)
        best = log_density(grid).argmax(axis=1)
        left, right = grid[rows, np.maximum(best - 1, 0)], grid[rows, np.minimum(best + 1, _ZOOM_POINTS - 1)]
    return [float(peak) for peak in grid[rows, best]]
