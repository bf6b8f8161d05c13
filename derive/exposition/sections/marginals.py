"""The likelihood, and each hypothesis's marginal step by step."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from derive.exposition.notation.arrangement import signed_terms
from derive.exposition.notation.operators import IntegralOver, LeastOver
from derive.exposition.notation.page import Phrase, listing
from derive.exposition.notation.powers import exponentiate, flat, tidy
from derive.exposition.notation.samples import varies_by_group
from derive.exposition.sections.printed_marginals import Marginal
from derive.exposition.sections.setting import Setting
from derive.symbolic.integrals.integration import QUADRATURE, Step
from derive.symbolic.marginals.likelihood import Data


def describe_likelihood(s: Setting) -> dict[str, Any]:
    page, model, sample = s.page, s.model, s.sample()
    likelihood = s.writer(None).product(s.derivation.marginals(s.data).likelihood.log)
    edges = []
    for lowest, edge in ((True, model.support.lower), (False, model.support.upper)):
        if edge.free_symbols:
            extreme = sample.extreme(lowest, not lowest and s.data is not Data.COMPLETE)
            edges.append((edge, "<=" if lowest else ">=", extreme))
    page.section("Likelihood")
    censoring: list[Phrase] = []
    if s.data is not Data.COMPLETE:
        censoring = page.phrase(
            " Another {c} units are right-censored at {y}, and each contributes {S} there.{early}",
            y=s.letters.plain("y", ("j",), **model.x.assumptions0),
            early=" None is censored before the first failure." * bool(model.support.lower.free_symbols),
        )
    page.say(
        "A sample has {n} {kind} {values}.{censoring} Its likelihood, raised to a fraction {b}, is",
        kind="failures" if censoring else "observations",
        values=sample.value,
        censoring=censoring,
    )
    page.show(s.function("$L^$b", "$L^{$b}", *model.symbols), "=", likelihood)
    if edges:
        page.say("if {edges}, and is zero otherwise.", edges=listing(page.inline(*edge) for edge in edges))
    _define(s, "It depends on the data through", likelihood, *(extreme for _, _, extreme in edges))
    if s.asked:
        page.say(
            "An index {i}, as in {size}, marks the same quantity for one group. Without it, a statistic is "
            "that of all the groups pooled, so that {n} is the total size.",
            size=s.sample(("i",)).size,
        )
    return {"likelihood": page.code(likelihood)}


def _define(s: Setting, opening: str, *expressions: sp.Expr) -> None:
    """Define the statistics that these use, unless that has been done for some sample."""
    definitions = s.glossary.introduce(expressions)
    if definitions:
        s.page.say(opening)
    for letter, definition in definitions.items():
        s.page.show(letter, "=", definition)


def describe_marginal(s: Setting, marginal: Marginal, with_two: bool) -> dict[str, Any]:
    page, case, value = s.page, marginal.case, marginal.value
    page.section(f"Marginal under {page.inline(s.hypothesis(case)).text}" if s.asked else "Marginal")
    page.say(_plan(marginal), marginal=s.marginal(case))
    steps = [_describe_step(s, marginal, step, number) for number, step in enumerate(value.steps, 1)]
    result = exponentiate(marginal.log)
    page.say(
        "With the other factors put back, for any number of groups:"
        if s.asked and steps
        else "Altogether,"
        if steps
        else "It is"
    )
    page.show(s.marginal(case), "=", result)
    _define(s, "where", result)
    conditions = _open(map(marginal.writer, value.conditions))
    if conditions:
        more = ", and the integral must converge" * bool(value.quadratures)
        page.say(
            "For it to be finite, {conditions}{more}.",
            conditions=["we need ", _inequalities(s, conditions)],
            more=more,
        )
    two = None if marginal.log_of_two is None else exponentiate(marginal.log_of_two)
    if two is not None and with_two and not case.is_one_sample:
        needs = _open(marginal.conditions_of_two)
        page.say(
            "For two groups the integral has a closed form, which was checked in the same way{needs}:"
            if value.quadratures
            else "For two groups this is",
            needs=[", and holds if ", _inequalities(s, needs)] if needs else "",
        )
        page.show(s.marginal(case), "=", two)
    return {
        "steps": steps,
        "marginal": page.code(result),
        "conditions": [page.code(condition) for condition in conditions],
        "two_groups": None if two is None else page.code(two),
    }


def _plan(marginal: Marginal) -> str:
    case = marginal.case
    if not marginal.value.steps:
        return "No parameter is unknown, so {marginal} is the likelihood of the pooled sample."
    structure = ""
    if case.number and case.is_one_sample:
        structure = "Nothing is separate, so the groups are pooled into one sample. "
    elif case.number:
        structure = "Given what is common, the" if case.common else "The"
        structure += " groups are independent, and their marginals multiply. "
    checked = any(step.rule != QUADRATURE for step in marginal.value.steps)
    return (
        "The marginal {marginal} is the integral of the prior times the likelihood to the power {b}. "
        f"{structure}Each step removes one parameter, from the factors that hold it."
        + " The result of each rule was checked numerically against the plain integral."
        * checked
    )


def _describe_step(s: Setting, marginal: Marginal, step: Step, number: int) -> dict[str, Any]:
    page, write = s.page, marginal.writer
    variable, lower, upper = map(write, (step.variable, step.lower, step.upper))
    integrand, conditions = write.product(step.integrand), _open(map(write, step.conditions))
    integral = IntegralOver(integrand, variable, lower, upper)
    result = None if step.rule == QUADRATURE else write.product(step.result)
    if result is None:
        page.say(
            "Step {number}. No rule removes {name}, so its integral is left to quadrature.",
            number=str(number),
            name=variable,
        )
    else:
        page.say(
            "Step {number}. The {rule} rule removes {name}{needs}:",
            number=str(number),
            rule=step.rule,
            name=variable,
            needs=[", provided that ", _inequalities(s, conditions)] if conditions else "",
        )
        page.show(integral, "=", result)
        if step.rule == "gamma difference":
            page.say("At a pole of the gamma function the difference vanishes, and the value is the limit.")
    return {
        "variable": page.code(variable),
        "lower": page.code(lower),
        "upper": page.code(upper),
        "rule": step.rule,
        "integrand": page.code(integrand),
        "result": page.code(integral if result is None else result),
        "conditions": [page.code(condition) for condition in conditions],
        "checked": result is not None,
    }


def _open(conditions: Iterable[sp.Expr]) -> list[sp.Expr]:
    """What must be positive, without the factors that always are."""
    found = []
    for condition in conditions:
        each = condition.args[0] if isinstance(condition, LeastOver) else condition
        rest = sp.Mul(*(factor for factor in sp.Mul.make_args(tidy(each)) if not factor.is_positive))
        if not rest.is_positive:
            found.append(flat(rest))
    return list(dict.fromkeys(found))


def _inequalities(s: Setting, conditions: Sequence[sp.Expr]) -> list[Phrase]:
    found: list[Phrase] = []
    for condition in conditions:
        terms = signed_terms(condition) if condition.is_Add else [(False, condition)]
        left, right = (sp.Add(*(term for minus, term in terms if minus == side)) for side in (False, True))
        every = varies_by_group(condition, s.letters)
        found.append([s.page.inline(left, ">", right), " in every group" * every])
    return listing(found)
