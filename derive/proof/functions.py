"""The runtime's functions on Arb's complex balls.

Each gives either an analytic function on the whole ball, which is the real one where the ball meets the real
axis, or a ball that is not finite. Arb's integration needs just that. Which of several formulas is used may
therefore depend on the ball, but each must refuse its own branch cuts.
"""

from collections.abc import Callable
from math import comb, factorial, prod
from typing import Any

from flint import acb, acb_series, arb, ctx

NAN = acb(arb.nan(), arb.nan())
# A ball with fewer bits than this is wide, and is only wanted for a bound.
_COARSE_BITS = 40
# On a wider ball a series of exponential growth takes long, only to give no bound.
_WIDEST = 4


def log(z: Any) -> Any:
    return z.log(analytic=True)


def log1p(z: Any) -> Any:
    return z.log1p() if z.real > -1 else log(1 + z)


def log1pexp(z: Any) -> Any:
    return z + log1p((-z).exp()) if z.real.mid() > 0 else log1p(z.exp())


def log1mexp(z: Any, log_z: Any = None) -> Any:
    if z.real.mid() > 1:
        return log1p(-(-z).exp())
    return _given(log_z, z) + log_exprel(-z) if abs(z) < 2 else log(-(-z).expm1())


def _given(log_z: Any, z: Any) -> Any:
    return log(z) if log_z is None else log_z


def log_exprel(z: Any) -> Any:
    """(exp(z) - 1)/z is exp(z/2) sinc(i z/2), which has no pole to avoid."""
    if abs(z) < 4:
        return z / 2 + log((z * acb(0, 0.5)).sinc())
    return z + log1mexp(z) - log(z) if z.real.mid() > 0 else log1mexp(-z) - log(-z)


def log_sum_exp(*terms: Any) -> Any:
    """With the largest factored out, so that the sum stays near the positive axis."""
    top = max(range(len(terms)), key=lambda i: terms[i].real.mid())
    return terms[top] + log1p(sum(((z - terms[top]).exp() for z in terms[:top] + terms[top + 1 :]), acb(0)))


def log_log1pexp(z: Any) -> Any:
    """For |w| < 1/2, log(1 + w)/w is within |w| of 1."""
    if z.real < -ctx.prec:
        return z + _disc(2 * z.real.upper().exp())
    return log(log1pexp(z))


def log_log1mexp(log_x: Any) -> Any:
    x = log_x.exp()
    if x.real > ctx.prec:
        return _disc(2 * (-x.real.lower()).exp()) - x
    return log(-log_x - log_exprel(-x)) if abs(x) < 0.5 else log(-log1mexp(x))


def _disc(radius: Any) -> Any:
    return acb(arb(0, radius.upper()), arb(0, radius.upper()))


def loggamma(z: Any) -> Any:
    return z.lgamma() if z.real > 0 else NAN


def binet(z: Any, log_z: Any = None) -> Any:
    """loggamma(z) less (z - 1/2) log z - z, which is completely monotone by Binet's first formula."""
    if abs(z) < 0.75:
        return (1 + z).lgamma() - (z + 0.5) * _given(log_z, z) + z
    return _monotone(lambda at: at.lgamma() - (at - 0.5) * at.log() + at, z)


def log_trigamma_rest(z: Any, log_z: Any = None) -> Any:
    """The log of polygamma(1, z) - 1/z, which is completely monotone."""
    if abs(z) < 0.4:
        return log(1 - z + z * z * polygamma(acb(1), 1 + z)) - 2 * _given(log_z, z)
    return log(_monotone(lambda at: polygamma(acb(1), at) - 1 / at, z))


def polygamma(order: Any, z: Any) -> Any:
    """From the Taylor series of loggamma, which Arb finds many times faster than zeta."""
    n = int(order.unique_fmpz())

    def at(point: Any) -> Any:
        if n + 2 > ctx.cap:
            return point.polygamma(order)
        return acb_series([point, 1], prec=n + 2).lgamma()[n + 1] * factorial(n + 1)

    if abs(z) < 0.75:
        return _monotone(at, 1 + z) + factorial(n) / (-z) ** (n + 1)
    return _monotone(at, z)


def _monotone(function: Callable[[Any], Any], z: Any) -> Any:
    """A completely monotone function, or its negative, on a ball. Arb's own bounds there are far too wide.

    It is a mixture of exp(-s z). So its slope on the ball is at most that at the least real part, and
    by convexity at most that of a secant which ends there.
    """
    if not z.real > 0:
        return NAN
    known = min(z.rel_accuracy_bits(), ctx.prec)
    if known > _COARSE_BITS and (found := function(z)).rel_accuracy_bits() > known - _COARSE_BITS:
        return found
    # The rest of an asymptotic series cancels to twice the bits of z, a power series to twice those known.
    size = int(min(float(abs(z).upper().log1p()) * 1.5, ctx.prec))
    with ctx.workprec(_COARSE_BITS + 3 * max(known, 10) + 2 * size):
        least = z.real.lower()
        slope = abs(function(acb(least * 0.875)) - function(acb(least))) / (least / 8)
        return function(z.mid()) + _disc(slope * abs(z - z.mid()))


