"""A generated function's docstring: its formula as `derive show` writes it, and how it was found."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy as sp

from derive.models.definition import Model
from derive.notation.letters import Letters
from derive.notation.plain_text import PlainText
from derive.notation.samples import Glossary, NamedSample
from derive.notation.writer import Writer
from derive.symbolic.expressions.notation import conditions_text
from derive.symbolic.integrals.integration import LogValue
from derive.symbolic.marginals.statistics import Statistic


class Docstrings:
    """Everything is written in the names of `code`, so that no text of a model file comes through."""

    def __init__(self, model: Model, code: Mapping[sp.Symbol, sp.Symbol]) -> None:
        parameters = tuple(replace(p, symbol=code[p.symbol]) for p in model.parameters)
        self._model, self._code = replace(model, x=code[model.x], parameters=parameters), code
        self._letters = Letters(self._model)
        self._glossary, self._text = Glossary(self._letters), PlainText(self._letters)
        self._writer = Writer(self._letters, self._model.x)

    def written(self, expression: sp.Expr) -> str:
        return self._text(self._writer(expression.xreplace(self._code)))

    def as_product(
        self,
        logarithm: sp.Expr,
        statistics: Sequence[Statistic] = (),
        groups: bool = False,
        fraction: bool = True,
    ) -> str:
        """The formula whose logarithm is given, and then the statistics that it names."""
        sample = NamedSample(self._model, self._glossary, ("i",) if groups else ())
        power = self._letters.b if fraction else sp.S.One
        writer = replace(self._writer, statistics=statistics, sample=sample, fraction=power)
        formula = writer.product(logarithm.xreplace(self._code))
        named = [f"{self._text(k)} = {self._text(v)}" for k, v in self._glossary.needed([formula]).items()]
        return self._text(formula) + (f", where {' and '.join(sorted(named))}" if named else "")

    def of_marginal(
        self,
        value: LogValue,
        statistics: Sequence[Statistic],
        separate: Mapping[sp.Symbol, sp.Expr],
        common: Mapping[sp.Symbol, sp.Expr],
    ) -> list[str]:
        code, b = self._code, self._text(self._letters.b)
        formula = self.as_product(value.log, statistics, bool(common))
        if not separate:
            return [f"L^{b} = {formula}"]
        own, shared = (", ".join(code[symbol].name for symbol in part) for part in (separate, common))
        subject = (
            f"all groups, over {own} in each and a common {shared}" if common else f"one group, over {own}"
        )
        prior = self.written(sp.Mul(*separate.values(), *common.values()))
        rules = "; ".join(f"{code.get(step.variable, step.variable)} by {step.rule}" for step in value.steps)
        conditions = conditions_text([condition.xreplace(code) for condition in value.conditions])
        finite = f" Finite where {conditions}." if conditions else ""
        return [
            f"The marginal of {subject}, with the prior {prior}. Removes {rules}.{finite}",
            f"m^{b} = {formula}",
        ]


class Unread(Docstrings):
    """Nobody reads a piece in the cache, so no time is spent on its docstrings."""

    def written(self, *_: object) -> str:
        return "..."

    def as_product(self, *_: object, **__: object) -> str:
        return "..."
