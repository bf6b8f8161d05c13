"""The integration rules. Each takes an integrand and gives the log of its integral, or None to pass.

A result's conditions are expressions that must be positive, and the integral diverges where one is not.
A formula that merely stops being valid somewhere must not be used there, so its rule passes instead.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

import sympy as sp

from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions.nodes import Larger, Smaller
from derive.symbolic.integrals.integrand import Integrand, Y, binomial

HALF = sp.S.Half


@dataclass(frozen=True)
class Closed:
    log: sp.Expr
    conditions: tuple[sp.Expr, ...] = ()


Rule: TypeAlias = Callable[[Integrand], Closed | None]


def bounded_exponential(f: Integrand) -> Closed | None:
    """Bounded exponential or power: exp(A y), with at least one finite end."""
    if not f.has_only() or f.whole_line:
        return None
    rate, length = f.slope, f.upper - f.lower
    if f.upper == sp.oo or f.lower == -sp.oo:
        end, decay = (f.lower, -rate) if f.upper == sp.oo else (f.upper, rate)
        return Closed(rate * end - sp.log(decay), (decay,)) if decay else None
    if f.lower.free_symbols and f.upper.free_symbols and f.algebra.sign(length) <= 0:
        # Data can make two moving edges cross.
        length = Larger(length, 0)
    if rate == 0:
        return Closed(sp.log(length))
    if sign := f.algebra.sign(rate):
        end = f.upper if sign > 0 else f.lower
        return Closed(rate * end - sp.log(sign * rate) + fn.Log1mExp(sign * rate * length))
    return Closed(rate * f.lower + sp.log(length) + fn.LogExprel(rate * length))


def gaussian_kernel(f: Integrand) -> Closed | None:
    """Gaussian kernel: exp(-a (y - m)^2), over the line or a part of it."""
    if not f.squares or not f.has_only(squares=len(f.squares)):
        return None
    a, middle, level = _one_square(f)
    if f.algebra.sign(a) <= 0:
        return None
    whole, root = level + (sp.log(sp.pi) - sp.log(a)) / 2, sp.sqrt(2 * a)
    if f.whole_line:
        return Closed(whole)
    if f.upper == sp.oo:
        return Closed(whole + fn.LogNormalCdf(root * (middle - f.lower)))
    below = fn.LogNormalCdf(root * (f.upper - middle))
    if f.lower == -sp.oo:
        return Closed(whole + below)
    return Closed(whole + below + fn.Log1mExp(below - fn.LogNormalCdf(root * (f.lower - middle))))


def gaussian_on_half_line(f: Integrand) -> Closed | None:
    """Gaussian on a half line: y^(-1/2) exp(-a (y - m)^2) for y > 0, in Bessel functions."""
    if not f.has_only(squares=1, logs=1) or f.logs != [(-HALF, Y)] or (f.lower, f.upper) != (0, sp.oo):
        return None
    a, middle, level = _one_square(f)
    if f.algebra.sign(a) <= 0 or f.algebra.sign(middle) <= 0:
        return None
    return Closed(level + sp.log(sp.pi / 2) + sp.log(middle) / 2 + fn.LogBesselPair(a * middle**2 / 2))


def _one_square(f: Integrand) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(a, m, c) such that the squares and the slope add up to c - a (y - m)^2."""
    a = sp.Add(*(weight for weight, _ in f.squares))
    mean = sp.Add(*(weight * middle for weight, middle in f.squares)) / a
    apart = sp.Add(*(p * q * (m - n) ** 2 for (p, m), (q, n) in combinations(f.squares, 2))) / a
    middle = f.algebra.expand(mean + f.slope / (2 * a))
    return a, middle, f.algebra.expand(f.slope * mean + f.slope**2 / (4 * a) - apart, squares=bool(f.slope))


