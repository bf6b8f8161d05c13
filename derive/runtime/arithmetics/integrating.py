"""Integrals and expectations as a generated formula asks for them, by the runtime's own quadrature."""

from collections.abc import Callable
from functools import partial
from typing import Any

from derive.runtime.base.types import Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.quadrature import expectation, integrals


class Integrating(Arithmetic):
    """A generated integrand takes the arithmetic first, and is over the log of the distance to each end."""

    def integrate(self, integrand: Callable[..., Value], *rest: Any, **hints: Any) -> Value:
        self.depth += 1
        try:
            return integrals.integrate(self, partial(integrand, self), *rest, **hints, in_logs=True)
        finally:
            self.depth -= 1

    def integrate_each(self, integrand: Callable[..., Value], *rest: Any, **hints: Any) -> Value:
        return integrals.integrate_each(self, partial(integrand, self), *rest, **hints, in_logs=True)

    def expect(
        self, log_density: Callable[..., Value], factor: Callable[..., Value], *rest: Any, **hints: Any
    ) -> Value:
        return expectation.expect(self, partial(log_density, self), partial(factor, self), *rest, **hints)

    def expect_sum(self, log_mass: Callable[..., Value], factor: Callable[..., Value], *rest: Any) -> Value:
        return expectation.expect_sum(self, partial(log_mass, self), partial(factor, self), *rest)
