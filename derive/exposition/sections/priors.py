"""The priors of the model, and of each hypothesis."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from derive.exposition.sections.checks import agreement
from derive.exposition.sections.setting import Setting
from derive.notation.operators import ProductOver
from derive.notation.page import Phrase, listing
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.nodes import Expectation, depends
from derive.symbolic.priors.reference import Kind, Prior
from derive.theory.cases import Case
from derive.theory.interest import one_at_a_time
from derive.theory.tools.floats import Numbers, is_constant
from derive.theory.tools.space import Space

_EXPLANATIONS = {
    Kind.INVARIANCE: "By invariance, the factor of a location is constant, and that of a scale is its "
    "reciprocal. No theorem makes this a reference prior, because of how the density behaves at its edge.",
    Kind.JEFFREYS: "The information does not factorise, so there is no reference prior in product form. "
    "Jeffreys' prior is split into the roots of the one-at-a-time terms, each a function of all the "
    "parameters.",
}


def describe_priors(s: Setting, interest: str | None) -> dict[str, Any]:
    page, known = s.page, s.question.known
    page.section("Priors")
    results: dict[str, Any] = dict.fromkeys(
        ("jeffreys", "reference", "prior", "prior_factors", "prior_kinds")
    )
    results |= {"interest": interest, "undefined": {}}
    if known:
        page.say("Throughout, it is known that {values}.", values=listing(_equations(s, known)))
    if set(known) == set(s.model.names):
        page.say("No parameter is unknown, so there is no prior.")
        return results | {"prior_factors": {}}
    results["jeffreys"] = _describe_jeffreys(s, results["undefined"])
    for first in dict.fromkeys([interest, s.question.tested or interest]):
        try:
            prior = s.prior(first)
        except DeriveError as error:
            page.say(
                "With {first} first there is no prior: {reason}",
                first=s.symbol(str(first)),
                reason=str(error),
            )
            results["undefined"] |= {"reference": str(error)} if first == interest else {}
            continue
        found = _describe_prior(s, prior)
        if first == interest:
            # The key has always held a prior that the user gives.
            covered = set(prior.kinds.values()) <= {Kind.REFERENCE, Kind.GIVEN}
            results |= found | {"reference": found["prior"] if covered else None}
            if not covered:
                results["undefined"]["reference"] = f"no theorem gives one, so {prior.name} is used."
    return results


def _describe_jeffreys(s: Setting, undefined: dict[str, str]) -> str | None:
    known, missing = s.question.known, isinstance(s.information, str)
    jeffreys = None if missing else s.derivation.jeffreys(known)
    if jeffreys is None:
        undefined["jeffreys"] = "the information was not found." if missing else "the model is not regular."
        s.page.say("Jeffreys' prior is undefined, because {reason}", reason=undefined["jeffreys"])
        return None
    written, space = s.write.given(s.values(known))(jeffreys), Space(s.derivation, known)
    with np.errstate(all="ignore"):
        root = np.linalg.slogdet(space.information_at(space.points))[1] / 2
        apart = s.checks.reader(space.points.values).log(written) - root
    settled = apart[~np.isnan(apart)]
    s.page.say("Jeffreys' prior, the root of the determinant of the information, is")
    label = s.function("jeffreys", r"\pi_{\mathrm{J}}", *space.symbols)
    return s.show("Jeffreys' prior", is_constant(settled) if settled.size else None, label, "~", written)


def _describe_prior(s: Setting, prior: Prior) -> dict[str, Any]:
    page, values = s.page, s.values(s.question.known)
    factors = {name: s.write.given(values)(factor) for name, factor in prior.factors.items()}
    symbols, written = [s.symbol(name) for name in factors], sp.Mul(*factors.values())
    order = page.phrase(" for the order {order}", order=listing(symbols, "then")) if len(symbols) > 1 else ""

    def show() -> str | None:
        verdict = s.checks.pointwise(written, prior.density.xreplace(values))
        return s.show("the prior", verdict, s.function("prior", r"\pi", *symbols), "~", written)

    if prior.is_reference:
        with page.proposition("Reference prior"):
            page.say("The {kind}reference prior{order} is", kind="one-at-a-time " * bool(order), order=order)
            code = show()
        _prove_reference(s, prior)
    else:
        given = set(prior.kinds.values()) == {Kind.GIVEN}
        page.say("The prior{order} is {name}:", order="" if given else order, name=prior.name)
        code = show()
        for kind in (kind for kind in _EXPLANATIONS if kind in prior.kinds.values()):
            page.say(_EXPLANATIONS[kind])
    return {
        "prior": code,
        "prior_factors": code and {name: page.code(factor) for name, factor in factors.items()},
        "prior_kinds": {name: kind.name.lower() for name, kind in prior.kinds.items()},
    }


def _prove_reference(s: Setting, prior: Prior) -> None:
    page, values = s.page, s.values(s.question.known)
    if isinstance(s.information, str):
        return
    regular = tuple(name for name in prior.factors if name not in s.information.jumps)
    edges = [s.symbol(name) for name in prior.factors if name not in regular]
    with page.proof():
        if len(prior.factors) == len(regular) == 1:
            page.say("With one regular parameter, it is Jeffreys' prior.")
            return
        terms = (
            [term.xreplace(values) for term in one_at_a_time(s.information.matrix(regular))]
            if regular
            else []
        )
        if terms and not any(term.has(Expectation) for term in terms):
            page.say(
                "The information for a parameter, when those before it are known and those after it are "
                "not, is"
            )
            for name, term in zip(regular, terms, strict=True):
                spelt = s.letters.spelling(s.symbol(name))
                label = s.function(f"${{h}}_{spelt.text}", f"${{h}}_{{{spelt.latex}}}")
                s.show("the prior", s.checks.pointwise(s.write(term), term), label, "=", s.write(term))
        page.say(
            "{edges}{factorised}",
            edges=page.phrase(
                "For {names}, the jump of the density at the edge takes the place of the information. ",
                names=listing(edges),
            )
            if edges
            else "",
            factorised="Each one-at-a-time term is a function of its own parameter times a function of the "
            "others. On "
            "rectangles, the prior is then the product of the roots of those own parts (Berger and "
            "Bernardo, 1992).",
        )


def _equations(s: Setting, values: Mapping[str, Fraction]) -> list[Phrase]:
    return [s.page.inline(symbol, "=", value) for symbol, value in s.values(values).items()]


def describe_hypotheses(s: Setting, prior: Prior | None) -> list[dict[str, Any]]:
    page, found = s.page, []
    page.section("Hypotheses")
    if s.grouped:
        tangled = prior is not None and any(len(factor.free_symbols) > 1 for factor in prior.factors.values())
        page.say(
            "There are {k} independent groups, numbered by {i}. A hypothesis's prior takes the factor of a "
            "common parameter once, that of a separate one once for each group, and none for a fixed "
            "one.{mean}",
            mean=" A common factor that holds separate parameters is its geometric mean over the groups."
            * tangled,
        )
    for case in s.cases:
        written, code = None if prior is None else _prior_of(s, case, prior), None
        shown = written is not None and bool(case.common or case.separate)
        ending = ", and the prior is" if shown else "."
        page.say("Under {H}, {roles}{ending}", H=s.hypothesis(case), roles=_roles(s, case), ending=ending)
        if prior is not None and shown:
            label = s.function(f"prior{case.number}", rf"\pi_{{{case.number}}}")
            code = s.show("the prior", _is_composed(s, case, prior, written), label, "~", written)
        found.append(
            {
                "separate": list(case.separate),
                "common": list(case.common),
                "fixed": {name: str(value) for name, value in case.fixed.items()},
                "prior": code if shown or written is None else page.code(written),
            }
        )
    return found


def _roles(s: Setting, case: Case) -> list[Phrase]:
    roles: list[Phrase] = [[e, " in every group" * s.grouped] for e in _equations(s, _tested_values(s, case))]
    for names, words in ((case.common, "common to all groups"), (case.separate, "separate in each group")):
        verb = "is" if len(names) == 1 else "are"
        roles += (
            [[listing(map(s.symbol, names)), f" {verb} {words if s.grouped else 'unknown'}"]] if names else []
        )
    return listing(roles)


def _is_composed(s: Setting, case: Case, prior: Prior, written: sp.Expr) -> bool | None:
    """Against the product for two groups that happen to have the same values."""
    space = Space(s.derivation, case.fixed, ("1", "2") if s.grouped else (), case.common)
    usual = {name: float(s.derivation.density.probes.usual[s.symbol(name)]) for name in s.model.names}
    expected = Numbers({symbol: usual[p.name] for symbol, (p, _) in space.members.items()})
    values = {s.symbol(name, index): value for name, value in usual.items() for index in ((), ("i",))}
    reader = s.checks.reader(values, [np.empty(0)] * 2)
    return agreement(reader(written), expected(space.compose(prior.factors)), 0)


def _tested_values(s: Setting, case: Case) -> dict[str, Fraction]:
    return {name: value for name, value in case.fixed.items() if name not in s.question.known}


def _prior_of(s: Setting, case: Case, prior: Prior) -> sp.Expr:
    write = s.write.given(s.values(case.fixed))
    if not s.grouped:
        return sp.Mul(*(write(prior.factors[name]) for name in case.separate + case.common))
    own = write.given({s.symbol(name): s.symbol(name, ("i",)) for name in case.separate})
    each, shared = sp.Mul(*(own(prior.factors[name]) for name in case.separate)), sp.S.One
    for factor in (prior.factors[name] for name in case.common):
        if depends(factor, *map(s.symbol, case.separate)):
            each *= own(factor) ** (1 / s.letters.k)
        else:
            shared *= write(factor)
    return shared if each == 1 else shared * ProductOver(each, s.letters.i, 1, s.letters.k)