def gamma_kernel(f: Integrand) -> Closed | None:
    """Gamma kernel: t^(s - 1) exp(-B t) with t = exp(k y), complete or incomplete."""
    if not f.has_only(exponentials=1):
        return None
    ((k, rate),) = f.exponentials.items()
    shape = f.algebra.expand(f.slope / k)
    whole = sp.loggamma(shape) - shape * sp.log(rate) - sp.log(sp.Abs(k))
    if f.whole_line:
        return Closed(whole, (shape, rate)) if shape else None
    direction = f.algebra.sign(k)
    if not direction or f.algebra.sign(shape) <= 0 or f.algebra.sign(rate) <= 0:
        return None
    start, end = (f.lower, f.upper)[::direction]
    if end.is_infinite:
        return Closed(whole + fn.LogUpperGamma(shape, sp.log(rate) + k * start))
    return Closed(whole + fn.LogLowerGamma(shape, sp.log(rate) + k * end)) if start.is_infinite else None


def gamma_difference(f: Integrand) -> Closed | None:
    """Difference of gamma kernels: t^(s - 1) exp(-B t) (1 - exp(-C t)), whose pole at s = 0 is removable."""
    found = gamma_with_gaps(f)
    if found is None or len(found[3]) != 1:
        return None
    k, shape, rate, (gap,) = found
    growth = fn.Log1p(gap / rate)
    bracket = sp.log(growth) + fn.LogExprel(-shape * growth)
    return Closed(
        sp.loggamma(shape + 1) - shape * sp.log(rate) + bracket - sp.log(sp.Abs(k)), (shape + 1, rate)
    )


def inclusion_exclusion(f: Integrand) -> Closed | None:
    """Gamma kernel, term by term: several factors 1 - exp(-C t) multiplied out, with alternating signs."""
    found = gamma_with_gaps(f)
    if found is None:
        return None
    k, shape, rate, gaps = found
    subsets = [subset for size in range(len(gaps) + 1) for subset in combinations(gaps, size)]
    terms = [(-1) ** len(subset) * (rate + sp.Add(*subset)) ** -shape for subset in subsets]
    return Closed(sp.log(sp.gamma(shape) * sp.Add(*terms) / sp.Abs(k)), (shape + len(gaps), rate))


def gamma_with_gaps(f: Integrand) -> tuple[sp.Expr, sp.Expr, sp.Expr, list[sp.Expr]] | None:
    """(k, s, B, the Cs), if the integrand is a gamma kernel times factors 1 - exp(-C t)."""
    if not f.logs or not f.has_only(exponentials=1, logs=len(f.logs)) or not f.whole_line:
        return None
    ((k, rate),) = f.exponentials.items()
    gaps = []
    for power, inside in f.logs:
        parts = binomial(-(1 - inside).args[0]) if isinstance(1 - inside, sp.exp) else None
        if not (power.is_Integer and power > 0) or parts is None or parts[0] != 0 or parts[2] != k:
            return None
        gaps += [parts[1]] * int(power)
    return k, f.algebra.expand(f.slope / k), rate, gaps


def beta_kernel(f: Integrand) -> Closed | None:
    """Beta kernel: t^(a - 1) (1 + t)^(-a - b) or t^(a - 1) (1 - t)^(b - 1), with t a multiple of exp(k y)."""
    parts = binomial(f.logs[0][1]) if f.has_only(logs=1) else None
    if parts is None:
        return None
    (constant, multiple, k), power, algebra = parts, f.logs[0][0], f.algebra
    direction, plus = algebra.sign(k), algebra.sign(multiple)
    if not direction or not plus or algebra.sign(constant) <= 0:
        return None
    a, scale = algebra.expand(f.slope / k), plus * multiple / constant
    b = algebra.expand(-power - a if plus > 0 else power + 1)
    if a == 0 or b == 0:
        return None
    whole = power * sp.log(constant) - a * sp.log(scale) + _log_beta(a, b) - sp.log(direction * k)
    start, end = (
        algebra.canonical(algebra.limit(scale * sp.exp(k * Y), Y, y)) for y in (f.lower, f.upper)[::direction]
    )
    last = sp.oo if plus > 0 else 1
    if (start, end) == (0, last):
        return Closed(whole, (a, b))
    if algebra.sign(a) <= 0 or algebra.sign(b) <= 0 or (start != 0 and end != last):
        return None
    t = end if start == 0 else start
    # The logs of x and of 1 - x, where the incomplete beta function is taken at x.
    logs = (-sp.log(1 + 1 / t), -sp.log(1 + t)) if plus > 0 else (sp.log(t), sp.log(1 - t))
    return Closed(whole + (_log_share(a, b, *logs) if start == 0 else _log_share(b, a, *logs[::-1])))


