"""The numbers behind the plots of a fit, as plain data."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy.special import expit, logit

from derive.estimates import Fit
from derive.estimates.grid import ROUGH, Grids
from derive.estimates.summaries import bands, density
from derive.estimates.targets import Target, Term
from derive.report.survival import MOST_SERIES, observed_curve, time_axis
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.runtime.quadrature.intervals import Point

_MOST_DENSITIES = 24
_BAND_POINTS = 54
# Paper has no place for 0 or 1, which Turnbull's iteration only approaches.
_LEAST_SHARE = 1e-7
# The probabilities that probability paper is ruled at.
_RULED = (1e-5, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999, 0.9999)


def fit_plot_data(fit: Fit) -> dict[str, Any]:
    """A curve that cannot be computed is None."""
    request, groups = fit.source.request, fit.source.groups
    evaluator, shown = request.evaluator, groups[:MOST_SERIES]
    discrete = evaluator.support.discrete
    times, logarithmic = time_axis(shown, discrete, _BAND_POINTS)
    # What was asked for comes last, and must not be crowded out by many groups' parameters.
    targets, densities, curves, papers = request.targets()[-_MOST_DENSITIES:], {}, [], []
    with float64(1e-8) as xp:
        grids = Grids(request.posterior(xp, groups), ROUGH)
        for done, target in enumerate(targets):
            progress.report("Posterior densities", done, len(targets))
            with suppress(DeriveError):
                densities[target.name] = density(grids, target)
        for at, group in enumerate(shown):
            progress.report("Survival bands", at, len(shown))
            curve = observed_curve(group)
            curves.append(curve | {"band": _band(grids, at, times, curve["since"], fit.level)})
            papers.append(None if discrete else _paper(fit, grids, at, curve))
    return {
        "densities": {target.name: densities.get(target.name) for target in targets},
        "survival": {
            "time": times.tolist(),
            "log_scale": logarithmic,
            "discrete": discrete,
            "groups": curves,
        },
        "probability": papers if any(papers) else None,
    }


def _band(
    grids: Grids, group: int, times: Floats, since: float | None, level: float
) -> dict[str, Any] | None:
    """Pointwise, for P(X > t), or P(X > t | X > since)."""
    target = Target("survival", (Term("survival", times, group),))
    if since is not None:
        terms = (Term("survival", np.maximum(times, since), group), Term("survival", np.array(since), group))
        target = Target("survival", terms, np.divide)
    with suppress(DeriveError):
        found = bands(grids, target, level)
        if np.isfinite(found).all():
            return dict(zip(("median", "lower", "upper"), found.tolist(), strict=True))
    return None


def _paper(fit: Fit, grids: Grids, group: int, curve: dict[str, Any]) -> dict[str, Any] | None:
    """Each share failed is placed at the fitted model's quantile of it, so that the model is a straight line.

    For a family of location and scale in log X that is its usual paper, as Weibull paper is, on which every
    member is straight. The parameters are their posterior medians.
    """
    joint, levels = grids.joint, np.array([1.0, *curve["survival"]])
    # The middle of a step at an exact value, as is usual. After an interval, the level is known at its end.
    exact = np.array([start == time for start, time in zip(curve["start"], curve["time"], strict=True)])
    levels = np.where(exact, (levels[1:] + levels[:-1]) / 2, levels[1:])
    drawn = (levels > _LEAST_SHARE) & (levels < 1 - _LEAST_SHARE)
    if not drawn.any():
        return None
    label = joint.groups[group].label

    def of_fitted(kind: Any, argument: Floats) -> Floats:
        def median(name: str, _: int) -> Point:
            found = fit.estimates.get(name) or fit.estimates.get(f"{name}[{label}]")
            return Point(np.array([found.median if found else float(fit.known[name])]))

        return Target("", (Term(kind, argument, group),)).evaluate(joint.xp, joint.evaluator, median)

    lasted = 1.0 if curve["since"] is None else of_fitted("survival", np.array(curve["since"]))
    shares = 1 - lasted * levels[drawn]
    ruled = np.array([p for p in _RULED if shares[0] / 4 < p < (3 + shares[-1]) / 4])
    grid = expit(np.linspace(logit(shares[0] / 2), logit((1 + shares[-1]) / 2), 16))
    with suppress(DeriveError):
        numbers = {
            "time": np.array(curve["time"])[drawn],
            "share": shares,
            "height": of_fitted("quantile", shares),
            "ruled_share": ruled,
            "ruled_height": of_fitted("quantile", ruled),
            "band_height": of_fitted("quantile", grid),
            "band_time": bands(grids, Target("quantile", (Term("quantile", grid, group),)), fit.level)[1:],
        }
        if all(np.isfinite(each).all() for each in numbers.values()):
            positive = all((each > 0).all() for each in numbers.values())
            on_line = not np.isfinite(
                joint.evaluator.edges({p.name: p.usual for p in joint.evaluator.parameters})[0]
            )
            return {"label": label, "log_scale": bool(positive and not on_line)} | {
                k: v.tolist() for k, v in numbers.items()
            }
    return None
