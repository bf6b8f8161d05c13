"""The `derive` command."""

import io
import os
import sys
from collections import Counter
from importlib import metadata
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperOption

from derive.cli import console, fit, generate, show, simulate, testing, verify
from derive.runtime.base.errors import DeriveError


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """A repeated flag would otherwise keep its last value, and lose the others without a word."""
        for flag, count in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if count > 1 and isinstance(flag, TyperOption) and not flag.multiple and not flag.is_flag:
                raise DeriveError(
                    f"{flag.opts[0]} is given {count} times. Give it once; where it takes a list, put commas "
                    "between the items."
                )
        return super().parse_args(ctx, args)


app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command("list", cls=_Command)(show.list_catalogue)
for _function in (
    show.show,
    generate.generate,
    testing.test,
    testing.compare,
    fit.fit,
    simulate.simulate,
    verify.verify,
):
    app.command(cls=_Command)(_function)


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
    except OSError as error:
        # What is left in the buffer would fail again as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            console.say(f"derive: {error}")
        sys.exit(1 if isinstance(error, BrokenPipeError) else 2)
