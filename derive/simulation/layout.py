"""The table that the terminal, Jupyter and LaTeX all show, as unescaped text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from derive.estimates.result import percent
from derive.runtime.base.formatting import significant
from derive.runtime.base.numbers import plain
from derive.runtime.base.views import Page, Section, TextTable
from derive.simulation.design import joined, shortest
from derive.simulation.records import CellResult, Counted, CoverageRecord, Study, TestRecord

_MOST_SHOWN = 5
_ERRORS = "± is one Monte Carlo standard error."


@dataclass(frozen=True)
class Sheet:
    title: str
    # What the table's names stand for, and the settings that all its cells share.
    legend: list[str]
    header: list[str]
    # The rows of each cell. What a row shares with the one above is left blank.
    blocks: list[list[list[str]]]
    # The first explains the columns.
    notes: list[str]

    def page(self) -> Page:
        table = TextTable(
            self.header, [row for block in self.blocks for row in block], "l" * len(self.header)
        )
        return Page(
            self.title,
            self.notes[0],
            [Section("Design", self.legend), Section("Results", [table, *self.notes[1:]])],
        )


def of_test(study: TestRecord) -> Sheet:
    blocks, named = [], {0, len(study.hypotheses) - 1}
    for cell in study.cells:
        shown = _shown(cell, len(study.hypotheses))
        named.update(shown)
        rows = [row for method in cell.summaries for row in _rows(cell, method, shown)]
        blocks.append(_led(["none" if cell.true_hypothesis is None else _name(cell.true_hypothesis)], rows))
    legend = [f"{_name(at)}: {study.hypotheses[at].label}" for at in sorted(named)]
    notes = [
        "Mean and sd are of the posterior probability. True wins: how often the true hypothesis is the most "
        f"probable. {_ERRORS}"
    ]
    if len(study.hypotheses) > _MOST_SHOWN:
        notes.append(
            f"Of {len(study.hypotheses):,} hypotheses, the true one and the most probable are shown. "
            "CSV and JSON have all."
        )
    own = Sheet("", legend, ["true", "method", "true wins", "of", "mean", "sd"], blocks, notes)
    given = _given(study.question.common, study.question.known) + ["adjusted"] * study.question.adjusted
    return _with_design(own, study, study.cells, given)


def of_coverage(study: CoverageRecord) -> Sheet:
    blocks = [
        [
            [
                name,
                significant(each.true),
                _with_error(each.coverage, each.coverage_error),
                _with_error(each.below, each.below_error),
                _with_error(each.above, each.above_error),
            ]
            for name, each in cell.estimates.items()
        ]
        for cell in study.cells
    ]
    note = (
        "Coverage: how often the interval holds the true value. Below and above: how often that lies beyond "
        f"each end; {(1 - study.level) / 2:.10g} is nominal. {_ERRORS}"
    )
    legend = [f"Intervals: {percent(study.level)} credible, with equal tails"]
    own = Sheet("", legend, ["quantity", "true", "coverage", "below", "above"], blocks, [note])
    return _with_design(own, study, study.cells, _given(study.common, study.known))


def _with_design(own: Sheet, study: Study, cells: Sequence[Counted], given: list[str]) -> Sheet:
    """What differs among the cells goes in the first columns, and what they share in the legend."""
    varying = [name for name in cells[0].true if len({cell.true[name] for cell in cells}) > 1]
    censored, refused = any(c.failures != c.sizes for c in cells), any(c.refused for c in cells)
    blocks = []
    for cell, rows in zip(cells, own.blocks, strict=True):
        lead = [shortest(cell.true[name]) for name in varying] + [joined(cell.sizes)]
        blocks.append(_led(lead + [joined(cell.failures)] * censored + [f"{cell.refused:,}"] * refused, rows))
    shared = [f"{name} = {shortest(values)}" for name, values in cells[0].true.items() if name not in varying]
    given = given + [f"{name.replace('_', ' ')} {value}" for name, value in study.options.items()]
    return Sheet(
        f"{study.model}: {study.replications:,} replications per cell, seed {study.seed}",
        own.legend
        + [f"{label}: {'; '.join(parts)}" for label, parts in (("True", shared), ("With", given)) if parts],
        [*varying, "sizes", *["failures"] * censored, *["refused"] * refused, *own.header],
        blocks,
        own.notes + [f"Warning: {text}" for text in study.warnings],
    )


def _led(lead: list[str], rows: list[list[str]]) -> list[list[str]]:
    return [(lead if at == 0 else [""] * len(lead)) + row for at, row in enumerate(rows)]


def _given(common: Sequence[str], known: Mapping[str, Fraction]) -> list[str]:
    return [
        *(f"{name} common" for name in common),
        *(f"{name} known to be {plain(value)}" for name, value in known.items()),
    ]


def _shown(cell: CellResult, count: int) -> list[int]:
    """Of two hypotheses, the second's figures follow from the first's."""
    if count == 2:
        return [0]
    ranked = np.argsort(-next(iter(cell.summaries.values())).mean, kind="stable").tolist()
    return sorted(sorted(ranked, key=lambda at: at != cell.true_hypothesis)[:_MOST_SHOWN])


def _rows(cell: CellResult, method: str, shown: list[int]) -> list[list[str]]:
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
