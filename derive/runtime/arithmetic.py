"""The number system in which the runtime's algorithms run: float64 here, mpmath in `Precise`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from math import log

import numpy as np

from derive.runtime import special
from derive.runtime.ball import ROUNDOFF, Ball
from derive.runtime.types import Array, Value


class ExhaustedError(Exception):
    """A computation has used up the work allowed to it."""


class Arithmetic:
    """float64, with rounding errors carried in balls."""

    precise = False
    # How far the logarithm of a parameter can go.
    reach = 700.0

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

    def data(self, values: Array) -> Value:
        return Ball(self.array(values))

    def spend(self, evaluations: int) -> None:
        """Called before each batch of integrand evaluations."""

    def exp(self, x: Value) -> Value:
        return np.exp(x)

    def log(self, x: Value) -> Value:
        return np.log(x)

    def divide(self, a: Value, b: Value) -> Value:
        return a / b

    def arcsinh(self, x: Value) -> Value:
        return np.arcsinh(x)

    def log1pexp(self, x: Value) -> Value:
        return special.log1pexp(x)

    def logaddexp(self, a: Value, b: Value) -> Value:
        return np.logaddexp(a, b)

    def log_normal_cdf(self, x: Value) -> Value:
        return special.log_normal_cdf(x)

    def turns(self, parts: int) -> Array:
        """The cosines and sines of a full turn in equal parts."""
        angles = 2 * np.pi * np.arange(parts) / parts
        return np.stack([np.cos(angles), np.sin(angles)])


_DEFAULT = Arithmetic()
_float64: ContextVar[Arithmetic] = ContextVar("float64", default=_DEFAULT)


def current_float64() -> Arithmetic:
    return _float64.get()


@contextmanager
def float64(tolerance: float = 1e-11, wary: bool = False) -> Iterator[Arithmetic]:
    """Run generated NumPy code. Overflow and NaN show in the results, so NumPy need not warn of them."""
    token = _float64.set(Arithmetic(tolerance, wary))
    try:
        with np.errstate(all="ignore"):
            yield _float64.get()
    finally:
        _float64.reset(token)
