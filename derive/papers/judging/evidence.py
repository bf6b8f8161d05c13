"""In words: where a formula was tried, and the point at which it fails."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp

from derive.papers.judging.comparison import Comparison
from derive.papers.language.quantities import NEED_NO_QUESTION, PRIORS
from derive.papers.numerics.numeric import Real
from derive.papers.writing.vocabulary import BeyondDataError
from derive.runtime.base.text import counted, joined

# Past this many, a counterexample's observations are in its JSON only.
_MOST_SHOWN = 8


def range_tried(agreed: Sequence[Comparison], is_tied: bool) -> str:
    first, cases = agreed[0], list(dict.fromkeys(comparison.case for comparison in agreed))
    if first.case.is_example:
        return "on the example's data"
    parts = []
    if not (first.kinds and first.kinds <= NEED_NO_QUESTION):
        parts.append(_span("K", [case.groups for case in cases]))
        parts.append(_span("group sizes", [size for case in cases for size in case.sizes]))
    if first.has_fraction:
        fractions = [b for case in cases for b in case.fractions]
        parts.append(f"{'b = m/n ' if is_tied else ''}{_span('' if is_tied else 'b', fractions).strip()}")
    if first.has_data:
        parts.append(_span("data", [value for case in cases for value in case.observed.values()]))
    if first.has_parameters:
        parts.append(_span("parameters", [v for case in cases for v in case.parameter_values.values()]))
    parts += ["equal prior probabilities"] * first.case.has_equal_priors
    return f"at {counted(len(cases), 'point')}: {', '.join(parts)}"


def _span(name: str, values: Iterable[Fraction | int]) -> str:
    low, high = (f"{float(end(values)):.3g}" for end in (min, max))
    return f"{name} = {low}" if low == high else f"{name} from {low} to {high}"


def as_record(wrong: Comparison) -> dict[str, Any]:
    """All that is needed to work the counterexample out again."""
    case, has_sizes = wrong.case, not (wrong.kinds and wrong.kinds <= NEED_NO_QUESTION)
    record: dict[str, Any] = {"sizes": list(case.sizes)} if has_sizes else {}
    if wrong.has_data:
        record["failures"] = [list(map(float, values)) for values in case.failures if has_sizes]
        record["failures"] = record["failures"] or [[float(case.failures[0][0])]]
        if any(case.censored):
            record["censored"] = [list(map(float, values)) for values in case.censored]
    if wrong.has_fraction or wrong.writer.has_fraction:
        record["fractions"] = list(map(float, case.fractions))
    if wrong.has_parameters:
        record["parameters"] = _parameters(wrong, wrong.case.parameter_values)
        if wrong.is_proportional:
            record["other_parameters"] = _parameters(wrong, wrong.case.moved.parameter_values)
    if case.setting.question.kind == "partitions":
        record["hypotheses"] = [hypothesis.label for hypothesis in case.hypotheses[:2]]
    return record | ({"indices": {name: int(at) for name, at in wrong.free.items()}} if wrong.free else {})


def _parameters(wrong: Comparison, values: dict[sp.Symbol, Fraction]) -> dict[str, float]:
    return {
        p.name + f"[{block[0] + 1}]" * (symbol != p.symbol): float(values[symbol])
        for p, block, symbol in wrong.case.unknowns(wrong.writer.hypothesis)
    }


def place(wrong: Comparison) -> str:
    if wrong.case.is_example:
        return "on the example's data"
    record, case = as_record(wrong), wrong.case
    parts = [case.describe()] * ("sizes" in record and not (wrong.kinds <= PRIORS and case.groups == 1))
    if "fractions" in record:
        parts.append(f"b = {_listed(dict.fromkeys(record['fractions']))}")
    if "failures" in record and sum(map(len, record["failures"])) <= _MOST_SHOWN:
        parts.append(f"{case.setting.x.name} = {', '.join(f'({_listed(v)})' for v in record['failures'])}")
    elif "failures" in record:
        parts.append(_span("data", list(case.observed.values())))
    named = {**record.get("parameters", {}), **record.get("indices", {})}
    parts += [f"{name} = {value:.12g}" for name, value in named.items()]
    grouping = f" (H1 is {case.hypotheses[0].label})" if "hypotheses" in record else ""
    return f"with {'; '.join(parts)}{grouping}"


def _listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.12g}" for value in values)


def _digits_apart(wrong: Comparison, one: Real, other: Real) -> int:
    return next((d for d in range(6, 12) if wrong.as_text(one, d) != wrong.as_text(other, d)), 12)


def failure(wrong: Comparison) -> str:
    where, context = place(wrong), wrong.routes.numerics.context
    where = f"{where[0].upper()}{where[1:]},"
    try:
        printed, right = wrong.values(wrong.printed)[0], wrong.values(wrong.subject)[0]
    except BeyondDataError as error:
        return f"{where} {str(error).removeprefix('printed: ')}"
    if wrong.is_proportional and wrong.value(wrong.printed) == 0:
        return f"{where} it is zero."
    if not context.isfinite(printed):
        return f"{where} it diverges or has no real value."
    if wrong.is_proportional and printed * right < 0:
        return f"{where} it has the wrong sign."
    if wrong.is_proportional:
        other = joined(
            [f"{name} = {value:.12g}" for name, value in as_record(wrong)["other_parameters"].items()]
        )
        ratio = wrong.as_text(printed / right, _digits_apart(wrong, printed / right, context.one))
        return f"{where} its ratio to the derived form is {ratio} times that at {other}."
    digits = _digits_apart(wrong, printed, right)
    return f"{where} it gives {wrong.as_text(printed, digits)} in place of {wrong.as_text(right, digits)}."
