"""All that a generated module may use. Modules are stored by their users, so no name here ever goes away."""

from math import inf
from typing import TYPE_CHECKING

from derive.runtime.arithmetics.float64 import value_of
from derive.runtime.base.types import Value
from derive.runtime.bayes.entry import entry_point
from derive.runtime.contract import format_1
from derive.runtime.contract.evaluator import Axis, Marginal, Needs, Parameter, Prior, Support
from derive.runtime.contract.format_1 import (
    PreciseSample,
    expect,
    expect_sum,
    integrate,
    integrate_each,
    tabulated,
)
from derive.runtime.contract.sample import Sample, only
from derive.runtime.floats.arithmetic import Arithmetic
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
from derive.runtime.quadrature.intervals import Point

if TYPE_CHECKING:
    from derive.runtime.arithmetics.precise import Precise

__all__ = [
    "INFINITY",
    "Arithmetic",
    "Axis",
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
    "only",
    "polygamma",
    "spread",
    "tabulated",
    "total",
    "total_log1pexp",
    "value_of",
]

INFINITY = inf
# Each takes the arguments of either format.
Evaluator, Formula = format_1.evaluator, format_1.formula
