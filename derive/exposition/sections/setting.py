"""What every section needs: the derivation, the question, and the notation."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import sympy as sp

from derive.exposition.sections.checks import Checks
from derive.loading import load_evaluator
from derive.models.definition import Model
from derive.models.files import ModelName
from derive.notation.blocks import Reference
from derive.notation.letters import Letters
from derive.notation.operators import Applied
from derive.notation.page import Page
from derive.notation.samples import Glossary, NamedSample, Sample
from derive.notation.writer import Writer
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.hypotheses.question import Question
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import deadline
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.information import Information
from derive.symbolic.priors.reference import Prior
from derive.theory.cases import Case, find_candidates, find_cases
from derive.theory.theorems import Theorems


class Setting:
    """If `alone`, the hypotheses are written for one sample, and otherwise for k groups."""

    def __init__(
        self, derivation: Derivation, question: Question, data: Data, name: ModelName, alone: bool
    ) -> None:
        self.derivation, self.question, self.data, self._name = derivation, question, data, name
        self.model: Model = derivation.model
        self.letters = Letters(self.model)
        self.page, self.glossary = Page(self.letters), Glossary(self.letters)
        self.write = Writer(self.letters, self.model.x)
        self.asked = question.kind != "compare"
        self.grouped = self.asked and not alone
        self.cases = find_cases(self.model, question, alone)
        # The propositions that state the marginals.
        self.stated: list[Reference] = []
        self.checks = Checks(derivation, self.glossary)

    @cached_property
    def evaluator(self) -> Evaluator | str:
        """Or why there is none. Compiling it has a deadline of its own."""
        try:
            return load_evaluator(self._name)
        except DeriveError as error:
            return str(error)

    @cached_property
    def theorems(self) -> Theorems:
        return Theorems(self.derivation, None if isinstance(self.evaluator, str) else self.evaluator)

    def candidates(self, prior: Prior, groups: int) -> list[Candidate]:
        if isinstance(self.evaluator, str):
            raise DeriveError(self.evaluator)
        return find_candidates(self.evaluator, self.question, next(iter(prior.factors), None), groups)

    def show(
        self, what: str, verdict: bool | None, left: sp.Expr, relation: str, right: sp.Expr
    ) -> str | None:
        """Display a formula and give its code, unless its check failed. A verdict of None is no check."""
        if not self.checks.record(what, verdict):
            self.page.say("[The formula for {what} failed its numerical check, and is withheld.]", what=what)
            return None
        self.page.show(left, relation, right)
        return self.page.code(right)

    def define(self, opening: str, *expressions: sp.Expr) -> None:
        """Define the statistics that these use, unless that has been done for some sample."""
        definitions = self.glossary.introduce(expressions)
        if definitions:
            self.page.say(opening)
        for letter, definition in definitions.items():
            self.page.show(letter, "=", definition)

    @cached_property
    def information(self) -> Information | str:
        """Or why there is none. It has its own deadline, since a [prior] table can do without it."""
        try:
            with deadline(self.model.name, apart=True):
                information = self.derivation.information
                # Its entries are derived when they are first read.
                dict(information.entries), dict(information.jumps)
                return information
        except DeriveError as error:
            return str(error)

    def prior(self, first: str | None) -> Prior:
        return self.derivation.prior(first, self.question.known)

    def symbol(self, name: str, index: tuple[str, ...] = ()) -> sp.Symbol:
        return self.letters.indexed(self.model.parameter(name).symbol, index)

    def values(self, fixed: Mapping[str, Fraction]) -> dict[sp.Symbol, sp.Expr]:
        return {self.symbol(name): sp.Rational(value) for name, value in fixed.items()}

    def sample(self, index: tuple[str, ...] = ()) -> NamedSample:
        return NamedSample(self.model, self.glossary, index)

    def writer(self, case: Case | None, index: tuple[str, ...] = ()) -> Writer:
        """For the fraction b of a sample of any size. In group i, a separate parameter has that index."""
        values = self.values(case.fixed) if case else {}
        if case and index == ("i",):
            values |= {self.symbol(name): self.symbol(name, index) for name in case.separate}
        statistics = self.derivation.marginals(self.data).likelihood.statistics
        return Writer(self.letters, self.model.x, values, statistics, self.sample(index), self.letters.b)

    def training_writer(self, fixed: Mapping[str, Fraction], sample: Sample) -> Writer:
        statistics = self.derivation.marginals(Data.COMPLETE).likelihood.statistics
        return replace(self.write, values=self.values(fixed), statistics=statistics, sample=sample)

    def function(self, text: str, latex: str, *arguments: sp.Expr) -> sp.Expr:
        name = self.letters.label(text, latex)
        return Applied(name, *arguments) if arguments else name

    def hypothesis(self, case: Case) -> sp.Expr:
        return self.function(f"${{H}}{case.number}", f"${{H}}_{{{case.number}}}")

    def marginal(self, case: Case, *arguments: sp.Expr, power: bool = True) -> sp.Expr:
        """m^b, or without the power m."""
        text, latex = f"${{m}}{case.subscript}", "${m}" + f"_{{{case.number}}}" * bool(case.number)
        return self.function(text + "^$b" * power, latex + "^{$b}" * power, *arguments)
