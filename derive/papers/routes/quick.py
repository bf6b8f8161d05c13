"""A quantity by its cheapest route alone, for points too many for direct integration."""

from collections import Counter
from fractions import Fraction
from functools import cache

from derive.papers.language.quantities import OF_PARAMETERS, Kind, Quantity
from derive.papers.numerics.numeric import Real
from derive.papers.routes.compiled import count_samples
from derive.papers.routes.pairs import Routes
from derive.papers.writing.cases import Case
from derive.runtime.base.errors import DeriveError
from derive.symbolic.explicit import exponentiate

# A marginal whose stated error is larger than this is not used.
_MOST_DOUBT = 1e-9
# Costs, in the steps by which a formula is written out.
_COSTS = {Kind.ESTIMATE: 2500, Kind.LIKELIHOOD_RATIO: 2500, Kind.POSTERIOR_QUANTILE: 2000}
_BY_DIRECT_INTEGRATION, _BY_A_TEST, _PER_HYPOTHESIS, _PER_SAMPLE = 4000, 1000, 40, 5


class Quick:
    def __init__(self) -> None:
        routes = Routes()
        self.routes, self._compiled, self._context = routes, routes.compiled, routes.numerics.context
        self.value = cache(self._value)

    def cost(self, quantity: Quantity, case: Case) -> int:
        if quantity.kind not in (Kind.MARGINAL, Kind.BAYES_FACTOR, Kind.POSTERIOR):
            return _COSTS.get(quantity.kind, 0)
        cost = _PER_HYPOTHESIS * len(
            case.hypotheses if quantity.kind is Kind.POSTERIOR else quantity.hypotheses
        )
        cost += _BY_DIRECT_INTEGRATION * (not self._compiled.can_do(case))
        if quantity.method in ("", "fractional"):
            return cost + _BY_A_TEST * case.setting.question.is_ordered
        samples = count_samples(case, self._compiled.design(case.setting, case.groups))
        return cost + _BY_A_TEST + _PER_SAMPLE * samples * len(case.hypotheses)

    def _value(self, quantity: Quantity, case: Case) -> Real:
        """Not finite where the quantity does not exist, or where this route is not sure of it."""
        try:
            return self.routes.numerics.number(self._found(quantity, case))
        except DeriveError:
            return self._context.nan

    def _found(self, quantity: Quantity, case: Case) -> Real:
        routes, compiled, kind = self.routes, self._compiled, quantity.kind
        if kind is Kind.LIKELIHOOD:
            return self._likelihood(case.under(quantity.hypotheses[0]), quantity.hypotheses[0])
        if kind in OF_PARAMETERS or kind in (Kind.HYPOTHESES, Kind.MATCHES, Kind.PROPRIETY):
            return routes.first(quantity, case)
        if kind is Kind.MARGINAL and compiled.can_do(case):
            return self._marginal(case, quantity.hypotheses[0], case.powers(quantity.power))
        design, failures = compiled.design(case.setting, case.groups), list(map(len, case.failures))
        needs_test = quantity.method or kind in (
            Kind.TRAINING_SIZE,
            Kind.TRAINING_COUNT,
            Kind.DEFAULT_FRACTION,
        )
        if needs_test and (min(failures) < design.each or sum(failures) <= design.size):
            return self._context.nan
        match kind:
            case Kind.TRAINING_SIZE:
                return design.size
            case Kind.TRAINING_COUNT:
                return count_samples(case, design)
            case Kind.DEFAULT_FRACTION:
                return Fraction(design.size, sum(failures))
        if quantity.method == "fractional" and compiled.can_do(case) and not case.setting.question.adjusted:
            return self._fractional(quantity, case)
        if quantity.method not in ("", "fractional") and compiled.can_do(case):
            # A printed average has no way to leave an improper sample out.
            return (
                self._context.nan
                if compiled.improper(case, quantity.method)
                else routes.first(quantity, case)
            )
        return routes.first(quantity, case)

    def _marginal(self, case: Case, at: int, powers: tuple[Fraction, ...]) -> Real:
        is_sure = self._compiled.doubt(case, at, powers) < _MOST_DOUBT
        return (
            self._context.exp(self._compiled.log_marginal(case, at, powers)) if is_sure else self._context.nan
        )

    def _fractional(self, quantity: Quantity, case: Case) -> Real:
        def weight(at: int) -> Real:
            whole, part = (
                self._marginal(case, at, p) for p in ((Fraction(1),) * case.groups, case.fractions)
            )
            return whole / part if self._context.isfinite(part) and part and whole else self._context.nan

        if quantity.kind is Kind.BAYES_FACTOR:
            return weight(quantity.hypotheses[0]) / weight(quantity.hypotheses[1])
        masses = [
            weight(at) * self.routes.numerics.number(p) for at, p in enumerate(case.prior_probabilities)
        ]
        return masses[quantity.hypotheses[0]] / self._context.fsum(masses)

    def _likelihood(self, case: Case, at: int) -> Real:
        model, numerics, total = case.model, self.routes.numerics, self._context.one
        tail = self.routes.priors.derivation(case).survival if any(case.censored) else None
        terms = (model.density, tail and exponentiate(tail.log))
        for group in range(case.groups):
            own = case.parameters(case.hypotheses[at], group)
            values = {symbol: numerics.at(case.point)(value) for symbol, value in own.items()}
            for term, units in zip(terms, (case.failures[group], case.censored[group]), strict=True):
                for unit, count in Counter(units).items():
                    total *= numerics.at({**values, model.x: unit})(term) ** count
        return total
