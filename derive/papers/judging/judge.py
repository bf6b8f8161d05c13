"""The verdict on one claim."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from derive.papers.judging import alternatives, constants, evidence, proofs
from derive.papers.judging.comparison import Comparison
from derive.papers.judging.domain import Domain
from derive.papers.judging.errata import ALGEBRA_SECONDS, Correction, Shown, correct
from derive.papers.judging.identity import General
from derive.papers.language import syntax
from derive.papers.language.quantities import Kind
from derive.papers.language.records import JOINT_REFERENCE, Claim, ClaimsFile
from derive.papers.language.verdicts import Finding, RoutesDisagreeError, Verdict
from derive.papers.routes.quick import Quick
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.text import joined
from derive.symbolic.expressions.deadline import deadline

# Of CPU time. They are far above what any claim of the five papers takes, and stop only a runaway.
_CLAIM_SECONDS = 120.0
_SEARCH_SECONDS = 90.0
# What the two routes are made to agree to.
_KNOWN_DIGITS = 9


def judge_all(file: ClaimsFile, prove: bool = False) -> Iterator[Finding]:
    quick, errata = Quick(), dict[str, str]()
    for claim in file.claims:
        finding = judge(file, claim, quick)
        if prove and claim.value is not None and claim.example and not claim.free:
            finding = proofs.proved(finding, claim.value, Domain(claim, quick).checked[0])
        if finding.verdict is Verdict.ERRATUM:
            finding = replace(finding, follows=errata.get(claim.follows, ""))
            errata.setdefault(claim.ref, finding.follows or claim.ref)
        yield finding


def judge(file: ClaimsFile, claim: Claim, quick: Quick) -> Finding:
    blank = Finding(file.name, claim.ref, claim.what, Verdict.ILLEGIBLE, mended=claim.mended)
    if claim.quantity is None:
        return replace(blank, note=claim.note)
    quick.routes.allow(_SEARCH_SECONDS)
    try:
        with deadline(claim.place, _CLAIM_SECONDS):
            found = _fairly(blank, claim, quick)
            if claim.constant is not None and found.verdict is Verdict.CONFIRMED:
                found = _with_constant(found, file, claim, quick)
    except RoutesDisagreeError as error:
        raise RoutesDisagreeError(f"{file.name}, {claim.place}: {error}") from None
    return replace(found, note=_joined([claim.note, found.note]))


def _fairly(blank: Finding, claim: Claim, quick: Quick, correction: Correction | None = None) -> Finding:
    """An erratum needs every reading of the text to fail."""
    domain = Domain(claim, quick)
    if claim.value is not None:
        tried = domain.checked
        if claim.example is None:
            _refuse_if_data_matter(tried)
        return _noted(_number(blank, claim.value, tried), tried)
    assert claim.printed is not None
    printed = Shown.of_formula(claim.printed)
    blank = replace(blank, how="numerically", printed=printed.text, printed_latex=printed.latex)
    if (wrong := domain.counterexample()) is None:
        return _noted(_confirmed(blank, domain), domain.agreed, alternatives.which_product(domain.agreed[0]))
    for reading in claim.readings:
        if (other := Domain(replace(claim, printed=reading), quick)).counterexample() is None:
            mended = _joined([claim.mended, f"It holds when read as {syntax.as_text(reading)}."])
            return _noted(_confirmed(replace(blank, mended=mended), other), other.agreed)
    if joint := alternatives.under(wrong, priors=(JOINT_REFERENCE,)):
        return _noted(_confirmed(blank, joint), joint.agreed, alternatives.IS_JOINT)
    correction = correction or correct(domain, wrong)
    point = None if wrong.case.is_example else evidence.as_record(wrong)
    erratum = replace(blank, verdict=Verdict.ERRATUM, counterexample=point)
    erratum = replace(erratum, derived=correction.derived.text, derived_latex=correction.derived.latex)
    erratum = replace(erratum, factor=correction.factor.text, factor_latex=correction.factor.latex)
    return _noted(erratum, [wrong], evidence.failure(wrong), correction.note, alternatives.hint(wrong))


def _noted(finding: Finding, tried: Iterable[Comparison], *notes: str) -> Finding:
    caveats = [caveat for comparison in tried for caveat in comparison.caveats]
    return replace(finding, note=_joined([finding.note, *notes, *caveats]))


def _confirmed(blank: Finding, domain: Domain) -> Finding:
    tried = domain.checked
    found = replace(
        blank,
        verdict=Verdict.CONFIRMED,
        digits=min(comparison.digits or 0 for comparison in tried),
        tried=evidence.range_tried(domain.agreed, domain.is_tied),
    )
    if domain.indeterminate:
        found = replace(found, note=f"It is indeterminate {evidence.place(domain.indeterminate[0])}.")
    if tried[0].is_count:
        return replace(found, how="exactly", digits=None)
    # What is left of a point, once its sizes and data are symbols.
    shapes = {(*(h.label for h in c.case.hypotheses), c.case.groups, *c.free.values()): c for c in tried}
    with suppress(DeriveError), deadline(domain.claim.place, ALGEBRA_SECONDS):
        if domain.claim.example is None and all(
            General(c, domain.is_tied).quotient == 1 for c in shapes.values()
        ):
            counts = joined([str(count) for count in sorted({c.case.groups for c in tried})])
            some = "some groupings of " * (domain.claim.setting.question.kind == "partitions")
            scope = f"as symbols for {some}K = {counts}, and {found.tried}"
            return replace(found, how="symbolic identity", tried=scope)
    return found


def _with_constant(found: Finding, file: ClaimsFile, claim: Claim, quick: Quick) -> Finding:
    """A wrong constant is held against the question's likelihood; if none is claimed, against each use."""
    assert claim.constant is not None
    domain = Domain(claim, quick)
    tried = domain.checked
    bare = [Comparison(replace(claim, constant=None), c.case, c.free, quick) for c in tried]
    sides = [
        [(c.screened(c.subject), claim.printed and c.screened(c.printed)) for c in each]
        for each in (tried, bare)
    ]
    if all(
        abs(a * (d or 1) - c * (b or 1)) <= abs(a * (d or 1)) * 1e-12
        for (a, b), (c, d) in zip(*sides, strict=True)
    ):
        return found
    standing = constants.standing(claim, domain.cases())
    is_likelihood = Kind.LIKELIHOOD in tried[0].kinds
    others = (other for other in file.claims if other.setting is claim.setting and not other.proportional)
    has_likelihood = any(Kind.LIKELIHOOD in other.kinds for other in others)
    if standing == "exact":
        return found
    if standing == "dropped" or (has_likelihood and not is_likelihood):
        return replace(found, up_to=syntax.as_text(claim.constant))
    blank = Finding(found.paper, found.ref, found.what, Verdict.ILLEGIBLE, mended=found.mended)
    right, correction = constants.right_constant(claim), None
    if claim.printed is not None and is_likelihood and tried[0].subject.is_Symbol:
        excess = syntax.quotient(claim.constant, right) if right else claim.constant
        correction = Correction(
            Shown.of_formula(syntax.quotient(claim.printed, excess)), Shown.of_formula(excess)
        )
    strict = _fairly(blank, replace(claim, constant=right), quick, correction)
    if strict.verdict is Verdict.CONFIRMED:
        return replace(found, up_to=syntax.as_text(claim.constant))
    note = "Only its constant is wrong, and that cancels in every Bayes factor."
    return replace(strict, harmless=True, note=_joined([note, strict.note]))


