"""The functions of `special`, for one mpmath number. Each takes the context first.

mpmath's own functions serve where their series are short. For huge orders and shapes they give up, or take
minutes, and the forms that float64 uses are carried to the context's precision instead.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import count
from math import comb, factorial, perm
from typing import Any

from mpmath import bernfrac

from derive.runtime.floats.special.bessel import debye_polynomial

# exp of anything larger would need its argument to more bits than any answer here has.
HUGE = 1e30
# A series is summed only if it has about this many terms, beyond those that the precision asks for.
_LONGEST_SERIES = 1000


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


def arccosh(mp: Any, x: Any) -> Any:
    return log1p(mp, x - 1 + mp.sqrt((x - 1) * (x + 1))) if x >= 1 else mp.nan


def loggamma(mp: Any, x: Any) -> Any:
    """log |Gamma(x)|, as in float64."""
    return mp.inf if mp.isnpint(x) else mp.re(mp.loggamma(x))


def trigamma_excess(mp: Any, x: Any) -> Any:
    """trigamma(x) - 1/x, which cancels to as many bits as x has."""
    if x > 0 and mp.mag(x) > mp.prec:
        return 1 / (2 * x * x)
    with mp.extraprec(max(mp.mag(x), 0) + 10 if x > 0 else 0):
        return polygamma(mp, 1, x) - 1 / x


def log_rising(mp: Any, x: Any, step: Any) -> Any:
    """The two logarithms cancel to as many bits as x has, until the leading term is all that counts."""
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


def log_scaled_zeta(mp: Any, order: Any, excess: Any, a: Any) -> Any:
    """As in float64, with a term for each bit. Euler and Maclaurin's terms then fall by over 3 bits each."""
    if not (excess > 0 and a > 0):
        return mp.inf if excess <= 0 else mp.nan
    n, s, terms = int(order), 1 + excess, mp.prec + 8 * int(order)
    # Terms are taken relative to the first that is not zero.
    total, drop = (mp.zero, s * log1p(mp, 1 / a)) if n else (mp.one, 0)
    for k in range(1, terms):
        length = log1p(mp, k / a)
        total += (term := length**n * exp(mp, drop - s * length))
        # Past their peak the terms fall, and the rest are below an integral that is below this.
        if s * length > n and length * excess > 2 * n and term * 2 * (a + k) / excess < total * mp.eps:
            return mp.ln(total) - drop
    start, length = a + terms, log1p(mp, terms / a)
    if s > start:
        return mp.ln(total) - drop
    weight = 0.5 + start * sum(perm(n, j) / (length * excess) ** j for j in range(n + 1)) / excess
    rising = [mp.one, *[mp.zero] * n]
    for i in range(terms):
        rising = [
            (own * (s + i) - lower / length) / start for own, lower in zip(rising, [0, *rising], strict=False)
        ]
        if i % 2 == 0:
            scale = mp.bernoulli(i + 2) / factorial(i + 2)
            weight += scale * sum(perm(n, j) * coefficient for j, coefficient in enumerate(rising))
            if abs(scale) * factorial(n) * max(map(abs, rising)) < mp.eps * weight:
                break
    return mp.ln(total + length**n * exp(mp, drop - s * length) * weight) - drop


def erfc(mp: Any, x: Any) -> Any:
    return 2 * exp(mp, log_normal_cdf(mp, -x * mp.sqrt(2))) if x > 1e8 else mp.erfc(x)


def log_normal_cdf(mp: Any, x: Any) -> Any:
    """Far out, by the asymptotic series (DLMF 7.12.1): mpmath's own would overflow."""
    if x > mp.prec:
        return -exp(mp, log_normal_cdf(mp, -x))
    if x < -1e8:
        series = mp.hyp2f0(1, 0.5, -2 / x**2, force_series=True)
        return mp.ln(series / (-x * mp.sqrt(2 * mp.pi))) - x**2 / 2
    return log1p(mp, -mp.ncdf(-x)) if x > 0 else mp.ln(mp.ncdf(x))


def log_scaled_bessel_i(mp: Any, order: Any, x: Any) -> Any:
    if x < 0:
        return log_scaled_bessel_i(mp, order, -x) - 2 * x if mp.isint(order / 2) else mp.nan
    if x > mp.prec * (1 + order**2):
        series = mp.hyp2f0(0.5 + order, 0.5 - order, 1 / (2 * x), force_series=True)
        return mp.ln(series / mp.sqrt(2 * mp.pi * x))
    if mp.hypot(order, x) > 2 * mp.prec and x:
        own, sine = _debye(mp, abs(order), x, 1), mp.sinpi(max(-order, 0))
        if not sine:
            return own
        other = mp.ln(2 / mp.pi * abs(sine)) + _debye(mp, -order, x, -1) - 2 * x
        return logaddexp(mp, own, other) if sine > 0 else own + log1mexp(mp, own - other)
    return mp.ln(mp.besseli(abs(order) if mp.isint(order) else order, x)) - x


