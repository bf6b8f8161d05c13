"""The arithmetic in which a generated formula gives an enclosure. It takes one case at a time."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import isfinite
from statistics import median
from typing import Any, TypeAlias

import numpy as np
from flint import arb

from derive.proof.budget import Budget
from derive.proof.functions import FUNCTIONS
from derive.proof.integrals import NoMajorantError, log_integral
from derive.proof.numbers import ZERO, Real, UnprovedError, real
from derive.proof.rewriting import apply, collected
from derive.proof.terms import Tape, Term
from derive.runtime.base.types import Array, Value
from derive.runtime.floats import sums
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.quadrature import rows
from derive.runtime.quadrature.intervals import Point

NESTED = "a marginal needs one integral inside another."
NUMERICAL_PRIOR = "the prior is itself an integral or a series."

# The point that u stands for, what the map's derivative adds to the log, and a u near the marks.
_Placing: TypeAlias = tuple[tuple[Any, ...], Any, float]


def _each(function: Callable[..., Any], *arrays: Value) -> Value:
    return np.frompyfunc(function, len(arrays), 1)(*(np.atleast_2d(array) for array in arrays))


def _either(test: Any, a: Any, b: Any) -> Any:
    return apply("either", test, a, b) if isinstance(test, Term) else a if test < 0 else b


_PICKS: dict[np.ufunc, np.ufunc] = {
    np.minimum: np.frompyfunc(lambda a, b: _either(a - b, a, b), 2, 1),
    np.maximum: np.frompyfunc(lambda a, b: _either(b - a, a, b), 2, 1),
}


class _Varying(np.ndarray[Any, Any]):
    """An array of terms. The smaller of two is a term as well, where NumPy would ask which one it is."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        plain = [np.asarray(item) if isinstance(item, _Varying) else item for item in inputs]
        found = getattr(_PICKS.get(ufunc, ufunc), method)(*plain, **options)
        return found.view(_Varying) if isinstance(found, np.ndarray) and found.dtype == object else found


def only_value(array: Value) -> Any:
    value = np.asarray(array, dtype=object).item()
    return value if isinstance(value, Term) else real(value)


