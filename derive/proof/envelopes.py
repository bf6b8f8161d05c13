"""Each function of the runtime, applied to a `Growth`.

Where the argument settles to a finite limit, the function's range over it will do. Where it runs to 0 or to
infinity, an inequality is used, which is stated beside it. They need not be sharp: a tail is negligible.
"""

from collections.abc import Callable
from functools import reduce
from math import factorial
from typing import Any

from flint import arb, fmpq

from derive.proof.functions import WITH_LOGARITHM
from derive.proof.growth import STEADY, Growth, NoBoundError
from derive.proof.numbers import Real, between
from derive.proof.rewriting import constant
from derive.proof.terms import OPERATORS

HALF = Real(fmpq(1, 2))


def bound(name: str, *operands: Growth) -> Growth:
    if name in OPERATORS:
        return OPERATORS[name](*operands)  # type: ignore[no-any-return]
    if name in WITH_LOGARITHM and name != "log1mexp":
        # Of these, only that one can be given an argument that falls too fast to have a rate.
        operands = operands[:1]
    for attempt in (_ENVELOPES.get(name), lambda *given: _range(name, *given)):
        try:
            if attempt and (found := attempt(*operands)) is not None:
                return found
        except NoBoundError:
            continue
    return limit(name, operands[0])


def limit(name: str, tail: Growth) -> Growth:
    """What holds wherever the function is defined. `tail` only says where the tail starts."""
    if name not in _LIMITS:
        raise NoBoundError
    return _LIMITS[name](tail)


def _range(name: str, *operands: Growth) -> Growth:
    if name in ("abs", "either") or not all(operand.is_bounded for operand in operands):
        raise NoBoundError
    return operands[0].like(constant(name, *(operand.over(STEADY) for operand in operands)))


def _fixed(operand: Growth) -> Any:
    """The value of an order or a shape that does not vary."""
    if set(operand.parts) - {STEADY}:
        raise NoBoundError
    return operand.over(STEADY).ball


def _is_small(x: Growth) -> bool:
    """Whether it falls to 0 from above, and is already below 1."""
    return x.leading < STEADY and bool(x.over(x.leading).ball > 0) and bool(x.supremum() < 1)


def _log1pexp(x: Growth) -> Growth:
    """For 0 < w <= 1, log(1 + w) is between w/2 and w."""
    if x.supremum() < 0:
        small = x.exp()
        return small * between(1 / (1 + small.supremum()), 1)
    if x.infimum() > 0:
        return x + _log1pexp(-x)
    raise NoBoundError


def _log1mexp(x: Growth, log_x: Growth | None = None) -> Growth:
    """For x >= 1 it is between -2 exp(-x) and -exp(-x). It is always between log x - x/2 and log x."""
    if x.infimum() > 1:
        return -(-x).exp() * between(1, 2)
    return (log_x or x.log()) - x * between(0, 0.5)


def _log_exprel(x: Growth) -> Growth:
    """It is 0 at 0, with a slope between 0 and 1."""
    if x.infimum() > 1:
        return x + _log1mexp(x) - x.log()
    return _log1mexp(-x) - (-x).log() if x.supremum() < -1 else x * between(0, 1)


def _log_log1pexp(x: Growth) -> Growth:
    return x - between(0, 1) if x.supremum() < 0 else _log1pexp(x).log()


def _log_log1mexp(log_x: Growth) -> Growth:
    if log_x.infimum() > 0:
        return -log_x.exp() + between(0, 1)
    return (log_x.exp() * between(0, 0.5) - log_x).log()


def _loggamma(x: Growth) -> Growth | None:
    """Stirling's series errs by less than its next term, here and in the derivatives."""
    if x.infimum() > 1 and not x.is_bounded:
        return (x - HALF) * x.log() - x + _binet(x)
    # On (1, 2) loggamma is between -0.13 and 0.
    return -x.log() + between(-0.13, 0) if _is_small(x) else None


def _binet(x: Growth) -> Growth | None:
    if x.infimum() > 1:
        return 1 / x * between(0, fmpq(1, 12)) + Real((2 * arb.pi()).log() / 2)
    return x - (x + HALF) * x.log() + between(-0.13, 0) if _is_small(x) else None


def _digamma(x: Growth) -> Growth | None:
    if x.infimum() > 1 and not x.is_bounded:
        return x.log() - 1 / x * (1 / x * between(0, fmpq(1, 12)) + HALF)
    # On (1, 2) it rises from -0.578 to 0.423.
    return -1 / x + between(-0.58, 0.43) if _is_small(x) else None


