"""One observation's Fisher information, and what stands in for it at a moving edge."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement

import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions import polynomials
from derive.symbolic.expressions.functions import Stable
from derive.symbolic.expressions.nodes import Expectation
from derive.symbolic.priors import moments
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.standardise import Standard


@dataclass(frozen=True)
class Information:
    # Over the parameters that move no edge of the support, for each pair of names in both orders.
    entries: Mapping[tuple[str, str], sp.Expr]
    methods: Mapping[tuple[str, str], str]
    # |E d log f / d theta| for the others (Ghosal, "Reference priors in multiparameter nonregular cases",
    # 1997).
    jumps: Mapping[str, sp.Expr]

    def matrix(self, names: tuple[str, ...]) -> sp.Matrix:
        return sp.Matrix([[self.entries[row, column] for column in names] for row in names])


def find_information(density: Density, forms: list[Standard]) -> Information:
    model = density.model
    regular = [symbol for symbol in model.symbols if not model.moves_edge(symbol)]
    scores = {symbol: sp.diff(_differentiable(density.log), symbol) for symbol in regular}
    entries, methods = {}, {}
    for a, b in combinations_with_replacement(regular, 2):
        entry, method = _entry(density, forms, scores, a, b)
        for pair in ((a.name, b.name), (b.name, a.name)):
            entries[pair], methods[pair] = entry, method
    jumps = {symbol.name: _jump(density, symbol) for symbol in model.symbols if symbol not in regular}
    return Information(entries, methods, jumps)


def _differentiable(expression: sp.Expr) -> sp.Expr:
    """A stable function is kept where it knows its own derivative, which is stable too."""
    return expression.replace(
        lambda node: isinstance(node, Stable) and "fdiff" not in vars(type(node)), lambda node: node.plain()
    )


def _entry(
    density: Density, forms: list[Standard], scores: Mapping[sp.Symbol, sp.Expr], a: sp.Symbol, b: sp.Symbol
) -> tuple[sp.Expr, str]:
    product = scores[a] * scores[b]
    if product.has(sp.Derivative, sp.meijerg):
        raise DeriveError(
            f"the score {scores[a]} has a derivative that cannot be computed. Give a [prior] table."
        )
    # A corner in the density has no second derivative.
    quantity = product if product.has(sp.sign) else -sp.diff(scores[a], b)
    direct = density.expectation(product)

    def confirmed(candidate: sp.Expr | None) -> sp.Expr | None:
        if candidate is None or candidate.has(sp.nan, sp.zoo):
            return None
        tidy = shortest(candidate)
        return tidy if density.probes.few.agree(tidy, direct) else None

    if (entry := confirmed(moments.by_score_equations(density, quantity, list(scores.values())))) is not None:
        return entry, "score equations"
    if not forms:
        entry = confirmed(density.expectation(quantity))
        return direct if entry is None else entry, "quadrature"

    def in_z(form: Standard, expression: sp.Expr) -> sp.Expr:
        return form.algebra.canonical(expression.xreplace({density.model.x: form.inverse}))

    # The plainest change of variable is the one most likely to meet a rule, and the tamest to integrate.
    plainest = sorted(forms, key=lambda form: sp.count_ops(form.inverse))
    for form in dict.fromkeys([forms[0], *plainest[:3]]):
        if (entry := confirmed(moments.by_moment_rules(form, in_z(form, quantity)))) is not None:
            return entry, "moment rules"
    if (entry := confirmed(moments.by_constants(forms[0], in_z(forms[0], quantity)))) is not None:
        recognised = f"constant recognised to {moments.RECOGNITION_DIGITS} digits"
        return entry, "quadrature" if entry.has(Expectation) else recognised
    # A square has no terms of both signs to cancel, so quadrature keeps more digits of it.
    form, integrand = plainest[0], product if a == b else quantity
    entry = confirmed(Expectation(form.z, form.lower, form.upper, form.log_density, in_z(form, integrand)))
    return direct if entry is None else entry, "quadrature"


def _jump(density: Density, symbol: sp.Symbol) -> sp.Expr:
    """By Leibniz's rule, the mean score is the density at the edge times the edge's speed."""
    model, algebra = density.model, density.algebra
    flow = sp.S.Zero
    for side, edge in ((1, model.support.lower), (-1, model.support.upper)):
        if edge.has(symbol):
            flow += side * sp.diff(edge, symbol) * sp.exp(algebra.limit(density.log, model.x, edge))
    if flow.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return sp.nan
    flow = algebra.expand(flow)
    agrees = density.probes.few.agree(
        flow, density.expectation(sp.diff(_differentiable(density.log), symbol))
    )
    return shortest(algebra.sign(flow) * flow) if agrees else sp.nan


def shortest(expression: sp.Expr) -> sp.Expr:
    if expression.has(Expectation):
        return expression
    forms = [polynomials.factor(expression), sp.factor_terms(sp.expand(expression))]
    if expression.has(sp.gamma):
        forms.append(polynomials.in_low_degree(lambda low: sp.factor(sp.gammasimp(low)), expression))
    return min(forms, key=sp.count_ops)
