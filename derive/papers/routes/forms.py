"""The first route's formulas: each quantity as the symbolic derivation gives it."""

from collections.abc import Sequence
from functools import cached_property

import sympy as sp

from derive.models.definition import Model
from derive.papers.language.quantities import Kind, Quantity
from derive.papers.routes.cases import FRACTION, Case
from derive.papers.routes.compiled import Compiled
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis
from derive.symbolic.derivation import Derivation
from derive.symbolic.explicit import AnyObservations, Observations, explicit_marginal, exponentiate, standard
from derive.symbolic.expressions.functions import plain
from derive.symbolic.expressions.nodes import Internal
from derive.symbolic.priors.reference import Prior

_SPECIAL = (sp.besseli, sp.besselk, sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma)


class Forms:
    def __init__(self, model: Model, compiled: Compiled) -> None:
        self._model, self._compiled = model, compiled
        self._written: dict[object, sp.Expr] = {}

    @cached_property
    def derivation(self) -> Derivation:
        return Derivation(self._model)

    def prior(self, case: Case) -> Prior:
        return self.derivation.prior(case.setting.question.tested, case.setting.question.known)

    def of(self, quantity: Quantity, case: Case, any_size: bool = False) -> sp.Expr | None:
        """In the case's observations, or with sums of any length. None where there is no formula."""
        match quantity.kind:
            case Kind.DENSITY:
                return exponentiate(self.derivation.density.log)
            case Kind.INFORMATION:
                if quantity.names not in self.derivation.information.entries:
                    raise DeriveError(
                        "a parameter that moves an edge of the support has no Fisher information."
                    )
                return standard(self.derivation.information.entries[quantity.names[0], quantity.names[1]])
            case Kind.PRIOR:
                hypothesis, factors = case.hypotheses[quantity.hypotheses[0]], self.prior(case).factors
                return sp.Mul(
                    *(
                        standard(factors[parameter.name]).xreplace(case.parameters(hypothesis, block[0]))
                        for parameter, block, _ in case.unknowns(hypothesis)
                    )
                )
            case Kind.LIKELIHOOD if any_size and not any(case.censored):
                return _product_of_densities(case, case.hypotheses[quantity.hypotheses[0]])
            case Kind.LIKELIHOOD:
                hypothesis = case.hypotheses[quantity.hypotheses[0]]
                return sp.Mul(
                    *(
                        self._explicit(case, (), (), [(group,)], sp.S.One, any_size).xreplace(
                            case.parameters(hypothesis, group)
                        )
                        for group in range(case.groups)
                    )
                )
            case Kind.MARGINAL:
                return self._marginal(case, quantity.hypotheses[0], quantity.power, any_size)
            case Kind.BAYES_FACTOR:
                return self._bayes_factor(quantity, case, any_size)
            case Kind.DEFAULT_FRACTION if any_size:
                letter = "r" if case.setting.censored else "n"
                total = sp.Add(*(Internal(f"{letter}_{group + 1}") for group in range(case.groups)))
                return self._compiled.design(case.setting, case.groups).size / total
        return None

    def special_functions(self, quantity: Quantity, case: Case) -> set[type]:
        """Those in the quantity's formula, found without the cost of writing it out."""
        if quantity.kind not in (Kind.MARGINAL, Kind.BAYES_FACTOR):
            return set()
        roles = [f.roles for at in quantity.hypotheses for f in self._compiled.candidate(case, at).factors]
        logs = [plain(self.derivation.marginal(self.prior(case), r.separate, r.common).log) for r in roles]
        return {function for function in _SPECIAL if any(log.has(function) for log in logs)}

    def _bayes_factor(self, quantity: Quantity, case: Case, any_size: bool) -> sp.Expr | None:
        def ratio(data: Case, power: sp.Expr, general: bool) -> sp.Expr:
            above, below = (self._marginal(data, at, power, general) for at in quantity.hypotheses)
            return above / below

        if quantity.method == "fractional":
            return ratio(case, sp.S.One, any_size) / ratio(case, FRACTION, any_size)
        design = self._compiled.design(case.setting, case.groups)
        if not any_size or design.extra or not design.each or quantity.hypotheses != (1, 0):
            return None
        sample = case.part([range(design.each)] * case.groups)
        average = sp.Function("mean" if quantity.method == "arithmetic" else "median")
        return ratio(case, sp.S.One, True) * average(1 / ratio(sample, sp.S.One, False))

    def _marginal(self, case: Case, at: int, power: sp.Expr, any_size: bool) -> sp.Expr:
        parts = []
        for factor in self._compiled.candidate(case, at).factors:
            roles = factor.roles
            fixed = {self._model.parameter(name).symbol: sp.Rational(value) for name, value in roles.fixed}
            part = self._explicit(case, roles.separate, roles.common, factor.cells, power, any_size)
            parts.append(part.xreplace(fixed))
        return sp.Mul(*parts)

    def _explicit(
        self,
        case: Case,
        separate: tuple[str, ...],
        common: tuple[str, ...],
        cells: Sequence[tuple[int, ...]],
        power: sp.Expr,
        any_size: bool,
    ) -> sp.Expr:
        groups = tuple(_pooled(case, cell, any_size) for cell in cells)
        key = (case.setting, separate, common, groups, power)
        if key not in self._written:
            self._written[key] = explicit_marginal(
                self.derivation, self.prior(case), separate, common, groups, power
            )
        return self._written[key]


def _product_of_densities(case: Case, hypothesis: Hypothesis) -> sp.Expr:
    model, j, parts = case.model, sp.Symbol("j", integer=True), []
    for group in range(case.groups):
        names = {**case.parameters(hypothesis, group), model.x: sp.IndexedBase(model.x.name)[group + 1, j]}
        parts.append(sp.Product(model.density.xreplace(names), (j, 1, Internal(f"n_{group + 1}"))))
    return sp.Mul(*parts)


def _pooled(case: Case, cell: tuple[int, ...], any_size: bool) -> Observations | AnyObservations:
    if any_size:
        return AnyObservations(tuple(group + 1 for group in cell), any(case.censored))
    failures, censored = ([unit for group in cell for unit in case.units(group)[side]] for side in (0, 1))
    return Observations(tuple(sorted(failures, key=case.point.__getitem__)), tuple(censored))
