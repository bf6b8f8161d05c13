"""What the page for a simulation shows."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from derive.report.drawing import Plot, colour, panel
from derive.runtime.base.text import shortened
from derive.runtime.results.conclusion import METHOD_NAMES
from derive.simulation import CellResult, Simulation
from derive.simulation.design import shortest
from derive.simulation.layout import lay_out

_MOST_PANELS = 12
_MOST_TICKS = 6


def parts(study: Simulation) -> dict[str, Any]:
    settings: dict[str, list[CellResult]] = {}
    for cell in study.cells:
        if cell.summaries:
            name = "; ".join(f"{name} = {shortest(values)}" for name, values in cell.true.items())
            settings.setdefault(name, []).append(cell)
    panels = []
    for name, cells in list(settings.items())[:_MOST_PANELS]:
        true = cells[0].true_hypothesis
        censored = any(cell.failures != cell.sizes for cell in cells)
        panels.append(
            panel(
                f"{name} ({'no hypothesis' if true is None else f'H{true + 1}'} is true)",
                "failures / units in each group" if censored else "units in each group",
                f"share of data sets that H{(true or 0) + 1} wins",
                partial(_draw, cells, study.methods, censored),
            )
        )
    caption = (
        "How often the hypothesis is the most probable. Bars are two Monte Carlo standard errors each way."
    )
    if len(settings) > len(panels):
        caption += f" Only the first {len(panels)} of the {len(settings)} settings are drawn."
    legend = [(colour(at), METHOD_NAMES[method]) for at, method in enumerate(study.methods)]
    return {"table": lay_out(study), "plot": Plot(panels, legend, caption)}


def _draw(cells: Sequence[CellResult], methods: Sequence[str], censored: bool, axes: Axes) -> None:
    hypothesis = cells[0].true_hypothesis or 0
    for at, method in enumerate(methods):
        found = {x: cell.summaries[method] for x, cell in enumerate(cells) if method in cell.summaries}
        axes.errorbar(
            np.array(list(found)) + 0.07 * (at - (len(methods) - 1) / 2),
            [summary.wins[hypothesis] for summary in found.values()],
            [2 * summary.wins_error[hypothesis] for summary in found.values()],
            color=colour(at),
            marker="o",
            markersize=4,
            linewidth=1.2,
        )
    ticks = range(0, len(cells), -(-len(cells) // _MOST_TICKS))
    names = [f"{shortest(cell.failures)} / " * censored + shortest(cell.sizes) for cell in cells]
    axes.set_xticks(ticks, [shortened(names[x], max(9, 52 // len(ticks))) for x in ticks])
    axes.set(xlim=(-0.5, len(cells) - 0.5), ylim=(0, 1.04))
