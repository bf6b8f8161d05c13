"""Expectations in closed form: from the score equations, by moment rules, or as a recognised constant."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from derive.runtime.arithmetics.precise import Precise
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.functions import Stable
from derive.symbolic.expressions.nodes import Expectation, Internal, depends, in_order, split
from derive.symbolic.expressions.polynomials import in_low_degree, is_small
from derive.symbolic.integrals.integration import closed_forms
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.standardise import Standard

RECOGNITION_DIGITS = 32
_LONG = 20
_BASES = (
    (1,),
    (1, sp.pi**2),
    (1, sp.pi**2, sp.EulerGamma, sp.EulerGamma**2),
    (1, sp.pi, sp.pi**2, sp.log(2), sp.log(2) ** 2),
)


def by_score_equations(density: Density, quantity: sp.Expr, scores: Sequence[sp.Expr]) -> sp.Expr | None:
    """Every score has mean zero, which in an exponential family fixes the means of all the statistics."""
    algebra, x = density.algebra, density.model.x
    tables = [algebra.collect(algebra.expand(item, squares=True), x) for item in (quantity, *scores)]
    unknowns = {
        shape: Internal(f"mean_{i}") for i, shape in enumerate(in_order(set().union(*tables) - {sp.S.One}))
    }
    wanted, *equations = (
        sp.Add(*(c * unknowns.get(shape, 1) for shape, c in table.items())) for table in tables
    )
    needed = [mean for mean in unknowns.values() if any(depends(equation, mean) for equation in equations)]
    if depends(wanted, *unknowns.values()) and 0 < len(needed) <= len(equations):
        wanted = in_low_degree(
            lambda system: _substituted(*system, unknowns=needed), sp.Tuple(wanted, *equations)
        )
    return None if depends(wanted, *unknowns.values()) else wanted


def _substituted(wanted: sp.Expr, *equations: sp.Expr, unknowns: Sequence[sp.Symbol]) -> sp.Expr:
    """The equations are linear, so long coefficients are solved for under names of their own."""
    matrix, constants = sp.linear_eq_to_matrix(equations, list(unknowns))
    long = {item: sp.Dummy() for item in (*matrix, *constants) if sp.count_ops(item) > _LONG}
    system = matrix.xreplace(long) * sp.Matrix(unknowns) - constants.xreplace(long)
    solutions = sp.solve(list(system), unknowns, dict=True, simplify=False, check=False)
    if not solutions:
        return wanted
    found = wanted.xreplace(solutions[0]).xreplace({name: item for item, name in long.items()})
    return sp.cancel(found) if is_small(found) and not long else found


def by_moment_rules(form: Standard, quantity: sp.Expr) -> sp.Expr | None:
    """A factor log(E) is the derivative of E^s at s = 0, and E^s joins the density's kernel."""
    # Folding removes |z| and odd terms, but leaves exp(k z) on a half-line, where no rule may reach it.
    folded = _folded(form, quantity)
    found = _term_by_term(*folded)
    return _term_by_term(form, quantity) if found is None and folded[0] is not form else found


def _term_by_term(form: Standard, quantity: sp.Expr) -> sp.Expr | None:
    total = sp.S.Zero
    for shape, coefficient in form.algebra.collect(quantity, form.z).items():
        moment = sp.S.One if shape == 1 else _moment(form, shape)
        if moment is None:
            return None
        total += coefficient * moment
    return total


def _folded(form: Standard, quantity: sp.Expr) -> tuple[Standard, sp.Expr]:
    """Under an even density, the mean of q(z) is that of (q(w) + q(-w))/2 with w = |z|."""
    if form.lower != -form.upper or form.log_density != form.log_density.xreplace({form.z: -form.z}):
        return form, quantity
    w = Internal("w", positive=True)
    algebra = form.algebra.with_variable(w, sp.Abs(form.z))
    log_density = algebra.expand(form.log_density.xreplace({form.z: w}) + sp.log(2))
    even = algebra.expand(sum(quantity.xreplace({form.z: side * w}) for side in (1, -1)) / 2)
    return replace(form, z=w, lower=sp.S.Zero, log_density=log_density, algebra=algebra), even


def _moment(form: Standard, shape: sp.Expr) -> sp.Expr | None:
    body, sign = form.log_density, 1
    orders: dict[sp.Symbol, int] = {}
    for factor in sp.Mul.make_args(shape):
        base, power = factor.as_base_exp()
        if (isinstance(base, sp.log) or not form.algebra.sign(base)) and power.is_Integer and power > 0:
            tilt = Internal(f"s_{len(orders)}", positive=True)
            body, orders[tilt] = body + tilt * base, int(power)
        elif form.algebra.sign(factor):
            body, sign = body + form.algebra.log(factor), sign * form.algebra.sign(factor)
        else:
            return None
    untilted = dict.fromkeys(orders, sp.S.Zero)
    for step in closed_forms(form.algebra, body, form.z, form.lower, form.upper):
        finite = all(form.algebra.sign(condition.xreplace(untilted)) > 0 for condition in step.conditions)
        if finite and not step.result.has(Stable):
            derivative = sp.diff(sp.exp(step.result), *orders.items()) if orders else sp.exp(step.result)
            value = form.algebra.canonical(derivative.xreplace(untilted))
            return sign * sp.expand_func(value.replace(sp.loggamma, lambda a: sp.log(sp.gamma(a))))
    return None


def by_constants(form: Standard, quantity: sp.Expr) -> sp.Expr | None:
    """Where z has no parameters left, each coefficient is a number, and may be a familiar one."""
    groups: dict[sp.Expr, sp.Expr] = {}
    parameters = in_order(quantity.free_symbols - {form.z})
    for term in form.algebra.terms(quantity):
        numeric, symbolic = split(term, *parameters)
        groups[symbolic] = groups.get(symbolic, 0) + numeric
    if form.log_density.free_symbols - {form.z} or any(depends(symbolic, form.z) for symbolic in groups):
        return None
    constants = (
        Expectation(form.z, form.lower, form.upper, form.log_density, part) for part in groups.values()
    )
    return sp.Add(
        *(symbolic * _recognise(constant) for symbolic, constant in zip(groups, constants, strict=True))
    )


def _recognise(constant: sp.Expr) -> sp.Expr:
    """An integer relation with small coefficients that holds to RECOGNITION_DIGITS; else the integral."""
    values = Values(Precise(RECOGNITION_DIGITS), {})
    context, number = values.mp.context, values(constant)[0, 0]
    tolerance = context.mpf(10) ** (2 - RECOGNITION_DIGITS)
    if not abs(number) >= tolerance:
        return sp.S.Zero if abs(number) < tolerance else constant
    for basis in _BASES:
        vector = [number, *(values(element)[0, 0] for element in basis)]
        relation = context.pslq(vector, tol=tolerance, maxcoeff=1000, maxsteps=10_000)
        if relation and relation[0]:
            return (
                -sp.Add(*(c * element for c, element in zip(relation[1:], basis, strict=True))) / relation[0]
            )
    return constant
