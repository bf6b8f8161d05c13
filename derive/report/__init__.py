"""Self-contained HTML reports."""

from derive.report.plots import plot_data
from derive.report.writing import write_report

__all__ = ["plot_data", "write_report"]
