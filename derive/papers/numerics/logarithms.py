"""An integral as a nest of one-fold integrals over the real line, with every integrand kept as its logarithm.

Only the laws of logarithms and a change of variable are used: nothing here integrates anything.
"""

from functools import lru_cache
from itertools import product
from math import prod

import sympy as sp

from derive.symbolic.expressions.nodes import Internal

_MOST_TERMS = 400


class LogAbs(sp.Function):  # type: ignore[misc]
    """log |x|."""

    is_real = True


class LogSum(sp.Function):  # type: ignore[misc]
    """The log of a sum, from the logs of its terms."""

    is_real = True


class LogErfc(sp.Function):  # type: ignore[misc]
    """log erfc(x). SymPy would write erfc(-x) as 2 - erfc(x), which cancels in a tail."""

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
    if isinstance(expression, sp.erfc):
        return LogErfc(_with_areas(expression.args[0]))
    if isinstance(expression, sp.Add):
        constant, rest = expression.as_coeff_Add()
        factor, tail = rest.as_coeff_Mul()
        if isinstance(tail, sp.erfc) and constant == -2 * factor:
            return sp.log(abs(factor)) + LogErfc(-_with_areas(tail.args[0]))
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
def log_over(log: sp.Expr, limits: tuple[tuple[sp.Expr, ...], ...], centred: bool = False) -> sp.Expr:
    """The log of the integral of exp(log). The limits are (variable, lower, upper), innermost first.

    `centred` measures each variable from the data, and leaves squares whole. That is slower to evaluate, but
    nothing cancels when the data are far from zero and close together.
    """
    variables = frozenset(limit[0] for limit in limits)
    for variable, lower, upper in limits:
        value, slope, t = _change(log, variable, lower, upper, variables if centred else None)
        changed = {variable: value, sp.log(variable): log_of(value)}
        if centred and not (lower.is_infinite or upper.is_number):
            # The same value, measured from the end that the data set.
            changed[variable] = upper - (upper - lower) * sp.exp(-LogSum(0, t))
        log = _area(_terms(log.xreplace(changed) + slope, squares=not centred), t)
    return log


def _with_areas(expression: sp.Expr) -> sp.Expr:
    return expression.xreplace({inner: sp.exp(log_of(inner)) for inner in expression.atoms(sp.Integral)})


def _is_positive(term: sp.Expr) -> bool:
    return all(isinstance(f, sp.besseli | sp.besselk) or f.is_positive for f in sp.Mul.make_args(term))


def _may_overflow(total: sp.Expr) -> bool:
    powers = total.atoms(sp.Pow)
    return total.has(sp.exp, sp.besseli, sp.besselk) or any(not power.exp.is_number for power in powers)


def _change(
    log: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr, unknown: frozenset[sp.Symbol] | None
) -> tuple[sp.Expr, sp.Expr, Variable]:
    """The variable in terms of a real t, the log of its derivative, and t. With `unknown`, t is centred."""
    inner = [depth(term) for term in sp.Add.make_args(log) if variable in symbols_in(term)]
    t = Variable(f"{variable.name}_{max(inner, default=0)}", real=True)
    if lower.is_infinite and upper.is_infinite:
        value, slope = t + (_origin(log, variable, unknown) if unknown else 0), sp.S.Zero
    elif unknown and lower == 0 and upper.is_infinite:
        unit = _unit(log, variable, unknown)
        value, slope = unit * sp.exp(t), log_of(unit) + t
    elif lower.is_infinite or upper.is_infinite:
        value, slope = upper - sp.exp(t) if lower.is_infinite else lower + sp.exp(t), t
    else:
        value = lower + (upper - lower) * sp.exp(-LogSum(0, -t))
        slope = log_of(upper - lower) - LogSum(0, -t) - LogSum(0, t)
    return value, slope, t


def _origin(log: sp.Expr, variable: sp.Symbol, unknown: frozenset[sp.Symbol]) -> sp.Expr:
    """Some a that occurs as a - variable."""
    found = [
        total + variable if -variable in total.args else variable - total
        for total in log.atoms(sp.Add)
        if {variable, -variable} & set(total.args)
    ]
    return _first_known(found, log, unknown, sp.S.Zero)


def _unit(log: sp.Expr, variable: sp.Symbol, unknown: frozenset[sp.Symbol]) -> sp.Expr:
    """Some positive a that occurs as a/variable or its inverse, under an exponent that may be large."""
    bases = [power.base for power in log.atoms(sp.Pow) if not power.exp.is_number]
    found = [a for base in bases if base.has(variable) for a in (base * variable, variable / base)]
    return _first_known([a for a in found if a.is_positive], log, unknown, sp.S.One)


def _first_known(
    found: list[sp.Expr], log: sp.Expr, unknown: frozenset[sp.Symbol], default: sp.Expr
) -> sp.Expr:
    known = symbols_in(log) - unknown
    return min((a for a in found if symbols_in(a) <= known), key=sp.default_sort_key, default=default)


def _area(terms: list[sp.Expr], t: Variable) -> sp.Expr:
    # Like terms are collected exactly: far out in a heavy tail they would cancel in floating point.
    outside, inside = list[sp.Expr](), dict[sp.Expr, list[sp.Expr]]()
    for term in terms:
        factors = sp.Mul.make_args(term)
        moving = sp.Mul(*(factor for factor in factors if t in symbols_in(factor)))
        still = sp.Mul(*(factor for factor in factors if t not in symbols_in(factor)))
        (outside if moving == 1 else inside.setdefault(moving, [])).append(still)
    body = sp.Add(*(sp.Add(*coefficients) * moving for moving, coefficients in inside.items()))
    return sp.Add(*outside, LogArea(body, t))


def _terms(expression: sp.Expr, squares: bool) -> list[sp.Expr]:
    """Multiplied out, but not inside functions."""
    if isinstance(expression, sp.Add):
        return [term for part in expression.args for term in _terms(part, squares)]
    if isinstance(expression, sp.Mul):
        parts = [_terms(factor, squares) for factor in expression.args]
    elif squares and isinstance(expression, sp.Pow) and expression.exp in (2, 3):
        parts = [_terms(expression.base, squares)] * int(expression.exp)
    else:
        return [expression]
    if prod(map(len, parts)) > max(_MOST_TERMS, *map(len, parts)):
        return [expression]
    return [sp.Mul(*choice) for choice in product(*parts)]
