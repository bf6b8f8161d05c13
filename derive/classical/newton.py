"""Newton's method by differences, along directions that it keeps one standard error long and uncorrelated.

Given the common parameters the cells are independent, so a step's cost is linear in their number.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from derive.classical.surface import Surface
from derive.runtime.base.types import Floats, Mask

_STEP_MULTIPLES = np.array([0, 1, 2, 4, 1 / 2, 1 / 4, 1 / 16, 1 / 64, 1 / 512, 1 / 4096])
_LEAST_CURVATURE = 1 / 64
_LONGEST_STEP = 1e4
# In standard errors. A maximum that cannot be placed this closely is not reported.
_LARGEST_ERROR = 0.02


@dataclass(frozen=True)
class Summit:
    """Where climbing ended. Arrays have the shape (starts, cells), and then parameters or free parameters."""

    points: Floats
    height: Floats
    height_error: Floats
    converged: Mask
    # Both in the parameters' own units.
    error: Floats
    width: Floats
    # The columns of each matrix are the directions.
    basis: Floats


def climb(surface: Surface, points: Floats, basis: Floats, most_steps: int) -> Summit:
    height = surface.height(points)
    noise, length, idle = np.zeros_like(height), np.full(height.shape, np.inf), np.zeros_like(height)
    for remaining in range(most_steps, -1, -1):
        if (length > 3).any():
            noise = surface.likelihood.rounding(points)
        blur = surface.total(noise)
        grain = _grain(surface, points, basis)
        spacing = np.clip(np.maximum(blur**0.2, 16 * grain), 1e-3, 0.5)
        gradient, curvature, bias = _differences(surface, points, basis, height, spacing)
        change, concave = _whitening(surface, curvature)
        basis = basis @ change
        whitened = _shared(surface, np.einsum("...ij,...i->...j", change, gradient))
        length = _largest(surface, np.abs(whitened).max(axis=-1))
        # What rounding, the spacing of floats and the differences' own error leave undecided.
        floor = 2 * blur / spacing + grain + surface.total(bias)
        steady = concave & (np.abs(np.diagonal(change, axis1=-2, axis2=-1) - 1) < 0.25).all(axis=-1)
        arrived = surface.everywhere(steady & (length <= floor))
        if not remaining or (arrived | (idle >= 4)).all():
            break
        step = np.einsum(
            "...ij,...j->...i", basis, whitened / np.maximum(1, length / _LONGEST_STEP)[..., None]
        )
        before = surface.total(height)
        points, height = _advance(surface, points, height, np.where(arrived[..., None], 0.0, step), blur)
        idle = np.where(surface.total(height) > before + blur, 0, idle + 1)
    width = np.hypot.reduce(basis, axis=-1, initial=0.0) * surface.slope(points)
    converged = arrived & (floor < _LARGEST_ERROR) & _falls_away(surface, points, basis, height)
    slack = length + floor
    return Summit(points, height, noise + slack**2, converged, slack[..., None] * width, width, basis)


def _grain(surface: Surface, points: Floats, basis: Floats) -> Floats:
    """The spacing of floats about the point, in standard errors."""
    spacing = np.spacing(np.abs(points[..., surface.free])) / surface.slope(points)
    grain = spacing / np.abs(np.diagonal(basis, axis1=-2, axis2=-1))
    return _largest(surface, np.nan_to_num(grain, nan=1.0).max(axis=-1))


def _largest(surface: Surface, by_cell: Floats) -> Floats:
    return np.broadcast_to(by_cell.max(axis=-1, keepdims=True), by_cell.shape) if surface.common else by_cell


def _shared(surface: Surface, gradient: Floats) -> Floats:
    """A common direction's slope is that of all the cells together."""
    own = len(surface.separate)
    gradient[..., own:] = gradient[..., own:].sum(axis=-2, keepdims=True)
    return gradient


