"""The value of an expression, integrals included, at a point."""

import time
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath
import numpy as np
import sympy as sp

from derive.papers.numerics.integration import LogIntegrand, Peak, locate, log_integral, precise_log_integral
from derive.papers.numerics.logarithms import LogAbs, LogArea, Variable, depth, log_of, log_over, symbols_in
from derive.papers.numerics.operations import LOGS_ON_ARRAYS, ON_ARRAYS, Operations, as_choices, on_numbers
from derive.papers.numerics.summits import every_peak, only_peak
from derive.runtime.base.errors import DeriveError

# An mpmath number. NaN stands for no real value, as of a divergent integral.
Real: TypeAlias = Any
_Compiled: TypeAlias = Callable[[dict[Any, Any]], Any]

DEEPEST = 3
_INTEGRAL_DIGITS = 18
_NODES = (24, 36, 54, 81, 122, 183, 275)
# For the outermost integral of a thorough search, whose peak may have shoulders.
_MORE_NODES = (413, 620, 930)
_SETTLED = 1e-10
# A peak whose logarithm is this large is rounding error, far out along a tail that does not decay.
_NOISE = 1e10
_ROWS_AT_ONCE = 256
_SIGN_PROBES = ((0.5, 0.5), (0.02, 0.1), (0.2, 0.9), (0.8, 0.3), (0.98, 0.7))


class UnsettledError(DeriveError):
    """An integral that these methods cannot do, though it may have a value."""


class Numerics:
    """Keeps the integrals that it has done. With `precise`, one-fold integrals are done in mpmath.

    The usual search expects one peak of ordinary place and width. With `thorough`, it expects nothing.
    """

    def __init__(self, precise: bool = False, digits: int = 40, thorough: bool = False) -> None:
        self.context, self.quadrature = mpmath.mp.clone(), mpmath.mp.clone()
        self.context.dps, self.quadrature.dps = digits, _INTEGRAL_DIGITS
        self.precise, self.thorough = precise, thorough
        # By `time.thread_time`, so that a busy machine changes no verdict.
        self.until = np.inf
        self.operations = on_numbers(self.context)
        self.areas: dict[object, Real] = {}

    def at(self, point: Mapping[sp.Symbol, Fraction | Real]) -> "Point":
        return Point(self, point)

    def number(self, value: Fraction | Real) -> Real:
        if isinstance(value, Fraction):
            return self.context.mpf(value.numerator) / value.denominator
        return self.context.mpf(value)


