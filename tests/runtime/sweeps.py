"""For each function of the runtime: its definition in mpmath, and random points over its whole domain.

The definitions are textbook ones, carried to so many digits that nothing cancels. Where mpmath's series
would not end, they are plain integrals.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from operator import mul

import mpmath
import numpy as np

MP, COARSE = mpmath.mp.clone(), mpmath.mp.clone()
MP.dps, COARSE.dps = 60, 34


@dataclass(frozen=True)
class Sweep:
    definition: Callable
    draw: Callable
    # Points at which a library was once found wrong.
    known: tuple = ()
    # Positions of arguments that are whole numbers by construction.
    orders: tuple = ()

    def right(self, point):
        digits = max(abs(np.log10(abs(x))) for x in point if x) if any(point) else 0
        with MP.workdps(60 + int(1.1 * digits)):
            return self.definition(*map(MP.mpf, point))


def size(random, widest=300):
    """A positive number: ordinary, large or small, or extreme."""
    return 10 ** (random.uniform(-1, 1) * min(random.choice([1, 2, 4, 9, 17, 300]), widest))


def real(random, widest=300):
    return random.choice([-1, 1]) * size(random, widest)


def within_one(random):
    small = 1 / (2 + size(random))
    return random.choice([-1, 1]) * random.choice([small, 1 - max(small, 2.0**-53)])


def deviations(random):
    return random.normal() * random.choice([0.1, 2, 5, 40])


def beside(random, x):
    """A number near x, where differences cancel, or anywhere."""
    return x * (1 + real(random, 17) % 1e-3) if random.random() < 0.3 else size(random)


def gamma_point(random):
    a = size(random)
    if random.random() < 0.3:
        return a, random.choice([np.log(size(random)), -size(random, 9)])
    return a, np.log(max(a, 1)) + deviations(random) / np.sqrt(max(a, 1))


def beta_point(random):
    a, b = size(random, 100), size(random, 100)
    if random.random() < 0.3:
        return a, b, size(random)
    return a, b, max(a, 1) / max(b, 1) * np.exp(deviations(random) / np.sqrt(max(min(a, b), 1)))


def bessel_point(random):
    order = random.choice([0, 0.25, 1, 2, random.uniform(0, 50), size(random, 17)])
    return order, random.choice([size(random), random.uniform(0, 50), (1 + order) * size(random, 2)])


def rising_point(random):
    x = size(random)
    return x, random.choice([size(random), x * size(random, 2), -x / (1 + size(random, 15)), 0.5])


def log_tail(log_density, start, width):
    """The log of the integral of a falling density from `start`, in the direction and scale of `width`."""
    top, edges = log_density(start), [0, 1]
    while log_density(start + width * edges[-1]) > top - 85:
        edges.append(edges[-1] * 3)

    def scaled(u):
        return COARSE.exp(max(log_density(start + width * MP.mpf(u)) - top, -200))

    return top + MP.log(abs(width) * COARSE.quad(scaled, edges, method="gauss-legendre"))


def complement(log_share):
    return MP.log1p(-MP.exp(log_share)) if log_share > -1e5 else MP.zero


def gamma_share(upper):
    def definition(a, log_x):
        x = MP.exp(log_x)
        if a < 50 and x < 500:
            with MP.workdps(MP.dps + int(x / 2)):
                lower = MP.gammainc(a, 0, MP.exp(log_x), regularized=True)
                return MP.log1p(-lower) if upper else MP.log(lower)
        with MP.workdps(MP.dps + max(int(log_x / 2), 0)):
            width = (1 if x > a else -1) / (abs(x - a) + MP.sqrt(x))
            tail = log_tail(lambda u: a * u - MP.exp(u), log_x, width) - MP.loggamma(a)
            return tail if (x > a) == upper else complement(tail)

    return definition


def beta_share(a, b, odds):
    n, x, y = a + b, odds / (1 + odds), 1 / (1 + odds)
    log_beta, slope = MP.loggamma(a) + MP.loggamma(b) - MP.loggamma(n), a * y - b * x
    if abs(slope) + n * x * y > 30:
        width = (1 if slope < 0 else -1) / (abs(slope) + MP.sqrt(n * x * y))
        tail = log_tail(lambda u: a * u - n * MP.log1p(MP.exp(u)), MP.log(odds), width) - log_beta
        return complement(tail) if slope < 0 else tail
    with MP.workdps(2 * MP.dps + 60):
        n, x, y = a + b, odds / (1 + odds), 1 / (1 + odds)
        kernel = x**a * y**b / MP.exp(MP.loggamma(a) + MP.loggamma(b) - MP.loggamma(n))
        if x < y:
            return MP.log(kernel / a * MP.hyp2f1(n, 1, a + 1, x))
        return MP.log(1 - kernel / b * MP.hyp2f1(n, 1, b + 1, y))


def student_tail(freedom, x):
    half = beta_share(freedom / 2, MP.mpf(0.5), 1 / x**2) - MP.ln2
    return half if x > 0 else complement(half)


def log_whole(log_density, mode, width):
    left, right = (log_tail(log_density, mode, side * width) for side in (-1, 1))
    return left + MP.log1p(MP.exp(right - left))


def bessel_i(order, x):
    if abs(order) < 60:
        return MP.log(MP.besseli(order, x)) - x
    # DLMF 10.32.2, with t = tanh(u).
    power = 2 * order + 1
    mode = MP.asinh(2 * x / power) / 2
    area = log_whole(lambda u: x * MP.tanh(u) - power * MP.log(MP.cosh(u)), mode, 1 / MP.sqrt(power))
    return area + order * MP.log(x / 2) - MP.log(MP.pi) / 2 - MP.loggamma(order + 0.5) - x


def bessel_k(order, x):
    if MP.hypot(order, x) < 10:
        with MP.workdps(45):
            return MP.log(MP.besselk(order, x)) + x
    # DLMF 10.32.9.
    mode, width = MP.asinh(order / x), MP.hypot(order, x) ** -0.5
    return log_whole(lambda u: order * u - x * (MP.cosh(u) - 1), mode, width) - MP.ln2


def scaled_zeta(order, excess, a):
    """Forty terms, and the rest by the formula of Abel and Plana."""
    s, n = 1 + excess, int(order)

    def term(k):
        return MP.log1p(k / a) ** n * MP.exp(-s * MP.log1p(k / a))

    if s > 3 * (a + 40):
        return MP.log(MP.fsum(term(MP.mpf(k)) for k in range(40)))
    integral = a * MP.gammainc(n + 1, excess * MP.log1p(40 / a)) / excess ** (n + 1)
    first, rate = term(MP.mpf(40)), COARSE.mpf(s / (a + 40))
    start, length = COARSE.mpf(a + 40), COARSE.mpf(MP.log1p(40 / a))

    def ripple(t):
        step = COARSE.mpc(COARSE.log1p((t / start) ** 2) / 2, COARSE.atan(t / start))
        return ((1 + step / length) ** n * COARSE.exp(-rate * start * step)).imag / COARSE.expm1(
            2 * COARSE.pi * t
        )

    wave = COARSE.quad(ripple, [0, 3, 20], method="gauss-legendre")
    return MP.log(MP.fsum(term(MP.mpf(k)) for k in range(40)) + integral + first * (0.5 - 2 * MP.mpf(wave)))


def kummer_point(random):
    """Where float64 has a method: a moderate x, or one far beyond the parameters."""
    a, b = size(random, 1), size(random, 2)
    return (
        a,
        b,
        random.choice([min(size(random), 900), 1001 + 21 * (1 + a) * (1 + a + b) * (1 + size(random))]),
    )


def kummer(a, b, x):
    if x > 2000:
        return MP.log(MP.hyp1f1(b - a, b, -x)) + x
    terms = accumulate(((a + k) * x / ((b + k) * (k + 1)) for k in range(2 * int(x) + 120)), mul)
    return MP.log1p(MP.fsum(terms))


def log_normal_cdf(x):
    if x < -1e3:
        return log_tail(lambda u: -u * u / 2, -x, -1 / x) - MP.log(2 * MP.pi) / 2
    return MP.log(MP.ncdf(min(x, 1e3)))


def log_log1mexp(log_x):
    x = MP.exp(log_x)
    return -x if x > 1e3 else MP.log(-log1mexp(x))


def log1mexp(x):
    return MP.log(-MP.expm1(-x)) if x < 1 else MP.log1p(-MP.exp(-x))


def one(draw, *more):
    return lambda random: (draw(random, *more),)


def two(draw, *more):
    return lambda random: (draw(random, *more), draw(random, *more))


def close_pair(random):
    x = size(random)
    return x, beside(random, x)


def exponent(random):
    return (float(np.clip(real(random), -800, 709)) * random.uniform(0.5, 1),)


ELEMENTARY = {
    "add": Sweep(lambda x, y: x + y, two(real)),
    "subtract": Sweep(lambda x, y: x - y, close_pair),
    "multiply": Sweep(lambda x, y: x * y, two(real, 150)),
    "divide": Sweep(lambda x, y: x / y, two(real, 150)),
    "square": Sweep(lambda x: x * x, one(real, 150)),
    "power": Sweep(lambda x, y: x**y, lambda r: (size(r, 17), r.choice([2, 3, 7, -1, 0.5, real(r, 1)]))),
    "positive": Sweep(lambda x: x, one(real)),
    "negative": Sweep(lambda x: -x, one(real)),
    "absolute": Sweep(abs, one(real)),
    "sign": Sweep(MP.sign, one(real)),
    "maximum": Sweep(max, close_pair),
    "minimum": Sweep(min, close_pair),
    "exp": Sweep(MP.exp, exponent),
    "expm1": Sweep(MP.expm1, exponent),
    "log": Sweep(MP.log, one(size)),
    "log1p": Sweep(MP.log1p, lambda r: (r.choice([size(r), within_one(r)]),)),
    "logaddexp": Sweep(
        lambda x, y: max(x, y) + MP.log1p(MP.exp(-abs(x - y))), two(real), known=((-np.log(2), -np.log(2)),)
    ),
    "sqrt": Sweep(MP.sqrt, one(size)),
    "sin": Sweep(MP.sin, one(real), known=((np.pi,), (1e7,))),
    "cos": Sweep(MP.cos, one(real), known=((np.pi / 2,),)),
    "tan": Sweep(MP.tan, one(real), known=((np.pi / 2,),)),
    "sinh": Sweep(MP.sinh, lambda r: (exponent(r)[0] * 0.8,)),
    "cosh": Sweep(MP.cosh, lambda r: (exponent(r)[0] * 0.8,)),
    "tanh": Sweep(MP.tanh, one(real)),
    "arcsin": Sweep(MP.asin, one(within_one)),
    "arccos": Sweep(MP.acos, one(within_one)),
    "arctan": Sweep(MP.atan, one(real)),
    "arcsinh": Sweep(MP.asinh, one(real)),
    "arccosh": Sweep(MP.acosh, lambda r: (1 + size(r),)),
    "arctanh": Sweep(MP.atanh, one(within_one)),
}

SPECIAL = {
    "log1pexp": Sweep(lambda x: max(x, 0) + MP.log1p(MP.exp(-abs(x))), one(real)),
    "log1mexp": Sweep(log1mexp, one(size)),
    "log_exprel": Sweep(lambda x: MP.log(MP.expm1(x) / x) if x else x, one(real), known=((0.0,),)),
    "log_log1pexp": Sweep(lambda x: MP.log(MP.log1p(MP.exp(x))), one(real)),
    "log_log1mexp": Sweep(log_log1mexp, lambda r: (r.choice([np.log(size(r)), -size(r)]),)),
    "log_ratio": Sweep(lambda a, b: MP.log(a / b), close_pair, known=((-2.0, -3.0),)),
    "loggamma": Sweep(
        lambda x: MP.loggamma(x).real, lambda r: (r.choice([size(r), size(r), -size(r, 9)]),), ((1.0,),)
    ),
    "digamma": Sweep(
        MP.digamma, lambda r: (r.choice([size(r), size(r), -size(r, 4)]),), ((1.4616321449683,),)
    ),
    "polygamma": Sweep(
        lambda n, x: MP.psi(int(n), x), lambda r: (r.choice([1, 1, 2, 3, 6]), size(r, 40)), orders=(0,)
    ),
    "log_mode_height": Sweep(lambda a: a * MP.log(a) - a - MP.loggamma(a), one(size, 40), ((9.99,), (10.0,))),
    "trigamma_excess": Sweep(lambda x: MP.psi(1, x) - 1 / x, one(size, 40)),
    "log_rising": Sweep(
        lambda x, step: MP.loggamma(x + step) - MP.loggamma(x),
        rising_point,
        known=((20.0, -19.5), (1e-300, 1e-301)),
    ),
    "log_scaled_zeta": Sweep(
        scaled_zeta,
        lambda r: (r.integers(5), size(r, 100), r.choice([1.0, size(r, 100)])),
        known=((2, 1.0, 1.0), (2, 57.0, 1.0), (4, 1055.0, 1000.0), (4, 1054.0, 1000.0)),
        orders=(0,),
    ),
    "erf": Sweep(MP.erf, one(real)),
    "erfc": Sweep(MP.erfc, lambda r: (r.choice([real(r, 9), r.uniform(0, 27)]),), known=((23.1,),)),
    "log_normal_cdf": Sweep(log_normal_cdf, one(real, 150)),
    "log_scaled_bessel_i": Sweep(
        bessel_i,
        bessel_point,
        known=((-0.25, 3.0), (-2.5, 0.1), (-1.5, 9.0), (-50.5, 41.0), (2.0, -7.0), (300.0, 1.0)),
    ),
    "log_scaled_bessel_k": Sweep(bessel_k, bessel_point, known=((0.25, 1.7), (-3.0, 2.0), (300.0, 1.0))),
    "log_bessel_pair": Sweep(
        lambda x: MP.log(MP.besseli(-0.25, x) + MP.besseli(0.25, x)) - x, one(size), ((19.9,), (20.1,))
    ),
    "log_hyp1f1": Sweep(kummer, kummer_point, known=((1e-100, 1.0, 300.0), (2.5, 0.5, 1001.0))),
    "log_upper_gamma": Sweep(gamma_share(True), gamma_point, known=((1e7, np.log(1e7 - 4.6 * 1e7**0.5)),)),
    "log_lower_gamma": Sweep(gamma_share(False), gamma_point, known=((1e7, np.log(1e7 - 4.6 * 1e7**0.5)),)),
    "log_incomplete_beta": Sweep(beta_share, beta_point, known=((1400.0, 50.5, 1.0),)),
    "log_student_tail": Sweep(
        student_tail,
        lambda r: (n := size(r, 100), r.choice([real(r), deviations(r) / np.sqrt(n)])),
        known=((1.0, 1e200), (2800.0, 1.0)),
    ),
}
SWEEPS = ELEMENTARY | SPECIAL


def points(name, count, seed=0):
    random = np.random.default_rng([seed, *name.encode()])
    return [*SWEEPS[name].known, *(tuple(map(float, SWEEPS[name].draw(random))) for _ in range(count))]
