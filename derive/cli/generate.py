"""`derive generate`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from derive import generation
from derive.cli import console, flags
from derive.runtime.base.text import printable


def generate(
    models: Annotated[
        list[str] | None, typer.Argument(metavar="[MODEL...]", help="Default: all that come compiled.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the modules go. Default: generated.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and exit 1 if a module is stale.")
    ] = False,
    output: flags.Format = flags.TextOrJson.TEXT,
) -> None:
    """Write evaluator modules, to commit and import."""
    with console.showing_progress():
        results = generation.generate(models or (), out=out, check=check)
    if output is flags.TextOrJson.JSON:
        console.emit_json([{"model": r.model, "path": str(r.path), "status": r.status} for r in results])
    else:
        console.emit("\n".join(f"{r.status:8} {printable(str(r.path))}" for r in results))
    if any(result.status == "stale" for result in results):
        command = ["derive", "generate", *(models or ()), *(["--out", str(out)] if out else [])]
        console.say(f"Some modules are stale or missing. Run: {shlex.join(command)}")
        raise typer.Exit(1)
