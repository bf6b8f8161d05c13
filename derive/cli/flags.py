"""Flags that several commands share."""

import os
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from derive.runtime.base.errors import DeriveError


class TextOrJson(StrEnum):
    TEXT = "text"
    JSON = "json"


def flag(panel: str, metavar: str | None, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


Model = Annotated[str, typer.Argument(metavar="MODEL", help="A catalogue name, or the path of a model file.")]
Data = Annotated[str, typer.Argument(metavar="DATA", help="A CSV, text or xlsx file; - is standard input.")]

Equal = Annotated[str | None, flag("Question", "P", "Is P the same in all groups? With P,Q: are both?")]
Fix = Annotated[list[str] | None, flag("Question", "P=V", "Is P equal to V in every group?")]
Partitions = Annotated[str | None, flag("Question", "P", "Which groups share a value of P?")]
HypothesisFlag = Annotated[
    list[str] | None,
    flag("Question", "TEXT", 'Repeated: "P > 1", "0.8 < P < 1.25", "P[A] > P[B] = P[C]".', "--hypothesis"),
]
Sided = Annotated[bool, flag("Question", None, "With --equal or --fix: equal, less or greater?", "--sided")]
Common = Annotated[
    list[str] | None, flag("Question", "Q", "Q is the same in all groups, under every hypothesis.")
]
Known = Annotated[list[str] | None, flag("Question", "Q=V", "Q is known to be V, under every hypothesis.")]

PriorFlag = Annotated[
    list[str] | None,
    flag("Method", "P=FORMULA", "P's factor of the prior, in place of the derived one.", "--prior"),
]
Adjusted = Annotated[
    bool, flag("Method", None, "Weigh each region by its share of the orderings.", "--adjusted")
]
Methods = Annotated[
    str | None,
    flag("Method", "M,M", "Of fractional, arithmetic, median, geometric. Default: the first three."),
]
FractionFlag = Annotated[
    str | None, flag("Method", "B", "The fraction b, or per-group. Default: m/n.", "--fraction")
]
Digits = Annotated[int | None, flag("Method", "N", "Give N significant digits, up to 1,000.")]
Prove = Annotated[
    bool, flag("Method", None, "Enclose each log B in an interval that must hold it.", "--prove")
]
PriorOdds = Annotated[
    str | None, flag("Method", "R", "Of each other hypothesis to the first; or a weight for each, as 1:3.")
]
GroupingPrior = Annotated[
    str | None, flag("Method", "NAME", "uniform, beta-binomial:A,B or dirichlet:ALPHA.")
]
Seed = Annotated[int | None, flag("Method", "N", "Seeds whatever is drawn at random. Default: 0.")]
MaxTrainingSamples = Annotated[
    int | None, flag("Method", "N", "Use all training samples up to N, and draw N past that.")
]

Format = Annotated[TextOrJson, flag("Output", "text|json", "How to print the result.", "--format")]
Report = Annotated[Path | None, flag("Output", "FILE", "Also write a self-contained HTML report.")]


def names(given: Sequence[str] | None) -> list[str]:
    """A flag may be repeated, or hold a list with commas."""
    return [name.strip() for item in given or () for name in item.split(",")]


def assignments(given: Sequence[str] | None, flag: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for item in names(given):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or name in values:
            raise DeriveError(
                f"{flag} takes NAME=VALUE, once per parameter and with a decimal point; {item!r} will not do."
            )
        values[name] = value
    return values


def formulas(given: Sequence[str] | None) -> dict[str, str]:
    """Of `--prior`. A formula may have commas of its own, so the flag is repeated and never a list."""
    found: dict[str, str] = {}
    for item in given or ():
        name, _, formula = (part.strip() for part in item.partition("="))
        if not formula or name in found:
            raise DeriveError(f"--prior takes P=FORMULA, once per parameter; {item!r} will not do.")
        found[name] = formula
    return found


def keep_inputs(report: Path | None, inputs: Sequence[str]) -> None:
    for name in inputs:
        if report and os.path.exists(report) and os.path.exists(name) and os.path.samefile(report, name):
            raise DeriveError(f"--report would overwrite {name}. Give another name, such as report.html.")


def whole_numbers(given: str | None, flag: str) -> list[int] | None:
    try:
        return None if given is None else [int(part) for part in given.split(",")]
    except ValueError:
        raise DeriveError(f"{flag} takes whole numbers with commas between them, not {given!r}.") from None
