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
from derive.runtime.regions.panels import Panels, Sums, tabulate

# A tail with less than this mass may be less accurate in proportion.
_LIGHT = 0.01
# Of the first panels. A logarithm is smoother than its density, so a few wide ones serve.
_WIDTH, _NODES = 1.3, 12
# A scale nearer to the peak's width makes a shape like Cauchy's smoother in v.
_WIDTHS = 1.3


def interpolated(xp: Arithmetic, densities: Densities, margin: float) -> Densities:
    """The errors of interpolation are in the radii, but for the tails, where a density just falls away.

    The mass left out there is below the tolerance times exp(-margin).
    """
    curves = Curves(xp, [densities], len(densities.start), margin=margin + 3, widths=_WIDTHS)
    panels, known = tabulate(curves, lambda panels: _fit(panels, margin)[2], _WIDTH, rule_for(xp, _NODES))
    coefficients, errors, _ = _fit(panels, margin)

    def log(u: Value, cases: Integers) -> Ball:
        v, edges = curves.position(centre(u), cases), panels.edges[cases]
        near = np.clip(v, edges[:, 0], edges[:, -1])
        panel = (near[..., None] > edges[:, 1:-1]).sum(axis=-1)
        x = (near - panels.edges[cases, panel]) / panels.half[cases, panel] - 1
        logs = legval(x, np.moveaxis(coefficients[cases, panel], -1, 0), tensor=False)
        return Ball(logs - np.square(v - near) - np.logaddexp(v, -v), errors[cases, panel])

    return replace(densities, log=log, start=curves.middle, step=curves.scale / _WIDTHS, wanted=known)


def _fit(panels: Panels, margin: float) -> tuple[Floats, Floats, Mask]:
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
    idle = shares < tolerance * np.exp(-margin - 2)
    coefficients[idle], coefficients[idle, 0] = 0.0, np.maximum(logs.max(axis=-1) - 3, -1e3)[idle]
    split = ~idle & ~(miss <= allowed) & ~np.isnan(shares)
    return coefficients, np.where(idle, 0.0, miss + noise), split
