"""`derive.show`: check what is asked, and put the sections in order."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp

from derive.exposition.result import Exposition
from derive.exposition.sections.closing import describe_checks, describe_special_functions
from derive.exposition.sections.factors import describe_bayes_factors
from derive.exposition.sections.marginals import describe_likelihood, describe_marginal
from derive.exposition.sections.model import describe_information, describe_model
from derive.exposition.sections.printed_marginals import Marginal, find_marginal
from derive.exposition.sections.priors import describe_hypotheses, describe_priors
from derive.exposition.sections.regions import describe_regions, without_regions
from derive.exposition.sections.setting import Setting
from derive.exposition.sections.training import describe_training, find_designs
from derive.exposition.theorems.interest import describe_interest, describe_matching
from derive.exposition.theorems.intrinsic import describe_intrinsic
from derive.exposition.theorems.propriety import describe_propriety
from derive.exposition.theorems.spelling import Spelling
from derive.models.definition import Model
from derive.models.files import ModelName, find_model
from derive.models.reader import read_model
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import plain
from derive.runtime.base.types import Number
from derive.runtime.hypotheses.question import Question, ask, check_names, exact_values
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import TimeLimitError, announce, deadline
from derive.symbolic.expressions.notation import range_text
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.theory.interest import Interest, find_interest
from derive.theory.quantities import read_quantity

# Seconds of CPU time. A theorem that takes longer is left out, with the reason, and the rest is printed.
_THEOREM_SECONDS = 20.0
_MOST_GROUPS_IN_A_PRIOR = 3


def show(
    model: ModelName,
    *,
    equal: str | Sequence[str] | None = None,
    fix: Mapping[str, Number] | None = None,
    partitions: str | None = None,
    hypothesis: str | Sequence[str] | None = None,
    sided: bool = False,
    adjusted: bool = False,
    common: Sequence[str] = (),
    known: Mapping[str, Number] | None = None,
    prior: Mapping[str, str | float] | None = None,
    interest: str | None = None,
    groups: int | None = None,
    censored: bool = False,
) -> Exposition:
    """The derivation of a model's priors, marginals and Bayes factors, with the theorems about them.

    The question is asked as in `bayes_factor`; with none, the marginal is that of one group. `interest` is
    a parameter or a function of them: by default the tested parameter, or else the file's first. A test of a
    value is written for one sample, unless there are more `groups`. `censored` adds right censoring.
    """
    file = find_model(model, prior or None)
    with deadline(file.origin):
        definition = read_model(file)
        derivation = Derivation(definition)
    common = [common] if isinstance(common, str) else common
    labelled = interest is not None and len(read_quantity(definition, interest).labels) > 1
    if equal or fix or partitions or hypothesis or sided or adjusted or (common and not labelled):
        asked = {"equal": equal, "fix": fix, "partitions": partitions, "hypothesis": hypothesis}
        question = ask(definition.names, **asked, sided=sided, adjusted=adjusted, common=common, known=known)  # type: ignore[arg-type]
    else:
        question = Question("compare", known=exact_values(known, "--known"))
    plain_question = without_regions(definition, question)
    _check(definition, plain_question, interest, common, censored)
    count = _count(plain_question, groups)
    s = Setting(derivation, plain_question, Data.CENSORED if censored else Data.COMPLETE, file, count == 1)
    results: dict[str, Any] = {}
    leading = _describe_model_and_priors(s, interest and interest.strip(), common, results)
    first = question.tested or leading
    _describe_test(s, first, results, question, min(count, _MOST_GROUPS_IN_A_PRIOR))
    statistics = _statistics(s)
    if s.asked and not s.grouped:
        # The JSON's formulas hold for any number of groups.
        general = Setting(derivation, plain_question, s.data, file, False)
        more: dict[str, Any] = {"undefined": {}}
        _describe_test(general, first, more)
        statistics |= _statistics(general)
        results |= {key: more[key] for key in ("hypotheses", "training", "bayes_factors")}
    describe_special_functions(s)
    results |= describe_checks(s) | {"statistics": statistics}
    results["letters"] = {role: s.letters.roles[role] for role in "bnkijcy"}
    key = re.sub(
        r"[^A-Za-z0-9]+",
        "-",
        f"{definition.name} {question.kind} {question.tested}" if s.asked else definition.name,
    )
    return Exposition(definition.name, definition.title, s.page.sections, json.dumps(results), key)


def _count(question: Question, groups: int | None) -> int:
    least = 1 if question.kind in ("fix", "compare") else 2
    if groups is None:
        return 2 if question.common else least
    if not isinstance(groups, int) or groups < least:
        raise DeriveError(f"--groups takes a whole number, which for this question is at least {least}.")
    return 1 if question.kind == "compare" else groups


def _check(
    model: Model, question: Question, interest: str | None, common: Sequence[str], censored: bool
) -> None:
    check_names([*question.known, *common], model.names)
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


def _attempt(
    s: Setting, key: str, results: dict[str, Any], describe: Callable[[], Mapping[str, Any]]
) -> None:
    """Add a theorem, or else take back what was written of it, and say why."""
    mark = s.page.mark()
    try:
        with deadline(s.model.name, _THEOREM_SECONDS, apart=True):
            results |= describe()
    except DeriveError as error:
        reason = str(error).removeprefix(f"{s.model.name}: ")
        if isinstance(error, TimeLimitError):
            reason = f"it took more than {_THEOREM_SECONDS:g} seconds of CPU time."
        results["undefined"][key] = reason
        s.page.back_to(mark)
        s.page.section(key.replace("_", " ").capitalize())
        s.page.say("This is not given: {reason}", reason=reason)


def _describe_model_and_priors(
    s: Setting, text: str | None, common: Sequence[str], results: dict[str, Any]
) -> str | None:
    """The result is the parameter that comes first in the prior."""
    name, known = s.model.name, s.question.known
    with deadline(name):
        results |= describe_model(s) | describe_information(s)
    default = s.question.tested or next((n for n in s.model.names if n not in known), None)
    text, interest = text or default, None
    if text is not None and (text not in s.model.names or not isinstance(s.information, str)):
        with deadline(name):
            interest = find_interest(s.derivation, text, known, common)
    first = (interest.parameter or default) if interest else text
    with deadline(name):
        results |= describe_priors(s, first) | {"interest": text}
    results |= {"interest_function": text, "matching": None, "matching_class": None, "quantiles": {}}
    if interest is not None:
        _describe_interest(s, interest, results)
    return first


def _describe_interest(s: Setting, interest: Interest, results: dict[str, Any]) -> None:
    spelt = Spelling(s, interest.space)
    if interest.text not in s.model.names:
        with deadline(s.model.name):
            results |= describe_interest(s, interest, spelt)
        if interest.parameter is None:
            results["undefined"].pop("reference", None)
            results["undefined"] |= {"reference": interest.reason} if interest.reference is None else {}
    _attempt(s, "matching", results, lambda: describe_matching(s, interest, spelt))
    results["quantiles"] = spelt.quantiles


def _describe_test(
    s: Setting, first: str | None, results: dict[str, Any], question: Question | None = None, groups: int = 0
) -> None:
    """With no `question`, only the marginals and what follows from them, and none of the theorems."""
    results |= dict.fromkeys(
        ("training", "bayes_factors", "propriety", "regions", "intrinsic_prior", "intrinsic")
    )
    # Compiled here, because that has a deadline of its own.
    compiled = not isinstance(s.evaluator, str)
    with deadline(s.model.name):
        prior, marginals = _add_marginals(s, first, results)
    if prior is None or len(marginals) < len(s.cases):
        return
    if question is not None:
        _attempt(s, "propriety", results, lambda: {"propriety": describe_propriety(s, prior, marginals)})
    proper = _add_training_and_factors(s, prior, marginals, results)
    if question is not None and question.is_ordered:
        results["regions"] = describe_regions(s, question)
    if question is not None and s.asked and compiled and proper is False:
        _attempt(
            s,
            "intrinsic_prior",
            results,
            lambda: describe_intrinsic(s, s.theorems.intrinsic(s.question, groups)),
        )
    elif proper and s.asked:
        results["undefined"]["intrinsic_prior"] = "the prior is proper, and so is its own intrinsic prior."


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
        hypotheses[s.cases.index(marginal.case)] |= describe_marginal(s, marginal, prior, with_two)
    if refusals:
        s.page.section("What is missing")
        s.page.say("A marginal was not found: {reason}", reason=refusals[0])
        results["undefined"]["marginal"] = refusals[0]
    return prior, marginals


def _add_training_and_factors(
    s: Setting, prior: Prior, marginals: Sequence[Marginal], results: dict[str, Any]
) -> bool | None:
    """Whether the prior is proper; None if there is no training sample."""
    s.page.section("Minimal training sample")
    try:
        designs = find_designs(s, prior)
    except DeriveError as error:
        s.page.say("None was found. {reason}", reason=str(error))
        results["undefined"]["training"] = str(error)
        return None
    proper = not any(design.size for _, design in designs)
    with deadline(s.model.name):
        announce("the marginals of the training sample")
        results["training"] = describe_training(s, prior, designs)
        if s.asked:
            results["bayes_factors"] = describe_bayes_factors(s, prior, marginals, proper)
    return proper


def _statistics(s: Setting) -> dict[str, str]:
    """Those that the text defines, for every sample that they were taken of."""
    glossary = s.glossary
    return {
        s.page.code(letter): s.page.code(definition)
        for letter, definition in glossary.definitions.items()
        if glossary.kinds[letter] in glossary.introduced
    }
