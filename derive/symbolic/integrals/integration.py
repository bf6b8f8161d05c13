"""Remove one variable from a log-integrand: by a rule whose result checks out, or else by quadrature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.nodes import Given, LogIntegral, depends, in_order
from derive.symbolic.integrals.integrand import views
from derive.symbolic.integrals.rules import RULES, Rule, rule_name

QUADRATURE = "quadrature"


@dataclass(frozen=True)
class Step:
    """The log of the integral of exp(integrand) is `result`, where every condition is positive."""

    rule: str
    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr
    integrand: sp.Expr
    result: sp.Expr
    conditions: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class LogValue:
    """A logarithm that is finite where every condition is positive, and the steps that led to it."""

    log: sp.Expr
    conditions: tuple[sp.Expr, ...] = ()
    steps: tuple[Step, ...] = ()

    @property
    def guarded(self) -> sp.Expr:
        return Given(self.log, *self.conditions)

    @property
    def quadratures(self) -> int:
        return sum(step.rule == QUADRATURE for step in self.steps)


def closed_forms(
    algebra: Algebra,
    body: sp.Expr,
    variable: sp.Symbol,
    lower: sp.Expr,
    upper: sp.Expr,
    rules: Sequence[Rule] = RULES,
) -> Iterator[Step]:
    """What the rules make of an integral, unchecked."""
    candidates = list(views(algebra, body, variable, lower, upper))
    for rule in rules:
        for view in candidates:
            closed = rule(view)
            if closed is None or closed.log.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
                continue
            open_conditions = tuple(c for c in closed.conditions if algebra.sign(c) <= 0)
            if not any(condition.is_number for condition in open_conditions):
                result = algebra.expand(view.constant) + (
                    algebra.expand(closed.log) if rule in RULES else closed.log
                )
                yield Step(rule_name(rule), variable, lower, upper, body, result, open_conditions)


class Integrator:
    def __init__(self, algebra: Algebra, check_at: Values | None, rules: Sequence[Rule] = RULES) -> None:
        self._algebra, self._check_at, self._rules = algebra, check_at, rules
        self._known: dict[tuple[sp.Expr, ...], Step | None] = {}

    def by_rule(
        self, value: LogValue, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr
    ) -> LogValue | None:
        if any(depends(condition, variable) for condition in value.conditions):
            return None
        rest, body = self._separate(value.log, variable)
        key = (body, variable, lower, upper)
        if key not in self._known:
            forms = closed_forms(self._algebra, *key, self._rules)
            self._known[key] = next((step for step in forms if self._holds(step)), None)
        step = self._known[key]
        if step is None:
            return None
        conditions = tuple(dict.fromkeys(value.conditions + step.conditions))
        return LogValue(rest + step.result, conditions, (*value.steps, step))

    def by_quadrature(self, value: LogValue, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> LogValue:
        rest, body = self._separate(value.log, variable)
        inside = [condition for condition in value.conditions if depends(condition, variable)]
        result = LogIntegral(variable, lower, upper, Given(body, *inside))
        outside = tuple(condition for condition in value.conditions if condition not in inside)
        return LogValue(
            rest + result, outside, (*value.steps, Step(QUADRATURE, variable, lower, upper, body, result))
        )

    def _separate(self, logarithm: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        terms = in_order(self._algebra.terms(logarithm))
        return (
            sp.Add(*(term for term in terms if not depends(term, variable))),
            sp.Add(*(term for term in terms if depends(term, variable))),
        )

    def _holds(self, step: Step) -> bool:
        """A result that cannot be confirmed is not used: quadrature is always there."""
        if self._check_at is None:
            return True
        plain = LogIntegral(step.variable, step.lower, step.upper, step.integrand)
        return self._check_at.agree(Given(step.result, *step.conditions), plain)
