"""A hypothesis's fractional marginal, in the form that a paper would print."""

from dataclasses import dataclass, replace

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.notation.writer import Writer
from derive.symbolic.explicit import marginal_of_groups, numbered_statistics
from derive.symbolic.integrals.integration import QUADRATURE, Integrator, LogValue
from derive.symbolic.integrals.rules import EXPANDING_RULES
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.theory.cases import Case


@dataclass(frozen=True)
class Marginal:
    case: Case
    value: LogValue
    writer: Writer
    # In the reader's notation: for k groups, and for two where that has a closed form.
    log: sp.Expr
    log_of_two: sp.Expr | None = None
    conditions_of_two: tuple[sp.Expr, ...] = ()


def find_marginal(s: Setting, case: Case, prior: Prior) -> Marginal:
    if case.is_one_sample:
        value, writer = (
            as_printed(s, s.derivation.marginal(prior, case.separate + case.common, (), s.data), s.data),
            s.writer(case),
        )
        log = writer(value.log)
        return Marginal(case, value, writer, log, None if value.quadratures or case.alone else log)
    value = as_printed(s, s.derivation.marginal(prior, case.separate, case.common, s.data), s.data)
    writer = s.writer(case, ("i",))
    log = writer(value.log) if case.common else writer.sum_over_groups(writer(value.log))
    two = [s.writer(case, (group,)) for group in "12"]
    if not value.quadratures:
        return Marginal(case, value, writer, log, of_groups(value.log, two, bool(case.common)))
    closed = closed_for_groups(s, prior, case.separate, case.common, two) if s.data is Data.COMPLETE else None
    return Marginal(case, value, writer, log, *(closed or ()))


def of_groups(log: sp.Expr, groups: list[Writer], common: bool) -> sp.Expr:
    return replace(groups[0], groups=groups)(log) if common else sp.Add(*(group(log) for group in groups))


def closed_for_groups(
    s: Setting, prior: Prior, separate: tuple[str, ...], common: tuple[str, ...], groups: list[Writer]
) -> tuple[sp.Expr, tuple[sp.Expr, ...]] | None:
    """The log and the conditions, where a rule removes the common parameter for just so many groups."""
    if len(common) != 1:
        return None
    closed = marginal_of_groups(s.derivation, prior, separate, common[0], len(groups))
    if closed is None:
        return None
    likelihood = s.derivation.marginals(Data.COMPLETE).likelihood
    used = closed.guarded.free_symbols
    writer = groups[0].given(
        {
            new: group(old)
            for number, group in enumerate(groups, 1)
            for old, new in numbered_statistics(likelihood, number).items()
            if new in used
        }
    )
    return writer(closed.log), tuple(map(writer, closed.conditions))


def as_printed(s: Setting, value: LogValue, data: Data) -> LogValue:
    """The last rule's result multiplied out, where the evaluator keeps a form that does not cancel."""
    if not value.steps or value.steps[-1].rule == QUADRATURE:
        return value
    *earlier, last = value.steps
    algebra = s.derivation.density.algebra
    integrator = Integrator(algebra, s.derivation.marginals(data).check_at, EXPANDING_RULES)
    printed = integrator.by_rule(LogValue(last.integrand), last.variable, last.lower, last.upper)
    if printed is None:
        return value
    step = replace(last, result=printed.log)
    return LogValue(algebra.expand(value.log - last.result) + printed.log, value.conditions, (*earlier, step))
