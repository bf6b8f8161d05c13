"""The prior for a function of the parameters, and the priors that are probability matching for it."""

from typing import Any

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.exposition.theorems.spelling import Spelling
from derive.notation.page import Phrase, listing
from derive.symbolic.expressions.nodes import Binder
from derive.theory.interest import Interest
from derive.theory.matching import Family, Verdict

_NAMES = {"jeffreys": "Jeffreys' prior", "reference": "the reference prior", "user": "the given prior"}
_LONGEST_DEFECT = 25


def _letter(s: Setting) -> sp.Symbol:
    return s.letters.greek(("tau", "xi", "kappa"), real=True)


def describe_interest(s: Setting, interest: Interest, spelt: Spelling) -> dict[str, Any]:
    """For an interest that is more than a parameter's name."""
    page, space, tau = s.page, interest.space, _letter(s)
    symbols = [spelt.letters[symbol] for symbol in space.symbols]
    page.section("Function of interest")
    page.say(
        "{groups}The function of interest, {text}, is",
        groups="There are several groups, of equal size, and a number marks each one's parameters. "
        * (len(space.groups) > 1),
        text=interest.text,
    )
    results: dict[str, Any] = {
        "interest_function": spelt.show("the function of interest", tau, "=", interest.function)
    }
    if interest.parameter is not None:
        page.say(
            "It is a monotone function of {name}, so its prior is the one above, in which {name} comes "
            "first.",
            name=s.symbol(interest.parameter),
        )
        return results
    results |= {"reference": None, "prior": None, "prior_factors": None, "prior_kinds": None}
    if len(space.groups) > 1 and interest.jeffreys is not None:
        page.say("For these groups, Jeffreys' prior is")
        label = s.function("jeffreys", r"\pi_{\mathrm{J}}", *symbols)
        results["jeffreys"] = spelt.show("Jeffreys' prior", label, "~", interest.jeffreys)
    if interest.reference is None:
        use = " Jeffreys' prior takes its place." * (interest.jeffreys is not None)
        page.say("No reference prior is given for it: {reason}{use}", reason=interest.reason, use=use)
        return results | {"prior": None if interest.jeffreys is None else page.code(spelt(interest.jeffreys))}
    with page.proposition("Reference prior for the function"):
        page.say("In the model's own parameters, the one-at-a-time reference prior for {tau} is", tau=tau)
        label = s.function(f"prior_{tau.name}", rf"\pi_{{{s.letters.spelling(tau).latex}}}", *symbols)
        code = spelt.show("the prior for the function", label, "~", interest.reference)
    _prove(s, interest, spelt)
    page.say("The marginals below keep the prior that does not depend on {tau}.", tau=tau)
    s.checks.remarks.append(
        "The prior for the function was built a second time on numbers, with differences in place of "
        "derivatives, and the two agree to 5 digits."
    )
    return results | {"reference": code, "prior": code}


def _prove(s: Setting, interest: Interest, spelt: Spelling) -> None:
    page, new, tau = s.page, interest.coordinates, _letter(s)
    assert new is not None
    same = interest.core == interest.function
    coordinate = tau if same else s.letters.greek(("nu", "rho", "chi"), real=True)
    spelt.add({new.t: coordinate})
    spelt.points = spelt.points.extended({new.t: spelt.points(interest.core)})
    with page.proof():
        if not same:
            page.say("No prior is changed by a monotone map, so we may take for {tau}", tau=tau)
            spelt.show("the function of interest", coordinate, "=", interest.core)
        page.say(
            "Let {t} replace {replaced}, and come first. Each one-at-a-time term of the information is then "
            "a function of the other parameters times one of its own, which is",
            t=coordinate,
            replaced=spelt.letters[new.replaced],
        )
        for symbol, term in interest.terms:
            name = s.letters.spelling(spelt.letters[symbol])
            label = s.function(f"${{h}}_{name.text}", f"${{h}}_{{{name.latex}}}")
            spelt.show("the prior for the function", label, "~", term)
        page.say(
            "The prior is the product of their roots (Berger and Bernardo, 1992), times the size of the "
            "derivative of {t} in {replaced}.",
            t=coordinate,
            replaced=spelt.letters[new.replaced],
        )


