"""The intrinsic prior: its formula, its propriety, and its agreement with the intrinsic Bayes factor."""

from typing import Any

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.exposition.theorems.spelling import Spelling
from derive.notation.operators import IntegralOver
from derive.notation.page import Phrase, listing
from derive.symbolic.expressions.nodes import Internal, in_order
from derive.theory.intrinsic.integrals import depth
from derive.theory.intrinsic.prior import IntrinsicPrior

# Past this many nested integrals, a formula says no more than the definition does.
_DEEPEST = 2
_WHAT = "the intrinsic prior"


def describe_intrinsic(s: Setting, found: IntrinsicPrior) -> dict[str, Any]:
    page, math, formulas = s.page, s.letters.math, found.formulas
    spelt = _spelling(s, found)
    null, full = map(s.hypothesis, s.cases)
    nuisance = [spelt.letters[symbol] for symbol in found.null.symbols]
    label = s.function(
        "intrinsic", r"\pi^{\mathrm{I}}", *(spelt.letters[symbol] for symbol in found.full.symbols)
    )
    page.section("Intrinsic prior")
    page.say(
        "Under the intrinsic prior for {full}, the ordinary Bayes factor is asymptotically the arithmetic "
        "intrinsic one (Berger and Pericchi, 1996). With {X} a minimal training sample drawn under the "
        "parameters of {full}, it is",
        full=full,
        X=math("X", r"\mathrm{X}"),
    )
    page.show_general(
        "intrinsic = prior2 * E[${m}1(X) / ${m}2(X)]",
        r"\pi^{\mathrm{I}} = \pi_{2} \, \mathrm{E} \left[ "
        r"\frac{${m}_{1}(\mathrm{X})}{${m}_{2}(\mathrm{X})} \right]",
    )
    groups = len(found.full.groups)
    scope = f"For {'two' if groups == 2 else groups} groups of equal size, the" if groups > 1 else "The"
    deep = depth(formulas.prior) > _DEEPEST
    if deep:
        page.say("No rule reduces this expectation, which stays an integral over the training sample.")
    with page.proposition("Intrinsic prior"):
        code = page.code(spelt(formulas.prior)) if deep else _describe_formulas(s, found, spelt, label, scope)
        if nuisance:
            page.say(
                "Given {names}, the {parameters} of {null}, the intrinsic prior is proper. {whole}",
                names=listing(nuisance),
                parameters="parameters" if len(nuisance) > 1 else "parameter",
                null=null,
                whole=page.phrase(
                    "Its whole mass is that of {prior}, which is {size}.",
                    prior=math("prior1", r"\pi_{1}"),
                    size="finite" if found.proper else "infinite",
                ),
            )
        else:
            page.say("The intrinsic prior is proper, with mass 1.")
    _prove(s, bool(nuisance))
    _describe_convergence(s, found)
    conditional, curve = page.code(spelt(formulas.conditional)), found.curve
    return {
        "intrinsic_prior": code,
        "intrinsic": {
            "groups": groups,
            "null_parameters": list(map(page.code, nuisance)),
            "conditional": None if s.checks.verdicts.get(_WHAT) is False else conditional,
            "proper": found.proper,
            "proper_given_null": found.proper_given_null,
            "convergence": [{"n": size, "log_ratio": round(gap, 3)} for size, gap in found.gaps.items()],
            "converges": found.converges,
            "curve": curve
            and {
                "parameter": curve.symbol.name,
                "given": ", ".join(f"{symbol} = {value}" for symbol, value in curve.given.items()),
                "null": curve.null,
                "x": [float(f"{x:.12g}") for x in curve.x],
                "density": [float(f"{y:.4g}") for y in curve.density],
            },
        },
    }


def _spelling(s: Setting, found: IntrinsicPrior) -> Spelling:
    spelt, formulas = Spelling(s, found.null, found.full), found.formulas
    for symbol, (group, rank) in formulas.observations.items():
        numbers = [part for part in (group, rank and str(rank)) if part]
        spelt.add({symbol: s.letters.numbered(s.model.x, *numbers) if numbers else s.model.x})
    # The variables of a marginal's own integrals.
    for symbol in in_order(sp.Tuple(formulas.prior, *formulas.kernels).atoms(Internal)):
        if (name := symbol.name.removesuffix("_inner")) != symbol.name:
            spelt.add({symbol: s.letters.numbered(s.symbol(name), "inner")})
    return spelt


