"""How a function behaves on a whole tail t >= T: a sum of known rates of growth, with enclosed coefficients.

A rate (a, b, c) is exp(a t) t^b log(t)^c. To say that f is in the sum of C_r r is to say that for each
t >= T there are numbers in the balls C_r that make it equal f(t). Unlike a Taylor series it has no remainder,
and unlike a plain interval it can hold a function that is unbounded. Exact coefficients cancel exactly, which
is how Stirling's leading terms drop out of a ratio of gamma functions.

What grows faster than any such rate has a fourth entry 1, for a further unknown factor of at least 1.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

from flint import arb, fmpq

from derive.proof.numbers import ONE, ZERO, Real, between, real

Rate: TypeAlias = tuple[Any, Any, Any, int]
STEADY: Rate = (0, 0, 0, 0)
LINEAR: Rate = (0, 1, 0, 0)
LOGARITHMIC: Rate = (0, 0, 1, 0)
# Beyond this many, the slowest rates are absorbed into a faster one.
_MOST_RATES = 12


class NoBoundError(Exception):
    """Nothing is known of the function from this T on. It may be from a later one."""


class Growth:
    """`start` is T, which is at least 3, so that log t exceeds 1."""

    __slots__ = ("parts", "start")

    def __init__(self, start: Any, parts: Iterable[tuple[Rate, Real]]) -> None:
        self.start, self.parts = start, dict[Rate, Real]()
        for rate, coefficient in parts:
            self._add(rate, coefficient)
        self.parts = {rate: own for rate, own in sorted(self.parts.items(), reverse=True) if not own.is_zero}
        while len(self.parts) > _MOST_RATES:
            (slow, own), fast = self.parts.popitem(), next(reversed(self.parts))
            self._add(fast, own * self._ratio(slow, fast))

    def _add(self, rate: Rate, coefficient: Real) -> None:
        if not coefficient.ball.is_finite():
            raise NoBoundError
        known = self.parts.get(rate)
        # Two unknown factors have a mean that is one too, but only if they pull the same way.
        if known is not None and rate[3] and not (known * coefficient).value >= 0:
            raise NoBoundError
        self.parts[rate] = coefficient if known is None else known + coefficient

    def like(self, value: Any, rate: Rate = STEADY) -> "Growth":
        """A constant times a rate, on the same tail."""
        return value if isinstance(value, Growth) else Growth(self.start, [(rate, real(value))])

    def __add__(self, other: Any) -> "Growth":
        return Growth(self.start, [*self.parts.items(), *self.like(other).parts.items()])

    def __neg__(self) -> "Growth":
        return self * -1

    def __sub__(self, other: Any) -> "Growth":
        return self + -self.like(other)

    def __rsub__(self, other: Any) -> "Growth":
        return -self + self.like(other)

    def __mul__(self, other: Any) -> "Growth":
        if not isinstance(other, Growth):
            return Growth(self.start, [(rate, own * other) for rate, own in self.parts.items()])
        # An unknown factor swamps the detail of what it multiplies, and must keep one sign.
        f, g = self._coarse(other), other._coarse(self)
        return Growth(self.start, [(_times(r, s), a * b) for r, a in f.items() for s, b in g.items()])

    def _coarse(self, other: "Growth") -> dict[Rate, Real]:
        swamped = other.has_unknown and not self.has_unknown
        return {self.leading: self.over(self.leading)} if swamped else self.parts

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> "Growth":
        return self * (other.power(-1) if isinstance(other, Growth) else self.like(ONE / other))

    def __rtruediv__(self, other: Any) -> "Growth":
        return self.power(-1) * self.like(other)

    def height(self, rate: Rate) -> Any:
        """The rate's value at T."""
        log = self.start.log()
        return (rate[0] * self.start + rate[1] * log + rate[2] * log.log()).exp()

    def _ratio(self, slow: Rate, fast: Rate) -> Real:
        """The range of slow/fast. It must fall from T on: its log has the slope a + b/t + c/(t log t)."""
        if slow == fast:
            return ONE
        a, b, c, _ = rate = _times(slow, _raised(fast, -1))
        rising = max(b, 0) + max(c, 0)
        falls = arb(a) * self.start + rising < 0 if a else b + max(c, 0) <= 0
        if slow[3] or not falls:
            raise NoBoundError
        return between(0, self.height(rate))

    def over(self, rate: Rate) -> Real:
        """The range of the function divided by a rate that is at least as fast as its own."""
        if rate[3]:
            raise NoBoundError
        return sum((own * self._ratio(other, rate) for other, own in self.parts.items()), ZERO)

    @property
    def leading(self) -> Rate:
        return next(iter(self.parts), STEADY)

    @property
    def has_unknown(self) -> bool:
        return any(rate[3] for rate in self.parts)

    @property
    def is_bounded(self) -> bool:
        return self.leading <= STEADY and not self.has_unknown

    def where(self, rates: Iterable[Rate]) -> "Growth":
        return Growth(self.start, [(rate, self.parts[rate]) for rate in rates])

    def majorant(self) -> "Growth":
        """A function that is no less, with exact coefficients and no unknown factors."""
        if any(rate[3] and not own.value <= 0 for rate, own in self.parts.items()):
            raise NoBoundError
        return Growth(
            self.start, [((*rate[:3], 0), Real(own.ball.upper())) for rate, own in self.parts.items()]
        )

    def falling_part(self) -> tuple[Any, Any, Rate]:
        """(c, k, r) such that the function is at most c - k r(t), with k > 0 if r grows."""
        bound = self.majorant()
        growing = bound.where(rate for rate in bound.parts if rate > STEADY)
        level = sum(
            (max(own, ZERO) * self._ratio(r, STEADY) for r, own in bound.parts.items() if r < STEADY), ZERO
        )
        level = (level + bound.parts.get(STEADY, ZERO)).ball.upper()
        if not growing.parts:
            return level, arb(0), STEADY
        steepness = -growing.over(growing.leading).ball.upper()
        if not steepness > 0:
            raise NoBoundError
        return level, steepness, growing.leading

    def supremum(self) -> Any:
        """An upper bound, which is infinite if none is found."""
        try:
            level, steepness, rate = self.falling_part()
            self._ratio(STEADY, rate)
        except NoBoundError:
            return arb.pos_inf()
        return (level - steepness * self.height(rate)).upper()

    def infimum(self) -> Any:
        return -(-self).supremum()

    def log_integral_bound(self) -> Any:
        """An upper bound on the log of the integral of its exponential over the tail.

        If it is at most c - k r(t), and r(t)/t rises, it is at most c - s t with s = k r(T)/T.
        """
        level, steepness, rate = self.falling_part()
        if rate < LINEAR:
            raise NoBoundError
        self._ratio(LINEAR, rate)
        fall = steepness * self.height(rate)
        return (level - fall - (fall / self.start).log()).upper()

    def _factored(self) -> tuple[Rate, Real, "Growth"]:
        """(r, c, e) such that the function is c r (1 + e), where e tends to 0 and stays above -1."""
        rate = self.leading
        if not self.parts or not abs(self.over(rate).ball) > 0:
            raise NoBoundError
        first = self.parts[rate]
        rest = [(_times(other, _raised(rate, -1)), own / first) for other, own in self.parts.items()][1:]
        return rate, first, Growth(self.start, rest)

    def power(self, exponent: Any) -> "Growth":
        """To the power -1, or of a positive function to the power 1/2, by the mean value theorem."""
        rate, first, rest = self._factored()
        base = 1 + rest.over(STEADY).ball
        if exponent == -1:
            return (1 - rest * Real(1 / base)) * self.like(1 / first, _raised(rate, -1))
        slope = Real(1 / (1 + base.sqrt()))
        return (1 + rest * slope) * self.like(Real(first.ball.sqrt()), _raised(rate, fmpq(1, 2)))

    def log(self) -> "Growth":
        """log(1 + e) is e/(1 + h e) for some h between 0 and 1."""
        (a, b, c, _), first, rest = self._factored()
        if c:
            raise NoBoundError
        level = ZERO if first.value == 1 else Real(first.ball.log())
        known = [(LINEAR, Real(fmpq(a))), (LOGARITHMIC, Real(fmpq(b))), (STEADY, level)]
        return Growth(self.start, known) + rest * Real(1 / (1 + rest.over(STEADY).ball))

    def exp(self) -> "Growth":
        """Exact multiples of t and log t become a rate, and exp(e) is 1 + e exp(h e) for some h up to 1."""
        exact = {rate: own for rate in (LINEAR, LOGARITHMIC) if (own := self.parts.get(rate, ZERO)).is_exact}
        rest = self.where(rate for rate in self.parts if rate not in exact)
        rate = (exact.get(LINEAR, ZERO).value, exact.get(LOGARITHMIC, ZERO).value, 0, 0)
        if not rest.is_bounded:
            return self._exp_of_unbounded()
        level = rest.parts.get(STEADY, ZERO)
        small = rest.where(own for own in rest.parts if own != STEADY)
        first = self.like(ONE if level.is_zero else Real(level.ball.exp()), rate)
        reach = small.over(STEADY).ball
        return first * (1 + small * between(reach.lower().exp(), reach.upper().exp()))

    def _exp_of_unbounded(self) -> "Growth":
        """Only one side is kept: it is at most a falling exponential, or at least a rising one."""
        for slope in (fmpq(8), fmpq(1), fmpq(1, 8), fmpq(1, 1024), fmpq(0)):
            line = self.like(Real(slope), LINEAR)
            if (top := (self + line).supremum()).is_finite():
                return self.like(between(0, top.exp()), (-slope, 0, 0, 0))
            # A coefficient that underflows to 0 would say that the function is 0.
            if (bottom := (self - line).infimum().exp().lower()) > 0:
                return self.like(Real(bottom), (slope, 0, 0, 1))
        raise NoBoundError


def _times(r: Rate, s: Rate) -> Rate:
    return r[0] + s[0], r[1] + s[1], r[2] + s[2], r[3] | s[3]


def _raised(rate: Rate, exponent: Any) -> Rate:
    return rate[0] * exponent, rate[1] * exponent, rate[2] * exponent, rate[3]
