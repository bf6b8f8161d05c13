"""The first route's numbers: from the evaluator that derive generates, as `derive test` would use it."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np

from derive.classical import fit_hypothesis
from derive.loading import load_evaluator
from derive.papers.language.records import Setting
from derive.papers.routes.cases import Case, hypotheses_of
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.entry import run_test
from derive.runtime.bayes.plan import candidates_for
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import observe
from derive.runtime.hypotheses.factors import Candidate, Design, minimal_design
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.results.fits import Fit
from derive.runtime.results.result import Result


class Compiled:
    def __init__(self, model_name: str) -> None:
        self._model_name = model_name
        self.result = cache(self._result)
        self._fit = cache(self._find_fit)

    @cached_property
    def evaluator(self) -> Evaluator:
        return load_evaluator(self._model_name)

    def design(self, setting: Setting, groups: int) -> Design:
        labels = [str(group + 1) for group in range(groups)]
        return minimal_design(candidates_for([self.evaluator], setting.question, labels))

    def candidate(self, case: Case, at: int) -> Candidate:
        question = case.setting.question
        prior = self.evaluator.prior(question.tested, question.known)
        return Candidate(self.evaluator, prior, case.hypotheses[at], case.groups)

    def log_marginal(self, case: Case, at: int, power: Fraction) -> float:
        with float64() as xp:
            evidence = Evidence(xp, observe(_groups(case))[0])
            return float(
                evidence.of_candidates([self.candidate(case, at)], [power] * case.groups).value[0, 0]
            )

    def by_hypothesis(self, case: Case, method: str, posterior: bool = False) -> list[float]:
        """Log Bayes factors or posterior probabilities, in the case's order."""
        result = self.result(case, method)
        values = (result.posterior if posterior else result.log_bayes_factor)[method]
        return [float(values[result.hypotheses.index(hypothesis)]) for hypothesis in case.hypotheses]

    def default_fraction(self, case: Case) -> Fraction:
        fraction = self.result(replace(case, fraction=Fraction(0)), "fractional").fraction
        assert isinstance(fraction, Fraction)
        return fraction

    def _result(self, case: Case, method: str) -> Result:
        options: Any = {**case.setting.options, "methods": [method]}
        if method == "fractional" and case.fraction:
            options["fraction"] = case.fraction
        if not case.is_example:
            listed = hypotheses_of(case.setting, case.groups)
            options["prior_odds"] = [case.prior_probabilities[case.hypotheses.index(h)] for h in listed]
        return run_test(self.evaluator, _groups(case), options)

    def estimate(self, case: Case, at: int, name: str, group: int) -> float:
        return float(self._fit(case, at).estimates[name].value[group])

    def log_likelihood(self, case: Case, at: int) -> float:
        """At its maximum."""
        return float(self._fit(case, at).log_likelihood or 0)

    def _find_fit(self, case: Case, at: int) -> Fit:
        fit = fit_hypothesis(self.candidate(case, at), observe(_groups(case))[0])
        if fit.status != "converged":
            raise DeriveError(
                f"the likelihood has no maximum under hypothesis {at + 1}, with {case.describe()}."
            )
        return fit


def _groups(case: Case) -> list[Group]:
    return [
        Group(str(at + 1), np.array(failures, float), np.array(censored, float))
        for at, (failures, censored) in enumerate(zip(case.failures, case.censored, strict=True))
    ]
