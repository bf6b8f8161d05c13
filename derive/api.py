"""Tests and comparisons from Python."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, TypedDict, Unpack

from derive import tables
from derive.classical import fit_hypotheses
from derive.loading import load_evaluator
from derive.model.files import ModelName
from derive.runtime.entry import chosen_groups, run_comparison, run_test
from derive.runtime.errors import DeriveError
from derive.runtime.evaluator import Evaluator
from derive.runtime.group import Group
from derive.runtime.options import Options, QuestionOptions, as_list
from derive.runtime.result import Result, Source


class TableOptions(TypedDict, total=False):
    """How to read a file or a frame: the fields of `tables.Layout`."""

    value: str | int | None
    group: str | int | None
    count: str | int | None
    event: str | int | None
    censored: str | int | None
    uncensored: bool
    sheet: str | int | None
    wide: bool | None
    header: bool | None
    skip: int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None


class TestOptions(QuestionOptions, TableOptions, total=False):
    pass


class ComparisonOptions(Options, TableOptions, total=False):
    pass


@dataclass(frozen=True)
class Input:
    """Data ready for the runtime, the options that are left for it, and what reading the data showed."""

    data: tuple[Group, ...]
    options: Any
    dropped: int = 0
    notes: tuple[str, ...] = ()


def bayes_factor(model: ModelName, data: object, **options: Unpack[TestOptions]) -> Result:
    """Bayes factors and posterior probabilities for one question about a model.

    `model` is a catalogue name or the path of a model file. `data` is a list of groups, a mapping from
    label to group, a pandas or Polars frame, or the path of a table. A group of shape (..., n) is a batch
    of data sets. Ask the question with one of `equal`, `fix` and `partitions`; the other keywords mirror
    the flags of `derive test`. Bad input raises `DeriveError`.
    """
    evaluator, given = load_evaluator(model), read_input(data, options)
    return _completed(run_test(evaluator, given.data, given.options), given, [model], [evaluator])


def compare(data: object, models: Sequence[ModelName], **options: Unpack[ComparisonOptions]) -> Result:
    """Which of the models fits: Bayes factors against the first. The rest is as for `bayes_factor`."""
    names = [models] if isinstance(models, str) else list(models)
    evaluators, given = [load_evaluator(model) for model in names], read_input(data, options)
    return _completed(run_comparison(evaluators, given.data, given.options), given, names, evaluators)


def _completed(
    result: Result, given: Input, models: Sequence[ModelName], evaluators: Sequence[Evaluator]
) -> Result:
    source = None
    if not result.batch_shape:
        # The fits come later, by when the caller may have changed the arrays.
        groups = tuple(Group(*map(copy, vars(group).values())) for group in given.data)
        fit = partial(fit_hypotheses, evaluators, result.question, groups)
        source = Source(tuple(models), tuple(evaluators), groups, fit)
    titles = tuple(evaluator.title for evaluator in evaluators)
    return replace(result, dropped=given.dropped, notes=given.notes, titles=titles, source=source)


def read_input(data: object, options: TestOptions | ComparisonOptions) -> Input:
    names = {field.name for field in fields(tables.Layout)}
    layout: dict[str, Any] = {
        name: value for name, value in options.items() if name in names and value is not None
    }
    rest = {name: value for name, value in options.items() if name not in names}
    if not tables.is_table(data):
        if any(layout.values()):
            raise DeriveError(
                f"The option {next(iter(layout))!r} describes a table, and the data are not one. "
                "Pass a frame or a path; or give censored groups as scipy.stats.CensoredData."
            )
        return _chosen(data, rest)
    only = None if options.get("groups") is None else [str(label) for label in as_list(options["groups"])]
    dataset = tables.read(data, tables.Layout(**layout), only)
    return _chosen(dataset.groups, rest, dataset.dropped, dataset.notes)


def _chosen(data: object, options: Any, dropped: int = 0, notes: tuple[str, ...] = ()) -> Input:
    groups, missing = chosen_groups(data, options)
    left = {name: value for name, value in options.items() if name not in ("groups", "failures")}
    return Input(groups, left, dropped + missing, notes)
