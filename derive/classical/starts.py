"""Where to start climbing: values made from the data's size and spread, whatever the model."""

from itertools import product

import numpy as np

from derive.classical.likelihood import Cell
from derive.classical.surface import Surface
from derive.runtime.base.types import Floats

# Powers of the median and of the spread, which give the usual dimensions of a parameter.
_POWERS = ((-1, 0), (0, 1), (0, -1), (0, 2), (0, -2), (1, -1), (-1, 1), (2, -2), (-1, 2), (3, -2))
_MOST_COMBINATIONS = 4000
_SEPARATE_STARTS = 4
_COMMON_STARTS = 5


def starting_points(surface: Surface, held: Floats) -> Floats:
    """Shape (starts, cells, parameters). `held` has the values of the parameters that are not free."""
    alone = _best_guesses(surface, held, surface.free)
    if not surface.common:
        return alone
    # A common parameter may have a mode near each cell's own estimate, or between them.
    own = alone[0][:, surface.common]
    ranks = np.linspace(0, len(own) - 1, min(len(own), _COMMON_STARTS)).round().astype(int)
    starts = []
    for shared in [own.mean(axis=0), *own[np.argsort(own[:, 0])[ranks]]]:
        point = held.copy()
        point[:, surface.common] = shared
        starts.append(_best_guesses(surface, point, list(surface.separate))[0])
    return np.stack(starts)


def _best_guesses(surface: Surface, held: Floats, varied: list[int]) -> Floats:
    landmarks = np.stack([_landmarks(cell) for cell in surface.likelihood.cells], axis=1)
    guesses = [_in_range(surface, index, landmarks) for index in varied]
    sizes = [len(options) for options in guesses]
    if np.prod(sizes) <= _MOST_COMBINATIONS:
        choices = np.array(list(product(*map(range, sizes))), dtype=int)
    else:
        choices = np.random.default_rng(0).integers(0, sizes, (_MOST_COMBINATIONS, len(sizes)))
        choices[0] = 0
    points = np.repeat(held[None], len(choices), axis=0)
    for index, options, chosen in zip(varied, guesses, choices.T, strict=True):
        points[..., index] = options[chosen]
    best = np.argsort(-surface.height(points), axis=0, kind="stable")[:_SEPARATE_STARTS]
    return np.take_along_axis(points, best[..., None], axis=0)


def _landmarks(cell: Cell) -> Floats:
    least, low, median, high, most = cell.typical.quantiles(np.array([0, 0.25, 0.5, 0.75, 1]))
    spread = (high - low) or (most - least) or abs(median) or np.float64(1)
    size = abs(median) or spread
    # In logs, so that no power overflows on the way to a product that does not.
    sizes = np.exp(np.array(_POWERS) @ np.log([size, spread]))
    longest = cell.censored.values.max(initial=most)
    return np.asarray(np.r_[low, median, high, longest, np.log(size), sizes], dtype=float)


def _in_range(surface: Surface, index: int, landmarks: Floats) -> Floats:
    lower, upper = surface.lower[:, index], surface.upper[:, index]
    usual = np.full((1, len(lower)), surface.likelihood.evaluator.parameters[index].usual)
    if np.isfinite(lower[0]) and np.isfinite(upper[0]):
        return np.concatenate([usual, lower + (upper - lower) * np.linspace(0.02, 0.98, 9)[:, None]])
    if np.isfinite(lower[0]):
        return np.concatenate([usual, lower + np.abs(landmarks)])
    return np.concatenate([usual, upper - np.abs(landmarks) if np.isfinite(upper[0]) else landmarks])
