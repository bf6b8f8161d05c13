"""Logarithms that the runtime computes in one stable step. Each knows the plain expression it stands for."""

from typing import ClassVar

import sympy as sp
from sympy.core.function import ArgumentIndexError

from derive.symbolic.expressions.nodes import Real


class Stable(Real):
    # The function's name in the runtime.
    runtime_name: ClassVar[str]

    def plain(self) -> sp.Expr:
        raise NotImplementedError


class Log1p(Stable):
    runtime_name = "log1p"

    def plain(self) -> sp.Expr:
        return sp.log(1 + self.args[0])


class Expm1(Stable):
    runtime_name = "expm1"

    def plain(self) -> sp.Expr:
        return sp.exp(self.args[0]) - 1


class Log1pExp(Stable):
    runtime_name = "log1pexp"

    def plain(self) -> sp.Expr:
        return sp.log(1 + sp.exp(self.args[0]))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.exp(-self.func(-self.args[0]))


class Log1mExp(Stable):
    runtime_name = "log1mexp"

    def plain(self) -> sp.Expr:
        return sp.log(1 - sp.exp(-self.args[0]))


class LogLog1pExp(Stable):
    runtime_name = "log_log1pexp"

    def plain(self) -> sp.Expr:
        return sp.log(sp.log(1 + sp.exp(self.args[0])))


class LogLog1mExp(Stable):
    """Takes log y: a y that underflows still matters."""

    runtime_name = "log_log1mexp"

    def plain(self) -> sp.Expr:
        return sp.log(-sp.log(1 - sp.exp(-sp.exp(self.args[0]))))


class LogAddExp(Stable):
    runtime_name = "logaddexp"

    def plain(self) -> sp.Expr:
        return sp.log(sp.exp(self.args[0]) + sp.exp(self.args[1]))


class LogExprel(Stable):
    runtime_name = "log_exprel"

    def plain(self) -> sp.Expr:
        return sp.log((sp.exp(self.args[0]) - 1) / self.args[0])


class LogRatio(Stable):
    runtime_name = "log_ratio"

    def plain(self) -> sp.Expr:
        return sp.log(self.args[0] / self.args[1])


class LogRising(Stable):
    """Takes (x, step): log(Gamma(x + step)/Gamma(x))."""

    runtime_name = "log_rising"

    def plain(self) -> sp.Expr:
        return sp.loggamma(sp.Add(*self.args)) - sp.loggamma(self.args[0])


class LogModeHeight(Stable):
    """log(a^a exp(-a)/Gamma(a)), which grows only as log(a)/2."""

    runtime_name = "log_mode_height"

    def plain(self) -> sp.Expr:
        (a,) = self.args
        return a * sp.log(a) - a - sp.loggamma(a)


class TrigammaExcess(Stable):
    runtime_name = "trigamma_excess"

    def plain(self) -> sp.Expr:
        return sp.polygamma(1, self.args[0]) - 1 / self.args[0]


class LogNormalCdf(Stable):
    runtime_name = "log_normal_cdf"

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
        return {sp.oo: sp.S.Zero, sp.S.Zero: -sp.log(2)}.get(x)

    def plain(self) -> sp.Expr:
        return sp.log(sp.erfc(-self.args[0] / sp.sqrt(2)) / 2)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.exp(-(self.args[0] ** 2) / 2 - self) / sp.sqrt(2 * sp.pi)


class LogScaledBesselI(Stable):
    runtime_name = "log_scaled_bessel_i"

    def plain(self) -> sp.Expr:
        return sp.log(sp.besseli(*self.args)) - self.args[1]

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        order, x = self.args
        if argindex == 1:
            raise ArgumentIndexError(self, argindex)
        return sp.exp(self.func(order + 1, x) - self) + order / x - 1


class LogScaledBesselK(Stable):
    runtime_name = "log_scaled_bessel_k"

    def plain(self) -> sp.Expr:
        return sp.log(sp.besselk(*self.args)) + self.args[1]

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        order, x = self.args
        if argindex == 1:
            raise ArgumentIndexError(self, argindex)
        return 1 - sp.exp(self.func(order - 1, x) - self) - order / x


