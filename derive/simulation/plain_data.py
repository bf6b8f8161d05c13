"""A simulation as plain data: nested for JSON, and flat for CSV and data frames."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from derive.runtime.base.text import printable
from derive.simulation.records import CellResult, Counted, CoverageRecord, TestRecord


def of_test(study: TestRecord) -> dict[str, Any]:
    question = study.question
    return {
        "model": study.model,
        "question": {
            "kind": question.kind,
            "tested": question.tested,
            "fix": _floats(question.fix),
            "common": list(question.common),
            "known": _floats(question.known),
            "also_equal": list(question.also_equal),
            "sided": question.sided,
            "adjusted": question.adjusted,
        },
        "options": dict(study.options),
        "replications": study.replications,
        "seed": study.seed,
        "hypotheses": [
            {"label": h.label, "blocks": [[str(group + 1) for group in block] for block in h.blocks]}
            for h in study.hypotheses
        ],
        "cells": [_cell(cell) for cell in study.cells],
        "warnings": list(study.warnings),
    }


def of_coverage(study: CoverageRecord) -> dict[str, Any]:
    return {
        "model": study.model,
        "level": study.level,
        "common": list(study.common),
        "known": _floats(study.known),
        "options": dict(study.options),
        "replications": study.replications,
        "seed": study.seed,
        "cells": [
            _counted(cell) | {"estimates": {name: asdict(each) for name, each in cell.estimates.items()}}
            for cell in study.cells
        ],
        "warnings": list(study.warnings),
    }


def _floats(values: Mapping[str, Fraction]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items()}


def _counted(cell: Counted) -> dict[str, Any]:
    return {
        "true": {name: list(values) for name, values in cell.true.items()},
        "sizes": list(cell.sizes),
        "failures": list(cell.failures),
        "tested": cell.tested,
        "refused": cell.refused,
        "refusals": dict(cell.refusals),
    }


def _cell(cell: CellResult) -> dict[str, Any]:
    return _counted(cell) | {
        "true_hypothesis": cell.true_hypothesis,
        "summaries": {
            method: {name: array.tolist() for name, array in vars(summary).items()}
            | dict(zip(("true_wins", "true_wins_error"), cell.true_wins(method) or (None, None), strict=True))
            for method, summary in cell.summaries.items()
        },
    }


def rows_of_test(study: TestRecord) -> list[dict[str, Any]]:
    return [
        _row(
            study.model,
            cell,
            {"method": method, "hypothesis": hypothesis.label, "is_true": at == cell.true_hypothesis}
            | {name: float(array[at]) for name, array in vars(summary).items()},
        )
        for cell in study.cells
        for method, summary in cell.summaries.items()
        for at, hypothesis in enumerate(study.hypotheses)
    ]


def rows_of_coverage(study: CoverageRecord) -> list[dict[str, Any]]:
    return [
        _row(study.model, cell, {"quantity": name, "level": study.level} | asdict(each))
        for cell in study.cells
        for name, each in cell.estimates.items()
    ]


def _row(model: str, cell: Counted, figures: Mapping[str, Any]) -> dict[str, Any]:
    # The prefix keeps a parameter called `size` apart from the sizes.
    settings = {f"true_{name}": values for name, values in cell.true.items()}
    settings |= {"size": cell.sizes, "failures": cell.failures}
    design = {f"{name}_{g}": value for name, row in settings.items() for g, value in enumerate(row, 1)}
    return {"model": model, **design, **figures, "tested": cell.tested, "refused": cell.refused}


def as_csv(records: Sequence[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, records[0]))
    writer.writerows(map(_inert, record.values()) for record in records)
    return text.getvalue()


def _inert(value: object) -> object:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(value, str):
        return value
    # Where the semicolon separates columns, it starts a new cell.
    parts = printable(value).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(tuple("=+-@")) else part for part in parts)
