"""Special functions in float64, mostly as logarithms, which are finite wherever the logarithm is.

Each takes arrays or balls, and `Precise` has a method of the same name. The allowance for error in each
decorator is measured, not assumed: the tests sweep every function against mpmath, from 1e-300 to 1e300.
Where no form is known to hold, a function gives NaN, and the computation falls back to mpmath.
"""

from derive.runtime.floats.special.bessel import (
    log_bessel_pair,
    log_hyp1f1,
    log_scaled_bessel_i,
    log_scaled_bessel_k,
)
from derive.runtime.floats.special.gamma import (
    digamma,
    log_mode_height,
    log_rising,
    log_scaled_zeta,
    loggamma,
    polygamma,
    trigamma_excess,
)
from derive.runtime.floats.special.logarithms import (
    log1mexp,
    log1pexp,
    log_exprel,
    log_log1mexp,
    log_log1pexp,
    log_ratio,
    log_total,
    total_log1pexp,
)
from derive.runtime.floats.special.probabilities import (
    erf,
    erfc,
    log_incomplete_beta,
    log_lower_gamma,
    log_normal_cdf,
    log_student_tail,
    log_upper_gamma,
)

__all__ = [
    "digamma",
    "erf",
    "erfc",
    "log1mexp",
    "log1pexp",
    "log_bessel_pair",
    "log_exprel",
    "log_hyp1f1",
    "log_incomplete_beta",
    "log_log1mexp",
    "log_log1pexp",
    "log_lower_gamma",
    "log_mode_height",
    "log_normal_cdf",
    "log_ratio",
    "log_rising",
    "log_scaled_bessel_i",
    "log_scaled_bessel_k",
    "log_scaled_zeta",
    "log_student_tail",
    "log_total",
    "log_upper_gamma",
    "loggamma",
    "polygamma",
    "total_log1pexp",
    "trigamma_excess",
]
