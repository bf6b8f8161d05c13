"""Search along one coordinate at a time. It needs no derivatives, so it also finds a maximum at a corner."""

from itertools import product

import numpy as np

from derive.classical.newton import Summit
from derive.classical.surface import Surface
from derive.runtime.base.types import Floats, Mask

_WIDE = np.r_[0, np.outer([1, -1], 3.0 ** np.arange(-1, 8)).ravel()]
_NEAR = np.array([0, 1, -1, 2, -2, 6, -6])
_PROBES = 4.0 ** np.arange(-16, 3)
# In widths: how far the ground must have fallen away on every side.
_FAR = 16.0


def approach(surface: Surface, points: Floats) -> Floats:
    """Come near enough for Newton's method."""
    return _sweep(surface, points, surface.widths(points), _WIDE)


def creep(surface: Surface, points: Floats) -> Summit:
    widths = surface.widths(points)
    for scale in 0.6 ** np.arange(60):
        points = _sweep(surface, points, widths * scale, _NEAR)
    widths, height = surface.widths(points), surface.height(points)
    noise = surface.likelihood.rounding(points)
    slack = 4 * surface.total(noise) + 1e-9
    size = len(surface.free)
    converged, level = np.isfinite(height) & (slack < 1e-4), np.zeros_like(widths)
    for signs in product((-1, 0, 1), repeat=size):
        moving = np.flatnonzero(signs)
        if not len(moving):
            continue
        steps = np.multiply.outer(_PROBES, widths * signs)
        drops = height - surface.height(surface.moved(points, steps))
        drops = drops if moving[-1] < len(surface.separate) else surface.total(drops)
        converged &= (drops > -slack).all(axis=0) & (drops[_PROBES >= _FAR] > 0.1).all(axis=0)
        if len(moving) == 1:
            # The next probe out bounds the stretch over which the likelihood is as high as here.
            flat = 4 * np.where(drops < slack, _PROBES[:, None, None], _PROBES[0]).max(axis=0)
            level[..., moving[0]] = np.maximum(level[..., moving[0]], flat)
    width = widths * surface.slope(points)
    basis = widths[..., None] * np.eye(size)
    return Summit(points, height, noise + 1e-9, surface.everywhere(converged), level * width, width, basis)


def runs_away(surface: Surface, summit: Summit, start: Floats) -> Mask:
    """Which bounded parameters have gone so far towards an end of their range that they will not return."""
    travelled = np.abs(np.log(surface.slope(summit.points) / surface.slope(start)))
    # Where rounding swamped the likelihood from the start, the direction of travel means nothing.
    clear = surface.total(surface.likelihood.rounding(start)) < 1e-4
    return np.asarray((travelled > np.log(1e4)) & clear[..., None])


def _sweep(surface: Surface, points: Floats, widths: Floats, multiples: Floats) -> Floats:
    for axis in range(len(surface.free)):
        steps = surface.along(axis, np.multiply.outer(multiples, widths[..., axis]))
        points, _ = surface.best_of(points, steps, coupled=axis >= len(surface.separate))
    return points
