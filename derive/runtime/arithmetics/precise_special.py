"""The functions of `special`, for one mpmath number. Each takes the context first."""

from fractions import Fraction
from functools import cache
from itertools import count
from math import comb, factorial
from typing import Any

from mpmath import bernfrac

# exp of anything larger would need its argument to more bits than any answer here has.
HUGE = 1e30


def exp(mp: Any, x: Any) -> Any:
    if mp.mag(x) > 99 and abs(x) > HUGE:
        # Not zero and infinity: a tail must end on a finite value.
        return mp.ldexp(1, 2**101 if x > 0 else -(2**101)) if mp.isfinite(x) else mp.exp(x)
    return mp.exp(x)


def log1p(mp: Any, x: Any) -> Any:
    return x if mp.mag(x) < -mp.prec else mp.ln(mp.fadd(1, x, prec=2 * mp.prec))


def log1pexp(mp: Any, x: Any) -> Any:
    return x + log1p(mp, exp(mp, -x)) if x > 0 else log1p(mp, exp(mp, x))


def expm1(mp: Any, x: Any) -> Any:
    return mp.expm1(x) if abs(x) < 0.1 else exp(mp, x) - 1


def log1mexp(mp: Any, x: Any) -> Any:
    return mp.ln(-expm1(mp, -x)) if x < 1 else log1p(mp, -exp(mp, -x))


def log_log1mexp(mp: Any, log_x: Any) -> Any:
    if log_x < -mp.prec:
        return mp.ln(-log_x)
    x = exp(mp, log_x)
    return -x if x > mp.prec else mp.ln(-log1mexp(mp, x))


def logaddexp(mp: Any, a: Any, b: Any) -> Any:
    high, low = (a, b) if a > b else (b, a)
    return high if low == mp.ninf else high + log1pexp(mp, low - high)


def divide(mp: Any, a: Any, b: Any) -> Any:
    return a / b if b else a * mp.inf


def log_rising(mp: Any, x: Any, step: Any) -> Any:
    if mp.mag(x) > mp.prec + 2 * max(mp.mag(step), 0):
        return step * mp.ln(x)
    with mp.extraprec(max(mp.mag(x), 0) + 10):
        return mp.loggamma(x + step) - mp.loggamma(x)


def polygamma(mp: Any, order: Any, x: Any) -> Any:
    """By recurrence up to where the asymptotic series holds, in integers: mpmath's own is far slower."""
    if not (mp.isfinite(x) and x > 0):
        return mp.nan
    n, bits = int(order), mp.prec + 32 + 12 * int(order)
    one, steps = 1 << bits, max(bits // 4 + n - int(x), 1) if x < bits else 1
    start = int(mp.ldexp(x, bits)) if steps > 1 else 0
    skipped = sum((one << bits * (n + 1)) // (start + k * one) ** (n + 1) for k in range(1, steps))
    far = x + steps
    inverse = int(mp.ldexp(1 / far, bits))
    series, term, square = one // n + inverse // 2, one // n, inverse * inverse >> bits
    for k in count(2, 2):
        numerator, denominator = _polygamma_step(n, k)
        series += (term := term * numerator * square // denominator >> bits)
        if abs(term) < 1 << 16:
            break
    total = x ** -(n + 1) + mp.ldexp(skipped, -bits) + mp.ldexp(series, -bits) / far**n
    return (-1) ** (n + 1) * factorial(n) * total


@cache
def _polygamma_step(n: int, k: int) -> tuple[int, int]:
    """The coefficient of x^-k in the series, over that of the term before."""
    now, before = (Fraction(*map(int, bernfrac(j))) * comb(n + j - 1, j) for j in (k, k - 2))
    return (now / before).as_integer_ratio()


def log_normal_cdf(mp: Any, x: Any) -> Any:
    if x > mp.prec:
        return -exp(mp, log_normal_cdf(mp, -x))
    if x < -1e8:
        series = mp.hyp2f0(1, 0.5, -2 / x**2, force_series=True)
        return mp.ln(series / (-x * mp.sqrt(2 * mp.pi))) - x**2 / 2
    return log1p(mp, -mp.ncdf(-x)) if x > 0 else mp.ln(mp.ncdf(x))


def log_scaled_bessel_i(mp: Any, order: Any, x: Any) -> Any:
    if x > mp.prec * (1 + order**2):
        series = mp.hyp2f0(0.5 + order, 0.5 - order, 1 / (2 * x), force_series=True)
        return mp.ln(series / mp.sqrt(2 * mp.pi * x))
    return mp.ln(mp.besseli(order, x)) - x


def log_scaled_bessel_k(mp: Any, order: Any, x: Any) -> Any:
    if x > mp.prec * (1 + order**2):
        series = mp.hyp2f0(0.5 + order, 0.5 - order, -1 / (2 * x), force_series=True)
        return mp.ln(series * mp.sqrt(mp.pi / (2 * x)))
    return mp.ln(mp.besselk(order, x)) + x


def log_bessel_pair(mp: Any, x: Any) -> Any:
    if x > mp.prec * 2:
        return log_scaled_bessel_i(mp, mp.mpf(0.25), x) + mp.ln2
    root, square = mp.sqrt(mp.sqrt(x / 2)), x * x / 4
    below = mp.hyp0f1(0.75, square) / (root * mp.gamma(0.75))
    return mp.ln(below + root * mp.hyp0f1(1.25, square) / mp.gamma(1.25)) - x


def log_upper_gamma(mp: Any, a: Any, log_x: Any) -> Any:
    x = exp(mp, log_x)
    if x > 4 * (mp.prec + a):
        series = mp.hyp2f0(1, 1 - a, -1 / x, force_series=True)
        return (a - 1) * log_x - x - mp.loggamma(a) + mp.ln(series)
    if x > a + 1:
        return mp.ln(mp.gammainc(a, x, regularized=True))
    # Here the upper part is at least of the order of a, so that is all the subtraction can lose.
    with mp.extraprec(max(-mp.mag(a), 0) + 10):
        return log1mexp(mp, -log_lower_gamma(mp, a, log_x))


def log_lower_gamma(mp: Any, a: Any, log_x: Any) -> Any:
    x = exp(mp, log_x)
    if x > 4 * (mp.prec + a):
        return log1mexp(mp, -log_upper_gamma(mp, a, log_x))
    return a * log_x - x - mp.loggamma(a + 1) + mp.ln(mp.hyp1f1(1, a + 1, x))


def log_incomplete_beta(mp: Any, a: Any, b: Any, odds: Any) -> Any:
    if odds > (a + 1) / (b + 1):
        return log1mexp(mp, -log_incomplete_beta(mp, b, a, 1 / odds))
    if not odds:
        return mp.ninf
    log_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
    leading = -a * log1p(mp, 1 / odds) - b * log1p(mp, odds) - mp.ln(a) - log_beta
    return leading + mp.ln(mp.hyp2f1(a + b, 1, a + 1, odds / (1 + odds)))


def log_student_tail(mp: Any, freedom: Any, x: Any) -> Any:
    half = log_incomplete_beta(mp, freedom / 2, mp.mpf(0.5), divide(mp, 1, x * x)) - mp.ln2
    return half if x > 0 else log1mexp(mp, -half)
