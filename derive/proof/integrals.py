"""The integral of exp(L(u)) over the whole line: the middle by Arb's quadrature, and each tail by a majorant.

The search for the peak only says where to cut and what is negligible. If it misses a peak, the enclosure
still holds: Arb bounds the integrand on every piece, and a majorant holds on its whole tail.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, pairwise
from math import log
from typing import Any

from flint import acb, arb, fmpq

from derive.proof.budget import Budget
from derive.proof.envelopes import bound, limit
from derive.proof.functions import NAN
from derive.proof.growth import LINEAR, Growth, NoBoundError
from derive.proof.numbers import Real, UndecidedError, UnprovedError, real
from derive.proof.terms import Tape, Term
from derive.runtime.base import progress

# In u, the logarithm of the parameter. A tail that falls like a power 1 + 1e-7 is negligible by here.
_FARTHEST = 2.0**33
# A `Growth` starts no earlier than this.
_EARLIEST = 3.0
# Of the integrand, for each bit of accuracy. A smooth one takes 5 to 20, and each corner some 20 more.
_EVALUATIONS_PER_BIT = 1500


class NoMajorantError(UnprovedError):
    pass


@dataclass(frozen=True)
class Peak:
    at: float
    height: Any
    width: float


def log_integral(tape: Tape, result: Term, start: float, bits: int, budget: Budget) -> Any:
    """A ball about 2^-bits wide, or infinity if the integral is proved to diverge."""
    on_axis, off_axis = (_timed(tape.on_balls(result, analytic), budget) for analytic in (False, True))

    def level(u: float) -> Any:
        found = on_axis(arb(u))
        return found.mid() if found.rad() < 1 + abs(found.mid()) / 2 else arb.neg_inf()

    peak = _find_peak(level, start)
    negligible = peak.height + log(peak.width) - bits * log(2)
    try:
        (left, before), (right, after) = (
            _tail(tape, result, level, peak, side, negligible) for side in (-1, 1)
        )
    except _DivergesError:
        return arb.pos_inf()
    steps = [peak.width * 4**k for k in range(2, 40)]
    inner = [u for step in steps for u in (peak.at - step, peak.at + step) if left < u < right]
    middle = _middle(on_axis, off_axis, [left, *map(arb, sorted([peak.at, *inner])), right], peak, bits)
    tails = arb(0).union((before - peak.height).exp() + (after - peak.height).exp())
    if not middle > 0:
        raise UndecidedError("Arb found no finite bound on an integrand.")
    return (middle + tails).log() + peak.height


def _timed(function: Callable[[Any], Any], budget: Budget) -> Callable[[Any], Any]:
    calls = count()

    def timed(z: Any) -> Any:
        # Reading the clock costs as much as a short integrand.
        if not next(calls) % 8:
            budget.check()
        return function(z)

    return timed


def _middle(
    on_axis: Callable[[Any], Any], off_axis: Callable[[Any], Any], edges: list[Any], peak: Peak, bits: int
) -> Any:
    allowed, spent, raised = _EVALUATIONS_PER_BIT * bits, count(), list[BaseException]()
    tolerance, total = arb(2) ** -bits, arb(0)

    def integrand(z: Any, analytic: bool) -> Any:
        # An exception cannot pass through Arb. It is kept, and zeros let Arb end at once.
        try:
            if raised:
                return acb(0)
            if not (done := next(spent)) % 1024 and done:
                progress.report("Proving a hard integral", done)
            if done > allowed:
                raise UnprovedError("Arb could not bound an integrand closely enough in the work allowed.")
            if analytic:
                return _exp(off_axis(z) - peak.height)
            found = on_axis(z.real)
            if not found.is_finite() and z.rad() < tolerance:
                raise UndecidedError(
                    "an integrand, or one of its conditions, could not be bounded at a point."
                )
            return acb((found - peak.height).exp())
        except BaseException as error:
            raised.append(error)
            return NAN

    limits = {"eval_limit": 2 * allowed, "depth_limit": 4 * bits + 200}
    for a, b in pairwise(edges):
        total += acb.integral(
            integrand, a, b, rel_tol=tolerance, abs_tol=tolerance * peak.width, **limits
        ).real
        if raised:
            raise raised[0]
    return total


def _exp(z: Any) -> Any:
    """On a wide ball, a disc is a closer bound than the rectangle that Arb would give."""
    if z.is_finite() and z.imag.rad() > 1:
        size = arb(0, z.real.upper().exp().upper())
        return acb(size, size)
    return z.exp()


def _find_peak(level: Callable[[float], Any], start: float) -> Peak:
    """Climb in doubling steps, then close in until both neighbours are within 1 of the top."""
    points = {u: level(u) for u in (start - 1, start, start + 1, 0.0)}
    for _ in range(400):
        order, top = sorted(points), max(points, key=points.__getitem__)
        place = order.index(top)
        if place in (0, len(order) - 1):
            step = 2 * (top - order[1 if place == 0 else -2])
            if abs(top) > 1e3:
                break
            points[top + step] = level(top + step)
            continue
        steep = [u for u in (order[place - 1], order[place + 1]) if not points[top] - points[u] < 1]
        halves = [half for u in steep if (half := (u + top) / 2) not in points]
        if not halves:
            return Peak(top, points[top], min(top - order[place - 1], order[place + 1] - top, 1.0))
        points |= {u: level(u) for u in halves}
    if not points[top].is_finite():
        raise UndecidedError("an integrand could not be evaluated in Arb.")
    return Peak(start, points[start] if points[start].is_finite() else points[top], 1.0)


class _DivergesError(Exception):
    pass


def _tail(
    tape: Tape, result: Term, level: Callable[[float], Any], peak: Peak, side: int, negligible: Any
) -> tuple[Any, Any]:
    """Where to cut, and a bound on the log of what is cut off."""
    distance = 0.5
    while (distance := 1.5 * distance) < _FARTHEST:
        # Most cuts can be seen to be too near. A few are tried all the same, in case the tail diverges.
        if level(peak.at + side * distance) > negligible and not 50 < distance < 75:
            continue
        # The tail is u = log(scale) + side t, where the scale is exact so that terms in exp(u) can cancel.
        start = max(distance, _EARLIEST)
        power = round((peak.at + side * (distance - start)) / log(2))
        start = max(side * (peak.at - power * log(2)) + distance, _EARLIEST)
        try:
            growth = _on_tail(tape, result, arb(start), power, side)
            if growth.infimum().is_finite():
                raise _DivergesError
            found = power * arb.const_log2() + side * arb(start), growth.log_integral_bound()
        except NoBoundError:
            continue
        if found[1] < negligible:
            return found
    raise NoMajorantError("no majorant was found for a tail of an integral.")


def _on_tail(tape: Tape, result: Term, start: Any, power: int, side: int) -> Growth:
    """A step with no bound is passed over, since a function of it may have one for any argument."""
    u = Growth(start, [(LINEAR, real(side))]) + Real(power * arb.const_log2())
    known: dict[Term, Growth] = {tape.variable: u}
    signs = {tape.variable: 1, -tape.variable: -1}
    for term in tape.steps(result)[1:]:
        if term.name == "exp" and term.operands[0] in signs:
            sign = signs[term.operands[0]]
            known[term] = u.like(Real(fmpq(2) ** (sign * power)), (fmpq(sign * side), 0, 0, 0))
            continue
        operands = [known.get(item) if isinstance(item, Term) else u.like(item) for item in term.operands]
        with suppress(NoBoundError):
            known[term] = bound(term.name, *filter(None, operands)) if all(operands) else limit(term.name, u)
    if not all(term in known for term in (result, *tape.conditions)):
        raise NoBoundError
    for condition in map(known.__getitem__, tape.conditions):
        if not (condition.infimum() > 0 or condition.over(condition.leading).ball > 0):
            raise NoBoundError
    return known[result]
