"""The `derive` command."""

import io
import os
import sys
from importlib import metadata
from typing import Annotated

import typer

from derive.cli import console, generate, show, simulate, testing, verify
from derive.runtime.errors import DeriveError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command("list")(show.list_catalogue)
app.command()(show.show)
app.command()(generate.generate)
app.command()(testing.test)
app.command()(testing.compare)
app.command()(simulate.simulate)
app.command()(verify.verify)


def _print_version(wanted: bool) -> None:
    if wanted:
        console.emit(f"derive {metadata.version('derive-bayes')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """A compiler for objective Bayesian tests: from a density to checked Bayes factors."""


def main(arguments: list[str] | None = None) -> None:
    """Exits 0 on success, 1 if a check fails, and 2 on bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    console.remember_arguments(arguments)
    try:
        app(arguments, prog_name="derive")
    except DeriveError as error:
        console.say(f"derive: {error}")
        sys.exit(2)
    except MemoryError:
        console.say("derive: out of memory. Use fewer data, or a smaller --max-training-samples.")
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