def _differences(
    surface: Surface, points: Floats, basis: Floats, height: Floats, spacing: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each cell's gradient, to fourth order; minus its Hessian; and the size of the gradient's next term."""
    size = basis.shape[-1]
    pairs, unit = list(combinations(range(size), 2)), np.eye(size)
    forward = np.array([*unit, *(2 * unit), *(unit[i] + unit[j] for i, j in pairs)])
    steps = np.einsum("...ij,stj->st...i", basis * spacing[..., None, None], np.stack([forward, -forward]))
    ahead, behind = surface.height(surface.moved(points, steps)) - height
    odd, even = (ahead - behind) / (2 * spacing), -(ahead + behind) / spacing**2
    near, far = odd[:size], odd[size : 2 * size] / 2
    curvature = np.moveaxis(even[:size], 0, -1)[..., None] * unit
    for (i, j), both in zip(pairs, even[2 * size :], strict=True):
        curvature[..., i, j] = curvature[..., j, i] = (both - even[i] - even[j]) / 2
    gradient = np.moveaxis((4 * near - far) / 3, 0, -1)
    # Where a difference left the support, the directions are shortened and tried again.
    usable = np.isfinite(odd).all(axis=0) & np.isfinite(even).all(axis=0)
    third = np.abs(far - near).max(axis=0)
    bias = np.where(usable, third * np.minimum(1, np.maximum(third, spacing**2)), 0.0)
    return (
        np.where(usable[..., None], gradient, 0.0),
        np.where(usable[..., None, None], curvature, -64 * unit),
        bias,
    )


def _whitening(surface: Surface, curvature: Floats) -> tuple[Floats, Mask]:
    """The change of directions that makes the curvature the identity, and whether this is a concave place."""
    own = len(surface.separate)
    change = np.zeros_like(curvature)
    root, concave = _inverse_root(curvature[..., :own, :own])
    change[..., :own, :own] = root
    if surface.common:
        coupling = root @ curvature[..., :own, own:]
        left = curvature[..., own:, own:] - np.swapaxes(coupling, -1, -2) @ coupling
        shared, shared_concave = _inverse_root(left.sum(axis=-3, keepdims=True))
        change[..., own:, own:], change[..., :own, own:] = shared, -root @ coupling @ shared
        concave = concave & shared_concave
    return change, concave


def _inverse_root(matrices: Floats) -> tuple[Floats, Mask]:
    values, vectors = np.linalg.eigh(np.nan_to_num(matrices, posinf=1e300, neginf=-1e300))
    lengths = np.maximum(np.abs(values), _LEAST_CURVATURE) ** -0.5
    root = (vectors * lengths[..., None, :]) @ np.swapaxes(vectors, -1, -2)
    return root, np.asarray((values > 0).all(axis=-1))


def _advance(
    surface: Surface, points: Floats, height: Floats, step: Floats, blur: Floats
) -> tuple[Floats, Floats]:
    """Newton's own step if it is short and does no harm, or else the best multiple of it."""
    direct = surface.moved(points, step)
    reached = surface.height(direct)
    gain = surface.total(reached) - surface.total(height)
    fine = (gain >= -2 * blur) & (gain < 2 * height.shape[-1])
    if fine.all():
        return direct, reached
    searched, found = surface.best_of(points, np.multiply.outer(_STEP_MULTIPLES, step))
    return np.where(fine[..., None], direct, searched), np.where(fine, reached, found)


def _falls_away(surface: Surface, points: Floats, basis: Floats, height: Floats) -> Mask:
    """The gradient also vanishes on a slope that levels off towards an end, but there one side rises."""
    steps = np.moveaxis(basis, -1, 0) / 2
    drops = height - surface.height(surface.moved(points, np.stack([steps, -steps])))
    own = len(surface.separate)
    drops[:, own:] = surface.total(drops[:, own:])
    longest = np.abs(
        np.where(np.isinf(surface.lower) & np.isinf(surface.upper), 0, 1)[:, surface.free] * steps
    )
    return surface.everywhere(np.asarray((drops > 0.01).all(axis=(0, 1)) & (longest < 100).all(axis=(0, -1))))
