"""Real numbers that stay exact while they are rational, and never guess at a comparison."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import arb, fmpq

# A longer fraction costs more than it is worth: what must cancel exactly is short, like a count.
_MOST_BITS = 6000

Plain: TypeAlias = int | float | Fraction | Decimal


class UnprovedError(Exception):
    """The message completes the sentence "Not proved:"."""


class UndecidedError(UnprovedError):
    """More precision may settle it."""


class Real:
    """`value` is a fraction or a ball. Arb's own comparisons say False when they cannot tell; these raise."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = arb(value) if type(value) is fmpq and value.height_bits() > _MOST_BITS else value

    @property
    def is_exact(self) -> bool:
        return type(self.value) is fmpq

    @property
    def is_zero(self) -> bool:
        return bool(self.value == 0)

    @property
    def ball(self) -> Any:
        return arb(self.value)

    def _with(self, other: Any, operation: Callable[[Any, Any], Any]) -> Any:
        if type(other) is not Real:
            if not isinstance(other, int | float | Fraction | np.number):
                return NotImplemented
            other = real(other)
        return Real(operation(self.value, other.value))

    def __add__(self, other: Any) -> Any:
        return self if other is ZERO else self._with(other, _sum)

    def __sub__(self, other: Any) -> Any:
        # A number is at no distance from itself, however wide its ball.
        return ZERO if other is self and self.ball.is_finite() else self._with(other, lambda a, b: a - b)

    def __rsub__(self, other: Any) -> Any:
        return self._with(other, lambda a, b: b - a)

    def __mul__(self, other: Any) -> Any:
        return self._with(other, _product)

    def __truediv__(self, other: Any) -> Any:
        return self._with(other, _quotient)

    def __rtruediv__(self, other: Any) -> Any:
        return self._with(other, lambda a, b: _quotient(b, a))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Real":
        return Real(-self.value)

    def __abs__(self) -> "Real":
        return Real(abs(self.value))

    def __pow__(self, exponent: int) -> "Real":
        # Arb's power of a ball about zero is not a number.
        return (
            self if exponent == 1 else self * self ** (exponent - 1) if exponent > 1 else 1 / self**-exponent
        )

    def _compared(self, other: Any, signs: tuple[int, ...]) -> Any:
        if other is self:
            return 0 in signs
        gap = self.__sub__(other)
        return gap if gap is NotImplemented else gap.sign() in signs

    def sign(self) -> int:
        if not (self.value > 0 or self.value < 0 or self.is_zero):
            raise UndecidedError("two numbers in a formula are too near to tell which is larger.")
        return 1 if self.value > 0 else -1 if self.value < 0 else 0

    def __lt__(self, other: Any) -> Any:
        return self._compared(other, (-1,))

    def __le__(self, other: Any) -> Any:
        return self._compared(other, (-1, 0))

    def __gt__(self, other: Any) -> Any:
        return self._compared(other, (1,))

    def __ge__(self, other: Any) -> Any:
        return self._compared(other, (0, 1))

    def __repr__(self) -> str:
        return str(self.value)


def _side(value: Any) -> int:
    """1 if it is known not to be negative, -1 if known not to be positive, and otherwise 0."""
    return 1 if value >= 0 else -1 if value <= 0 else 0


def _kept_to(side: int, ball: Any) -> Any:
    """Rounding would let a ball that ends at 0 cross it, and its sign would be lost."""
    if not (side and ball.is_finite()):
        return ball
    return ball.nonnegative_part() if side > 0 else -(-ball).nonnegative_part()


def _sum(a: Any, b: Any) -> Any:
    total = a + b
    return (
        _kept_to(_side(a) * (_side(a) == _side(b)), total)
        if type(total) is arb and not _side(total)
        else total
    )


def _product(a: Any, b: Any) -> Any:
    product = a * b
    if type(product) is not arb or product > 0 or product < 0:
        return product
    return fmpq(0) if product.is_zero() else _kept_to(_side(a) * _side(b), product)


def _quotient(a: Any, b: Any) -> Any:
    return arb.nan() if b == 0 else a / b


def real(value: "Plain | Real | np.number[Any]") -> Real:
    """A float is the binary number that it is."""
    if isinstance(value, Real):
        return value
    if isinstance(value, int | np.integer):
        return Real(fmpq(int(value)))
    if isinstance(value, float) and not np.isfinite(value):
        return Real(arb(float(value)))
    return Real(fmpq(*value.as_integer_ratio()))  # type: ignore[union-attr]


def between(low: Any, high: Any) -> Real:
    """Some number from one ball, or fraction, to the other."""
    return Real(_kept_to(_side(low) * (_side(low) == _side(high)), arb(low).union(arb(high))))


def is_infinite(ball: Any) -> bool:
    """Whether it is known to be, as against being unknown."""
    return bool(ball.is_exact() and not ball.is_finite() and not ball.is_nan())


ZERO, ONE = real(0), real(1)
