"""The first route's formulas: each quantity as the symbolic derivation gives it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.papers.language.quantities import PRIORS, THEOREMS, Kind, Quantity
from derive.papers.routes.compiled import Compiled
from derive.papers.routes.priors import Priors
from derive.papers.routes.theory import Theory
from derive.papers.writing.cases import FRACTION, Case
from derive.papers.writing.totals import NotGeneralError, Sizes, size_symbol
from derive.runtime.base.errors import DeriveError
from derive.symbolic.explicit import AnyObservations, Observations, explicit_marginal, exponentiate, standard
from derive.symbolic.expressions.functions import plain
from derive.symbolic.priors.reference import Prior

_SPECIAL = (sp.besseli, sp.besselk, sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma)


class Average(sp.Function):  # type: ignore[misc]
    """Average(term, method, each): over the training samples of `each` failures from every group."""

    def _eval_evalf(self, prec: int) -> None:
        return None


class Forms:
    def __init__(self, priors: Priors, compiled: Compiled, theory: Theory) -> None:
        self._priors, self._compiled, self._theory = priors, compiled, theory
        self._written: dict[object, sp.Expr] = {}

    def at_case(self, quantity: Quantity, case: Case) -> sp.Expr:
        """A function of the parameters, in the case's observations."""
        if quantity.kind is not Kind.LIKELIHOOD:
            return self._of_parameters(quantity, case, None)
        at = quantity.hypotheses[0]
        if not case.is_example:
            # Seeded cases are complete or type-II censored, so one formula serves them all.
            sizes = Sizes(case.under(at))
            with suppress(NotGeneralError):
                return sizes.at_case(self.general(quantity, sizes))
        case, parts = case.under(at), []
        for group in range(case.groups):
            failures, censored = case.units(group)
            data = Observations(tuple(sorted(failures, key=case.point.__getitem__)), tuple(censored))
            part = explicit_marginal(self._priors.derivation(case), Prior({}), (), (), [data])
            parts.append(part.xreplace(case.parameters(case.hypotheses[at], group)))
        return sp.Mul(*parts)

    def general(self, quantity: Quantity, sizes: Sizes) -> sp.Expr:
        """For any data and any b. Raises NotGeneralError where there is no formula."""
        case = sizes.case
        match quantity.kind:
            case Kind.LIKELIHOOD:
                at = quantity.hypotheses[0]
                parts = [
                    self._explicit(sizes, at, Prior({}), (), (), [(group,)], sp.S.One).xreplace(
                        case.under(at).parameters(case.hypotheses[at], group)
                    )
                    for group in range(case.groups)
                ]
                return sp.Mul(*parts)
            case Kind.MARGINAL:
                return self._marginal(sizes, quantity.hypotheses[0], quantity.power)
            case Kind.BAYES_FACTOR if not case.setting.question.adjusted:
                return self._bayes_factor(quantity, sizes)
            case Kind.TRAINING_SIZE:
                return sp.Integer(self._compiled.design(case.setting, case.groups).size)
            case Kind.DEFAULT_FRACTION:
                total = sp.Add(*map(sizes.failures, range(case.groups)))
                return self.general(Quantity(Kind.TRAINING_SIZE), sizes) / total
        return self._of_parameters(quantity, case, sizes)

    def _of_parameters(self, quantity: Quantity, case: Case, sizes: Sizes | None) -> sp.Expr:
        if quantity.kind in THEOREMS:
            return self._theory.formula(quantity, case)
        derivation = self._priors.derivation(case)
        if quantity.kind is Kind.DENSITY:
            return exponentiate(derivation.density.log)
        if quantity.kind is Kind.INFORMATION:
            if quantity.names not in derivation.information.entries:
                raise DeriveError("a parameter that moves an edge of the support has no Fisher information.")
            return standard(derivation.information.entries[quantity.names[0], quantity.names[1]])
        if quantity.kind not in PRIORS:
            raise NotGeneralError
        if quantity.hypotheses:
            kind = None if quantity.kind is Kind.PRIOR else quantity.kind.value
            return self._priors.of(case, quantity.hypotheses[0], kind, sizes)
        known = {p.symbol: p.name for p in case.model.parameters if p.name in case.setting.question.known}
        if (prior := derivation.jeffreys(known.values())) is None:
            raise DeriveError("a parameter moves an edge of the support, so there is no Jeffreys' prior.")
        return standard(prior).xreplace(
            {s: sp.Rational(case.setting.question.known[n]) for s, n in known.items()}
        )

    def special_functions(self, quantity: Quantity, case: Case) -> set[type]:
        """Those in the quantity's formula, found without the cost of writing it out."""
        logs = []
        for at in quantity.hypotheses if quantity.kind in (Kind.MARGINAL, Kind.BAYES_FACTOR) else ():
            derivation, prior = self._priors.derivation(case.under(at)), self._prior(case, at)
            roles = [factor.roles for factor in self._compiled.candidate(case, at).factors]
            logs += [plain(derivation.marginal(prior, r.separate, r.common).log) for r in roles]
        return {function for function in _SPECIAL if any(log.has(function) for log in logs)}

    def _prior(self, case: Case, at: int) -> Prior:
        factored = self._priors.factored(case, at)
        if factored is None or not case.hypotheses[at].is_plain:
            raise NotGeneralError
        return factored.prior

    def _bayes_factor(self, quantity: Quantity, sizes: Sizes) -> sp.Expr:
        def ratio(data: Sizes, power: sp.Expr = sp.S.One) -> sp.Expr:
            above, below = (self._marginal(data, at, power) for at in quantity.hypotheses)
            return above / below

        case = sizes.case
        design = self._compiled.design(case.setting, case.groups)
        if quantity.method == "fractional" and design.size:
            return ratio(sizes) / ratio(sizes, FRACTION)
        if design.extra or not design.each or quantity.hypotheses[0] != case.largest:
            raise NotGeneralError
        sample = replace(case, failures=(case.failures[0][:1] * design.each,) * case.groups).shortened(
            design.each
        )
        term = 1 / ratio(Sizes(sample, is_fixed=True))
        return ratio(sizes) * Average(term, sp.Symbol(quantity.method), design.each)

    def _marginal(self, sizes: Sizes, at: int, power: sp.Expr) -> sp.Expr:
        case, prior = sizes.case.under(at), self._prior(sizes.case, at)
        factored = self._priors.factored(case, at)
        assert factored is not None
        if factored.constant != 1 and self._priors.of(case, at) != self._priors.of(case, at, None, sizes):
            raise NotGeneralError
        parts = [factored.constant]
        for factor in self._compiled.candidate(case, at).factors:
            roles = factor.roles
            fixed = {case.model.parameter(name).symbol: sp.Rational(value) for name, value in roles.fixed}
            part = self._explicit(sizes, at, prior, roles.separate, roles.common, factor.cells, power)
            parts.append(part.xreplace(fixed))
        return sp.Mul(*parts)

    def _explicit(
        self,
        sizes: Sizes,
        at: int,
        prior: Prior,
        separate: tuple[str, ...],
        common: tuple[str, ...],
        cells: Sequence[tuple[int, ...]],
        power: sp.Expr,
    ) -> sp.Expr:
        case = sizes.case.under(at)
        derivation, free = self._priors.derivation(case), Sizes(case)
        groups = tuple(AnyObservations(tuple(g + 1 for g in cell), sizes.is_censored) for cell in cells)
        key = (derivation, case.setting.x, tuple(prior.factors.items()), separate, common, groups)
        if key not in self._written:
            free.is_censored = sizes.is_censored
            self._written[key] = _in_totals(
                explicit_marginal(derivation, prior, separate, common, groups), free
            )
        form = self._written[key]
        if power != 1:
            form = free.weighted(form, lambda group: power.xreplace({FRACTION: case.fraction(group)}))
        return sizes.fixing(form) if sizes.is_fixed else form


