"""`derive test` and `derive compare`."""

# The command is named `test`, and is not one of pytest's.
# ruff: noqa: PT028

from typing import Annotated, Any

import typer

from derive import api
from derive.cli import console, flags
from derive.cli.data_flags import with_data_flags
from derive.cli.delivery import deliver


@with_data_flags
def test(
    context: typer.Context,
    model: flags.Model,
    data: flags.Data,
    equal: flags.Equal = None,
    fix: flags.Fix = None,
    partitions: flags.Partitions = None,
    hypothesis: flags.HypothesisFlag = None,
    sided: flags.Sided = False,
    common: flags.Common = None,
    known: flags.Known = None,
    prior: flags.PriorFlag = None,
    methods: flags.Methods = None,
    fraction: flags.FractionFlag = None,
    digits: flags.Digits = None,
    prove: flags.Prove = False,
    prior_odds: flags.PriorOdds = None,
    adjusted: flags.Adjusted = False,
    grouping_prior: flags.GroupingPrior = None,
    seed: flags.Seed = None,
    max_training_samples: flags.MaxTrainingSamples = None,
    output: flags.Format = flags.TextOrJson.TEXT,
    report: flags.Report = None,
) -> None:
    """Bayes factors and posterior probabilities for a question about a model."""
    flags.keep_inputs(report, [data, model])
    with console.showing_progress():
        result = api.bayes_factor(model, data, **_options(context) | {"fix": flags.assignments(fix, "--fix")})
    deliver(result, output, report)


@with_data_flags
def compare(
    context: typer.Context,
    data: flags.Data,
    models: Annotated[
        list[str], typer.Argument(metavar="MODEL MODEL...", help="Catalogue names or model files.")
    ],
    common: flags.Common = None,
    known: flags.Known = None,
    prior: flags.PriorFlag = None,
    methods: flags.Methods = None,
    fraction: flags.FractionFlag = None,
    digits: flags.Digits = None,
    prove: flags.Prove = False,
    prior_odds: flags.PriorOdds = None,
    seed: flags.Seed = None,
    max_training_samples: flags.MaxTrainingSamples = None,
    output: flags.Format = flags.TextOrJson.TEXT,
    report: flags.Report = None,
) -> None:
    """Which family fits the data."""
    flags.keep_inputs(report, [data, *models])
    with console.showing_progress():
        result = api.compare(data, models, **_options(context))
    deliver(result, output, report)


def _options(context: typer.Context) -> Any:
    """The flags as keywords of the Python call, which have the same names."""
    given = {name: value for name, value in context.params.items() if name in api.TestOptions.__annotations__}
    return given | {
        "common": flags.names(given["common"]),
        "known": flags.assignments(given["known"], "--known"),
        "prior": flags.formulas(given["prior"]),
        "failures": flags.whole_numbers(given["failures"], "--failures"),
    }
