"""Choose between formulas case by case, for arrays and balls alike."""

from collections.abc import Callable
from math import log
from typing import Any

import numpy as np

from derive.runtime.base.types import Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius, rearrange, spread_over
from derive.runtime.quadrature import rows


def least_change(xp: Arithmetic) -> float:
    """The log of the least relative change that matters: in mpmath, some way below the accuracy asked for."""
    return -xp.accuracy - 10 if xp.precise else log(ROUNDOFF)


def choose(where: Mask, this: Value, otherwise: Value) -> Value:
    if not np.any(where):
        return otherwise
    value = np.where(where, centre(this), centre(otherwise))
    if not isinstance(this, Ball) and not isinstance(otherwise, Ball):
        return value
    return Ball(value, np.where(where, radius(this), radius(otherwise)))


def patched(where: Mask, values: Value, mend: Callable[..., Value], *arguments: Any) -> Value:
    """`mend(values, *arguments)` where the mask holds, computed for those cases alone, as one column."""
    if not np.any(where):
        return values
    shape = np.broadcast_shapes(np.shape(where), *(leaf.shape for leaf in rows.leaves([values, arguments])))
    mask = np.broadcast_to(where, shape)

    def column(leaf: Value) -> Value:
        return rearrange(leaf, lambda array: np.broadcast_to(array, shape)[mask][:, None, None])

    found = spread_over(mend(*rows.each(column, [values, *arguments])), (int(mask.sum()), 1, 1))
    places = np.maximum(np.cumsum(mask) - 1, 0).reshape(shape)
    return choose(mask, rearrange(found, lambda array: array.ravel()[places]), values)
