"""A model's mean, quantiles and survival probabilities, for many values of its parameters at once.

NaN stands for a value that could not be computed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from derive.estimates.roots import rising_root
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Integers, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import as_ball, centre
from derive.runtime.quadrature.expectation import LONGEST_FINITE_SUPPORT, expect_sum
from derive.runtime.quadrature.integrals import integrate
from derive.runtime.quadrature.intervals import Interval, Point

# A mean with a larger relative error is not known. Only one that is about to diverge is so poor.
_WORST_ERROR = 1e-7
_LARGEST = 1e300
# Adding this many masses costs about as much as one sum to infinity.
_MOST_ADDED = 300
# Logs of distances above the median. A mean that is not settled counts as infinite if a rough sum over them
# is this many times the spread.
_RUNG, _HEAVY = 10.0, 50.0
_LADDER = np.arange(0.0, np.log(_LARGEST), _RUNG)[:, None, None]


def map_point(point: Point, move: Callable[[Floats], Floats]) -> Point:
    return Point(*(None if part is None else move(centre(part)) for part in vars(point).values()))


@dataclass(frozen=True)
class Laws:
    """A model at a row of settings of its parameters. Every array has the shape (1, settings)."""

    xp: Arithmetic
    evaluator: Evaluator
    points: Mapping[str, Point]

    @cached_property
    def _values(self) -> dict[str, Floats]:
        return {name: self.points[name].value for name in self.evaluator.names}

    @cached_property
    def _arguments(self) -> list[Value]:
        """A scale that a small shape spreads past overflow is given with its logarithm."""
        axes = self.evaluator.axes
        return [
            self.points[name] if axes[name].logarithmic and self.points[name].log_above is not None else value
            for name, value in self._values.items()
        ]

    @cached_property
    def _edges(self) -> tuple[Floats, Floats]:
        return self.evaluator.edges(self._values)

    @cached_property
    def _support(self) -> Interval:
        lower, upper = (end if np.isfinite(end).any() else None for end in self._edges)
        return Interval(lower, upper)

    def _some(self, which: Integers) -> "Laws":
        points = {name: map_point(each, lambda array: array[:, which]) for name, each in self.points.items()}
        return replace(self, points=points)

    def _log_survival(self, x: Floats) -> Floats:
        inside = np.minimum(centre(self.evaluator.term("right")(self.xp, x[None], *self._arguments))[0], 0.0)
        return np.where(x <= self._edges[0], 0.0, np.where(x >= self._edges[1], -np.inf, inside))

    def survival(self, time: Floats) -> Floats:
        """P(X > time)."""
        if not self.evaluator.support.discrete:
            return np.exp(self._log_survival(time))
        above = self._sum_from(np.maximum(np.floor(time) + 1, self._first_count), power=0)
        return np.where(time < self._first_count, 1.0, np.minimum(above, 1.0))

    def quantile(self, probability: Floats) -> Floats:
        """The least x with P(X <= x) >= probability."""
        if self.evaluator.support.discrete:
            return self._count_quantile(probability)
        support = self._support
        # Past a lone upper end the map runs backwards.
        side = -1 if support.lower is None and support.upper is not None else 1

        def place(laws: Laws, u: Floats) -> Floats:
            return np.asarray(laws._support.place(self.xp, side * u[None])[0].value)

        def excess(u: Floats, which: Integers) -> Floats:
            """The log of the cumulative hazard is nearly straight in the log of a lifetime."""
            laws = self._some(which)
            hazard = -laws._log_survival(place(laws, u))[0]
            return np.asarray(np.log(hazard) - np.log(-np.log1p(-probability[0, which])))

        on_line = support.lower is None and support.upper is None
        found = place(self, rising_root(excess, np.zeros(probability.size), 1.0, 0.0 if on_line else 1e-14))
        return np.where(np.abs(found) > _LARGEST, found * np.inf, found)

    def mean(self) -> Floats:
        """The median m, plus the integral of |x - m| f(x) above it, less that below.

        Each has one sign. By parts, they are the integrals of S above m and of F below it.
        """
        if self.evaluator.support.discrete:
            return self._first_count + self._sum_from(self._first_count, power=1)
        ones, failed = np.ones(next(iter(self._values.values())).shape), self.evaluator.term("failed")
        middle, high = self.quantile(0.5 * ones), self.quantile(0.9 * ones)

        def part(start: Floats | None, end: Floats | None, near: Floats, side: str) -> Floats:
            # Floats are too sparse at an edge other than zero to follow a density that is infinite there.
            sparse = any(np.any(edge[np.isfinite(edge)]) for edge in self._edges)
            by_parts = sparse and start is not None and end is not None

            def integrand(at: Point, *parameters: Value) -> Value:
                if by_parts:
                    return self.evaluator.term(side)(self.xp, at.value[None], *parameters)[0]
                distance = at.log_above if side == "right" else at.log_below
                return failed(self.xp, at.value[None], *parameters)[0] + distance

            found = integrate(self.xp, integrand, start, end, self._arguments, near=[near])
            size = np.exp(found.value)
            settled = np.isinf(size) | (found.radius * size < _WORST_ERROR * (size + np.abs(middle)))
            # A median within rounding of an edge leaves no room for nodes, and nothing to add.
            empty = start is not None and end is not None and end - start < 1e-10 * np.abs(middle)
            return np.where(settled, size, np.where(empty, 0.0, np.nan))

        above = part(middle, self._support.upper, high, "right")
        if np.isnan(above).any() and self._support.upper is None:
            # Quadrature gives up on a tail that is still heavy at overflow, as one that barely diverges is.
            heights = _LADDER * 2 + centre(failed(self.xp, middle + np.exp(_LADDER), *self._arguments))
            heavy = np.nansum(np.exp(heights), axis=0) * _RUNG > _HEAVY * (high - middle)
            above = np.where(np.isnan(above) & heavy, np.inf, above)
        below = part(self._support.lower, middle, 2 * middle - high, "left")
        return np.where(np.isinf(high), high, middle + above - below)

    @cached_property
    def _first_count(self) -> Floats:
        lower = self._edges[0]
        if not np.isfinite(lower).all():
            raise DeriveError(
                "For a discrete model, mean, quantile and survival need a support with a least value."
            )
        return np.ceil(lower) if self.evaluator.support.includes_lower else np.floor(lower) + 1

    def _count_quantile(self, probability: Floats) -> Floats:
        """Masses are added one by one for the first few counts, and a larger quantile is searched for."""
        counts, totals = (
            np.broadcast_to(self._first_count, probability.shape).copy(),
            np.zeros(probability.shape),
        )
        short = np.arange(probability.size)
        for _ in range(_MOST_ADDED):
            totals[:, short] += np.exp(
                self.evaluator.log_density(counts[:, short], self._some(short)._values)
            )
            short = short[totals[0, short] < probability[0, short]]
            if not short.size:
                return counts
            counts[:, short] += 1

        def excess(x: Floats, which: Integers) -> Floats:
            return np.asarray(
                1 - probability[0, short[which]] - self._some(short[which]).survival(x[None])[0]
            )

        # The excess jumps at the quantile, so a bracket narrower than 1/2 rounds to it.
        counts[0, short] = np.round(rising_root(excess, counts[0, short] + 0.5, _MOST_ADDED, 0.2))
        return counts

    def _sum_from(self, start: Floats, power: int) -> Floats:
        """The sum of k^power P(X = start + k) over k from 0."""
        evaluator, length = self.evaluator, np.max(self._edges[1] - start)
        if LONGEST_FINITE_SUPPORT < length < np.inf:
            raise DeriveError(f"A support of over {LONGEST_FINITE_SUPPORT:,} values is too long to sum over.")

        def log_mass(at: Point, offset: Value, *parameters: Value) -> Value:
            x = as_ball(at.value + offset)
            if length < np.inf:
                return evaluator.log_density(x.value, dict(zip(evaluator.names, parameters, strict=True)))
            # Between the integers too, since a long tail is integrated.
            found = evaluator.term("failed")(self.xp, x if len(x.shape) == 3 else x[None], *parameters)
            return found if len(x.shape) == 3 else found[0]

        def factor(at: Point, *_: Value) -> Value:
            return centre(at.value) ** power

        last = max(int(length), 0) if length < np.inf else None
        arguments = np.broadcast_arrays(start, *self._values.values())
        return np.asarray(centre(expect_sum(self.xp, log_mass, factor, 0, last, arguments)))
