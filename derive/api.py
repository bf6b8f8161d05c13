"""Tests and comparisons from Python."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TypedDict, Unpack

from derive import proof
from derive.classical import fit_hypotheses
from derive.estimates import tested_estimates
from derive.loading import load_evaluator
from derive.models.files import ModelName, find_model
from derive.reading import Input, TableOptions, read_input
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.entry import run_comparison, run_test
from derive.runtime.bayes.options import Options, QuestionOptions
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.hypotheses.question import check_names
from derive.runtime.results.result import Result, Source


class CompilerOptions(TypedDict, total=False):
    """What a generated module cannot take, since it needs more than the runtime."""

    prior: Mapping[str, str | float] | None
    prove: bool | None


class TestOptions(QuestionOptions, TableOptions, CompilerOptions, total=False):
    pass


class ComparisonOptions(Options, TableOptions, CompilerOptions, total=False):
    pass


def bayes_factor(model: ModelName, data: object, **options: Unpack[TestOptions]) -> Result:
    """Bayes factors and posterior probabilities for one question about a model.

    `model` is a catalogue name or the path of a model file. `data` is a list of groups, a mapping from
    label to group, a pandas or Polars frame, or the path of a table. A group of shape (..., n) is a batch
    of data sets. Ask the question with one of `equal`, `fix`, `partitions` and `hypothesis`; the other
    keywords mirror the flags of `derive test`. Bad input raises `DeriveError`.
    """
    (model,) = _with_prior([model], options.pop("prior", None))
    prove, evaluator = _can_prove(options.pop("prove", None)), load_evaluator(model)
    given = read_input(data, options, discrete=evaluator.support.discrete)
    return _completed(run_test(evaluator, given.data, given.options), given, [model], [evaluator], prove)


def compare(data: object, models: Sequence[ModelName], **options: Unpack[ComparisonOptions]) -> Result:
    """Which of the models fits: Bayes factors against the first. The rest is as for `bayes_factor`."""
    names = _with_prior([models] if isinstance(models, str) else list(models), options.pop("prior", None))
    prove, evaluators = _can_prove(options.pop("prove", None)), [load_evaluator(model) for model in names]
    given = read_input(data, options, discrete=any(each.support.discrete for each in evaluators))
    return _completed(run_comparison(evaluators, given.data, given.options), given, names, evaluators, prove)


def _with_prior(models: list[ModelName], prior: Mapping[str, str | float] | None) -> list[ModelName]:
    """Each factor goes to every model that has its parameter."""
    if prior is None or prior == {}:
        return models
    if not isinstance(prior, Mapping):
        raise DeriveError('prior maps parameters to formulas, as in {"sigma": "1/sigma"}.')
    names = [load_evaluator(model).names for model in models]
    check_names(list(prior), list(dict.fromkeys(name for own in names for name in own)))
    factors = ({name: prior[name] for name in own if name in prior} for own in names)
    return [find_model(model, own) if own else model for model, own in zip(models, factors, strict=True)]


def _can_prove(asked: bool | None) -> bool:
    """A missing library is reported before the work, not after it."""
    if asked:
        proof.require_arb()
    return bool(asked)


def _completed(
    result: Result, given: Input, models: Sequence[ModelName], evaluators: Sequence[Evaluator], prove: bool
) -> Result:
    source = None
    if prove:
        result = replace(result, proof=proof.prove(result, evaluators, given.data))
    if not result.batch_shape:
        # The fits come later, by when the caller may have changed the arrays.
        groups = tuple(Group(*map(copy, vars(group).values())) for group in given.data)
        fit = partial(fit_hypotheses, evaluators, result.question, groups)
        source = Source(tuple(models), tuple(evaluators), groups, fit)
        if result.question.tested:
            source = replace(
                source, estimate=partial(tested_estimates, evaluators[0], result.question, groups)
            )
    titles = tuple(evaluator.title for evaluator in evaluators)
    return replace(
        result, dropped=given.dropped, notes=(*given.notes, *result.notes), titles=titles, source=source
    )
