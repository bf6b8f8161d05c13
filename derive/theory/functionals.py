"""A model's mean, quantiles and survival probabilities, as functions of its parameters."""

from itertools import islice

import numpy as np
import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.functions import plain
from derive.symbolic.expressions.nodes import DiscreteExpectation, Expectation, Internal
from derive.symbolic.integrals.integration import closed_forms
from derive.symbolic.priors import moments
from derive.symbolic.priors.standardise import invert
from derive.theory.quantities import Term
from derive.theory.tools.calculus import Quantile, factored, ordinary
from derive.theory.tools.floats import Numbers
from derive.theory.tools.space import Space

# A discrete tail with at most so many terms below it is written out.
_MOST_TERMS = 4


def functional(space: Space, term: Term) -> sp.Expr:
    """In the symbols of one group's space. Each closed form is checked against the plain integral."""
    if term.kind == "parameter":
        return space.symbol(str(term.argument), None)
    if term.kind == "mean":
        return _mean(space)
    found = (_quantile if term.kind == "quantile" else _survival)(space, term.argument)
    return found.replace(lambda node: node.is_Add and node.is_number, sp.logcombine)


def _agree(space: Space, closed: sp.Expr, direct: sp.Expr) -> bool:
    """At every ordinary point where the plain integral settles, which must be most of them."""
    found, expected = space.points(closed), space.points(direct)
    settled = np.isfinite(expected)
    return bool(settled.mean() > 0.5 and np.allclose(found[settled], expected[settled], 1e-6, 1e-12))


def _mean(space: Space) -> sp.Expr:
    derivation, x = space.derivation, space.model.x
    density = derivation.density
    values = density.probes.grid
    sizes = values.floats(space.in_group(density.expectation(sp.sqrt(1 + x**2)), None))
    if not np.isfinite(sizes[:, : density.probes.first_far]).all():
        raise DeriveError(
            "the mean is not finite for every value of the parameters, so it cannot stand for one of them. "
            "Take quantile(0.5) in its place."
        )
    direct = space.in_group(density.expectation(x), None)
    candidates = [
        moments.by_moment_rules(form, form.algebra.canonical(form.inverse))
        for form in derivation.standard_forms
    ]
    if not any(map(space.model.moves_edge, space.model.symbols)):
        scores = [sp.diff(ordinary(density.log), symbol) for symbol in space.model.symbols]
        candidates.insert(0, moments.by_score_equations(density, x, scores))
    for form in derivation.standard_forms[:1]:
        # The moment rules fold an even density, which spoils a kernel such as exp(sigma z - z^2/2).
        if form.algebra.sign(form.inverse) > 0:
            body = form.algebra.expand(form.log_density + form.algebra.log(form.inverse))
            steps = closed_forms(form.algebra, body, form.z, form.lower, form.upper)
            candidates += [sp.exp(step.result) for step in islice(steps, 1) if not step.conditions]
        # Where no rule applies, a scale or a location at least comes out of the integral.
        terms = form.algebra.collect(form.inverse, form.z).items()
        ends = (form.z, form.lower, form.upper, form.log_density)
        candidates.append(
            sp.Add(*(c * (1 if shape == 1 else Expectation(*ends, shape)) for shape, c in terms))
        )
    closed = (space.in_group(factored(ordinary(found)), None) for found in candidates if found is not None)
    return next((found for found in closed if _agree(space, found, direct)), direct)


def _quantile(space: Space, p: sp.Expr) -> sp.Expr:
    derivation, model = space.derivation, space.model
    if derivation.survival is None:
        raise DeriveError("a discrete model's quantile moves in steps, so it cannot stand for a parameter.")
    x, support, log = model.x, model.support, derivation.density.log
    tail = _gathered(derivation, plain(derivation.survival.log))
    closed = None
    if tail.count(x) == 1:
        closed = invert(derivation.density.algebra, tail, sp.log(1 - p), x)
    candidates = [] if closed is None else [derivation.density.algebra.canonical(closed)]
    for form in derivation.standard_forms[:1]:
        rising = form.algebra.sign(sp.diff(form.inverse, form.z)) > 0
        point = Quantile(form.z, form.lower, form.upper, form.log_density, p if rising else 1 - p)
        # The median of a symmetric density.
        if not point.free_symbols and abs(Numbers({}).rough(point)) < 1e-9:
            point = sp.S.Zero
        candidates.append(form.inverse.xreplace({form.z: point}))
    z = Internal("z", **x.assumptions0)
    for candidate in candidates:
        below = Expectation(z, support.lower, candidate, log.xreplace({x: z}), sp.S.One)
        if _agree(space, p, space.in_group(below, None)):
            return space.in_group(candidate, None)
    return space.in_group(Quantile(z, support.lower, support.upper, log.xreplace({x: z}), p), None)


def _gathered(derivation: Derivation, tail: sp.Expr) -> sp.Expr:
    """With the terms in x together, so that it may occur only once."""
    return sp.collect(sp.factor_terms(tail), [derivation.model.x, sp.log(derivation.model.x)])


def _survival(space: Space, at: sp.Expr) -> sp.Expr:
    derivation, model = space.derivation, space.model
    x, support, log = model.x, model.support, derivation.density.log
    lower, upper = (space.in_group(end, None) for end in (support.lower, support.upper))
    if (
        space.sign(at - lower + int(model.discrete) * sp.Rational(1, 10**9)) <= 0
        or space.sign(upper - at) <= 0
    ):
        raise DeriveError(
            f"{at} is not inside the support for every value of the parameters, so survival({at}) is "
            "sometimes 0 or 1, and cannot stand for a parameter."
        )
    if derivation.survival is not None:
        z = Internal("z", **x.assumptions0)
        direct = space.in_group(Expectation(z, at, upper, log.xreplace({x: z}), sp.S.One), None)
        closed = space.in_group(sp.exp(ordinary(derivation.survival.log).xreplace({x: at})), None)
        return closed if _agree(space, closed, direct) else direct
    last = sp.floor(at)
    if last - lower >= _MOST_TERMS:
        return space.in_group(DiscreteExpectation(x, last + 1, upper, log, sp.S.One), None)
    return 1 - space.in_group(
        sp.Add(*(model.density.xreplace({x: sp.Integer(k)}) for k in range(lower, last + 1))), None
    )