def _log_beta(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if 1 in (a, b):
        return -sp.log(a * b)
    return sp.loggamma(a) + sp.loggamma(b) - sp.loggamma(a + b)


def _log_share(a: sp.Expr, b: sp.Expr, log_x: sp.Expr, log_rest: sp.Expr) -> sp.Expr:
    if b == 1:
        return a * log_x
    return fn.Log1mExp(-b * log_rest) if a == 1 else fn.LogIncompleteBeta(a, b, sp.exp(log_x - log_rest))


def student_kernel(f: Integrand) -> Closed | None:
    """Student kernel: (c + d (y - m)^2)^(-p), over the line or an upper tail."""
    if not f.has_only(logs=1) or f.slope != 0 or f.upper != sp.oo:
        return None
    power, inside = f.logs[0]
    curvature = sp.expand(sp.diff(inside, Y, 2) / 2)
    if curvature.has(Y) or f.algebra.sign(curvature) <= 0:
        return None
    middle = sp.cancel(-sp.diff(inside, Y).xreplace({Y: sp.S.Zero}) / (2 * curvature))
    floor, freedom = sp.expand(inside.xreplace({Y: middle})), f.algebra.expand(-2 * power - 1)
    if f.algebra.sign(floor) <= 0:
        return None
    whole = (power + HALF) * sp.log(floor) - sp.log(curvature) / 2 + _log_beta(HALF, freedom / 2)
    if not f.whole_line:
        whole += fn.LogStudentTail(freedom, (f.lower - middle) * sp.sqrt(curvature / floor))
    return Closed(whole, (freedom,))


def reciprocal_gaussian_tail(f: Integrand) -> Closed | None:
    """Cauchy-Schloemilch transformation: the upper tail of t^(-1 +- 1/2) exp(-p t - q/t), with t = exp(y)."""
    if not f.has_only(exponentials=2) or set(f.exponentials) != {1, -1} or f.slope not in (HALF, -HALF):
        return None
    p, q = f.exponentials[sp.S.One], f.exponentials[sp.S.NegativeOne]
    if f.upper != sp.oo or f.lower.is_infinite or min(f.algebra.sign(p), f.algebra.sign(q)) <= 0:
        return None
    near, far, middle = sp.sqrt(2 * q / sp.exp(f.lower)), sp.sqrt(2 * p * sp.exp(f.lower)), 2 * sp.sqrt(p * q)
    first = fn.LogNormalCdf(near - far)
    excess = 2 * middle + fn.LogNormalCdf(-near - far) - first
    second, rate = (fn.Log1pExp(excess), p) if f.slope > 0 else (fn.Log1mExp(-excess), q)
    return Closed(sp.log(sp.pi / rate) / 2 - middle + first + second)


def two_sided_exponential(f: Integrand) -> Closed | None:
    """Two-sided exponential: exp(-B |y - m|), over the line or an upper tail."""
    if not f.has_only(corners=1) or f.slope != 0 or f.upper != sp.oo:
        return None
    ((rate, middle),) = f.corners
    if f.whole_line:
        return Closed(sp.log(2 / rate), (rate,))
    z = rate * (f.lower - middle)
    return Closed(fn.Log1p(-fn.Expm1(Smaller(z, 0))) - Larger(z, 0) - sp.log(rate), (rate,))


RULES: tuple[Rule, ...] = (
    bounded_exponential,
    gaussian_kernel,
    gamma_kernel,
    gamma_difference,
    gaussian_on_half_line,
    beta_kernel,
    student_kernel,
    reciprocal_gaussian_tail,
    two_sided_exponential,
)
# These give the forms that papers print, which cancel in float64.
EXPANDING_RULES: tuple[Rule, ...] = (inclusion_exclusion,)


def rule_name(rule: Rule) -> str:
    return rule.__name__.replace("_", " ").replace("gaussian", "Gaussian").replace("student", "Student")
