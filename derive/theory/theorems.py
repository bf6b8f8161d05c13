"""The four results for one model, under the prior that `derive test` uses."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.hypotheses.question import Question
from derive.symbolic.derivation import Derivation
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.theory.cases import Case, find_candidates, find_cases
from derive.theory.interest import Interest, find_interest
from derive.theory.intrinsic.prior import IntrinsicPrior, find_intrinsic
from derive.theory.matching import Matching
from derive.theory.propriety import Propriety, find_propriety


class Theorems:
    """The evaluator is the second route for propriety, and gives the intrinsic prior its training sample."""

    def __init__(self, derivation: Derivation, evaluator: Evaluator | None = None) -> None:
        self._derivation, self._evaluator = derivation, evaluator
        self.matching_of = cache(Matching)

    def interest(
        self, text: str, known: Mapping[str, Fraction] | None = None, common: Sequence[str] = ()
    ) -> Interest:
        return find_interest(self._derivation, text, known or {}, common)

    def matches(self, interest: Interest, prior: sp.Expr) -> bool:
        """Whether a prior is first-order probability matching. Its symbols are taken by their names."""
        if interest.jeffreys is None:
            raise DeriveError("The model is not regular, so probability matching is not defined.")
        names = {symbol.name: symbol for symbol in interest.space.symbols}
        verdict = self.matching_of(interest).verdict(
            prior.xreplace({s: names.get(s.name, s) for s in prior.free_symbols})
        )
        if verdict is None:
            raise DeriveError(
                f"Whether {prior} matches could not be computed. Its parameters are {', '.join(names)}."
            )
        return verdict.matches

    def matching(self, interest: Interest) -> dict[str, bool | None]:
        """None where the prior does not exist, or the model is not regular."""
        return {
            name: None if prior is None or interest.jeffreys is None else self.matches(interest, prior)
            for name, prior in interest.priors.items()
        }

    def propriety(self, question: Question, data: Data = Data.COMPLETE) -> list[Propriety]:
        """For each hypothesis."""
        prior = self._derivation.prior(question.tested, question.known)
        return [
            self.of_case(question, case, prior, data) for case in find_cases(self._derivation.model, question)
        ]

    def of_case(self, question: Question, case: Case, prior: Prior, data: Data) -> Propriety:
        # Groups that share nothing, or everything, are no different from one.
        groups = 2 if case.common and not case.is_one_sample else 1
        candidate = None
        if self._evaluator is not None:
            candidate = self._candidates(question, prior, groups)[max(case.number - 1, 0)]
        return find_propriety(self._derivation, prior, case, data, candidate)

    def intrinsic(self, question: Question, groups: int | None = None) -> IntrinsicPrior:
        """By default for one sample where a value is tested, and otherwise for two groups."""
        if question.kind == "compare":
            raise DeriveError("An intrinsic prior belongs to a question. Ask one, such as --fix or --equal.")
        groups = groups or (1 if question.kind == "fix" and not question.common else 2)
        prior = self._derivation.prior(question.tested, question.known)
        cases = find_cases(self._derivation.model, question)
        return find_intrinsic(self._derivation, prior, cases, self._candidates(question, prior, groups))

    def _candidates(self, question: Question, prior: Prior, groups: int) -> list[Candidate]:
        assert self._evaluator is not None
        return find_candidates(self._evaluator, question, next(iter(prior.factors), None), groups)