class Point:
    def __init__(self, numerics: Numerics, values: Mapping[sp.Symbol, Fraction | Real]) -> None:
        self._numerics, self._context, self._given = numerics, numerics.context, values
        self._known: dict[sp.Expr, Real] = {}

    def __call__(self, expression: sp.Expr) -> Real:
        if expression not in self._known:
            try:
                value = self._value(expression)
            except DeriveError:
                raise
            except (ZeroDivisionError, ValueError, OverflowError):
                value = self._context.nan
            self._known[expression] = value if isinstance(value, self._context.mpf) else self._context.nan
        return self._known[expression]

    def function(self, expression: sp.Expr, symbol: sp.Symbol) -> Callable[[Real], Real]:
        """The expression as a function of one symbol, with the others at this point."""
        t = Variable(symbol.name, **symbol.assumptions0)
        compiled = self._on_numbers(expression.xreplace({symbol: t}), self._context)
        return lambda value: compiled({t: value})

    def array_function(self, expression: sp.Expr, symbol: sp.Symbol) -> LogIntegrand:
        """The same, for an array of floats."""
        t = Variable(symbol.name, **symbol.assumptions0)
        return self._integrand(expression.xreplace({symbol: t}), t, _NODES[1])

    def _integrand(self, body: sp.Expr, t: sp.Symbol, nodes: int) -> LogIntegrand:
        if time.thread_time() > self._numerics.until:
            raise UnsettledError("an integral took too long.")
        compiled = self._on_arrays(body, nodes)
        return lambda places: np.broadcast_to(compiled({t: places}), places.shape)

    def _value(self, expression: sp.Expr) -> Real:
        if expression.is_Symbol:
            return self._numerics.number(self._given[expression])
        if expression.is_Rational:
            return self._context.mpf(expression.p) / expression.q
        if expression is sp.zoo:
            return self._context.inf
        if expression.is_Atom:
            is_real = expression.is_real
            return (
                self._context.mpf(str(expression.evalf(self._context.dps))) if is_real else self._context.nan
            )
        if isinstance(expression, sp.Piecewise):
            return self(as_choices(expression))
        if isinstance(expression, sp.Integral):
            sign = 1 if self._numerics.precise else self._sign(expression)
            log = log_over(log_of(expression.function), expression.limits, self._numerics.thorough)
            return sign * self._context.exp(self(log)) if sign else sign * self._context.one
        if isinstance(expression, LogArea):
            key = (expression, frozenset((s, self._given[s]) for s in symbols_in(expression)))
            if key not in self._numerics.areas:
                with np.errstate(all="ignore"):
                    self._numerics.areas[key] = self._context.mpf(self._area(expression))
            return self._numerics.areas[key]
        return _operation(self._numerics.operations, expression)(*map(self, expression.args))

    def _sign(self, integral: sp.Integral) -> Real:
        """Integrands are handled as logarithms, so their sign is found apart, at a few points."""
        signs = set()
        for shares in _SIGN_PROBES:
            values, sign = dict(self._given), 1
            for at, (variable, *ends) in enumerate(reversed(integral.limits)):
                inner = self._numerics.at(values)
                lower, upper = (
                    self._context.mpf(float(end)) if end.is_infinite else inner(end) for end in ends
                )
                values[variable] = _between(self._context, shares[at % 2], lower, upper)
                sign *= 1 if lower < upper else -1
            function = integral.function
            while inside := function.atoms(sp.Integral):
                function = function.xreplace(dict.fromkeys(inside, sp.S.One))
            value = self._numerics.at(values)(function)
            if self._context.isnan(value):
                return value
            signs |= {sign * self._context.sign(value)} - {0}
        if len(signs) > 1:
            raise DeriveError("an integrand changes sign. Split the integral into parts that do not.")
        return signs.pop() if signs else 0

    def _area(self, area: LogArea) -> Real:
        if depth(area) > DEEPEST:
            raise UnsettledError(
                f"{depth(area)} integrals are nested, and the limit is {DEEPEST}. Use fewer groups."
            )
        body, t = area.args
        is_precise, is_deep = self._numerics.precise and depth(area) == 1, depth(area) == DEEPEST
        is_thorough, first = self._numerics.thorough, self._integrand(body, t, _NODES[0])
        if is_thorough:
            peak = every_peak(first, np.array([self(part) for part in _constants(body)], float))
        else:
            peak = locate(first, (), fall=44 if is_precise else 32)
        if np.isnan(peak.reach).any() or abs(peak.height).max() > _NOISE:
            return np.nan
        if is_precise and not is_thorough:
            exact = self._on_numbers(body, self._numerics.quadrature)
            log, error = precise_log_integral(
                self._numerics.quadrature, lambda place: exact({t: place}), peak
            )
            if error < _SETTLED:
                return log
        else:
            # Hard integrands are noisy, and two noisy values can agree by chance.
            logs, needed = list[float](), 3 if is_thorough else 2
            for nodes in (_NODES + _MORE_NODES * is_thorough)[: 4 if is_deep else None]:
                parts = log_integral(self._integrand(body, t, min(nodes, _NODES[-1])), peak, nodes)
                logs.append(float(np.logaddexp.reduce(parts.ravel())))
                spread = np.ptp(logs[-needed:]) if len(logs) >= needed else np.inf
                if np.isnan(logs[-1]) or spread < _SETTLED * (100 if is_deep else 1):
                    return logs[-1]
        raise UnsettledError(
            "an integral could not be found to ten digits. It may diverge; check its limits."
        )

    def _on_numbers(self, expression: sp.Expr, context: Any) -> _Compiled:
        operations = on_numbers(context)

        def build(node: sp.Expr) -> _Compiled:
            if _is_constant(node):
                value = context.mpf(self(node))
                return lambda _: value
            return _applied(operations, node, build)

        return build(expression)

    def _on_arrays(self, expression: sp.Expr, nodes: int) -> _Compiled:
        def build(node: sp.Expr) -> _Compiled:
            if _is_constant(node):
                value = np.float64(self(node))
                return lambda _: value
            if isinstance(node, LogArea):
                search = only_peak if self._numerics.thorough else locate
                return _integrated(node, build(node.args[0]), nodes, search)
            if isinstance(node, LogAbs) and type(node.args[0]) in LOGS_ON_ARRAYS:
                return _applied(LOGS_ON_ARRAYS, node.args[0], build)
            growing = [f for f in sp.Mul.make_args(node) if _is_exponential(f)]
            if len(growing) > 1 or any(isinstance(factor, sp.Pow) for factor in growing):
                # One exponential for them all, since each alone may overflow.
                log = build(sp.Add(*map(log_of, growing)))
                rest = build(sp.Mul(*(f for f in sp.Mul.make_args(node) if f not in growing)))
                return lambda scope: rest(scope) * np.exp(log(scope))
            return _applied(ON_ARRAYS, node, build)

        return build(expression)


