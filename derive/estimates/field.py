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

from derive.estimates.roots import polynomial_root, rising_root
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
    # A factor of the scores' density, in the shape of the values, where they are not quite normal.
    tilt: Floats | None = None

    def coarser(self, axis: int) -> "Field":
        scores = [z[::2] if at == axis else z for at, z in enumerate(self.scores)]
        index = (slice(None),) * (axis + 1) + (slice(None, None, 2),)
        return Field(self.values[index], scores, None if self.tilt is None else self.tilt[index])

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

    @cached_property
    def _masses(self) -> Floats:
        """Of the nodes, by the trapezoidal rule, in the shape of the lines."""
        masses = normal_weights(self.scores) * (1.0 if self.tilt is None else self.tilt)
        lines = masses.reshape(-1, *self._lines.shape[1:])
        return np.broadcast_to(lines / lines.sum(axis=(1, 2), keepdims=True), self._lines.shape)

    def share(self, where: Mask) -> Floats:
        """Roughly, the probability of some nodes."""
        lines = np.broadcast_to(where, self.values.shape).reshape(self._lines.shape)
        return self._masses.sum(axis=(1, 2), where=lines) if lines.any() else np.zeros(len(lines))

    def probability(self, t: Floats, which: Integers | None = None) -> Floats:
        """That the function `which[i]` is at most `t[i]`. By default `t` goes round the batch."""
        which = np.arange(len(t)) % len(self.values) if which is None else which
        lines = self._lines if len(self.values) == 1 else self._lines[which]
        below, z = lines <= t[:, None, None], self.scores[-1]
        crossed = below[..., 1:] != below[..., :-1]
        asked, line, cell = np.unravel_index(np.flatnonzero(crossed), crossed.shape)
        first = np.clip(cell - _STENCIL // 2 + 1, 0, len(z) - _STENCIL)
        stencil = which[asked, None], line[:, None], first[:, None] + np.arange(_STENCIL)
        along = _crossing(self._lines[stencil] - t[asked, None], cell - first)
        if self.tilt is None:
            parts, wholes = (
                ndtr(z[cell] + (z[1] - z[0]) * along) * self._line_weights[line],
                self._line_weights,
            )
        else:
            integrals = polynomial.polyint(_fitted(self._masses[stencil], cell - first))
            parts = self._running[which[asked], line, cell] + polynomial.polyval(
                along, integrals, tensor=False
            )
            wholes = self._running[which, :, -1]
        parts = np.where(below[asked, line, cell], parts, -parts)
        return np.asarray((below[..., -1] * wholes).sum(axis=1) + np.bincount(asked, parts, len(t)))

    @cached_property
    def _running(self) -> Floats:
        """Under a tilt, the probability up to each node of a line, by polynomials through its masses."""
        count = len(self.scores[-1])
        areas, to_cells = 1 / np.arange(1, _STENCIL + 1) @ _TO_POLYNOMIAL, np.zeros((count, count))
        for cell in range(count - 1):
            first = min(max(cell - _STENCIL // 2 + 1, 0), count - _STENCIL)
            to_cells[first : first + _STENCIL, cell + 1] = areas[cell - first]
        return np.asarray(np.cumsum(self._masses @ to_cells, axis=2))

    def changes(self, t: Floats) -> Floats:
        """How that probability moves when each axis in turn loses every other node: a row for each."""
        changes: Floats = np.array([each.probability(t) for each in self._halves]) - self.probability(t)
        return changes

    @cached_property
    def _halves(self) -> list["Field"]:
        return [self.coarser(axis) for axis in range(len(self.scores))]

    def rough_quantiles(self, probabilities: Sequence[float]) -> Floats:
        """From the nodes alone, to about a step of the scores. The shape is (probabilities, batch)."""
        field = self.at_most(_MOST_SORTED)
        values = field.values.reshape(len(self.values), -1)
        order = np.argsort(values, axis=1)
        totals = np.cumsum(np.take_along_axis(field._masses.reshape(values.shape), order, axis=1), axis=1)
        at = np.array([np.minimum((totals < p).sum(axis=1), values.shape[1] - 1) for p in probabilities])
        rows = np.arange(len(values))
        return np.asarray(values[rows, order[rows, at]])

    def quantiles(
        self, probabilities: Sequence[float], start: Floats, step: Floats | float, tolerance: Floats | float
    ) -> Floats:
        """Sought from `start`, which has their shape: (probabilities, batch)."""
        (least, most), p = self._range, np.array(probabilities)[:, None]
        # Where the function is infinite with enough probability, there is no root to look for.
        high, low = self._infinite[1] > 1 - p, self._infinite[0] >= p

        def excess(t: Floats, which: Integers) -> Floats:
            at, owner = np.divmod(which, len(least))
            found = ndtri(np.clip(self.probability(t, owner), 0, 1)) - ndtri(p[at, 0])
            return np.where((high | low)[at, owner], 0.0, found)

        start = np.clip(np.nan_to_num(start), least, most)
        found = rising_root(excess, *(each.ravel() for each in np.broadcast_arrays(start, step, tolerance)))
        return np.where(high, np.inf, np.where(low, -np.inf, np.clip(found.reshape(high.shape), least, most)))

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


def _fitted(near: Floats, at: Integers) -> Floats:
    """The polynomial through each row of equally spaced values, with a column of coefficients for each."""
    terms = _TO_POLYNOMIAL[_STENCIL // 2 - 1] @ near.T
    # Only a cell near an end of its line is off the middle of its stencil.
    off = np.flatnonzero(at != _STENCIL // 2 - 1)
    terms[:, off] = np.einsum("ijk,ik->ji", _TO_POLYNOMIAL[at[off]], near[off])
    return np.asarray(terms)


def _crossing(near: Floats, at: Integers) -> Floats:
    """How far through its cell each row of equally spaced values crosses zero. The cell starts at `at`."""
    rows = np.arange(len(at))
    start, end = near[rows, at], near[rows, at + 1]
    terms = _fitted(near, at)
    ends = np.zeros(len(at)), np.ones(len(at))
    found = polynomial_root(terms, ends, (start, end))
    # Beside an infinite or unknown value no polynomial fits. Refining the grid shrinks such cells.
    straight = np.where(np.isfinite(end - start), start / (start - end), 0.5)
    return np.where(np.isfinite(terms).all(axis=0), found, straight)
