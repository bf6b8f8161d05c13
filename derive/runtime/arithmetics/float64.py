"""The arithmetic that every question is first put to."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

import numpy as np

from derive.runtime.arithmetics import prior_tables
from derive.runtime.arithmetics.integrating import Integrating
from derive.runtime.base.types import Value
from derive.runtime.floats import special
from derive.runtime.quadrature.intervals import Point


class Float64(Integrating):
    """float64, with rounding errors carried in balls."""

    def log(self, x: Value) -> Value:
        """A positive parameter may come as a Point, whose logarithm is exact even past overflow."""
        return x.log_above if isinstance(x, Point) else np.log(x)

    def log_ratio(self, a: Value, b: Value) -> Value:
        if not isinstance(a, Point) and not isinstance(b, Point):
            return special.log_ratio(a, b)
        # The Point was made from its logarithm, so nothing is gained by going through its value.
        return self.log(a) - self.log(b)

    def tabulated(self, body: Callable[..., Value], *rest: Value, integrals: int = 0) -> Value:
        return prior_tables.tabulated(self, _finest, body, integrals, *rest)


def value_of(parameter: Value) -> Value:
    return parameter.value if isinstance(parameter, Point) else parameter


def _finest() -> AbstractContextManager[Float64]:
    """A table is read many times, so it is made as accurate as float64 allows."""
    return float64(1e-13)


_DEFAULT = Float64()
_float64: ContextVar[Float64] = ContextVar("float64", default=_DEFAULT)


def current_float64() -> Float64:
    return _float64.get()


@contextmanager
def float64(tolerance: float = 1e-11, wary: bool = False) -> Iterator[Float64]:
    """Run generated code. Overflow and NaN show in the results, so NumPy need not warn of them."""
    token = _float64.set(Float64(tolerance, wary))
    try:
        with np.errstate(all="ignore"):
            yield _float64.get()
    finally:
        _float64.reset(token)