class LogBesselPair(Stable):
    runtime_name = "log_bessel_pair"

    def plain(self) -> sp.Expr:
        x, quarter = self.args[0], sp.Rational(1, 4)
        return sp.log(sp.besseli(-quarter, x) + sp.besseli(quarter, x)) - x


class LogUpperGamma(Stable):
    """Takes (a, log x): with a small a, an x that underflows still matters."""

    runtime_name = "log_upper_gamma"

    @classmethod
    def eval(cls, a: sp.Expr, log_x: sp.Expr) -> sp.Expr | None:
        return -sp.exp(log_x) if a == 1 else None

    def plain(self) -> sp.Expr:
        return sp.log(sp.uppergamma(self.args[0], sp.exp(self.args[1])) / sp.gamma(self.args[0]))


class LogLowerGamma(Stable):
    """Takes (a, log x)."""

    runtime_name = "log_lower_gamma"

    @classmethod
    def eval(cls, a: sp.Expr, log_x: sp.Expr) -> sp.Expr | None:
        return Log1mExp(sp.exp(log_x)) if a == 1 else None

    def plain(self) -> sp.Expr:
        return sp.log(sp.lowergamma(self.args[0], sp.exp(self.args[1])) / sp.gamma(self.args[0]))


class LogIncompleteBeta(Stable):
    """Takes (a, b, odds): the regularised function at odds/(1 + odds)."""

    runtime_name = "log_incomplete_beta"

    def plain(self) -> sp.Expr:
        a, b, odds = self.args
        return sp.log(sp.betainc_regularized(a, b, 0, odds / (1 + odds)))


class LogStudentTail(Stable):
    """Takes (freedom, x): P(T > x sqrt(freedom))."""

    runtime_name = "log_student_tail"

    def plain(self) -> sp.Expr:
        freedom, x = self.args
        half = (freedom + 1) / 2
        scale = sp.gamma(half) / (sp.sqrt(sp.pi) * sp.gamma(freedom / 2))
        return sp.log(sp.S.Half - scale * x * sp.hyper([sp.S.Half, half], [sp.Rational(3, 2)], -(x**2)))


class LogScaledZeta(Stable):
    """Takes (n, s - 1, a): the log of the sum over k >= 0 of log(1 + k/a)^n (1 + k/a)^-s."""

    runtime_name = "log_scaled_zeta"

    def plain(self) -> sp.Expr:
        order, excess, start = self.args
        if order == 0:
            return sp.log(sp.zeta(excess + 1, start) * start ** (excess + 1))
        k = sp.Symbol("j", integer=True, nonnegative=True)
        k = sp.Dummy("j", **k.assumptions0) if "j" in map(str, self.free_symbols) else k
        return sp.log(
            sp.Sum(sp.log(1 + k / start) ** order * (1 + k / start) ** (-excess - 1), (k, 0, sp.oo))
        )

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        order, excess, start = self.args

        def share(more_logs: int, more_power: int) -> sp.Expr:
            return sp.exp(self.func(order + more_logs, excess + more_power, start) - self)

        if argindex == 2:
            return -share(1, 0)
        fewer_logs = order * (share(-1, 0) - share(-1, 1)) if order else 0
        return ((excess + 1) * (1 - share(0, 1)) - fewer_logs) / start


class LogHyp1f1(Stable):
    """Takes (a, b, x), all positive: the log of Kummer's function."""

    runtime_name = "log_hyp1f1"

    def plain(self) -> sp.Expr:
        a, b, x = self.args
        return sp.log(sp.hyper([a], [b], x))

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        a, b, x = self.args
        if argindex < 3:
            raise ArgumentIndexError(self, argindex)
        return a / b * sp.exp(self.func(a + 1, b + 1, x) - self)


