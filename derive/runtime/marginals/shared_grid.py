"""Integrate over one parameter for every pooling of the groups, and every fraction, on a single grid.

Each of those log-integrands is a weighted sum of the groups' log-likelihoods, and the observations are
what costs time. So each group's log-likelihood is computed once per node. The grid is as fine as the
narrowest integrand needs and as wide as the widest, and each integral's error is found as usual.
"""

from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from derive.runtime.base.types import Floats, Integers, Value
from derive.runtime.contract.sample import Sample
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, join, radius, rearrange, spread_over
from derive.runtime.hypotheses.factors import Roles
from derive.runtime.quadrature.aliasing import aliasing
from derive.runtime.quadrature.intervals import Interval
from derive.runtime.quadrature.peaks import find_ends, find_peak
from derive.runtime.quadrature.trapezoid import TAIL_MARGIN, grid_shape

# Numbers in one call of the likelihood: its temporaries should stay in the processor's cache.
_CHUNK = 2**16
# A data set that needs more nodes than this would slow the whole batch.
_MOST_NODES = 400
# `aliasing` counts on the fall of the spectrum, so it is content with a grid this much coarser.
_COARSER = 1.35


class _Chosen:
    """Some data sets' statistics with the data sets along the last axis."""

    def __init__(self, sample: Sample, rows: Integers, keep: Callable[[Value], Value]) -> None:
        self._sample, self._rows, self._keep = sample, rows, keep

    def __getattr__(self, name: str) -> Value:
        value = self._keep(getattr(self._sample, name))
        if value.shape[-2] > 1:
            value = rearrange(
                value, lambda array: np.ascontiguousarray(array.take(self._rows, axis=-2).swapaxes(-1, -2))
            )
        setattr(self, name, value)
        return value


class _Integrands:
    """The log-integrands at nodes of shape (any, rows). `weights[i, g]` is the power of likelihood g."""

    def __init__(self, xp: Arithmetic, roles: Roles, kind: str, samples: Sequence[Sample]) -> None:
        (name,), evaluator, log_prior = roles.separate, roles.evaluator, roles.marginal.log_prior
        assert log_prior is not None
        self._xp, self._samples, self._fixed, self._log_prior = xp, samples, roles.arguments(xp), log_prior
        self._position = evaluator.names.index(name)
        self._likelihood = roles.prior.marginals[(), ()].formula(kind)
        own = evaluator.parameters[self._position]
        lower, upper = (np.array([end]) if np.isfinite(end) else None for end in (own.lower, own.upper))
        self._interval = Interval(lower, upper)

    def __call__(self, u: Floats, rows: Integers, weights: Floats) -> Floats:
        measure, *groups = map(centre, self._parts(u, rows, centre))
        logs = np.tensordot(weights, np.array(groups), axes=1)
        logs += measure
        return np.asarray(logs)

    def rounding(self, u: Floats, weights: Floats) -> Floats:
        parts = self._parts(Ball(u[None], ROUNDOFF * np.abs(u)), np.arange(len(u)), lambda value: value)
        measure, *groups = (radius(part)[0] for part in parts)
        return np.asarray(measure + 2 * weights @ np.array(groups))

    def _parts(self, u: Value, rows: Integers, keep: Callable[[Value], Value]) -> list[Value]:
        """The log of the prior's measure, then each group's log-likelihood."""
        xp, fixed = self._xp, [keep(value) for value in self._fixed]
        point, rest = self._interval.place(xp, u, in_logs=True)
        before, after = fixed[: self._position], fixed[self._position :]
        found = [spread_over(self._log_prior(xp, point, *fixed) + rest, u.shape)]
        for sample in self._samples:
            own = _Chosen(sample, rows, keep)
            step = max(1, _CHUNK // (len(rows) * (sample.x.shape[0] + sample.censored_x.shape[0])))
            nodes = (point.value[i : i + step] for i in range(0, u.shape[0], step))
            found.append(join([self._likelihood(xp, own, *before, some, *after) for some in nodes]))
        return found


def on_one_grid(xp: Arithmetic, roles: Roles, kind: str, samples: Sequence[Sample], weights: Floats) -> Ball:
    """The shape is (integrals, data sets). NaN marks a data set that is better served by grids of its own."""
    logs, sets = _Integrands(xp, roles, kind, samples), samples[0].x.shape[1]
    everyone, narrowest = np.arange(sets), weights[[weights.sum(axis=1).argmax()]]
    peak = find_peak(lambda u, rows: logs(u, rows, narrowest)[0], np.zeros(sets), np.ones(sets), xp.reach)
    at_peak, (stretch, spacing) = logs(peak.at[None], everyone, weights), grid_shape(xp, peak.width)

    def envelope(u: Floats, rows: Integers) -> Floats:
        return np.asarray((logs(u, rows, weights) - at_peak[..., rows]).max(axis=0) + peak.height[rows])

    def trapezoid(rows: Integers, steps: int) -> tuple[Floats, Floats]:
        span = (left + right)[rows] / steps
        rising = np.exp(np.arange(steps + 1)[:, None] * span - left[rows])
        falling = 1 / rising
        terms = logs(peak.at[rows] + stretch[rows] / 2 * (rising - falling), rows, weights)
        top = terms.max(axis=1)
        terms -= top[:, None]
        np.exp(terms, out=terms)
        terms *= rising + falling
        total = terms.sum(axis=1)
        # What lies past the ends is less than a few dozen of the last terms.
        error = aliasing(terms, total) + 32 * (terms[:, 0] + terms[:, -1]) / total
        return top + np.log(total * span * stretch[rows] / 2), error

    left, right = find_ends(envelope, peak, stretch, xp.accuracy + TAIL_MARGIN, xp.reach).light
    needed, allowed = (left + right) * stretch / (_COARSER * spacing), 2 * np.exp(-xp.accuracy)
    usual = needed[needed < _MOST_NODES]
    steps = ceil(np.median(usual)) if usual.size else 1
    value, error = trapezoid(everyone, steps)
    if (rough := np.flatnonzero((error >= allowed).any(axis=0) & (needed < _MOST_NODES))).size:
        value[:, rough], error[:, rough] = trapezoid(rough, 2 * ceil(needed[rough].max()))
    rounding = logs.rounding(peak.at, weights) + ROUNDOFF * (32 + 4 * np.abs(value))
    return Ball(np.where(error < allowed, value, np.nan), error + rounding)