def _polygamma(order: Growth, x: Growth) -> Growth | None:
    n = int(_fixed(order).unique_fmpz())
    if x.is_bounded and not _is_small(x):
        return None
    inverse, scale = 1 / x, factorial(n - 1) if n % 2 else -factorial(n - 1)
    power = reduce(Growth.__mul__, [inverse] * n)
    if x.infimum() > 1:
        return power * (1 + n * inverse * (inverse * between(0, fmpq(n + 1, 12)) + HALF)) * scale
    # The first term of zeta(n + 1, x), and a rest that is below zeta(2).
    return (power * inverse + between(0, 2)) * scale * n if _is_small(x) else None


def _log_normal_cdf(x: Growth) -> Growth | None:
    """For y >= 1, the tail beyond y is between a half and the whole of density/y."""
    if x.is_bounded:
        return None
    if x.infimum() > 1:
        return -(-x * x * HALF).exp() * between(0, 1)
    return -x * x * HALF - (-x).log() - between(0.9, 1.7) if x.supremum() < -1 else None


def _log_bessel_pair(x: Growth) -> Growth | None:
    """exp(-x) (I(-1/4) + I(1/4)) is within a factor e^1.5 of x^(-1/2) from 1 on, and of x^(-1/4) up to 1.

    The first is because it is 2/pi times the integral over y > 0 of y^(-1/2) exp(-2 x (y - 1)^2): cut that
    at 1/2, 1 and 2. The second follows from the power series, whose sums lie between 1 and 1.4.
    """
    if x.infimum() > 1:
        return -x.log() * HALF + between(-1.5, 1.5)
    return -x.log() * HALF * HALF + between(-1.5, 1.5) if _is_small(x) else None


def _log_scaled_bessel_i(order: Growth, x: Growth) -> Growth | None:
    """sqrt(2 pi x) exp(-x) I(v, x) rises to 1 if v >= 1/2, falls with v, and is below 1.2."""
    v = _fixed(order)
    if not v >= 0:
        return None
    if _is_small(x):
        return (x * HALF).log() * Real(v) - Real((v + 1).lgamma()) - x * between(0, 1)
    if not (least := x.infimum()) > 1:
        return None
    first = constant("log_scaled_bessel_i", Real(v.max(arb(0.5))), Real(least)).ball + least.log() / 2
    return -x.log() * HALF + between(first, -0.7)


def _log_scaled_bessel_k(order: Growth, x: Growth) -> Growth | None:
    """sqrt(x) exp(x) K(v, x) moves steadily to sqrt(pi/2), and x^v K(v, x) falls."""
    v = abs(_fixed(order))
    if _is_small(x) and v > 0:
        most = x.supremum()
        last = constant("log_scaled_bessel_k", Real(v), Real(most)).ball - most + v * most.log()
        return x - x.log() * Real(v) + between(last, v.lgamma() + (v - 1) * arb.const_log2())
    if not (least := x.infimum()) > 1:
        return None
    first = constant("log_scaled_bessel_k", Real(v), Real(least)).ball + least.log() / 2
    return -x.log() * HALF + between(first, (arb.pi() / 2).log() / 2)


def _log_lower_gamma(a: Growth, log_x: Growth) -> Growth | None:
    """It is x^a/a! times the mean of exp(-s) over some s below x."""
    if log_x.supremum() < 0 and not log_x.is_bounded:
        return a * log_x - bound("loggamma", a + 1) - log_x.exp() * between(0, 1)
    return _log1mexp(-upper) if (upper := _far_upper_gamma(a, log_x)) else None


def _log_upper_gamma(a: Growth, log_x: Growth) -> Growth | None:
    if log_x.supremum() < 0 and (lower := _log_lower_gamma(a, log_x)):
        return bound("log1mexp", -lower)
    return _far_upper_gamma(a, log_x)


def _far_upper_gamma(a: Growth, log_x: Growth) -> Growth | None:
    """For x > 2 (a + 1), Gamma(a, x) is within a factor 2 of x^(a - 1) exp(-x)."""
    if log_x.is_bounded or not log_x.infimum() > (2 * a.supremum() + 2).log():
        return None
    return (a - 1) * log_x - log_x.exp() - bound("loggamma", a) + between(-0.7, 0.7)


