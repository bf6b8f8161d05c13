"""The posterior means of some chances over a common parameter.

Each value of a chance takes a chain, while the posterior is cheap. So the posterior alone is searched and
first resolved, and the chances are found together, on the panels that have weight. A chance is at most 1, so
what is left out is at most its weight. Where a mean turns out small, the tails are followed further.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Mask
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball
from derive.runtime.regions.curves import Curves, Densities
from derive.runtime.regions.panels import Panels, Sums, running, settle

# From a line of points u and their rows to the log chances, in the shape (chances, points). Those
# below the given floor need only the absolute accuracy of one that is at it.
Chances: TypeAlias = Callable[[Array, Integers, float], Ball]

# In logarithms. Weight is left out if it is this far below the error allowed in the least mean.
_LEFT_OUT = 2.0
# Tails are first followed for means down to exp(-_FIRST_DEPTH), and then at most _DEEPER times as far.
_FIRST_DEPTH, _DEEPER = 9.0, 30.0
# Of the first panels, in arcsinh(v). Whole integrals need fewer than partial ones do.
_WIDTH = 0.8
# A chance that is exactly zero down to the first of these is taken to be so everywhere.
_EMPTY, _DEEPEST = 200.0, 1e12


def log_means(xp: Arithmetic, posterior: Densities, chances: Chances, count: int) -> Ball:
    """Of `count` chances, in the shape (chances, rows)."""
    rows, depth = np.arange(len(posterior.start)), _FIRST_DEPTH
    found = Ball(xp.array(np.zeros((count, len(rows)))), np.zeros((count, len(rows))))
    while rows.size:
        curves = Curves(xp, [posterior.take(rows)], len(rows), margin=depth + _LEFT_OUT)
        some = settle(curves, partial(_assess, _Known(chances, rows, count, -depth)), _WIDTH)
        some.radius[~curves.alive] = np.nan
        found.value[:, rows], found.radius[:, rows] = some.value.T, some.radius.T
        needed = -some.value.astype(float).min(axis=1)
        short = curves.alive & (needed > depth) & (depth < _DEEPEST)
        short &= (needed < np.inf) | (depth < _EMPTY) | np.isnan(some.radius).any(axis=1)
        rows, depth = rows[short], min(needed[short].max(initial=0.0) + 1, _DEEPER * depth)
    found.value[np.isnan(found.radius)] = xp.array([np.nan])
    return found


class _Known:
    """The chances at the nodes of each panel that has needed them."""

    def __init__(self, chances: Chances, rows: Integers, count: int, floor: float) -> None:
        self._chances, self._rows, self.count, self._floor = chances, rows, count, floor
        self._kept: dict[tuple[object, ...], tuple[Array, Floats]] = {}

    def on(self, panels: Panels, wanted: Mask) -> Ball:
        """In the shape (chances, rows, panels, nodes), and NaN where not wanted."""
        (row, panel), shape = np.nonzero(wanted), (self.count, *panels.logs.shape[1:])
        own, low, half = panels.rows[row], panels.edges[row, panel], panels.half[row, panel]
        keys = list(zip(own.tolist(), low.tolist(), half.tolist(), strict=True))
        if new := [at for at, key in enumerate(keys) if key not in self._kept]:
            v = low[new, None] + half[new, None] * (1 + panels.rule.nodes)
            u, rows = panels.curves.place(v, own[new, None]), np.repeat(self._rows[own[new]], shape[-1])
            logs = self._chances(u.ravel(), rows, self._floor)
            parts = (part.reshape(-1, *u.shape).swapaxes(0, 1) for part in (logs.value, logs.radius))
            self._kept.update(zip([keys[at] for at in new], zip(*parts, strict=True), strict=True))
        found = Ball(panels.xp.array(np.full(shape, np.nan)), np.zeros(shape))
        for index, part in enumerate((found.value, found.radius) if keys else ()):
            part[:, row, panel] = np.stack([self._kept[key][index] for key in keys], axis=1)
        return found


def _log_error(sums: Sums) -> Floats:
    """Over a whole panel Gauss's rule about squares the relative error. A tenth is the least claimed."""
    relative = np.nan_to_num(sums.log_error - sums.log.astype(float))
    return np.asarray(sums.log_error + np.clip(relative / 2 + 1, -np.log(10), 0.0))


