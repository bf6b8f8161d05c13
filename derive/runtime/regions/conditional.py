"""The posterior density of the tested parameter in one block of groups, given whatever is held."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.arithmetics.float64 import Float64
from derive.runtime.base.types import Array, Integers, Value
from derive.runtime.floats.ball import Ball, centre, join, spread_over
from derive.runtime.marginals.general import Held, Integrals
from derive.runtime.marginals.panel_terms import SomeCases
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.integrals import nesting
from derive.runtime.quadrature.intervals import Point
from derive.runtime.regions.curves import Densities

# Numbers in one call of a formula: its temporaries should stay in the processor's cache.
_CHUNK = 2**17
# Every corner should be an edge of a panel. A second peak that matters, and is too narrow to show by its
# shoulders, needs a good share of the data, so one of a few of their quantiles lies in it.
_MOST_CORNERS, _MOST_PEAKS = 2000, 7

Body: TypeAlias = Callable[["Cases"], Value]


@dataclass(frozen=True)
class Cases:
    """A line of cases, each with a sample from every group and values for the parameters that are held."""

    integrals: Integrals
    tested: str
    # The parameters that are integrated out of each group.
    separate: tuple[str, ...]
    common: tuple[str, ...]
    # None for a group with no observations.
    samples: Sequence[Any]
    held: Held
    # A log chance below this needs no more accuracy than one of this size, in absolute terms.
    floor: float = -np.inf

    def at(self, sets: Integers, columns: Integers, bounded: bool = True) -> "Cases":
        """The cases at these places of the samples' tables. `bounded` keeps the errors of their values."""
        samples = [sample and SomeCases(sample, sets, columns, bounded) for sample in self.samples]
        held = layout.take(dict(self.held), columns)
        return replace(self, samples=samples, held=held if bounded else layout.each(centre, held))

    def take(self, cases: Integers, bounded: bool = True) -> "Cases":
        return self.at(0 * cases[:1], cases, bounded)

    def finer(self, times: int) -> "Cases":
        """With smaller errors in their integrals, which a chance has twice: directly, and in its total."""
        xp = self.integrals.xp
        finer = xp if xp.precise else Float64(np.exp(-xp.accuracy) / times, xp.wary)
        return replace(self, integrals=replace(self.integrals, xp=finer))

    def of(self, block: Sequence[int]) -> list[Any]:
        return [self.samples[group] for group in block if self.samples[group]]

    def weighed(self, block: Sequence[int]) -> dict[str, Fraction]:
        """A common parameter's factor that mentions others is a geometric mean. The block has a share."""
        share = Fraction(len(self.of(block)), max(len(self.of(range(len(self.samples)))), 1))
        return {name: share for name in self.common if name in self.integrals.prior.mentions}

    def position(self, values: Value) -> Array:
        """The log, logit or value that is integrated over, with the sign that makes it rise with them."""
        point = self.integrals.point(self.tested, centre(values))
        if point.log_above is None and point.log_below is None:
            return np.asarray(point.value)
        above, below = (0 if gap is None else centre(gap) for gap in (point.log_above, point.log_below))
        return np.asarray(above - below)

    def at_position(self, u: Value) -> tuple[Point, Value]:
        """The point there, and the log Jacobian that the measure leaves out."""
        own = self.integrals.evaluator.parameters[self.integrals.evaluator.names.index(self.tested)]
        return self.integrals.at(self.tested, -u if own.lower == -np.inf and own.upper < np.inf else u)

    def densities(
        self, block: Sequence[int], count: int, smooth: bool = False, body: Body | None = None
    ) -> Densities:
        """With `smooth`, peaks after the first are left to be found from their shoulders.

        A `body` stands for the block's marginal, and includes the parameter's factor if that mentions others.
        """
        integrals, name = self.integrals, self.tested
        xp, samples = integrals.xp, self.of(block)
        ends = zip(integrals.limits(name, samples, self.held), (-np.inf, np.inf), strict=True)
        sides = [xp.array([[far]]) if end is None else self.position(end) for end, far in ends]
        limits = np.concatenate([np.broadcast_to(side, (1, count)) for side in sides])
        breaks = layout.stacked([self.position(mark) for mark in integrals.breaks(name, samples)], count)
        places = np.where(np.isfinite(breaks.astype(float)), breaks.astype(float), np.nan)
        least, most = (end.reduce(places, initial=np.nan) for end in (np.fmin, np.fmax))
        start, step = np.nan_to_num((least + most) / 2), np.ones(count)
        parameter = integrals.evaluator.parameters[integrals.evaluator.names.index(name)]
        if parameter.lower == -np.inf and parameter.upper == np.inf:
            step = np.where(most > least, (most - least) / 4, np.where(start != 0, np.abs(start) / 16, 1.0))
        low, high = limits.astype(float)
        step = np.minimum(step, (high - low) / 4)
        axis = integrals.evaluator.axes[name]
        kinked = bool(axis.kinked or axis.cut)
        kept = _MOST_CORNERS if kinked else 0 if smooth else _MOST_PEAKS
        if len(breaks) > kept:
            order = np.argsort(places, axis=0)[np.linspace(0, len(breaks) - 1, kept).round().astype(int)]
            breaks = np.take_along_axis(breaks, order, axis=0)
        log, start = partial(self._log_density, block, body), np.clip(start, low + step, high - step)
        return Densities(log, start, step, limits, xp.array(breaks), kinked, np.ones(count, dtype=bool))

    def _log_density(self, block: Sequence[int], body: Body | None, u: Value, cases: Integers) -> Value:
        integrals, bounded = self.integrals, isinstance(u, Ball) or self.integrals.xp.precise
        width = 1 + sum(columns[0].shape[0] for s in self.of(block) for columns in s.terms.values())
        step, parts = max(1, _CHUNK // (width * u.shape[0])), []
        for first in range(0, len(cases), step):
            some, at = self.take(cases[first : first + step], bounded), u[:, first : first + step]
            integrals.xp.spend(at.shape[0] * at.shape[1] * width)
            point, rest = self.at_position(at)
            with nesting(True):
                parts.append(spread_over(some._log_joint(block, point, body) + rest + 0 * at, at.shape))
        return join(parts, axis=1)

    def _log_joint(self, block: Sequence[int], point: Point, body: Body | None) -> Value:
        integrals, name, samples, weighed = self.integrals, self.tested, self.of(block), self.weighed(block)
        if samples and (name in integrals.prior.mentions if body else integrals.is_tied(name, self.held)):
            # Its factor goes inside the integrals over the parameters that it mentions.
            weighed[name] = Fraction(1)
            measure = sum(gap for gap in (point.log_above, point.log_below) if gap is not None)
        else:
            measure = integrals.log_measure(name, point, self.held)
        held = {**self.held, name: point}
        if body:
            return measure + body(replace(self, held=held))
        return measure + (integrals.marginal(samples, self.separate, (), held, weighed) if samples else 0)
