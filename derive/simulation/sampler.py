"""Random values from a density alone, by inverting a table of its integral.

The support is cut into panels, and on each the quantile function is a monotone cubic. A panel is halved
until quadrature confirms the cubic. The panels must then add up to 1, which shows that none was missed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import plain
from derive.runtime.base.types import Floats, Mask
from derive.runtime.contract.evaluator import Evaluator
from derive.simulation.landmarks import ladder, peaks

# All three are probabilities.
_PANEL_ERROR = 1e-10
_TOTAL_ERROR = 1e-6
_MOST_AT_AN_EDGE = 1e-3

_MOST_PANELS = 100_000
_FARTHEST = 2.0**1000
_FLOATS_AT_AN_EDGE = 16
_INTEGERS_NEAR_A_PEAK = 8192
# Off centre, since symmetry makes any cubic right in the middle.
_CHECKED_SHARES = np.array([0.0, 0.3, 0.7, 1.0])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class Sampler:
    # Rows: left end, right end, probability, and the cubic's slope at each end. A column per panel.
    panels: Floats
    discrete: bool

    def quantile(self, probability: Floats) -> Floats:
        masses = self.panels[2]
        totals = np.cumsum(masses)
        wanted = probability * totals[-1]
        index = np.minimum(np.searchsorted(totals, wanted), len(totals) - 1)
        share = np.clip(1 - (totals[index] - wanted) / masses[index], 0, 1)
        values = _cubic(self.panels[:, index], share)
        if not self.discrete:
            return values
        return (
            np.clip(np.round(values), np.ceil(self.panels[0, index]), np.floor(self.panels[1, index])) + 0.0
        )

    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.quantile(generator.random(shape))


@dataclass(frozen=True)
class _Density:
    evaluator: Evaluator
    values: Mapping[str, float]

    @property
    def discrete(self) -> bool:
        return self.evaluator.support.discrete

    def log(self, x: Floats) -> Floats:
        """What overflows counts as zero, and the total shows whether that mattered."""
        logs = self.evaluator.log_density(np.round(x) if self.discrete else x, self.values)
        return np.where(logs < np.inf, logs, -np.inf)

    def times(self, x: Floats, width: Floats) -> Floats:
        """The density times a width. A mass function is joined up by straight lines."""
        if not self.discrete:
            return np.asarray(np.exp(self.log(x) + np.log(width)))
        below = np.floor(x)
        first, second = (np.exp(self.log(at) + np.log(width)) for at in (below, below + 1))
        return np.asarray(first + (x - below) * (second - first))

    def mass(self, left: Floats, right: Floats) -> Floats:
        half = ((right - left) / 2)[..., None]
        return np.asarray((self.times(left[..., None] + half * (1 + _NODES), half) * _WEIGHTS).sum(axis=-1))


def make_sampler(evaluator: Evaluator, values: Mapping[str, float]) -> Sampler:
    density = _Density(evaluator, values)
    lower, upper = map(float, evaluator.edges(values))
    if not (lower <= upper if density.discrete else lower < upper):
        raise _refusal(density, f"its support, {evaluator.support.text}, is empty")
    with np.errstate(all="ignore"):
        if density.discrete:
            slivers, cuts = np.empty((5, 0)), _cuts_between_integers(density, lower, upper)
        else:
            slivers, cuts = _slivers_and_cuts(density, lower, upper)
        panels = np.hstack([slivers, _refined(density, cuts[:-1], cuts[1:])])
    at_edges, total = slivers[2].sum(), panels[2].sum()
    if not at_edges <= _MOST_AT_AN_EDGE:
        raise _refusal(density, "too many values would lie nearer to an edge than float64 can tell from it")
    if not abs(total - 1) <= _TOTAL_ERROR + at_edges / 10:
        raise _refusal(density, f"the probability that float64 can find adds up to {total:.7g}, not 1")
    panels = panels[:, panels[2] > 0]
    return Sampler(panels[:, np.argsort(panels[0])], density.discrete)


def _slivers_and_cuts(density: _Density, lower: float, upper: float) -> tuple[Floats, Floats]:
    """No quadrature fits in the last few floats before an edge, so there the density is taken as a power."""
    slivers, ends = [], []
    for edge, inward in ((lower, 1), (upper, -1)):
        if not np.isfinite(edge):
            ends.append(-inward * _FARTHEST)
            continue
        step = max(float(np.spacing(abs(edge))), 1 / _FARTHEST)
        width = _FLOATS_AT_AN_EDGE * step
        near, far = density.log(edge + inward * width * np.array([1.0, 2.0]))
        power = 1 + (far - near) / np.log(2)
        mass = np.exp(near) * width / max(power, 0.0) if np.isfinite(power) else 0.0
        ends.append(edge + inward * width)
        slivers.append([*sorted((edge + inward * step, ends[-1])), mass, 1.0, 1.0])
    if not ends[0] < ends[1]:
        raise _refusal(density, "its support is too narrow for float64")
    anchors = [0.0, *filter(np.isfinite, (lower, upper))]
    anchors += peaks(density.log, anchors, *ends)
    return np.array(slivers).reshape(-1, 5).T, ladder(anchors, ends[0], ends[1])


def _cuts_between_integers(density: _Density, lower: float, upper: float) -> Floats:
    """Near a peak or an edge each integer has its own panel. Long tails are smooth enough to integrate."""
    support = density.evaluator.support
    first = max(np.ceil(lower) if support.includes_lower else np.floor(lower) + 1, -_FARTHEST)
    last = min(np.floor(upper) if support.includes_upper else np.ceil(upper) - 1, _FARTHEST)
    if first > last:
        raise _refusal(density, f"its support, {support.text}, holds no integer")
    anchors = [0.0, *(end for end in (first, last) if abs(end) < _FARTHEST)]
    anchors += peaks(density.log, anchors, first, last)
    near = np.add.outer(np.round(anchors), np.arange(-_INTEGERS_NEAR_A_PEAK, _INTEGERS_NEAR_A_PEAK)).ravel()
    integers = np.clip(np.append(near, np.round(ladder(anchors, first, last))), first, last)
    return np.unique(np.append(integers - 0.5, last + 0.5))


def _refined(density: _Density, left: Floats, right: Floats) -> Floats:
    done = [np.empty((5, 0))]
    while left.size:
        if left.size > _MOST_PANELS:
            raise _refusal(density, "the density is too rough in float64 to integrate")
        if density.discrete:
            single = right - left <= 1
            mass = np.exp(density.log(left[single] + 0.5))
            done.append(np.stack([left[single], right[single], mass, *np.ones((2, mass.size))]))
            left, right = left[~single], right[~single]
        panels, good = _fitted(density, left, right)
        done.append(panels[:, good])
        left, right = left[~good], right[~good]
        middle = np.floor((left + right) / 2) + 0.5 if density.discrete else (left + right) / 2
        left, right = np.append(left, middle), np.append(middle, right)
    return np.hstack(done)


def _fitted(density: _Density, left: Floats, right: Floats) -> tuple[Floats, Mask]:
    """A cubic for each panel, and whether it will do."""
    if not left.size:
        return np.empty((5, 0)), np.empty(0, bool)
    width, mass = right - left, density.mass(left, right)
    heights = density.times(np.stack([left, right]), width)
    # Slopes up to 3 keep a cubic monotone.
    panels = np.vstack([left, right, mass, np.fmin(mass / heights, 3.0)])
    spacing = np.spacing(np.maximum(np.abs(left), np.abs(right)))
    good = (np.maximum(mass, heights.max(axis=0)) < _PANEL_ERROR**2) | (width <= 4 * spacing)
    if not good.all():
        checked = panels[:, ~good]
        points = _cubic(checked, _CHECKED_SHARES[:, None])
        found = np.cumsum(density.mass(points[:-1], points[1:]), axis=0)
        error = np.abs(found - _CHECKED_SHARES[1:, None] * checked[2]).max(axis=0)
        # No table can do better than the probability between two neighbouring floats.
        allowed = _PANEL_ERROR + (2 * mass * spacing / width)[~good]
        # The quadrature has missed something if an end stands far above the panel's mean.
        steep = (heights.max(axis=0) > 100 * mass + _PANEL_ERROR)[~good]
        good[~good] = (error <= allowed) & ~steep
    return panels, good


def _cubic(panels: Floats, share: Floats) -> Floats:
    left, right, _, first, last = panels
    rest = 1 - share
    along = share * (share * (3 - 2 * share) + rest * (first * rest - last * share))
    return np.asarray(np.clip(left + (right - left) * along, left, right))


def _refusal(density: _Density, cause: str) -> DeriveError:
    values = ", ".join(f"{name} = {plain(value)}" for name, value in density.values.items())
    return DeriveError(
        f"Cannot draw from {density.evaluator.name} with {values}: {cause}. "
        "Choose less extreme --true values."
    )
