"""The fits that a question calls for, and the likelihood-ratio test between them."""

from collections.abc import Sequence
from math import exp, lgamma, log

import numpy as np

from derive.classical.fitting import fit_hypothesis
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.plan import candidates_for
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import Observed, observe, without_empty_censoring
from derive.runtime.floats.ball import centre
from derive.runtime.floats.special import log_upper_gamma
from derive.runtime.hypotheses.question import Question
from derive.runtime.results.fits import Classical, LikelihoodRatio, Maximum


def fit_hypotheses(evaluators: Sequence[Evaluator], question: Question, groups: Sequence[Group]) -> Classical:
    """Fit each model compared, or the hypotheses with the fewest and the most parameters."""
    observed = one_data_set(evaluators, groups)
    candidates = candidates_for(evaluators, question, [group.label for group in groups])
    fits = tuple(fit_hypothesis(candidate, observed) for candidate in candidates)
    if question.kind == "compare":
        return Classical(fits, why_no_test="Different families need not be nested, so there is no p-value.")
    if len(fits) == 1:
        return Classical(fits, why_no_test="No hypothesis has only equalities, so there is no p-value.")
    if _has_free_edge(evaluators[0], question):
        return Classical(
            fits,
            why_no_test="There is no p-value: a parameter moves an edge of the support, so the likelihood "
            "ratio does not have its usual chi-squared distribution.",
        )
    return _tested(*fits)


def one_data_set(evaluators: Sequence[Evaluator], groups: Sequence[Group]) -> list[Observed]:
    observed, batch = observe(groups)
    if batch:
        raise DeriveError("Maximum-likelihood fits are of one data set. Pass a batch's data sets one by one.")
    return [without_empty_censoring(evaluators, group) for group in observed]


def _has_free_edge(evaluator: Evaluator, question: Question) -> bool:
    """A threshold that is known leaves a regular model."""
    usual = {p.name: float(question.known.get(p.name, p.usual)) for p in evaluator.parameters}
    return not evaluator.regular and any(
        evaluator.edges(usual | {name: value * 0.99 + 0.001}) != evaluator.edges(usual)
        for name, value in usual.items()
        if name not in question.known
    )


def _tested(null: Maximum, full: Maximum) -> Classical:
    fits = (null, full)
    if null.log_likelihood is None or full.log_likelihood is None:
        return Classical(fits, why_no_test="There is no p-value without both maxima.")
    statistic = 2 * (full.log_likelihood - null.log_likelihood)
    error = 2 * (full.log_likelihood_error + null.log_likelihood_error)
    if statistic < -error:
        return Classical(
            fits,
            why_no_test="There is no p-value: the larger hypothesis fits worse, so its likelihood has "
            "several peaks and its estimates are not at the highest.",
        )
    statistic, degrees = max(statistic, 0.0), full.parameter_count - null.parameter_count
    log_p = _log_tail(statistic, degrees)
    moved = _log_tail(max(statistic - error, 0.0), degrees) - _log_tail(statistic + error, degrees)
    log_p_error = abs(moved) / 2 + 1e-14 * (1 + abs(log_p) + abs(lgamma(degrees / 2)))
    return Classical(fits, LikelihoodRatio(statistic, degrees, exp(log_p), log_p, error, log_p_error))


def _log_tail(statistic: float, degrees: int) -> float:
    """Of the chi-squared distribution."""
    if not statistic:
        return 0.0
    with float64():
        tail = log_upper_gamma(np.full((1, 1), degrees / 2), np.full((1, 1), log(statistic / 2)))
    return min(float(centre(tail)[0, 0]), 0.0)
