"""One observation's Fisher information, and what stands in for it at a moving edge."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from itertools import product

import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions import polynomials
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.expressions.functions import Either
from derive.symbolic.expressions.nodes import Expectation
from derive.symbolic.priors import moments
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.regularity import edge_rates, is_regular, score
from derive.symbolic.priors.standardise import Standard

# Operations in a product of scores. No rule has closed a longer one, and multiplying it out takes minutes.
_LONGEST_PRODUCT = 150
# Operations in a closed form. A longer one takes longer to make stable than its integral takes to tabulate.
_LONGEST_ENTRY = 200


class Information:
    """Each entry is derived when it is first asked for."""

    def __init__(self, density: Density, forms: Callable[[], list[Standard]]) -> None:
        self._density, self._forms = density, forms
        self._found = cache(self._find)

    @cached_property
    def regular(self) -> tuple[str, ...]:
        """The parameters that have a Fisher information."""
        return tuple(
            symbol.name for symbol in self._density.model.symbols if is_regular(self._density, symbol)
        )

    @property
    def entries(self) -> Mapping[tuple[str, str], sp.Expr]:
        """For each pair of regular parameters, in both orders."""
        return {(a, b): self._entry(a, b)[0] for a, b in product(self.regular, repeat=2)}

    @property
    def methods(self) -> Mapping[tuple[str, str], str]:
        return {(a, b): self._entry(a, b)[1] for a, b in product(self.regular, repeat=2)}

    @cached_property
    def rates(self) -> Mapping[str, tuple[sp.Expr, sp.Expr] | None]:
        """For each other parameter, the density times the speed at the lower edge and at the upper."""
        symbols = self._density.model.symbols
        return {s.name: edge_rates(self._density, s) for s in symbols if s.name not in self.regular}

    @cached_property
    def jumps(self) -> Mapping[str, sp.Expr]:
        """|E d log f / d theta| for those, or NaN: Ghosal, "Reference priors in multiparameter nonregular
        cases", 1997.
        """
        algebra = self._density.algebra
        flows = {name: rates and algebra.expand(rates[0] - rates[1]) for name, rates in self.rates.items()}
        return {
            name: sp.nan
            if flow is None
            else shortest(algebra.sign(flow) * flow)
            if algebra.sign(flow)
            else abs(flow)
            for name, flow in flows.items()
        }

    def matrix(self, names: tuple[str, ...]) -> sp.Matrix:
        return sp.Matrix([[self._entry(row, column)[0] for column in names] for row in names])

    def _entry(self, *pair: str) -> tuple[sp.Expr, str]:
        return self._found(*sorted(pair, key=self.regular.index))

    def _find(self, *pair: str) -> tuple[sp.Expr, str]:
        density, forms = self._density, self._forms()
        announce(f"the Fisher information of log f = {density.log}")
        symbols = {name: density.model.parameter(name).symbol for name in self.regular}
        scores = {symbol: score(density, symbol) for symbol in symbols.values()}
        return _entry(density, forms, scores, symbols[pair[0]], symbols[pair[1]])


def _entry(
    density: Density, forms: list[Standard], scores: Mapping[sp.Symbol, sp.Expr], a: sp.Symbol, b: sp.Symbol
) -> tuple[sp.Expr, str]:
    both = scores[a] * scores[b]
    if both.has(sp.Derivative, sp.meijerg):
        raise DeriveError(
            f"the score {scores[a]} has a derivative that cannot be computed. "
            "Give a factor with --prior, or in a [prior] table."
        )
    stable = score(density, a, stable=True) * score(density, b, stable=True)
    direct = density.expectation(stable)
    # The plainest change of variable is the one most likely to meet a rule, and the tamest to integrate.
    plainest = sorted(forms, key=lambda form: sp.count_ops(form.inverse))

    def in_z(form: Standard, expression: sp.Expr) -> sp.Expr:
        return form.algebra.canonical(expression.xreplace({density.model.x: form.inverse}))

    def attempts() -> Iterator[tuple[sp.Expr | None, str]]:
        if sp.count_ops(both) <= _LONGEST_PRODUCT:
            # A corner in the density has no second derivative.
            quantity = both if both.has(sp.sign, Either) else -sp.diff(scores[a], b)
            yield moments.by_score_equations(density, quantity, list(scores.values())), "score equations"
            for form in dict.fromkeys([*forms[:1], *plainest[:3]]):
                yield moments.by_moment_rules(form, in_z(form, quantity)), "moment rules"
            for form in forms[:1]:
                recognised = f"constant recognised to {moments.RECOGNITION_DIGITS} digits"
                yield moments.by_constants(form, in_z(form, quantity)), recognised
        for form in plainest[:1]:
            yield Expectation(form.z, form.lower, form.upper, form.log_density, in_z(form, stable)), ""

    for found, method in attempts():
        if found is None or found.has(sp.nan, sp.zoo):
            continue
        entry, is_closed = shortest(found), not found.has(Expectation)
        if not (is_closed and sp.count_ops(entry) > _LONGEST_ENTRY) and density.probes.few.agree(
            entry, direct
        ):
            return entry, method if is_closed else "quadrature"
    return direct, "quadrature"


def shortest(expression: sp.Expr) -> sp.Expr:
    if expression.has(Expectation) or not polynomials.is_small(expression):
        return expression
    forms = [polynomials.factor(expression), sp.factor_terms(sp.expand(expression))]
    if expression.has(sp.gamma):
        forms.append(polynomials.in_low_degree(lambda low: sp.factor(sp.gammasimp(low)), expression))
    return min(forms, key=sp.count_ops)
