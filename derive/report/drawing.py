"""Matplotlib axes in the reports' style, as inline SVG.

Users' text goes in titles and legends, which are HTML: it wraps there, and nothing reads it as mathematics.
"""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from markupsafe import Markup
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, StrMethodFormatter

# After Okabe and Ito, so that they differ to colour-blind readers too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8c6d3f")
# Hypotheses have colours of their own, so that they are not taken for groups. White text reads on each.
HYPOTHESIS_COLOURS = ("#34435e", "#12867e", "#a3427c", "#a87405", "#7468c9", "#5f7f23")
GREY = "#66707a"

_STYLE = {
    "svg.fonttype": "none",
    "font.size": 9.5,
    "text.color": GREY,
    "text.parse_math": False,
    "axes.edgecolor": "#b8c0c8",
    "axes.labelcolor": "#39424b",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#edf0f3",
    "xtick.color": "#b8c0c8",
    "ytick.color": "#b8c0c8",
    "xtick.labelcolor": GREY,
    "ytick.labelcolor": GREY,
    "lines.linewidth": 1.8,
}


@dataclass(frozen=True)
class Panel:
    title: str
    svg: Markup


@dataclass(frozen=True)
class Plot:
    panels: Sequence[Panel]
    # Each entry's colour and name.
    legend: Sequence[tuple[str, str]]
    caption: str


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def panel(title: str, x_label: str, y_label: str, draw: Callable[[Axes], None]) -> Panel:
    stream = io.StringIO()
    # The salt keeps the names of one panel's parts apart from another's, and the same from run to run.
    with style.context(["default", _STYLE | {"svg.hashsalt": ascii((title, x_label, y_label))}]):
        figure = Figure(figsize=(4.6, 3.0), layout="constrained")
        axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
        draw(axes)
        figure.savefig(stream, format="svg", transparent=True)
    svg = stream.getvalue()
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = re.sub(
        r"<style.*?</style>", "", svg[svg.index("</metadata>") + len("</metadata>") :], flags=re.DOTALL
    )
    body = re.sub(r'(?<=<g) id="[^"]*"|font-family: [^;"]*;?', "", body)
    start = Markup('<svg {} role="img" aria-label="{} against {}">').format(Markup(box), y_label, x_label)
    return Panel(title, start + Markup(re.sub(r"\s+", " ", body)))


def log_scale(axes: Axes) -> None:
    """Of the x axis, with plain numbers for labels."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=8))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.minorticks_off()
