"""The priors of the model, and of each hypothesis."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp

from derive.exposition.notation.operators import ProductOver
from derive.exposition.notation.page import Phrase, listing
from derive.exposition.sections.setting import Case, Setting
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.nodes import Expectation, Tabulated
from derive.symbolic.priors.reference import Prior


def describe_priors(s: Setting, interest: str | None) -> dict[str, Any]:
    page, known = s.page, s.question.known
    page.section("Priors")
    free = [s.symbol(name) for name in s.model.names if name not in known]
    if known:
        page.say("Throughout, {values}.", values=[listing(_equations(s, known)), " (known)"])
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
    missing = isinstance(s.information, str)
    jeffreys = None if missing else s.derivation.jeffreys(known)
    if jeffreys is None:
        undefined["jeffreys"] = "the information was not found." if missing else "the model is not regular."
        page.say("Jeffreys' prior is undefined: {reason}", reason=undefined["jeffreys"])
    else:
        written = s.write.given(s.values(known))(jeffreys)
        page.say("Jeffreys' prior is the root of the determinant of the information:")
        page.show(s.function("jeffreys", r"\pi_{\mathrm{J}}", *free), "~", written)
        results["jeffreys"] = page.code(written)
    for first in dict.fromkeys([interest, s.question.tested or interest]):
        try:
            factors = _describe_reference(s, s.prior(first))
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


def _equations(s: Setting, values: Mapping[str, Fraction]) -> list[Phrase]:
    return [s.page.inline(symbol, "=", value) for symbol, value in s.values(values).items()]


def describe_hypotheses(s: Setting, prior: Prior | None) -> list[dict[str, Any]]:
    page = s.page
    page.section("Hypotheses")
    page.say(
        "There are {k} independent groups, numbered by {i}. A hypothesis's prior takes the factor of a "
        "common parameter once, that of a separate one once for each group, and none for a fixed one."
    )
    found = []
    for case in s.cases:
        roles: list[Phrase] = [[e, " in every group"] for e in _equations(s, _tested_values(s, case))]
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


def _tested_values(s: Setting, case: Case) -> dict[str, Fraction]:
    return {name: value for name, value in case.fixed.items() if name not in s.question.known}


def _prior_of(s: Setting, case: Case, prior: Prior) -> sp.Expr:
    write = s.write.given(s.values(case.fixed))
    own = write.given({s.symbol(name): s.symbol(name, ("i",)) for name in case.separate})
    each = sp.Mul(*(own(prior.factors[name]) for name in case.separate))
    shared = sp.Mul(*(write(prior.factors[name]) for name in case.common))
    return shared if each == 1 else shared * ProductOver(each, s.letters.i, 1, s.letters.k)
