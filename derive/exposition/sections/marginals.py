"""The likelihood, and each hypothesis's marginal step by step."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from derive.exposition.sections.checks import agreement
from derive.exposition.sections.printed_marginals import Marginal
from derive.exposition.sections.setting import Setting
from derive.notation.arrangement import is_negative, signed_terms
from derive.notation.operators import IntegralOver, LeastOver, Over
from derive.notation.page import Phrase, listing
from derive.notation.powers import exponentiate, flat, tidy
from derive.notation.samples import varies_by_group
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Candidate
from derive.symbolic.integrals.integration import QUADRATURE, Step
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior


def describe_likelihood(s: Setting) -> dict[str, Any]:
    page, model, sample = s.page, s.model, s.sample()
    source = s.derivation.marginals(s.data).likelihood.log
    likelihood = s.writer(None).product(source)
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
    verdict = s.checks.in_statistics(likelihood, source, s.data, pooled=True)
    code = s.show("the likelihood", verdict, s.function("$L^$b", "$L^{$b}", *model.symbols), "=", likelihood)
    if edges:
        page.say("if {edges}, and is zero otherwise.", edges=listing(page.inline(*edge) for edge in edges))
    # A sum that is still written out holds the values themselves, so the statistics are not all there is.
    sufficient = not likelihood.has(Over)
    opening = (
        "It depends on the data only through its size and" if sufficient else "Here" if edges else "where"
    )
    s.define(opening, likelihood, *(extreme for _, _, extreme in edges))
    if s.grouped:
        page.say(
            "An index {i}, as in {size}, marks the same quantity for one group. Without it, a statistic is "
            "that of all the groups pooled, so that {n} is the total size.",
            size=s.sample(("i",)).size,
        )
    page.say(
        "A fractional marginal {marginal} is the integral of {likelihood} times the prior, and {one} gives "
        "the ordinary one.",
        marginal=s.function("$m^$b", "$m^{$b}"),
        likelihood=s.function("$L^$b", "$L^{$b}"),
        one=page.inline(s.letters.b, "=", sp.S.One),
    )
    return {"likelihood": code}


def compiled(s: Setting, prior: Prior, groups: int) -> list[Candidate]:
    """The cases as the evaluator has them, to check against; none if it could not be compiled."""
    try:
        return s.candidates(prior, groups)
    except DeriveError:
        return []


def describe_marginal(s: Setting, marginal: Marginal, prior: Prior, with_two: bool) -> dict[str, Any]:
    page, case, value = s.page, marginal.case, marginal.value
    name, position = (
        f"Marginal under {page.inline(s.hypothesis(case)).text}" if s.asked else "Marginal",
        s.cases.index(case),
    )

    def check(printed: sp.Expr, groups: int) -> bool | None:
        return s.checks.marginal(printed, compiled(s, prior, groups)[position : position + 1], s.data)

    page.section(name)
    result, conditions = exponentiate(marginal.log), open_conditions(map(marginal.writer, value.conditions))
    two = None if marginal.log_of_two is None else exponentiate(marginal.log_of_two)
    two = two if two is not None and check(two, 2) is not False else None
    with page.proposition(name) as reference:
        s.stated.append(reference)
        page.say(
            "{scope} fractional marginal, where it is finite, is",
            scope="For any number of groups the" if s.grouped else "The",
        )
        code = s.show("the marginals", check(result, 3 if s.grouped else 1), s.marginal(case), "=", result)
        s.define("where", result)
        if two is not None and with_two and not case.is_one_sample:
            page.say(
                "For two groups the integral has a closed form:"
                if value.quadratures
                else "For two groups this is"
            )
            s.show("the marginals", check(two, 2), s.marginal(case), "=", two)
    with page.proof():
        page.say(_plan(s, marginal), marginal=s.marginal(case))
        steps = [_describe_step(s, marginal, step) for step in value.steps]
        if steps:
            page.say("{left}Putting back the other factors gives the result.", left=_left(s, marginal, prior))
    return {
        "steps": steps,
        "marginal": code,
        "conditions": [page.code(condition) for condition in conditions],
        "two_groups": None if two is None else page.code(two),
    }


def _plan(s: Setting, marginal: Marginal) -> str:
    case, structure = marginal.case, ""
    if not marginal.value.steps:
        return (
            "No parameter is unknown, so {marginal} is the likelihood"
            + " of the pooled sample" * s.grouped
            + "."
        )
    if s.grouped and case.is_one_sample:
        structure = "Nothing is separate, so the groups are pooled into one sample. "
    elif s.grouped:
        structure = "Given what is common, the" if case.common else "The"
        structure += " groups are independent, and their marginals multiply. "
    if len(marginal.value.steps) == 1:
        return structure + "Only the factors that hold the unknown parameter need be integrated."
    return structure + "We remove the parameters one at a time, each from the factors that hold it."


def _left(s: Setting, marginal: Marginal, prior: Prior) -> list[Phrase]:
    """What is left to quadrature. Another order might have removed it, at the price of other integrals."""
    steps, found = marginal.value.steps, list[Phrase]()
    for position, step in enumerate(steps):
        if step.rule != QUADRATURE:
            continue
        variable = marginal.writer(step.variable)
        found += s.page.phrase("The integral over {name} is left to quadrature. ", name=variable)
        earlier = [marginal.writer(other.variable) for other in steps[:position] if other.rule != QUADRATURE]
        alone = s.derivation.marginal(prior, [step.variable.name], (), s.data) if earlier else None
        if alone is not None and not alone.quadratures:
            found += s.page.phrase(
                "Taken first, it would be a standard integral ({rule}), but that over {others} would then "
                "be left in its place{each}. ",
                rule=alone.steps[0].rule,
                others=listing(earlier),
                each=", in as many dimensions as there are groups"
                * any(varies_by_group(e, s.letters) for e in earlier)
                * (not varies_by_group(variable, s.letters)),
            )
    return found


def _describe_step(s: Setting, marginal: Marginal, step: Step) -> dict[str, Any]:
    page, write = s.page, marginal.writer
    variable, lower, upper = map(write, (step.variable, step.lower, step.upper))
    integrand, conditions = write.product(step.integrand), open_conditions(map(write, step.conditions))
    integral = IntegralOver(integrand, variable, lower, upper)
    code: str | None = page.code(integral)
    if step.rule != QUADRATURE:
        page.say(
            "The integral over {name} is a standard one ({rule}){needs}:",
            rule=step.rule,
            name=variable,
            needs=[", provided that ", inequalities(s, conditions)] if conditions else "",
        )
        result, pooled = write.product(step.result), marginal.case.is_one_sample
        reader, fixed = s.checks.at_probes(s.data, pooled), s.values(marginal.case.fixed)
        verdict = s.checks.in_statistics(integrand, step.integrand.xreplace(fixed), s.data, pooled)
        verdict = verdict and agreement(reader.log(result), reader.log(integral))
        code = s.show("the steps", verdict, integral, "=", result)
        s.define("where", integrand, result)
        if step.rule == "gamma difference":
            page.say("At a pole of the gamma function the difference vanishes, and the value is the limit.")
    return {
        "variable": page.code(variable),
        "lower": page.code(lower),
        "upper": page.code(upper),
        "rule": step.rule,
        "integrand": page.code(integrand),
        "result": code,
        "conditions": [page.code(condition) for condition in conditions],
        "checked": step.rule != QUADRATURE,
    }


def open_conditions(conditions: Iterable[sp.Expr]) -> list[sp.Expr]:
    """What must be positive, without the factors that always are."""
    found = []
    for condition in conditions:
        each = condition.args[0] if isinstance(condition, LeastOver) else condition
        rest = sp.Mul(*(factor for factor in sp.Mul.make_args(tidy(each)) if not factor.is_positive))
        if not rest.is_positive:
            found.append(flat(rest))
    return list(dict.fromkeys(found))


def inequalities(s: Setting, conditions: Sequence[sp.Expr]) -> list[Phrase]:
    found: list[Phrase] = []
    for condition in conditions:
        terms = (
            signed_terms(condition)
            if condition.is_Add
            else [(is_negative(condition), -condition if is_negative(condition) else condition)]
        )
        left, right = (sp.Add(*(term for minus, term in terms if minus == side)) for side in (False, True))
        every = varies_by_group(condition, s.letters)
        found.append(
            [
                s.page.inline(left, ">", right) if left != 0 else s.page.inline(right, "<", left),
                " in every group" * every,
            ]
        )
    return listing(found)
