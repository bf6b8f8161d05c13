"""Rerun a printed simulation table, and judge each cell against the Monte Carlo error of both studies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import NormalDist
from typing import Any

from derive.papers.language.entries import within
from derive.papers.language.records import ClaimsFile, Row, Study
from derive.papers.language.verdicts import Finding, Verdict
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import plain
from derive.simulation import CellResult, WorkerPool, simulate

# The chance that any cell of a paper whose study was done correctly is called not reproduced.
FALSE_ALARM = 0.01
FEWEST_REPLICATIONS = 1000
MOST_REPLICATIONS = 20_000


@dataclass(frozen=True)
class _Cell:
    ref: str
    what: str
    printed: Decimal
    ours: float
    # Of the difference.
    error: float

    @property
    def z(self) -> float:
        rounding = 10.0 ** int(self.printed.as_tuple().exponent) / math.sqrt(12)
        return (float(self.printed) - self.ours) / math.hypot(self.error, rounding)


def rerun(file: ClaimsFile, seed: int, pool: WorkerPool | None) -> list[Finding]:
    cells: list[_Cell] = []
    for study in file.studies:
        with within(study.place):
            cells += _cells(file, study, seed, pool)
    limit = -NormalDist().inv_cdf(FALSE_ALARM / (2 * max(len(cells), 1)))
    return [
        Finding(
            file.name,
            cell.ref,
            cell.what,
            Verdict.CONFIRMED if abs(cell.z) <= limit else Verdict.NOT_REPRODUCED,
            how="simulation",
            printed=str(cell.printed),
            printed_latex=str(cell.printed),
            derived=f"{cell.ours:.4f}",
            derived_latex=f"{cell.ours:.4f}",
            note=f"z = {cell.z:.2f}; among {len(cells)} cells, up to {limit:.2f} is put down to chance.",
            z=round(cell.z, 4),
        )
        for cell in cells
    ]


def _cells(file: ClaimsFile, study: Study, seed: int, pool: WorkerPool | None) -> Iterator[_Cell]:
    # Rows that have the same sample sizes make one grid.
    by_sizes: dict[tuple[int, ...], list[int]] = {}
    for at, row in enumerate(study.rows):
        by_sizes.setdefault(row.sizes, []).append(at)
    results: dict[int, CellResult] = {}
    options: Any = {**study.setting.options, "methods": list(dict.fromkeys(m for m, _ in study.columns))}
    if study.setting.per_group:
        options["fraction"] = "per-group"
    for sizes, positions in by_sizes.items():
        simulation = simulate(
            study.setting.families[0].name,
            true=[study.rows[at].true for at in positions],
            sizes=sizes,
            censoring=study.censoring,
            replications=min(max(study.replications, FEWEST_REPLICATIONS), MOST_REPLICATIONS),
            seed=seed,
            executor=pool,
            workers=None if pool else 1,
            **options,
        )
        if max(hypothesis for _, hypothesis in study.columns) > len(simulation.hypotheses):
            raise DeriveError(f"hypotheses are numbered from 1 to {len(simulation.hypotheses)} here.")
        results |= zip(positions, simulation.cells, strict=True)
    for at, row in enumerate(study.rows):
        yield from _of_row(study, row, results[at])


def _of_row(study: Study, row: Row, result: CellResult) -> Iterator[_Cell]:
    settings = [f"{name} = {_listed(values)}" for name, values in row.true.items()]
    place = "; ".join([*settings, f"n = {_listed(row.sizes)}"])
    for (method, hypothesis), (mean, sd) in zip(study.columns, row.cells, strict=True):
        summary, at, what = (
            result.summaries[method],
            hypothesis - 1,
            f"P(H{hypothesis}), {method}, at {place}",
        )
        # Where a paper prints no standard deviation, ours stands in for it.
        theirs = float(summary.sd[at]) if sd is None else float(sd)
        error = math.hypot(summary.mean_error[at], theirs / math.sqrt(study.replications))
        yield _Cell(study.ref, f"mean of {what}", mean, float(summary.mean[at]), error)
        if sd is not None:
            error = float(summary.sd_error[at]) * math.sqrt(1 + result.tested / study.replications)
            yield _Cell(study.ref, f"standard deviation of {what}", sd, float(summary.sd[at]), error)


def _listed(values: Sequence[Any]) -> str:
    return ", ".join(map(plain, values))