def _log_scaled_zeta(order: Growth, excess: Growth, a: Growth) -> Growth | None:
    """The terms have one peak, so their sum is within the peak of their integral, a n!/excess^(n + 1).

    For a large s, the terms from k = 1 fall at least as fast as they do at the least s.
    """
    n, shift = int(_fixed(order).unique_fmpz()), _fixed(a)
    if _is_small(excess):
        integral = reduce(Growth.__mul__, [1 / excess] * (n + 1)) * Real(shift * factorial(n))
        return (integral + between(-factorial(n), factorial(n))).log()
    if not (least := excess.infimum()) > 1:
        return None
    step, first = (
        (1 / shift).log1p(),
        constant("log_scaled_zeta", Real(fmpq(n)), Real(least), Real(shift)).ball,
    )
    if not n:
        return a.like(between(0, first))
    return -(1 + excess) * Real(step) + between(n * step.log(), first + (1 + least) * step)


def _abs(x: Growth) -> Growth:
    sign = x.over(x.leading).ball
    return x if sign > 0 else -x if sign < 0 else x.like(between(0, abs(sign)), x.leading)


def _either(test: Growth, a: Growth, b: Growth) -> Growth | None:
    sign = test.over(test.leading).ball
    return a if sign < 0 else b if sign > 0 else None


def _near_zero(slopes: Real) -> Callable[[Growth], Growth | None]:
    """For a function that is 0 at 0, and whose slope on (-1/2, 1/2) is in this range."""
    return lambda x: x * slopes if x.leading < STEADY and abs(x.over(STEADY).ball) < 0.5 else None


_ENVELOPES: dict[str, Callable[..., Growth | None]] = {
    "exp": Growth.exp,
    "log": Growth.log,
    "sqrt": lambda x: x.power(fmpq(1, 2)),
    "log1p": lambda x: (1 + x).log(),
    "expm1": lambda x: x.exp() - 1,
    "abs": _abs,
    "either": _either,
    "log1pexp": _log1pexp,
    "sum_log1pexp": lambda *terms: reduce(Growth.__add__, (bound("log1pexp", x) for x in terms)),
    "log1mexp": _log1mexp,
    "log_exprel": _log_exprel,
    "log_sum_exp": lambda *terms: reduce(lambda a, b: _logaddexp(a, b), terms),
    "log_log1pexp": _log_log1pexp,
    "log_log1mexp": _log_log1mexp,
    "loggamma": _loggamma,
    "binet": _binet,
    # For any x > 0 the rest is between a half and the whole of 1/x^2.
    "log_trigamma_rest": lambda x: -2 * x.log() - between(0, 0.7),
    "digamma": _digamma,
    "polygamma": _polygamma,
    "log_normal_cdf": _log_normal_cdf,
    "log_bessel_pair": _log_bessel_pair,
    "log_scaled_bessel_i": _log_scaled_bessel_i,
    "log_scaled_bessel_k": _log_scaled_bessel_k,
    "log_lower_gamma": _log_lower_gamma,
    "log_upper_gamma": _log_upper_gamma,
    "log_scaled_zeta": _log_scaled_zeta,
    **dict.fromkeys(
        ("sin", "tan", "tanh", "arcsin", "arctan", "arcsinh", "arctanh", "erf"),
        _near_zero(between(0.75, 1.375)),
    ),
}


def _logaddexp(a: Growth, b: Growth) -> Growth:
    """The larger, and a correction that is bounded."""
    if (b - a).infimum() > 0:
        a, b = b, a
    if not (gap := (b - a).supremum()).is_finite():
        raise NoBoundError
    return a + between(0, gap.exp().log1p())


def _within(low: float, high: float) -> Callable[..., Growth]:
    return lambda x: x.like(between(low, high))


def _log_probability(x: Growth) -> Growth:
    """At most 0: that is 1 less some unknown number of at least 1."""
    return 1 - x.like(1, (0, 0, 0, 1))


_LIMITS: dict[str, Callable[..., Growth]] = {
    **dict.fromkeys(("sin", "cos", "tanh", "erf"), _within(-1, 1)),
    "erfc": _within(0, 2),
    "arctan": _within(-1.6, 1.6),
    **dict.fromkeys(
        (
            "log1mexp",
            "log_normal_cdf",
            "log_lower_gamma",
            "log_upper_gamma",
            "log_incomplete_beta",
            "log_student_tail",
        ),
        _log_probability,
    ),
}
