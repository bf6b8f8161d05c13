"""A quantile of a posterior, by both routes."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from derive.estimates import fit
from derive.papers.language.quantities import Quantity
from derive.papers.language.records import REFERENCE
from derive.papers.numerics.numeric import Real, UnsettledError
from derive.papers.routes.compiled import groups_of
from derive.papers.routes.direct import Direct
from derive.papers.writing.cases import Case
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis, Question
from derive.runtime.hypotheses.regions import Region

# Relative. A chord this short is within 1e-7 of the distribution function, and loses only four digits.
_CHORD = Fraction(1, 10_000)


def by_fit(quantity: Quantity, case: Case) -> float:
    """As `derive fit` gives it: with the question's common and known parameters, and the others separate."""
    setting, chance = case.setting, Fraction(str(quantity.argument))
    prior, is_end = setting.priors[0], chance != Fraction(1, 2)
    if (
        len(setting.families) > 1
        or len(setting.priors) > 1
        or setting.order
        or not (prior == REFERENCE or isinstance(prior, tuple))
    ):
        raise DeriveError("a posterior is for one model, under its own prior or one table of factors.")
    options: Any = {
        "common": setting.question.common,
        "known": setting.question.known,
        "of": [] if quantity.names else [quantity.text],
    }
    options |= {"level": abs(2 * chance - 1)} if is_end else {}
    options |= {"prior": dict(prior)} if isinstance(prior, tuple) else {}
    name = quantity.names[0] if quantity.names else quantity.text
    found = fit(setting.families[0].name, groups_of(case), **options).estimates
    estimate = found.get(name) or found.get(f"{name}[{quantity.group + 1}]")
    if estimate is None:
        raise DeriveError(f"{name} is known, so it has no posterior.")
    return estimate.median if not is_end else estimate.lower if chance < Fraction(1, 2) else estimate.upper


def by_integration(quantity: Quantity, case: Case, direct: Direct, near: float) -> Real:
    """From a chord of a parameter's distribution function, which is integrated on each side of `near`."""
    name, asked = quantity.names[0], case.setting.question
    setting = replace(case.setting, question=Question("compare", common=asked.common, known=asked.known))
    blocks = case.sharing(Hypothesis("", (), None, asked.common), name)
    whole = Hypothesis("", blocks, name, tuple(other for other in asked.common if other != name), asked.known)
    ends = [Fraction(near) + side * abs(Fraction(near)) * _CHORD for side in (-1, 1)]
    cut = [
        replace(
            whole,
            region=Region(frozenset(), tuple((None, end if quantity.group in b else None) for b in blocks)),
        )
        for end in ends
    ]
    below = replace(case, setting=setting, hypotheses=(whole, *cut))
    total, low, high = (direct.marginal(below, at) for at in range(3))
    first, last, chance = map(direct.numerics.number, (*ends, Fraction(str(quantity.argument))))
    if not high > low:
        raise UnsettledError("the posterior is too flat there.")
    return first + (last - first) * (chance * total - low) / (high - low)
