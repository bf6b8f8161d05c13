"""What the page for a simulation shows."""

from collections.abc import Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes

from derive.report.drawing import COLOURS, GREY, Plot, colour, panel
from derive.runtime.base.text import shortened
from derive.runtime.results.conclusion import METHOD_NAMES
from derive.simulation import Cell, CellResult, CoverageCell, CoverageStudy, Simulation
from derive.simulation.design import shortest

_MOST_PANELS = 12
_MOST_TICKS = 6
_Cell = TypeVar("_Cell", bound=Cell)


def parts(study: Simulation | CoverageStudy) -> dict[str, Any]:
    if isinstance(study, CoverageStudy):
        heading, plot = "How often the intervals hold the true value", _coverage_plot(study)
    else:
        heading, plot = "How often the test is right", _wins_plot(study)
    return {"table": study.sheet(), "heading": heading, "plot": plot}


def _by_truth(cells: Sequence[_Cell]) -> tuple[list[tuple[str, list[_Cell]]], str]:
    """The cells of each panel, and the caption's end."""
    settings: dict[str, list[_Cell]] = {}
    for cell in cells:
        name = "; ".join(f"{name} = {shortest(values)}" for name, values in cell.true.items())
        settings.setdefault(name, []).append(cell)
    caption = " Bars are two Monte Carlo standard errors each way."
    if len(settings) > _MOST_PANELS:
        caption += f" Only the first {_MOST_PANELS} of the {len(settings)} settings are drawn."
    return list(settings.items())[:_MOST_PANELS], caption


def _coverage_plot(study: CoverageStudy) -> Plot:
    names, (settings, caption) = list(study.cells[0].estimates)[: len(COLOURS)], _by_truth(study.cells)

    def draw(cells: Sequence[CoverageCell], axes: Axes) -> None:
        found = [[cell.estimates[name] for cell in cells] for name in names]
        _draw(cells, [[(each.coverage, each.coverage_error) for each in row] for row in found], axes)
        axes.axhline(study.level, color=GREY, linewidth=0.8)

    panels = [panel(name, _sizes(cells), "coverage", partial(draw, cells)) for name, cells in settings]
    return Plot(
        panels, [(colour(at), name) for at, name in enumerate(names)], f"The rule is nominal.{caption}"
    )


def _wins_plot(study: Simulation) -> Plot:
    def draw(cells: Sequence[CellResult], axes: Axes) -> None:
        h = cells[0].true_hypothesis or 0
        found = [[cell.summaries.get(method) for cell in cells] for method in study.methods]
        _draw(
            cells, [[(s.wins[h], s.wins_error[h]) if s else (np.nan, 0) for s in row] for row in found], axes
        )
        axes.set_ylim(0, 1.04)

    settings, caption = _by_truth(study.cells)
    panels = []
    for name, cells in settings:
        true = cells[0].true_hypothesis
        panels.append(
            panel(
                f"{name} ({'no hypothesis' if true is None else f'H{true + 1}'} is true)",
                _sizes(cells),
                f"share of data sets that H{(true or 0) + 1} wins",
                partial(draw, cells),
            )
        )
    legend = [(colour(at), METHOD_NAMES[method]) for at, method in enumerate(study.methods)]
    return Plot(panels, legend, f"How often the hypothesis is the most probable.{caption}")


def _is_censored(cells: Sequence[Cell]) -> bool:
    return any(cell.failures != cell.sizes for cell in cells)


def _sizes(cells: Sequence[Cell]) -> str:
    return "failures / " * _is_censored(cells) + "units in each group"


def _draw(cells: Sequence[Cell], series: Sequence[Sequence[tuple[float, float]]], axes: Axes) -> None:
    """Each series has a share and its error for each cell."""
    censored = _is_censored(cells)
    for at, points in enumerate(series):
        shares, errors = np.transpose(points)
        axes.errorbar(
            np.arange(len(cells)) + 0.07 * (at - (len(series) - 1) / 2),
            shares,
            2 * errors,
            color=colour(at),
            marker="o",
            markersize=4,
            linewidth=1.2,
        )
    ticks = range(0, len(cells), -(-len(cells) // _MOST_TICKS))
    names = [f"{shortest(cell.failures)} / " * censored + shortest(cell.sizes) for cell in cells]
    axes.set_xticks(ticks, [shortened(names[x], max(9, 52 // len(ticks))) for x in ticks])
    axes.set_xlim(-0.5, len(cells) - 0.5)
