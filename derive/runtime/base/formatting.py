"""Numbers as text, including those that only their logarithms can hold."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from math import expm1, floor, isfinite, log, log10

# All that float64 is sure to hold.
_MOST_DIGITS = 15
# Past this the logarithm has no digits left for a mantissa.
_LARGEST_LOG = 1e11


def significant(value: float | Decimal, digits: int = 4) -> str:
    """Trailing zeros stay, since they are digits too."""
    if not value:
        return "0"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    if -4 <= int(power) < digits:
        return f"{value:.{digits - 1 - int(power)}f}"
    return f"{mantissa}e{int(power)}"


def from_log(logarithm: float, digits: int = 4) -> str:
    """The number whose natural log this is, at any size."""
    if abs(logarithm) > _LARGEST_LOG:
        return f"10^({significant(logarithm / log(10), digits)})"
    return significant(Context(prec=25, Emax=MAX_EMAX, Emin=MIN_EMIN).exp(Decimal(logarithm)), digits)


def probability(logarithm: float, digits: int = 4) -> str:
    """From its log. One that is nearly 1 is not rounded to certainty."""
    if -expm1(logarithm) < 0.5 * 10.0**-digits:
        return f">0.{'9' * digits}"
    return from_log(logarithm, digits)


def digits_that_hold(value: float, error: float) -> int:
    """So many that the error is at most half a unit in the last; 0 if none does."""
    if not error:
        return _MOST_DIGITS
    if not value or not isfinite(error):
        return 0
    return max(0, min(_MOST_DIGITS, floor(log10(abs(value))) + 1 + floor(-log10(2 * error))))


def held(value: float, error: float, most: int = _MOST_DIGITS) -> str:
    """Only the digits that hold, and no more than `most`. An exact value needs no trailing zeros."""
    if not error:
        return f"{value:.{_MOST_DIGITS}g}".replace("e+", "e")
    digits = min(most, digits_that_hold(value, error))
    if not digits and abs(value) <= error:
        return "0"
    return significant(value, max(digits, 1))


def held_from_log(logarithm: float, error: float, most: int = _MOST_DIGITS) -> str:
    return from_log(logarithm, max(1, min(most, digits_that_hold(1.0, 10 * error))))


def decimals(value: float, error: float = 0.0, places: int = 4) -> str:
    """For a logarithm, whose error is absolute."""
    if abs(value) >= 1e9:
        return held(value, error or 1.0, 7)
    shown = places if not error else max(0, min(places, floor(-log10(2 * error))))
    return f"{value:z.{shown}f}"
