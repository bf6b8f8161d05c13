"""All that a generated module may use. Modules are stored by their users, so no name here ever goes away."""

from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING, Any

from derive.runtime.arithmetics.float64 import current_float64
from derive.runtime.base.types import Value
from derive.runtime.bayes.entry import entry_point
from derive.runtime.contract.evaluator import Evaluator, Formula, Marginal, Needs, Parameter, Prior, Support
from derive.runtime.contract.sample import PreciseSample, Sample
from derive.runtime.floats.special import (
    digamma,
    erf,
    erfc,
    log1mexp,
    log1pexp,
    log_bessel_pair,
    log_exprel,
    log_incomplete_beta,
    log_log1mexp,
    log_log1pexp,
    log_lower_gamma,
    log_normal_cdf,
    log_ratio,
    log_rising,
    log_scaled_bessel_i,
    log_scaled_bessel_k,
    log_student_tail,
    log_total,
    log_upper_gamma,
    loggamma,
    polygamma,
    total_log1pexp,
)
from derive.runtime.floats.sums import (
    diverges_unless,
    greatest,
    least,
    margin,
    maximum,
    mean,
    minimum,
    spread,
    total,
)
from derive.runtime.quadrature import expectation
from derive.runtime.quadrature import integrals as quadrature
from derive.runtime.quadrature.intervals import Point

if TYPE_CHECKING:
    from derive.runtime.arithmetics.precise import Precise

__all__ = [
    "INFINITY",
    "Evaluator",
    "Formula",
    "Marginal",
    "Needs",
    "Parameter",
    "Point",
    "Precise",
    "PreciseSample",
    "Prior",
    "Sample",
    "Support",
    "Value",
    "digamma",
    "diverges_unless",
    "entry_point",
    "erf",
    "erfc",
    "expect",
    "expect_sum",
    "greatest",
    "integrate",
    "integrate_each",
    "least",
    "log1mexp",
    "log1pexp",
    "log_bessel_pair",
    "log_exprel",
    "log_incomplete_beta",
    "log_log1mexp",
    "log_log1pexp",
    "log_lower_gamma",
    "log_normal_cdf",
    "log_ratio",
    "log_rising",
    "log_scaled_bessel_i",
    "log_scaled_bessel_k",
    "log_student_tail",
    "log_total",
    "log_upper_gamma",
    "loggamma",
    "margin",
    "maximum",
    "mean",
    "minimum",
    "polygamma",
    "spread",
    "tabulated",
    "total",
    "total_log1pexp",
]

INFINITY = inf


def _in_float64(routine: Callable[..., Value], **settings: Any) -> Callable[..., Value]:
    def call(*arguments: Any, **hints: Any) -> Value:
        return routine(current_float64(), *arguments, **hints, **settings)

    return call


# A generated integrand is over the logarithm of the distance to each finite end.
integrate = _in_float64(quadrature.integrate, in_logs=True)
integrate_each = _in_float64(quadrature.integrate_each, in_logs=True)
expect = _in_float64(expectation.expect)
expect_sum = _in_float64(expectation.expect_sum)


def tabulated(formula: Formula, *rest: Value) -> Value:
    return current_float64().tabulated(formula, *rest, integrals=formula.integrals)
