"""A faster way through a batch's training samples, where their ratios need no logarithms.

When one hypothesis is a product over groups and the other is an alternating sum of powers, each group's
terms are computed once and broadcast over all the samples, a few data sets at a time so that they stay
in the processor's cache. A data set for which that is not accurate enough takes the general way.
"""

from collections.abc import Sequence
from math import lgamma

import numpy as np

from derive.runtime.arithmetics.float64 import current_float64
from derive.runtime.base.types import Floats
from derive.runtime.contract.sample import as_cases
from derive.runtime.data.observed import Observed
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius, spread_over
from derive.runtime.floats.medians import middle_pair
from derive.runtime.marginals.expansion import log_expanded, roundings, signed_sums, whole_shape
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.intrinsic import TOLERANCE, Averages, Study, average_ratios
from derive.runtime.marginals.selection import Pick
from derive.runtime.marginals.strategies import EXPANSION
from derive.runtime.marginals.training import TrainingMarginals

# Smaller chunks are no faster alone, and make threads wait for each other.
_CHUNK = 2**18
_MOST_SAMPLES = 2**20
_SETS_AT_ONCE = 128


def average_by_broadcasting(study: Study, groups: Sequence[Observed]) -> Averages | None:
    selection, sets, factors = study.selection, len(groups[0].failures.floats), study.candidates[0].factors
    if study.adjust or any(group.failure_entries for group in groups):
        return None
    if sets == 1 or len(study.candidates) != 2 or study.largest != 1 or selection.is_random:
        return None
    if (
        len(selection.shares) != 1
        or selection.size > _MOST_SAMPLES
        or not factors[0].roles.marginal.expansion
    ):
        return None
    if "geometric" in study.methods or any(len(factor.groups) > 1 for factor in study.candidates[1].factors):
        return None
    parts = [
        _some(study, [g.take(slice(i, i + _SETS_AT_ONCE)) for g in groups])
        for i in range(0, sets, _SETS_AT_ONCE)
    ]
    mean, median, error = np.concatenate(parts, axis=1)
    found = {
        "arithmetic": Ball(mean[:, None], error[:, None].copy()),
        "median": Ball(median[:, None], error[:, None].copy()),
    }
    result = Averages({method: found[method] for method in study.methods}, np.zeros(sets, dtype=np.int64))
    result.strategies = {EXPANSION.name}
    rows = np.flatnonzero(~(error < TOLERANCE / 2) | ~np.isfinite(mean + median))
    if rows.size:
        slow = average_ratios(study, [group.take(rows) for group in groups])
        result.improper[rows], result.redone = slow.improper, slow.redone
        result.strategies |= slow.strategies
        for method, ball in slow.by_method.items():
            result.by_method[method].value[rows], result.by_method[method].radius[rows] = (
                ball.value,
                ball.radius,
            )
    return result


def _some(study: Study, groups: Sequence[Observed]) -> Floats:
    """The log of the mean, the log of the median and their error, for each data set."""
    xp, roles, count = current_float64(), study.candidates[0].factors[0].roles, len(groups)
    assert roles.marginal.expansion is not None
    values, sets = [group.failures.lift(xp) for group in groups], len(groups[0].failures.floats)
    marginals, parts, weights = TrainingMarginals(Failures(xp, values)), [], []
    offset, inherited = np.zeros(sets), np.zeros(sets)
    for factor in study.candidates[1].factors:
        (group,) = factor.groups
        table = study.selection.table(group, study.selection.shares[0][group])
        x = as_cases(values[group], table)
        part = roles.marginal.expansion(xp, roles.evaluator.sample(xp, x), *roles.arguments(xp))
        if factor in study.candidates[0].over(set(roles.separate), set(roles.common), factor.cells):
            # The group's own marginal is then the same sum, for one group.
            weight = -log_expanded(xp, [(0.0, *part[1:])])
        else:
            weight = part[0] - marginals.of_factor(
                factor, [Pick(table, None)] * count, np.ones(x.shape[1:], bool)
            )
        weight = spread_over(weight, x.shape[1:])
        top = centre(weight).max(axis=1)
        parts.append(part)
        weights.append(np.exp(centre(weight) - top[:, None]))
        offset += top
        inherited += radius(weight).max(axis=1) + 4 * ROUNDOFF * np.abs(centre(weight)).max(axis=1)
    shape = whole_shape(parts)
    if shape is None:
        return np.full((3, sets), np.nan)
    for item in (part[index] for part in parts for index in (2, 3)):
        inherited += (shape + count) * (radius(item) / centre(item)).max(axis=1)
    unit = np.sum([centre(part[2]).max(axis=1, keepdims=True) for part in parts], axis=0)

    def along_own_axis(arrays: Sequence[Floats]) -> list[Floats]:
        return [array.reshape(sets, *[1] * g, -1, *[1] * (count - 1 - g)) for g, array in enumerate(arrays)]

    rates, gaps = (along_own_axis([centre(part[index]) / unit for part in parts]) for index in (2, 3))
    weights = along_own_axis(weights)
    result, size = np.empty((3, sets)), study.selection.size
    step = max(1, _CHUNK // size)
    for rows in (slice(first, first + step) for first in range(0, sets, step)):
        plus, ratios = signed_sums([rate[rows] for rate in rates], [gap[rows] for gap in gaps], shape)
        np.subtract(plus, ratios, out=ratios)
        result[2, rows] = np.divide(ratios, plus, out=plus).reshape(-1, size).min(axis=1)
        for weight in weights:
            ratios *= weight[rows]
        flat = ratios.reshape(-1, size)
        result[0, rows] = flat.sum(axis=1) / size
        result[1, rows] = sum(middle_pair(flat, size)) / 2 if "median" in study.methods else 1.0
    result[:2] = np.log(result[:2]) + offset + lgamma(shape) - shape * np.log(unit[:, 0])
    rounding = ROUNDOFF * (32 + 4 * (np.abs(offset) + shape * np.abs(np.log(unit[:, 0]))))
    result[2] = roundings(shape, count) / np.maximum(result[2], 0.0) + inherited + rounding
    return result
