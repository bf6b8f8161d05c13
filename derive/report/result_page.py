"""What the page for a test or a comparison shows."""

from dataclasses import dataclass
from typing import Any

from derive.exposition import Exposition, show
from derive.report.charts import fraction_plot, survival_plot, training_plot
from derive.report.drawing import HYPOTHESIS_COLOURS
from derive.runtime.base.errors import DeriveError
from derive.runtime.results import layout
from derive.runtime.results.conclusion import METHOD_NAMES, label, tag
from derive.runtime.results.factor_tables import share
from derive.runtime.results.result import Result

_OTHERS = "#c9d0d7"


@dataclass(frozen=True)
class Segment:
    """One hypothesis's part of a bar."""

    name: str
    colour: str
    probability: float
    text: str


def parts(result: Result, plots: dict[str, Any]) -> dict[str, Any]:
    page, shown = layout.lay_out(result), plots["posterior"]["hypotheses"]
    sections = {section.title: section for section in page.sections}
    colours = dict(zip(shown, HYPOTHESIS_COLOURS, strict=False))
    names = {h: f"{tag(h)} ({label(result, result.hypotheses[h])})" for h in shown}
    tags = {h: tag(h) for h in shown}
    hidden = result.hypothesis_count > len(shown)
    return {
        "page": page,
        "kind": "Comparison of models" if result.question.kind == "compare" else "Bayesian test",
        "warnings": result.warnings,
        "factors": [
            sections[name]
            for name in (layout.FACTORS, layout.DIGITS, layout.PROVED, layout.ESTIMATES)
            if name in sections
        ],
        "read": sections[layout.DATA],
        "details": [sections[name] for name in (layout.FITS, layout.METHOD) if name in sections],
        "bars": {
            METHOD_NAMES[method]: _segments(dict(zip(shown, chances, strict=True)), colours, hidden)
            for method, chances in plots["posterior"]["probability"].items()
        },
        "legend": [(colours[h], names[h]) for h in shown] + [(_OTHERS, "all others")] * hidden,
        "survival": survival_plot(plots["survival"], len(result.groups)),
        "sensitivity": [
            draw(plots[name], colours, tags)
            for name, draw in (("fraction", fraction_plot), ("training", training_plot))
            if plots[name]
        ],
        "labels": [group.label for group in result.groups],
        "pairwise": [[(each, share(each)) for each in row] for row in plots["pairwise_equal"] or ()],
        "derivations": _derivations(result),
    }


def _segments(chances: dict[int, float], colours: dict[int, str], hidden: bool) -> list[Segment]:
    segments = [Segment(tag(h), colours[h], chance, share(chance)) for h, chance in chances.items()]
    rest = max(0.0, 1 - sum(chances.values()))
    return (
        segments
        + [Segment("others", _OTHERS, rest, f"{'all others: ' * (rest > 0.5)}{share(rest)}")] * hidden
    )


def _derivations(result: Result) -> list[Exposition | str]:
    """Text says why there is none, which is no reason to lose the rest of the report."""
    assert result.source is not None
    question, found = result.question, list[Exposition | str]()
    asked: dict[str, Any] = {}
    if question.kind == "fix":
        asked = {"fix": question.fix, "groups": len(result.groups)}
    elif question.kind != "compare":
        given = {"equal": (question.tested, *question.also_equal), "hypothesis": question.stated}
        asked = {question.kind: given.get(question.kind, question.tested)}
    if asked:
        asked |= {"common": question.common, "sided": question.sided, "adjusted": question.adjusted}
    for model, evaluator in zip(result.source.models, result.source.evaluators, strict=True):
        known = {name: value for name, value in question.known.items() if name in evaluator.names}
        try:
            found.append(show(model, known=known, censored=any(g.censored for g in result.groups), **asked))
        except DeriveError as error:
            found.append(f"The derivation for {evaluator.name} could not be written out: {error}")
    return found
