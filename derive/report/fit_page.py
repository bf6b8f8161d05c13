"""What the page for a fit shows."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from derive.estimates import Estimate, Fit
from derive.estimates.result import lay_out, percent
from derive.report.charts import draw_steps, group_name, steps_caption, survival_axes
from derive.report.drawing import GREY, Plot, colour, log_scale, panel
from derive.runtime.base.text import shortened
from derive.runtime.results import layout

# More bands than this in one panel hide each other.
_MOST_TOGETHER = 3
# Of the axis's length, between two ruled lines that are both labelled.
_LEAST_GAP = 0.05


def parts(fit: Fit, plots: dict[str, Any]) -> dict[str, Any]:
    page = lay_out(fit)
    sections = {section.title: section for section in page.sections}
    figures = {
        "Posterior densities": _densities(fit, plots["densities"]),
        "Survival": _survival(fit, plots["survival"]),
        "Probability plot": _papers(fit, plots["probability"] or []),
    }
    return {
        "page": page,
        "warnings": fit.warnings,
        "estimates": sections[layout.ESTIMATES],
        "figures": {title: plot for title, plot in figures.items() if plot.panels},
        "details": [sections[name] for name in (layout.DATA, layout.METHOD)],
    }


def _densities(fit: Fit, curves: Mapping[str, Any]) -> Plot:
    def draw(curve: Mapping[str, Any], estimate: Estimate, axes: Axes) -> None:
        x, y = curve["x"], curve["density"]
        inside = np.clip(x, *np.clip([estimate.lower, estimate.upper], x[0], x[-1]))
        axes.plot(x, y, color=colour(0))
        axes.fill_between(inside, np.interp(inside, x, y), color=colour(0), alpha=0.18, linewidth=0)
        if x[0] <= estimate.median <= x[-1]:
            axes.vlines(estimate.median, 0, np.interp(estimate.median, x, y), color=colour(0), linewidth=1)
        axes.set(ylim=(0, None), xlim=(x[0], x[-1]), yticks=[])
        if curve["log_scale"]:
            log_scale(axes)
        else:
            axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))

    panels = [
        panel(
            shortened(name, 96),
            "value",
            "density of the logarithm" if curve["log_scale"] else "density",
            partial(draw, curve, fit.estimates[name]),
        )
        for name, curve in curves.items()
        if curve
    ]
    caption = f"The shaded part is the {percent(fit.level)} interval, and the rule is the median."
    if len(panels) < len(fit.estimates):
        caption += f" Of the {len(fit.estimates):,} estimates, {len(panels)} are drawn."
    return Plot(panels, [], caption)


def _survival(fit: Fit, data: Mapping[str, Any]) -> Plot:
    groups, times = data["groups"], data["time"]

    def draw(chosen: list[int], axes: Axes) -> None:
        for g in chosen:
            draw_steps(axes, groups[g], times[0], colour(g))
            if band := groups[g]["band"]:
                step: Any = "post" if data["discrete"] else None
                axes.fill_between(
                    times, band["lower"], band["upper"], step=step, color=colour(g), alpha=0.16, linewidth=0
                )
                axes.plot(times, band["median"], "o" if step else "-", color=colour(g), markersize=3.5)
        survival_axes(axes, data)

    names = [group_name(group["label"]) for group in groups]
    together = len(groups) <= _MOST_TOGETHER
    chosen = [("", list(range(len(groups))))] if together else [(name, [g]) for g, name in enumerate(names)]
    caption = steps_caption(groups)
    caption += f"Each fit is the posterior median of P(X > t), in a pointwise {percent(fit.level)} band."
    if len(fit.groups) > len(groups):
        caption += f" Only the first {len(groups)} of the {len(fit.groups)} groups are drawn."
    return Plot(
        [panel(title, "value", "share surviving", partial(draw, some)) for title, some in chosen],
        [(colour(g), name) for g, name in enumerate(names)] if together and len(groups) > 1 else [],
        caption,
    )


def _papers(fit: Fit, papers: list[Any]) -> Plot:
    def draw(paper: Mapping[str, Any], shade: str, axes: Axes) -> None:
        scale = np.log if paper["log_scale"] else np.asarray
        heights, (early, late) = scale(paper["band_height"]), paper["band_time"]
        axes.fill_betweenx(heights, early, late, color=shade, alpha=0.16, linewidth=0)
        axes.plot(paper["band_height"], heights, color=shade, linewidth=1.3)
        axes.plot(paper["time"], scale(paper["height"]), "o", color=GREY, markersize=3.5)
        ticks: dict[float, str] = {}
        for height, share in zip(scale(paper["ruled_height"]), paper["ruled_share"], strict=True):
            if height - max(ticks, default=-np.inf) > _LEAST_GAP * np.ptp(heights):
                ticks[height] = f"{100 * share:g}"
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.set_ylim(heights[0], heights[-1])
        # A band's far corner may lie decades from any data.
        seen = scale([*paper["time"], *paper["band_height"]])
        ends = np.array([seen.min(), seen.max()]) + np.ptp(seen) * np.array([-0.08, 0.08])
        axes.set_xlim(*(np.exp(ends) if paper["log_scale"] else ends))
        if paper["log_scale"]:
            log_scale(axes)

    panels = [
        panel(
            group_name(paper["label"]) * (len(fit.groups) > 1),
            "value",
            "% failed",
            partial(draw, paper, colour(g)),
        )
        for g, paper in enumerate(papers)
        if paper
    ]
    return Plot(
        panels,
        [],
        "The paper is ruled so that the fitted model is the straight line, and points that bend away from it "
        "speak against the model. The points are the steps of the data's curve. The band holds "
        f"each quantile with probability {percent(fit.level)}.",
    )
