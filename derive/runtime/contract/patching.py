"""Choose between formulas case by case, for arrays and balls alike."""

from collections.abc import Callable
from math import log
from typing import Any

import numpy as np

from derive.runtime.base.types import Array, Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius, rearrange
from derive.runtime.quadrature import rows


def least_change(xp: Arithmetic) -> float:
    """The log of the least relative change that matters: in mpmath, some way below the accuracy asked for."""
    return -xp.accuracy - 10 if xp.precise else log(ROUNDOFF)


def choose(where: Mask, this: Value, otherwise: Value) -> Value:
    if not np.asarray(where).any():
        return otherwise
    value = np.where(where, centre(this), centre(otherwise))
    if not isinstance(this, Ball) and not isinstance(otherwise, Ball):
        return value
    return Ball(value, np.where(where, radius(this), radius(otherwise)))


def patched(where: Mask, values: Value, mend: Callable[..., Value], *arguments: Any) -> Value:
    """`mend(values, *arguments)` where the mask holds, computed for those cases alone, as one column."""
    if not where.any():
        return values
    shape = np.broadcast_shapes(np.shape(where), *(leaf.shape for leaf in rows.leaves([values, arguments])))
    mask = where if np.shape(where) == shape else np.broadcast_to(where, shape)
    places = np.nonzero(mask)

    def picked(array: Array) -> Array:
        # Indexing each axis that varies spares a broadcast copy, which would be most of the work here.
        own = places[len(shape) - array.ndim :]
        cases = array[tuple(at if size > 1 else 0 * at for at, size in zip(own, array.shape, strict=True))]
        return cases[:, None, None] if array.ndim else array

    def placed(old: Array, new: Array) -> Array:
        array = np.empty(shape, np.result_type(old, new))
        array[...], array[places] = old, np.ravel(new)
        return array

    found = mend(*rows.each(lambda leaf: rearrange(leaf, picked), [values, *arguments]))
    value = placed(centre(values), centre(found))
    if not isinstance(values, Ball) and not isinstance(found, Ball):
        return value
    return Ball(value, placed(radius(values), radius(found)))
