"""Exact numbers from callers, and back to text."""

from decimal import Decimal
from fractions import Fraction

from derive.runtime.base.errors import DeriveError

# float64's range. Without a limit, 1e999999999 would take minutes to become a fraction.
_LARGEST_EXPONENT = 308


def exact(value: object, what: str) -> Fraction:
    """The number as written: the float 0.1 is one tenth."""
    if isinstance(value, Fraction):
        return value
    try:
        parts = [Decimal(part) for part in str(value).split("/", 1)]
        if any(part and abs(part.adjusted()) > _LARGEST_EXPONENT for part in parts):
            raise ValueError(value)
        return Fraction(parts[0]) / (Fraction(parts[1]) if len(parts) > 1 else 1)
    except (ArithmeticError, ValueError):
        raise DeriveError(
            f"{what}: {str(value)!r} is not a finite number. Write it like 2, 0.25, 1e-3 or 1/3."
        ) from None


def plain(value: Fraction | float) -> str:
    """Short text for messages and labels."""
    return f"{float(value):.15g}"
