"""Between balls and pairs of decimal numbers, always rounding outwards."""

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

from flint import arb, ctx

from derive.proof.numbers import real
from derive.runtime.results.enclosures import Ends


def as_decimals(ball: Any, digits: int) -> tuple[Decimal, Decimal]:
    middle, radius, exponent = map(int, ball.mid_rad_10exp(digits + 5))
    low, high = (
        Context(digits, rounding, MIN_EMIN, MAX_EMAX).create_decimal(f"{middle + side * radius}e{exponent}")
        for side, rounding in ((-1, ROUND_FLOOR), (1, ROUND_CEILING))
    )
    return low if low else Decimal(0), high if high else Decimal(0)


def _as_ball(ends: Ends) -> Any:
    return arb(ends[0]).union(arb(ends[1]))


def _digits(*logs: Ends) -> int:
    """Enough to add nothing to the width."""
    return 10 + max(len(end) for ends in logs for end in ends)


def factor(log: Ends, against: Ends) -> tuple[Decimal, Decimal]:
    with ctx.workdps(digits := _digits(log, against)):
        return as_decimals((_as_ball(log) - _as_ball(against)).exp(), digits)


def posterior(logs: Sequence[Ends], prior: Sequence[Fraction]) -> list[tuple[Decimal, Decimal]]:
    with ctx.workdps(digits := _digits(*logs)):
        weights = [_as_ball(ends).exp() * real(own).ball for ends, own in zip(logs, prior, strict=True)]
        total = sum(weights)
        return [as_decimals(weight / total, digits) for weight in weights]
