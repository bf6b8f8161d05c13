"""The verdict on one claim."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from derive.papers.judging.comparison import Comparison, comparisons
from derive.papers.judging.errata import Correction, Shown, correct, derived_form
from derive.papers.judging.vocabulary import BeyondDataError
from derive.papers.language.entries import within
from derive.papers.language.records import Claim, ClaimsFile
from derive.papers.language.verdicts import Finding, RoutesDisagreeError, Verdict
from derive.papers.routes.pairs import Routes
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.deadline import deadline

_CLAIM_SECONDS = 120.0
_SEARCH_SECONDS = 90.0
_PROOF_SECONDS = 10.0
# What the two routes are made to agree to.
_KNOWN_DIGITS = 9


def judge(file: ClaimsFile, claim: Claim, routes: Routes) -> Finding:
    blank = Finding(file.name, claim.ref, claim.what, Verdict.ILLEGIBLE, note=claim.note)
    if claim.quantity is None:
        return blank
    routes.allow(_SEARCH_SECONDS)
    try:
        with deadline(claim.place, _CLAIM_SECONDS):
            tried = list(comparisons(file, claim, routes))
            context = routes.numerics.context
            with within("quantity"):
                if not all(context.isfinite(c.values(c.subject)[0]) for c in tried):
                    raise DeriveError("it has no finite real value. Look for a division by zero.")
            if claim.value is not None and claim.example is None:
                _refuse_if_data_matter(tried)
            found = (
                _formula(blank, claim, tried) if claim.value is None else _number(blank, claim.value, tried)
            )
    except RoutesDisagreeError as error:
        raise RoutesDisagreeError(f"{file.name}, {claim.place}: {error}") from None
    caveats = [caveat for comparison in tried for caveat in comparison.caveats]
    return replace(found, note=_joined([claim.note, found.note, *caveats]))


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


def _formula(blank: Finding, claim: Claim, tried: list[Comparison]) -> Finding:
    assert claim.printed is not None
    printed = Shown.of_formula(claim.printed)
    blank = replace(blank, how="numerically", printed=printed.text, printed_latex=printed.latex, note="")
    digits = []
    with within("printed"):
        for comparison in tried:
            try:
                digits.append(comparison.digits)
            except BeyondDataError as error:
                note = f"At a point {comparison.place}, {error}"
                return _erratum(blank, Correction(derived_form(comparison), Shown(), note))
    if None in digits:
        return _erratum(blank, correct(tried, tried[digits.index(None)]))
    confirmed = replace(blank, verdict=Verdict.CONFIRMED, digits=min(count or 0 for count in digits))
    if tried[0].is_count:
        return replace(confirmed, how="exactly", digits=None)
    with suppress(DeriveError), deadline(claim.place, _PROOF_SECONDS):
        if all(comparison.quotient == 1 for comparison in tried):
            return replace(confirmed, how="symbolic identity")
    return confirmed


def _erratum(blank: Finding, correction: Correction) -> Finding:
    return replace(
        blank,
        verdict=Verdict.ERRATUM,
        derived=correction.derived.text,
        derived_latex=correction.derived.latex,
        factor=correction.factor.text,
        factor_latex=correction.factor.latex,
        note=correction.note,
    )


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
    if abs(right - target) <= unit / 2 + abs(right) * 10.0**-_KNOWN_DIGITS:
        return replace(blank, verdict=Verdict.CONFIRMED, digits=min(len(figures), _KNOWN_DIGITS), note="")
    note = "It is off by one in the last digit." if abs(right - target) <= 1.5 * unit else ""
    return replace(blank, verdict=Verdict.NOT_REPRODUCED, note=note)
