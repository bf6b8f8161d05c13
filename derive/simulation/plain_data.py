"""A simulation as plain data: nested for JSON, and flat for CSV and data frames."""

import csv
import io
from typing import TYPE_CHECKING, Any

from derive.runtime.base.text import printable

if TYPE_CHECKING:
    from derive.simulation.result import CellResult, Simulation


def as_plain_data(study: "Simulation") -> dict[str, Any]:
    question = study.question
    return {
        "model": study.model,
        "question": {
            "kind": question.kind,
            "tested": question.tested,
            "fix": {name: float(value) for name, value in question.fix.items()},
            "common": list(question.common),
            "known": {name: float(value) for name, value in question.known.items()},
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


def _cell(cell: "CellResult") -> dict[str, Any]:
    return {
        "true": {name: list(values) for name, values in cell.true.items()},
        "sizes": list(cell.sizes),
        "failures": list(cell.failures),
        "true_hypothesis": cell.true_hypothesis,
        "tested": cell.tested,
        "refused": cell.refused,
        "refusals": dict(cell.refusals),
        "summaries": {
            method: {name: array.tolist() for name, array in vars(summary).items()}
            | dict(zip(("true_wins", "true_wins_error"), cell.true_wins(method) or (None, None), strict=True))
            for method, summary in cell.summaries.items()
        },
    }


def as_records(study: "Simulation") -> list[dict[str, Any]]:
    records = []
    for cell in study.cells:
        # The prefix keeps a parameter called `size` apart from the sizes.
        settings = {f"true_{name}": values for name, values in cell.true.items()}
        settings |= {"size": cell.sizes, "failures": cell.failures}
        design = {f"{name}_{g}": value for name, row in settings.items() for g, value in enumerate(row, 1)}
        records += [
            {
                "model": study.model,
                **design,
                "method": method,
                "hypothesis": hypothesis.label,
                "is_true": at == cell.true_hypothesis,
                **{name: float(array[at]) for name, array in vars(summary).items()},
                "tested": cell.tested,
                "refused": cell.refused,
            }
            for method, summary in cell.summaries.items()
            for at, hypothesis in enumerate(study.hypotheses)
        ]
    return records


def as_csv(study: "Simulation") -> str:
    records, text = as_records(study), io.StringIO()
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