def _between(context: Any, share: float, lower: Real, upper: Real) -> Real:
    odds = context.mpf(share / (1 - share))
    if context.isinf(lower):
        return context.log(odds) if context.isinf(upper) else upper - odds
    return lower + (odds if context.isinf(upper) else (upper - lower) * share)


def _is_constant(expression: sp.Expr) -> bool:
    return not any(isinstance(symbol, Variable) for symbol in symbols_in(expression))


def _constants(expression: sp.Expr) -> set[sp.Expr]:
    """The numbers that stand beside a variable in a sum or a product."""
    if _is_constant(expression):
        return set()
    found = set[sp.Expr]().union(*map(_constants, expression.args))
    if isinstance(expression, sp.Add | sp.Mul):
        found.add(expression.func(*filter(_is_constant, expression.args)))
    return found


def _is_exponential(factor: sp.Expr) -> bool:
    return isinstance(factor, sp.exp | sp.Pow) and not _is_constant(factor.exp)


def _operation(operations: Operations, node: sp.Expr) -> Callable[..., Any]:
    if type(node) not in operations:
        raise DeriveError(f"{type(node).__name__} cannot be evaluated in a claim.")
    return operations[type(node)]


def _applied(operations: Operations, node: sp.Expr, build: Callable[[sp.Expr], _Compiled]) -> _Compiled:
    if node.is_Symbol:
        return lambda scope: scope[node]
    if isinstance(node, sp.Piecewise):
        return build(as_choices(node))
    function, arguments = _operation(operations, node), node.args
    if isinstance(node, sp.Add | sp.Mul):
        # Constants are combined once, and arrays with fewer axes before the larger ones.
        moving = sorted((a for a in arguments if not _is_constant(a)), key=lambda a: len(symbols_in(a)))
        constants = [argument for argument in arguments if _is_constant(argument)]
        arguments = [node.func(*constants), *moving] if constants else moving
    parts = [build(argument) for argument in arguments]
    return lambda scope: function(*[part(scope) for part in parts])


def _integrated(
    area: LogArea, body: _Compiled, nodes: int, search: Callable[[LogIntegrand, tuple[int, ...]], Peak]
) -> _Compiled:
    t = area.args[1]
    outer = [symbol for symbol in symbols_in(area) if isinstance(symbol, Variable)]

    def integral(scope: dict[Any, Any]) -> Any:
        rows = np.broadcast_shapes(*(np.shape(scope[symbol]) for symbol in outer))
        flat = {symbol: np.broadcast_to(scope[symbol], rows).ravel() for symbol in outer}
        result = np.empty(int(np.prod(rows)))
        for start in range(0, len(result), _ROWS_AT_ONCE):
            some = {symbol: values[start : start + _ROWS_AT_ONCE] for symbol, values in flat.items()}
            part = result[start : start + _ROWS_AT_ONCE]

            def g(places: Any, some: dict[Any, Any] = some, count: int = len(part)) -> Any:
                return np.broadcast_to(body({**some, t: places}), (len(places), count))

            part[:] = log_integral(g, search(g, part.shape), nodes)
        return result.reshape(rows)

    return integral
