"""`derive test` and `derive compare`."""

# The command is named `test`, and is not one of pytest's.
# ruff: noqa: PT028

from typing import Annotated, Any

import typer

from derive import api
from derive.cli import console, flags
from derive.runtime.result import Result


def test(
    context: typer.Context,
    model: flags.Model,
    data: flags.Data,
    equal: flags.Equal = None,
    fix: flags.Fix = None,
    partitions: flags.Partitions = None,
    common: flags.Common = None,
    known: flags.Known = None,
    methods: flags.Methods = None,
    fraction: flags.FractionFlag = None,
    digits: flags.Digits = None,
    prior_odds: flags.PriorOdds = None,
    grouping_prior: flags.GroupingPrior = None,
    seed: flags.Seed = None,
    max_training_samples: flags.MaxTrainingSamples = None,
    value: flags.Value = None,
    group: flags.Group = None,
    count: flags.Count = None,
    groups: flags.Groups = None,
    event: flags.Event = None,
    censored: flags.Censored = None,
    uncensored: flags.Uncensored = False,
    failures: flags.Failures = None,
    sheet: flags.Sheet = None,
    wide: flags.Wide = False,
    header: flags.Header = None,
    skip: flags.Skip = None,
    delimiter: flags.Delimiter = None,
    decimal: flags.DecimalMark = None,
    encoding: flags.Encoding = None,
    output: flags.Format = flags.TextOrJson.TEXT,
    report: flags.Report = None,
) -> None:
    """Bayes factors and posterior probabilities for a question about a model."""
    with console.showing_progress():
        result = api.bayes_factor(model, data, **_options(context) | {"fix": flags.assignments(fix, "--fix")})
    _print(result, output)


def compare(
    context: typer.Context,
    data: flags.Data,
    models: Annotated[
        list[str], typer.Argument(metavar="MODEL MODEL...", help="Catalogue names or model files.")
    ],
    common: flags.Common = None,
    known: flags.Known = None,
    methods: flags.Methods = None,
    fraction: flags.FractionFlag = None,
    digits: flags.Digits = None,
    prior_odds: flags.PriorOdds = None,
    seed: flags.Seed = None,
    max_training_samples: flags.MaxTrainingSamples = None,
    value: flags.Value = None,
    group: flags.Group = None,
    count: flags.Count = None,
    groups: flags.Groups = None,
    event: flags.Event = None,
    censored: flags.Censored = None,
    uncensored: flags.Uncensored = False,
    failures: flags.Failures = None,
    sheet: flags.Sheet = None,
    wide: flags.Wide = False,
    header: flags.Header = None,
    skip: flags.Skip = None,
    delimiter: flags.Delimiter = None,
    decimal: flags.DecimalMark = None,
    encoding: flags.Encoding = None,
    output: flags.Format = flags.TextOrJson.TEXT,
    report: flags.Report = None,
) -> None:
    """Which family fits the data."""
    with console.showing_progress():
        result = api.compare(data, models, **_options(context))
    _print(result, output)


def _options(context: typer.Context) -> Any:
    """The flags as keywords of the Python call, which have the same names."""
    given = {name: value for name, value in context.params.items() if name in api.TestOptions.__annotations__}
    return given | {
        "common": flags.names(given["common"]),
        "known": flags.assignments(given["known"], "--known"),
        "failures": flags.whole_numbers(given["failures"], "--failures"),
    }


def _print(result: Result, output: flags.TextOrJson) -> None:
    if output is flags.TextOrJson.JSON:
        console.emit_json(result.to_dict())
    else:
        console.emit(str(result))
