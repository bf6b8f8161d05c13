"""Integrate over one parameter for every pooling of the groups, and every fraction, on a single grid.

Each of those log-integrands is a weighted sum of the groups' log-likelihoods, and the observations are
what costs time. So each group's log-likelihood is computed once per node. The grid is as fine as the
narrowest integrand needs and as wide as the widest, and each integral's error is found as usual.
"""

from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from derive.runtime.arithmetic import Arithmetic
from derive.runtime.ball import ROUNDOFF, Ball, centre, join, radius, rearrange, spread_over
from derive.runtime.factors import Roles
from derive.runtime.intervals import Interval
from derive.runtime.peaks import find_ends, find_peak
from derive.runtime.sample import Sample
from derive.runtime.trapezoid import TAIL_MARGIN, grid_shape, log_error_of_sum
from derive.runtime.types import Floats, Integers, Value

_CHUNK = 2**17
_MOST_NODES = 400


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


def on_one_grid(xp: Arithmetic, roles: Roles, kind: str, samples: Sequence[Sample], weights: Floats) -> Ball:
    """`weights[i, g]` is the power of group g's likelihood in integral i. The shape is (integrals, data sets)."""
    (name,), evaluator, log_prior = roles.separate, roles.evaluator, roles.marginal.log_prior
    assert log_prior is not None
    position, likelihood = evaluator.names.index(name), roles.prior.marginals[(), ()].formula(kind)
    parameter, fixed, sets = evaluator.parameters[position], roles.arguments(xp), samples[0].x.shape[1]
    interval = Interval(
        *(np.array([end]) if np.isfinite(end) else None for end in (parameter.lower, parameter.upper))
    )

    def parts(u: Value, rows: Integers, keep: Callable[[Value], Value] = centre) -> list[Value]:
        """The log of the prior's measure, then each group's log-likelihood."""
        point, rest = interval.place(xp, u, in_logs=True)
        values = [*map(keep, fixed[:position]), point.value, *map(keep, fixed[position:])]
        found = [spread_over(log_prior(xp, point, *map(keep, fixed)) + rest, u.shape)]
        for sample in samples:
            own, step = (
                _Chosen(sample, rows, keep),
                max(1, _CHUNK // (len(rows) * (sample.x.shape[0] + sample.censored_x.shape[0]))),
            )
            nodes = (
                [v[i : i + step] if v is point.value else v for v in values]
                for i in range(0, u.shape[0], step)
            )
            found.append(join([likelihood(xp, own, *arguments) for arguments in nodes]))
        return found

    def logs(u: Floats, rows: Integers, which: Floats) -> Floats:
        measure, *groups = map(centre, parts(u, rows))
        return np.asarray(measure + np.einsum("ig,gnr->inr", which, np.array(groups)))

    everyone, narrowest = np.arange(sets), weights[[weights.sum(axis=1).argmax()]]
    peak = find_peak(lambda u, rows: logs(u, rows, narrowest)[0], np.zeros(sets), np.ones(sets), xp.reach)
    at_peak, (stretch, spacing) = logs(peak.at[None], everyone, weights), grid_shape(xp, peak.width)

    def envelope(u: Floats, rows: Integers) -> Floats:
        return np.asarray((logs(u, rows, weights) - at_peak[..., rows]).max(axis=0) + peak.height[rows])

    left, right = find_ends(envelope, peak, stretch, xp.accuracy + TAIL_MARGIN, xp.reach).light
    # The wider integrands have their walls where this grid has begun to spread.
    needed = 1.07 * (left + right) * stretch / spacing
    steps = ceil(needed.max(where=needed < _MOST_NODES, initial=1.0))
    rising = np.exp(np.arange(steps + 1)[:, None] * ((left + right) / steps) - left)
    heights = logs(peak.at + stretch / 2 * (rising - 1 / rising), everyone, weights)
    top = heights.max(axis=1)
    heights -= top[:, None]
    terms = np.exp(heights, out=heights)
    terms *= (rising + 1 / rising) / 2
    total = terms.sum(axis=1)
    value = top + np.log(total * (left + right) * stretch / steps)
    grid_error = [
        sum(map(np.exp, log_error_of_sum(xp, own, np.log(size))))
        for own, size in zip(terms, total, strict=True)
    ]
    measure, *groups = (
        radius(part)[0]
        for part in parts(Ball(peak.at[None], ROUNDOFF * np.abs(peak.at)), everyone, lambda v: v)
    )
    rounding = measure + 2 * weights @ np.array(groups) + ROUNDOFF * (32 + 4 * np.abs(value))
    # An error from the grid means that this data set is better served by grids of its own.
    return Ball(
        np.where(np.array(grid_error) < 2 * np.exp(-xp.accuracy), value, np.nan), grid_error + rounding
    )