def _refuse_if_data_matter(tried: list[Comparison]) -> None:
    """Seeded points can judge a printed number only if it is the same at all of them."""
    values = [comparison.value(comparison.subject) for comparison in tried]
    if max(values) - min(values) > max(map(abs, values)) * 10.0**-_KNOWN_DIGITS:
        raise DeriveError(
            "example is missing, and this value depends on the data. "
            "Add a table headed [examples.NAME], or give a formula as printed."
        )


def _joined(sentences: Iterable[str]) -> str:
    return " ".join(dict.fromkeys(filter(None, sentences)))


def _number(blank: Finding, printed: Decimal, tried: list[Comparison]) -> Finding:
    """It is confirmed if the right value rounds to it."""
    context, (_, figures, exponent) = tried[0].routes.numerics.context, printed.as_tuple()
    rights = [comparison.values(comparison.subject)[0] for comparison in tried]
    target, unit = context.mpf(str(printed)), context.mpf(10) ** int(exponent)
    right = max(rights, key=lambda value: abs(value - target))
    text, derived = (
        str(printed),
        tried[0].as_text(right, min(len(figures) + 2, _KNOWN_DIGITS), strip_zeros=False),
    )
    blank = replace(
        blank, how="numerically", printed=text, printed_latex=text, derived=derived, derived_latex=derived
    )
    if abs(right - target) <= unit / 2 + abs(right) * tried[0].tolerance:
        return replace(
            blank, verdict=Verdict.CONFIRMED, digits=min(len(figures), int(-math.log10(tried[0].tolerance)))
        )
    note = "It is off by one in the last digit." if abs(right - target) <= 1.5 * unit else ""
    return replace(blank, verdict=Verdict.NOT_REPRODUCED, note=note)
