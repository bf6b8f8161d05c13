"""Choose the page for a result, fill it and write it."""

import json
import os
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from derive.estimates import Fit
from derive.exposition import Exposition, Formula
from derive.papers import Verification
from derive.report import fit_page, result_page, simulation_page
from derive.report.charts import intrinsic_plot
from derive.report.mathml import math_font, typeset
from derive.report.plots import plot_data
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.text import printable
from derive.runtime.results.result import Result
from derive.simulation import CoverageStudy, Simulation
from derive.storage import write_atomically
from derive.templating import template_environment


def write_report(
    path: str | os.PathLike[str],
    subject: Result | Fit | Verification | Simulation | CoverageStudy | Exposition,
    command: str = "",
    plots: dict[str, Any] | None = None,
) -> None:
    """Write the page for a result of `bayes_factor`, `compare`, `fit`, `verify`, `simulate` or `show`.

    `command` is shown as the way to reproduce it. `plots` saves computing `plot_data(subject)` again.
    """
    data: object
    if isinstance(subject, Result):
        plots = plot_data(subject) if plots is None else plots
        name, parts, data = "test", result_page.parts(subject, plots), subject.to_dict() | {"plots": plots}
    elif isinstance(subject, Fit):
        plots = plot_data(subject) if plots is None else plots
        name, parts, data = "fit", fit_page.parts(subject, plots), subject.to_dict() | {"plots": plots}
    elif isinstance(subject, Simulation | CoverageStudy):
        name, parts, data = "simulate", simulation_page.parts(subject), subject.to_dict()
    elif isinstance(subject, Verification):
        name, parts, data = "verify", {"papers": subject.papers}, subject.to_list()
    elif isinstance(subject, Exposition):
        name, parts, data = "show", {"exposition": subject}, subject.to_dict()
    else:
        raise DeriveError(
            f"There is no report for a {type(subject).__name__}. Pass what bayes_factor, compare, fit, "
            "verify, simulate or show returned."
        )
    template = _environment().get_template(f"report/{name}.html.jinja")
    version = metadata.version("derive-bayes")
    write_atomically(
        Path(path), template.render(parts, command=command, data=_embedded(data), version=version)
    )


def _embedded(data: object) -> Markup:
    """Only `<` can end a script element, and JSON has another spelling of it."""
    return Markup(json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"))


def _shown(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> jinja2.Environment:
    environment = template_environment(autoescape=True, finalize=_shown)
    environment.tests["formula"] = lambda block: isinstance(block, Formula)
    environment.filters["typeset"] = typeset
    environment.filters["intrinsic_plot"] = intrinsic_plot
    environment.globals["math_font"] = math_font
    return environment