def log_bessel_pair(z: Any, log_z: Any = None) -> Any:
    if not abs(z) < 1.5:
        return log(_monotone(lambda at: sum(at.bessel_i(order, scaled=True) for order in (-0.25, 0.25)), z))
    below, above = ((z * z / 4).hypgeom_0f1(b, regularized=True) for b in (0.75, 1.25))
    quarter = (_given(log_z, z) - arb.const_log2()) / 4
    return log(below + above * (2 * quarter).exp()) - quarter - z


def log_normal_cdf(z: Any) -> Any:
    w = z / arb(2).sqrt()
    if z.real.mid() > 0:
        return log1p(-w.erfc() / 2)
    if z.real < -4:
        # erfc(y) is exp(-y^2) U(1/2, 1/2, y^2)/sqrt(pi). The Gaussian factor would wind about zero.
        return log(_monotone(lambda at: at.hypgeom_u(0.5, 0.5), w * w) / (2 * arb.pi().sqrt())) - w * w
    return log((-w).erfc() / 2)


def log_scaled_bessel_i(order: Any, z: Any) -> Any:
    if abs(z) < 1 and order.real > -1:
        power = 0 if order.is_zero() else order * log(z / 2)
        return power + log((z * z / 4).hypgeom_0f1(order + 1, regularized=True)) - z
    if not (order.imag.is_zero() and order.real > -0.5):
        return log(z.bessel_i(order, scaled=True)) if z.real > 0 else NAN
    # Over z^order it is a mixture of exponentials, by Poisson's integral.
    return order * log(z) + log(_monotone(lambda at: at.bessel_i(order, scaled=True) / at**order, z))


def log_scaled_bessel_k(order: Any, z: Any) -> Any:
    if not order.imag.is_zero():
        return log(z.bessel_k(order, scaled=True)) if z.real > 0 else NAN
    return log(_monotone(lambda at: at.bessel_k(order, scaled=True), z))


def log_lower_gamma(a: Any, log_x: Any) -> Any:
    """P(a, x) is x^a exp(-x) 1F1(1; a + 1; x)/a!, which is entire in log x."""
    x = log_x.exp()
    if x.real > abs(a) + 2:
        return log1p(-x.gamma_upper(a, regularized=1))
    return a * log_x - x + log(x.hypgeom_1f1(1, a + 1, regularized=True))


def log_upper_gamma(a: Any, log_x: Any) -> Any:
    """For a large x, Gamma(a, x) is taken as x^a exp(-x) U(1, a + 1, x)."""
    x = log_x.exp()
    if x.real > abs(a) + 2:
        rest = _monotone(lambda at: at.hypgeom_u(1, a + 1), x) if a.imag.is_zero() else x.hypgeom_u(1, a + 1)
        return a * log_x - x - loggamma(a) + log(rest)
    return log1mexp(-log_lower_gamma(a, log_x))


def log_incomplete_beta(a: Any, b: Any, odds: Any) -> Any:
    """I(x; a, b) is x^a (1 - x)^b 2F1(a + b, 1; a + 1; x)/(a B(a, b)), which is analytic for |x| < 1."""
    if odds.real.mid() > 1:
        return log1mexp(-_log_beta_series(b, a, 1 / odds))
    return _log_beta_series(a, b, odds)


def _log_beta_series(a: Any, b: Any, odds: Any) -> Any:
    x = odds / (1 + odds)
    if not abs(x) < 0.9:
        return NAN
    leading = a * log(odds) - (a + b) * log1p(odds) + loggamma(a + b) - loggamma(a + 1) - loggamma(b)
    return leading + log(x.hypgeom_2f1(a + b, 1, a + 1))


def log_student_tail(freedom: Any, x: Any) -> Any:
    """Near 0 by the series of the density's integral, and further out as half a beta tail."""
    if abs(x) < 0.75:
        half = (freedom + 1) / 2
        height = (loggamma(half) - loggamma(freedom / 2)).exp() / arb.pi().sqrt()
        return log(0.5 - height * x * (-x * x).hypgeom_2f1(0.5, half, 1.5))
    tail = log_incomplete_beta(freedom / 2, acb(0.5), 1 / (x * x)) - arb.const_log2()
    return tail if x.real > 0 else log1mexp(-tail) if x.real < 0 else NAN


