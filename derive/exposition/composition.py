"""`derive.show`: check what is asked, and put the sections in order."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from derive.exposition.result import Exposition
from derive.exposition.sections.factors import describe_bayes_factors
from derive.exposition.sections.marginals import describe_likelihood, describe_marginal
from derive.exposition.sections.model import describe_information, describe_model, describe_special_functions
from derive.exposition.sections.printed_marginals import Marginal, find_marginal
from derive.exposition.sections.priors import describe_hypotheses, describe_priors
from derive.exposition.sections.setting import Setting
from derive.exposition.sections.training import describe_training, find_designs
from derive.loading import load_evaluator
from derive.models.definition import Model
from derive.models.files import ModelName, find_model
from derive.models.reader import read_model
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import plain
from derive.runtime.base.types import Number
from derive.runtime.hypotheses.question import Question, ask, check_names, exact_values
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import announce, deadline
from derive.symbolic.expressions.notation import range_text
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior


def show(
    model: ModelName,
    *,
    equal: str | None = None,
    fix: Mapping[str, Number] | None = None,
    partitions: str | None = None,
    common: Sequence[str] = (),
    known: Mapping[str, Number] | None = None,
    interest: str | None = None,
    censored: bool = False,
) -> Exposition:
    """The derivation of a model's information, priors, marginals, training sample and Bayes factors.

    The question is asked as in `bayes_factor`; with none, the marginal is that of one group. `interest`
    comes first in the reference prior: by default the tested parameter, or else the file's first.
    `censored` gives the likelihood and the marginals under right censoring.
    """
    file = find_model(model)
    with deadline(file.origin):
        definition = read_model(file)
    if equal or fix or partitions or common:
        question = ask(
            definition.names, equal=equal, fix=fix, partitions=partitions, common=common, known=known
        )
    else:
        question = Question("compare", known=exact_values(known, "--known"))
    _check(definition, question, interest, censored)
    unknown = [name for name in definition.names if name not in question.known]
    interest = interest or question.tested or next(iter(unknown), None)
    with deadline(file.origin):
        setting = Setting(Derivation(definition), question, Data.CENSORED if censored else Data.COMPLETE)
        results = describe_model(setting)
    # Outside the deadline, because the information has its own.
    results |= describe_information(setting)
    with deadline(file.origin):
        results |= describe_priors(setting, interest)
        prior, marginals = _add_marginals(setting, question.tested or interest, results)
    results |= {"training": None, "bayes_factors": None}
    if prior is not None and len(marginals) == len(setting.cases):
        _add_training_and_factors(setting, model, prior, marginals, results)
    describe_special_functions(setting)
    results["statistics"] = _statistics(setting)
    results["letters"] = {role: setting.letters.roles[role] for role in "bnkijcy"}
    return Exposition(definition.name, definition.title, setting.page.sections, json.dumps(results))


def _check(model: Model, question: Question, interest: str | None, censored: bool) -> None:
    check_names([*question.known, *([] if interest is None else [interest])], model.names)
    if interest in question.known:
        raise DeriveError(f"{interest} is given by --known, so it cannot also be the --interest.")
    if censored and model.discrete:
        raise DeriveError(
            f"{model.name} is discrete, and censoring is for continuous models. Drop --censored."
        )
    for name, value in {**question.fix, **question.known}.items():
        parameter, number = model.parameter(name), sp.Rational(value)
        bounds = parameter.range
        above = number >= bounds.lower if bounds.includes_lower else number > bounds.lower
        below = number <= bounds.upper if bounds.includes_upper else number < bounds.upper
        if not (above and below):
            raise DeriveError(
                f"{name} = {plain(value)} is outside its range. Give a value with "
                f"{range_text(parameter.symbol, bounds)}."
            )


def _add_marginals(
    s: Setting, first: str | None, results: dict[str, Any]
) -> tuple[Prior | None, list[Marginal]]:
    try:
        prior = s.prior(first)
    except DeriveError as error:
        prior, results["undefined"]["marginal"] = None, str(error)
    hypotheses = describe_hypotheses(s, prior) if s.asked else [{}]
    results |= describe_likelihood(s)
    blank: dict[str, Any] = {"steps": [], "marginal": None, "conditions": [], "two_groups": None}
    results["hypotheses"] = hypotheses = [hypothesis | blank for hypothesis in hypotheses]
    if prior is None:
        s.page.say("Without a prior there are no marginals, training sample or Bayes factors.")
        return None, []
    marginals, refusals = [], []
    for case in s.cases:
        try:
            marginals.append(find_marginal(s, case, prior))
        except DeriveError as error:
            refusals.append(str(error))
    announce("the written form of the marginals")
    with_two = any(marginal.value.quadratures and marginal.log_of_two is not None for marginal in marginals)
    for marginal in marginals:
        hypotheses[s.cases.index(marginal.case)] |= describe_marginal(s, marginal, with_two)
    if refusals:
        s.page.section("What is missing")
        s.page.say("A marginal was not found: {reason}", reason=refusals[0])
        results["undefined"]["marginal"] = refusals[0]
    return prior, marginals


def _add_training_and_factors(
    s: Setting, model: ModelName, prior: Prior, marginals: Sequence[Marginal], results: dict[str, Any]
) -> None:
    s.page.section("Minimal training sample")
    try:
        # The evaluator has found the sizes by trial. Compiling it has a deadline of its own.
        designs = find_designs(s, load_evaluator(model), next(iter(prior.factors), None))
    except DeriveError as error:
        s.page.say("None was found. {reason}", reason=str(error))
        results["undefined"]["training"] = str(error)
        return
    with deadline(s.model.name):
        announce("the marginals of the training sample")
        results["training"] = describe_training(s, prior, designs)
        if s.asked:
            proper = not any(design.size for _, design in designs)
            results["bayes_factors"] = describe_bayes_factors(s, marginals, proper)


def _statistics(s: Setting) -> dict[str, str]:
    """Those that the text defines, for every sample that they were taken of."""
    glossary = s.glossary
    return {
        s.page.code(letter): s.page.code(definition)
        for letter, definition in glossary.definitions.items()
        if glossary.kinds[letter] in glossary.introduced
    }