def _assess(known: _Known, panels: Panels) -> tuple[Ball, Mask]:
    """Arrays go by (chances, rows, panels). Errors are relative to each mean."""
    xp, own = panels.xp, Sums.of(panels, panels.logs[0])
    total = running(xp, own.log)[:, -1:]
    shares, rough = ((part - total).astype(float) for part in (own.log, _log_error(own)))
    noise = own.inherited(panels, panels.radii[0])
    split = rough > np.logaddexp(-xp.accuracy, shares + np.log(2 * noise))
    # The log of the least mean. A row whose posterior is still rough wants no chances yet.
    least, wanted = np.where(split.any(axis=1, keepdims=True), np.inf, 0.0), np.zeros(split.shape, dtype=bool)
    while True:
        wanted |= shares > least - xp.accuracy - _LEFT_OUT
        chances = known.on(panels, wanted)
        sure = chances.radius < 0.1 + 1e-6 * np.abs(chances.value.astype(float))
        logs = np.where(sure, panels.logs[0] + chances.value, xp.array([-np.inf]))
        sums = Sums.of(panels, logs)
        means = running(xp, sums.log)[..., -1:] - total
        levels = means.astype(float)
        least = np.where(least < np.inf, levels.min(axis=0), least)
        if not (~wanted & (shares > least - xp.accuracy - _LEFT_OUT)).any():
            break
    scale = levels + total.astype(float)
    # Far out in a tail a chance may be lost. It is then somewhere up to its bound.
    bounds = np.where(sure, -np.inf, np.fmin(chances.value.astype(float) + chances.radius, 0.0))
    lost = Sums.of(panels, panels.logs[0] + xp.array(bounds)).log.astype(float)
    doubts = sums.inherited(panels, panels.radii[0] + np.where(sure, chances.radius, 0.0))
    inherited = np.exp(sums.log.astype(float) - scale) * doubts + np.exp(lost - scale)
    inherited += np.exp(shares) * noise
    # A steep panel may be far higher at its edge than at its last node, which is a quarter of a step from it.
    ends = logs[..., [0, -1]].astype(float)
    hidden = np.fmax.reduce(ends + (ends - logs[..., [1, -2]].astype(float)) / 2, axis=-1)
    hidden = np.nan_to_num(hidden - logs.max(axis=-1).astype(float), posinf=0.0)
    errors = np.exp(_log_error(sums) + np.maximum(hidden, 0.0) - scale) + np.exp(rough)
    errors, inherited = (np.where(levels == -np.inf, 0.0, part) for part in (errors, inherited))
    allowed = np.exp(-xp.accuracy) * np.maximum(-levels / 4, 1) ** (not xp.precise)
    allowed = np.minimum(allowed + np.nan_to_num(inherited).sum(axis=-1, keepdims=True) / 2, 0.01)
    error = errors.sum(axis=-1, keepdims=True)
    split |= (wanted & (error > allowed) & (errors > allowed / (2 * errors.shape[-1]))).any(axis=0)
    radii = error + inherited.sum(axis=-1, keepdims=True)
    if xp.precise:
        radii = np.where(radii <= 4 * np.exp(-xp.accuracy), 0.0, radii)
    else:
        radii += ROUNDOFF * (32 - 4 * np.nan_to_num(levels, neginf=0))
    radii[((levels == -np.inf) & (lost > -np.inf)).any(axis=-1)] = np.nan
    # Past a half, a relative error bounds no logarithm.
    radii = np.where((least == np.inf) | (error > 0.5), np.inf, radii)
    return Ball(means[..., 0].T, radii[..., 0].T), split
