"""Marginal densities: the parameters of a likelihood times a prior, removed one at a time."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from itertools import permutations

import numpy as np
import sympy as sp

from derive.models.definition import Parameter
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.nodes import depends
from derive.symbolic.integrals.integration import Integrator, LogValue
from derive.symbolic.marginals.likelihood import Data, Likelihood
from derive.symbolic.marginals.statistics import Units
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.reference import log_factor
from derive.symbolic.priors.standardise import invert

MOST_NESTED_INTEGRALS = 2
_PROBE_FRACTION = sp.Rational(4, 5)


class Marginals:
    """The marginals of one likelihood. A parameter that is not integrated out stays as an argument."""

    def __init__(
        self, density: Density, likelihood: Likelihood, contributions: Mapping[Units, sp.Expr]
    ) -> None:
        self._density, self._algebra, self.likelihood = density, density.algebra, likelihood
        self._log_factor = cache(partial(log_factor, density))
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
        self._statistics = [statistic.symbol for statistic in likelihood.statistics]
        self._statistics += [symbol for units in Units for symbol in (units.weight, units.column(x))]

    def of_one_group(self, factors: Mapping[str, sp.Expr]) -> LogValue:
        """Integrate out the parameters whose prior factors are given."""
        return self._remove(LogValue(self.likelihood.log), factors, over_groups=False)

    def of_groups(self, separate: Mapping[str, sp.Expr], common: Mapping[str, sp.Expr]) -> LogValue:
        """Given the common parameters the groups are independent, so their marginals multiply."""
        inner = self.of_one_group(separate)
        symbols = [self._density.model.parameter(name).symbol for name in common]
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
        return self._remove(LogValue(log, conditions, inner.steps), common, over_groups=True)

    def _remove(self, value: LogValue, factors: Mapping[str, sp.Expr], over_groups: bool) -> LogValue:
        model = self._density.model
        start = LogValue(
            value.log + sp.Add(*(self._log_factor(*item) for item in factors.items())),
            value.conditions,
            value.steps,
        )
        # In a tie, a location goes inside a scale, and a scale inside a shape. The other way round, the outer
        # integrand has corners, or a tail that falls like a power of a logarithm.
        parameters = sorted((p for p in model.parameters if p.name in factors), key=self._inner_first)
        results = []
        for order in permutations(parameters):
            results.append(self._in_order(start, order, over_groups))
            if results[-1].quadratures == value.quadratures:
                break
        best = min(results, key=lambda result: result.quadratures)
        if best.quadratures > MOST_NESTED_INTEGRALS:
            left = ", ".join(str(step.variable) for step in best.steps[-best.quadratures :])
            raise DeriveError(
                f"no rule removes any of {left} from the likelihood exp({self.likelihood.log}), and at most "
                f"{MOST_NESTED_INTEGRALS} nested integrals are computed. Give one of them with --known."
            )
        return best

    def _inner_first(self, parameter: Parameter) -> int:
        if self._density.model.moves_edge(parameter.symbol):
            return 0
        marks = find_landmarks(self.likelihood.log, parameter.symbol)
        return 1 if marks.breaks else 2 if marks.near else 3

    def _in_order(self, value: LogValue, order: Sequence[Parameter], over_groups: bool) -> LogValue:
        for parameter in order:
            limits = (parameter.symbol, *self.limits(parameter, over_groups))
            value = self._integrator.by_rule(value, *limits) or self._integrator.by_quadrature(value, *limits)
        return value

    def limits(self, parameter: Parameter, over_groups: bool) -> tuple[sp.Expr, sp.Expr]:
        """A parameter's range, cut to where the support holds all the data."""
        lower, upper, symbol = parameter.range.lower, parameter.range.upper, parameter.symbol
        support, likelihood = self._density.model.support, self.likelihood
        for edge, extreme, side in (
            (support.lower, likelihood.minimum, 1),
            (support.upper, likelihood.maximum, -1),
        ):
            if not edge.has(symbol):
                continue
            bound, direction = self._crossing(edge, symbol, extreme)
            if direction == side:
                upper = _tighter(nodes.Smaller, upper, nodes.GroupMinimum(bound) if over_groups else bound)
            else:
                lower = _tighter(nodes.Larger, lower, nodes.GroupMaximum(bound) if over_groups else bound)
        return lower, upper

    def _crossing(self, edge: sp.Expr, symbol: sp.Symbol, extreme: sp.Symbol) -> tuple[sp.Expr, int]:
        """The parameter's value that puts the edge on the extreme observation, and the edge's direction."""
        direction = self._algebra.sign(sp.diff(edge, symbol))
        bound = invert(self._algebra, edge, extreme, symbol) if edge.count(symbol) == 1 else None
        if edge.free_symbols != {symbol} or bound is None or not direction:
            raise DeriveError(
                f"the edge {edge} of the support must be a monotone function of one parameter. "
                "Make the edge itself a parameter."
            )
        return bound, direction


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
        table = {}
        for units, column in columns.items():
            table[units.column(x)] = np.array([point(value) for value in column], dtype=object).reshape(
                -1, 1, 1
            )
            table[units.weight] = np.broadcast_to(point(_PROBE_FRACTION), (len(column), 1, 1))
        for statistic in likelihood.statistics:
            table[statistic.symbol] = point.extended(table)(statistic.definition)
        groups.append(table)
    return Values(point.mp, {**point.symbols, **groups[1]}, groups)
