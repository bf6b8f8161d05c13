"""Whether ball arithmetic proves a printed number right or wrong."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import lru_cache

from derive import proof
from derive.papers.judging.comparison import Comparison
from derive.papers.language.quantities import Kind
from derive.papers.language.verdicts import Finding
from derive.papers.routes.compiled import Compiled, groups_of
from derive.papers.writing.cases import Case
from derive.runtime.results.enclosures import Ends

# More than any paper prints; and fewer, so that the ends shown do not depend on the version of Arb.
_DIGITS, _SHOWN = 15, 10


def proved(finding: Finding, printed: Decimal, comparison: Comparison) -> Finding:
    """It is right if all of the enclosure rounds to it, and wrong if none of it does.

    Only a Bayes factor or a posterior probability of a worked example has an enclosure.
    """
    quantity, case = comparison.writer.quantities.get(comparison.subject), comparison.case
    compiled = comparison.routes.compiled
    if quantity is None or not (quantity.method and case.is_example and compiled.can_do(case)):
        return finding
    if (
        not compiled.is_as_a_test(case, quantity.method)
        or (logs := _logs(compiled, case, quantity.method)) is None
    ):
        return finding
    if quantity.kind is Kind.POSTERIOR:
        low, high = proof.enclose_posterior(logs, case.prior_probabilities)[quantity.hypotheses[0]]
    else:
        low, high = proof.enclose_factor(*(logs[at] for at in quantity.hypotheses))
    half = Decimal(5).scaleb(int(printed.as_tuple().exponent) - 1)
    is_right, is_wrong = (
        printed - half <= low and high <= printed + half,
        high < printed - half or printed + half < low,
    )
    outwards = (
        Context(_SHOWN, rounding).plus(end) for end, rounding in ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    )
    return replace(
        finding, proved="right" * is_right + "wrong" * is_wrong, enclosure=tuple(map(str, outwards))
    )


@lru_cache(maxsize=16)
def _logs(compiled: Compiled, case: Case, method: str) -> list[Ends] | None:
    """Of the Bayes factors, in the case's order."""
    evaluators = [compiled.evaluator(case, at) for at in range(len(case.setting.families))]
    found = proof.prove(compiled.result(case, method), evaluators, groups_of(case, exact=True), _DIGITS)
    ends = found.enclosure[method]
    return (
        None
        if ends is None
        else [ends[compiled.place(case, method, at)] for at in range(len(case.hypotheses))]
    )
