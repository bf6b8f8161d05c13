"""Tables of maximum-likelihood estimates, and the likelihood-ratio test in words."""

from math import ceil, log10

import numpy as np

from derive.runtime.base.formatting import decimals, held, held_from_log
from derive.runtime.base.text import shortened
from derive.runtime.base.views import Block, TextTable
from derive.runtime.results.conclusion import tag
from derive.runtime.results.fits import Classical, LikelihoodRatio, Maximiser, Maximum
from derive.runtime.results.record import Record

_MOST_GROUPS = 20
_USUAL_DIGITS = 6
_EVERY_DIGIT = 15


def fit_names(result: Record, fits: tuple[Maximum, ...]) -> list[str]:
    if result.question.kind == "partitions":
        return ["all equal", "all separate"]
    if result.question.is_ordered:
        # The last fit has no constraint, and the one before it, if any, is of a listed hypothesis.
        labels = [hypothesis.label for hypothesis in result.hypotheses]
        return [*(tag(labels.index(fit.hypothesis.label)) for fit in fits[:-1]), "free"]
    return [tag(index) for index in range(len(fits))]


def fit_blocks(result: Record, classical: Classical) -> list[Block]:
    names, rows = fit_names(result, classical.fits), []
    shown = result.groups if len(result.groups) <= _MOST_GROUPS else result.groups[: _MOST_GROUPS // 2]
    for name, fit in zip(names, classical.fits, strict=True):
        lines = [
            [shortened(group.label, 32), ", ".join(_estimates(fit, at, bool(result.digits)))]
            for at, group in enumerate(shown)
        ]
        if len(shown) > 1 and all(np.ptp(estimate.value) == 0 for estimate in fit.estimates.values()):
            lines = [["(all)", lines[0][1]]]
        elif len(shown) < len(result.groups):
            lines.append([f"({len(result.groups) - len(shown)} more)", ""])
        height = (
            fit.status
            if fit.log_likelihood is None
            else decimals(fit.log_likelihood, fit.log_likelihood_error, _EVERY_DIGIT if result.digits else 4)
        )
        rows += [["", "", *line] if at else [name, height, *line] for at, line in enumerate(lines)]
    blocks: list[Block] = [TextTable(["", "log-likelihood", "group", "estimates"], rows, "lrll")]
    blocks += [
        f"Under {name}: {fit.remark}" for name, fit in zip(names, classical.fits, strict=True) if fit.remark
    ]
    if classical.likelihood_ratio:
        blocks.append(_test(classical.likelihood_ratio, _EVERY_DIGIT if result.digits else 4))
    blocks += [classical.why_no_test] if classical.why_no_test else []
    if result.digits:
        blocks.append(
            "These are computed in float64 whatever --digits says. Only digits that hold are shown."
        )
    return blocks


def _estimates(fit: Maximum, group: int, in_full: bool) -> list[str]:
    if any(np.isnan(estimate.value[group]) for estimate in fit.estimates.values()):
        return ["not found"]
    return [
        f"{name} = "
        + held(e.value[group], e.error[group], _EVERY_DIGIT if in_full else _telling_digits(e, group))
        + " (fixed)" * (name in fit.hypothesis.fixed)
        for name, e in fit.estimates.items()
    ]


def _telling_digits(estimate: Maximiser, group: int) -> int:
    """Enough to tell values apart within the estimate's own uncertainty, however large its offset."""
    value, width = abs(estimate.value[group]), estimate.width[group]
    return max(_USUAL_DIGITS, ceil(log10(value) - log10(width)) + 2) if value and width else _USUAL_DIGITS


def _test(ratio: LikelihoodRatio, digits: int) -> str:
    degrees = ratio.degrees_of_freedom
    return (
        f"Likelihood-ratio test: chi-squared = "
        f"{held(ratio.statistic, ratio.statistic_error, digits)}, "
        f"df = {degrees:,}, p = {held_from_log(ratio.log_p_value, ratio.log_p_value_error, digits)}."
    )
