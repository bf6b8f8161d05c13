"""Maps from the real line onto a parameter's range, under which a power-law tail becomes a straight line."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from derive.runtime.arithmetic import Arithmetic
from derive.runtime.ball import centre
from derive.runtime.types import Array, Floats, Integers, Value


@dataclass(frozen=True)
class Point:
    """A node of quadrature. The distances to the ends are exact even where `value` rounds onto an end."""

    value: Value
    log_above: Value = None
    log_below: Value = None


@dataclass(frozen=True)
class Interval:
    """One interval per row. `None` is an infinite end."""

    lower: Array | None
    upper: Array | None
    # On the whole line the map is middle + scale sinh(u), or the identity until those are known.
    middle: Array | None = None
    scale: Array | None = None
    # For a piece of a longer interval: the logs of its distances to that interval's ends.
    log_before: Array | None = None
    log_after: Array | None = None

    def take(self, rows: Integers) -> Self:
        return replace(self, **{name: part[rows] for name, part in vars(self).items() if part is not None})

    def place(self, xp: Arithmetic, u: Value) -> tuple[Point, Value]:
        """The point that u stands for, and the log of the map's derivative there."""
        point, log_jacobian = self._place(xp, u)
        if self.log_before is not None:
            point = replace(point, log_above=xp.logaddexp(self.log_before, point.log_above))
        if self.log_after is not None:
            point = replace(point, log_below=xp.logaddexp(self.log_after, point.log_below))
        return point, log_jacobian

    def _place(self, xp: Arithmetic, u: Value) -> tuple[Point, Value]:
        if self.lower is not None and self.upper is not None:
            log_length = xp.log(self.upper - self.lower)
            log_above, log_below = log_length - xp.log1pexp(-u), log_length - xp.log1pexp(u)
            first_half = np.asarray(centre(u) < 0, dtype=bool)
            end = np.where(first_half, self.lower, self.upper)
            step = first_half * xp.exp(log_above) - ~first_half * xp.exp(log_below)
            return Point(end + step, log_above, log_below), log_above + log_below - log_length
        if self.lower is not None:
            return Point(self.lower + xp.exp(u), log_above=u), u
        if self.upper is not None:
            return Point(self.upper - xp.exp(u), log_below=u), u
        if self.middle is None or self.scale is None:
            return Point(u), 0
        rising, falling = xp.exp(u), xp.exp(-u)
        half = self.scale / 2
        return Point(self.middle + half * (rising - falling)), xp.log(half * (rising + falling))

    def position(self, values: Floats) -> Floats:
        """The u of each value; not finite for a value outside the interval."""
        if self.lower is None and self.upper is None:
            if self.middle is None or self.scale is None:
                return values
            return np.arcsinh((values - self.middle.astype(float)) / self.scale.astype(float))
        above = 0.0 if self.lower is None else np.log(values - self.lower.astype(float))
        below = 0.0 if self.upper is None else np.log(self.upper.astype(float) - values)
        return np.asarray(below if self.lower is None else above - below)
