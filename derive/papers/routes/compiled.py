"""The first route's numbers: from the evaluator that derive generates, as `derive test` would use it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy.special import logsumexp

from derive.classical import fit_hypothesis
from derive.loading import load_evaluator
from derive.papers.language.records import Setting
from derive.papers.routes.priors import Priors
from derive.papers.writing.cases import Case, default_fractions, hypotheses_of
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.runtime.bayes.entry import run_comparison, run_test
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import observe
from derive.runtime.floats.ball import Ball
from derive.runtime.hypotheses.factors import Candidate, Design, minimal_design
from derive.runtime.hypotheses.pinned import PinnedCandidate
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.regions.probabilities import with_regions
from derive.runtime.results.fits import Maximum
from derive.runtime.results.result import Result

# Where hypotheses have different priors, their training samples are listed here, at 8 bytes a value.
_MOST_LISTED_SAMPLES = 200_000


class Compiled:
    def __init__(self, priors: Priors) -> None:
        self._priors = priors
        self.design, self.result, self._fit = cache(self._design), cache(self._result), cache(self._find_fit)
        self._marginal = cache(self._find_marginal)

    def can_do(self, case: Case) -> bool:
        """Whether the compiler can take the priors that the question states."""
        hypotheses = range(len(case.hypotheses)) if case.setting.has_own_prior else ()
        return all(self._priors.factored(case, at) for at in hypotheses)

    def evaluator(self, case: Case, at: int) -> Evaluator:
        factored = self._priors.factored(case, at) if case.setting.has_own_prior else None
        name = case.setting.family(at).name
        return (
            load_evaluator(name, prior=dict(factored.texts))
            if factored and factored.texts
            else load_evaluator(name)
        )

    def _design(self, setting: Setting, groups: int) -> Design:
        question, labels = setting.question, [str(group + 1) for group in range(groups)]
        hypotheses = hypotheses_of(setting, groups) if question.kind == "compare" else question.ends(labels)
        ones = (Fraction(1),) * groups
        blank = Case(setting, tuple(hypotheses), (ones[:1],) * groups, ((),) * groups, ones)
        return minimal_design([self.candidate(blank, at) for at in range(len(hypotheses))])

    def candidate(self, case: Case, at: int) -> Candidate:
        question, evaluator = case.setting.question, self.evaluator(case, at)
        prior = evaluator.prior(question.tested, [name for name in question.known if name in evaluator.names])
        return (PinnedCandidate if case.hypotheses[at].pinned else Candidate)(
            evaluator, prior, case.hypotheses[at], case.groups
        )

    def log_marginal(self, case: Case, at: int, powers: tuple[Fraction, ...]) -> float:
        factored = self._priors.factored(case, at) if case.setting.has_own_prior else None
        return self._marginal(case, at, powers)[0] + (math.log(factored.constant) if factored else 0)

    def doubt(self, case: Case, at: int, powers: tuple[Fraction, ...]) -> float:
        """The stated error of the log-marginal."""
        return self._marginal(case, at, powers)[1]

    def _find_marginal(self, case: Case, at: int, powers: tuple[Fraction, ...]) -> tuple[float, float]:
        found = _log_marginals([self.candidate(case, at)], groups_of(case), powers)
        return float(found.value[0, 0]), float(found.radius[0, 0])

    def log_weights(self, case: Case, method: str, among: Sequence[int]) -> list[float]:
        """Of these hypotheses, up to a term that they share: the difference of two is a log Bayes factor."""
        if self.is_as_a_test(case, method):
            logs = self.result(case, method).log_bayes_factor[method]
            return [float(logs[self.place(case, method, at)]) for at in among]
        whole = (Fraction(1),) * case.groups
        if method == "fractional" or not self.design(case.setting, case.groups).size:
            powers = case.fractions if method == "fractional" else (Fraction(0),) * case.groups
            corrections = [self._marginal(case, at, powers)[0] for at in among]
        else:
            corrections = [
                _log_average(ratios, method) for ratios in self._training_ratios(case)[list(among)]
            ]
        return [self._marginal(case, at, whole)[0] - c for at, c in zip(among, corrections, strict=True)]

    def place(self, case: Case, method: str, at: int) -> int:
        """Of a hypothesis in the result. Only groupings are in another order there."""
        is_turned = case.setting.question.kind == "partitions"
        return self.result(case, method).hypotheses.index(case.hypotheses[at]) if is_turned else at

    def is_as_a_test(self, case: Case, method: str) -> bool:
        """Whether `derive test` can ask this: it has one prior for all hypotheses, and one rule for b."""
        setting = case.setting
        evaluators = {self.evaluator(case, at) for at in range(len(case.hypotheses))}
        if len(evaluators) > len(setting.families) or method != "fractional":
            return len(evaluators) <= len(setting.families)
        usual = default_fractions(setting, self.design(setting, case.groups), list(map(len, case.failures)))
        is_rule = max(case.fractions) < 1 and (case.fractions == usual or len(set(case.fractions)) == 1)
        if setting.question.adjusted and not is_rule:
            raise DeriveError("with adjusted, b must be below 1, and per-group fractions must be m/(K n[i]).")
        return is_rule

    def posterior(self, case: Case, method: str, at: int) -> float:
        if self.is_as_a_test(case, method):
            return float(self.result(case, method).posterior[method][self.place(case, method, at)])
        logs = self.log_weights(case, method, range(len(case.hypotheses)))
        masses = np.log(np.array(case.prior_probabilities, float)) + logs
        return float(np.exp(masses[at] - logsumexp(masses)))

    def improper(self, case: Case, method: str) -> int:
        """How many training samples have an infinite marginal."""
        if not self.is_as_a_test(case, method):
            proper = len(self._training_ratios(case)[0])
            return count_samples(case, self.design(case.setting, case.groups)) - proper
        found = self.result(case, method).training.improper
        return 0 if found is None else int(found.sum())

    def _training_ratios(self, case: Case) -> Floats:
        """log(m_h / m_largest), with a row for each hypothesis and a column for each proper sample."""
        design, parts = self.design(case.setting, case.groups), []
        if count_samples(case, design) > _MOST_LISTED_SAMPLES or not design.each:
            raise DeriveError(
                "with a prior for each hypothesis, an intrinsic factor needs training samples that draw on "
                f"every group, and at most {_MOST_LISTED_SAMPLES:,} of them."
            )
        candidates = [self.candidate(case, at) for at in range(len(case.hypotheses))]
        for share in design.shares():
            each = (
                combinations(map(float, values), k) for values, k in zip(case.failures, share, strict=True)
            )
            columns = zip(*product(*each), strict=True)
            groups = [Group(str(at + 1), np.array(column)) for at, column in enumerate(columns)]
            if groups:
                parts.append(_log_marginals(candidates, groups, (Fraction(1),) * case.groups).value)
        logs = np.concatenate(parts)
        logs = logs[np.isfinite(logs).all(axis=1)].T
        return np.asarray(logs - logs[case.largest])

    def default_fraction(self, case: Case) -> Fraction:
        blank = replace(case, fractions=(Fraction(0),) * case.groups)
        fraction = self.result(blank, "fractional").fraction if not case.setting.has_own_prior else None
        if isinstance(fraction, Fraction):
            return fraction
        return Fraction(self.design(case.setting, case.groups).size, sum(map(len, case.failures)))

    def _result(self, case: Case, method: str) -> Result:
        options: Any = {**case.setting.options, "methods": [method]}
        if method == "fractional" and any(case.fractions):
            options["fraction"] = case.fractions[0] if len(set(case.fractions)) == 1 else "per-group"
        listed = hypotheses_of(case.setting, case.groups)
        places = range(len(listed)) if len(case.setting.families) > 1 else map(case.hypotheses.index, listed)
        if not case.is_example:
            options["prior_odds"] = [case.prior_probabilities[at] for at in places]
        if len(case.setting.families) > 1:
            evaluators = [self.evaluator(case, at) for at in range(len(listed))]
            return run_comparison(evaluators, groups_of(case), options)
        return run_test(self.evaluator(case, 0), groups_of(case), options, per_group=False)

    def estimate(self, case: Case, at: int, name: str, group: int) -> float:
        return float(self._fit(case, at).estimates[name].value[group])

    def log_likelihood(self, case: Case, at: int) -> float:
        """At its maximum."""
        return float(self._fit(case, at).log_likelihood or 0)

    def _find_fit(self, case: Case, at: int) -> Maximum:
        fit = fit_hypothesis(self.candidate(case, at), observe(groups_of(case))[0])
        if fit.status != "converged":
            raise DeriveError(
                f"the likelihood has no maximum under hypothesis {at + 1}, with {case.describe()}."
            )
        return fit


def count_samples(case: Case, design: Design) -> int:
    return sum(math.prod(map(math.comb, map(len, case.failures), share)) for share in design.shares())


def _log_marginals(
    candidates: Sequence[Candidate], groups: Sequence[Group], powers: Sequence[Fraction]
) -> Ball:
    with float64() as xp:
        observed = observe(groups)[0]
        equalities = Evidence(xp, observed).for_each(candidates, [powers])
        return with_regions(xp, equalities, observed, candidates, [powers], adjusted=False)[:, 0]


def _log_average(logs: Floats, method: str) -> float:
    if method == "median":
        logs = np.sort(logs)[[(len(logs) - 1) // 2, len(logs) // 2]]
    return float(logs.mean() if method == "geometric" else logsumexp(logs) - math.log(len(logs)))


def groups_of(case: Case, exact: bool = False) -> list[Group]:
    kind = object if exact else float
    return [
        Group(str(at + 1), np.array(failures, kind), np.array(censored, kind))
        for at, (failures, censored) in enumerate(zip(case.failures, case.censored, strict=True))
    ]
