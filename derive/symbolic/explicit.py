"""Marginals written out for a given number of groups, or for given observations, as a paper prints them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp

from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.functions import plain
from derive.symbolic.integrals.integration import Integrator, LogValue
from derive.symbolic.integrals.rules import EXPANDING_RULES, RULES
from derive.symbolic.marginals.likelihood import Data, Likelihood
from derive.symbolic.marginals.statistics import Units
from derive.symbolic.priors.reference import Prior


@dataclass(frozen=True)
class Observations:
    """One group's values, as numbers or symbols. If `ordered`, the failures are in increasing order."""

    failures: Sequence[sp.Expr]
    censored: Sequence[sp.Expr] = ()
    ordered: bool = True


@dataclass(frozen=True)
class AnyObservations:
    """The pooled groups with these numbers, of any size: x[i, j] for j up to n_i.

    Under type-II censoring, the first r_i fail.
    """

    groups: Sequence[int]
    censored: bool = False


class _Integral(sp.Integral):  # type: ignore[misc]
    """SymPy's printers would otherwise compute a constant one, only to order the terms beside it."""

    is_number = False


class _Sum(sp.Sum):  # type: ignore[misc]
    is_number = False


def numbered_statistics(likelihood: Likelihood, group: int) -> dict[sp.Symbol, sp.Symbol]:
    """Each statistic's symbol for one of several groups: count_1, total_1 and so on."""
    symbols = [statistic.symbol for statistic in likelihood.statistics]
    return {symbol: nodes.Internal(f"{symbol.name}_{group}", **symbol.assumptions0) for symbol in symbols}


def marginal_of_groups(
    derivation: Derivation, prior: Prior, separate: Sequence[str], common: str, groups: int
) -> LogValue | None:
    """A closed form for so many groups where the general marginal needs quadrature, if there is one.

    It is in the groups' numbered statistics.
    """
    marginals, algebra = derivation.marginals(Data.COMPLETE), derivation.density.algebra
    inner, parameter = derivation.marginal(prior, separate), derivation.model.parameter(common)
    if inner.quadratures or inner.log.has(nodes.Total) or derivation.model.moves_edge(parameter.symbol):
        return None
    # A factor that holds separate parameters belongs inside each group's integral, and this has left it out.
    if any(symbol.name in separate for symbol in prior.factors[common].free_symbols):
        return None
    names = [numbered_statistics(marginals.likelihood, i + 1) for i in range(groups)]
    probes = marginals.check_at
    numbers = {new: probes.groups[i % 2][old] for i, table in enumerate(names) for old, new in table.items()}
    log = sp.Add(algebra.log(prior.factors[common]), *(inner.log.xreplace(table) for table in names))
    conditions = tuple(condition.xreplace(table) for table in names for condition in inner.conditions)
    integrator = Integrator(algebra, probes.extended(numbers), RULES + EXPANDING_RULES)
    return integrator.by_rule(
        LogValue(log, conditions), parameter.symbol, parameter.range.lower, parameter.range.upper
    )


def explicit_marginal(
    derivation: Derivation,
    prior: Prior,
    separate: Iterable[str],
    common: Iterable[str],
    groups: Sequence[Observations | AnyObservations],
    fraction: sp.Expr = sp.S.One,
) -> sp.Expr:
    """m^b itself, not its log, in SymPy's own functions. What no rule removes stays an `Integral`.

    Other parameters stay as symbols. Where every parameter is common, pool the groups into one and name
    the parameters as `separate`. A censored value must not lie below its group's first failure.
    """
    data = Data.CENSORED if any(group.censored for group in groups) else Data.COMPLETE
    likelihood, sums = derivation.marginals(data).likelihood, dict[sp.Symbol, sp.Expr]()
    writers = [_Writer(derivation.model.x, likelihood, group, fraction, sums) for group in groups]
    result = _written(derivation, prior, tuple(separate), tuple(common), data, writers)
    for placeholder in reversed(sums):
        result = result.xreplace({placeholder: sums[placeholder]})
    return result


def _written(
    derivation: Derivation,
    prior: Prior,
    separate: tuple[str, ...],
    common: tuple[str, ...],
    data: Data,
    writers: Sequence["_Writer"],
) -> sp.Expr:
    likelihood = derivation.marginals(data).likelihood
    general = derivation.marginal(prior, separate, common, data)
    if not common:
        return sp.Mul(*(exponentiate(writer.write(general.log)) for writer in writers))
    if general.quadratures and len(common) == 1 and data is Data.COMPLETE:
        closed = marginal_of_groups(derivation, prior, separate, common[0], len(writers))
        if closed is not None:
            values = {
                new: writer.write(old)
                for i, writer in enumerate(writers)
                for old, new in numbered_statistics(likelihood, i + 1).items()
                if closed.log.has(new)
            }
            return exponentiate(closed.log.xreplace(values))
    combined = general.log.xreplace({nodes.SHARE: sp.Rational(1, len(writers))}).replace(
        lambda node: isinstance(node, nodes.OverGroups),
        lambda node: node.combine(*(writer.write(node.args[0]) for writer in writers)),
    )
    return exponentiate(combined)


