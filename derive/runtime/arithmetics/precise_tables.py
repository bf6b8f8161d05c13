"""A costly function on the real line, interpolated in mpmath on panels that are fitted as they are needed."""

from collections.abc import Callable
from functools import cache, partial
from math import ceil
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.base.types import Array

# What each further node gains, in the log of the error, where the function is as smooth as usual.
_GAIN = 1.6
_SPARE_NODES = 4
_LAST_PANEL = 9
# Enough for a function that cancels to the second power of exp(|u|).
_DIGITS_PER_UNIT = 0.9

Piece: TypeAlias = Callable[[Array], Array]


class Panels:
    """The panels end at 0, 1, 2, 4, 8 and so on, each way. `function` takes points and extra digits."""

    def __init__(self, context: Any, accuracy: float, function: Callable[[Array, int], Array]) -> None:
        self._context, self._function, self._tolerance = context, function, context.exp(-accuracy)
        count = ceil(accuracy / _GAIN) + _SPARE_NODES
        self._turns = [context.mpf(2 * k + 1) / (2 * count) for k in range(count)]
        self._nodes = np.array([context.cospi(turn) for turn in self._turns])
        self._weights = np.array([(-1) ** k * context.sinpi(turn) for k, turn in enumerate(self._turns)])
        self._accuracy, self._piece = accuracy, cache(self._make_piece)

    def __call__(self, u: Array) -> Array:
        near = np.nan_to_num(u.astype(float))
        panels = np.where(near < 0, -1, 1) * (np.clip(np.frexp(near)[1], 0, _LAST_PANEL) + 1)
        result = np.empty(u.shape, dtype=object)
        for panel in np.unique(panels).tolist():
            result[panels == panel] = self._piece(panel)(u[panels == panel])
        return result

    def _make_piece(self, panel: int) -> Piece:
        side = 1 if panel > 0 else -1
        end = self._context.ldexp(side, abs(panel) - 1)
        start = end / 2 if abs(panel) > 1 else 0 * end
        if abs(start) > self._accuracy and (line := self._continued(self._piece(panel - side), start)):
            return line
        extra = ceil(_DIGITS_PER_UNIT * abs(end)) if abs(start) < 2 * self._accuracy else 0
        middle, half = (end + start) / 2, (end - start) / 2
        for digits in sorted({0, extra}) if abs(panel) <= _LAST_PANEL else ():
            values = self._function(self._nodes * half + middle, digits)
            if self._has_converged(values):
                return np.vectorize(partial(self._interpolate, values, middle, half), otypes=[object])
        return lambda u: self._function(u, extra)

    def _continued(self, inner: Piece, start: Any) -> Piece | None:
        """The straight line that the function has become, if it has."""
        last, before, earlier = inner(np.array([start, start * 7 / 8, start * 6 / 8]))
        if not abs(last - 2 * before + earlier) < self._tolerance:
            return None
        return lambda u: (u - start) * ((last - before) * 8 / start) + last

    def _has_converged(self, values: Array) -> bool:
        """Whether the last terms of the values' Chebyshev series are negligible."""
        count = len(values)
        waves = (
            [self._context.cospi(degree * turn) for turn in self._turns] for degree in range(count - 3, count)
        )
        return all(2 * abs(self._context.fdot(values, wave)) / count < self._tolerance for wave in waves)

    def _interpolate(self, values: Array, middle: Any, half: Any, u: Any) -> Any:
        """By the barycentric formula."""
        gaps = self._nodes - (u - middle) / half
        if not gaps.all():
            return values[np.flatnonzero(gaps == 0)[0]]
        shares = self._weights / gaps
        return self._context.fdot(shares, values) / self._context.fsum(shares)
