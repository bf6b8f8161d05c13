"""`derive simulate`."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from derive.cli import console, flags
from derive.cli.fit import Interest, Level, Of
from derive.runtime.base.errors import DeriveError


class Output(StrEnum):
    TEXT = "text"
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    LATEX = "latex"


def _flag(panel: str, name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


TrueValues = Annotated[
    list[str] | None,
    _flag(
        "Design",
        "--true",
        "P=V1,V2",
        "The true value of P in each group, or one value for all. Needed for each parameter that is not "
        "--known. Repeat it to try other values.",
    ),
]
Sizes = Annotated[
    list[str] | None,
    _flag(
        "Design", "--sizes", "N1,N2", "The units in each group, or one size for all. Repeat it to try others."
    ),
]
Failures = Annotated[
    list[str] | None,
    _flag(
        "Design",
        "--failures",
        "R1,R2",
        "Type-II censoring: each group stops at its R-th failure. Give it once, or once for each --sizes.",
    ),
]
Censoring = Annotated[
    list[str] | None,
    _flag(
        "Design",
        "--censoring",
        "SHARE",
        "Type-II censoring of this share of each group, such as 0.1. Repeat it to try others.",
    ),
]
CoverageFlag = Annotated[
    bool,
    flags.flag(
        "Estimates", None, "In place of a test: how often fit's intervals hold the true values.", "--coverage"
    ),
]
Replications = Annotated[int, _flag("Design", "--replications", "N", "Data sets per cell. Default: 1000.")]
Workers = Annotated[
    int | None,
    _flag("Running", "--workers", "N", "Processes to use. Default: one per core."),
]
Scheduler = Annotated[
    str | None, _flag("Running", "--scheduler", "ADDRESS", "Run on this Dask cluster, as in tcp://HOST:8786.")
]
Timeout = Annotated[
    float,
    _flag("Running", "--timeout", "SECONDS", "How long to wait for the cluster to answer. Default: 10."),
]
Format = Annotated[Output, _flag("Output", "--format", "text|csv|json|latex", "How to print the result.")]


def simulate(
    context: typer.Context,
    model: flags.Model,
    equal: flags.Equal = None,
    fix: flags.Fix = None,
    partitions: flags.Partitions = None,
    hypothesis: flags.HypothesisFlag = None,
    sided: flags.Sided = False,
    adjusted: flags.Adjusted = False,
    coverage: CoverageFlag = False,
    of: Of = None,
    level: Level = None,
    interest: Interest = None,
    prior: flags.PriorFlag = None,
    common: flags.Common = None,
    known: flags.Known = None,
    true: TrueValues = None,
    sizes: Sizes = None,
    failures: Failures = None,
    censoring: Censoring = None,
    replications: Replications = 1000,
    methods: flags.Methods = None,
    fraction: flags.FractionFlag = None,
    prior_odds: flags.PriorOdds = None,
    grouping_prior: flags.GroupingPrior = None,
    seed: flags.Seed = None,
    max_training_samples: flags.MaxTrainingSamples = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 10.0,
    output: Format = Output.TEXT,
    report: flags.Report = None,
) -> None:
    """How a test behaves on simulated data, and how many units it needs; or how well intervals cover.

    Commas separate the groups. Repeating a flag adds a setting to try, and every combination is a cell.

    This has four cells, two pairs of scales by two pairs of sizes:

    derive simulate half_logistic --equal sigma --true sigma=1,1 --true sigma=1,3 --sizes 5,10 --sizes 20,20
    """
    from derive import simulation

    # The flags have the names of the Python call's keywords.
    options: Any = {
        name: v for name, v in context.params.items() if name not in ("model", "output", "report")
    }
    options |= {
        "fix": flags.assignments(fix, "--fix") or None,
        "hypothesis": hypothesis or None,
        "of": of or None,
        "prior": flags.formulas(prior),
        "common": flags.names(common),
        "known": flags.assignments(known, "--known"),
        "true": _true_values(true or []),
        "sizes": _settings(sizes),
        "failures": _settings(failures),
        "censoring": flags.names(censoring) or None,
    }
    flags.keep_inputs(report, [model])
    with console.showing_progress():
        result = simulation.simulate(model, **options)
    if output is Output.JSON:
        console.emit_json(result.to_dict())
    elif output is Output.CSV:
        console.emit(result.to_csv())
        # CSV has no place for them.
        for warning in result.warnings:
            console.say(f"Warning: {warning}")
    else:
        console.emit(result.to_latex() if output is Output.LATEX else str(result))
    if report is not None:
        from derive.report import write_report

        write_report(report, result, console.command_line())


def _settings(given: list[str] | None) -> list[list[str]] | None:
    return [item.split(",") for item in given] if given else None


def _true_values(given: list[str]) -> dict[str, list[list[str]]]:
    settings: dict[str, list[list[str]]] = {}
    for item in given:
        name, equals, values = item.partition("=")
        if not equals or "=" in values:
            raise DeriveError(
                f"--true takes one parameter and its values, as in --true sigma=1,2; {item!r} will not do. "
                "Repeat the flag for each parameter."
            )
        settings.setdefault(name.strip(), []).append(values.split(","))
    return settings
