"""Closed forms that hold only for training samples."""

from dataclasses import dataclass

import sympy as sp

from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions import polynomials
from derive.symbolic.expressions.nodes import Expectation, depends
from derive.symbolic.integrals.integrand import views
from derive.symbolic.integrals.rules import gamma_with_gaps
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior


@dataclass(frozen=True)
class Expansion:
    """One group's part of a marginal that is exp(sum constant) Gamma(s) sum +-(sum rate + some gaps)^-s.

    s is the sum of the groups' shapes, plus `prior_shape`.
    """

    constant: sp.Expr
    shape: sp.Expr
    rate: sp.Expr
    gap: sp.Expr
    prior_shape: sp.Expr


def pivotal_remainder(derivation: Derivation, prior: Prior, free: tuple[str, ...]) -> sp.Expr | None:
    """The log-marginal of as many points as there are free parameters, up to a constant.

    If z = T(x) has a density without those parameters, they can be traded for the points' z. Where the
    Jacobian and the prior then cancel, what is left is free of them, and multiplies the probability of
    the region that the z cover: all of it for one point, and the half z1 < z2 for two.
    """
    model = derivation.model
    symbols = [model.parameter(name).symbol for name in free]
    if (
        len(free) not in (1, 2)
        or any(prior.factors[name].has(Expectation) for name in free)
        or any(model.moves_edge(symbol) for symbol in symbols)
    ):
        return None
    likelihood, algebra = derivation.marginals(Data.COMPLETE).likelihood, derivation.density.algebra
    points = [likelihood.minimum, likelihood.maximum][: len(free)]
    for form in derivation.standard_forms:
        if depends(form.log_density, *symbols):
            continue
        z = algebra.expand(algebra.log(form.forward) if form.z.is_positive else form.forward)
        values = sp.Matrix([z.xreplace({model.x: point}) for point in points])
        slopes = sp.Mul(*(sp.diff(value, point) for value, point in zip(values, points, strict=True)))
        ratio = polynomials.factor(
            slopes * sp.Mul(*(prior.factors[name] for name in free)) / values.jacobian(symbols).det()
        )
        if not depends(ratio, *symbols) and not ratio.has(sp.nan, sp.zoo):
            factors = (factor.as_base_exp() for factor in sp.Mul.make_args(ratio))
            return sp.Add(*(power * sp.log(sp.Abs(base)) for base, power in factors))
    return None


def expansion(
    derivation: Derivation, prior: Prior, separate: tuple[str, ...], common: str
) -> Expansion | None:
    """The marginal over one common parameter as an alternating sum, where it is one."""
    marginals, algebra = derivation.marginals(Data.COMPLETE), derivation.density.algebra
    parameter, inner = derivation.model.parameter(common), derivation.marginal(prior, separate)
    limits = (parameter.symbol, *marginals.limits(parameter, over_groups=True))
    log_prior = algebra.log(prior.factors[common])
    alone = {view.coordinate: view for view in views(algebra, log_prior, *limits)}
    for view in views(algebra, inner.log + log_prior, *limits) if not inner.conditions else ():
        found, without = gamma_with_gaps(view), alone.get(view.coordinate)
        if found and without and without.has_only() and without.constant == 0 and abs(found[0]) == 1:
            k, shape, rate, gaps = found
            if len(gaps) == 1:
                return Expansion(view.constant, shape - without.slope / k, rate, gaps[0], without.slope / k)
    return None
