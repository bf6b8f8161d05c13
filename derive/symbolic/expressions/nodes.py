"""What a derivation needs beyond SymPy's expressions: sums over data, and integrals left to quadrature."""

from typing import Any, ClassVar

import sympy as sp


class Internal(sp.Symbol):  # type: ignore[misc]
    """A symbol of the derivation's own. It never equals a user's symbol, whatever the name."""


class Real(sp.Function):  # type: ignore[misc]
    is_real = True
    is_commutative = True

    def _eval_evalf(self, prec: int) -> None:
        return None


class _Signed(Real):
    """Positive where all its arguments are."""

    def _eval_is_extended_positive(self) -> bool | None:
        return all(argument.is_positive for argument in self.args) or None

    def _eval_is_extended_nonnegative(self) -> bool | None:
        return all(argument.is_nonnegative for argument in self.args) or None


class Total(_Signed):
    """Total(weight, term): the weighted sum of a term over observations."""


class ProductTotal(Real):
    """ProductTotal(weight, y): a Total of log(1 + exp(y)) that is needed only to an absolute accuracy."""


class LogTotal(Real):
    """LogTotal(weight, log_term): the log of a Total."""


class Mean(_Signed):
    """Mean(weight, term)."""


class Spread(Real):
    """Spread(weight, term): the weighted sum of squares about the mean."""


class Minimum(_Signed):
    """The smallest value in a column."""


class Maximum(_Signed):
    """The largest value in a column."""


class Smaller(_Signed):
    """The smaller of two values."""


class Larger(_Signed):
    """The larger of two values."""


class Margin(Real):
    """Margin(a, b): a - b, where one is the extreme of some values that include the other."""

    is_nonnegative = True


class Within(Real):
    """Within(gap): 0, or minus infinity where the gap is negative and the data lie outside the support."""


class OverGroups(_Signed):
    """Combines an expression in one group's statistics over all the groups."""

    combine: ClassVar[Any]


class GroupTotal(OverGroups):
    combine = sp.Add


class GroupMinimum(OverGroups):
    combine = sp.Min


class GroupMaximum(OverGroups):
    combine = sp.Max


class GroupList(OverGroups):
    combine = sp.Tuple


class Given(Real):
    """Given(value, *conditions): the value where every condition is positive, and infinity elsewhere."""

    @classmethod
    def eval(cls, value: sp.Expr, *conditions: sp.Expr) -> sp.Expr | None:
        return None if conditions else value


class Binder(Real):
    """A node with a variable of its own. Its arguments are (variable, lower, upper, *bodies)."""

    @property
    def variable(self) -> sp.Symbol:
        return self.args[0]

    @property
    def limits(self) -> tuple[sp.Expr, sp.Expr]:
        return self.args[1], self.args[2]

    @property
    def bodies(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[3:])

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        inside = set().union(*(body.free_symbols for body in self.bodies)) - {self.variable}
        return inside.union(*(limit.free_symbols for limit in self.limits))


class LogIntegral(Binder):
    """The log of the integral of exp(body)."""


class LogTail(LogIntegral):
    """The same from each observation upwards: a survival function."""


class Expectation(Binder):
    """The integral of factor * exp(log_density); the bodies are (log_density, factor)."""


class DiscreteExpectation(Expectation):
    """The same, summed over the integers."""


class Tabulated(Real):
    """Tabulated(variable, lower, upper, body): a costly function of one parameter, worth interpolating."""


# The power that a group takes of a common parameter's factor, where that mentions a separate one.
SHARE = Internal("share", positive=True)


def depends(expression: sp.Expr, *symbols: sp.Symbol) -> bool:
    return not expression.free_symbols.isdisjoint(symbols)


def split(product: sp.Expr, *symbols: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The factors that are free of the symbols, and the factors that are not."""
    factors = sp.Mul.make_args(product)
    return (
        sp.Mul(*(factor for factor in factors if not depends(factor, *symbols))),
        sp.Mul(*(factor for factor in factors if depends(factor, *symbols))),
    )


def split_off(product: sp.Expr, function: type) -> tuple[sp.Expr, sp.Expr]:
    """The rest of a product, and its first factor that is a call of the function, or else 1."""
    call = next((factor for factor in sp.Mul.make_args(product) if isinstance(factor, function)), sp.S.One)
    return product / call, call


def is_count(symbol: sp.Symbol) -> bool:
    """Whether it is the weighted number of some of a group's units."""
    return isinstance(symbol, Internal) and symbol.name.endswith("count")


def in_order(expressions: Any) -> list[Any]:
    """Sets iterate in an order that changes from run to run."""
    return sorted(expressions, key=sp.default_sort_key)
