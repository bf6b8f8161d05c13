"""Probabilities of ranges of integers, by adding up a mass function. Ends need not be integers."""

from collections.abc import Sequence

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.contract.patching import choose, least_change, patched
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre, rearrange, spread_over
from derive.runtime.quadrature import rows

MOST_TERMS = 10_000
# Below this, 1 - F has lost three digits, and the tail itself is added up.
_LIGHT_TAIL = np.log(1e-3)
# So many standard deviations of a Poisson count, and so many terms at least, hold all of a light tail.
_DEVIATIONS, _FEWEST_TERMS = 12, 150
_MOST_VALUES = 2**18


def log_cdf(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> Value:
    return log_between(xp, evaluator, np.full(x.shape, -np.inf), x, values)


def log_between(
    xp: Arithmetic, evaluator: Evaluator, lower: Value, upper: Value, values: Sequence[Value]
) -> Value:
    """log P(lower < X <= upper)."""
    start, end = evaluator.edges({p.name: p.usual for p in evaluator.parameters})
    first, last = np.maximum(_floor(lower) + 1, start), np.minimum(_floor(upper), end)
    if (last - first).max() >= MOST_TERMS:
        raise DeriveError(
            f"A censored count of {last.max():,.0f} takes a sum of more than {MOST_TERMS:,} probabilities. "
            "Use a continuous model for counts this large."
        )
    return _log_sum(xp, evaluator, first, last, values)


def log_survival(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> Value:
    """log P(X > x): 1 - F, or the tail's own terms where they die out within some deviations of x."""
    logs = xp.log1mexp(-log_cdf(xp, evaluator, x, values))

    def from_tail(logs: Value, x: Value, values: Sequence[Value]) -> Value:
        reach = (_FEWEST_TERMS + _DEVIATIONS * np.sqrt(np.abs(_floor(x)))) * least_change(xp) / -36
        half, last = _floor(x) + np.ceil(reach / 2), _floor(x) + np.ceil(reach)
        near, far = (log_between(xp, evaluator, *ends, values) for ends in ((x, half), (half, last)))
        found = choose(centre(far) == -np.inf, near, xp.logaddexp(near, far))
        # A tail that falls geometrically leaves out the square of the far half's share, or less.
        share = np.nan_to_num(np.asarray(centre(far) - centre(near), dtype=float), nan=-np.inf)
        if isinstance(found, Ball):
            found = found + Ball(0.0, np.exp(2 * np.minimum(share, 0)))
        return choose((share < least_change(xp) / 2) | ~(centre(logs) > centre(found)), found, logs)

    light = ~(np.asarray(centre(logs), dtype=float) > _LIGHT_TAIL)
    return patched(light, logs, from_tail, x, list(values))


def _floor(x: Value) -> Value:
    return np.floor(np.asarray(centre(x), dtype=float))


def _log_sum(
    xp: Arithmetic, evaluator: Evaluator, first: Floats, last: Floats, values: Sequence[Value]
) -> Value:
    """Over the integers from `first` to `last`, a block of them at a time."""
    shape = np.broadcast_shapes(first.shape, last.shape, rows.table_shape(values))
    count, step = int((last - first).max()) + 1, max(1, _MOST_VALUES // int(np.prod(shape)))
    found: Value = xp.array(np.full(shape, -np.inf))
    for done in range(0, count, step):
        integers = first + np.arange(done, min(done + step, count))[:, None, None, None]
        inside = integers <= last
        points = xp.array(np.where(inside, integers, np.minimum(first, last.max())))
        logs = evaluator.term("failed")(xp, points, *values)
        logs = spread_over(logs, (len(integers), *shape))
        # A term that is not wanted repeats the block's first, with no weight.
        part = xp.log_total(xp.array(inside), choose(~inside, rearrange(logs, lambda array: array[:1]), logs))
        found = choose(~inside[0], found, part if not done else xp.logaddexp(found, part))
    return found
