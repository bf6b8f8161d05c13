"""The value of an expression in float64, by none of the code that derived it: the second route.

It serves checks and plots at ordinary values of the parameters. No Bayes factor rests on it.
"""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from functools import lru_cache, reduce
from typing import Any, Self, TypeAlias

import numpy as np
import sympy as sp
from scipy import special

from derive.runtime.base.types import Floats
from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.theory.tools.calculus import Quantile

# A sign, and the logarithm of a size.
Signed: TypeAlias = tuple[Any, Any]

# The nodes reach sinh(5.25) = 95 in the logarithm of a positive variable, where a tail of power -5/4 has
# 5e-11 left. Past 15, an overflow that meets an underflow counts as 0. Past 35, terms that should cancel no
# longer do in float64, so a node that outweighs those just short of 35 is rounding error, and is 0 too.
_REACH, _TAIL, _FAR = 5.25, 15.0, 35.0
_COARSEST, _FINEST = 1 / 8, 1 / 1024
_NEWTON_STEPS = 20

_FUNCTIONS: Mapping[type, Callable[..., Any]] = {
    **{getattr(sp, name): getattr(np, name) for name in ("sign", "sin", "cos", "tan")},
    **{getattr(sp, f"a{name}"): getattr(np, f"arc{name}") for name in ("sin", "tan", "sinh")},
    **dict.fromkeys((sp.Min, nodes.Smaller), lambda *values: reduce(np.minimum, values)),
    **dict.fromkeys((sp.Max, nodes.Larger), lambda *values: reduce(np.maximum, values)),
    sp.Abs: np.abs,
    sp.erf: special.erf,
    sp.erfc: special.erfc,
    sp.loggamma: special.gammaln,
    sp.polygamma: lambda order, x: special.polygamma(int(order), x),
    sp.expint: lambda order, x: special.expn(int(order), x),
    sp.uppergamma: lambda a, x: special.gammaincc(a, x) * special.gamma(a),
    sp.lowergamma: lambda a, x: special.gammainc(a, x) * special.gamma(a),
    sp.betainc_regularized: lambda a, b, _, x: special.betainc(a, b, x),
    sp.zeta: special.zeta,
    fn.Either: lambda test, a, b: np.where(test < 0, a, b),
    fn.Log1p: np.log1p,
    fn.Expm1: np.expm1,
    fn.Log1mExp: lambda x: np.log(-np.expm1(-x)),
    fn.LogExprel: lambda x: np.maximum(x, 0) + np.log(special.exprel(-np.abs(x))),
    fn.LogNormalCdf: special.log_ndtr,
    fn.LogStudentTail: lambda freedom, x: np.log(special.stdtr(freedom, -x * np.sqrt(freedom))),
}
_LOGARITHMS: Mapping[type, Callable[..., Signed]] = {
    sp.exp: lambda x: (1.0, x),
    sp.gamma: lambda x: (special.gammasgn(x), special.gammaln(x)),
    sp.besseli: lambda order, x: (1.0, np.log(special.ive(order, x)) + x),
    sp.besselk: lambda order, x: (1.0, np.log(special.kve(order, x)) - x),
}


def from_line(s: Any, lower: Any, upper: Any) -> tuple[Floats, Floats]:
    """The point of a range for which the real number s stands, and the log of that map's derivative."""
    if np.all(np.isinf(lower)) and np.all(np.isinf(upper)):
        return np.sinh(s), np.logaddexp(s, -s) - np.log(2)
    if np.all(np.isinf(upper)):
        return lower + np.exp(s), s
    if np.all(np.isinf(lower)):
        return upper - np.exp(-s), -s
    width = np.maximum(upper - lower, 0)
    return lower + width * special.expit(s), np.log(width) - np.logaddexp(0, s) - np.logaddexp(0, -s)


def signed_sum(terms: Iterable[Signed]) -> Signed:
    signs, logs = zip(*terms, strict=True)
    arrays = np.broadcast_arrays(*signs, *logs)
    return _along_first(np.array(arrays[: len(signs)]), np.array(arrays[len(signs) :]))


def _along_first(signs: Floats, logs: Floats) -> Signed:
    top = logs.max(axis=0)
    top = np.where(np.isfinite(top), top, 0.0)
    total = (signs * np.exp(logs - top)).sum(axis=0)
    return np.sign(total), top + np.log(np.abs(total))


@lru_cache(maxsize=4096)
def _may_overflow(node: sp.Expr) -> bool:
    if (
        type(node) in _LOGARITHMS
        or isinstance(node, nodes.Expectation)
        or (node.is_Pow and not node.exp.is_number)
    ):
        return True
    return bool(node.is_Add or node.is_Mul or node.is_Pow) and any(map(_may_overflow, node.args))


