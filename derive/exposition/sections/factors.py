"""The Bayes factors, from the marginals."""

from collections.abc import Sequence
from typing import Any

from derive.exposition.sections.marginals import compiled
from derive.exposition.sections.printed_marginals import Marginal
from derive.exposition.sections.setting import Setting
from derive.notation.powers import exponentiate
from derive.symbolic.priors.reference import Prior


def describe_bayes_factors(
    s: Setting, prior: Prior, marginals: Sequence[Marginal], proper: bool
) -> dict[str, Any]:
    page = s.page
    page.section("Bayes factors")
    ratio = s.function("$R", "$R", s.letters.b)
    names = {"first": s.hypothesis(s.cases[0]), "second": s.hypothesis(s.cases[1])}
    page.say("Every Bayes factor of {second} against {first} rests on the ratio of the marginals,", **names)
    page.show_general("$R($b) = ${m}2^$b / ${m}1^$b", r"$R($b) = \frac{${m}_{2}^{$b}}{${m}_{1}^{$b}}")
    results: dict[str, Any] = {"ratio": None, "ratio_of_two_groups": None}
    first, second = marginals
    closed = not first.value.quadratures and not second.value.quadratures
    logs = [marginal.log if closed else marginal.log_of_two for marginal in marginals]
    if logs[0] is not None and logs[1] is not None:
        written = exponentiate(logs[1] - logs[0])
        groups = 2 if not closed else 3 if s.grouped else 1
        verdict = s.checks.marginal(written, compiled(s, prior, groups), s.data, (-1, 1))
        page.say("In closed form it is" if closed else "For two groups it is")
        results["ratio" if closed else "ratio_of_two_groups"] = s.show(
            "the ratio of the marginals", verdict, ratio, "=", written
        )
    if proper:
        page.say(
            "The prior is proper, and its mass is the marginal with no data. The ordinary Bayes factor is"
        )
        page.show_general("${B}21 = $R(1) / $R(0)", r"${B}_{21} = \frac{$R(1)}{$R(0)}")
    else:
        _describe_default_factors(s)
    if s.question.kind == "partitions":
        _describe_groupings(s)
    return results


def _describe_default_factors(s: Setting) -> None:
    page, math = s.page, s.letters.math
    page.say(
        "The priors' arbitrary constants cancel in the fractional Bayes factor (O'Hagan, 1995), in which by "
        "default {fraction}:",
        fraction=math("$b = ${n}0/$n", "$b = ${n}_{0}/$n"),
    )
    page.show_general("${B}21_fractional = $R(1) / $R($b)", r"${B}_{21}^{\mathrm{F}} = \frac{$R(1)}{$R($b)}")
    if s.grouped:
        page.say(
            "Where the groups differ in size, each may take a fraction of its own instead: its share of "
            "the training sample over {size}.",
            size=s.sample(("i",)).size,
        )
    page.say(
        "The constants cancel too in the arithmetic and median intrinsic Bayes factors (Berger and "
        "Pericchi, 1996 and "
        "1998). Let {sample} run over the {N} minimal training samples in the data, leaving out any whose "
        "marginal is infinite. Then",
        sample=math("$x[$t]", "$x[$t]"),
    )
    text, latex = "${m}1($x[$t]) / ${m}2($x[$t])", r"\frac{${m}_{1}($x[$t])}{${m}_{2}($x[$t])}"
    page.show_general(
        f"${{B}}21_arithmetic = $R(1) * sum[$t=1..$N]({text}) / $N",
        r"${B}_{21}^{\mathrm{AI}} = $R(1) \, \frac{1}{$N} \sum_{$t=1}^{$N} " + latex,
    )
    page.show_general(
        f"${{B}}21_median = $R(1) * median[$t=1..$N]({text})",
        r"${B}_{21}^{\mathrm{MI}} = $R(1) \, \operatorname{median}_{$t} " + latex,
    )


def _describe_groupings(s: Setting) -> None:
    first, second = s.cases
    if not second.common:
        rule = "is the product, over its blocks, of {first} for the groups in the block"
    elif not first.separate:
        rule = "is {second}, with the groups of each block pooled into one"
    else:
        rule = "needs three nested levels of integration, and is not computed for more than two groups"
    s.page.say(
        "These two hypotheses are the coarsest and the finest grouping. Any other divides the groups into "
        f"blocks, within which {{tested}} is equal. Its marginal {rule}. "
        "It takes the place of {first} above.",
        tested=s.symbol(str(s.question.tested)),
        first=s.marginal(first),
        second=s.marginal(second),
    )
