"""mpmath at a chosen precision, on NumPy arrays of objects. Generated mpmath code calls these methods."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import ceil, log
from typing import Any

import mpmath
import numpy as np
from mpmath.libmp import NoConvergence

from derive.runtime import expectation, progress, quadrature, sums
from derive.runtime.arithmetic import Arithmetic, ExhaustedError
from derive.runtime.evaluator import Formula
from derive.runtime.intervals import Interval, Point
from derive.runtime.types import Array, Value

_GUARD_DIGITS = 8
# A prior factor is allowed to cancel to the sixth power of its parameter, this far into its tails.
_LOST_PER_UNIT, _TAIL_REACH = 6 / log(10), 6
# In evaluations of an integrand at one observation.
_COST_OF_A_DATUM = 5
# exp of anything larger would need its argument to more bits than any answer here has.
_HUGE = 1e30


def _on_arrays(function: Callable[..., Any]) -> Callable[..., Value]:
    """Turn a function of (context, numbers...) into a method on arrays. It gives NaN outside its domain."""

    def method(self: "Precise", *arrays: Value) -> Value:
        context, real = self.context, self.context.mpf

        def one(*numbers: Any) -> Any:
            try:
                result = function(context, *(x if type(x) is real else context.convert(x) for x in numbers))
            except (ArithmeticError, ValueError, NoConvergence):
                return context.nan
            return result if type(result) is real else context.nan

        return np.frompyfunc(one, len(arrays), 1)(
            *(np.atleast_2d(a) if np.ndim(a) == 0 else a for a in arrays)
        )

    return method


def _exp(mp: Any, x: Any) -> Any:
    if mp.mag(x) > 99 and abs(x) > _HUGE:
        # Not zero and infinity: a tail must end on a finite value.
        return mp.exp(_HUGE if x > 0 else -_HUGE) if mp.isfinite(x) else mp.exp(x)
    return mp.exp(x)


def _log1p(mp: Any, x: Any) -> Any:
    return x if mp.mag(x) < -mp.prec else mp.ln(mp.fadd(1, x, prec=2 * mp.prec))


def _log1pexp(mp: Any, x: Any) -> Any:
    return x + _log1p(mp, _exp(mp, -x)) if x > 0 else _log1p(mp, _exp(mp, x))


def _expm1(mp: Any, x: Any) -> Any:
    return mp.expm1(x) if abs(x) < 0.1 else _exp(mp, x) - 1


def _log1mexp(mp: Any, x: Any) -> Any:
    return mp.ln(-_expm1(mp, -x)) if x < 1 else _log1p(mp, -_exp(mp, -x))


def _logaddexp(mp: Any, a: Any, b: Any) -> Any:
    high, low = (a, b) if a > b else (b, a)
    return high if low == mp.ninf else high + _log1pexp(mp, low - high)


def _divide(mp: Any, a: Any, b: Any) -> Any:
    return a / b if b else a * mp.inf


def _log_rising(mp: Any, x: Any, step: Any) -> Any:
    if mp.mag(x) > mp.prec + 2 * max(mp.mag(step), 0):
        return step * mp.ln(x)
    with mp.extraprec(max(mp.mag(x), 0) + 10):
        return mp.loggamma(x + step) - mp.loggamma(x)


def _log_normal_cdf(mp: Any, x: Any) -> Any:
    if x > mp.prec:
        return mp.zero
    if x < -1e8:
        series = mp.hyp2f0(1, 0.5, -2 / x**2, force_series=True)
        return mp.ln(series / (-x * mp.sqrt(2 * mp.pi))) - x**2 / 2
    return _log1p(mp, -mp.ncdf(-x)) if x > 0 else mp.ln(mp.ncdf(x))


def _log_scaled_bessel_i(mp: Any, order: Any, x: Any) -> Any:
    if x > mp.prec * (1 + order**2):
        series = mp.hyp2f0(0.5 + order, 0.5 - order, 1 / (2 * x), force_series=True)
        return mp.ln(series / mp.sqrt(2 * mp.pi * x))
    return mp.ln(mp.besseli(order, x)) - x


def _log_scaled_bessel_k(mp: Any, order: Any, x: Any) -> Any:
    if x > mp.prec * (1 + order**2):
        series = mp.hyp2f0(0.5 + order, 0.5 - order, -1 / (2 * x), force_series=True)
        return mp.ln(series * mp.sqrt(mp.pi / (2 * x)))
    return mp.ln(mp.besselk(order, x)) + x


def _log_bessel_pair(mp: Any, x: Any) -> Any:
    if x > mp.prec * 2:
        return _log_scaled_bessel_i(mp, mp.mpf(0.25), x) + mp.ln2
    root, square = mp.sqrt(mp.sqrt(x / 2)), x * x / 4
    below = mp.hyp0f1(0.75, square) / (root * mp.gamma(0.75))
    return mp.ln(below + root * mp.hyp0f1(1.25, square) / mp.gamma(1.25)) - x


def _log_upper_gamma(mp: Any, a: Any, log_x: Any) -> Any:
    x = _exp(mp, log_x)
    if x > 4 * (mp.prec + a):
        series = mp.hyp2f0(1, 1 - a, -1 / x, force_series=True)
        return (a - 1) * log_x - x - mp.loggamma(a) + mp.ln(series)
    if x > a + 1:
        return mp.ln(mp.gammainc(a, x, regularized=True))
    # Here the upper part is at least of the order of a, so that is all the subtraction can lose.
    with mp.extraprec(max(-mp.mag(a), 0) + 10):
        return _log1mexp(mp, -_log_lower_gamma(mp, a, log_x))


def _log_lower_gamma(mp: Any, a: Any, log_x: Any) -> Any:
    x = _exp(mp, log_x)
    if x > 4 * (mp.prec + a):
        return _log1mexp(mp, -_log_upper_gamma(mp, a, log_x))
    return a * log_x - x - mp.loggamma(a + 1) + mp.ln(mp.hyp1f1(1, a + 1, x))


def _log_incomplete_beta(mp: Any, a: Any, b: Any, odds: Any) -> Any:
    if odds > (a + 1) / (b + 1):
        return _log1mexp(mp, -_log_incomplete_beta(mp, b, a, 1 / odds))
    if not odds:
        return mp.ninf
    log_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
    leading = -a * _log1p(mp, 1 / odds) - b * _log1p(mp, odds) - mp.ln(a) - log_beta
    return leading + mp.ln(mp.hyp2f1(a + b, 1, a + 1, odds / (1 + odds)))


def _log_student_tail(mp: Any, freedom: Any, x: Any) -> Any:
    half = _log_incomplete_beta(mp, freedom / 2, mp.mpf(0.5), _divide(mp, 1, x * x)) - mp.ln2
    return half if x > 0 else _log1mexp(mp, -half)


class Precise(Arithmetic):
    """Integrals are found to `digits` digits, and everything is carried to a few more."""

    precise = True
    wary = False
    reach = 1e8

    def __init__(self, digits: int, budget: float = np.inf) -> None:
        self.context = mpmath.mp.clone()
        self.context.dps = digits + _GUARD_DIGITS
        self.accuracy = digits * log(10)
        self._budget, self._spent = budget, 0
        self._task = f"Integrating to {digits} digits"
        self.pi, self.euler = self.array([[+self.context.pi]]), self.array([[+self.context.euler]])

    def array(self, values: Value) -> Array:
        result = np.frompyfunc(self._number, 1, 1)(np.asarray(values, dtype=object))
        return np.asarray(result, dtype=object)

    def _number(self, value: Any) -> Any:
        if isinstance(value, Fraction):
            return self.context.fdiv(value.numerator, value.denominator)
        return self.context.mpf(str(value) if isinstance(value, Decimal) else value)

    def constant(self, value: Fraction | int) -> Value:
        return self.array([[value]])

    def rational(self, numerator: int, denominator: int = 1) -> Value:
        return self.constant(Fraction(numerator, denominator))

    def data(self, values: Array) -> Value:
        self.spend(_COST_OF_A_DATUM * values.size)
        return self.array(values)

    def spend(self, evaluations: int) -> None:
        self._spent += evaluations
        if self._spent > self._budget:
            raise ExhaustedError
        progress.report(self._task, self._spent)

    def turns(self, parts: int) -> Array:
        angles = [self.context.mpf(2 * k) / parts for k in range(parts)]
        return self.array(
            [[wave(angle) for angle in angles] for wave in (self.context.cospi, self.context.sinpi)]
        )

    def integrate(self, integrand: Callable[..., Value], *rest: Any, **hints: Any) -> Value:
        return quadrature.integrate(self, partial(integrand, self), *rest, **hints, in_logs=True)

    def integrate_each(self, integrand: Callable[..., Value], *rest: Any, **hints: Any) -> Value:
        return quadrature.integrate_each(self, partial(integrand, self), *rest, **hints, in_logs=True)

    def expect(
        self, log_density: Callable[..., Value], factor: Callable[..., Value], *rest: Any, **hints: Any
    ) -> Value:
        return expectation.expect(self, partial(log_density, self), partial(factor, self), *rest, **hints)

    def expect_sum(self, log_mass: Callable[..., Value], factor: Callable[..., Value], *rest: Any) -> Value:
        return expectation.expect_sum(self, partial(log_mass, self), partial(factor, self), *rest)

    def tabulated(
        self, formula: Formula, at: Point, lower: Value, upper: Value, arguments: Sequence[Any] = ()
    ) -> Value:
        """No table is accurate enough here, so the formula is computed at every point.

        A closed form is tabulated because it cancels in its tails, and there it gets more digits.
        """
        if formula.integrals:
            return formula(self, at, *arguments)
        u, limit = at.position(self), _TAIL_REACH * self.accuracy
        distance = np.abs(u.astype(float))
        finer = Precise(self.context.dps + ceil(_LOST_PER_UNIT * distance[distance < limit].max(initial=0.0)))
        ends = (None if end is None else finer.array(end).ravel() for end in (lower, upper))
        point = Interval.of_range(finer, *ends).place(finer, finer.array(np.where(distance < limit, u, 0)))[0]
        values = self.array(formula(finer, point, *map(finer.array, arguments)))
        return np.where(distance < limit, values, self.context.nan)

    def apply(self, function: Callable[..., Any], *arrays: Value) -> Value:
        """Map a function of (context, numbers...) over arrays."""
        return _on_arrays(function)(self, *arrays)

    def total_log1pexp(self, weight: Value, x: Value) -> Value:
        if len(weight) > 1 or not len(x) or not x.max() < _HUGE:
            return sums.total(weight, self.log1pexp(x))
        return weight[0] * self.log((1 + self.exp(x)).prod(axis=0))

    def log_total(self, weight: Value, logs: Value) -> Value:
        top = logs.max(axis=0, initial=-self.context.inf)
        return top + self.log(sums.total(weight, self.exp(logs - top[None])))

    exp = _on_arrays(_exp)
    log = _on_arrays(lambda mp, x: mp.ln(x))
    log1p = _on_arrays(_log1p)
    expm1 = _on_arrays(_expm1)
    sqrt = _on_arrays(lambda mp, x: mp.sqrt(x))
    power = _on_arrays(lambda mp, x, y: x**y)
    divide = _on_arrays(_divide)
    sign = _on_arrays(lambda mp, x: mp.sign(x))
    sin = _on_arrays(lambda mp, x: mp.sin(x))
    cos = _on_arrays(lambda mp, x: mp.cos(x))
    tan = _on_arrays(lambda mp, x: mp.tan(x))
    tanh = _on_arrays(lambda mp, x: mp.tanh(x))
    arctan = _on_arrays(lambda mp, x: mp.atan(x))
    arcsin = _on_arrays(lambda mp, x: mp.asin(x))
    arcsinh = _on_arrays(lambda mp, x: mp.asinh(x))
    erf = _on_arrays(lambda mp, x: mp.erf(x))
    erfc = _on_arrays(lambda mp, x: mp.erfc(x))
    loggamma = _on_arrays(lambda mp, x: mp.loggamma(x) if x else mp.inf)
    log_rising = _on_arrays(_log_rising)
    digamma = _on_arrays(lambda mp, x: mp.psi(0, x))
    polygamma = _on_arrays(lambda mp, order, x: mp.psi(int(order), x))
    log1pexp = _on_arrays(_log1pexp)
    log1mexp = _on_arrays(_log1mexp)
    logaddexp = _on_arrays(_logaddexp)
    log_exprel = _on_arrays(lambda mp, x: max(x, 0) + _log1mexp(mp, abs(x)) - mp.ln(abs(x)) if x else x)
    log_ratio = _on_arrays(
        lambda mp, a, b: _log1p(mp, (a - b) / b) if a > b / 2 > 0 else mp.ln(_divide(mp, a, b))
    )
    log_normal_cdf = _on_arrays(_log_normal_cdf)
    log_scaled_bessel_i = _on_arrays(_log_scaled_bessel_i)
    log_scaled_bessel_k = _on_arrays(_log_scaled_bessel_k)
    log_bessel_pair = _on_arrays(_log_bessel_pair)
    log_upper_gamma = _on_arrays(_log_upper_gamma)
    log_lower_gamma = _on_arrays(_log_lower_gamma)
    log_incomplete_beta = _on_arrays(_log_incomplete_beta)
    log_student_tail = _on_arrays(_log_student_tail)
