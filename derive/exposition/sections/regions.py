"""Hypotheses that order the tested parameter, or bound it."""

from dataclasses import replace
from typing import Any

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.models.definition import Model
from derive.notation.page import Phrase
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis, Question


def listed(model: Model, question: Question) -> list[Hypothesis]:
    bounds = model.parameter(str(question.tested)).range
    return question.listed(_labels(question), (float(bounds.lower), float(bounds.upper)))


def _labels(question: Question) -> list[str]:
    named = question.named_groups
    if len(named) == 1:
        return [*named, "another group"]
    return named or (["1", "2"] if question.kind == "equal" else ["1"])


def without_regions(model: Model, question: Question) -> Question:
    """The plain question from whose marginals these hypotheses are built."""
    if not question.is_ordered:
        return question
    plain, tested = replace(question, sided=False, stated=(), adjusted=False), str(question.tested)
    hypotheses = listed(model, question)
    if question.sided or question.named_groups:
        return plain if question.sided else replace(plain, kind="equal")
    values = [h.fixed[tested] for h in hypotheses if tested in h.fixed]
    values += [
        end for h in hypotheses if h.region for ends in h.region.bounds for end in ends if end is not None
    ]
    return replace(plain, kind="fix", fix={tested: values[0]})


def describe_regions(s: Setting, question: Question) -> list[dict[str, Any]]:
    page, found = s.page, []
    page.section("Hypotheses with regions")
    page.say(
        "A hypothesis is some equalities and a region {A}. Its prior is that of its equalities, cut down to "
        "the region. If {marginal} is the marginal of the equalities, its own is",
        A=s.function("A", r"\mathcal{A}"),
        marginal=s.function("$m^$b", "$m^{$b}"),
    )
    page.show_general(
        "${m}_A^$b = $m^$b * P(A | data, $b)",
        r"${m}_{\mathcal{A}}^{$b} = $m^{$b} \, \Pr(\mathcal{A} \mid \mathrm{data}, $b)",
    )
    page.say("where the probability is that of the posterior with the likelihood raised to {b}.")
    for hypothesis in listed(s.model, question):
        share = hypothesis.region and hypothesis.region.share()
        if question.adjusted and hypothesis.region and not share:
            raise DeriveError(f'"{hypothesis.label}" is a band, which has no share. Drop --adjusted.')
        page.say(
            "The hypothesis \N{LEFT DOUBLE QUOTATION MARK}{label}\N{RIGHT DOUBLE QUOTATION MARK} "
            "{role}{share}.",
            label=hypothesis.label,
            role=[
                "cuts a region out of " if hypothesis.region else "is ",
                _equalities(s, question, hypothesis),
            ],
            share=[", and its share is ", sp.Rational(share)] if share and question.adjusted else "",
        )
        found.append(
            {"label": hypothesis.label, "region": bool(hypothesis.region), "share": share and str(share)}
        )
    if question.adjusted:
        page.say(
            "In the adjusted form, every Bayes factor is that of the equalities, times the region's "
            "posterior "
            "probability over its share."
        )
    else:
        page.say(
            "These marginals take the place of those above. The training size and the default fraction are "
            "those of {H}, and the intrinsic Bayes factors compare each hypothesis with {H}.",
            H=s.hypothesis(s.cases[-1]),
        )
    return found


def _equalities(s: Setting, question: Question, hypothesis: Hypothesis) -> Phrase:
    tested, groups = str(question.tested), len(_labels(question))
    null, full = map(s.hypothesis, s.cases)
    if tested in hypothesis.fixed:
        same = s.cases[0].fixed.get(tested) == hypothesis.fixed[tested]
        value = s.page.inline(s.symbol(tested), "=", sp.Rational(hypothesis.fixed[tested]))
        return null if same else [full, " with ", value]
    if hypothesis.pinned or 1 < len(hypothesis.blocks) < groups:
        return [full, " with some values of ", s.symbol(tested), " equal or given"]
    return full if len(hypothesis.blocks) == groups else null
