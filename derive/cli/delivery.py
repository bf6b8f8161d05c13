"""Print a result that has plots, and write its report."""

from pathlib import Path

from derive.cli import console, flags
from derive.estimates import Fit
from derive.runtime.results.result import Result


def deliver(result: Result | Fit, output: flags.TextOrJson, report: Path | None) -> None:
    """The result is printed first, so that a report that cannot be written does not lose it."""
    as_json = output is flags.TextOrJson.JSON
    if not as_json:
        console.emit(str(result))
    if report is None:
        if as_json:
            console.emit_json(result.to_dict())
        return
    from derive.report import plot_data, write_report

    with console.showing_progress():
        plots = plot_data(result)
    if as_json:
        console.emit_json(result.to_dict() | {"plots": plots})
    with console.showing_progress():
        write_report(report, result, console.command_line(), plots)
