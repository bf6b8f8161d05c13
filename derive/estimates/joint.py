"""The joint posterior of the groups' parameters, as one conditional distribution after another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from derive.estimates.quantiles import Distributions
from derive.estimates.targets import Target
from derive.estimates.terms import map_point
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.text import joined, shortened
from derive.runtime.base.types import Floats, Integers, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, centre, join, spread_over
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.hypotheses.question import Hypothesis
from derive.runtime.marginals.divergence import Tail, tail_of
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.marginals.general import Profile
from derive.runtime.marginals.panel_terms import SomeCases, unless_alike
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.intervals import Interval, Point
from derive.runtime.regions.curves import Densities

# Observations times points in one call of the likelihood, which keeps its temporaries near the cache's size.
_MOST_TERMS = 2**17
_MOST_CORNERS, _MOST_PEAKS = 200, 24


class Variable(NamedTuple):
    """One unknown: a parameter in one cell of a factor, or in all its cells if it is common."""

    name: str
    factor: int
    cell: int | None


@dataclass(frozen=True)
class Conditional:
    """A variable's distribution in each of many rows: a data set, and values of the variables before it."""

    distributions: Distributions
    # The range that the data leave it, with an end for each row.
    interval: Interval
    # Of a probability in each row.
    error: Floats


class Joint:
    def __init__(
        self,
        xp: Arithmetic,
        evaluator: Evaluator,
        groups: Sequence[Observed],
        common: Sequence[str],
        known: Mapping[str, Fraction],
        log_tilt: Target | None = None,
    ) -> None:
        """`log_tilt` is any part of the prior that ties groups together. The conditionals leave it out."""
        self.log_tilt = log_tilt
        self.xp, self.evaluator, self.groups, self.known = xp, evaluator, groups, known
        self.prior = evaluator.prior(None, known)
        singles = tuple((group,) for group in range(len(groups)))
        self.factors = Candidate(
            evaluator, self.prior, Hypothesis("", singles, None, tuple(common), known), len(groups)
        ).factors
        self.sets = len(groups[0].failures.floats)
        self._places = {
            group: (at, cell)
            for at, factor in enumerate(self.factors)
            for cell, members in enumerate(factor.cells)
            for group in members
        }
        self._evidence, self._profiles = Evidence(xp, groups), dict[int, Profile]()
        # A tail that diverges beyond a deep valley would never be reached from the peak.
        whole = [Fraction(1)] * len(groups)
        for at, factor in enumerate(() if xp.precise else self.factors):
            if tail_of(factor, groups, whole, self._evidence.profile) is Tail.DIVERGENT:
                raise self._no_posterior(Variable("", at, None), np.inf)

    def variable(self, name: str, group: int) -> Variable:
        at, cell = self._places[group]
        return Variable(name, at, None if name in self.factors[at].roles.common else cell)

    def conditions(self, variable: Variable) -> list[Variable]:
        """What must be held for a cell to be independent of the others."""
        names = () if variable.cell is None else self.factors[variable.factor].roles.common
        return [Variable(name, variable.factor, None) for name in names]

    def observations(self, variable: Variable) -> int:
        """How many values one evaluation of its density runs over."""
        samples = self._view(variable).samples
        return sum(columns[0].shape[0] for sample in samples for columns in sample.terms.values())

    def conditional(
        self, variable: Variable, held: Mapping[str, Point], tolerance: Floats, checked: bool
    ) -> Conditional:
        """`held` has the shape (1, rows), with a tolerance for each row. A data set's rows are together.

        The marginal comes from a formula or from other nodes, so it shows any peak or tail that the table has
        missed. Unless `checked`, it is found only where there may be several peaks.
        """
        rows = np.arange(len(tolerance))
        owners = rows // (len(rows) // self.sets)
        whole, width = self._view(variable, owners), self.observations(variable)
        limits = whole.integrals.limits(variable.name, whole.samples, {**whole.held, **held})
        lower, upper = (None if end is None else spread_over(end, (1, len(rows)))[0] for end in limits)
        interval = Interval(lower, upper)

        def given(some: Integers) -> dict[str, Point]:
            return {name: map_point(point, lambda array: array[:, some]) for name, point in held.items()}

        def part(u: Floats, some: Integers, bounded: bool) -> Value:
            point, log_slope = self.place(variable, interval.take(some), u)
            found = self._log_kernel(variable, owners[some], given(some) | {variable.name: point}, bounded)
            return spread_over(found + log_slope, u.shape)

        def log_density(u: Value, cases: Integers) -> Value:
            step = max(1, _MOST_TERMS // (width * u.shape[0]))
            parts = (slice(first, first + step) for first in range(0, len(cases), step))
            return join([part(centre(u)[:, at], cases[at], isinstance(u, Ball)) for at in parts], axis=1)

        def log_total(some: Integers) -> Ball:
            found = self._log_kernel(variable, owners[some], given(some))
            return as_ball(spread_over(found, (1, len(some))))[0]

        cuts, total = self._cuts(variable, whole, interval, len(rows)), None
        if checked or len(cuts):
            step = max(1, _MOST_TERMS // width)
            total = as_ball(join([log_total(rows[first : first + step]) for first in rows[::step]]))
            if not held and not np.isfinite(total.value).all():
                raise self._no_posterior(variable, total.value[~np.isfinite(total.value)][0])
        guesses = np.vstack([np.zeros(len(rows)), np.where(np.isfinite(cuts), cuts, 0.0)])
        heights = np.fmax(centre(log_density(guesses, rows)), -np.inf) if len(cuts) else guesses
        start, axis = guesses[heights.argmax(axis=0), rows], self.evaluator.axes[variable.name]
        stride, ends = np.maximum(1.0, np.abs(start) * 1e-3), np.outer([-np.inf, np.inf], 1 + rows)
        densities = Densities(
            log_density, start, stride, ends, cuts, bool(axis.kinked or axis.cut), rows >= 0
        )
        found = Distributions.of(self.xp, densities, tolerance)
        missed = 0.0 if total is None else np.abs(np.expm1(found.log_total - total.value)) - total.radius
        return Conditional(found, interval, found.error + np.maximum(missed, 0))

    def place(self, variable: Variable, interval: Interval, u: Floats) -> tuple[Point, Floats]:
        """The point that u stands for, with its distances to the ends of the parameter's own range."""
        parameter = self.evaluator.parameters[self.evaluator.names.index(variable.name)]
        at, log_slope = interval.place(self.xp, u)
        gaps = [
            None if np.isinf(own) else gap if np.all(end == own) else np.log(np.abs(at.value - own))
            for own, end, gap in (
                (parameter.lower, interval.lower, at.log_above),
                (parameter.upper, interval.upper, at.log_below),
            )
        ]
        return Point(at.value, *gaps), log_slope

    def _view(self, variable: Variable, sets: Integers | None = None, bounded: bool = True) -> Profile:
        """The samples that bear on a variable, in a line of these data sets. `bounded` keeps their errors."""
        if variable.factor not in self._profiles:
            factor, ones = self.factors[variable.factor], [Fraction(1)] * len(self.groups)
            self._profiles[variable.factor] = self._evidence.profile(factor, ones, variable.name)
        found = self._profiles[variable.factor]
        samples: Any = found.samples if variable.cell is None else [found.samples[variable.cell]]
        if sets is not None:
            samples = [SomeCases(sample, unless_alike(sets), 0 * sets[:1], bounded) for sample in samples]
        return replace(found, samples=samples)

    def _log_kernel(
        self, variable: Variable, sets: Integers, held: Mapping[str, Point], bounded: bool = True
    ) -> Value:
        """Of the held parameters, in the variable's cells, with the others integrated out."""
        view, roles = self._view(variable, sets, bounded), self.factors[variable.factor].roles
        separate, common = (
            [name for name in part if name not in held] for part in (roles.separate, roles.common)
        )
        # A common parameter's factor is the geometric mean over the cells.
        share = Fraction(len(view.samples), len(self.factors[variable.factor].cells))
        powers = {name: share if name in roles.common else Fraction(1) for name in held}
        return view.integrals.marginal(view.samples, separate, common, {**view.held, **held}, powers)

    def _cuts(self, variable: Variable, view: Profile, interval: Interval, rows: int) -> Floats:
        """Where the density may have corners or further peaks, as u, in the shape (any, rows)."""
        values = np.sort(layout.stacked(view.integrals.breaks(variable.name, view.samples), rows), axis=0)
        values = np.concatenate([values[:1], values[1:][(values[1:] != values[:-1]).any(axis=1)]])
        u = interval.position(values)
        u = u[np.isfinite(u).any(axis=1)]
        axis = self.evaluator.axes[variable.name]
        most = _MOST_CORNERS if axis.kinked or axis.cut else _MOST_PEAKS
        return np.asarray(u[np.linspace(0, len(u) - 1, min(len(u), most)).round().astype(int)])

    def _no_posterior(self, variable: Variable, log_total: float) -> DeriveError:
        factor = self.factors[variable.factor]
        labels = [repr(shortened(self.groups[group].label, 48)) for group in factor.groups]
        whose = "the data" if len(labels) == len(self.groups) else f"group {joined(labels)}"
        if log_total == np.inf:
            return DeriveError(
                f"There is no posterior: for {whose}, the likelihood times the prior has an infinite "
                "integral. There may be too few failures, or too few different ones. Make a parameter "
                "--common or --known, or give a --prior with lighter tails."
            )
        if log_total == -np.inf:
            return DeriveError(f"There is no posterior: no values of the parameters can give {whose}.")
        return DeriveError(
            f"The posterior for {whose} cannot be integrated in float64. It may be improper, or the data may "
            "need other units or another origin."
        )
