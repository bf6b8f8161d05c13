"""Maps from the real line onto a parameter's range, under which a power-law tail becomes a straight line."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import centre


@dataclass(frozen=True)
class Point:
    """A node of quadrature. The distances to the ends are exact even where `value` rounds onto an end."""

    value: Value
    log_above: Value = None
    log_below: Value = None

    def position(self, xp: Arithmetic) -> Value:
        """The u that `Interval.of_range` maps to this point."""
        if self.log_above is None and self.log_below is None:
            return xp.arcsinh(self.value)
        if self.log_above is None or self.log_below is None:
            return self.log_below if self.log_above is None else self.log_above
        return self.log_above - self.log_below


@dataclass(frozen=True)
class Interval:
    """One interval per row. `None` is an infinite end.

    u is the logit of the position between two ends, and the log of the distance from a single one.
    """

    lower: Array | None
    upper: Array | None
    # On the whole line the map is middle + scale sinh(u), or the identity until those are known.
    middle: Array | None = None
    scale: Array | None = None
    is_piece: bool = False
    # For a piece of a longer interval: the logs of its distances to that interval's ends.
    log_before: Array | None = None
    log_after: Array | None = None

    @classmethod
    def of_range(cls, xp: Arithmetic, lower: Array | None, upper: Array | None) -> Self:
        return cls(lower, upper, xp.array([0]), xp.array([1]))

    def take(self, rows: Integers) -> Self:
        parts: dict[str, Any] = {
            name: part[rows] for name, part in vars(self).items() if isinstance(part, np.ndarray)
        }
        return replace(self, **parts)

    def place(self, xp: Arithmetic, u: Value, in_logs: bool = False) -> tuple[Point, Value]:
        """The point that u stands for, and the log of the map's derivative there.

        With `in_logs`, the point's `log_above` and `log_below` are left out of the derivative: the integrand
        has added them to its own terms, where they can cancel exactly.
        """
        near, rest = self._place(xp, u)
        far = {"log_above": self.log_before, "log_below": self.log_after}
        whole = {}
        for name, distance in far.items():
            own = getattr(near, name)
            if own is not None:
                # The end of a piece is an end of the whole range only if the range is finite on that side.
                kept = own if distance is None else xp.logaddexp(distance, own)
                whole[name] = None if self.is_piece and distance is None else kept
                if not in_logs or whole[name] is None:
                    rest = rest + own
                elif distance is not None:
                    rest = rest - xp.log1pexp(distance - own)
        return Point(near.value, **whole), rest

    def _place(self, xp: Arithmetic, u: Value) -> tuple[Point, Value]:
        """The point, and the log of the derivative over the distances to the ends."""
        if self.lower is not None and self.upper is not None:
            log_length = xp.log(self.upper - self.lower)
            log_above, log_below = log_length - xp.log1pexp(-u), log_length - xp.log1pexp(u)
            first_half = np.asarray(centre(u) < 0, dtype=bool)
            end = np.where(first_half, self.lower, self.upper)
            step = first_half * xp.exp(log_above) - ~first_half * xp.exp(log_below)
            return Point(end + step, log_above, log_below), -log_length
        if self.lower is not None:
            return Point(self.lower + xp.exp(u), log_above=u), 0
        if self.upper is not None:
            return Point(self.upper - xp.exp(u), log_below=u), 0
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
            return np.asarray(np.arcsinh((values - self.middle.astype(float)) / self.scale.astype(float)))
        above = 0.0 if self.lower is None else np.log(values - self.lower.astype(float))
        below = 0.0 if self.upper is None else np.log(self.upper.astype(float) - values)
        return np.asarray(below if self.lower is None else above - below)