class Either(Stable):
    """Takes (test, a, b): a where the test is negative, and b elsewhere."""

    runtime_name = "either"

    @classmethod
    def eval(cls, test: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        if a == b or test.is_extended_negative:
            return a
        return b if test.is_extended_nonnegative else None

    def plain(self) -> sp.Expr:
        test, a, b = self.args
        return sp.Piecewise((a, test < 0), (b, True))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        """Away from the corner."""
        return self.func(self.args[0], sp.Integer(argindex == 2), sp.Integer(argindex == 3))

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        """Piece by piece, since a piece need not be a number where it does not apply."""
        return self.func(self.args[0], *(piece.diff(symbol) for piece in self.args[1:]))


# SymPy's nodes whose arguments are not all numbers, or are any number of them.
IRREGULAR = (sp.Piecewise, sp.Min, sp.Max, sp.hyper)


def as_stable(expression: sp.Expr) -> sp.Expr:
    """One of IRREGULAR, in the runtime's functions."""
    first, *others = expression.args
    if isinstance(expression, sp.hyper):
        (a,), (b,), x = expression.args
        # Kummer's transformation makes the series' terms positive again.
        return sp.exp(Either(x, x + LogHyp1f1(b - a, b, -x), LogHyp1f1(a, b, x)))
    if isinstance(expression, sp.Piecewise):
        return _where(first.cond, first.expr, sp.Piecewise(*others))
    rest = expression.func(*others)
    return Either(first - rest if isinstance(expression, sp.Min) else rest - first, first, rest)


def _where(condition: sp.Basic, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if isinstance(condition, sp.And | sp.Or):
        first, rest = condition.args[0], condition.func(*condition.args[1:])
        both = isinstance(condition, sp.And)
        return _where(first, _where(rest, a, b), b) if both else _where(first, a, _where(rest, a, b))
    if isinstance(condition, sp.Eq | sp.Ne):
        gap = -sp.Abs(condition.lhs - condition.rhs)
        return Either(gap, b, a) if isinstance(condition, sp.Eq) else Either(gap, a, b)
    gap = condition.lts - condition.gts
    return Either(gap, a, b) if isinstance(condition, sp.Lt | sp.Gt) else Either(-gap, b, a)


def as_normal_tail(total: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, log Phi(y)), if a sum of a number and a multiple of erf or erfc is c Phi(y)."""
    constant, rest = total.as_coeff_Add()
    slope, function = rest.as_coeff_Mul()
    if not total.is_Add or not isinstance(function, sp.erf | sp.erfc):
        return None
    level, rise = (constant, slope) if isinstance(function, sp.erf) else (constant + slope, -slope)
    if abs(level) != abs(rise):
        return None
    return 2 * level, LogNormalCdf(rise / level * sp.sqrt(2) * function.args[0])


def plain(expression: sp.Expr) -> sp.Expr:
    """The expression in SymPy's own functions."""
    return expression.replace(lambda node: isinstance(node, Stable), lambda node: node.plain())


# SymPy's functions that the runtime has too, by their names there.
STANDARD = {
    sp.exp: "exp",
    sp.log: "log",
    sp.sign: "sign",
    sp.sin: "sin",
    sp.cos: "cos",
    sp.tan: "tan",
    sp.asin: "arcsin",
    sp.atan: "arctan",
    sp.asinh: "arcsinh",
    sp.erf: "erf",
    sp.erfc: "erfc",
    sp.loggamma: "loggamma",
}

# The logarithms of SymPy's special functions.
LOGARITHMS = {
    sp.gamma: sp.loggamma,
    sp.erfc: lambda x: sp.log(2) + LogNormalCdf(-sp.sqrt(2) * x),
    sp.besseli: lambda order, x: LogScaledBesselI(order, x) + x,
    sp.besselk: lambda order, x: LogScaledBesselK(order, x) - x,
    sp.zeta: lambda s, a=sp.S.One: LogScaledZeta(0, s - 1, a) - s * sp.log(a),
    sp.uppergamma: lambda a, x: sp.loggamma(a) + LogUpperGamma(a, sp.log(x)),
    sp.lowergamma: lambda a, x: sp.loggamma(a) + LogLowerGamma(a, sp.log(x)),
}