class Numbers:
    """Values for symbols, as arrays that broadcast. Each nested integral takes a new first axis.

    Integrals are trapezoid sums in t, where sinh(t) is the s of `from_line`: the double-exponential rule.
    """

    most_nodes = 4e6

    def __init__(self, values: Mapping[sp.Expr, Any]) -> None:
        self.values = {symbol: np.asarray(value, dtype=float) for symbol, value in values.items()}
        self._step, self._known = _COARSEST, dict[sp.Expr, Any]()

    def extended(self, more: Mapping[sp.Expr, Any]) -> Self:
        other = copy(self)
        other.values, other._known = (
            self.values | {k: np.asarray(v, dtype=float) for k, v in more.items()},
            {},
        )
        return other

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(value.shape for value in self.values.values()))

    def __call__(self, expression: sp.Expr, tolerance: float = 1e-7) -> Floats:
        """Steps are halved until two results agree. Where they never do, the value is NaN."""
        depth, step = self.depth(expression), _COARSEST
        value, settled = self.at_step(step, expression), np.full(self.shape, not depth)
        while depth and step > _FINEST and (4 * _REACH / step) ** depth * value.size <= self.most_nodes:
            step /= 2
            coarse, value = value, self.at_step(step, expression)
            # An integral that should vanish settles to rounding error, never to a relative tolerance.
            with np.errstate(all="ignore"):
                settled = np.abs(value - coarse) <= tolerance * np.abs(value) + 1e-15 * (
                    np.abs(coarse) < 1e-14
                )
            if (settled | np.isnan(value)).all():
                break
        return np.where(settled, value, np.nan)

    def rough(self, expression: sp.Expr) -> Floats:
        """With one fixed step, for an expression that is needed many times and to a few digits."""
        return self.at_step(_COARSEST / 2, expression)

    def depth(self, node: sp.Basic) -> int:
        """How deeply its integrals are nested. Quantiles and constants are computed apart."""
        if isinstance(node, Quantile) or (isinstance(node, nodes.Binder) and not node.free_symbols):
            return 0
        if isinstance(node, nodes.Binder):
            return max(1 + max(map(self.depth, node.bodies)), *map(self.depth, node.limits))
        if isinstance(node, fn.Stable) and type(node) not in _FUNCTIONS:
            return self.depth(node.plain())
        return max(map(self.depth, node.args), default=0) + isinstance(node, sp.Sum)

    def at_step(self, step: float, expression: sp.Expr) -> Floats:
        fresh = self.extended({})
        fresh._step = step
        with np.errstate(all="ignore"):
            return np.broadcast_to(fresh.value(sp.sympify(expression, strict=True)), self.shape)

    def value(self, node: sp.Expr) -> Any:
        if node not in self._known:
            constant = isinstance(node, nodes.Binder) and not node.free_symbols
            self._known[node] = (
                self.values[node]
                if node in self.values
                else _constant(node)
                if constant
                else self.compute(node)
            )
        return self._known[node]

    def compute(self, node: sp.Expr) -> Any:
        if node.is_Atom:
            return np.float64(node if node.is_number and node.is_extended_real else np.nan)
        if _may_overflow(node):
            sign, log = self.signed(node)
            return sign * np.exp(log)
        if isinstance(node, sp.log):
            sign, log = self.signed(node.args[0])
            return np.where(sign < 0, np.nan, log)
        if isinstance(node, nodes.LogIntegral):
            return self.integral(lambda inner: (1.0, inner.value(node.bodies[0])), *node.args[:3])[1]
        if isinstance(node, Quantile):
            return self._quantile(node)
        if isinstance(node, nodes.Given | nodes.Tabulated):
            return self.value(node.args[0 if isinstance(node, nodes.Given) else 3])
        if isinstance(node, fn.Stable) and type(node) not in _FUNCTIONS:
            return self.value(node.plain())
        if isinstance(node, sp.Piecewise):
            return self.value(fn.as_stable(node))
        if isinstance(node, sp.Sum):
            body, (variable, *ends) = node.args
            return self.value(nodes.DiscreteExpectation(variable, *ends, sp.S.Zero, body))
        if isinstance(node, sp.hyper):
            return special.hyp2f1(*map(self.value, (*node.ap, *node.bq, node.argument)))
        values = [self.value(argument) for argument in node.args]
        if node.is_Add or node.is_Mul or node.is_Pow:
            return reduce(np.add if node.is_Add else np.multiply if node.is_Mul else np.power, values)
        return _FUNCTIONS[type(node)](*values) if type(node) in _FUNCTIONS else np.float64(np.nan)

    def signed(self, node: sp.Expr) -> Signed:
        """Products are taken in logarithms, so that their factors cannot overflow one against another."""
        if node.is_Mul:
            signs, logs = zip(*map(self.signed, node.args), strict=True)
            return reduce(np.multiply, signs), reduce(np.add, logs)
        if node.is_Pow:
            (sign, log), power = self.signed(node.base), self.value(node.exp)
            return np.where(sign < 0, (-1.0) ** power, 1.0), power * log
        if type(node) in _LOGARITHMS:
            return _LOGARITHMS[type(node)](*map(self.value, node.args))
        if node.is_Add and _may_overflow(node):
            return signed_sum(map(self.signed, node.args))
        if isinstance(node, nodes.Expectation) and node.free_symbols:

            def body(inner: "Numbers") -> Signed:
                sign, log = inner.signed(node.bodies[1])
                return sign, log + inner.value(node.bodies[0])

            if isinstance(node, nodes.DiscreteExpectation):
                return self.integral(body, *node.args[:3], discrete=True)
            return self.in_pieces(body, sp.Tuple(*node.bodies), *node.args[:3])
        value = self.value(node)
        return np.sign(value), np.log(np.abs(value))

    def in_pieces(
        self, body: Callable[[Self], Signed], formula: sp.Basic, variable: sp.Symbol, *ends: sp.Expr
    ) -> Signed:
        """Cut where the variable overtakes another value, since the rule is slow across a corner."""
        extremes = nodes.in_order(formula.atoms(nodes.Larger, nodes.Smaller, sp.Max, sp.Min))
        rivals = [sp.Add(*e.args) - variable for e in extremes if len(e.args) == 2 and variable in e.args]
        cuts = [rival for rival in rivals if rival.free_symbols <= set(self.values)][:1]
        if not cuts:
            return self.integral(body, variable, *ends)
        cut = nodes.Smaller(nodes.Larger(cuts[0], ends[0]), ends[1])
        return signed_sum(self.integral(body, variable, *piece) for piece in ((ends[0], cut), (cut, ends[1])))

    def integral(
        self, body: Callable[[Self], Signed], variable: sp.Symbol, *ends: sp.Expr, discrete: bool = False
    ) -> Signed:
        lower, upper = map(self.value, ends)
        rank = max(np.ndim(lower), np.ndim(upper), len(self.shape))
        t = np.arange(-_REACH, _REACH + self._step / 2, self._step).reshape(-1, *[1] * rank)
        # After its first terms a series is nearly the integral from half-way to the next.
        steps = np.arange(len(t) * discrete).reshape(-1, *[1] * rank)
        points, weights = from_line(np.sinh(t), lower + (len(t) - 0.5) * discrete, upper)
        weights, distance = weights + np.log(np.cosh(t) * self._step), np.abs(np.sinh(t))
        if discrete:
            points, weights = np.broadcast_arrays(points, weights)
            first = np.broadcast_to(lower + steps, points.shape)
            points, distance = np.concatenate([first, points]), np.concatenate([0 * steps, distance])
            weights = np.concatenate([np.where(first <= upper, 0.0, -np.inf), weights])
        sign, log = body(self.extended({variable: points}))
        lost = ((distance > _TAIL) & ~(sign * 0 + log < np.inf)) | (weights == -np.inf) | (log == -np.inf)
        log = np.where(lost, -np.inf, log + weights)
        last = log[(distance.ravel() > 0.8 * _FAR) & (distance.ravel() <= _FAR)].max(axis=0, initial=-np.inf)
        lost = lost | ((distance > _FAR) & (log > last))
        return _along_first(np.where(lost, 0.0, sign), np.where(lost, -np.inf, log))

    def _quantile(self, node: Quantile) -> Floats:
        symbols = nodes.in_order(node.free_symbols)
        rows = np.broadcast_arrays(*(self.value(symbol) for symbol in symbols))
        given = tuple((symbol, tuple(row.ravel())) for symbol, row in zip(symbols, rows, strict=True))
        return _quantiles(node, given).reshape(rows[0].shape)


