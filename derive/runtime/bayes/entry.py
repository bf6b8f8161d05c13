"""A test or a comparison, from compiled models and data as a caller holds them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, Unpack

from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.inference import infer
from derive.runtime.bayes.options import Options, QuestionOptions, as_list, read_settings
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.censoring import rounded_to
from derive.runtime.data.group import Group
from derive.runtime.data.inputs import as_groups, select, stop_at
from derive.runtime.hypotheses.question import Question, ask, check_names, exact_values
from derive.runtime.results.result import Result


class BayesFactor(Protocol):
    def __call__(self, data: object, **options: Unpack[QuestionOptions]) -> Result: ...


def entry_point(evaluator: Evaluator) -> BayesFactor:
    def bayes_factor(data: object, **options: Unpack[QuestionOptions]) -> Result:
        """Bayes factors for this model. The keywords are those of `derive.bayes_factor`."""
        return run_test(evaluator, data, options)

    return bayes_factor


def run_test(evaluator: Evaluator, data: object, options: QuestionOptions, per_group: bool = True) -> Result:
    """A caller that will not read `Result.per_group` can save its cost."""
    settings = replace(read_settings(options, QuestionOptions), per_group=per_group)
    question = ask(
        evaluator.names,
        equal=options.get("equal"),
        fix=options.get("fix"),
        partitions=options.get("partitions"),
        hypothesis=options.get("hypothesis"),
        sided=options.get("sided"),
        adjusted=options.get("adjusted"),
        common=_names(options.get("common")),
        known=options.get("known"),
    )
    groups, dropped = chosen_groups(data, options)
    return replace(infer([evaluator], question, groups, settings), dropped=dropped)


def run_comparison(evaluators: Sequence[Evaluator], data: object, options: Options) -> Result:
    settings = read_settings(options, Options)
    if len(evaluators) < 2:
        raise DeriveError("Name at least two models to compare.")
    if len({evaluator.support.discrete for evaluator in evaluators}) > 1:
        raise DeriveError("A mass function and a density cannot be compared. Choose models of one kind.")
    common, known = tuple(_names(options.get("common"))), exact_values(options.get("known"), "--known")
    check_names(
        [*common, *known], list(dict.fromkeys(name for evaluator in evaluators for name in evaluator.names))
    )
    groups, dropped = chosen_groups(data, options)
    return replace(
        infer(evaluators, Question("compare", common=common, known=known), groups, settings), dropped=dropped
    )


def chosen_groups(data: object, options: Options) -> tuple[tuple[Group, ...], int]:
    """The data after `groups`, `failures` and `resolution`, and how many missing values were dropped."""
    groups, dropped = as_groups(data)
    if options.get("groups") is not None:
        groups = select(groups, as_list(options["groups"]))
    if options.get("failures") is not None:
        groups = stop_at(groups, as_list(options["failures"]))  # type: ignore[arg-type]
    if (resolution := options.get("resolution")) is not None:
        groups = rounded_to(groups, resolution)
    return groups, dropped


def _names(value: object) -> list[str]:
    return [] if value is None else [str(name) for name in as_list(value)]