def log_scaled_bessel_k(mp: Any, order: Any, x: Any) -> Any:
    if x > mp.prec * (1 + order**2):
        series = mp.hyp2f0(0.5 + order, 0.5 - order, -1 / (2 * x), force_series=True)
        return mp.ln(series * mp.sqrt(mp.pi / (2 * x)))
    if mp.hypot(order, x) > 2 * mp.prec and x > 0:
        return _debye(mp, abs(order), x, -1)
    return mp.ln(mp.besselk(order, x)) + x


def _debye(mp: Any, v: Any, x: Any, sign: int) -> Any:
    """As in float64. The k-th term is at most about k!/(2r)^k, so r > 2 prec takes it below the precision."""
    r, series, bound = mp.hypot(v, x), mp.zero, mp.one
    for k in count():
        coefficients = [mp.fdiv(*c.as_integer_ratio()) for c in reversed(debye_polynomial(k))]
        series += mp.polyval(coefficients, (v / r) ** 2) * (sign / r) ** k
        if (bound := bound * (k + 1) / (2 * r)) < mp.eps:
            break
    return sign * (v * (v / (r + x) - mp.asinh(v / x)) - mp.ln(mp.pi) / 2) + mp.ln(series / mp.sqrt(2 * r))


def log_bessel_pair(mp: Any, x: Any) -> Any:
    """The two functions differ by a share exp(-2x), and below that their power series are short."""
    if x > mp.prec * 2:
        return log_scaled_bessel_i(mp, mp.mpf(0.25), x) + mp.ln2
    root, square = mp.sqrt(mp.sqrt(x / 2)), x * x / 4
    below = mp.hyp0f1(0.75, square) / (root * mp.gamma(0.75))
    return mp.ln(below + root * mp.hyp0f1(1.25, square) / mp.gamma(1.25)) - x


def log_hyp1f1(mp: Any, a: Any, b: Any, x: Any) -> Any:
    """mpmath sums either series, and gives up where both are long. It can take a tiny term for the last."""
    if not (a > 0 and b > 0 and x >= 0):
        return mp.nan
    if x > HUGE * (1 + a) * (1 + b):
        series = mp.hyp2f0(b - a, 1 - a, 1 / x, force_series=True)
        return mp.loggamma(b) - mp.loggamma(a) + x + (a - b) * mp.ln(x) + mp.ln(series)
    with mp.extraprec(min(max(mp.mag(b) - mp.mag(a), 0), 4 * _LONGEST_SERIES)):
        return mp.ln(mp.hyp1f1(a, b, x, maxterms=20 * (_LONGEST_SERIES + mp.prec)))


def log_upper_gamma(mp: Any, a: Any, log_x: Any) -> Any:
    x = exp(mp, log_x)
    if x > 4 * (mp.prec + a):
        series = mp.hyp2f0(1, 1 - a, -1 / x, force_series=True)
        return mp.ninf if mp.isinf(x) else _log_gamma_density(mp, a, log_x) - log_x + mp.ln(series)
    if x > _LONGEST_SERIES + 4 * mp.prec and x > a:
        return _steep_gamma_tail(mp, a, log_x, 1)
    if mp.mag(a) < -2 * mp.prec:
        # To first order in a, the lower part is exp(-a E1(x)).
        return log1mexp(mp, a * (mp.e1(x) if log_x > -mp.prec else -log_x - mp.euler))
    # The subtraction loses as many bits as the upper part is small.
    lost = max(-_log_gamma_density(mp, a, log_x), 0) / mp.ln2 if x > a + 1 else max(-mp.mag(a), 0)
    with mp.extraprec(int(lost) + 30):
        return log1mexp(mp, -log_lower_gamma(mp, a, log_x))


def log_lower_gamma(mp: Any, a: Any, log_x: Any) -> Any:
    """By DLMF 8.5.1, whose terms are positive."""
    x = exp(mp, log_x)
    if x > 4 * (mp.prec + a) or x > max(a, _LONGEST_SERIES + 4 * mp.prec):
        return log1mexp(mp, -log_upper_gamma(mp, a, log_x))
    if x > max(a / 2, _LONGEST_SERIES + 4 * mp.prec):
        return _steep_gamma_tail(mp, a, log_x, -1)
    series = _positive_series(mp, lambda k: x / (a + k))
    return _log_gamma_density(mp, a, log_x) - mp.ln(a) + mp.ln(series) if x else mp.ninf