def _describe_formulas(
    s: Setting, found: IntrinsicPrior, spelt: Spelling, label: sp.Expr, scope: str
) -> str | None:
    page, formulas = s.page, found.formulas
    page.say("{scope} intrinsic prior is", scope=scope)
    if formulas.mixed and depth(formulas.prior) and len(formulas.kernels) > 1:
        return _describe_mixture(s, found, spelt, label)
    code = spelt.show(_WHAT, label, "=", formulas.prior)
    below = (
        factor.base for factor in sp.Mul.make_args(formulas.prior) if factor.is_Pow and factor.exp.is_negative
    )
    if any(base.is_Add and not base.has(sp.Function) and not found.full.sign(base) for base in below):
        page.say("Where the denominator vanishes, the value is the limit.")
    if found.null.symbols and depth(formulas.conditional) < _DEEPEST:
        page.say(
            "It is the mixture, over {prior}, of the conditional prior",
            prior=s.letters.math("prior1", r"\pi_{1}"),
        )
        spelt.show(
            _WHAT, _conditional(s, spelt, found.full.symbols, found.null.symbols), "=", formulas.conditional
        )
    return code


def _conditional(s: Setting, spelt: Spelling, own: list[sp.Symbol], given: list[sp.Symbol]) -> sp.Expr:
    sides = [[s.letters.spelling(spelt.letters[symbol]) for symbol in side] for side in (own, given)]
    text = " | ".join(", ".join(name.text for name in side) for side in sides)
    latex = r" \mid ".join(", ".join(name.latex for name in side) for side in sides)
    return s.function(f"intrinsic({text})", rf"\pi^{{\mathrm{{I}}}}({latex})")


def _describe_mixture(s: Setting, found: IntrinsicPrior, spelt: Spelling, label: sp.Expr) -> str | None:
    """Given the null's parameters the groups are independent, so one group's factor says it all."""
    page, null, full = s.page, found.null, found.full
    factors = [
        _conditional(
            s,
            spelt,
            *([z for z, (_, g) in space.members.items() if g in (group, None)] for space in (full, null)),
        )
        for group in full.groups
    ]
    body = sp.Mul(*factors, s.function("prior1", r"\pi_{1}"))
    for symbol, (parameter, _) in null.members.items():
        body = IntegralOver(body, spelt.letters[symbol], parameter.range.lower, parameter.range.upper)
    page.show(label, "=", body)
    page.say("where each group has the conditional prior")
    spelt.show(_WHAT, factors[0], "=", found.formulas.kernels[0])
    printed = spelt(found.prior)
    verdict = s.checks.written(printed, found.prior, spelt.letters, spelt.points)
    return page.code(printed) if s.checks.record(_WHAT, verdict) else None


def _prove(s: Setting, nuisance: bool) -> None:
    page, (null, full) = s.page, map(s.hypothesis, s.cases)
    with page.proof():
        page.say(
            "Write {first} and {second} for the density of the training sample under {null} and {full}. "
            "{order}",
            first=s.letters.math("${f}1", "${f}_{1}"),
            second=s.letters.math("${f}2", "${f}_{2}"),
            null=null,
            full=full,
            order=page.phrase(
                "The marginal {m} is the integral of {product}. Taking that integral last, we get the "
                "mixture over {prior} of the conditional prior",
                m=s.marginal(s.cases[0], power=False),
                product=s.letters.math("prior1*${f}1", r"\pi_{1} ${f}_{1}"),
                prior=s.letters.math("prior1", r"\pi_{1}"),
            )
            if nuisance
            else "The prior is",
        )
        page.show_general(
            "prior2 * integral[X](${f}1(X) * ${f}2(X) / ${m}2(X))",
            r"\pi_{2} \int \frac{${f}_{1}(\mathrm{X}) \, ${f}_{2}(\mathrm{X})}{${m}_{2}(\mathrm{X})} \, "
            r"\mathrm{d}\mathrm{X}",
        )
        page.say(
            "Integration over the parameters of {full} turns {product} into {marginal}, and leaves the "
            "integral of {first}, which is 1.",
            full=full,
            product=s.letters.math("prior2*${f}2", r"\pi_{2} ${f}_{2}"),
            marginal=s.marginal(s.cases[1], power=False),
            first=s.letters.math("${f}1", "${f}_{1}"),
        )


def _describe_convergence(s: Setting, found: IntrinsicPrior) -> None:
    size = s.sample(("i",) * (len(found.full.groups) > 1)).size
    gaps: list[Phrase] = [
        [s.letters.math(f"{round(gap, 2) + 0.0:.2f}"), " at ", s.page.inline(size, "=", sp.Integer(n))]
        for n, gap in found.gaps.items()
    ]
    s.page.say(
        "On data that are the model's quantiles at a point near {null}, the log Bayes factor under this "
        "prior "
        "less the arithmetic intrinsic one is {gaps}, to within about {noise}. {verdict}",
        null=s.hypothesis(s.cases[0]),
        gaps=listing(gaps),
        noise=f"{max(found.noise, 0.01):.2f}",
        verdict="The two draw together."
        if found.converges
        else "These sizes do not show the two drawing together.",
    )
    remark = "The marginals within the intrinsic prior were compared with the compiled ones"
    if found.discrepancy is not None:
        remark += ", and the prior with an average over drawn training samples, from which it differs by "
        remark += f"{max(found.discrepancy, 0.001):.1%} or less"
    s.checks.remarks.append(remark + ".")