def log_scaled_zeta(order: Any, excess: Any, a: Any) -> Any:
    """The sum over k >= 0 of l^n exp(-s l), with l = log(1 + k/a) and s = 1 + excess.

    It follows by Leibniz's rule from the Taylor series of zeta in s. For n > 0 the term k = 0 vanishes. The
    decay of the next is taken out, which leaves a mixture of exponentials that is nearly flat, and the bits
    that Arb's absolute error would cost are put back.
    """
    n = int(order.unique_fmpz())
    if not (a.real > 0 and excess.real > 0):
        return NAN

    def total(at: Any) -> Any:
        # Near the pole, 1 + excess must keep the bits of the excess.
        with ctx.workprec(ctx.prec + int(min(1.5 * float((1 / at.real).log1p()), 4 * ctx.prec))):
            series = acb_series([1 + at, -1], prec=n + 1).zeta(a)
        moment = sum(comb(n, j) * factorial(j) * series[j] * (-log(a)) ** (n - j) for j in range(n + 1))
        return moment * a ** (1 + at)

    if not a.imag.is_zero():
        return log(total(excess))
    if not n:
        return log(_monotone(total, excess))
    first, second = ((k / a.real).log1p() for k in (1, 2))

    def rest(at: Any) -> Any:
        # From s = 2 on, the terms after the first fall at least as fast as the second.
        if (fall := (at.real - 1) * (second - first)) > ctx.prec:
            return first**n + _disc(rest(acb(1)).real * (-fall).exp())
        with ctx.workprec(ctx.prec + int(min(1.5 * float(at.real * first), 4 * ctx.prec))):
            return total(at) * ((1 + at) * (1 / a.real).log1p()).exp()

    return log(_monotone(rest, excess)) - (1 + excess) * first


def _inside(test: Callable[[Any], bool], method: str) -> Callable[[Any], Any]:
    return lambda z: getattr(z, method)() if test(z) else NAN


# These may be given the logarithm of their argument too. A wide ball of exp(u) holds 0, and has none.
WITH_LOGARITHM = ("log1mexp", "binet", "log_trigamma_rest", "log_bessel_pair")

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": acb.exp,
    "expm1": acb.expm1,
    "log": log,
    "log1p": log1p,
    "sqrt": lambda z: z.sqrt(analytic=True),
    "sin": acb.sin,
    "cos": acb.cos,
    "tan": acb.tan,
    "tanh": acb.tanh,
    "arcsin": _inside(lambda z: abs(z.real) < 1, "asin"),
    "arccos": _inside(lambda z: abs(z.real) < 1, "acos"),
    "arctanh": _inside(lambda z: abs(z.real) < 1, "atanh"),
    "arccosh": _inside(lambda z: z.real > 1, "acosh"),
    "arctan": _inside(lambda z: abs(z.imag) < 1 or abs(z.real) > 0, "atan"),
    "arcsinh": _inside(lambda z: abs(z.imag) < 1 or abs(z.real) > 0, "asinh"),
    "erf": acb.erf,
    "erfc": acb.erfc,
    "loggamma": loggamma,
    "binet": binet,
    "log_trigamma_rest": log_trigamma_rest,
    "digamma": acb.digamma,
    "polygamma": polygamma,
    "log1pexp": log1pexp,
    "log1mexp": log1mexp,
    "log_exprel": log_exprel,
    "log_sum_exp": log_sum_exp,
    "sum_log1pexp": lambda *terms: sum(map(log1pexp, terms)),
    "log_log1pexp": log_log1pexp,
    "log_log1mexp": log_log1mexp,
    "log_normal_cdf": log_normal_cdf,
    "log_scaled_bessel_i": log_scaled_bessel_i,
    "log_scaled_bessel_k": log_scaled_bessel_k,
    "log_bessel_pair": log_bessel_pair,
    "log_hyp1f1": lambda a, b, z: (
        log(z.hypgeom_1f1(a, b)) if z.real > -_WIDEST and z.rad() < _WIDEST else NAN
    ),
    "log_lower_gamma": log_lower_gamma,
    "log_upper_gamma": log_upper_gamma,
    "log_incomplete_beta": log_incomplete_beta,
    "log_student_tail": log_student_tail,
    "log_scaled_zeta": log_scaled_zeta,
}


def _on_the_axis(function: Callable[..., Any]) -> Callable[..., Any]:
    def real(*balls: Any) -> Any:
        # On a wide real ball Arb tries slow methods for an accuracy that it cannot reach.
        found = function(
            *(acb(x, arb(0, x.rad() / 1024) if x.rel_accuracy_bits() < _COARSE_BITS else 0) for x in balls)
        )
        return found.real if found.imag.is_finite() and found.imag.contains(0) else arb.nan()

    return real


def _real_log1pexp(x: Any) -> Any:
    return x + (-x).exp().log1p() if x > 0 else x.exp().log1p()


def _real_sum_log1pexp(*terms: Any) -> Any:
    """By one logarithm, unless the balls are so wide that their product reaches zero."""
    found = arb.log(prod([x.exp() + 1 for x in terms]))
    return found if found.rad() < 1 else sum(map(_real_log1pexp, terms))


# The same on real balls, at the nodes of quadrature. The commonest are spared the checks of branch cuts.
REAL_FUNCTIONS = {name: _on_the_axis(function) for name, function in FUNCTIONS.items()}
REAL_FUNCTIONS |= {name: getattr(arb, name) for name in ("exp", "expm1", "log", "log1p", "sqrt")}
REAL_FUNCTIONS |= {"log1pexp": _real_log1pexp, "sum_log1pexp": _real_sum_log1pexp}