def exponentiate(logarithm: sp.Expr) -> sp.Expr:
    """exp of a sum of logarithms, as a product of powers."""
    powers: dict[sp.Expr, sp.Expr] = {}
    rest = sp.S.Zero
    for term in nodes.in_order(sp.Add.make_args(sp.expand_mul(plain(logarithm), deep=False))):
        for part in sp.Add.make_args(sp.expand_mul(term, deep=False)):
            logs = [factor for factor in sp.Mul.make_args(part) if isinstance(factor, _LOGARITHMS)]
            if not logs:
                rest += standard(part)
                continue
            base = _antilog(max(logs, key=sp.count_ops))
            powers[base] = powers.get(base, 0) + standard(part / max(logs, key=sp.count_ops))
    return sp.Mul(
        *(base ** sp.factor_terms(power) for base, power in powers.items()), sp.exp(sp.factor_terms(rest))
    )


_LOGARITHMS = (sp.log, sp.loggamma, nodes.LogIntegral, nodes.Given, nodes.Within)


def _antilog(logarithm: sp.Expr) -> sp.Expr:
    if isinstance(logarithm, nodes.LogIntegral):
        return sp.Integral(exponentiate(logarithm.bodies[0]), (logarithm.variable, *logarithm.limits))
    if isinstance(logarithm, nodes.Given):
        return exponentiate(logarithm.args[0])
    inside = standard(logarithm.args[0])
    if isinstance(logarithm, nodes.Within):
        return sp.Piecewise((0, inside < 0), (1, True))
    return sp.gamma(inside) if isinstance(logarithm, sp.loggamma) else inside


def standard(expression: sp.Expr) -> sp.Expr:
    """The expression without the derivation's own nodes, sums over data and over groups excepted."""
    if expression.is_Atom:
        return expression
    if isinstance(expression, sp.exp):
        return exponentiate(expression.args[0])
    if isinstance(expression, nodes.LogIntegral | nodes.Within):
        return sp.log(_antilog(expression))
    if isinstance(expression, nodes.Expectation):
        whole = _Sum if isinstance(expression, nodes.DiscreteExpectation) else _Integral
        term = standard(expression.bodies[1]) * exponentiate(expression.bodies[0])
        return whole(term, (expression.variable, *expression.limits))
    if isinstance(expression, nodes.Given | nodes.Tabulated):
        return standard(expression.args[0 if isinstance(expression, nodes.Given) else 3])
    if (simpler := plain(expression)) != expression:
        return standard(simpler)
    kind = {nodes.Larger: sp.Max, nodes.Smaller: sp.Min}.get(type(expression), expression.func)
    return kind(*(standard(argument) for argument in expression.args))


class _Writer:
    """Puts one group's observations in place of its statistics.

    A sum of any length is written as a placeholder from `sums`, which SymPy cannot rearrange.
    """

    def __init__(
        self,
        x: sp.Symbol,
        likelihood: Likelihood,
        group: Observations | AnyObservations,
        fraction: sp.Expr,
        sums: dict[sp.Symbol, sp.Expr],
    ) -> None:
        self._x, self._group, self._fraction, self._sums = x, group, fraction, sums
        self._definitions = {statistic.symbol: statistic.definition for statistic in likelihood.statistics}

    def write(self, expression: sp.Expr) -> sp.Expr:
        if expression in self._definitions:
            return self.write(self._definitions[expression])
        if expression.is_Atom:
            return expression
        arguments = [self.write(argument) for argument in expression.args]
        if isinstance(expression, nodes.Minimum | nodes.Maximum):
            return self._extreme(isinstance(expression, nodes.Minimum), arguments[0])
        if not isinstance(expression, nodes.Total | nodes.Mean | nodes.Spread):
            return expression.func(*arguments)
        weight, term = arguments
        if isinstance(expression, nodes.Total):
            return self._sum(weight, term)
        mean = self._sum(weight, term) / self._sum(weight, sp.S.One)
        return mean if isinstance(expression, nodes.Mean) else self._sum(weight, (term - mean) ** 2)

    def _extreme(self, low: bool, column: sp.Symbol) -> sp.Expr:
        group = self._group
        if isinstance(group, AnyObservations):
            name = f"{self._x.name}_{'min' if low else 'max'}"
            values = [nodes.Internal(f"{name}{i}", **self._x.assumptions0) for i in group.groups]
        else:
            others = group.censored if column == Units.ALL.column(self._x) else ()
            values = [*([group.failures[0 if low else -1]] if group.ordered else group.failures), *others]
        return sp.Min(*values) if low else sp.Max(*values)

    def _sum(self, weight: sp.Expr, term: sp.Expr) -> sp.Expr:
        units, group = next(units for units in Units if weight.has(units.weight)), self._group
        each, column = (weight * term).xreplace({units.weight: sp.S.One}), units.column(self._x)
        failed, censored = units is not Units.CENSORED, units is not Units.FAILED
        if isinstance(group, Observations):
            values = [*(group.failures if failed else ()), *(group.censored if censored else ())]
            return self._fraction * sp.Add(*(each.xreplace({column: value}) for value in values))
        x, j, total = sp.IndexedBase(self._x.name), sp.Symbol("j", integer=True), sp.S.Zero
        for i in group.groups:
            size = nodes.Internal(f"n_{i}", positive=True)
            count = nodes.Internal(f"r_{i}", positive=True) if group.censored else size
            if failed and each.has(column):
                total += self._hidden(sp.Sum(each.xreplace({column: x[i, j]}), (j, 1, count)))
            elif failed:
                total += count * each
            if censored:
                total += (size - count) * each.xreplace({column: self._hidden(x[i, count])})
        return self._fraction * total

    def _hidden(self, expression: sp.Expr) -> sp.Symbol:
        known = next((symbol for symbol, hidden in self._sums.items() if hidden == expression), None)
        symbol = nodes.Internal(f"sum_{len(self._sums)}", real=True) if known is None else known
        self._sums[symbol] = expression
        return symbol
