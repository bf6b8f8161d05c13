"""The model, its information and its priors."""

from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from derive.exposition.operators import ProductOver
from derive.exposition.page import Phrase, listing
from derive.exposition.setting import Case, Setting
from derive.model.parser import Range
from derive.runtime.errors import DeriveError
from derive.symbolic.information import Information
from derive.symbolic.integration import QUADRATURE
from derive.symbolic.nodes import Expectation, Tabulated
from derive.symbolic.priors import Prior

_METHODS = {
    "score equations": "from the score equations, which say that every score has mean zero",
    "moment rules": "by moment rules, after the observation is standardised",
    QUADRATURE: "by quadrature: no rule gives it in closed form",
}


def describe_model(s: Setting) -> dict[str, Any]:
    model, page = s.model, s.page
    page.section("Model")
    density = model.density
    page.say(
        "Observations are independent. For {support}, with {ranges}, each has the {kind}",
        support=["integers " * model.discrete, _range(s, model.x, model.support)],
        ranges=listing(_range(s, parameter.symbol, parameter.range) for parameter in model.parameters),
        kind="probability function" if model.discrete else "density",
    )
    page.show(s.function("$f", "$f", model.x), "=", density)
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
        "density": page.code(density),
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
    page, names = s.page, s.model.names
    page.section("Information")
    try:
        information = s.derivation.information
    except DeriveError as error:
        page.say("The information was not found: {reason}", reason=str(error))
        return {"fisher": None, "information": [], "edges": {}}
    entries = _describe_entries(s, information)
    edges = {name: _describe_edge(s, name, jump) for name, jump in information.jumps.items()}
    fisher = s.derivation.fisher
    return {
        "fisher": None
        if fisher is None
        else [[page.code(s.write(e)) for e in row] for row in fisher.tolist()],
        "information": entries,
        "edges": {name: edges[name] for name in names if name in edges},
    }


def _describe_entries(s: Setting, information: Information) -> list[dict[str, Any]]:
    page, regular = s.page, [name for name in s.model.names if name not in information.jumps]
    pairs, found = list(combinations_with_replacement(regular, 2)), []
    for position, method in enumerate(dict.fromkeys(information.methods[pair] for pair in pairs)):
        how = _METHODS.get(method, f"as a numerical integral, with its {method}")
        if position:
            page.say("Further entries are found {how}:", how=how)
        else:
            page.say(
                "The Fisher information of one observation is the covariance of the scores. Every closed form "
                "was checked numerically against that expectation. The following is found {how}:",
                how=how,
            )
        for pair in (pair for pair in pairs if information.methods[pair] == method):
            entry = s.write(information.entries[pair])
            page.show(s.function("info", r"\mathcal{I}", *map(s.symbol, pair)), "=", entry)
            found.append({"parameters": list(pair), "value": page.code(entry), "method": method})
    return found


def _describe_edge(s: Setting, name: str, jump: sp.Expr) -> str | None:
    opening = "The parameter {name} moves an edge of the support, so the model is not regular and has no Fisher matrix. "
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


def describe_priors(s: Setting, interest: str | None) -> dict[str, Any]:
    page, known = s.page, s.question.known
    page.section("Priors")
    free = [s.symbol(name) for name in s.model.names if name not in known]
    if known:
        page.say("Throughout, {values}.", values=[listing(equations(s, known)), " (known)"])
    if not free:
        page.say("No parameter is unknown, so there is no prior.")
        return {"jeffreys": None, "reference": None, "interest": None, "prior_factors": {}, "undefined": {}}
    undefined: dict[str, str] = {}
    results: dict[str, Any] = {
        "interest": interest,
        "jeffreys": None,
        "reference": None,
        "prior_factors": None,
    }
    try:
        jeffreys = s.derivation.jeffreys(known)
        if jeffreys is None:
            undefined["jeffreys"] = "the model is not regular."
    except DeriveError as error:
        jeffreys, undefined["jeffreys"] = None, str(error)
    if jeffreys is None:
        page.say("Jeffreys' prior is undefined: {reason}", reason=undefined["jeffreys"])
    else:
        written = s.write.given(s.values(known))(jeffreys)
        page.say("Jeffreys' prior is the root of the determinant of the information:")
        page.show(s.function("jeffreys", r"\pi_{\mathrm{J}}", *free), "~", written)
        results["jeffreys"] = page.code(written)
    for first in dict.fromkeys([interest, s.question.tested or interest]):
        try:
            factors = _describe_reference(s, s.derivation.prior(first, known))
        except DeriveError as error:
            page.say(
                "With {first} first there is no reference prior: {reason}",
                first=s.symbol(str(first)),
                reason=str(error),
            )
            undefined |= {"reference": str(error)} if first == interest else {}
            continue
        if first == interest:
            results["reference"] = page.code(sp.Mul(*factors.values()))
            results["prior_factors"] = {name: page.code(factor) for name, factor in factors.items()}
    return results | {"undefined": undefined}


