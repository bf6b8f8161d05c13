"""Integrals of exp(g(t)) over the real line, by Gauss-Legendre rules on each side of the peak.

The generated evaluators use the trapezoid rule and their own search for peaks; nothing is shared with them.
`g` maps an array of shape (nodes, *rows) to one of that shape, so the inner integrals of a nest are done for
all outer nodes at once. NaN marks a row that diverges or cannot be told from one that does.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.base.types import Floats

LogIntegrand: TypeAlias = Callable[[Floats], Floats]

# In asinh(t). A fractional likelihood's tail can reach t = 1e17.
_STEPS = np.array([0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 11, 15, 20, 27, 35, 45])
SCAN = np.concatenate([-_STEPS[::-1], [0], _STEPS])
_DEEP_FALL = 40
_MOST_ZOOMS = 11
_ZOOM = np.array([-3, -2, -1, 1, 2, 3]) / 4
# Logs of distances from the peak: a coarse scan, then finer steps back from the first that is far enough.
_COARSE = np.arange(-14.0, 50, 4)
_FINER = (np.arange(-3, 1.0), np.arange(-7, 1.0) / 8)


@dataclass(frozen=True)
class Peak:
    """On each side, t = place + width * sinh(u) for u from 0 to `reach`. The first axis is the side."""

    place: Floats
    height: Floats
    width: Floats
    reach: Floats


def locate(g: LogIntegrand, rows: tuple[int, ...], fall: float = 32) -> Peak:
    """The peak, and how far from it g has dropped by `fall`."""
    place, height = _summit(g, rows)
    sides = column([-1, 1], rows)

    def heights(distances: Floats) -> Floats:
        places = place + sides * np.exp(distances)
        return g(places.reshape(-1, *rows)).reshape(places.shape)

    def first_below(level: Floats, values: Floats, distances: Floats) -> tuple[Floats, Floats]:
        # An overflow bounds the search but is no sign of decay.
        is_low = ~(values > level)
        is_low[-1] = True
        at = is_low.argmax(0)[None]
        return np.take_along_axis(distances, at, 0)[0], np.take_along_axis(values, at, 0)[0]

    distances = np.broadcast_to(column(_COARSE, (2, *rows)), (len(_COARSE), 2, *rows))
    coarse = heights(distances)
    far, last = first_below(height - fall, coarse, distances)
    for steps in _FINER:
        distances = far + column(steps, (2, *rows))
        far, last = first_below(height - fall, heights(distances), distances)
    near, _ = first_below(height - 1, coarse, np.broadcast_to(column(_COARSE, (2, *rows)), coarse.shape))
    distances = near + column(_FINER[0], (2, *rows))
    # The steeper side sets the scale of the peak.
    width = np.exp(first_below(height - 1, heights(distances), distances)[0].min(0)) / 2
    has_decayed = (last <= height - fall) & np.isfinite(last) & (abs(place) < np.sinh(SCAN[-1] - 1))
    reach = np.where(has_decayed, np.arcsinh(np.exp(far) / width), np.nan)
    return Peak(place, height, sides * width, reach)


def finite(values: Floats) -> Floats:
    """Heights to compare: where g has no value, there is no peak."""
    return np.where(values < np.inf, values, -np.inf)


def scan(g: LogIntegrand, rows: tuple[int, ...]) -> Floats:
    """The heights at sinh(SCAN)."""
    scanned = finite(g(np.sinh(column(SCAN, rows))))
    for side in (scanned[len(_STEPS) :], scanned[len(_STEPS) :: -1]):
        # Beyond a deep fall there is nothing to find but rounding error.
        side[np.logical_or.accumulate(side < np.maximum.accumulate(side) - _DEEP_FALL)] = -np.inf
    return scanned


def _summit(g: LogIntegrand, rows: tuple[int, ...]) -> tuple[Floats, Floats]:
    scanned = scan(g, rows)
    best = np.clip(scanned.argmax(0), 1, len(SCAN) - 2)
    centre, top = SCAN[best], np.take_along_axis(scanned, best[None], 0)[0]
    span = np.maximum(centre - SCAN[best - 1], SCAN[best + 1] - centre)
    for _ in range(_MOST_ZOOMS):
        places = centre + span * column(_ZOOM, rows)
        values = finite(g(np.sinh(places)))
        is_sharp = abs(values[2:4] - top).max(0) > 0.3 + 1e-4 * abs(top)
        best = values.argmax(0)[None]
        highest = np.take_along_axis(values, best, 0)[0]
        centre = np.where(highest > top, np.take_along_axis(places, best, 0)[0], centre)
        top, span = np.maximum(top, highest), span / 4
        if not is_sharp.any():
            break
    return np.asarray(np.sinh(centre)), np.asarray(top)


def column(values: Any, rows: tuple[int, ...]) -> Floats:
    return np.asarray(values, float).reshape(-1, *(1,) * len(rows))


@cache
def _rule(nodes: int) -> tuple[Floats, Floats]:
    places, weights = np.polynomial.legendre.leggauss(nodes)
    return (places + 1) / 2, weights / 2


def log_integral(g: LogIntegrand, peak: Peak, nodes: int) -> Floats:
    """In float64, with so many nodes on each side. The caller judges the error by raising their number."""
    rows = peak.place.shape
    shares, weights = (column(part, (2, *rows)) for part in _rule(nodes))
    stretch = np.sinh(shares * peak.reach)
    places = peak.place + peak.width * stretch
    values = np.exp(g(places.reshape(-1, *rows)).reshape(places.shape) - peak.height)
    sides = abs(peak.width) * peak.reach * (weights * np.hypot(1, stretch) * values).sum(0)
    return np.asarray(np.log(sides.sum(0)) + peak.height)


def precise_log_integral(context: Any, g: Callable[[Any], Any], peak: Peak) -> tuple[Any, float]:
    """By `mpmath.quad`, with its relative error. Its tolerance is absolute, so the peak is made 1."""
    place, height = context.mpf(float(peak.place)), context.mpf(float(peak.height))
    total = error = context.zero
    for width, reach in zip(peak.width.tolist(), peak.reach.tolist(), strict=True):

        def scaled(share: Any, width: float = width, reach: float = reach) -> Any:
            cosh, sinh = context.cosh(share * reach), context.sinh(share * reach)
            return context.exp(g(place + width * sinh) - height) * cosh * reach

        part, doubt = context.quad(scaled, [0, 1], method="gauss-legendre", error=True, maxdegree=7)
        total, error = total + part * abs(width), error + doubt * abs(width)
    return context.log(total) + height, float(error / total)
