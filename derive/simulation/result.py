"""What a simulation returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from derive.runtime.hypotheses.question import Hypothesis, Question
from derive.simulation.design import Cell
from derive.simulation.tally import Summary


@dataclass(frozen=True)
class CellResult(Cell):
    """A cell, and how the test did in it."""

    # The position of the simplest hypothesis that the true values satisfy; None if they satisfy none.
    true_hypothesis: int | None
    # By method, over the replications that were tested.
    summaries: Mapping[str, Summary]
    tested: int
    # How many replications were refused for each reason.
    refusals: Mapping[str, int]

    @property
    def refused(self) -> int:
        return sum(self.refusals.values())

    def true_wins(self, method: str) -> tuple[float, float] | None:
        """How often the true hypothesis is the most probable, and the standard error of that share."""
        if self.true_hypothesis is None:
            return None
        summary = self.summaries[method]
        return float(summary.wins[self.true_hypothesis]), float(summary.wins_error[self.true_hypothesis])


@dataclass(frozen=True)
class Simulation:
    """A study's cells, in the order of its grid."""

    model: str
    question: Question
    hypotheses: tuple[Hypothesis, ...]
    # The method's options that were given, such as `fraction`, as text.
    options: Mapping[str, str]
    replications: int
    seed: int
    cells: tuple[CellResult, ...]
    warnings: tuple[str, ...]

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(method for cell in self.cells for method in cell.summaries))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--format json` prints it."""
        from derive.simulation.plain_data import as_plain_data

        return as_plain_data(self)

    def to_records(self) -> list[dict[str, Any]]:
        """A flat row per cell, method and hypothesis, ready for a data frame."""
        from derive.simulation.plain_data import as_records

        return as_records(self)

    def to_csv(self) -> str:
        from derive.simulation.plain_data import as_csv

        return as_csv(self)

    def to_latex(self) -> str:
        from derive.simulation.latex import as_latex

        return as_latex(self)

    def __repr__(self) -> str:
        from derive.simulation.display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from derive.simulation.display import as_html

        return as_html(self)
