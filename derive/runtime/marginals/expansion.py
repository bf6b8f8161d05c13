"""The closed form Gamma(s) sum +-(rates + some gaps)^-s of a training sample's marginal.

The signs alternate, so it can cancel. It is used only where its own error bound shows that it has not.
"""

from collections.abc import Sequence
from functools import reduce
from math import lgamma
from operator import add

import numpy as np

from derive.runtime.base.types import Array, Floats, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius

MOST_GROUPS = 8
# (constant, shape, rate, gap, the prior's shape), as a generated expansion returns them.
Part = Sequence[Value]


def whole_shape(parts: Sequence[Part]) -> int | None:
    """s, if it is a positive integer."""
    shape = sum(float(np.ravel(centre(item))[0]) for item in (parts[0][4], *(part[1] for part in parts)))
    return (
        round(shape)
        if shape > 0.5 and abs(shape - round(shape)) < 1e-9 and len(parts) <= MOST_GROUPS
        else None
    )


def log_expanded(xp: Arithmetic, parts: Sequence[Part]) -> Ball:
    shape = whole_shape(parts)
    if shape is None:
        return Ball(xp.array(np.full((1, 1), np.nan)))
    rate = reduce(add, (part[2] for part in parts))
    # In units of the total rate no power can overflow.
    gaps = [xp.divide(centre(part[3]), centre(rate)) for part in parts]
    plus, minus = signed_sums([1.0] + [0.0] * (len(parts) - 1), gaps, shape)
    rest = reduce(add, (part[0] for part in parts)) - shape * xp.log(rate)
    if xp.precise:
        return Ball(rest + xp.log(xp.constant(reduce(int.__mul__, range(1, shape), 1)) * (plus - minus)))
    # The sum is a positive integral, whose relative change is at most (s + 1) times each input's.
    inputs = radius(rate) / centre(rate) + sum(radius(part[3]) / centre(part[3]) for part in parts)
    error = cancellation(plus, minus, shape, len(parts)) + (shape + len(parts)) * inputs
    value = np.log(plus - minus) + lgamma(shape)
    return Ball(value, error + 4 * ROUNDOFF * np.abs(value)) + rest  # type: ignore[no-any-return]


def signed_sums(rates: Sequence[Value], gaps: Sequence[Value], shape: int) -> tuple[Array, Array]:
    """The terms with an even number of gaps, and those with an odd number, each added up."""
    bases: list[tuple[Value, int]] = [(0, 0)]
    for rate, gap in zip(rates[:-1], gaps[:-1], strict=True):
        bases = [
            (base + step, parity ^ odd)
            for base, parity in bases
            for odd, step in enumerate((rate, rate + gap))
        ]
    sums: list[Value] = [None, None]
    for odd, step in enumerate((rates[-1], rates[-1] + gaps[-1])):
        for base, parity in bases:
            term = _reciprocal_power(base + step, shape)
            sums[parity ^ odd] = term if sums[parity ^ odd] is None else term + sums[parity ^ odd]
    return sums[0], sums[1]


def cancellation(plus: Floats, minus: Floats, shape: int, groups: int) -> Floats:
    """A bound on the relative error of plus - minus."""
    return roundings(shape, groups) * plus / np.maximum(plus - minus, 0.0)


def roundings(shape: int, groups: int) -> float:
    return float(2 * ROUNDOFF * (shape * (groups + 3) + 2 ** (groups - 1)))


def _reciprocal_power(base: Value, power: int) -> Value:
    if not isinstance(base, np.ndarray) or base.dtype == object:
        return 1 / base**power
    result = np.divide(1.0, base, out=base)
    if power == 2:
        return np.square(result, out=result)
    return reduce(np.multiply, [result] * power)
