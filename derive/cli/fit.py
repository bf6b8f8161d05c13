"""`derive fit`."""

from typing import Annotated, Any

import typer

from derive.cli import console, flags
from derive.cli.data_flags import with_data_flags
from derive.cli.delivery import deliver

Of = Annotated[
    list[str] | None,
    flags.flag(
        "Estimates",
        "TEXT",
        "Also estimate mean, quantile(0.1), survival(1000), or a formula such as alpha\\[B]/alpha\\[A]. "
        "Repeat it for more.",
    ),
]
Level = Annotated[
    str | None, flags.flag("Estimates", "P", "The probability of each interval. Default: 0.95.")
]
Interest = Annotated[
    str | None,
    flags.flag("Estimates", "TEXT", "Use the reference prior for this quantity, and estimate it too."),
]


@with_data_flags
def fit(
    context: typer.Context,
    model: flags.Model,
    data: flags.Data,
    of: Of = None,
    level: Level = None,
    interest: Interest = None,
    common: flags.Common = None,
    known: flags.Known = None,
    prior: flags.PriorFlag = None,
    output: flags.Format = flags.TextOrJson.TEXT,
    report: flags.Report = None,
) -> None:
    """Posterior medians and credible intervals: for the parameters, mean life, quantiles and reliability."""
    from derive.estimates import fitting

    flags.keep_inputs(report, [data, model])
    options: Any = {
        name: v for name, v in context.params.items() if name in fitting.FitOptions.__annotations__
    }
    options |= {
        "of": of or None,
        "common": flags.names(common),
        "known": flags.assignments(known, "--known"),
        "prior": flags.formulas(prior),
        "failures": flags.whole_numbers(options["failures"], "--failures"),
    }
    with console.showing_progress():
        result = fitting.fit(model, data, **options)
    deliver(result, output, report)
