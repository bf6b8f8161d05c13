"""The table that the terminal, Jupyter and LaTeX all show, as unescaped text."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from derive.runtime.base.numbers import plain
from derive.simulation.design import joined, shortest

if TYPE_CHECKING:
    from derive.simulation.result import CellResult, Simulation

_MOST_SHOWN = 5


@dataclass(frozen=True)
class Table:
    title: str
    # What the table's names stand for, and the settings that all its cells share.
    legend: list[str]
    header: list[str]
    # The rows of each cell. What a row shares with the one above is left blank.
    blocks: list[list[list[str]]]
    notes: list[str]


def lay_out(study: "Simulation") -> Table:
    designs = [_design(cell) for cell in study.cells]
    varying = [name for name in study.cells[0].true if len({cell.true[name] for cell in study.cells}) > 1]
    censored, refused = (
        any(cell.failures != cell.sizes for cell in study.cells),
        any(cell.refused for cell in study.cells),
    )
    header = [*varying, "sizes", *["failures"] * censored, *["refused"] * refused, "true"]
    blocks, named = [], {0, len(study.hypotheses) - 1}
    for cell, design in zip(study.cells, designs, strict=True):
        shown = _shown(cell, len(study.hypotheses))
        named.update(shown)
        lead = [design[name] for name in varying] + [joined(cell.sizes)]
        lead += [joined(cell.failures)] * censored + [f"{cell.refused:,}"] * refused
        lead.append("none" if cell.true_hypothesis is None else _name(cell.true_hypothesis))
        rows = [row for method in cell.summaries for row in _rows(cell, method, shown)]
        blocks.append([(lead if at == 0 else [""] * len(lead)) + row for at, row in enumerate(rows)])
    shared = [f"{name} = {text}" for name, text in designs[0].items() if name not in varying]
    legend = [f"{_name(at)}: {study.hypotheses[at].label}" for at in sorted(named)]
    legend += [
        f"{label}: {'; '.join(parts)}"
        for label, parts in (("True", shared), ("With", _given(study)))
        if parts
    ]
    notes = [
        "Mean and sd are of the posterior probability. True wins: how often the true hypothesis is the most "
        "probable. ± is one Monte Carlo standard error."
    ]
    if len(study.hypotheses) > _MOST_SHOWN:
        notes.append(
            f"Of {len(study.hypotheses):,} hypotheses, the true one and the most probable are shown. "
            "CSV and JSON have all."
        )
    title = f"{study.model}: {study.replications:,} replications per cell, seed {study.seed}"
    header += ["method", "true wins", "of", "mean", "sd"]
    return Table(title, legend, header, blocks, notes + [f"Warning: {text}" for text in study.warnings])


def _design(cell: "CellResult") -> dict[str, str]:
    return {name: shortest(values) for name, values in cell.true.items()}


def _given(study: "Simulation") -> list[str]:
    return [
        *(f"{name} common" for name in study.question.common),
        *(f"{name} known to be {plain(value)}" for name, value in study.question.known.items()),
        *(f"{name.replace('_', ' ')} {value}" for name, value in study.options.items()),
    ]


def _shown(cell: "CellResult", count: int) -> list[int]:
    """Of two hypotheses, the second's figures follow from the first's."""
    if count == 2:
        return [0]
    ranked = np.argsort(-next(iter(cell.summaries.values())).mean, kind="stable").tolist()
    return sorted(sorted(ranked, key=lambda at: at != cell.true_hypothesis)[:_MOST_SHOWN])


def _rows(cell: "CellResult", method: str, shown: list[int]) -> list[list[str]]:
    summary, wins = cell.summaries[method], cell.true_wins(method)
    lead = [method, "" if wins is None else _with_error(*wins)]
    return [
        [
            *(lead if at == shown[0] else ["", ""]),
            _name(at),
            _with_error(summary.mean[at], summary.mean_error[at]),
            _with_error(summary.sd[at], summary.sd_error[at]),
        ]
        for at in shown
    ]


def _name(hypothesis: int) -> str:
    return f"H{hypothesis + 1}"


def _with_error(value: float, error: float) -> str:
    """The error is rounded up, so that a small one is not shown as none."""
    return f"{value:.3f} ± {np.ceil(error * 1000) / 1000:.3f}"
