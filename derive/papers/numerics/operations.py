"""What each SymPy node means for mpmath numbers, and for arrays of floats."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from scipy import special

from derive.papers.numerics.logarithms import LogAbs, LogErfc, LogSum

Operations: TypeAlias = Mapping[type, Callable[..., Any]]

_SAME_NAME = (sp.sin, sp.cos, sp.tan, sp.asin, sp.atan, sp.asinh, sp.sinh, sp.cosh, sp.tanh, sp.sign, sp.log)
_ARITHMETIC: Operations = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: operator.pow,
    sp.Abs: abs,
}
# mpmath has no overflow, and would work for ever on exp(exp(100)).
_HUGE = 1e18


class BetaTail(sp.Function):  # type: ignore[misc]
    """BetaTail(a, b, x): the regularised incomplete beta function."""


class Where(sp.Function):  # type: ignore[misc]
    """Where(gap, below, above): one value where the gap is negative, and the other elsewhere."""


def as_choices(pieces: sp.Piecewise) -> sp.Expr:
    """Without conditions, so that every part has a number as its value. A boundary goes either way."""

    def choice(condition: sp.Basic, then: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
        if isinstance(condition, sp.And):
            return reduce(lambda inner, part: choice(part, inner, otherwise), condition.args, then)
        if isinstance(condition, sp.Or):
            return reduce(lambda inner, part: choice(part, then, inner), condition.args, otherwise)
        return then if condition is sp.true else Where(condition.lts - condition.gts, then, otherwise)

    return reduce(lambda rest, piece: choice(piece.cond, piece.expr, rest), reversed(pieces.args), sp.nan)


def _log_sum(*logs: Any) -> Any:
    return reduce(np.logaddexp, logs)


ON_ARRAYS: Operations = {
    **_ARITHMETIC,
    **{function: getattr(np, function.__name__) for function in (*_SAME_NAME, sp.exp)},
    sp.gamma: special.gamma,
    sp.loggamma: special.gammaln,
    sp.polygamma: special.polygamma,
    sp.erf: special.erf,
    sp.erfc: special.erfc,
    sp.uppergamma: lambda a, x: special.gammaincc(a, x) * special.gamma(a),
    sp.lowergamma: lambda a, x: special.gammainc(a, x) * special.gamma(a),
    sp.besseli: special.iv,
    sp.besselk: special.kv,
    sp.Min: lambda *values: reduce(np.minimum, values),
    sp.Max: lambda *values: reduce(np.maximum, values),
    sp.zeta: special.zeta,
    Where: lambda gap, below, above: np.where(gap < 0, below, above),
    BetaTail: special.betainc,
    LogAbs: lambda x: np.log(abs(x)),
    LogErfc: lambda x: special.log_ndtr(-x * np.sqrt(2)) + np.log(2),
    LogSum: _log_sum,
}
# The logs of functions that overflow.
LOGS_ON_ARRAYS: Operations = {
    sp.gamma: special.gammaln,
    sp.besseli: lambda order, x: np.log(special.ive(order, x)) + x,
    sp.besselk: lambda order, x: np.log(special.kve(order, x)) - x,
}


def on_numbers(context: Any) -> Operations:
    def exp(x: Any) -> Any:
        return context.exp(x) if abs(x) < _HUGE else context.zero if x.real < 0 else context.inf

    def power(base: Any, exponent: Any) -> Any:
        return base**exponent if abs(exponent) < _HUGE else exp(exponent * context.log(base))

    def log_sum(*logs: Any) -> Any:
        top = max(logs)
        return top + context.log(context.fsum(1 if log is top else exp(log - top) for log in logs))

    named = (*_SAME_NAME, sp.gamma, sp.loggamma, sp.erf, sp.erfc, sp.besseli, sp.besselk, sp.polygamma)
    return {
        **_ARITHMETIC,
        **{function: getattr(context, function.__name__) for function in named},
        sp.Pow: power,
        sp.exp: exp,
        sp.uppergamma: context.gammainc,
        sp.lowergamma: lambda a, x: context.gammainc(a, 0, x),
        sp.zeta: context.zeta,
        Where: lambda gap, below, above: below if gap < 0 else above,
        sp.Min: min,
        sp.Max: max,
        BetaTail: lambda a, b, x: context.betainc(a, b, 0, x, regularized=True),
        LogAbs: lambda x: context.log(abs(x)),
        LogErfc: lambda x: context.log(context.erfc(x)),
        LogSum: log_sum,
    }
