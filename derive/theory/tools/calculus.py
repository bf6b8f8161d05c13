"""Derivatives, antiderivatives and factors of expressions that may hold integrals."""

from collections.abc import Callable

import sympy as sp
from sympy.integrals.rationaltools import ratint

from derive.symbolic.expressions import polynomials
from derive.symbolic.expressions.functions import Stable
from derive.symbolic.expressions.nodes import (
    Binder,
    Expectation,
    Internal,
    LogIntegral,
    Tabulated,
    depends,
    in_order,
    split,
)


class Quantile(Binder):
    """Where the integral of a density from its lower end reaches p. The bodies are (log_density, p)."""


def integral(body: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """An integral that is left as it is, with what does not depend on its variable outside."""
    outside, inside = split(body, variable)
    return outside * Expectation(variable, lower, upper, sp.S.Zero, inside)


def ordinary(expression: sp.Expr) -> sp.Expr:
    """Without the nodes that only say how to compute it, unless one knows its own derivative."""
    return expression.replace(
        lambda node: (
            isinstance(node, Tabulated) or (isinstance(node, Stable) and "fdiff" not in vars(type(node)))
        ),
        lambda node: node.args[3] if isinstance(node, Tabulated) else node.plain(),
    )


def _hidden(expression: sp.Expr) -> dict[sp.Expr, sp.Symbol]:
    """A symbol for each outermost integral."""
    found: dict[sp.Expr, sp.Symbol] = {}
    walk = sp.preorder_traversal(expression)
    for node in walk:
        if isinstance(node, Binder):
            found.setdefault(node, Internal(f"hidden_{len(found)}", real=True))
            walk.skip()
    return found


def outside_integrals(routine: Callable[[sp.Expr], sp.Expr], expression: sp.Expr) -> sp.Expr:
    """Run one of SymPy's routines, which would rearrange an integral's arguments, around the integrals."""
    hidden = _hidden(expression)
    return routine(expression.xreplace(hidden)).xreplace({new: old for old, new in hidden.items()})


def factored(expression: sp.Expr) -> sp.Expr:
    return outside_integrals(polynomials.factor, expression)


def with_squares(total: sp.Expr) -> sp.Expr:
    """A sum with a square completed, if that is shorter: a quadratic form is then plainly positive."""
    if not total.is_Add or total.has(Binder):
        return total
    forms = [total]
    for name in in_order(total.atoms(sp.Symbol, sp.NumberSymbol)):
        polynomial = total.as_poly(name)
        if polynomial is not None and polynomial.degree() == 2:
            a, b, c = polynomial.all_coeffs()
            middle = sp.collect(sp.expand(b / (2 * a)), in_order(total.free_symbols), sp.logcombine)
            forms.append(a * (name + middle) ** 2 + polynomials.factor(c - b**2 / (4 * a)))
    return min(forms, key=sp.count_ops)


def derivative(expression: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    hidden = _hidden(expression)
    outer = expression.xreplace(hidden)
    inner = (
        sp.diff(outer, new) * _of_integral(old, symbol) for old, new in hidden.items() if depends(old, symbol)
    )
    return sp.Add(sp.diff(outer, symbol), *inner).xreplace({new: old for old, new in hidden.items()})


def _of_integral(node: Binder, symbol: sp.Symbol) -> sp.Expr:
    """Leibniz's rule. A quantile q keeps F(q) = p, so it moves by -(dF/d symbol)/f(q)."""
    variable, (lower, upper), log = node.variable, node.limits, ordinary(node.bodies[0])
    if isinstance(node, Quantile):
        kept = Expectation(variable, lower, Internal("end", **variable.assumptions0), log, sp.S.One)
        change = _of_integral(kept, symbol).xreplace({kept.limits[1]: node})
        return -change * sp.exp(-log.xreplace({variable: node}))
    if isinstance(node, LogIntegral):
        return _of_integral(Expectation(variable, lower, upper, log, sp.S.One), symbol) * sp.exp(-node)
    factor = ordinary(node.bodies[1])
    inside = derivative(factor, symbol) + factor * derivative(log, symbol)
    ends = (
        side * derivative(end, symbol) * (factor * sp.exp(log)).xreplace({variable: end})
        for side, end in ((-1, lower), (1, upper))
        if depends(end, symbol)
    )
    return sp.Add(node.func(variable, lower, upper, log, inside) if inside != 0 else 0, *ends)


def antiderivative(expression: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    """Of a sum of powers, or of a rational function with rational coefficients. The caller checks it."""
    constant, moving = split(factored(expression), symbol)
    terms = [
        term.as_coeff_exponent(symbol) for term in sp.Add.make_args(outside_integrals(sp.expand, moving))
    ]
    if not any(depends(coefficient, symbol) for coefficient, _ in terms):
        powers = (c * (sp.log(symbol) if k == -1 else symbol ** (k + 1) / (k + 1)) for c, k in terms)
        return constant * sp.Add(*powers)
    if not moving.is_rational_function(symbol) or moving.has(sp.Function, sp.NumberSymbol):
        return None
    found = ratint(moving, symbol)
    return None if found.has(sp.RootSum, sp.I) else constant * found