def _in_totals(form: sp.Expr, sizes: Sizes) -> sp.Expr:
    """With the sums, extremes and last failures that `explicit_marginal` writes in the normal form."""
    case, name = sizes.case, sizes.case.model.x.name
    x, own = sp.IndexedBase(name), {symbol.name: symbol for symbol in form.atoms(sp.Symbol)}
    support, changes = case.model.support, {}
    origins = [v for v in (sp.S.Zero, sp.S.One) if (v - support.lower).is_extended_positive]
    origins = [v for v in origins if (support.upper - v).is_extended_positive]
    for group in range(case.groups):
        changes[x[group + 1, size_symbol("r", group)]] = sizes.extreme(group, "max")
        for end, edge in (("min", support.lower), ("max", support.upper)):
            if symbol := own.get(f"{name}_{end}{group + 1}"):
                # Where no parameter moves that edge, the extreme is only an origin that keeps sums accurate.
                is_origin = edge.is_number and origins
                changes[symbol] = origins[0] if is_origin else sizes.extreme(group, end)

    def total(whole: sp.Sum) -> sp.Expr:
        (unit,) = whole.function.atoms(sp.Indexed)
        member = sizes.member(int(unit.indices[0]) - 1, 1)
        return sizes.total(standard(whole.function.xreplace({unit: member})), member)

    return form.xreplace(changes).replace(
        lambda node: isinstance(node, sp.Sum) and node.has(sp.Indexed), total
    )
