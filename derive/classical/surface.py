"""The log-likelihood as a surface to climb, in coordinates that have no bounds and no units."""

from dataclasses import dataclass

import numpy as np

from derive.classical.likelihood import Likelihood
from derive.runtime.base.types import Floats, Mask


@dataclass(frozen=True)
class Surface:
    """Points have the shape (..., cells, parameters), and hold every parameter, free or not.

    A step has an entry for each free parameter: the separate ones, then the common ones. It is in the log
    of the distance to each finite end of the range, and is taken from the point itself, so that neither
    units nor offsets cost digits.
    """

    likelihood: Likelihood
    separate: tuple[int, ...]
    common: tuple[int, ...]
    # The ends of each parameter's range in each cell.
    lower: Floats
    upper: Floats

    @property
    def free(self) -> list[int]:
        return [*self.separate, *self.common]

    def total(self, by_cell: Floats) -> Floats:
        """Cells that a common parameter ties together rise and fall as one."""
        if not self.common:
            return by_cell
        return np.broadcast_to(by_cell.sum(axis=-1, keepdims=True), by_cell.shape)

    def everywhere(self, by_cell: Mask) -> Mask:
        return np.asarray(self.total(np.where(by_cell, 0.0, 1.0)) == 0)

    def height(self, points: Floats) -> Floats:
        """Of each cell alone."""
        inside = ((points > self.lower) & (points < self.upper))[..., self.free].all(axis=-1)
        return np.where(inside, self.likelihood(points), -np.inf)

    def slope(self, points: Floats) -> Floats:
        """The change in each free parameter per unit of step."""
        above, below = (points - self.lower)[..., self.free], (self.upper - points)[..., self.free]
        near, far = np.minimum(above, below), np.maximum(above, below)
        return np.where(np.isinf(near), 1.0, near / (1 + near / far))

    def moved(self, points: Floats, steps: Floats) -> Floats:
        free = self.free
        result = np.array(np.broadcast_to(points, (*steps.shape[:-1], points.shape[-1])))
        for axis, index in enumerate(free):
            result[..., index] = _moved(
                points[..., index], steps[..., axis], self.lower[:, index], self.upper[:, index]
            )
        return result

    def best_of(self, points: Floats, steps: Floats, coupled: bool = True) -> tuple[Floats, Floats]:
        """The highest of the steps along the first axis, and its height. The first wins a tie."""
        trials = self.moved(points, steps)
        heights = self.height(trials)
        best = (self.total(heights) if coupled else heights).argmax(axis=0)[None]
        return np.take_along_axis(trials, best[..., None], 0)[0], np.take_along_axis(heights, best, 0)[0]

    def along(self, axis: int, lengths: Floats) -> Floats:
        """Steps in one coordinate."""
        steps = np.zeros((*lengths.shape, len(self.free)))
        steps[..., axis] = lengths
        return steps

    def widths(self, points: Floats) -> Floats:
        """For each coordinate, the step over which the surface bends by about 1, by bisection of its log."""
        here, found = self.height(points), []
        for axis, index in enumerate(self.free):
            bounded = np.isfinite(self.lower[0, index]) or np.isfinite(self.upper[0, index])
            exponent, reach = (-31.0, 16.0) if bounded else (0.0, 512.0)
            exponents = np.full(here.shape, exponent)
            while reach >= 0.5:
                steps = self.along(axis, np.stack([2.0**exponents, -(2.0**exponents)]))
                bend = 2 * here - self.height(self.moved(points, steps)).sum(axis=0)
                bend = bend if axis < len(self.separate) else self.total(bend)
                exponents += np.where(np.abs(bend) < 1, reach, -reach)
                reach /= 2
            found.append(2.0**exponents)
        return np.stack(found, axis=-1)


def _moved(value: Floats, step: Floats, lower: Floats, upper: Floats) -> Floats:
    has_lower, has_upper = np.isfinite(lower[0]), np.isfinite(upper[0])
    above, below = value - lower, upper - value
    if has_lower and has_upper:
        return value + above * (below * np.expm1(step) / (above * np.exp(step) + below))
    if has_lower:
        return np.where(step > -1, value + above * np.expm1(step), lower + above * np.exp(step))
    if has_upper:
        return np.where(step < 1, value - below * np.expm1(-step), upper - below * np.exp(-step))
    return value + step