class Enclosing(Arithmetic):
    """Arrays hold `Real` numbers and, inside an integrand, terms. Integrals are enclosed to `bits` bits."""

    precise = True

    def __init__(self, bits: int, budget: Budget) -> None:
        super().__init__()
        self._bits, self._budget, self._inside = bits, budget, False
        self._known: dict[tuple[Any, ...], Term | Real] = {}
        self.pi, self.euler = (np.array([[Real(value)]]) for value in (arb.pi(), arb.const_euler()))
        for name in FUNCTIONS:
            setattr(self, name, self._on_arrays(name))

    def _on_arrays(self, name: str) -> Callable[..., Value]:
        def one(*operands: Any) -> Any:
            first = operands[0]
            if len(operands) > 1 or not (isinstance(first, Real) and first.is_exact):
                return apply(name, *operands)
            # The same number must give the same object, for log(x) - log(x) to be exactly 0.
            if (key := (name, first.value)) not in self._known:
                self._known[key] = apply(name, first)
            return self._known[key]

        def method(*arrays: Value) -> Value:
            if name == "log" and isinstance(arrays[0], Point):
                return arrays[0].log_above
            return _each(one, *arrays)

        return method

    def array(self, values: Value) -> Array:
        return np.asarray(np.frompyfunc(real, 1, 1)(np.asarray(values, dtype=object)), dtype=object)

    data = array

    def constant(self, value: Fraction | int) -> Value:
        return np.array([[real(value)]])

    def rational(self, numerator: int, denominator: int = 1) -> Value:
        return self.constant(Fraction(numerator, denominator))

    def divide(self, a: Value, b: Value) -> Value:
        return a / b

    def sign(self, x: Value) -> Value:
        return self.either(x, -1, self.either(-x, 1, 0))

    def either(self, test: Value, a: Value, b: Value) -> Value:
        return _each(_either, test, a, b)

    def log_ratio(self, a: Value, b: Value) -> Value:
        varies = any(isinstance(item, Point) or isinstance(np.ravel(item)[:1].sum(), Term) for item in (a, b))
        return self.log(a) - self.log(b) if varies else self.log(np.divide(a, b))

    def log_rising(self, x: Value, step: Value) -> Value:
        return self.loggamma(x + step) - self.loggamma(x)

    def log_mode_height(self, a: Value) -> Value:
        """a log a - a - loggamma(a), with Stirling's leading terms cancelled."""
        return self.log(a) / 2 - self._on_arrays("binet")(a)

    def trigamma_excess(self, x: Value) -> Value:
        """polygamma(1, x) - 1/x."""
        return self.exp(self._on_arrays("log_trigamma_rest")(x))

    def logaddexp(self, a: Value, b: Value) -> Value:
        return _each(lambda *terms: apply("log_sum_exp", *terms), a, b)

    def log_total(self, weight: Value, logs: Value) -> Value:
        terms = (logs + self.log(weight)).ravel()
        return np.array([[apply("log_sum_exp", *terms) if len(terms) else Real(arb.neg_inf())]])

    def total_log1pexp(self, weight: Value, x: Value) -> Value:
        if len(weight) > 1 or len(x) < 2:
            return sums.total(weight, self.log1pexp(x))
        return weight[0] * apply("sum_log1pexp", *x.ravel())

    def tabulated(
        self,
        body: Callable[..., Value],
        at: Point,
        _lower: Value,
        _upper: Value,
        arguments: Sequence[Any] = (),
        *,
        integrals: int = 0,
    ) -> Value:
        if integrals:
            raise UnprovedError(NUMERICAL_PRIOR)
        return body(self, at, *arguments)

    def expect(self, *_: Any, **__: Any) -> Value:
        raise UnprovedError(NUMERICAL_PRIOR)

    expect_sum = expect

    def integrate_each(
        self,
        integrand: Callable[..., Value],
        lower: Value,
        upper: Value,
        arguments: Sequence[Any] = (),
        **_: Any,
    ) -> Value:
        everything = [lower, upper, arguments]
        shape = np.broadcast_shapes(*(leaf.shape for leaf in rows.leaves(everything)))
        found = np.empty(shape, dtype=object)
        for i in range(shape[0]):
            own = rows.each(lambda leaf, i=i: np.broadcast_to(leaf, shape)[i].reshape(1, 1), everything)  # type: ignore[misc]
            found[i] = only_value(self.integrate(integrand, *own))
        return found

    def integrate(
        self,
        integrand: Callable[..., Value],
        lower: Value,
        upper: Value,
        arguments: Sequence[Any] = (),
        *,
        near: Sequence[Any] = (),
        breaks: Sequence[Any] = (),
        **_: Any,
    ) -> Value:
        """The hints only say where to start. The integrand includes the distance to each finite end."""
        if self._inside:
            raise UnprovedError(NESTED)
        low, high = (None if end is None else only_value(end) for end in (lower, upper))
        if low is not None and high is not None and low >= high:
            return np.array([[Real(arb.neg_inf())]])
        marks = [real(mark).ball for leaf in rows.leaves([near, breaks]) for mark in leaf.ravel()]
        marks = [mark for mark in marks if mark.is_finite()]
        try:
            return self._integral(integrand, arguments, lambda u: _placed(u, low, high, marks))
        except NoMajorantError:
            if low is not None or high is not None:
                raise
        # The sinh that tames a power tail makes an exponential of the variable too steep to be bounded.
        start = median(list(map(float, marks)) or [0.0])
        return self._integral(integrand, arguments, lambda u: ((u, None, None), ZERO, start))

    def _integral(
        self, integrand: Callable[..., Value], arguments: Sequence[Any], place: Callable[[Term], _Placing]
    ) -> Value:
        tape = Tape()
        at, stretch, start = place(tape.variable)
        self._inside = True
        try:
            point = Point(*(None if part is None else np.array([[part]]).view(_Varying) for part in at))
            result = collected(only_value(integrand(self, point, *arguments)) + stretch)
        finally:
            self._inside = False
        if not isinstance(result, Term):
            result = tape.term("+", tape.term("*", tape.variable, ZERO), result)
        return np.array([[Real(log_integral(tape, result, start, self._bits, self._budget))]])


def _placed(u: Term, low: Real | None, high: Real | None, marks: list[Any]) -> _Placing:
    if low is None and high is None:
        values = [value for value in map(float, marks) if isfinite(value)] or [0.0]
        middle, scale = real(median(values)), real((max(values) - min(values)) / 2 or 1.0)
        rising = apply("exp", u)
        value = middle + scale * (rising - 1 / rising) / 2
        return (value, None, None), apply("log", scale / 2) + apply("log_sum_exp", u, -u), 0.0
    above, below = (
        [0.0 if end is None else float((side * (mark - end.ball)).log()) for mark in marks]
        for side, end in ((1, low), (-1, high))
    )
    positions = [b if low is None else a - b for a, b in zip(above, below, strict=True)]
    start = median([position for position in positions if isfinite(position)] or [0.0])
    if high is None:
        return (low + apply("exp", u), u, None), ZERO, start
    if low is None:
        return (high - apply("exp", u), None, u), ZERO, start
    length = apply("log", high - low)
    value = low + (high - low) / (1 + 1 / apply("exp", u))
    return (value, length - apply("log1pexp", -u), length - apply("log1pexp", u)), -length, start
