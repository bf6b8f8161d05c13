"""What a simulation returns."""

from abc import ABC, abstractmethod
from typing import Any

from derive.runtime.base.views import as_html, as_text
from derive.simulation import layout, plain_data
from derive.simulation.latex import as_latex
from derive.simulation.records import CoverageRecord, TestRecord


class _Shown(ABC):
    @abstractmethod
    def sheet(self) -> layout.Sheet:
        """The table that the terminal, Jupyter, LaTeX and the report all show."""

    @abstractmethod
    def to_records(self) -> list[dict[str, Any]]:
        """Flat rows, ready for a data frame."""

    def to_csv(self) -> str:
        return plain_data.as_csv(self.to_records())

    def to_latex(self) -> str:
        return as_latex(self.sheet())

    def __repr__(self) -> str:
        return as_text(self.sheet().page())

    def _repr_html_(self) -> str:
        return as_html(self.sheet().page())


class Simulation(TestRecord, _Shown):
    """How a test did in each cell of a study."""

    def sheet(self) -> layout.Sheet:
        return layout.of_test(self)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--format json` prints it."""
        return plain_data.of_test(self)

    def to_records(self) -> list[dict[str, Any]]:
        """A flat row per cell, method and hypothesis, ready for a data frame."""
        return plain_data.rows_of_test(self)


class CoverageStudy(CoverageRecord, _Shown):
    """How often the credible intervals held the true values in each cell of a study."""

    def sheet(self) -> layout.Sheet:
        return layout.of_coverage(self)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--format json` prints it."""
        return plain_data.of_coverage(self)

    def to_records(self) -> list[dict[str, Any]]:
        """A flat row per cell and quantity, ready for a data frame."""
        return plain_data.rows_of_coverage(self)
