"""The quantiles of tabulated densities. On each panel the distribution function is a Legendre series."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from numpy.polynomial.legendre import leg2poly, legint

from derive.estimates.roots import polynomial_root
from derive.runtime.base.types import Floats, Mask
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.regions.curves import Curves, Densities
from derive.runtime.regions.panels import Panels, Sums, tabulate

# Tails are followed until they hold this share of the least tolerance.
_TAIL_SHARE = 0.01


@dataclass(frozen=True)
class Distributions:
    """Every array has a row for each density."""

    panels: Panels
    # Of shape (rows, panels, nodes): the density, per unit of a panel's own coordinate on [-1, 1].
    heights: Floats
    log_total: Floats
    # Of a probability: from the series, from the tails left out, and from the error of the density itself.
    error: Floats

    @classmethod
    def of(cls, xp: Arithmetic, densities: Densities, tolerance: Floats) -> Self:
        tail = _TAIL_SHARE * tolerance.min()
        curves = Curves(xp, [densities], len(tolerance), margin=-np.log(tail) - xp.accuracy)

        def is_rough(panels: Panels) -> Mask:
            _, _, misses, noise = _shares(panels)
            return np.asarray(misses > tolerance[panels.rows, None] + noise)

        panels, known = tabulate(curves, is_rough)
        heights, log_total, misses, noise = _shares(panels)
        error = np.where(known, (misses + noise).sum(axis=1) + tail, np.nan)
        return cls(panels, heights, log_total + curves.height, error)

    def quantiles(self, probabilities: Floats) -> Floats:
        """In u, and in the shape (rows, probabilities). Each is sought between the two nodes around it."""
        panels, rows, rule = self.panels, np.arange(len(self.error))[:, None], self.panels.rule
        masses = self.heights @ rule.weights
        before = np.cumsum(masses, axis=1) - masses
        panel = (before[:, 1:, None] < probabilities).sum(axis=1)
        heights = self.heights[rows, panel].reshape(panel.size, -1)
        wanted, each = (probabilities - before[rows, panel]).ravel(), np.arange(panel.size)
        running = (
            np.column_stack([0 * wanted, heights @ rule.partial, heights @ rule.weights]) - wanted[:, None]
        )
        after, nodes = np.maximum((running[:, :-1] < 0).sum(axis=1), 1), np.r_[-1, rule.nodes, 1]
        # In two steps, since the product of the two matrices would magnify rounding.
        terms = _to_integral(len(rule.nodes)) @ (heights @ rule.coefficients).T
        terms[0] -= wanted
        ends = (nodes[after - 1], nodes[after]), (running[each, after - 1], running[each, after])
        x = polynomial_root(terms, *ends).reshape(panel.shape)
        v = panels.edges[rows, panel] + panels.half[rows, panel] * (1 + x)
        return np.where(np.isnan(self.error[rows]), np.nan, panels.curves.place(v, rows))


@cache
def _to_integral(count: int) -> Floats:
    """From Legendre coefficients to the powers of x in their integral from -1."""
    return np.array(
        [np.pad(leg2poly(legint([0] * k + [1], lbnd=-1)), (0, count - 1 - k)) for k in range(count)]
    ).T


def _shares(panels: Panels) -> tuple[Floats, Floats, Floats, Floats]:
    """The normalised densities and their log totals; then each panel's errors, its own and inherited."""
    sums = Sums.of(panels, panels.logs[0])
    total = np.logaddexp.reduce(sums.log, axis=1, keepdims=True)
    unit = np.where(sums.log == -np.inf, 0.0, np.exp(sums.top - total))
    noise = np.exp(sums.log - total) * sums.inherited(panels, panels.radii[0])
    return sums.terms * unit[..., None], total[:, 0], sums.miss * unit, noise
