"""The value of an expression in mpmath, for checking a derivation as it goes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from operator import add, mul
from typing import Any

import numpy as np
import sympy as sp

from derive.runtime.arithmetics.float64 import Float64, float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.arithmetics.precise_special import polygamma
from derive.runtime.base.types import Array, Floats
from derive.runtime.floats import sums
from derive.runtime.floats.ball import ROUNDOFF, Ball, as_ball, centre, radius
from derive.runtime.quadrature import expectation, rows
from derive.runtime.quadrature import integrals as quadrature
from derive.runtime.quadrature.intervals import Point
from derive.runtime.quadrature.problem import Integrand
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.functions import IRREGULAR, STANDARD, Stable, as_stable
from derive.symbolic.expressions.gaps import by_distance
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.rewrites import stabilise

DIGITS = 20
_AGREEMENT = 1e-15
# Two routes that meet this closely in float64 do not do so by chance; nor does rounding part them this far.
_FLOAT_AGREEMENT, _FLOAT_DISAGREEMENT = 2e-14, 1e-8

# Where their error bounds are wider, they need meet only within those, up to this.
_MOST_ROUNDING = 1e-11

_LOG_GAPS = nodes.Internal("log_above", real=True), nodes.Internal("log_below", real=True)

_MPMATH: Mapping[type, Callable[..., Any]] = {
    sp.gamma: lambda mp, x: mp.gamma(x),
    sp.polygamma: lambda mp, order, x: polygamma(mp, order, x) if order else mp.psi(0, x),
    sp.besseli: lambda mp, order, x: mp.besseli(order, x),
    sp.besselk: lambda mp, order, x: mp.besselk(order, x),
    sp.uppergamma: lambda mp, a, x: mp.gammainc(a, x),
    sp.lowergamma: lambda mp, a, x: mp.gammainc(a, 0, x),
    sp.zeta: lambda mp, s, a=1: mp.zeta(s, a),
    sp.expint: lambda mp, order, x: mp.expint(order, x),
}
_REDUCTIONS: Mapping[type, Callable[..., Any]] = {
    nodes.Total: sums.total,
    nodes.Mean: sums.mean,
    nodes.Spread: sums.spread,
    nodes.Minimum: sums.minimum,
    nodes.Maximum: sums.maximum,
    nodes.Smaller: np.minimum,
    nodes.Larger: np.maximum,
    nodes.Given: sums.diverges_unless,
    sp.Abs: np.abs,
}
_OVER_GROUPS: Mapping[type, Callable[..., Any]] = {
    nodes.GroupTotal: add,
    nodes.GroupMinimum: np.minimum,
    nodes.GroupMaximum: np.maximum,
}


class UnsupportedError(Exception):
    """An expression holds a function that cannot be computed."""


@dataclass(frozen=True)
class Values:
    """Numbers for symbols, laid out as the runtime lays them out."""

    mp: Precise
    symbols: Mapping[sp.Expr, Array]
    # Each group's statistics, for sums over groups.
    groups: Sequence[Mapping[sp.Expr, Array]] = ()
    # Take an integral's integrand at its variable's value, in place of the integral.
    pointwise: bool = False

    def extended(self, more: Mapping[sp.Expr, Array]) -> "Values":
        return replace(self, symbols={**self.symbols, **more})

    def __call__(self, expression: sp.Expr) -> Array:
        with np.errstate(all="ignore"):
            return self._value(sp.sympify(expression, strict=True), self._known)

    @cached_property
    def _known(self) -> dict[sp.Expr, Array]:
        """Every value found so far: a derivation asks about the same integrals and functions many times."""
        return dict(self.symbols)

    @np.errstate(all="ignore")
    def floats(
        self, expression: sp.Expr, within: float | Floats = 0.0, expected: float | None = None
    ) -> Floats:
        """Each value to `within`. Where float64 has that bound, or is that near to `expected`, it stands."""
        if not np.any(within) or not expression.has(nodes.Binder):
            return self(expression).astype(float)
        rough = self.in_float64(expression)
        values = np.array(centre(rough))
        left = ~((radius(rough) if expected is None else np.abs(values - expected)) <= within)
        if left.any() and values.shape == (1, left.size) and not self.groups:
            columns = np.flatnonzero(left)
            values[:, columns] = replace(
                self, symbols={s: rows.take(v, columns) for s, v in self.symbols.items()}
            )(expression)
        elif left.any():
            return self(expression).astype(float)
        return values

    def agree(self, left: sp.Expr, right: sp.Expr) -> bool:
        """Whether two logarithms, or two numbers of ordinary size, are the same.

        Quadrature is a hundred times faster in float64, so mpmath is asked only where that leaves a doubt.
        """
        with np.errstate(all="ignore"):
            if (left - right).has(nodes.Binder) and not self.pointwise:
                a, b = self.in_float64(left), self.in_float64(right)
                gap, size = np.abs(centre(a) - centre(b)), 1 + np.abs(centre(a))
                slack = np.nan_to_num(np.minimum(radius(a) + radius(b), _MOST_ROUNDING * size))
                if (gap <= _FLOAT_AGREEMENT * size + slack).all() and np.isfinite(size).all():
                    return True
                if (
                    np.isfinite(gap) & (gap > _FLOAT_DISAGREEMENT * size + 100 * (radius(a) + radius(b)))
                ).any():
                    return False
            x, y = self(left), self(right)
            return bool((np.abs(x - y).astype(float) <= _AGREEMENT * (1 + np.abs(x).astype(float))).all())

    def in_float64(self, expression: sp.Expr) -> Ball:
        """With a bound on its error; NaN where float64 has no method."""
        with float64(_FLOAT_AGREEMENT):
            try:
                return as_ball(self._rounded(stabilise(expression)))
            except UnsupportedError:
                return Ball(np.full((1, 1), np.nan), np.nan)

    @cached_property
    def _rounded(self) -> "Values":
        def rounded(table: Mapping[sp.Expr, Array]) -> dict[sp.Expr, Any]:
            floats = {symbol: np.asarray(value, dtype=float) for symbol, value in table.items()}
            return {symbol: Ball(value, ROUNDOFF * np.abs(value)) for symbol, value in floats.items()}

        xp: Any = Float64(_FLOAT_AGREEMENT)
        return _InFloat64(xp, rounded(self.symbols), [rounded(group) for group in self.groups])

    def _value(self, node: sp.Expr, known: dict[sp.Expr, Array]) -> Array:
        if node not in known:
            known[node] = self._compute(node, known)
        return known[node]

    def _compute(self, node: sp.Expr, known: dict[sp.Expr, Array]) -> Any:
        mp, kind = self.mp, type(node)
        if node.is_Rational:
            return mp.rational(node.p, node.q)
        if node.is_Atom and node.is_number:
            return mp.array([[node._to_mpmath(mp.context.prec) if node.is_extended_real else np.nan]])
        if isinstance(node, nodes.Binder):
            return self._integral(node)
        if isinstance(node, IRREGULAR):
            return self._value(as_stable(node), known)
        if kind is nodes.Tabulated:
            costly = self.pointwise and node.has(nodes.Expectation)
            return self._value(node.args[0 if costly else 3], known)
        if kind in _OVER_GROUPS:
            return reduce(_OVER_GROUPS[kind], [self.extended(group)(node.args[0]) for group in self.groups])
        values = [self._value(argument, known) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, values)
        if node.is_Pow:
            return mp.power(*values)
        if kind is nodes.Within:
            return sums.either(values[0], -np.inf, 0)
        if kind is nodes.LogTotal:
            return mp.log_total(*values)
        if kind in _REDUCTIONS:
            return _REDUCTIONS[kind](*values)
        if isinstance(node, Stable) or kind in STANDARD:
            return getattr(mp, node.runtime_name if isinstance(node, Stable) else STANDARD[kind])(*values)
        if kind in _MPMATH:
            return mp.apply(_MPMATH[kind], *values)
        raise UnsupportedError(node)

    def _integral(self, node: nodes.Binder) -> Any:
        if self.pointwise and isinstance(node, nodes.LogIntegral):
            inside = (
                self if node.variable in self.symbols else self.extended({node.variable: self._inside(node)})
            )
            return inside(node.bodies[0])
        if self.pointwise and isinstance(node, nodes.Expectation):
            # Its stable form was checked when it was derived. Both forms get the same number here.
            return self.mp.array(self.in_float64(stabilise(node)).value)
        free = set().union(*(body.free_symbols for body in node.bodies)) - {node.variable}
        names = nodes.in_order(free & set(self.symbols))
        arguments = [self.symbols[name] for name in names]

        def body(index: int) -> Integrand:
            formula = _integrand(node, index)

            def at(point: Point, *values: Array) -> Array:
                gaps = dict(zip(_LOG_GAPS, (point.log_above, point.log_below), strict=True))
                given = {**dict(zip(names, values, strict=True)), **gaps, node.variable: point.value}
                return replace(self, symbols=given)(formula)

            return at

        if isinstance(node, nodes.DiscreteExpectation):
            first, last = (int(end) if end.is_finite else None for end in node.limits)
            return expectation.expect_sum(self.mp, body(0), body(1), first, last, arguments)
        lower, upper = (None if end.is_infinite else self(end) for end in node.limits)
        marks = find_landmarks(node.bodies[0], node.variable)
        contexts = [self.extended(group) for group in self.groups if node.has(nodes.OverGroups)] or [self]
        hints: dict[str, Any] = {
            "near": [context(mark) for mark in marks.near for context in contexts],
            "breaks": [context(mark) for mark in marks.breaks for context in contexts],
            "kinked": marks.kinked,
        }
        if isinstance(node, nodes.Expectation):
            return expectation.expect(self.mp, body(0), body(1), lower, upper, arguments, **hints)
        per_observation = any(end is not None and len(end.shape) == 3 for end in (lower, upper))
        method = quadrature.integrate_each if per_observation else quadrature.integrate
        return self._settled(method(self.mp, body(0), lower, upper, arguments, **hints))

    def _settled(self, result: Ball) -> Any:
        return np.where(result.radius > _AGREEMENT, self.mp.context.nan, result.value)

    def _inside(self, node: nodes.Binder) -> Array:
        lower, upper = node.limits
        if lower.is_infinite:
            return self(sp.Rational(3, 7) if upper.is_infinite else upper - sp.Rational(3, 7))
        return self(lower + sp.Rational(3, 7) * (1 if upper.is_infinite else upper - lower))


class _InFloat64(Values):
    """The same with balls, for an expression that is stabilised."""

    def _compute(self, node: sp.Expr, known: dict[sp.Expr, Array]) -> Any:
        xp = self.mp
        if node.is_Atom and node.is_number:
            value = float(node) if node.is_extended_real else np.nan
            return np.full((1, 1), value)
        if node.is_Pow:
            base = self._value(node.base, known)
            if node.exp.is_Integer or (node.exp.is_Rational and node.exp.q == 2):
                power = (base if node.exp.is_Integer else xp.sqrt(base)) ** abs(node.exp.p)
                return power if node.exp > 0 else xp.divide(1.0, power)
            return xp.exp(self._value(node.exp, known) * xp.log(base))
        if isinstance(node, sp.polygamma) and node.args[0].is_Integer:
            order, x = int(node.args[0]), self._value(node.args[1], known)
            return xp.polygamma(order, x) if order else xp.digamma(x)
        if type(node) in _MPMATH:
            raise UnsupportedError(node)
        return super()._compute(node, known)

    def _settled(self, result: Ball) -> Any:
        return result


@lru_cache(maxsize=256)
def _integrand(node: nodes.Binder, index: int) -> sp.Expr:
    """Stabilised, and in the distances to the limits: far out in a tail even these digits would cancel."""
    formula, variable = stabilise(node.bodies[index]), node.variable
    if isinstance(node, nodes.DiscreteExpectation):
        return formula
    exact: dict[sp.Expr, sp.Expr] = {}
    for side, end, log_gap in zip((1, -1), node.limits, _LOG_GAPS, strict=True):
        if not end.is_infinite and not formula.has(nodes.OverGroups):
            exact |= by_distance(formula, variable, side, end, log_gap)
        gap = side * (variable - end)
        if gap.is_Add or gap == variable:
            exact |= {gap: sp.exp(log_gap), stabilise(sp.log(gap)): log_gap}
    # An integral inside this one has limits of its own.
    return formula.xreplace(exact | {inner: inner for inner in formula.atoms(nodes.Binder, nodes.Tabulated)})
