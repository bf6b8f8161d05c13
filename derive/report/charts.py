"""Draw the plots of a test from their numbers."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import log
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from derive.exposition import Exposition
from derive.report.drawing import GREY, Plot, colour, log_scale, panel
from derive.runtime.base.text import shortened
from derive.runtime.results.conclusion import SCALE, tag

# With fewer points than this a line is no curve, so the points are shown.
_SMOOTH = 12


def survival_plot(data: Mapping[str, Any], group_count: int) -> Plot:
    groups = data["groups"]
    panels = [
        panel(fit["label"], "value", "share surviving", partial(_survival, data, fit)) for fit in data["fits"]
    ]
    caption = steps_caption(groups)
    caption += f"{'Dots' if data['discrete'] else 'Curves'} are each hypothesis's maximum-likelihood fit"
    shared = any(_is_shared(fit["survival"]) for fit in data["fits"])
    caption += ", in black where all groups share it." if shared else "."
    if any(curve is None for fit in data["fits"] for curve in fit["survival"]):
        caption += " A fit that was not found, or could not be drawn, is left out."
    if group_count > len(groups):
        caption += f" Only the first {len(groups)} of the {group_count} groups are drawn."
    legend = [(colour(g), group_name(group["label"])) for g, group in enumerate(groups)]
    return Plot(panels, legend if len(groups) > 1 else [], caption)


def steps_caption(groups: Sequence[Mapping[str, Any]]) -> str:
    if all(group["start"] == group["time"] for group in groups):
        caption = "Steps are the data (Kaplan-Meier). "
    else:
        caption = "Steps are the data (Turnbull's estimate); a slope is a fall somewhere in that stretch. "
    if any(group["censored_time"] for group in groups):
        caption += "Ticks mark right-censored units. "
    if any(group["since"] is not None for group in groups):
        caption += "Where every unit entered late, shares are of those that lasted to the earliest entry. "
    return caption


def draw_steps(axes: Axes, group: Mapping[str, Any], first: float, shade: str) -> None:
    starts = [first if start is None else max(start, first) for start in group["start"]]
    x = [
        first,
        *np.ravel([starts, group["time"]], "F"),
        max(group["time"][-1:] + group["censored_time"][-1:]),
    ]
    axes.plot(x, np.repeat([1, *group["survival"]], 2), color=shade, linewidth=1.1, alpha=0.75)
    axes.plot(group["censored_time"], group["censored_survival"], "|", color=shade, markersize=8)


def survival_axes(axes: Axes, data: Mapping[str, Any]) -> None:
    axes.set(xlim=(data["time"][0], data["time"][-1]), ylim=(-0.02, 1.03))
    if data["log_scale"]:
        log_scale(axes)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=data["discrete"]))


def intrinsic_plot(exposition: Exposition) -> Plot | None:
    curve = (exposition.to_dict().get("intrinsic") or {}).get("curve")
    if not curve:
        return None

    def draw(axes: Axes) -> None:
        axes.plot(curve["x"], curve["density"], color=colour(0))
        axes.axvline(curve["null"], color=GREY, linewidth=0.8)
        axes.set_ylim(bottom=0)

    title = f"The intrinsic prior of {curve['parameter']}" + f", where {curve['given']}" * bool(
        curve["given"]
    )
    return Plot([panel(title, "value", "prior density", draw)], [], "The rule marks the value under H1.")


def _is_shared(curves: list[list[float] | None]) -> bool:
    return len(curves) > 1 and all(curve and curve == curves[0] for curve in curves)


def group_name(label: str) -> str:
    return f"group {label}" if len(label) <= 3 else shortened(label, 48)


def _survival(data: Mapping[str, Any], fit: Mapping[str, Any], axes: Axes) -> None:
    times, curves = data["time"], fit["survival"]
    for g, group in enumerate(data["groups"]):
        draw_steps(axes, group, times[0], colour(g))
    shared = _is_shared(curves)
    for g, curve in enumerate(curves[:1] if shared else curves):
        if curve is not None:
            line = "o" if data["discrete"] else "-"
            axes.plot(times, curve, line, color="#1b232b" if shared else colour(g), markersize=3.5)
    survival_axes(axes, data)


def fraction_plot(data: Mapping[str, Any], colours: Mapping[int, str], names: Mapping[int, str]) -> Plot:
    others = data["hypotheses"]

    def draw(axes: Axes) -> None:
        for h, logs in zip(others, data["log_bayes_factor"], strict=True):
            axes.plot(data["b"], logs, ".-" if len(logs) < _SMOOTH else "-", color=colours[h])
            if data["used"]:
                axes.plot(data["used"], logs[data["b"].index(data["used"])], "o", color=colours[h])
        axes.axhline(0, color=GREY, linewidth=0.8)
        log_scale(axes)
        _mark_grades(axes)

    caption = "A larger b spends more of the data on training, and draws the factor towards 1. "
    caption += "The dot is the b that was used." if data["used"] else "Here all groups have the same b."
    y_label = f"log B of {tag(others[0])} against H1" if len(others) == 1 else "log B against H1"
    return Plot(
        [panel("The Bayes factor as the fraction varies", "fraction b", y_label, draw)],
        [(colours[h], names[h]) for h in others] if len(others) > 1 else [],
        caption + " Values of b at which a marginal diverges are left out.",
    )


def _mark_grades(axes: Axes) -> None:
    """Unless the range is so wide that they would crowd together."""
    low, high = axes.get_ylim()
    margin = (high - low) / 16
    for (start, name), sign in ((step, sign) for step in SCALE[1:] for sign in (1, -1)):
        level = sign * log(start)
        if low + margin < level < high - margin and high - low < 20:
            axes.axhline(level, color=GREY, linewidth=0.7, linestyle=":")
            axes.annotate(
                name,
                (1, level),
                (0, 2 * sign),
                xycoords=axes.get_yaxis_transform(),
                textcoords="offset points",
                horizontalalignment="right",
                verticalalignment="bottom" if sign > 0 else "top",
                fontsize=8.5,
            )


def training_plot(data: Mapping[str, Any], colours: Mapping[int, str], names: Mapping[int, str]) -> Plot:
    others = data["hypotheses"]

    def draw(axes: Axes) -> None:
        for h, logs in zip(others, data["log_ratio_percentiles"], strict=True):
            axes.plot(logs, np.arange(101), color=colours[h])
            axes.plot(logs[50], 50, "o", color=colours[h])

    top = tag(others[0]) if len(others) == 1 else "each"
    bottom = "unconstrained" if data["against"] is None else tag(data["against"])
    x_label = f"log ratio of marginals, {top} over {bottom}"
    return Plot(
        [panel("The spread of the training-sample ratios", x_label, "% of samples at or below", draw)],
        [(colours[h], names[h]) for h in others] if len(others) > 1 else [],
        "The intrinsic Bayes factors average these ratios. The dot is the median; a long tail to the right "
        "pulls the arithmetic mean away from it.",
    )
