"""Marginals written out for a given number of groups, or for given observations, as a paper prints them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from derive.symbolic import nodes
from derive.symbolic.derivation import Derivation
from derive.symbolic.functions import plain
from derive.symbolic.integration import Integrator, LogValue
from derive.symbolic.likelihood import Data, Likelihood
from derive.symbolic.priors import Prior
from derive.symbolic.rules import EXPANDING_RULES, RULES
from derive.symbolic.statistics import Units


@dataclass(frozen=True)
class Observations:
    """One group's values, as numbers or symbols. The failures are in increasing order."""

    failures: Sequence[sp.Expr]
    censored: Sequence[sp.Expr] = ()


def numbered_statistics(likelihood: Likelihood, group: int) -> dict[sp.Symbol, sp.Symbol]:
    """Each statistic's symbol for one of several groups: count_1, total_1 and so on."""
    symbols = [statistic.symbol for statistic in likelihood.statistics]
    return {symbol: nodes.Internal(f"{symbol.name}_{group}", **symbol.assumptions0) for symbol in symbols}


def marginal_of_groups(
    derivation: Derivation, prior: Prior, separate: Iterable[str], common: str, groups: int
) -> LogValue | None:
    """A closed form for so many groups where the general marginal needs quadrature, if there is one.

    It is in the groups' numbered statistics.
    """
    marginals, algebra = derivation.marginals(Data.COMPLETE), derivation.density.algebra
    inner, parameter = derivation.marginal(prior, separate), derivation.model.parameter(common)
    if inner.quadratures or inner.log.has(nodes.Total) or derivation.model.moves_edge(parameter.symbol):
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
    groups: Sequence[Observations],
    fraction: sp.Expr = sp.S.One,
) -> sp.Expr:
    """m^b itself, not its log, in SymPy's own functions. What no rule removes stays an `Integral`.

    Other parameters stay as symbols. Where every parameter is common, pool the groups into one and name
    the parameters as `separate`. A censored value must not lie below its group's first failure.
    """
    separate, common = tuple(separate), tuple(common)
    data = Data.CENSORED if any(group.censored for group in groups) else Data.COMPLETE
    likelihood = derivation.marginals(data).likelihood
    writers = [_Writer(derivation.model.x, likelihood, group, fraction) for group in groups]
    general = derivation.marginal(prior, separate, common, data)
    if not common:
        return sp.Mul(*(exponentiate(writer.write(general.log)) for writer in writers))
    if general.quadratures and len(common) == 1 and data is Data.COMPLETE:
        closed = marginal_of_groups(derivation, prior, separate, common[0], len(groups))
        if closed is not None:
            values = {
                new: writer.write(old)
                for i, writer in enumerate(writers)
                for old, new in numbered_statistics(likelihood, i + 1).items()
                if closed.log.has(new)
            }
            return exponentiate(closed.log.xreplace(values))
    combined = general.log.replace(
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


_LOGARITHMS = (sp.log, sp.loggamma, nodes.LogIntegral, nodes.Given)


def _antilog(logarithm: sp.Expr) -> sp.Expr:
    if isinstance(logarithm, nodes.LogIntegral):
        return sp.Integral(exponentiate(logarithm.bodies[0]), (logarithm.variable, *logarithm.limits))
    if isinstance(logarithm, nodes.Given):
        return exponentiate(logarithm.args[0])
    inside = standard(logarithm.args[0])
    return sp.gamma(inside) if isinstance(logarithm, sp.loggamma) else inside


def standard(expression: sp.Expr) -> sp.Expr:
    """The expression without the derivation's own nodes, sums over data and over groups excepted."""
    if expression.is_Atom:
        return expression
    if isinstance(expression, sp.exp):
        return exponentiate(expression.args[0])
    if isinstance(expression, nodes.LogIntegral):
        return sp.log(_antilog(expression))
    if isinstance(expression, nodes.Expectation):
        whole = sp.Sum if isinstance(expression, nodes.DiscreteExpectation) else sp.Integral
        term = standard(expression.bodies[1]) * exponentiate(expression.bodies[0])
        return whole(term, (expression.variable, *expression.limits))
    if isinstance(expression, nodes.Given | nodes.Tabulated):
        return standard(expression.args[0 if isinstance(expression, nodes.Given) else 3])
    if (simpler := plain(expression)) != expression:
        return standard(simpler)
    kind = {nodes.Larger: sp.Max, nodes.Smaller: sp.Min}.get(type(expression), expression.func)
    return kind(*(standard(argument) for argument in expression.args))


class _Writer:
    """Puts one group's observations in place of its statistics."""

    def __init__(self, x: sp.Symbol, likelihood: Likelihood, group: Observations, fraction: sp.Expr) -> None:
        self._x, self._fraction = x, fraction
        self._definitions = {statistic.symbol: statistic.definition for statistic in likelihood.statistics}
        self._values: Mapping[Units, Sequence[sp.Expr]] = {
            Units.FAILED: group.failures,
            Units.CENSORED: group.censored,
            Units.ALL: [*group.failures, *group.censored],
        }

    def write(self, expression: sp.Expr) -> sp.Expr:
        if expression in self._definitions:
            return self.write(self._definitions[expression])
        if expression.is_Atom:
            return expression
        arguments = [self.write(argument) for argument in expression.args]
        if isinstance(expression, nodes.Minimum | nodes.Maximum):
            failures, censored = self._values[Units.FAILED], self._values[Units.CENSORED]
            others = censored if arguments[0] == Units.ALL.column(self._x) else ()
            low = isinstance(expression, nodes.Minimum)
            return sp.Min(failures[0], *others) if low else sp.Max(failures[-1], *others)
        if not isinstance(expression, nodes.Total | nodes.Mean | nodes.Spread):
            return expression.func(*arguments)
        weight, term = arguments
        if isinstance(expression, nodes.Total):
            return self._sum(weight, term)
        mean = self._sum(weight, term) / self._sum(weight, sp.S.One)
        return mean if isinstance(expression, nodes.Mean) else self._sum(weight, (term - mean) ** 2)

    def _sum(self, weight: sp.Expr, term: sp.Expr) -> sp.Expr:
        units = next(units for units in Units if weight.has(units.weight))
        each = (weight * term).xreplace({units.weight: sp.S.One})
        return self._fraction * sp.Add(
            *(each.xreplace({units.column(self._x): v}) for v in self._values[units])
        )
