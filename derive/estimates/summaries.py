"""What is read from a target's distribution: quantiles, the probability of a value, and the density."""

from collections.abc import Sequence

import numpy as np

from derive.estimates.grid import Grids, Laid
from derive.estimates.targets import Target
from derive.runtime.base.types import Floats
from derive.runtime.results.estimate import Estimate

# Relative errors: six digits are promised, and with fewer than two there is no answer.
PROMISED_ERROR, WORST_ERROR = 1e-6, 1e-2
# The change that halving an axis may make, as a share of the value. The finer grid is 4 times as good.
_AIM = 5e-7
# A value near zero is judged against this share of its interval's width.
_LEAST_SCALE = 0.01
# One far from zero needs more than six digits to show its interval, and is judged against this many widths.
_MOST_WIDTHS = 100
# The relative error that a target's own values may have, from sums and quadrature.
_NOISE = 1e-10
# For a probability that is only counted or drawn.
_ROUGH_AIM = 2e-3
_DENSITY_POINTS, _DENSITY_TAIL, _DENSITY_NODES = 90, 0.002, 50_000
# A positive quantity is drawn on a log scale if its plot spans more than this ratio.
_WIDEST_LINEAR = 30


def estimate(grids: Grids, target: Target, level: float) -> Estimate:
    """Of one data set."""
    probabilities = [0.5, (1 - level) / 2, (1 + level) / 2]
    # For each grid, the quantiles and their relative errors.
    found: dict[Laid, tuple[Floats, Floats]] = {}

    def judge(laid: Laid) -> Floats:
        points, width = _quantiles(laid, probabilities, next(reversed(found.values()))[0] if found else None)
        size = np.ones(3) if laid.in_logs else np.maximum(np.abs(points), _LEAST_SCALE * width)
        allowed = np.maximum(_AIM * np.minimum(size, _MOST_WIDTHS * width), _NOISE * size)
        errors = _errors(laid, points, allowed)
        found[laid] = laid.outward(points), (errors[:, -1] + errors[:, :-1].sum(axis=1) / 3) / size
        # Refining cannot get below the error of the values themselves.
        return np.fmax(errors[:, :-1] / (allowed + errors[:, -1])[:, None], 0.0)

    values, errors = np.array(
        [np.array(found[laid])[:, at] for at, laid in enumerate(grids.refined(target, judge))]
    ).T
    # Fifteen digits undo the logarithm's rounding, which would show in a count.
    median, lower, upper = (float(f"{value:.15g}") for value in values)
    return Estimate(median, lower, upper, float(np.fmax.reduce(errors, initial=_AIM / 50)))


def _quantiles(laid: Laid, probabilities: Sequence[float], near: Floats | None) -> tuple[Floats, float]:
    """And the width that gives them a scale."""
    field, (*rough, low, high) = laid.field, laid.field.rough_quantiles([*probabilities, 0.16, 0.84])
    width = float(np.nan_to_num(2 * (high - low)[0], posinf=0.0)) or 1.0
    starts, step = (np.array(rough), 0.03) if near is None else (laid.inward(near)[:, None], 1e-4)
    tolerance = _AIM / 50 * min(_LEAST_SCALE * width, 1.0)
    points = field.quantiles(probabilities, starts, width * step, tolerance)[:, 0]
    # A count, or a probability of 1, is an atom: a value that whole stretches of the grid take exactly.
    for at, t in enumerate(points):
        close = field.values[np.abs(field.values - t) <= 4 * tolerance]
        points[at] = close[0] if close.size > 1 and not np.ptp(close) else t
    return points, width


def _errors(laid: Laid, t: Floats, step: Floats) -> Floats:
    """For each quantile, how far it moves when each axis in turn is halved; then how far its doubt could."""
    below, above = laid.field.probability(np.concatenate([t - step, t + step])).reshape(2, -1)
    changes = np.vstack([np.abs(laid.field.changes(t)), np.broadcast_to(laid.doubt, len(t))])
    return np.where(
        (changes > 0) & np.isfinite(t), changes * 2 * step / np.maximum(above - below, 0.0), 0.0
    ).T


def probabilities_around(grids: Grids, target: Target, value: float) -> tuple[Floats, Floats, Floats]:
    """For each data set: P(target < value), P(target <= value), and the error of each."""

    def judge(laid: Laid) -> Floats:
        t = np.full(grids.joint.sets, laid.inward(np.array(value)))
        return np.asarray(np.abs(laid.field.changes(t)).mean(axis=1)[None] / _ROUGH_AIM)

    (laid,) = grids.refined(target, judge)
    t = np.full(grids.joint.sets, laid.inward(np.array(value)))
    below = np.where(np.isneginf(t), 0.0, laid.field.probability(np.nextafter(t, -np.inf)))
    return below, laid.field.probability(t), laid.doubt


def bands(grids: Grids, target: Target, level: float) -> Floats:
    """Medians, lower ends and upper ends of a target whose argument is an array, well enough to draw."""
    (laid,) = grids.refined(target, lambda laid: np.zeros((1, len(laid.field.scores))))
    probabilities = [0.5, (1 - level) / 2, (1 + level) / 2]
    starts = laid.field.rough_quantiles(probabilities)
    spread = np.nan_to_num(starts[2] - starts[1], posinf=1.0) + 1e-12
    return laid.outward(laid.field.quantiles(probabilities, starts, spread / 20, spread / 1e4))


def density(grids: Grids, target: Target) -> dict[str, object] | None:
    """On a log scale it is the density of the logarithm, so that areas are probabilities on either."""

    def judge(laid: Laid) -> Floats:
        """A corner in the grid shows as ripples, which a density needs a tenth of the rough error to lose."""
        places = laid.field.rough_quantiles([0.1, 0.3, 0.5, 0.7, 0.9])[:, 0]
        changes = np.abs(laid.field.changes(places)).max(axis=1)[None]
        return np.asarray(changes * 10 / _ROUGH_AIM * (laid.field.values.size < _DENSITY_NODES))

    (laid,) = grids.refined(target, judge)
    field = laid.field
    finite = field.values[np.isfinite(field.values)]
    ends = np.clip(
        field.rough_quantiles([_DENSITY_TAIL, 0.02, 0.98, 1 - _DENSITY_TAIL])[:, 0],
        finite.min(),
        finite.max(),
    )
    # A very heavy tail would leave the rest of the density a spike.
    low, high = np.clip(ends[[0, 3]], ends[1] - (ends[2] - ends[1]) / 2, ends[2] + (ends[2] - ends[1]) / 2)
    if not low < high:
        return None
    in_logs = laid.in_logs and high - low > np.log(_WIDEST_LINEAR)
    low, high = (low, high) if in_logs else laid.outward(np.array([low, high]))
    edges = np.linspace(low, high, _DENSITY_POINTS + 1)
    totals = [field.probability(t[None])[0] for t in (edges if in_logs else laid.inward(edges))]
    middles, heights = (edges[1:] + edges[:-1]) / 2, np.maximum(np.diff(totals), 0) / np.diff(edges)
    x = np.exp(middles) if in_logs else middles
    if not np.isfinite(x + heights).all():
        return None
    return {"x": x.tolist(), "density": heights.tolist(), "log_scale": bool(in_logs)}
