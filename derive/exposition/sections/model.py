"""The model and its information."""

from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from derive.exposition.notation.operators import NormalCdf
from derive.exposition.notation.page import Phrase, listing
from derive.exposition.sections.setting import Setting
from derive.models.parser import Range
from derive.symbolic.integrals.integration import QUADRATURE
from derive.symbolic.priors.information import Information

_METHODS = {
    "score equations": "from the score equations, which say that every score has mean zero",
    "moment rules": "by moment rules, after the observation is standardised",
    QUADRATURE: "by quadrature, since no rule gives a closed form",
}


def describe_model(s: Setting) -> dict[str, Any]:
    model, page = s.model, s.page
    page.section("Model")
    page.say(
        "Observations are independent. For {support}, with {ranges}, each has the {kind}",
        support=["integers " * model.discrete, _range(s, model.x, model.support)],
        ranges=listing(_range(s, parameter.symbol, parameter.range) for parameter in model.parameters),
        kind="probability function" if model.discrete else "density",
    )
    page.show(s.function("$f", "$f", model.x), "=", model.density)
    survival, written = s.derivation.survival, None
    if survival is not None:
        written = s.write.product(survival.log) if model.survival is None else model.survival
        rule = survival.steps[0].rule if survival.steps else ""
        source = {
            "": "as the model file gives it, and checked against the density",
            QUADRATURE: "which no rule gives in closed form",
        }.get(rule, f"by the {rule} rule")
        page.say("Within the support the survival function, {source}, is", source=source)
        page.show(s.function("$S", "$S", model.x), "=", written)
    return {
        "parameters": list(model.names),
        "variable": model.x.name,
        "density": page.code(model.density),
        "survival": None if written is None else page.code(written),
    }


def _range(s: Setting, symbol: sp.Symbol, bounds: Range) -> Phrase:
    below, above = ("<=" if included else "<" for included in (bounds.includes_lower, bounds.includes_upper))
    if bounds.upper.is_infinite and not bounds.lower.is_infinite:
        return s.page.inline(symbol, below.replace("<", ">"), bounds.lower)
    if bounds.lower.is_infinite and not bounds.upper.is_infinite:
        return s.page.inline(symbol, above, bounds.upper)
    return s.page.inline(bounds.lower, below, symbol, above, bounds.upper)


def describe_information(s: Setting) -> dict[str, Any]:
    page = s.page
    page.section("Information")
    information = s.information
    if isinstance(information, str):
        page.say("The information was not found: {reason}", reason=information)
        return {"fisher": None, "information": [], "edges": {}}
    entries = _describe_entries(s, information)
    edges = {name: _describe_edge(s, name, jump) for name, jump in information.jumps.items()}
    fisher = s.derivation.fisher
    return {
        "fisher": None
        if fisher is None
        else [[page.code(s.write(e)) for e in row] for row in fisher.tolist()],
        "information": entries,
        "edges": edges,
    }


def _describe_entries(s: Setting, information: Information) -> list[dict[str, Any]]:
    page, regular = s.page, [name for name in s.model.names if name not in information.jumps]
    pairs, found = list(combinations_with_replacement(regular, 2)), []
    for position, method in enumerate(dict.fromkeys(information.methods[pair] for pair in pairs)):
        how = _METHODS.get(method, f"as a numerical integral, with its {method}")
        if position:
            page.say("Other entries are found {how}:", how=how)
        else:
            page.say(
                "The Fisher information of one observation is the covariance of the scores, against which "
                "every closed form was checked numerically. {what} found {how}:",
                what="The information is"
                if len(set(information.methods.values())) == 1
                else "Some entries are",
                how=how,
            )
        for pair in (pair for pair in pairs if information.methods[pair] == method):
            entry = s.write(information.entries[pair])
            page.show(s.function("info", r"\mathcal{I}", *map(s.symbol, pair)), "=", entry)
            found.append({"parameters": list(pair), "value": page.code(entry), "method": method})
    return found


def _describe_edge(s: Setting, name: str, jump: sp.Expr) -> str | None:
    opening = "The parameter {name} moves an edge of the support, so there is no Fisher matrix. "
    if jump is sp.nan or jump == 0:
        s.page.say(opening + "The density has no finite jump at that edge.", name=s.symbol(name))
        return None
    s.page.say(
        opening + "The size of its mean score stands in for the root of its information (Ghosal, 1997):",
        name=s.symbol(name),
    )
    spelt = s.letters.spelling(s.symbol(name))
    label = s.function(
        f"|E[d log $f / d {spelt.text}]|",
        rf"\left| \mathrm{{E}} \, \frac{{\partial \log $f}}{{\partial {spelt.latex}}} \right|",
    )
    s.page.show(label, "=", s.write(jump))
    return s.page.code(s.write(jump))


def describe_special_functions(s: Setting) -> None:
    """Those that the formulas have used, but for the gamma function."""
    order, value = s.function("a", "a"), s.function("u", "u")
    meanings = {
        NormalCdf(value): "the standard normal distribution function",
        sp.besseli(order, value): "the modified Bessel function of the first kind",
        sp.besselk(order, value): "the modified Bessel function of the second kind",
        sp.polygamma(order, value): "the derivative of that order of the digamma function",
        sp.uppergamma(order, value): "the upper incomplete gamma function",
        sp.lowergamma(order, value): "the lower incomplete gamma function",
        sp.EulerGamma: "Euler's constant",
    }
    used: list[Phrase] = [
        [example, f" is {meaning}"]
        for example, meaning in meanings.items()
        if s.page.has_shown(example if example.is_Atom else type(example))
    ]
    if used:
        s.page.section("Notation")
        s.page.say("Above, {meanings}.", meanings=listing(used))
