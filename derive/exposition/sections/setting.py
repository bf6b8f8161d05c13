"""What every section needs: the derivation, the question, and the notation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import sympy as sp

from derive.exposition.notation.letters import Letters
from derive.exposition.notation.operators import Applied
from derive.exposition.notation.page import Page
from derive.exposition.notation.samples import Glossary, NamedSample, Sample
from derive.exposition.notation.writer import Writer
from derive.models.definition import Model
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis, Question
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import deadline
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.information import Information
from derive.symbolic.priors.reference import Prior


@dataclass(frozen=True)
class Case:
    """A hypothesis, for any number of groups. With no question there is one, of one group, numbered 0."""

    number: int
    separate: tuple[str, ...]
    common: tuple[str, ...]
    fixed: Mapping[str, Fraction]

    @property
    def is_one_sample(self) -> bool:
        """With nothing separate, the groups are pooled."""
        return not self.number or not self.separate

    @property
    def subscript(self) -> str:
        return str(self.number or "")


class Setting:
    def __init__(self, derivation: Derivation, question: Question, data: Data) -> None:
        self.derivation, self.question, self.data = derivation, question, data
        self.model: Model = derivation.model
        self.letters = Letters(self.model)
        self.page, self.glossary = Page(self.letters), Glossary(self.letters)
        self.write = Writer(self.letters, self.model.x)
        self.asked = question.kind != "compare"

    @cached_property
    def information(self) -> Information | str:
        """Or why there is none. It has its own deadline, since a [prior] table can do without it."""
        try:
            with deadline(self.model.name):
                return self.derivation.information
        except DeriveError as error:
            return str(error)

    def prior(self, first: str | None) -> Prior:
        given = {*self.model.prior, *self.question.known}
        if isinstance(self.information, str) and not given.issuperset(self.model.names):
            raise DeriveError(self.information)
        return self.derivation.prior(first, self.question.known)

    @cached_property
    def cases(self) -> list[Case]:
        ends = self.question.ends(["1", "2"] if self.asked else ["1"])
        return [self._case(number, hypothesis) for number, hypothesis in enumerate(ends, int(self.asked))]

    def _case(self, number: int, hypothesis: Hypothesis) -> Case:
        free = [name for name in self.model.names if name not in hypothesis.fixed]
        shared = {*hypothesis.common, hypothesis.tested if len(hypothesis.blocks) == 1 else None}
        return Case(
            number,
            tuple(name for name in free if name not in shared),
            tuple(name for name in free if name in shared),
            hypothesis.fixed,
        )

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
