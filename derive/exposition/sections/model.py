"""The model and its information."""

from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.models.parser import Range
from derive.notation.page import Phrase, listing
from derive.symbolic.integrals.integration import QUADRATURE
from derive.symbolic.marginals.likelihood import Data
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
        "The observations are independent. For {support}, with {ranges}, each has the {kind}",
        support=["integers " * model.discrete, _range(s, model.x, model.support)],
        ranges=listing(_range(s, parameter.symbol, parameter.range) for parameter in model.parameters),
        kind="probability function" if model.discrete else "density",
    )
    density = s.write(model.density) if model.density.has(sp.Piecewise) else model.density
    verdict = s.checks.pointwise(density, sp.exp(s.derivation.density.log))
    results = {"density": s.show("the density", verdict, s.function("$f", "$f", model.x), "=", density)}
    results["survival"] = _describe_survival(s)
    return {"parameters": list(model.names), "variable": model.x.name, **results}


def _describe_survival(s: Setting) -> str | None:
    """It is printed only where censoring uses it."""
    model, survival = s.model, s.derivation.survival
    if survival is None:
        return None
    written = s.write.product(survival.log) if model.survival is None else s.write(model.survival)
    verdict = s.checks.pointwise(written, sp.exp(survival.log))
    if s.data is Data.COMPLETE:
        return None if verdict is False else s.page.code(written)
    s.page.say("Within the support, the survival function is")
    return s.show("the survival function", verdict, s.function("$S", "$S", model.x), "=", written)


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
        if fisher is None or s.checks.verdicts.get("the information") is False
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
                "The Fisher information of one observation is the covariance of the scores. {what} found "
                "{how}:",
                what="It is"
                if len({information.methods[pair] for pair in pairs}) == 1
                else "Some entries are",
                how=how,
            )
        for pair in (pair for pair in pairs if information.methods[pair] == method):
            entry = s.write(information.entries[pair])
            label = s.function("info", r"\mathcal{I}", *map(s.symbol, pair))
            code = s.show(
                "the information", s.checks.pointwise(entry, information.entries[pair]), label, "=", entry
            )
            found.append({"parameters": list(pair), "value": code, "method": method})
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
    return s.show("the mean score", s.checks.pointwise(s.write(jump), jump), label, "=", s.write(jump))