@lru_cache(maxsize=256)
def _quantiles(node: Quantile, given: tuple[tuple[sp.Symbol, tuple[float, ...]], ...]) -> Floats:
    """Newton's method on the line, for the log of the odds, which is nearly straight in both tails."""
    end, (log, p), known = nodes.Internal("quantile"), node.bodies, Numbers(dict(given))
    below = sp.log(nodes.Expectation(node.variable, node.limits[0], end, log, 1 - p))
    above = sp.log(nodes.Expectation(node.variable, end, node.limits[1], log, p))
    s, ends = np.zeros(known.shape), [known.rough(limit) for limit in node.limits]
    for _ in range(_NEWTON_STEPS):
        x, log_slope = from_line(s, *ends)
        at = known.extended({end: x})
        low, high = (at.at_step(_COARSEST / 4, part) for part in (below, above))
        height = at.rough(log.xreplace({node.variable: end})) + log_slope
        slope = float(1 - p) * np.exp(height - low) + float(p) * np.exp(height - high)
        move = np.clip((high - low) / slope, -2, 2)
        s = s + move
        if not (np.abs(move) > 1e-12).any():
            break
    return np.where(np.abs(move) < 1e-10, from_line(s, *ends)[0], np.nan)


@lru_cache(maxsize=256)
def _constant(node: nodes.Binder) -> Floats:
    """An integral without parameters is done once, as a function of a symbol that stands for 0."""
    zero = nodes.Internal("zero")
    return Numbers({zero: 0.0})(node.func(*node.args[:3], node.bodies[0] + zero, *node.bodies[1:]), 1e-10)


def is_constant(logs: Floats, tolerance: float = 1e-6) -> bool:
    """Whether some logarithms are finite and all the same, so that two functions are proportional."""
    return bool(np.isfinite(logs).all() and np.ptp(logs) <= tolerance)
