"""`derive list` and `derive show`."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from derive.cli import console, flags
from derive.models.files import catalogue, find_model, parse_toml
from derive.runtime.base import views
from derive.runtime.base.errors import DeriveError


class Format(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    JSON = "json"


def list_catalogue(output: flags.Format = flags.TextOrJson.TEXT) -> None:
    """The catalogue of models, and the papers that can be verified."""
    from derive.papers.catalogue import papers

    models, found = [_model_entry(name) for name in catalogue()], papers()
    listed = [
        {"name": paper.name, "title": paper.title, "year": paper.year, "model": paper.model}
        for paper in found
    ]
    if output is flags.TextOrJson.JSON:
        console.emit_json({"models": models, "papers": listed})
        return
    rows = [
        [m["name"] + "*" * m["compiled"], ", ".join(m["parameters"]), m["support"], m["density"]]
        for m in models
    ]
    sources = [[paper.name, paper.model, paper.title] for paper in found]
    sections = [
        views.Section(
            "Models", [views.TextTable(["Model", "Parameters", "Support", "Density"], rows, "llll")]
        ),
        views.Section("Papers", [views.TextTable(["Paper", "Model", "Title"], sources, "lll")]),
    ]
    lead = (
        "Name a model in any command, or give a model file of your own. Those marked * come compiled, and "
        "the others are compiled when they are first used."
    )
    console.emit(views.as_text(views.Page("The catalogue", lead, sections)))


def _model_entry(name: str) -> dict[str, Any]:
    file = find_model(name)
    table = parse_toml(file.text, name)
    return {
        "name": name,
        "title": table.get("title", name),
        "density": table["density"],
        "support": table["support"],
        "discrete": table.get("discrete", False),
        "parameters": table["parameters"],
        "compiled": file.comes_compiled,
    }


def show(
    model: flags.Model,
    equal: flags.Equal = None,
    fix: flags.Fix = None,
    partitions: flags.Partitions = None,
    hypothesis: flags.HypothesisFlag = None,
    sided: flags.Sided = False,
    adjusted: flags.Adjusted = False,
    common: flags.Common = None,
    known: flags.Known = None,
    prior: flags.PriorFlag = None,
    groups: Annotated[
        int | None,
        flags.flag("Question", "K", "The number of groups. Default: 1 for --fix, and otherwise 2."),
    ] = None,
    interest: Annotated[
        str | None,
        flags.flag(
            "Question",
            "TEXT",
            "What the prior is for: a parameter, a formula, mean, quantile(p) or survival(t). "
            "Default: the tested parameter, or the file's first.",
        ),
    ] = None,
    censored: Annotated[
        bool,
        typer.Option(
            "--censored", help="Give the marginals under right censoring.", rich_help_panel="Question"
        ),
    ] = False,
    output: Annotated[
        Format,
        typer.Option(
            "--format", metavar="text|latex|json", help="How to print the result.", rich_help_panel="Output"
        ),
    ] = Format.TEXT,
    section: Annotated[
        bool,
        typer.Option("--section", help="With --format latex: only the section.", rich_help_panel="Output"),
    ] = False,
    report: flags.Report = None,
) -> None:
    """The derivation: priors, matching, marginals, propriety, training sample and intrinsic prior."""
    if section and output is not Format.LATEX:
        raise DeriveError("--section is a choice about LaTeX. Add --format latex, or drop it.")
    from derive import exposition

    with console.showing_progress():
        result = exposition.show(
            model,
            equal=equal,
            fix=flags.assignments(fix, "--fix"),
            partitions=partitions,
            common=flags.names(common),
            known=flags.assignments(known, "--known"),
            hypothesis=hypothesis,
            sided=sided,
            adjusted=adjusted,
            prior=flags.formulas(prior),
            groups=groups,
            interest=interest,
            censored=censored,
        )
    if output is Format.JSON:
        console.emit_json(result.to_dict())
    else:
        console.emit(result.to_latex(document=not section) if output is Format.LATEX else str(result))
    if report is not None:
        from derive.report import write_report

        write_report(report, result, console.command_line())
