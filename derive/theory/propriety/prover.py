"""Conditions for a finite marginal, from its integrands' orders at their ends."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from derive.runtime.arithmetics.precise import Precise
from derive.runtime.base.types import Floats
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.functions import Either
from derive.symbolic.expressions.nodes import depends
from derive.symbolic.integrals.integration import QUADRATURE, Step
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.marginals.statistics import Units
from derive.symbolic.priors.reference import Prior
from derive.theory.cases import Case
from derive.theory.propriety.conditions import Argument, End, K, Propriety
from derive.theory.tools.asymptotics import LOG, Expander, U, UnknownOrderError

# An expansion is compared with the integrand at these values of u. An error of 1/10 in a power would move
# their difference by 0.46, and a remainder of u^(-1/2) moves it by 0.01.
_FAR, _STEADY = (10**4, 10**6), 0.1


class Prover:
    def __init__(self, derivation: Derivation, case: Case, data: Data) -> None:
        self._derivation, self._case, self._data = derivation, case, data
        model, marginals = derivation.model, derivation.marginals(data)
        self._algebra, self._check_at = derivation.density.algebra, marginals.check_at
        self._statistics = marginals.likelihood.statistics
        self._fixed = {model.parameter(name).symbol: sp.Rational(v) for name, v in case.fixed.items()}
        names = {s.definition: s.symbol for s in self._statistics}
        columns = [s.symbol for s in self._statistics if s.is_column] + [u.column(model.x) for u in Units]
        self._expander = Expander(self._algebra, names, columns)
        self._count = names.get(nodes.Total(Units.FAILED.weight, sp.S.One), nodes.Internal("count"))

    def propriety(self, prior: Prior) -> Propriety:
        case = self._case
        roles = (case.separate + case.common, ()) if case.is_one_sample else (case.separate, case.common)
        steps = self._derivation.marginal(prior, *roles, self._data).steps
        found = Propriety(case, tuple(self._argument(step, step.variable.name in roles[1]) for step in steps))
        for argument in found.arguments:
            conditions = [end.condition for end in argument.ends] or argument.step.conditions
            for condition in conditions:
                found = self._with(found, condition.xreplace(self._fixed), not argument.over_groups)
        if found.least_pooled is not None and _implied(found.least_pooled, found.least_each):
            found = replace(found, least_pooled=None)
        found = replace(found, distinct_somewhere=found.distinct_somewhere and not found.distinct_each)
        return replace(found, sharp=self._is_sharp(found))

    def _argument(self, step: Step, over_groups: bool) -> Argument:
        # Distances from the data can all vanish inside the range, where the ends say nothing.
        corners = step.integrand.atoms(sp.Abs, Either)
        if step.rule == QUADRATURE and any(depends(corner, step.variable) for corner in corners):
            raise UnknownOrderError(step)
        if any(depends(given, step.variable) for given in self._inner_conditions(step)) and not all(
            map(self._is_signed_sum, self._inner_conditions(step))
        ):
            raise UnknownOrderError(step)
        try:
            return Argument(step, over_groups, tuple(self._end(step, side) for side in (-1, 1)))
        except UnknownOrderError:
            if step.rule == QUADRATURE:
                raise
            return Argument(step, over_groups, ())

    @staticmethod
    def _inner_conditions(step: Step) -> list[sp.Expr]:
        return [condition for given in step.integrand.atoms(nodes.Given) for condition in given.args[1:]]

    @staticmethod
    def _is_signed_sum(condition: sp.Expr) -> bool:
        return all(term.is_nonnegative for term in sp.Add.make_args(condition))

    def _end(self, step: Step, side: int) -> End:
        variable, limit = step.variable, (step.upper if side > 0 else step.lower).xreplace(self._fixed)
        at, u = (
            (side * U, side * variable)
            if limit.is_infinite
            else (limit - side / U, 1 / (side * (limit - variable)))
        )
        integrand = step.integrand.xreplace(self._fixed).xreplace({variable: at})
        if integrand.has(nodes.Binder):
            raise UnknownOrderError(step)
        series = self._expander.series(integrand)
        if series.terms and series.terms[0][0][0] == sp.oo:
            self._check_soaring(integrand, series.terms[0][1])
            return End(limit, None, -series.terms[0][1])
        growing = self._expander.growing(series)
        self._check(integrand, sp.Add(*(c * U**a * sp.log(U) ** b for (a, b), c in growing)))
        log_u = self._algebra.log(u) if u.is_positive else sp.log(u) if limit.is_infinite else -sp.log(1 / u)
        log_order = sp.Add(*(c * u**a * log_u**b for (a, b), c in growing))
        if growing and growing[0][0] != LOG:
            if self._expander.compare(growing[0][0], LOG) < 0:
                raise UnknownOrderError(step)
            return End(limit, log_order, -growing[0][1])
        power = growing[0][1] if growing else sp.S.Zero
        return End(limit, log_order, -power - 1 if limit.is_infinite else 1 - power)

    def _far(self, expression: sp.Expr, distances: Sequence[int]) -> Floats:
        """With enough digits for the growing terms to cancel."""
        probes, fine = self._check_at, Precise(60)
        convert = np.frompyfunc(fine.context.convert, 1, 1)
        tables = [{s: convert(v) for s, v in table.items()} for table in (probes.symbols, *probes.groups)]
        values = Values(fine, tables[0], tables[1:])
        return np.array(
            [values.extended({U: values(sp.Integer(u))}).floats(expression).item() for u in distances]
        )

    def _check(self, integrand: sp.Expr, expansion: sp.Expr) -> None:
        """The second route: far out, what the expansion leaves of the integrand must have stopped moving."""
        near, far = self._far(integrand - expansion, _FAR)
        # The statistics are known to 20 digits, and the expansion magnifies their errors.
        allowed = _STEADY + 1e-17 * abs(self._far(expansion, _FAR[1:])[0])
        if not (np.isfinite(near) and abs(far - near) <= allowed):
            raise UnknownOrderError(integrand)

    def _check_soaring(self, integrand: sp.Expr, coefficient: sp.Expr) -> None:
        if not (self._expander.sign(coefficient) * self._far(integrand, [200])[0] > 1e8):
            raise UnknownOrderError(integrand)

    def _essential(self, condition: sp.Expr) -> sp.Expr:
        """Without the factors whose sign is known, and without terms that can only help."""
        factors = sp.Mul.make_args(sp.factor_terms(condition))
        signs = [self._algebra.sign(factor) for factor in factors]
        rest = sp.Mul(*(sign or factor for sign, factor in zip(signs, factors, strict=True)))
        parameters = self._derivation.model.symbols
        if depends(rest, *parameters):
            if (
                not self._is_signed_sum(rest)
                or (free := rest.as_independent(*parameters, as_Add=True)[0]) == 0
            ):
                raise UnknownOrderError(condition)
            return self._essential(free)
        return rest

    def _with(self, found: Propriety, condition: sp.Expr, each: bool) -> Propriety:
        rest = self._essential(condition)
        if rest.is_number:
            return found if rest > 0 else replace(found, never=True)
        if self._holds_on_the_support(rest):
            return found
        size = sp.Dummy()
        counted = rest.replace(nodes.GroupTotal, lambda e: e.xreplace({self._count: size / K}) * K)
        counted = sp.expand(counted.xreplace({self._count: size, nodes.SHARE: 1 / K}))
        slope = sp.diff(counted, size)
        if counted.free_symbols <= {size, K} and slope.is_number and slope > 0:
            name, least = "least_each" if each else "least_pooled", sp.expand(size - counted / slope)
            before = getattr(found, name) or sp.S.Zero
            if not (least - before).is_number and before != 0:
                return replace(found, others=(*found.others, (rest, each)))
            return found if (least - before).is_nonpositive else replace(found, **{name: least})
        if (rest, each) in found.others + found.ties:
            return found
        if self._fails_only_on_ties(rest):
            found = replace(found, distinct_each=True) if each else replace(found, distinct_somewhere=True)
            return replace(found, ties=(*found.ties, (rest, each)))
        return replace(found, others=(*found.others, (rest, each)))

    def _holds_on_the_support(self, condition: sp.Expr) -> bool:
        """A line in the sum of the values is positive throughout if it is so at both ends of their range."""
        model = self._derivation.model
        values = nodes.Total(Units.FAILED.weight, Units.FAILED.column(model.x))
        totals = [s.symbol for s in self._statistics if s.definition == values and condition.has(s.symbol)]
        if not totals or condition.has(nodes.Real) or sp.diff(condition, totals[0], 2) != 0:
            return False
        ends = (model.support.lower, model.support.upper)
        return all(
            end.is_Number and condition.xreplace({totals[0]: self._count * end}).is_positive for end in ends
        )

    def _fails_only_on_ties(self, condition: sp.Expr) -> bool:
        """A sum of squares about a mean, or of distances from an extreme value, or Jensen's gap.

        It must vanish on equal values, and be positive on every pair and triple of the probes' values.
        """
        probes, x = self._derivation.density.probes, self._derivation.model.x
        point, values = probes.values([probes.usual]), list(dict.fromkeys(probes.data(8)))

        def at(samples: list[Sequence[sp.Expr]]) -> Floats:
            column = np.array([[point(value).item() for value in sample] for sample in samples], dtype=object)
            column = column.T[:, None, :]
            # A censored unit lies at the first value, where it helps the least.
            censored = column[: self._data is not Data.COMPLETE]
            table = {nodes.SHARE: point(sp.S.Half)}
            for units, part in zip(Units, (column, censored, np.vstack([column, censored])), strict=True):
                table[units.column(x)] = part
                table[units.weight] = np.broadcast_to(point(sp.Rational(4, 5)), (len(part), 1, 1))
            for statistic in self._statistics:
                table[statistic.symbol] = point.extended(table)(statistic.definition)
            return Values(point.mp, {**point.symbols, **table}, [table, table]).floats(condition)

        unequal: list[Sequence[sp.Expr]] = [(a, a, b) for a in values for b in values if a != b]
        return bool((np.abs(at([(v, v, v) for v in values])) < 1e-15).all() and (at(unequal) > 1e-15).all())

    def _is_sharp(self, found: Propriety) -> bool:
        """A bound on a power is necessary. So are unequal values, if ties leave a power that must diverge."""
        if (
            found.others
            or (found.ties and self._data is not Data.COMPLETE)
            or self._inner_conditions_anywhere(found)
        ):
            return False
        for argument in found.arguments:
            for position, end in enumerate(argument.ends):
                if (self._essential(end.condition), not argument.over_groups) in found.ties:
                    variable, other = argument.step.variable, argument.ends[1 - position]
                    if end.log_order is None or variable.is_positive is not True:
                        return False
                    power = sp.expand_mul(end.log_order).coeff(sp.log(variable))
                    tied = -power - 1 if end.limit.is_infinite else power + 1
                    opposed = sp.cancel(tied / other.condition).is_negative
                    if not (opposed or sp.expand(tied + other.condition).is_nonpositive):
                        return False
        return all(argument.ends for argument in found.arguments) or not found.ties

    def _inner_conditions_anywhere(self, found: Propriety) -> bool:
        parameters = set(self._derivation.model.symbols) - set(self._fixed)
        conditions = (c for argument in found.arguments for c in argument.step.conditions)
        return any(depends(c, *parameters) and c.is_Add for c in map(sp.factor_terms, conditions)) or any(
            self._inner_conditions(argument.step) for argument in found.arguments
        )


def _implied(pooled: sp.Expr, each: sp.Expr | None) -> bool:
    """Whether a bound on each of K >= 1 groups gives the bound on their sum."""
    slack = sp.expand(K * (each or 0) - pooled)
    return bool(slack.subs(K, 1) >= 0 and sp.diff(slack, K).is_nonnegative)
