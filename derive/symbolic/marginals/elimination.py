"""Marginal densities: the parameters of a likelihood times a prior, removed one at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
import sympy as sp

from derive.models.definition import Parameter
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.deadline import TimeLimitError
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.nodes import depends
from derive.symbolic.integrals.integration import Integrator, LogValue
from derive.symbolic.marginals.axes import inside_out
from derive.symbolic.marginals.edges import Room
from derive.symbolic.marginals.likelihood import Data, Likelihood
from derive.symbolic.marginals.statistics import Units
from derive.symbolic.priors.density import Density

_PROBE_FRACTION = sp.Rational(4, 5)


class Marginals:
    """The marginals of one likelihood. A parameter that is not integrated out stays as an argument."""

    def __init__(
        self, density: Density, likelihood: Likelihood, contributions: Mapping[Units, sp.Expr]
    ) -> None:
        self._density, self._algebra, self.likelihood = density, density.algebra, likelihood
        self.check_at = _probe_groups(density, likelihood)
        self._integrator = Integrator(density.algebra, self.check_at)
        x = density.model.x
        unit_by_unit = (
            nodes.Total(u.weight, part.xreplace({x: u.column(x)})) for u, part in contributions.items()
        )
        if not self.check_at.agree(likelihood.log, sp.Add(*unit_by_unit)):
            raise DeriveError(
                f"the likelihood in statistics, {likelihood.log}, does not agree with the density. "
                "Write the density as a product of factors that are each positive."
            )
        self._room = Room.of(density, likelihood.minimum, likelihood.maximum)
        self._statistics = [nodes.SHARE, *(statistic.symbol for statistic in likelihood.statistics)]
        self._statistics += [symbol for units in Units for symbol in (units.weight, units.column(x))]

    def of_one_group(self, factors: Mapping[str, sp.Expr]) -> LogValue:
        """Integrate out the parameters whose prior factors' logarithms are given."""
        value, room = self._remove(LogValue(self.likelihood.log), factors, self._room, over_groups=False)
        return self._confined(value, room, over_groups=False)

    def of_groups(self, separate: Mapping[str, sp.Expr], common: Mapping[str, sp.Expr]) -> LogValue:
        """Given the common parameters the groups are independent, so their marginals multiply.

        What a common parameter's factor says of a separate one is shared out among the groups.
        """
        own, symbols = (
            [self._density.model.parameter(n).symbol for n in part] for part in (separate, common)
        )
        parts = {name: factor.as_independent(*own, as_Add=True) for name, factor in common.items()}
        start = LogValue(self.likelihood.log + nodes.SHARE * sp.Add(*(tied for _, tied in parts.values())))
        inner, room = self._remove(start, separate, self._room, over_groups=False)
        log, tangled = sp.S.Zero, sp.S.Zero
        for shape, coefficient in self._algebra.collect(inner.log, *symbols).items():
            if depends(shape, *self._statistics):
                tangled += coefficient * shape
            else:
                log += shape * _group_total(coefficient, self._statistics)
        local = [condition for condition in inner.conditions if depends(condition, *symbols)]
        if tangled or local:
            log += nodes.GroupTotal(nodes.Given(tangled, *local))
        conditions = tuple(nodes.GroupMinimum(c) for c in inner.conditions if c not in local)
        outer = {name: alone for name, (alone, _) in parts.items()}
        value, room = self._remove(LogValue(log, conditions, inner.steps), outer, room, over_groups=True)
        return self._confined(value, room, over_groups=True)

    def _remove(
        self, value: LogValue, factors: Mapping[str, sp.Expr], room: Room, over_groups: bool
    ) -> tuple[LogValue, Room]:
        """In the order that leaves the fewest quadratures."""
        model = self._density.model
        start = replace(value, log=value.log + sp.Add(*factors.values()))
        log = self._density.log if self._room.inequalities else self.likelihood.log
        parameters = inside_out(self._density, log, [p for p in model.parameters if p.name in factors])
        results, refusals = [], []
        for order in permutations(parameters):
            try:
                results.append(self._in_order(start, order, room, over_groups))
            except TimeLimitError:
                raise
            except DeriveError as error:
                refusals.append(error)
                continue
            if results[-1][0].quadratures == value.quadratures:
                break
        if not results:
            raise refusals[0]
        return min(results, key=lambda result: result[0].quadratures)

    def _in_order(
        self, value: LogValue, order: Sequence[Parameter], room: Room, over_groups: bool
    ) -> tuple[LogValue, Room]:
        for parameter in order:
            limits = (parameter.symbol, *self.limits(parameter, over_groups, room))
            value = self._integrator.by_rule(value, *limits) or self._integrator.by_quadrature(value, *limits)
            room = room.without([parameter])
        return value, room

    def limits(
        self, parameter: Parameter, over_groups: bool, room: Room | None = None
    ) -> tuple[sp.Expr, sp.Expr]:
        """A parameter's range, cut to where the support holds all the data."""
        lower, upper = parameter.range.lower, parameter.range.upper
        below, above = (room or self._room).bounds(parameter)
        for bound in below:
            lower = _tighter(nodes.Larger, lower, nodes.GroupMaximum(bound) if over_groups else bound)
        for bound in above:
            upper = _tighter(nodes.Smaller, upper, nodes.GroupMinimum(bound) if over_groups else bound)
        return lower, upper

    def _confined(self, value: LogValue, room: Room, over_groups: bool) -> LogValue:
        """Zero where the fixed values leave no room for the data. A lone edge is seen to by the runtime."""
        gaps = [high - low for low, high in room.inequalities if (low, high) not in self._room.inequalities]
        terms = (nodes.Within(nodes.GroupMinimum(gap) if over_groups else gap) for gap in gaps)
        return replace(value, log=value.log + sp.Add(*terms))


def _tighter(pick: type, end: sp.Expr, bound: sp.Expr) -> sp.Expr:
    if end.is_infinite or (pick is nodes.Larger and end == 0 and bound.is_nonnegative):
        return bound
    return pick(end, bound)


def _group_total(expression: sp.Expr, statistics: Sequence[sp.Symbol]) -> sp.Expr:
    outside, inside = nodes.split(sp.factor_terms(expression), *statistics)
    return outside * nodes.GroupTotal(inside)


def _probe_groups(density: Density, likelihood: Likelihood) -> Values:
    """Two groups of unequal size, with a fraction below 1, and their statistics."""
    probes, x = density.probes, density.model.x
    point = probes.values([probes.usual])
    values = sorted(probes.data(12), key=float)
    groups = []
    for chosen in (values[0:12:2], values[1:10:2]):
        censored = {
            Data.COMPLETE: [],
            Data.CENSORED: [values[-1], values[4]],
            Data.EARLY: [values[-1], values[0]],
        }
        columns = {Units.FAILED: chosen, Units.CENSORED: censored[likelihood.data]}
        columns[Units.ALL] = columns[Units.FAILED] + columns[Units.CENSORED]
        table = {nodes.SHARE: point(sp.S.Half)}
        for units, column in columns.items():
            table[units.column(x)] = np.array([point(value) for value in column], dtype=object).reshape(
                -1, 1, 1
            )
            table[units.weight] = np.broadcast_to(point(_PROBE_FRACTION), (len(column), 1, 1))
        for statistic in likelihood.statistics:
            table[statistic.symbol] = point.extended(table)(statistic.definition)
        groups.append(table)
    return Values(point.mp, {**point.symbols, **groups[1]}, groups)
