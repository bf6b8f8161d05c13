"""An integral as a nest of one-fold integrals over the real line, with every integrand kept as its logarithm.

Only the laws of logarithms and a change of variable are used: nothing here integrates anything.
"""

from functools import lru_cache
from itertools import product
from math import prod

import sympy as sp

from derive.symbolic.nodes import Internal

_MOST_TERMS = 400


class LogAbs(sp.Function):  # type: ignore[misc]
    """log |x|."""

    is_real = True


class LogSum(sp.Function):  # type: ignore[misc]
    """The log of a sum, from the logs of its terms."""

    is_real = True


class LogArea(sp.Function):  # type: ignore[misc]
    """LogArea(body, t): the log of the integral of exp(body) over all real t."""

    is_real = True


class Variable(Internal):
    """The variable of a LogArea."""


@lru_cache(maxsize=2**16)
def symbols_in(expression: sp.Expr) -> frozenset[sp.Symbol]:
    """The free symbols."""
    if isinstance(expression, sp.Symbol | sp.Integral | sp.Sum):
        return frozenset(expression.free_symbols)
    found = frozenset[sp.Symbol]().union(*map(symbols_in, expression.args))
    return found - {expression.args[1]} if isinstance(expression, LogArea) else found


@lru_cache(maxsize=2**16)
def depth(expression: sp.Expr) -> int:
    """How many integrals are nested in it."""
    return max(map(depth, expression.args), default=0) + isinstance(expression, LogArea)


@lru_cache(maxsize=2**14)
def log_of(expression: sp.Expr) -> sp.Expr:
    """The log of the absolute value, as a sum."""
    if isinstance(expression, sp.Mul):
        return sp.Add(*map(log_of, expression.args))
    if isinstance(expression, sp.exp):
        return _with_areas(expression.args[0])
    if isinstance(expression, sp.Pow):
        return _with_areas(expression.exp) * log_of(expression.base)
    if isinstance(expression, sp.Integral):
        return log_over(log_of(expression.function), expression.limits)
    if (
        isinstance(expression, sp.Add)
        and all(map(_is_positive, expression.args))
        and _may_overflow(expression)
    ):
        return LogSum(*map(log_of, expression.args))
    if expression.is_Atom and expression.is_positive:
        return sp.log(expression)
    return LogAbs(_with_areas(expression))


@lru_cache(maxsize=2**10)
def log_over(log: sp.Expr, limits: tuple[tuple[sp.Expr, ...], ...]) -> sp.Expr:
    """The log of the integral of exp(log). The limits are (variable, lower, upper), innermost first."""
    for variable, lower, upper in limits:
        log = _integrate_out(log, variable, lower, upper)
    return log


def _with_areas(expression: sp.Expr) -> sp.Expr:
    return expression.xreplace({inner: sp.exp(log_of(inner)) for inner in expression.atoms(sp.Integral)})


def _is_positive(term: sp.Expr) -> bool:
    return all(isinstance(f, sp.besseli | sp.besselk) or f.is_positive for f in sp.Mul.make_args(term))


def _may_overflow(total: sp.Expr) -> bool:
    powers = total.atoms(sp.Pow)
    return total.has(sp.exp, sp.besseli, sp.besselk) or any(not power.exp.is_number for power in powers)


def _integrate_out(log: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    inner = [depth(term) for term in sp.Add.make_args(log) if variable in symbols_in(term)]
    t = Variable(f"{variable.name}_{max(inner, default=0)}", real=True)
    if lower.is_infinite and upper.is_infinite:
        value, slope = t, sp.S.Zero
    elif lower.is_infinite or upper.is_infinite:
        value, slope = upper - sp.exp(t) if lower.is_infinite else lower + sp.exp(t), t
    else:
        value = lower + (upper - lower) * sp.exp(-LogSum(0, -t))
        slope = log_of(upper - lower) - LogSum(0, -t) - LogSum(0, t)
    # Like terms are collected exactly: far out in a heavy tail they would cancel in floating point.
    outside, inside = list[sp.Expr](), dict[sp.Expr, list[sp.Expr]]()
    changed = {variable: value, sp.log(variable): log_of(value)}
    for term in _terms(log.xreplace(changed) + slope):
        factors = sp.Mul.make_args(term)
        moving = sp.Mul(*(factor for factor in factors if t in symbols_in(factor)))
        still = sp.Mul(*(factor for factor in factors if t not in symbols_in(factor)))
        (outside if moving == 1 else inside.setdefault(moving, [])).append(still)
    body = sp.Add(*(sp.Add(*coefficients) * moving for moving, coefficients in inside.items()))
    return sp.Add(*outside, LogArea(body, t))


def _terms(expression: sp.Expr) -> list[sp.Expr]:
    """Multiplied out, but not inside functions."""
    if isinstance(expression, sp.Add):
        return [term for part in expression.args for term in _terms(part)]
    if isinstance(expression, sp.Mul):
        parts = [_terms(factor) for factor in expression.args]
    elif isinstance(expression, sp.Pow) and expression.exp in (2, 3):
        parts = [_terms(expression.base)] * int(expression.exp)
    else:
        return [expression]
    if prod(map(len, parts)) > max(_MOST_TERMS, *map(len, parts)):
        return [expression]
    return [sp.Mul(*choice) for choice in product(*parts)]
