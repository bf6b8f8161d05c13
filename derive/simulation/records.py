"""The numbers of a study. The other modules here turn them into tables and plain data."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from derive.runtime.hypotheses.question import Hypothesis, Question
from derive.simulation.design import Cell
from derive.simulation.tally import Coverage, Summary


@dataclass(frozen=True)
class Counted(Cell):
    """A cell, and how many of its replications could be used."""

    tested: int
    # How many replications were refused for each reason.
    refusals: Mapping[str, int]

    @property
    def refused(self) -> int:
        return sum(self.refusals.values())


@dataclass(frozen=True)
class CellResult(Counted):
    """How a test did in a cell."""

    # The position of the simplest hypothesis that the true values satisfy; None if they satisfy none.
    true_hypothesis: int | None
    # By method, over the replications that were tested.
    summaries: Mapping[str, Summary]

    def true_wins(self, method: str) -> tuple[float, float] | None:
        """How often the true hypothesis is the most probable, and the standard error of that share."""
        if self.true_hypothesis is None:
            return None
        summary = self.summaries[method]
        return float(summary.wins[self.true_hypothesis]), float(summary.wins_error[self.true_hypothesis])


@dataclass(frozen=True)
class CoverageCell(Counted):
    """How the credible intervals did in a cell."""

    # By the names that `fit` gives its estimates.
    estimates: Mapping[str, Coverage]


@dataclass(frozen=True, repr=False)
class Study:
    model: str
    # The method's options that were given, such as `fraction`, as text.
    options: Mapping[str, str]
    replications: int
    seed: int
    warnings: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class TestRecord(Study):
    question: Question
    hypotheses: tuple[Hypothesis, ...]
    # In the order of the grid.
    cells: tuple[CellResult, ...]

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(method for cell in self.cells for method in cell.summaries))


@dataclass(frozen=True, repr=False)
class CoverageRecord(Study):
    level: float
    common: tuple[str, ...]
    known: Mapping[str, Fraction]
    cells: tuple[CoverageCell, ...]
