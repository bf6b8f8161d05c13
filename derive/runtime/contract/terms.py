"""What one unit adds to a log-likelihood, for each kind of term, in any arithmetic.

    failed    x             log f(x)
    right     x             log S(x) = log P(X > x)
    left      x             log F(x) = log P(X <= x)
    interval  lower, upper  log(S(lower) - S(upper))
    entry     x             -log S(x)

Columns have the shape (units, cases, cases), and broadcast with `values`, one for each parameter.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, reduce
from math import exp
from operator import add

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Integers, Mask, Value
from derive.runtime.contract import counts
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.contract.patching import choose, least_change, patched
from derive.runtime.contract.sample import Sample
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, join, spread_over
from derive.runtime.floats.sums import total

# A difference of probabilities that loses more digits than a fifth of those carried is integrated instead.
_SHARE_LOST = 0.2
# In float64, one whose noise would keep a quadrature halving: the ends' logs differ by less than this many
# roundings over its tolerance. The bounds keep the noise below 1e-11, and the rule's own error below 1e-16.
_ROUNDINGS, _NARROW = 2000, (1e-5, 0.025)
_MOST_PICKED = 0.25
_NEGLIGIBLE = -1e4
# Above this, a difference of sixteen digits less is still a normal number.
_UNDERFLOWS = 1e-250


def log_likelihood(xp: Arithmetic, evaluator: Evaluator, sample: Sample, values: Sequence[Value]) -> Value:
    """The weighted sum of every term of a sample. A unit of no weight adds nothing, whatever its term."""
    sums = [xp.array([[0]])]
    for kind, (*columns, weight) in sample.terms.items():
        if columns[0].shape[0]:
            logs = log_term(xp, evaluator, kind, columns, values)
            if np.shape(centre(logs))[:-2] != columns[0].shape[:1]:
                logs = spread_over(logs, np.broadcast_shapes(np.shape(centre(logs)), columns[0].shape))
            sums.append(total(weight, choose(centre(weight) == 0, 0, logs)))
    return reduce(add, sums)


def log_term(
    xp: Arithmetic, evaluator: Evaluator, kind: str, columns: Sequence[Value], values: Sequence[Value]
) -> Value:
    """An exact value must lie inside the support. The ends of other terms may lie anywhere."""
    return _TERMS[kind](xp, evaluator, *columns, values)


def _failed(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> Value:
    return evaluator.term("failed")(xp, x, *values)


def _right(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> Value:
    if evaluator.support.discrete:
        return counts.log_survival(xp, evaluator, x, values)
    below, above = _outside(xp, evaluator, x, values)
    return choose(below, 0, choose(above, -np.inf, evaluator.term("right")(xp, x, *values)))


def _left(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> Value:
    if evaluator.support.discrete:
        return counts.log_cdf(xp, evaluator, x, values)
    (below, above), logs = _outside(xp, evaluator, x, values), evaluator.term("left")(xp, x, *values)
    start = evaluator.support.ends(xp, *values)[0]
    if start is not None:
        # The formula may be 1 - S, which cancels here; any may underflow.
        least = -np.inf if _keeps_digits(evaluator, "left") else _SHARE_LOST * least_change(xp)
        small = ~(_floats(logs) > least) & ~below
        if small.any():
            logs = _integrated_where(small, logs, xp, evaluator, start + 0 * x, x, values, from_start=True)
    return choose(below, -np.inf, choose(above, 0, logs))


@lru_cache(maxsize=64)
def _keeps_digits(evaluator: Evaluator, kind: str) -> bool:
    """Whether the formula for log F or log S is good to 12 digits just above the start, by its error bound.

    This only spares work: wherever it fails later, the bound says so.
    """
    with float64() as xp:
        values = [xp.data(np.full((1, 1), parameter.usual)) for parameter in evaluator.parameters]
        if (start := evaluator.support.ends(xp, *values)[0]) is None:
            return False
        x = centre(start) + np.array([1e-4, 1e-9, 1e-14])[:, None, None]
        logs = as_ball(evaluator.term(kind)(xp, Ball(x), *values))
        return bool((logs.radius < 1e-12 * np.abs(logs.value)).all())


def _entry(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> Value:
    return -_right(xp, evaluator, x, values)


def _interval(
    xp: Arithmetic, evaluator: Evaluator, lower: Value, upper: Value, values: Sequence[Value]
) -> Value:
    """P (1 - Q/P), where P and Q are the two probabilities of whichever tail is the lighter.

    A log S that keeps its digits near 0 serves for both tails, until it underflows.
    """
    if evaluator.support.discrete:
        return counts.log_between(xp, evaluator, lower, upper, values)
    ends, (first, second) = _distinct_ends(xp, lower, upper)
    above = _right(xp, evaluator, ends, values)
    larger, smaller = above[first], above[second]
    # The rounding in the difference is in proportion to this.
    size: Value = 1.0
    if not xp.precise and _keeps_digits(evaluator, "right") and not (centre(smaller) > -_UNDERFLOWS).any():
        size = np.minimum(-centre(smaller), 1.0)
    elif (early := _floats(smaller) > np.log(0.5)).any():
        below = _left(xp, evaluator, ends, values)
        larger, smaller = choose(early, below[second], larger), choose(early, below[first], smaller)
    gap = larger - smaller
    logs = choose(centre(smaller) == -np.inf, larger, larger + xp.log1mexp(gap))
    narrow = _floats(gap) < _least_gap(xp) * size
    if not narrow.any():
        return logs
    narrow = narrow & ~_outside(xp, evaluator, lower, values)[0] & ~_outside(xp, evaluator, upper, values)[1]
    return _integrated_where(narrow, logs, xp, evaluator, lower, upper, values, from_start=False)


def _distinct_ends(xp: Arithmetic, lower: Value, upper: Value) -> tuple[Value, Integers]:
    """Inspections repeat a few ages, so each is evaluated once. Also, where each end is among them."""
    ends = join([lower, upper])
    if xp.precise or ends.shape[1:] != (1, 1):
        return ends, np.arange(ends.shape[0]).reshape(2, -1)
    _, first, place = np.unique(centre(ends).ravel(), return_index=True, return_inverse=True)
    return ends[first], place.reshape(2, -1)


def _least_gap(xp: Arithmetic) -> float:
    if xp.precise:
        return exp(_SHARE_LOST * least_change(xp))
    return min(max(_ROUNDINGS * ROUNDOFF * exp(xp.accuracy), _NARROW[0]), _NARROW[1])


def _integrated_where(
    where: Mask,
    logs: Value,
    xp: Arithmetic,
    evaluator: Evaluator,
    lower: Value,
    upper: Value,
    values: Sequence[Value],
    from_start: bool,
) -> Value:
    """Gauss's three-point rule in place of a difference, where the two-point rule shows it to be better.

    Where little probability lies between two ends, the density is nearly constant between them: in the
    logarithm of the distance to the support's start, if it has one and the interval does not begin there.
    """

    def better(logs: Value, lower: Value, upper: Value, values: Sequence[Value], axis: int = 2) -> Value:
        """The five nodes go through the density together, side by side along `axis`."""
        start = None if from_start else evaluator.support.ends(xp, *values)[0]
        # Rounding the ends scales the width alike for all parameters, which cancels from any ratio.
        width = centre(upper) - centre(lower)
        width = Ball(width, ROUNDOFF * width) if isinstance(upper, Ball) and not xp.precise else width
        width = width if start is None else xp.log1p(width / (lower - start))

        near, far = xp.sqrt(xp.rational(1, 3)), xp.sqrt(xp.rational(3, 5))
        step = join([width * (1 + offset) / 2 for offset in (0 * near, near, -near, far, -far)], axis)
        lower = join([lower] * 5, axis)
        if start is None:
            heights = _failed(xp, evaluator, lower + step, values)
        else:
            x = lower + (lower - start) * xp.expm1(step)
            heights = _failed(xp, evaluator, x, values) + (xp.log(lower - start) + step)
        heights, size = (
            spread_over(heights, np.broadcast_shapes(heights.shape, step.shape)),
            width.shape[axis],
        )
        middle, *sides = (heights[(*[slice(None)] * axis, slice(k * size, (k + 1) * size))] for k in range(5))
        ratios = [xp.exp(side - middle) for side in sides]
        two, three = (ratios[0] + ratios[1]) / 2, (8 + 5 * (ratios[2] + ratios[3])) / 18
        # The rules' errors go as the fourth and the sixth power of the width.
        doubt = np.abs(centre(two / three) - 1)
        doubt = doubt if xp.precise else doubt * np.sqrt(doubt)
        settled = _floats(xp.log(doubt)) < (1 - _SHARE_LOST) * least_change(xp)
        found = middle + xp.log(width * choose(~settled, 1, three))
        if isinstance(found, Ball):
            found = found + Ball(0.0, np.where(settled, doubt, 1.0))
        # A difference is lost altogether only where the probability is far too small to matter.
        is_lost = ~(_floats(logs) > -np.inf) & (_floats(found) < _NEGLIGIBLE)
        return choose(settled | is_lost, found, logs)

    # Picking cases out costs several times what computing them does.
    if not xp.precise and where.mean() > _MOST_PICKED and lower.shape == upper.shape:
        return choose(where, better(logs, lower, upper, values, axis=0), logs)
    return patched(where, logs, better, lower, upper, list(values))


def _outside(xp: Arithmetic, evaluator: Evaluator, x: Value, values: Sequence[Value]) -> tuple[Mask, Mask]:
    """Whether x is at or below the support's start, and whether it is at or above its end."""
    lower, upper = map(centre, evaluator.support.ends(xp, *values))
    return (
        np.asarray(lower is not None and centre(x) <= lower, dtype=bool),
        np.asarray(upper is not None and centre(x) >= upper, dtype=bool),
    )


def _floats(value: Value) -> Value:
    return np.asarray(centre(value), dtype=float)


_TERMS: Mapping[str, Callable[..., Value]] = {
    "failed": _failed,
    "right": _right,
    "left": _left,
    "interval": _interval,
    "entry": _entry,
}
