"""An arithmetic: the operations that generated formulas and the runtime's algorithms are written in.

This class holds them for float64. `Float64` adds integration, and `Precise` overrides them for mpmath.
"""

from collections.abc import Callable
from fractions import Fraction
from math import log
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.base.types import Array, Value
from derive.runtime.floats import special, sums
from derive.runtime.floats.ball import ROUNDOFF, Ball

Operation: TypeAlias = Callable[..., Value]


class ExhaustedError(Exception):
    """A computation has used up the work allowed to it."""


def _operation(function: Operation) -> Any:
    return staticmethod(function)


class Arithmetic:
    """Operations act elementwise, on arrays and on balls, and give NaN outside their domains."""

    precise = False
    # How far the logarithm of a parameter can go before the parameter overflows.
    reach = 700.0
    # How many integrals are under way, one inside another.
    depth = 0

    pi: Value = np.pi
    euler: Value = np.euler_gamma

    # They need quadrature, which is itself written in the operations below.
    integrate: Operation
    integrate_each: Operation
    expect: Operation
    expect_sum: Operation
    tabulated: Operation

    def __init__(self, tolerance: float = 1e-11, wary: bool = False) -> None:
        # Whether to bound rounding at every step of the search for an integrand's tails. That is slower,
        # and tells a divergent tail from a convergent one even where cancellation soon swamps it.
        self.wary = wary
        # An integral is refined until its relative error is below exp(-accuracy).
        self.accuracy = -log(tolerance)

    def array(self, values: Value) -> Array:
        return np.asarray(values, dtype=float)

    def constant(self, value: Fraction | int) -> Value:
        """An exact number, shaped to broadcast against any statistic."""
        rounded = float(value)
        return Ball(np.full((1, 1), rounded), 0.0 if rounded == value else ROUNDOFF * abs(rounded))

    def rational(self, numerator: int, denominator: int = 1) -> Value:
        """A constant of a formula."""
        return numerator / denominator

    def data(self, values: Array) -> Value:
        return Ball(self.array(values))

    def spend(self, evaluations: int) -> None:
        """Called before each batch of integrand evaluations."""

    def turns(self, parts: int) -> Array:
        """The cosines and sines of a full turn in equal parts."""
        angles = 2 * np.pi * np.arange(parts) / parts
        return np.stack([np.cos(angles), np.sin(angles)])

    exp = _operation(np.exp)
    log = _operation(np.log)
    log1p = _operation(np.log1p)
    expm1 = _operation(np.expm1)
    logaddexp = _operation(np.logaddexp)
    sqrt = _operation(np.sqrt)
    divide = _operation(np.divide)
    either = _operation(sums.either)
    sign = _operation(np.sign)
    sin = _operation(np.sin)
    cos = _operation(np.cos)
    tan = _operation(np.tan)
    tanh = _operation(np.tanh)
    arcsin = _operation(np.arcsin)
    arccos = _operation(np.arccos)
    arctan = _operation(np.arctan)
    arcsinh = _operation(np.arcsinh)
    arccosh = _operation(np.arccosh)
    arctanh = _operation(np.arctanh)

    digamma = _operation(special.digamma)
    erf = _operation(special.erf)
    erfc = _operation(special.erfc)
    log1mexp = _operation(special.log1mexp)
    log1pexp = _operation(special.log1pexp)
    log_bessel_pair = _operation(special.log_bessel_pair)
    log_exprel = _operation(special.log_exprel)
    log_hyp1f1 = _operation(special.log_hyp1f1)
    log_incomplete_beta = _operation(special.log_incomplete_beta)
    log_log1mexp = _operation(special.log_log1mexp)
    log_log1pexp = _operation(special.log_log1pexp)
    log_lower_gamma = _operation(special.log_lower_gamma)
    log_normal_cdf = _operation(special.log_normal_cdf)
    log_ratio = _operation(special.log_ratio)
    log_mode_height = _operation(special.log_mode_height)
    trigamma_excess = _operation(special.trigamma_excess)
    log_rising = _operation(special.log_rising)
    log_scaled_bessel_i = _operation(special.log_scaled_bessel_i)
    log_scaled_bessel_k = _operation(special.log_scaled_bessel_k)
    log_scaled_zeta = _operation(special.log_scaled_zeta)
    log_student_tail = _operation(special.log_student_tail)
    log_total = _operation(special.log_total)
    log_upper_gamma = _operation(special.log_upper_gamma)
    loggamma = _operation(special.loggamma)
    polygamma = _operation(special.polygamma)
    total_log1pexp = _operation(special.total_log1pexp)
