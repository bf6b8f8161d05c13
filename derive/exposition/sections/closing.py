"""The special functions that were used, and all the remarks on checking."""

from typing import Any

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.notation.operators import NormalCdf
from derive.notation.page import Phrase, listing


def describe_special_functions(s: Setting) -> None:
    """Those that the formulas have used, but for the gamma function."""
    order, value = s.function("a", "a"), s.function("u", "u")
    meanings = {
        NormalCdf(value): "the standard normal distribution function",
        sp.besseli(order, value): "the modified Bessel function of the first kind",
        sp.besselk(order, value): "the modified Bessel function of the second kind",
        sp.expint(order, value): "the exponential integral",
        sp.polygamma(order, value): "the derivative of that order of the digamma function",
        sp.uppergamma(order, value): "the upper incomplete gamma function",
        sp.lowergamma(order, value): "the lower incomplete gamma function",
        sp.zeta(value, order): "Hurwitz's zeta function, or with one argument Riemann's",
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


def describe_checks(s: Setting) -> dict[str, Any]:
    page, verdicts = s.page, s.checks.verdicts
    page.section("How this was checked")
    page.say(
        "The derivation was made by computer algebra. The density's normalisation, the information, and each "
        "integral that has a closed form were checked against quadrature, to about 14 digits. Such checks "
        "are "
        "made at points, and are not proofs."
    )
    for verdict, sentence in (
        (True, "were then computed as they are printed, and agree to 6 digits with what they stand for"),
        (None, "could not be computed as they are printed, so that last step is unchecked"),
        (False, "failed that check, and are withheld"),
    ):
        if kinds := [what for what, found in verdicts.items() if found is verdict]:
            page.say("The formulas for {kinds} " + sentence + ".", kinds=listing(kinds))
    if s.checks.remarks:
        page.say("{remarks}", remarks=" ".join(dict.fromkeys(s.checks.remarks)))
    return {"checks": verdicts}