def describe_matching(s: Setting, interest: Interest, spelt: Spelling) -> dict[str, Any]:
    page, priors = s.page, interest.priors
    results: dict[str, Any] = {"matching": dict.fromkeys(priors), "matching_class": None}
    if interest.jeffreys is None:
        return results
    matching = s.theorems.matching_of(interest)
    verdicts = {
        name: v for name, prior in priors.items() if prior is not None and (v := matching.verdict(prior))
    }
    results["matching"] |= {name: verdict.matches for name, verdict in verdicts.items()}
    if not verdicts:
        return results
    family = matching.family
    target = s.symbol(interest.text) if interest.text in s.model.names else _letter(s)
    page.section("Probability matching")
    page.say(
        "A prior {p} is first-order probability matching for {t} if its posterior quantiles have their "
        "nominal "
        "coverage to that order. The condition is",
        t=target,
    )
    t = s.letters.spelling(target)
    page.show_general(
        f"div($p*eta) = 0, with eta = info^-1 grad({t.text}) / sqrt(grad({t.text})' info^-1 grad({t.text}))",
        rf"\nabla \cdot ($p \boldsymbol{{\eta}}) = 0, \qquad \boldsymbol{{\eta}} = "
        rf"\frac{{\mathcal{{I}}^{{-1}} \nabla {t.latex}}}"
        rf"{{\sqrt{{\nabla {{{t.latex}}}^{{\mathrm{{T}}}} \mathcal{{I}}^{{-1}} \nabla {t.latex}}}}}",
    )
    if s.model.discrete:
        page.say(
            "The observations are discrete, so coverage oscillates by terms of that same order, and is "
            "nominal only once these are smoothed out."
        )
    if "user" in verdicts and "reference" in verdicts and interest.parameter is not None:
        page.say("Had no prior been given, the reference prior would be")
        label = s.function("reference", r"\pi_{\mathrm{R}}", *map(spelt, interest.space.symbols))
        spelt.show("the matching priors", label, "~", priors["reference"])
    with page.proposition("Matching priors"):
        page.say(
            "For {t}, {verdicts}.",
            t=target,
            verdicts=listing(
                f"{_NAMES[name]} is {'not ' * (not v.matches)}matching" for name, v in verdicts.items()
            ),
        )
        if family is not None:
            results["matching_class"] = _describe_family(s, family, spelt)
    with page.proof():
        _prove_matching(s, verdicts, spelt)
        if family is not None and family.orthogonal:
            page.say(
                "The ratio of two solutions is constant along {eta}. So is {omega}, which is therefore "
                "orthogonal to {t}, and every function that is constant along {eta} is a function of {it}.",
                eta=s.function("eta", r"\boldsymbol{\eta}"),
                omega=["each of " * (len(family.orthogonal) > 1), listing(_omegas(s, family, spelt))],
                t=target,
                it="it" if len(family.orthogonal) == 1 else "them",
            )
    if family is None:
        page.say("No parameters orthogonal to {t} were found, so the whole class is not given.", t=target)
    s.checks.remarks.append("Each verdict on matching was reached again by finite differences.")
    return results


def _omegas(s: Setting, family: Family, spelt: Spelling) -> list[sp.Symbol]:
    """A letter for each orthogonal parameter, unless it is one of the model's own."""
    new = [each for each in family.orthogonal if not each.is_Symbol]
    names = {
        each: s.letters.greek(("omega", "zeta", "upsilon"), str(i) * (len(new) > 1))
        for i, each in enumerate(new, 1)
    }
    return [names.get(each) or spelt(each) for each in family.orthogonal]


def _describe_family(s: Setting, family: Family, spelt: Spelling) -> dict[str, Any] | None:
    page, base, omegas = s.page, spelt(family.base), _omegas(s, family, spelt)
    if not omegas:
        page.say("With one parameter, Jeffreys' is the only matching prior.")
        return {"base": page.code(base), "orthogonal": []}
    verdict = s.checks.written(base, family.base, spelt.letters, spelt.points)
    page.say("The matching priors are those of the form")
    form = base * s.function("G", r"\mathcal{G}", *omegas)
    shown = s.show("the matching priors", verdict, s.function("$p", "$p"), "~", form)
    ending = "." if all(each.is_Symbol for each in family.orthogonal) else ", where"
    page.say("for any smooth positive function {G}{ending}", G=s.function("G", r"\mathcal{G}"), ending=ending)
    orthogonal = [
        page.code(omega) if each.is_Symbol else spelt.show("the matching priors", omega, "=", each)
        for omega, each in zip(omegas, family.orthogonal, strict=True)
    ]
    return {"base": page.code(base), "orthogonal": orthogonal} if shown else None


def _prove_matching(s: Setting, verdicts: dict[str, Verdict], spelt: Spelling) -> None:
    parts: list[Phrase] = []
    for name, verdict in verdicts.items():
        defect = verdict.defect
        short = not defect.has(Binder) and sp.count_ops(defect) <= _LONGEST_DEFECT
        if verdict.matches and defect != 0:
            value: Phrase = "was seen to vanish at every point tried, though not symbolically,"
        elif short and s.checks.record(
            "the matching priors", s.checks.written(spelt(defect), defect, spelt.letters, spelt.points)
        ):
            value = ["is ", spelt(defect)]
        else:
            value = "does not vanish"
        parts.append([value, f" for {_NAMES[name]}"])
    ratio = s.function("div($p*eta)/$p", r"\nabla \cdot ($p \boldsymbol{\eta})/$p")
    s.page.say("By differentiation, {ratio} {parts}.", ratio=ratio, parts=listing(parts))
