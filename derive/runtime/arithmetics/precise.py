"""mpmath at a chosen precision, on NumPy arrays of objects. Generated mpmath code calls these methods."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, log
from typing import Any

import mpmath
import numpy as np
from mpmath.libmp import NoConvergence

from derive.runtime.arithmetics import precise_special as scalar
from derive.runtime.arithmetics.integrating import Integrating
from derive.runtime.arithmetics.precise_tables import Panels
from derive.runtime.base import progress
from derive.runtime.base.types import Array, Value
from derive.runtime.floats import sums
from derive.runtime.floats.arithmetic import ExhaustedError
from derive.runtime.quadrature.intervals import Interval, Point

GUARD_DIGITS = 8
# A prior factor is allowed to cancel to the sixth power of its parameter, this far into its tails.
_LOST_PER_UNIT, _TAIL_REACH = 6 / log(10), 6
# In evaluations of an integrand at one observation.
_COST_OF_A_DATUM = 5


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


def _allow_division_by_zero(context: Any) -> None:
    """A tied sample should give infinity, as in float64. Each context has a number class of its own."""
    divide, divide_into = context.mpf.__truediv__, context.mpf.__rtruediv__

    def quotient(a: Any, b: Any) -> Any:
        try:
            return divide(a, b)
        except ZeroDivisionError:
            return a * context.inf

    context.mpf.__truediv__ = quotient
    context.mpf.__rtruediv__ = lambda b, a: divide_into(b, a) if b else a * context.inf


class Precise(Integrating):
    """Integrals are found to `digits` digits, and everything is carried to `guard` more."""

    precise = True
    wary = False
    reach = 1e8

    def __init__(self, digits: int, budget: float = np.inf, guard: int = GUARD_DIGITS) -> None:
        self.context = mpmath.mp.clone()
        self.context.dps = digits + guard
        _allow_division_by_zero(self.context)
        self.accuracy = digits * log(10)
        self._budget, self._spent = budget, 0
        self._panels: dict[tuple[Any, ...], Panels] = {}
        self._task = f"Integrating to {digits} digits"
        self.pi, self.euler = self.array([[+self.context.pi]]), self.array([[+self.context.euler]])

    def array(self, values: Value) -> Array:
        with np.errstate(invalid="ignore"):
            return np.asarray(
                np.frompyfunc(self._number, 1, 1)(np.asarray(values, dtype=object)), dtype=object
            )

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
        self._spent += evaluations * ceil(self.context.dps / 30)
        if self._spent > self._budget:
            raise ExhaustedError
        progress.report(self._task, self._spent)

    def turns(self, parts: int) -> Array:
        angles = [self.context.mpf(2 * k) / parts for k in range(parts)]
        return self.array(
            [[wave(angle) for angle in angles] for wave in (self.context.cospi, self.context.sinpi)]
        )

    def integrate(self, integrand: Callable[..., Value], *rest: Any, **hints: Any) -> Value:
        # One integral inside another takes some 200^2 nodes in each of two runs: no fallback can afford it.
        if self._budget < np.inf and self.depth:
            raise ExhaustedError
        return super().integrate(integrand, *rest, **hints)

    def tabulated(
        self,
        formula: Callable[..., Value],
        at: Point,
        lower: Value,
        upper: Value,
        arguments: Sequence[Any] = (),
        *,
        integrals: int = 0,
    ) -> Value:
        """A closed form is tabulated because it cancels in its tails, and there it gets more digits."""
        if integrals or getattr(formula, "integrals", 0):
            return self._numerical_prior(formula, lower, upper, arguments)(at.position(self))
        u, limit = at.position(self), _TAIL_REACH * self.accuracy
        distance = np.abs(u.astype(float))
        finer = Precise(self.context.dps + ceil(_LOST_PER_UNIT * distance[distance < limit].max(initial=0.0)))
        ends = (None if end is None else finer.array(end).ravel() for end in (lower, upper))
        point = Interval.of_range(finer, *ends).place(finer, finer.array(np.where(distance < limit, u, 0)))[0]
        values = self.array(formula(finer, point, *map(finer.array, arguments)))
        return np.where(distance < limit, values, self.context.nan)

    def _numerical_prior(
        self, formula: Callable[..., Value], lower: Value, upper: Value, arguments: Sequence[Any]
    ) -> Panels:
        if self._budget < np.inf:
            # No fallback can afford it.
            raise ExhaustedError
        known = [np.ravel(argument)[:1, None] for argument in arguments]

        def compute(u: Array, extra: int) -> Array:
            digits = round(self.accuracy / log(10))
            mp = Precise(digits + extra, guard=self.context.dps - digits + extra) if extra else self
            ends = (None if end is None else mp.array(end).ravel()[:1] for end in (lower, upper))
            point = Interval.of_range(mp, *ends).place(mp, mp.array(u[None]))[0]
            return self.array(formula(mp, point, *map(mp.array, known))[0])

        key = (formula, *(value[0, 0] for value in known))
        if key not in self._panels:
            self._panels[key] = Panels(self.context, self.accuracy, compute)
        return self._panels[key]

    def apply(self, function: Callable[..., Any], *arrays: Value) -> Value:
        """Map a function of (context, numbers...) over arrays."""
        return _on_arrays(function)(self, *arrays)

    def total_log1pexp(self, weight: Value, x: Value) -> Value:
        if len(weight) > 1 or not len(x) or not x.max() < scalar.HUGE:
            return sums.total(weight, self.log1pexp(x))
        return weight[0] * self.log((1 + self.exp(x)).prod(axis=0))

    def log_total(self, weight: Value, logs: Value) -> Value:
        top = logs.max(axis=0, initial=-self.context.inf)
        return top + self.log(sums.total(weight, self.exp(logs - top[None])))

    exp = _on_arrays(scalar.exp)
    log = _on_arrays(lambda mp, x: mp.ln(x))
    log1p = _on_arrays(scalar.log1p)
    expm1 = _on_arrays(scalar.expm1)
    sqrt = _on_arrays(lambda mp, x: mp.sqrt(x))
    power = _on_arrays(lambda mp, x, y: x**y)
    divide = _on_arrays(scalar.divide)
    sign = _on_arrays(lambda mp, x: mp.sign(x))
    sin = _on_arrays(lambda mp, x: mp.sin(x))
    cos = _on_arrays(lambda mp, x: mp.cos(x))
    tan = _on_arrays(lambda mp, x: mp.tan(x))
    tanh = _on_arrays(lambda mp, x: mp.tanh(x))
    arctan = _on_arrays(lambda mp, x: mp.atan(x))
    arcsin = _on_arrays(lambda mp, x: mp.asin(x))
    arccos = _on_arrays(lambda mp, x: mp.acos(x))
    arcsinh = _on_arrays(lambda mp, x: mp.asinh(x))
    arccosh = _on_arrays(scalar.arccosh)
    arctanh = _on_arrays(lambda mp, x: mp.atanh(x))
    erf = _on_arrays(lambda mp, x: mp.erf(x))
    erfc = _on_arrays(scalar.erfc)
    loggamma = _on_arrays(scalar.loggamma)
    log_mode_height = _on_arrays(scalar.log_mode_height)
    trigamma_excess = _on_arrays(scalar.trigamma_excess)
    log_rising = _on_arrays(scalar.log_rising)
    digamma = _on_arrays(lambda mp, x: mp.psi(0, x))
    polygamma = _on_arrays(scalar.polygamma)
    log1pexp = _on_arrays(scalar.log1pexp)
    log1mexp = _on_arrays(scalar.log1mexp)
    log_log1pexp = _on_arrays(lambda mp, x: x if x < -mp.prec else mp.ln(scalar.log1pexp(mp, x)))
    log_log1mexp = _on_arrays(scalar.log_log1mexp)
    logaddexp = _on_arrays(scalar.logaddexp)
    log_exprel = _on_arrays(lambda mp, x: max(x, 0) + scalar.log1mexp(mp, abs(x)) - mp.ln(abs(x)) if x else x)
    log_ratio = _on_arrays(
        lambda mp, a, b: scalar.log1p(mp, (a - b) / b) if a > b / 2 > 0 else mp.ln(scalar.divide(mp, a, b))
    )
    log_normal_cdf = _on_arrays(scalar.log_normal_cdf)
    log_scaled_bessel_i = _on_arrays(scalar.log_scaled_bessel_i)
    log_scaled_bessel_k = _on_arrays(scalar.log_scaled_bessel_k)
    log_bessel_pair = _on_arrays(scalar.log_bessel_pair)
    log_scaled_zeta = _on_arrays(scalar.log_scaled_zeta)
    log_hyp1f1 = _on_arrays(scalar.log_hyp1f1)
    log_upper_gamma = _on_arrays(scalar.log_upper_gamma)
    log_lower_gamma = _on_arrays(scalar.log_lower_gamma)
    log_incomplete_beta = _on_arrays(scalar.log_incomplete_beta)
    log_student_tail = _on_arrays(scalar.log_student_tail)
