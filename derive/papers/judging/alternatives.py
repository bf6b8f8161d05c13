"""What a paper may have meant, where its file does not say: another legitimate prior, or b = m/n."""

from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import Any

from derive.papers.judging.comparison import Comparison, Outcome
from derive.papers.judging.domain import Domain
from derive.papers.judging.identity import General
from derive.papers.judging.notation import Notation
from derive.papers.language import syntax
from derive.papers.language.quantities import Kind
from derive.papers.language.records import JEFFREYS, JOINT_REFERENCE
from derive.papers.routes.pairs import TOLERANCE
from derive.papers.writing.cases import default_fractions
from derive.runtime.base.errors import DeriveError

_PRODUCT = "the product of one-group reference priors, which `derive test` uses"
_JOINT = "the reference prior of all groups at once"
_DEFAULT_FRACTION = "fraction = default_fraction"
IS_JOINT = (
    f"This is {_JOINT}. Here it differs from {_PRODUCT}. "
    f'To judge the marginals under it, give the question prior = "{JOINT_REFERENCE}".'
)


def _is_default_prior(comparison: Comparison) -> bool:
    return comparison.kinds == {Kind.PRIOR} and not comparison.case.setting.has_own_prior


def _with(comparison: Comparison, **changes: Any) -> Domain:
    claim = comparison.claim
    return Domain(replace(claim, setting=replace(claim.setting, **changes)), comparison.quick)


def under(wrong: Comparison, **changes: Any) -> Domain | None:
    """The domain of a claim about a prior, if it holds once its question is changed so."""
    return _if_it_holds(_with(wrong, **changes)) if _is_default_prior(wrong) else None


def _if_it_holds(domain: Domain) -> Domain | None:
    with suppress(DeriveError):
        # The cheap route turns most of them away.
        if all(c.screen() is Outcome.AGREES for some in domain.core.values() for c in some):
            return None if domain.counterexample() else domain
    return None


def _joint_if_other(own: Comparison) -> str:
    """The joint reference prior, where there is one and it is not the product."""
    if not _is_default_prior(own) or own.case.groups == 1:
        return ""
    claim = _with(own, priors=(JOINT_REFERENCE,)).claim
    joint = Comparison(claim, replace(own.case, setting=claim.setting), own.free, own.quick)
    if not abs(joint.screened(joint.subject) / own.screened(own.subject) - 1) > TOLERANCE:
        return ""
    general = General(joint)
    return f"{_JOINT}, {syntax.as_text(Notation(general).formula(general.derived))}"


def which_product(agreed: Comparison) -> str:
    joint = _joint_if_other(agreed)
    return f"This is {_PRODUCT}. Here it differs from {joint}." if joint else ""


def _fails_at_default(wrong: Comparison) -> bool:
    """On the counterexample's own data, which another search need not meet."""
    case = wrong.case
    design = wrong.routes.compiled.design(case.setting, case.groups)
    fractions = default_fractions(case.setting, design, list(map(len, case.failures)))
    if not 0 < min(fractions) <= max(fractions) <= 1:
        return False
    there = Comparison(wrong.claim, replace(case, fractions=fractions), wrong.free, wrong.quick)
    return there.screen() is Outcome.DIFFERS


def hint(wrong: Comparison) -> str:
    """What the file might have left unsaid."""
    claim = wrong.claim
    if wrong.has_fraction and wrong.writer.has_fraction and not (claim.example or claim.setting.per_group):
        tied = replace(claim, conditions=(*claim.conditions, syntax.parse_condition(_DEFAULT_FRACTION)))
        if not _fails_at_default(wrong) and _if_it_holds(Domain(tied, wrong.quick)):
            return f'It holds where b = m/n. If the paper fixes b so, add when = "{_DEFAULT_FRACTION}".'
    if not _is_default_prior(wrong):
        return ""
    advice = "If the paper means that, give the question"
    if under(wrong, priors=(JEFFREYS,)):
        return f'It is Jeffreys\' prior. {advice} prior = "{JEFFREYS}".'
    for order in permutations(wrong.case.model.names):
        if list(order) != wrong.case.setting.ordered(wrong.case.model) and under(wrong, order=order):
            listed = ", ".join(f'"{name}"' for name in order)
            return f"It is the reference prior for another order. {advice} order = [{listed}]."
    joint = _joint_if_other(wrong)
    return f"The derived form is {_PRODUCT}. Nor is the printed one {joint}." if joint else ""
