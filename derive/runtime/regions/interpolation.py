"""Densities that are costly to evaluate, as piecewise polynomials in their logarithms.

Alone, in a coordinate centred on its own peak, a density takes about fifty values to pin down. The nodes
that it shares with hundreds of others are thousands, and it is read there from the polynomials. In float64.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import legval

from derive.runtime.base.types import Floats, Integers, Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre
from derive.runtime.regions.curves import Curves, Densities
from derive.runtime.regions.legendre import rule_for
from derive.runtime.regions.panels import Panels, Sums, settle

# The mass that is left out of the tails is below the tolerance times exp(-MARGIN).
MARGIN = 13
# A tail with less than this mass may be less accurate in proportion.
_LIGHT = 0.01
# Of the first panels. A logarithm is smoother than its density, so a few wide ones of high degree serve.
_WIDTH, _NODES = 2.0, 20


def interpolated(xp: Arithmetic, densities: Densities) -> Densities:
    """The errors of interpolation are in the radii. Past its tabulated ends, a density just falls away."""
    tables = _Tables(Curves(xp, [densities], len(densities.start), xp.array([]), MARGIN + 3))
    curves = tables.curves
    start, step = curves.middle, curves.scale / 3
    return replace(densities, log=tables.log, start=start, step=step, wanted=tables.known)


class _Tables:
    def __init__(self, curves: Curves) -> None:
        self.curves, rounds = curves, list[tuple[Panels, Floats, Floats]]()

        def assess(panels: Panels) -> tuple[Ball, Mask]:
            coefficients, errors, split = _fit(panels)
            rounds.append((panels, coefficients, errors))
            return Ball(np.zeros(len(split)), np.where(split.any(axis=1), np.inf, 0.0)), split

        self.known = curves.alive & (settle(curves, assess, _WIDTH, rule_for(curves.xp, _NODES)).radius == 0)
        most = max(errors.shape[1] for *_, errors in rounds)
        self._edges, self._errors = np.zeros((curves.rows, most + 1)), np.zeros((curves.rows, most))
        self._coefficients = np.zeros((curves.rows, most, rounds[0][1].shape[-1]))
        for panels, coefficients, errors in rounds:
            rows, count = panels.rows, errors.shape[1]
            self._edges[rows] = np.pad(panels.edges, ((0, 0), (0, most - count)), "edge")
            self._coefficients[rows, :count], self._errors[rows, :count] = coefficients, errors

    def log(self, u: Value, cases: Integers) -> Ball:
        v, edges = self.curves.position(centre(u), cases), self._edges[cases]
        near = np.clip(v, edges[:, 0], edges[:, -1])
        panel = (near[..., None] > edges[:, 1:-1]).sum(axis=-1)
        low, high = self._edges[cases, panel], self._edges[cases, panel + 1]
        own = np.moveaxis(self._coefficients[cases, panel], -1, 0)
        logs = legval((2 * near - low - high) / (high - low), own, tensor=False)
        return Ball(logs - np.square(v - near) - np.logaddexp(v, -v), self._errors[cases, panel])


def _fit(panels: Panels) -> tuple[Floats, Floats, Mask]:
    """Each panel's Legendre coefficients and their error, and whether that is too large."""
    xp, logs, radii = panels.xp, panels.logs[0], panels.radii[0]
    masses = Sums.of(panels, logs).log
    shares = np.exp(masses - np.logaddexp.reduce(masses, axis=1, keepdims=True))
    beyond = np.minimum(np.cumsum(shares, axis=1), np.cumsum(shares[:, ::-1], axis=1)[:, ::-1])
    coefficients, tolerance = logs @ panels.rule.coefficients, np.exp(-xp.accuracy)
    # What is left out is smaller than the last coefficients, and mostly cancels in an integral.
    miss, noise = np.abs(coefficients[..., -2:]).sum(axis=-1) / 4, radii.max(axis=-1)
    allowed = np.minimum(tolerance / 2 * np.maximum(1, _LIGHT / beyond), 0.02) + 2 * radii.min(axis=-1)
    # A panel that counts for nothing is made flat, since a polynomial that misses could soar.
    idle = shares < tolerance * np.exp(-MARGIN - 2)
    coefficients[idle], coefficients[idle, 0] = 0.0, np.maximum(logs.max(axis=-1) - 3, -1e3)[idle]
    split = ~idle & ~(miss <= allowed) & ~np.isnan(shares)
    return coefficients, np.where(idle, 0.0, miss + noise), split
