"""When each marginal is finite, with the argument from its integrand's order at each end."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from derive.exposition.sections.marginals import inequalities, open_conditions
from derive.exposition.sections.printed_marginals import Marginal
from derive.exposition.sections.setting import Setting
from derive.notation.page import Phrase, listing
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.theory.propriety import TRIAL_SIZE, Argument, End, K, Propriety


def describe_propriety(s: Setting, prior: Prior, marginals: Sequence[Marginal]) -> list[dict[str, Any]]:
    page, results = s.page, []
    found = [s.theorems.of_case(s.question, marginal.case, prior, s.data) for marginal in marginals]
    closed = s.model.support.includes_lower or s.model.support.includes_upper
    page.section("Propriety")
    page.say(
        "A posterior is proper when its marginal is finite at {one}. Every integrand is positive, so the "
        "parameters may be removed in any order, and only the ends of their ranges matter.{inside}",
        inside=" The values are taken to lie inside the support, and not at its ends."
        * (closed and not s.model.discrete),
        one=page.inline(s.letters.b, "=", sp.S.One),
    )
    for marginal, propriety in zip(marginals, found, strict=True):
        bounds = _bounds(s, propriety)
        others = open_conditions(marginal.writer(condition) for condition, _ in propriety.others)
        statement = _statement(s, propriety, bounds, others)
        if propriety.numerical:
            page.say("{statement}{seen}", statement=statement, seen=_seen(s, propriety))
        else:
            under = f" under {page.inline(s.hypothesis(marginal.case)).text}" * s.asked
            with page.proposition(f"Propriety{under}"):
                page.say("{statement}", statement=statement)
                s.define("Here", *others)
            _prove(s, marginal, propriety)
        results.append(
            {
                "statement": "".join(p if isinstance(p, str) else p.text for p in page.parts(statement)),
                "conditions": [page.code(e) for e in (*(left - right for left, right, _ in bounds), *others)],
                "distinct": "each" if propriety.distinct_each else "any" if propriety.distinct else None,
                "necessary": propriety.sharp,
                "numerical": propriety.numerical,
            }
        )
    if any(propriety.arguments for propriety in found):
        s.checks.remarks.append(
            "Each order at an end was compared with the integrand far out towards that end."
        )
    if any(propriety.confirmed for propriety in found):
        s.checks.remarks.append(
            "The conditions for propriety were tried by quadrature, on either side of each bound."
        )
    if any(propriety.distinct and not propriety.numerical for propriety in found):
        s.checks.remarks.append(
            "That an inequality fails only when all the values are equal was seen on trial samples."
        )
    return results


def _bounds(s: Setting, propriety: Propriety) -> list[tuple[sp.Expr, sp.Expr, bool]]:
    """Each as (b n, its bound, whether it is on every group)."""
    each = not propriety.case.is_one_sample
    found = [
        (s.sample(("i",) * each).size, propriety.least_each, each),
        (s.sample().size, propriety.least_pooled, False),
    ]
    return [
        (s.letters.b * n, least.xreplace({K: s.letters.k}), every)
        for n, least, every in found
        if least is not None
    ]


def _statement(
    s: Setting,
    propriety: Propriety,
    bounds: Sequence[tuple[sp.Expr, sp.Expr, bool]],
    others: Sequence[sp.Expr],
) -> list[Phrase]:
    page, case = s.page, propriety.case
    subject = ["The marginal ", s.marginal(case)]
    if propriety.unknown:
        return ["No condition was found under which ", s.marginal(case), " is finite."]
    if propriety.never:
        return [subject, " is infinite for all data."]
    conditions: list[Phrase] = [
        [page.inline(left, ">", right), " in every group" * every] for left, right, every in bounds
    ]
    conditions += [inequalities(s, others)] * bool(others)
    values = _values(s)
    if propriety.distinct_each:
        conditions.append(
            f"the {values} are not all equal"
            if case.is_one_sample
            else f"no group has all its {values} equal"
        )
    elif propriety.distinct:
        conditions.append(f"some group has two different {values}")
    if not conditions:
        each = "group" if s.grouped and not case.is_one_sample else "sample"
        unit = "observation" if s.data is Data.COMPLETE else "failure"
        return [
            subject,
            " is finite for every ",
            page.inline(s.letters.b, ">", sp.S.Zero),
            f", if {'each' if each == 'group' else 'the'} {each} has at least one {unit}.",
        ]
    return [subject, " is finite if ", "and only if " * propriety.sharp, listing(conditions), "."]


def _seen(s: Setting, propriety: Propriety) -> list[Phrase]:
    if propriety.unknown:
        return []
    tied = propriety.case.common and not propriety.case.is_one_sample
    return s.page.phrase(
        " This was only seen numerically, by quadrature on {size}, with {bn} a quarter above "
        "and below each multiple of a half. The order of the integrand at its ends was not found.",
        size=f"{'two groups' if tied else 'a sample'} of {TRIAL_SIZE} values",
        bn=s.letters.b * s.sample(("i",) * (not propriety.case.is_one_sample)).size,
    )


def _prove(s: Setting, marginal: Marginal, propriety: Propriety) -> None:
    page, write = s.page, marginal.writer
    with page.proof():
        if not propriety.arguments:
            page.say("There is nothing to integrate.")
        for position, argument in enumerate(propriety.arguments):
            opening = "The integrand in {name}" if not position else "The integrand that is left in {name}"
            _describe_ends(s, marginal, argument, page.phrase(opening, name=write(argument.step.variable)))
        if propriety.distinct:
            where = (
                ""
                if marginal.case.is_one_sample
                else " within some group"
                if propriety.distinct_each
                else " within every group"
            )
            page.say(
                "The inequality in the data can fail only if the {values} are all equal{where}.{sharp}",
                values=_values(s),
                where=where,
                sharp=" Only a power is then left, which cannot be integrable at both ends."
                * propriety.sharp,
            )


def _values(s: Setting) -> str:
    return "values" if s.data is Data.COMPLETE else "failure times"


def _describe_ends(s: Setting, marginal: Marginal, argument: Argument, subject: Phrase) -> None:
    page, write, step = s.page, marginal.writer, argument.step
    if not argument.ends:
        page.say(
            "{subject} is a standard one ({rule}), whose conditions were given above.",
            subject=subject,
            rule=step.rule,
        )
        return
    if all(end.log_order == 0 and end.limit.is_finite is not False for end in argument.ends):
        page.say("{subject} is bounded, on a bounded range.", subject=subject)
        return
    sentence: list[Phrase] = [subject]
    used: list[sp.Expr] = []
    for position, end in enumerate(argument.ends):
        name, limit = page.inline(write(step.variable)), page.inline(write(end.limit))
        towards = s.letters.math(f"{name.text} -> {limit.text}", rf"{name.latex} \to {limit.latex}")
        sentence += ["As ", towards, ", it"] if position else [", as ", towards, ","]
        order = _order(s, marginal, end)
        conditions = open_conditions([write(end.condition)])
        needs: Phrase = (
            ["which is integrable if ", inequalities(s, conditions), "."]
            if conditions
            else "which is integrable."
        )
        if any(condition.is_number for condition in conditions):
            needs = "which is not integrable."
        if order is None:
            sentence.append(
                " falls faster than any exponential. "
                if end.log_order is None
                else " is integrable as stated. "
            )
        elif page.fits_a_sentence(order):
            sentence += [" is of the order of ", order, ", ", needs, " "]
        else:
            page.say("{sentence} is of the order of", sentence=sentence)
            page.show(order)
            sentence = [needs, " "]
        used += [] if order is None else [order, *conditions]
    page.say("{sentence}", sentence=sentence)
    s.define("Here", *used)


def _order(s: Setting, marginal: Marginal, end: End) -> sp.Expr | None:
    if end.log_order is None:
        return None
    printed = marginal.writer.product(end.log_order)
    verdict = s.checks.in_statistics(printed, end.log_order, s.data, marginal.case.is_one_sample)
    return printed if s.checks.record("the orders at the ends", verdict) else None
