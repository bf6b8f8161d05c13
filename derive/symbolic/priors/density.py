"""A model's log-density in normal form, checked to be a density, and its survival function."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from derive.models.definition import Model
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.functions import Log1mExp, LogExprel
from derive.symbolic.expressions.nodes import (
    DiscreteExpectation,
    Expectation,
    Internal,
    LogIntegral,
    LogTail,
    Smaller,
)
from derive.symbolic.expressions.probes import Probes
from derive.symbolic.expressions.rewrites import stabilise
from derive.symbolic.integrals.integration import QUADRATURE, Integrator, LogValue, Step

# Constants are often typed as decimals; a density is accepted only if they are right to this.
_NORMALISED, _FAR_NORMALISED = 1e-14, 1e-9
# From this y on, 1 - exp(-exp(y)) is 1 to any number of digits.
_CAP = 30


@dataclass(frozen=True, eq=False)
class Density:
    model: Model
    probes: Probes
    algebra: Algebra
    log: sp.Expr

    def expectation(self, factor: sp.Expr) -> sp.Expr:
        node = DiscreteExpectation if self.model.discrete else Expectation
        return node(self.model.x, self.model.support.lower, self.model.support.upper, self.log, factor)


def checked_density(model: Model) -> Density:
    probes = Probes(model)
    algebra = Algebra(probes.everywhere, model.x)
    heights = stabilise(model.density)
    # At the corners a value may be past computing, so only a negative one counts.
    for values, bad in (
        (probes.scattered, ~(probes.scattered.floats(heights) >= 0)),
        (probes.corners, probes.corners.floats(heights) < -_NORMALISED),
    ):
        if bad.any():
            raise DeriveError(
                f"the density is negative or not a real number at {_describe(values, int(bad.argmax()))}. "
                "Narrow the support or the parameters' ranges, or correct the formula."
            )
    density = Density(model, probes, algebra, algebra.expand(algebra.log(model.density)))
    if not probes.few.agree(density.log, sp.log(model.density)):
        raise DeriveError(
            f"the logarithm of the density {model.density} could not be split into terms. "
            "Write it as a product of factors that are each positive."
        )
    is_far = np.arange(len(probes.moves)) >= probes.first_far
    allowed = np.where(is_far, _FAR_NORMALISED, _NORMALISED)
    masses = np.broadcast_to(
        probes.grid.floats(density.expectation(sp.S.One), allowed, 1.0), (1, len(allowed))
    )
    for index, mass in enumerate(masses[0]):
        if not abs(mass - 1) <= allowed[index] and (np.isfinite(mass) or not is_far[index]):
            verb = "sum" if model.discrete else "integrate"
            found = (
                f"it gives {mass:.15g}" if np.isfinite(mass) else "it diverges, or is too rough to integrate,"
            )
            raise DeriveError(
                f"the density does not {verb} to 1 over its support: {found} at "
                f"{_describe(probes.grid, index)}. Check the normalising constant (write pi and "
                "sqrt(2), not decimals), the support and the ranges."
            )
    return density


def log_survival(density: Density) -> LogValue:
    """log P(X > x), for x inside the support."""
    model, algebra, few = density.model, density.algebra, density.probes.few
    t = Internal("t", **model.x.assumptions0)
    inner = algebra.with_variable(t, model.x)
    start = LogValue(inner.expand(density.log.xreplace({model.x: t}), squares=True))
    integrator, limits = Integrator(inner, few), (t, model.x, model.support.upper)
    if model.survival is None:
        found = integrator.by_rule(start, *limits)
        if found and not found.conditions:
            return LogValue(algebra.expand(found.log), (), found.steps)
        body = density.log.xreplace({model.x: t})
        tail = LogTail(*limits, body)
        return LogValue(tail, (), (Step(QUADRATURE, *limits, body, tail),))
    given = algebra.expand(algebra.log(model.survival))
    if algebra.sign(model.survival) <= 0 or not few.agree(given, LogIntegral(*limits, start.log)):
        raise DeriveError(
            f"survival = {model.survival} is not the integral of the density from x upwards. "
            "Correct it, or remove it to have it derived."
        )
    return LogValue(given)


def log_cdf(density: Density, survival: LogValue) -> LogValue:
    """log P(X <= x), for x inside the support. A rule is tried first, since 1 - S loses the lower tail."""
    model, algebra = density.model, density.algebra
    t = Internal("t", **model.x.assumptions0)
    body, limits = density.log.xreplace({model.x: t}), (t, model.support.lower, model.x)
    attempts = [(model.x, body, limits)]
    # Some rules do upper tails only, and a reflection makes this one of those.
    if model.support.lower in (0, -sp.oo):
        mirror, jacobian = (t**-1, -2 * sp.log(t)) if model.support.lower == 0 else (-t, sp.S.Zero)
        start = mirror.xreplace({t: model.x})
        attempts.append((start, body.xreplace({t: mirror}) + jacobian, (t, start, sp.oo)))
    for definition, integrand, ends in attempts[: 1 if model.x.is_negative else 2]:
        inner = algebra.with_variable(t, definition)
        integrator = Integrator(inner, density.probes.few)
        found = integrator.by_rule(LogValue(inner.expand(integrand, squares=True)), *ends)
        if found and not found.conditions:
            return LogValue(_past_underflow(algebra, algebra.expand(found.log)), (), found.steps)
    if not survival.quadratures:
        return LogValue(_past_underflow(algebra, Log1mExp(-survival.log)))
    head = LogTail(*limits, body)
    return LogValue(head, (), (Step(QUADRATURE, *limits, body, head),))


def _past_underflow(algebra: Algebra, expression: sp.Expr) -> sp.Expr:
    """log(1 - exp(-exp(y))) is y + log((1 - exp(-exp(y)))/exp(y)), which holds where exp(y) underflows."""

    def rewrite(node: sp.Expr) -> sp.Expr:
        y = Smaller(algebra.expand(algebra.log(node.args[0])), _CAP)
        return y + LogExprel(-sp.exp(y))

    return expression.replace(
        lambda node: (
            isinstance(node, Log1mExp) and any(isinstance(f, sp.exp) for f in sp.Mul.make_args(node.args[0]))
        ),
        rewrite,
    )


def uncapped(expression: sp.Expr) -> sp.Expr:
    """As a reader would write it, who has no overflow to fear."""
    capped = [node for node in expression.atoms(Smaller) if node.args[1] == _CAP]
    return expression.xreplace({node: node.args[0] for node in capped})


def _describe(values: Values, index: int) -> str:
    return ", ".join(f"{symbol} = {float(row[0, index]):.4g}" for symbol, row in values.symbols.items())
