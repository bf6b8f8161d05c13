"""Costly smooth functions of one variable, fitted once by Chebyshev series whose error is checked."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebpts1, chebvander

from derive.runtime.base.types import Floats, Value
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, radius

_DEGREE = 14
_TO_POWERS = np.array([np.pad(cheb2poly([0] * k + [1]), (0, _DEGREE - k)) for k in range(_DEGREE + 1)]).T
NODES = chebpts1(_DEGREE + 1)
PANEL, _NARROWEST_PANEL = 0.5, 0.25
# The Lebesgue constant: how far interpolation can magnify errors in the values.
_MAGNIFICATION = 3.0
GOOD = 1e-12


@dataclass(frozen=True)
class Interpolant:
    start: float
    panel: float
    # Shape (degree + 1, panels).
    coefficients: Floats
    errors: Floats

    @property
    def end(self) -> float:
        return self.start + self.panel * len(self.errors)

    @property
    def edges(self) -> Floats:
        return np.linspace(self.start, self.end, len(self.errors) + 1)

    def part(self, first: int, last: int) -> "Interpolant":
        return Interpolant(
            self.edges[first], self.panel, self.coefficients[:, first:last], self.errors[first:last]
        )

    def __call__(self, points: Floats) -> Ball:
        """At points between `start` and `end`."""
        scaled = (points - self.start) / self.panel
        panel = np.clip(np.nan_to_num(scaled), 0, len(self.errors) - 1).astype(np.intp)
        local, value = 2 * (scaled - panel) - 1, self._powers[-1].take(panel)
        for row in self._powers[-2::-1]:
            value *= local
            value += row.take(panel)
        return Ball(value, self.errors.take(panel))

    @cached_property
    def _powers(self) -> Floats:
        """The series as polynomials, which take fewer operations."""
        return np.asarray(_TO_POWERS @ self.coefficients)


def fit_series(values: Ball) -> tuple[Floats, Floats, Floats]:
    """Per column of values at NODES: the series, the error that it adds, and the one it inherits."""
    coefficients = np.linalg.solve(chebvander(NODES, _DEGREE), np.nan_to_num(values.value))
    inherited = _MAGNIFICATION * (radius(values) + 4 * ROUNDOFF * np.abs(values.value)).max(axis=0)
    return coefficients, 2 * np.abs(coefficients[-4:]).sum(axis=0), inherited


def tabulate(
    function: Callable[[Floats], Value], start: float, end: float, panel: float = PANEL
) -> Interpolant:
    points = np.arange(start, end, panel) + panel * (1 + NODES[:, None]) / 2
    coefficients, left_out, inherited = fit_series(as_ball(function(points)))
    if panel > _NARROWEST_PANEL and (left_out > 10 * (GOOD + inherited)).any():
        return tabulate(function, start, end, panel / 2)
    return Interpolant(start, panel, coefficients, left_out + inherited)
