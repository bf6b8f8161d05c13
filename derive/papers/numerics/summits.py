"""A slower search for the peaks of g(t), which assumes nothing of their place, width or number.

The arrays are shaped as in `integration`, whose rules then do the integral.
"""

from collections.abc import Callable

import numpy as np

from derive.papers.numerics.integration import SCAN, LogIntegrand, Peak, column, finite, scan
from derive.runtime.base.types import Floats

_SHARES = np.arange(1, 6) / 6
_MOST_ZOOMS = 60
_FALL = 34
# Logs of distances, from the last bracket around the summit: a coarse ladder, then finer steps back.
_LADDER = np.concatenate([np.arange(-4.0, 60, 4), np.arange(60.0, 140, 8)])
_FINER = (np.arange(-7, 1.0), np.arange(-7, 1.0) / 8)
_MOST_PEAKS = 12
_MOST_LANDMARKS = 60


def only_peak(g: LogIntegrand, rows: tuple[int, ...]) -> Peak:
    """In each row."""
    best = np.clip(scan(g, rows).argmax(0), 1, len(SCAN) - 2)
    place, height, span = _climb(g, np.sinh(SCAN[best + column([-1, 0, 1], rows).astype(int)]))
    return _measure(g, place, height, span, np.full((2, *rows), np.inf))


def every_peak(g: LogIntegrand, landmarks: Floats) -> Peak:
    """Of one row, in order. Each reaches at most half way to the next, so that their integrals add up."""
    place, height, span = _summits(g, landmarks)
    halves = np.diff(place) / 2
    return _measure(g, place, height, span, np.array([[np.inf, *halves], [*halves, np.inf]]))


def highest(g: LogIntegrand, landmarks: Floats) -> tuple[float, float]:
    """Where g is largest, and about how wide it is there."""
    peak = every_peak(g, landmarks)
    best = peak.height.argmax()
    return float(peak.place[best]), float(peak.width[1, best])


def _summits(g: LogIntegrand, landmarks: Floats) -> tuple[Floats, Floats, Floats]:
    """`landmarks` are numbers in the integrand. A peak tends to be near one, or near its logarithm."""
    values = np.unique(landmarks[np.isfinite(landmarks) & (landmarks != 0)])
    values = values[np.linspace(0, len(values) - 1, min(len(values), _MOST_LANDMARKS)).astype(int)]
    logs = np.log(abs(values))
    grid = np.unique(np.concatenate([np.sinh(SCAN), values, -values, logs, -logs]))
    # Between two places that nearly coincide, rounding would choose which way is up.
    grid = grid[np.concatenate([[True], np.diff(grid) > 1e-9 * abs(grid[1:])])]
    heights = finite(g(grid))
    tops = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
    tops = np.sort(tops[np.argsort(-heights[tops])[:_MOST_PEAKS]]) if len(tops) else np.array([1])
    place, height, span = _climb(g, grid[[tops - 1, tops, tops + 1]])
    matters = height >= height.max() - 2 * _FALL
    return place[matters], height[matters], span[matters]


def _climb(g: LogIntegrand, bracket: Floats) -> tuple[Floats, Floats, Floats]:
    """Narrow (left, middle, right) until g is level across it: the place, the height and the span."""
    rows = bracket.shape[1:]
    heights, is_done, shares = finite(g(bracket)), np.zeros(rows, bool), column(_SHARES, rows)
    for _ in range(_MOST_ZOOMS):
        left, middle, right = bracket
        inner = np.concatenate([left + (middle - left) * shares, middle + (right - middle) * shares])
        places, values = _merged(bracket, inner), _merged(heights, finite(g(inner)))
        # Among equals the middle stays, so that a level stretch does not draw the search to one end.
        best = np.where(values[1:-1].max(0) > heights[1], values[1:-1].argmax(0) + 1, len(places) // 2)
        around = best + column([-1, 0, 1], rows).astype(int)
        bracket = np.where(is_done, bracket, np.take_along_axis(places, around, 0))
        heights = np.where(is_done, heights, np.take_along_axis(values, around, 0))
        is_done |= ~(heights[1] - heights.min(0) > 0.3 + 1e-13 * abs(heights[1]))
        is_done |= bracket[2] - bracket[0] < 1e-14 * abs(bracket[1])
        if is_done.all():
            break
    return bracket[1], heights[1], bracket[2] - bracket[0]


def _merged(three: Floats, between: Floats) -> Floats:
    return np.concatenate(
        [three[:1], between[: len(_SHARES)], three[1:2], between[len(_SHARES) :], three[2:]]
    )


def _measure(g: LogIntegrand, place: Floats, height: Floats, span: Floats, room: Floats) -> Peak:
    """`room` is how far each side may reach."""
    rows = place.shape
    sides = column([-1, 1], rows)

    def first_below(level: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """The log of the distance, and g's excess over the level there."""
        found = np.broadcast_to(np.log(span), (2, *rows))
        for steps in (_LADDER, *_FINER):
            distances = found + column(steps, (2, *rows))
            places = place + sides * np.minimum(np.exp(distances), room)
            excess = g(places.reshape(-1, *rows)).reshape(places.shape) - level(distances)
            is_past = ~(excess > 0) | (np.exp(distances) >= room)
            is_past[-1] = True
            at = is_past.argmax(0)[None]
            found = np.take_along_axis(distances, at, 0)[0]
        return found, np.take_along_axis(excess, at, 0)[0]

    near = first_below(lambda _: height - 1)[0].min(0)
    # What lies beyond a point of a heavy tail is its height times its distance.
    far, excess = first_below(lambda distances: height - _FALL - np.maximum(distances - near, 0))
    has_ended = ((excess <= 0) & np.isfinite(excess)) | (np.exp(far) >= room)
    width = np.exp(near) / 2
    reach = np.where(has_ended, np.arcsinh(np.minimum(np.exp(far), room) / width), np.nan)
    return Peak(place, height, sides * width, reach)
