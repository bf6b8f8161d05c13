"""A result as the page that the terminal, a notebook and a report all show."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from derive.runtime.base.numbers import plain
from derive.runtime.base.text import counted, joined, shortened
from derive.runtime.base.views import Block, Page, Section, TextTable
from derive.runtime.results.conclusion import SCALE, conclusion, largest_error
from derive.runtime.results.enclosures import proof_blocks
from derive.runtime.results.estimate import estimate_blocks
from derive.runtime.results.factor_tables import batch_summary, every_digit, factor_blocks, pairwise_blocks
from derive.runtime.results.fit_tables import fit_blocks
from derive.runtime.results.record import PER_GROUP, GroupSummary, Record

DATA, FACTORS, DIGITS = "Data", "Bayes factors", "All digits"
PAIRS, FITS, METHOD, WARNINGS = (
    "Probability that two groups are equal",
    "Maximum likelihood",
    "Method",
    "Warnings",
)
ESTIMATES, PROVED = "Credible intervals", "Proved"
_MOST_GROUPS = 40
_MOST_FRACTIONS = 8


def lay_out(result: Record) -> Page:
    batch = result.batch_shape
    blocks: dict[str, list[Block]] = {
        WARNINGS: list(result.warnings),
        DATA: data_blocks(result.groups, result.dropped, result.notes),
        FACTORS: batch_summary(result) if batch else factor_blocks(result),
        PAIRS: pairwise_blocks(result),
        DIGITS: every_digit(result) if result.digits and not batch else [],
        PROVED: proof_blocks(result.proof, [h.label for h in result.hypotheses]) if result.proof else [],
        ESTIMATES: estimate_blocks(result.estimates),
        FITS: fit_blocks(result, result.classical) if result.classical else [],
        METHOD: [_method(result)],
    }
    lead = (
        f"A batch of {counted(prod(batch), 'data set')}, of shape {batch}. The arrays log_bayes_factor and "
        "posterior have the result for each."
        if batch
        else conclusion(result)
    )
    return Page(title(result), lead, [Section(name, parts) for name, parts in blocks.items() if parts])


def title(result: Record) -> str:
    question = result.question
    if question.kind == "compare":
        return "Which model fits the data?"
    values = joined([f"{name} = {plain(value)}" for name, value in question.fix.items()])
    equal, groups = [str(question.tested), *question.also_equal], "both" if len(result.groups) == 2 else "all"
    way = ", or which way does it differ?" if question.sided else "?"
    asked = {
        "equal": f"{'are' if equal[1:] else 'is'} {joined(equal)} the same in {groups} groups{way}",
        "hypothesis": f"which hypothesis about {question.tested} holds?",
        "partitions": f"which groups share a value of {question.tested}?",
    }.get(question.kind) or f"is {values}{' in every group' * (len(result.groups) > 1)}{way}"
    return f"{(result.titles or result.models)[0] or result.models[0]}: {asked}"


def data_blocks(groups: Sequence[GroupSummary], dropped: int, notes: Sequence[str]) -> list[Block]:
    kept = len(groups) if len(groups) <= _MOST_GROUPS else _MOST_GROUPS // 2
    further = [kind for kind in ("left", "interval", "late") if any(getattr(g, kind) for g in groups)]
    kinds = ["size", "failures", "censored", *further]
    rows = [_counts(shortened(group.label, 48), [group], kinds) for group in groups[:kept]]
    if kept < len(groups):
        rows.append(_counts(f"({len(groups) - kept} more)", groups[kept:], kinds))
    if len(groups) > 1:
        rows.append(_counts("(total)", groups, kinds))
    missing = [f"Dropped: {counted(dropped, 'missing value')}."] if dropped else []
    if further and further != ["late"]:
        kinds[1:3] = ["exact", "right"]
    return [TextTable(["group", *kinds], rows, "l" + "r" * len(kinds)), *missing, *notes]


def _counts(name: str, groups: Sequence[GroupSummary], kinds: Sequence[str]) -> list[str]:
    return [name, *(f"{sum(getattr(group, kind) for group in groups):,}" for kind in kinds)]


def _method(result: Record) -> TextTable:
    question, rows = result.question, list[list[str]]()
    for model, factors, called in zip(result.models, result.priors, result.prior_names, strict=True):
        listed = "; ".join(f"{factor} for {name}" for name, factor in factors.items()) or "none: all is known"
        listed += f" ({called})" * bool(factors)
        rows.append(["" if rows else "prior", listed if len(result.models) == 1 else f"{model}: {listed}"])
    given = [f"{name} common to all groups" for name in question.common]
    given += [f"{name} = {plain(value)}" for name, value in question.known.items()]
    if given:
        rows.append(["assumed", "; ".join(given)])
    if question.adjusted:
        rows.append(["regions", "adjusted: a region's posterior probability is set against its share"])
    if "fractional" in result.log_bayes_factor and result.fraction:
        rows.append(["fraction", _fraction(result, result.fraction)])
    if result.per_group and PER_GROUP in result.by_method:
        rows.append([PER_GROUP, _fraction(result, result.per_group.fraction)])
    rows += [["training", _training(result)], ["error", _error(result)]]
    grades = ", ".join(f"{name} from {start}" for start, name in SCALE[1:])
    rows.append(["scale", f"Kass and Raftery's: {grades}"])
    return TextTable([], rows, "ll")


def _fraction(result: Record, fraction: Fraction | tuple[Fraction, ...]) -> str:
    if isinstance(fraction, tuple):
        if len(fraction) > _MOST_FRACTIONS:
            return f"b from {float(min(fraction)):.4g} to {float(max(fraction)):.4g}, by group"
        return f"b = {', '.join(f'{float(b):.4g}' for b in fraction)}, by group"
    size, located = result.training.size, sum(group.failures + group.bounded for group in result.groups)
    if fraction * located == size:
        what = (
            "exact values and intervals with two ends"
            if any(g.interval for g in result.groups)
            else "failures"
        )
        return f"b = {size}/{located} = {float(fraction):.4g}, the training size over the {what}"
    return f"b = {plain(fraction)}, as given"


def _training(result: Record) -> str:
    training = result.training
    if not training.size:
        return "none: the prior is proper, and gives the ordinary Bayes factor"
    size = f"minimal sample of {training.size:,}"
    if not training.used:
        return size
    if training.used < training.available:
        return f"{size}; {training.used:,} such samples drawn at random with seed {training.seed}"
    improper = 0 if training.improper is None else int(training.improper.max())
    left_out = f" but {'up to ' * bool(result.batch_shape)}{improper:,}" if improper else ""
    return f"{size}; all{left_out}{' of the' * bool(improper)} {training.used:,} such samples used"


def _error(result: Record) -> str:
    if result.digits:
        return f"log B is given to {counted(result.digits, 'significant digit')}"
    drawn = ", apart from the standard error of drawing training samples" if result.standard_error else ""
    return f"about {largest_error(result):.0e} in log B{drawn}"
