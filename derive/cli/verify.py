"""`derive verify`."""

import os
from enum import StrEnum
from typing import Annotated

import typer

from derive.cli import console, flags


class Layout(StrEnum):
    TEXT = "text"
    JSON = "json"
    MARKDOWN = "markdown"


def verify(
    papers: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PAPER or CLAIMS_FILE...]", help="Default: every paper of `derive list`."),
    ] = None,
    simulations: Annotated[
        bool, typer.Option("--simulations", help="Rerun the simulation tables instead, and judge every cell.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any claim is not confirmed.")] = False,
    prove: Annotated[
        bool, typer.Option("--prove", help="Mark the printed numbers that are proved right or wrong.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the simulations.")] = 0,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="How many processes. Default: one per core.")
    ] = None,
    output: Annotated[
        Layout, typer.Option("--format", metavar="text|json|markdown", help="markdown is the page of errata.")
    ] = Layout.TEXT,
    report: flags.Report = None,
) -> None:
    """Check the formulas and numbers that papers print."""
    # SymPy reads this on import, here and in each worker. At its usual 1,000, a formula written out for one
    # point evicts the terms, and what was deduced of them, that the next point needs.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")
    from derive.papers import RoutesDisagreeError, display, verification

    try:
        with console.showing_progress():
            result = verification.verify(
                *papers or (), simulations=simulations, seed=seed, workers=workers, prove=prove
            )
    except RoutesDisagreeError as error:
        console.say(f"derive: the two routes disagree. {error}")
        raise typer.Exit(1) from None
    if output is Layout.JSON:
        console.emit_json(result.to_list())
    elif output is Layout.MARKDOWN:
        console.emit(display.as_markdown(result))
    else:
        console.emit(display.as_text(result))
    if report is not None:
        from derive.report import write_report

        write_report(report, result, console.command_line())
    if strict and not result.all_confirmed:
        raise typer.Exit(1)
