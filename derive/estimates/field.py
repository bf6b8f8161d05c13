"""The distribution of a function of independent standard normal scores, from its values on a grid.

Along the last axis, the pivot, the places where the function crosses t are found by interpolation, and the
normal distribution function there gives P(function <= t) exactly. That is a smooth function of the other
scores, so the trapezoidal rule over them converges geometrically; at a corner, as the step squared.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.polynomial import polynomial
from scipy.special import ndtr, ndtri

from derive.estimates.roots import bracketed_root, rising_root
from derive.runtime.base.types import Floats, Integers, Mask

_STENCIL = 8
# For each place of a cell in its stencil, the map from values to a polynomial with the cell as [0, 1].
_TO_POLYNOMIAL = np.array(
    [np.linalg.inv(np.vander(np.arange(_STENCIL) - at, increasing=True)) for at in range(_STENCIL - 1)]
)
_MOST_SORTED = 20_000


@dataclass(frozen=True)
class Field:
    # A batch of functions, then an axis for each score. NaN stands for a value that is not known.
    values: Floats
    # Evenly spaced, and odd in number.
    scores: Sequence[Floats]

    def coarser(self, axis: int) -> "Field":
        scores = [z[::2] if at == axis else z for at, z in enumerate(self.scores)]
        return Field(self.values[(slice(None),) * (axis + 1) + (slice(None, None, 2),)], scores)

    def at_most(self, nodes: int) -> "Field":
        if self.values[0].size <= nodes or max(self.values.shape[1:]) < 2 * _STENCIL:
            return self
        return self.coarser(int(np.argmax(self.values.shape[1:]))).at_most(nodes)

    @cached_property
    def _lines(self) -> Floats:
        return self.values.reshape(len(self.values), -1, len(self.scores[-1]))

    @cached_property
    def _line_weights(self) -> Floats:
        return normal_weights(self.scores[:-1]).ravel()

    def share(self, where: Mask) -> Floats:
        """Roughly, the probability of some nodes."""
        lines = where.reshape(self._lines.shape)
        if not lines.any():
            return np.zeros(len(lines))
        return np.asarray(lines @ normal_weights(self.scores[-1:]) @ self._line_weights)

    def probability(self, t: Floats) -> Floats:
        """That each function is at most its t."""
        below, z = self._lines <= t[:, None, None], self.scores[-1]
        crossed = below[..., 1:] != below[..., :-1]
        batch, line, cell = np.unravel_index(np.flatnonzero(crossed), crossed.shape)
        first = np.clip(cell - _STENCIL // 2 + 1, 0, len(z) - _STENCIL)
        near = self._lines[batch[:, None], line[:, None], first[:, None] + np.arange(_STENCIL)]
        place = z[cell] + (z[1] - z[0]) * _crossing(near - t[batch, None], cell - first)
        parts = np.where(below[batch, line, cell], 1, -1) * ndtr(place) * self._line_weights[line]
        return np.asarray(below[..., -1] @ self._line_weights + np.bincount(batch, parts, len(t)))

    def changes(self, t: Floats) -> Floats:
        """How that probability moves when each axis in turn loses every other node: a row for each."""
        return np.array([each.probability(t) for each in self._halves]) - self.probability(t)

    @cached_property
    def _halves(self) -> list["Field"]:
        return [self.coarser(axis) for axis in range(len(self.scores))]

    def rough_quantiles(self, probabilities: Sequence[float]) -> Floats:
        """From the nodes alone, to about a step of the scores. The shape is (probabilities, batch)."""
        field = self.at_most(_MOST_SORTED)
        values = field.values.reshape(len(self.values), -1)
        order = np.argsort(values, axis=1)
        totals = np.cumsum(normal_weights(field.scores).ravel()[order], axis=1)
        at = np.array([np.minimum((totals < p).sum(axis=1), values.shape[1] - 1) for p in probabilities])
        rows = np.arange(len(values))
        return values[rows, order[rows, at]]

    def quantile(
        self, probability: float, start: Floats, step: Floats | float, tolerance: Floats | float
    ) -> Floats:
        least, most = self._range
        wanted = ndtri(probability)

        def excess(t: Floats, which: Integers) -> Floats:
            some = self if len(which) == len(self.values) else Field(self.values[which], self.scores)
            return np.where((high | low)[which], 0.0, ndtri(np.clip(some.probability(t), 0, 1)) - wanted)

        # Where the function is infinite with enough probability, there is no root to look for.
        high, low = self._infinite[1] > 1 - probability, self._infinite[0] >= probability
        start = np.clip(np.nan_to_num(start), least, most)
        found = rising_root(excess, start, step, tolerance)
        return np.where(high, np.inf, np.where(low, -np.inf, np.clip(found, least, most)))

    @cached_property
    def _range(self) -> tuple[Floats, Floats]:
        finite = np.isfinite(self._lines)
        return (
            self._lines.min(axis=(1, 2), where=finite, initial=np.inf),
            self._lines.max(axis=(1, 2), where=finite, initial=-np.inf),
        )

    @cached_property
    def _infinite(self) -> tuple[Floats, Floats]:
        least, most = self._range
        if not np.isinf(self.values).any():
            return np.zeros(len(least)), np.zeros(len(least))
        return self.probability(np.nextafter(least, -np.inf)), 1 - self.probability(most)


def normal_weights(scores: Sequence[Floats]) -> Floats:
    """Of the trapezoidal rule for independent standard normal variables. They add up to 1."""
    heights = [np.exp(-z * z / 2) for z in scores]
    return reduce(np.multiply.outer, [height / height.sum() for height in heights], np.ones(()))


def _crossing(near: Floats, at: Integers) -> Floats:
    """How far through its cell each row of equally spaced values crosses zero. The cell starts at `at`."""
    rows = np.arange(len(at))
    start, end = near[rows, at], near[rows, at + 1]
    terms = np.empty(near.T.shape)
    for place in np.unique(at):
        terms[:, at == place] = _TO_POLYNOMIAL[place] @ near[at == place].T
    ends = np.zeros(len(at)), np.ones(len(at))
    found = bracketed_root(
        lambda x, some: polynomial.polyval(x, terms[:, some], tensor=False), ends, (start, end), 1e-11
    )
    # Beside an infinite or unknown value no polynomial fits. Refining the grid shrinks such cells.
    straight = np.where(np.isfinite(end - start), start / (start - end), 0.5)
    return np.where(np.isfinite(terms).all(axis=0), found, straight)