def _describe_reference(s: Setting, prior: Prior) -> dict[str, sp.Expr]:
    page, write = s.page, s.write.given(s.values(s.question.known))
    factors = {name: write(factor) for name, factor in prior.factors.items()}
    symbols = [s.symbol(name) for name in factors]
    given = [s.symbol(name) for name in factors if name in s.model.prior]
    notes: list[Phrase] = []
    if given and len(given) < len(factors):
        notes += page.phrase(" The model file gives the factor for {given}.", given=listing(given))
    if any(factor.has(Tabulated, Expectation) for factor in prior.factors.values()):
        notes.append(" It exists only numerically.")
    if len(given) == len(factors):
        page.say("The model file gives the prior, in place of the reference prior:")
    elif len(factors) == 1:
        page.say("The reference prior has one factor.{notes} It is", notes=notes)
    else:
        page.say(
            "The one-at-a-time reference prior of Berger and Bernardo has one factor for each parameter, and "
            "depends on their order.{notes} In the order {order} it is",
            order=listing(symbols, "then"),
            notes=notes,
        )
    page.show(s.function("prior", r"\pi", *symbols), "~", sp.Mul(*factors.values()))
    return factors


def equations(s: Setting, values: Any) -> list[Phrase]:
    return [s.page.inline(symbol, "=", value) for symbol, value in s.values(values).items()]


def describe_hypotheses(s: Setting, prior: Prior | None) -> list[dict[str, Any]]:
    page = s.page
    page.section("Hypotheses")
    page.say(
        "There are {k} independent groups, numbered by {i}. A hypothesis's prior takes the factor of a common "
        "parameter once, that of a separate one once for each group, and none for a fixed one."
    )
    found = []
    for case in s.cases:
        roles: list[Phrase] = [[e, " in every group"] for e in equations(s, _tested_values(s, case))]
        for names, words in (
            (case.common, "common to all groups"),
            (case.separate, "separate in each group"),
        ):
            verb = "is" if len(names) == 1 else "are"
            roles += [[listing(map(s.symbol, names)), f" {verb} {words}"]] if names else []
        written = None if prior is None else _prior_of(s, case, prior)
        ending = ", and the prior is" if written is not None and (case.common or case.separate) else "."
        page.say("Under {H}, {roles}{ending}", H=s.hypothesis(case), roles=listing(roles), ending=ending)
        if ending != ".":
            page.show(s.function(f"prior{case.number}", rf"\pi_{{{case.number}}}"), "~", written)
        found.append(
            {
                "separate": list(case.separate),
                "common": list(case.common),
                "fixed": {name: str(value) for name, value in case.fixed.items()},
                "prior": None if written is None else page.code(written),
            }
        )
    return found


def _tested_values(s: Setting, case: Case) -> dict[str, Any]:
    return {name: value for name, value in case.fixed.items() if name not in s.question.known}


def _prior_of(s: Setting, case: Case, prior: Prior) -> sp.Expr:
    write = s.write.given(s.values(case.fixed))
    own = write.given({s.symbol(name): s.symbol(name, ("i",)) for name in case.separate})
    each = sp.Mul(*(own(prior.factors[name]) for name in case.separate))
    shared = sp.Mul(*(write(prior.factors[name]) for name in case.common))
    return shared if each == 1 else shared * ProductOver(each, s.letters.i, 1, s.letters.k)
