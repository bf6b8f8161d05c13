"""Densities on the real line, tabulated so that their quantiles cost no more evaluations.

With w = asinh((u - peak) / width), a power-law tail in u falls exponentially in w. The line of w is cut into
panels. On each the density is a Chebyshev series, whose integral is another, and a panel is halved until
its last coefficients are negligible. Every array has a row for each density.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from derive.estimates.roots import bracketed_root
from derive.runtime.base.types import Floats, Integers
from derive.runtime.floats.ball import Ball
from derive.runtime.quadrature.peaks import find_peak

# The log-density, up to a constant, at points of shape (rows, any), for the given rows.
LogDensity: TypeAlias = Callable[[Floats, Integers], Ball]

_NODES = chebyshev.chebpts1(20)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T
_TO_INTEGRAL = chebyshev.chebint(_TO_SERIES, lbnd=-1, axis=1)
_WEIGHTS = _TO_INTEGRAL.sum(axis=1)
# The first four panels reach 10 widths from the peak, where a normal density has fallen by e^-50.
_PANEL = 1.5
# Tails are followed to 1e19 widths, and a jump is closed in on to 1e-9 of a panel.
_MOST_ROUNDS = 30
_MOST_PANELS = 600
_FARTHEST_PEAK = 1e300


@dataclass(frozen=True)
class Curves:
    peak: Floats
    width: Floats
    # In w, of shape (rows, panels + 1); and the probability below each edge.
    edges: Floats
    below: Floats
    # Of shape (terms, rows, panels): the probability from a panel's start, as a series on [-1, 1].
    series: Floats
    log_total: Floats
    # Of a probability: from the series, from the tails left out, and from the error of the density itself.
    error: Floats

    def quantiles(self, probabilities: Floats) -> Floats:
        """In the shape (rows, probabilities)."""
        rows = np.arange(len(self.peak))[:, None]
        panel = (self.below[:, 1:-1, None] < probabilities).sum(axis=1)
        series = self.series[:, rows, panel].reshape(len(self.series), -1)
        start, end = ((self.below[rows, panel + side] - probabilities).ravel() for side in (0, 1))

        def excess(x: Floats, which: Integers) -> Floats:
            return np.asarray(start[which] + chebyshev.chebval(x, series[:, which], tensor=False))

        ones = np.ones(panel.size)
        x = bracketed_root(excess, (-ones, ones), (start, end), 1e-13).reshape(panel.shape)
        left, right = self.edges[rows, panel], self.edges[rows, panel + 1]
        return np.asarray(
            self.peak[:, None] + self.width[:, None] * np.sinh(left + (right - left) * (x + 1) / 2)
        )


def tabulate(log_density: LogDensity, cuts: Floats, tolerance: Floats) -> Curves:
    """`cuts`, of shape (rows, any), are places where the density may have a corner or a peak."""
    rows = np.arange(len(cuts))
    guesses = np.hstack([np.zeros((len(rows), 1)), np.where(np.isfinite(cuts), cuts, 0.0)])
    start = guesses[rows, np.nan_to_num(log_density(guesses, rows).value, nan=-np.inf).argmax(axis=1)]
    step = np.maximum(1.0, np.abs(start) * 1e-3)
    peak = find_peak(lambda u, some: log_density(u.T, some).value.T, start, step, _FARTHEST_PEAK, widen=True)
    panels = _Panels(log_density, peak.at, peak.width, peak.height)
    corners = np.nan_to_num(np.arcsinh((cuts - peak.at[:, None]) / peak.width[:, None]), posinf=0, neginf=0)
    edges = np.sort(np.hstack([np.tile(_PANEL * np.arange(-2, 3), (len(start), 1)), corners]), axis=1)
    panels.add(edges[:, :-1], edges[:, 1:])
    for _ in range(_MOST_ROUNDS):
        low, high = (panels.tail(side) > tolerance / 100 for side in (0, -1))
        rough = panels.roughness() - tolerance[:, None] - panels.noise()
        count = int((rough > 0).sum(axis=1).max())
        if not (count or low.any() or high.any()) or panels.left.shape[1] > _MOST_PANELS:
            break
        first, last = panels.left[:, :1], panels.right[:, -1:]
        left, right = panels.remove(np.argsort(-rough, axis=1)[:, :count])
        middle = (left + right) / 2
        tails = [(first - _PANEL, first)] * bool(low.any()) + [(last, last + _PANEL)] * bool(high.any())
        panels.add(*map(np.hstack, zip((left, middle), (middle, right), *tails, strict=True)))
    return panels.curves()


class _Panels:
    """Every row has as many as the neediest. Shares are of the row's total."""

    def __init__(self, log_density: LogDensity, peak: Floats, width: Floats, height: Floats) -> None:
        self._log_density, self._peak, self._width, self._height = log_density, peak, width, height
        self.left, self.right = np.empty((2, len(peak), 0))
        # At the nodes: the density of w times the panel's half-width, and its relative error.
        self._values, self._errors = np.empty((2, len(peak), 0, len(_NODES)))

    def add(self, left: Floats, right: Floats) -> None:
        half, width = (right - left)[..., None] / 2, self._width[:, None, None]
        w = left[..., None] + half * (1 + _NODES)
        u = self._peak[:, None, None] + width * np.sinh(w)
        logs = self._log_density(u.reshape(len(u), -1), np.arange(len(u)))
        values = half * np.cosh(w) * np.exp(logs.value.reshape(u.shape) - self._height[:, None, None])
        # The node itself is rounded, which matters where the peak is narrow and far from zero.
        errors = np.broadcast_to(logs.radius, logs.shape).reshape(u.shape) + np.spacing(np.abs(u)) / width
        # What overflows counts as nothing. The caller checks the total against another quadrature.
        usable = np.isfinite(values) & (errors < 1)
        new = (left, right, np.where(usable, values, 0.0), np.where(usable, errors, 0.0))
        self._set([np.concatenate(pair, axis=1) for pair in zip(self._parts(), new, strict=True)])
        self._keep(np.lexsort((self.right, self.left), axis=1))

    def remove(self, chosen: Integers) -> tuple[Floats, Floats]:
        rows, kept = np.arange(len(chosen))[:, None], np.ones(self.left.shape, dtype=bool)
        removed = self.left[rows, chosen], self.right[rows, chosen]
        kept[rows, chosen] = False
        self._keep(np.nonzero(kept)[1].reshape(len(chosen), -1))
        return removed

    def _parts(self) -> tuple[Floats, ...]:
        return self.left, self.right, self._values, self._errors

    def _set(self, parts: list[Floats]) -> None:
        self.left, self.right, self._values, self._errors = parts

    def _keep(self, order: Integers) -> None:
        self._set([part[np.arange(len(order))[:, None], order] for part in self._parts()])

    def _total(self) -> Floats:
        return np.asarray((self._values @ _WEIGHTS).sum(axis=1, keepdims=True))

    def roughness(self) -> Floats:
        """Three coefficients, since symmetry can make any one vanish."""
        return np.asarray(np.abs(self._values @ _TO_SERIES[:, -3:]).max(axis=2) / self._total())

    def noise(self) -> Floats:
        return np.asarray((self._values * self._errors) @ _WEIGHTS / self._total())

    def tail(self, side: int) -> Floats:
        """The density of w at one end, which is about the share beyond it."""
        half = np.maximum((self.right - self.left)[:, side] / 2, 1e-300)
        return np.asarray(self._values[:, side, side] / half / self._total()[:, 0])

    def curves(self) -> Curves:
        total = self._total()
        masses = np.maximum(self._values @ _WEIGHTS / total, 0)
        return Curves(
            self._peak,
            self._width,
            np.hstack([self.left, self.right[:, -1:]]),
            np.hstack([np.zeros_like(total), np.cumsum(masses, axis=1)]),
            np.moveaxis(self._values @ _TO_INTEGRAL / total[..., None], 2, 0),
            np.log(total[:, 0] * self._width) + self._height,
            (self.roughness() + self.noise()).sum(axis=1) + self.tail(0) + self.tail(-1),
        )