def _log_gamma_density(mp: Any, a: Any, log_x: Any) -> Any:
    """log(x^a exp(-x)/Gamma(a))."""
    return log_mode_height(mp, a) - a * _bend(mp, log_x - mp.ln(a))


def _steep_gamma_tail(mp: Any, a: Any, log_x: Any, side: int) -> Any:
    x = exp(mp, log_x)
    return _log_gamma_density(mp, a, log_x) + _steep_tail(
        mp, abs(x - a), x, lambda t: x * _bend(mp, side * t)
    )


def log_incomplete_beta(mp: Any, a: Any, b: Any, odds: Any) -> Any:
    """By quadrature where the tail is steep, and otherwise by DLMF 8.17.8 in the lesser of x and 1 - x."""
    if not odds or mp.isinf(odds):
        return mp.zero if odds else mp.ninf
    if not (a > 0 and b > 0 and odds > 0):
        return mp.nan
    n, x, y = a + b, odds / (1 + odds), 1 / (1 + odds)
    slope = a * y - b * x
    density = log_mode_height(mp, a) + log_mode_height(mp, b) - log_mode_height(mp, n)
    for shape, share, gap in ((a, x, -slope), (b, y, slope)):
        density -= shape * _bend(mp, log1p(mp, gap / shape) if gap > -shape / 2 else mp.ln(n * share / shape))
    if n * min(x, y) > _LONGEST_SERIES + 4 * mp.prec or slope > _LONGEST_SERIES + 4 * mp.prec:
        side = 1 if slope < 0 else -1

        def bend(t: Any) -> Any:
            return n * log1p(mp, x * _bend(mp, side * y * t) + y * _bend(mp, -side * x * t))

        tail = density + _steep_tail(mp, abs(slope), n * x * y, bend)
        return tail if side < 0 else log1mexp(mp, -tail)
    if odds <= 1:
        return density - mp.ln(a) + mp.ln(_positive_series(mp, lambda k: x * (n + k - 1) / (a + k)))
    # The subtraction loses as many bits as the result is small: it is at least the first term of its series.
    lost = (mp.ln(a) - density if slope > 0 else 0) / mp.ln2 + max(-mp.mag(b), 0) + max(-mp.mag(a), 0)
    if lost > 20 * (_LONGEST_SERIES + mp.prec):
        return mp.nan
    with mp.extraprec(max(int(lost), 0) + 30):
        return log1mexp(mp, -log_incomplete_beta(mp, b, a, 1 / odds))


def log_student_tail(mp: Any, freedom: Any, x: Any) -> Any:
    half = log_incomplete_beta(mp, freedom / 2, mp.mpf(0.5), divide(mp, 1, x * x)) - mp.ln2
    return half if x > 0 else log1mexp(mp, -half)


def _positive_series(mp: Any, ratio: Callable[[int], Any]) -> Any:
    """1 + ratio(1) + ratio(1) ratio(2) + ..., for ratios that end well below 1."""
    total = term = mp.one
    for k in count(1):
        total += (term := term * (step := ratio(k)))
        if not (step >= 1 or term * 64 > total * mp.eps):
            break
    return total


def log_mode_height(mp: Any, a: Any) -> Any:
    """log(a^a exp(-a)/Gamma(a)), which cancels to as many bits as a has."""
    if mp.mag(a) > mp.prec:
        return mp.ln(a / (2 * mp.pi)) / 2
    with mp.extraprec(max(mp.mag(a), 0) + 10):
        return a * mp.ln(a) - a - mp.loggamma(a)


def _bend(mp: Any, t: Any) -> Any:
    """exp(t) - 1 - t."""
    if not t or mp.mag(t) < -mp.prec:
        return t * t / 2
    with mp.extraprec(2 * max(-mp.mag(t), 0) + 10):
        return exp(mp, t) - 1 - t


def _steep_tail(mp: Any, slope: Any, curvature: Any, bend: Callable[[Any], Any]) -> Any:
    """As in float64. The integrand is scaled to a height and width of 1, for an absolute tolerance."""
    depth, unit = mp.prec * mp.ln2, 1 / (slope + mp.sqrt(curvature))
    end = depth / (slope / 2 + mp.sqrt(slope**2 / 4 + curvature * depth / 2))
    end *= max(depth / (slope * end + bend(end)), 1)
    area = mp.quad(
        lambda u: mp.exp(-slope * unit * u - bend(unit * u)), [0, end / unit], method="gauss-legendre"
    )
    return mp.ln(unit * area)
