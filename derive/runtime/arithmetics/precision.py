"""Run a computation in mpmath, raising the working precision until the digits asked for hold."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log10
from typing import TYPE_CHECKING

import numpy as np

from derive.runtime.base.types import Array, Floats, Value
from derive.runtime.floats.arithmetic import ExhaustedError
from derive.runtime.floats.ball import Ball, as_ball, radius

if TYPE_CHECKING:
    from derive.runtime.arithmetics.precise import Precise

MOST_DIGITS = 1000
# Few enough to be cheap, and enough to show a loss of up to 7 beside _USABLE.
_PILOT_DIGITS = 10
# A Bayes factor adds up the errors of a few hundred integrals.
_SPARE_DIGITS = 4
# Added to the working precision in each attempt, to outlast cancellation.
_EXTRA_GUARDS = (0, 50, 250)
# A pilot that is further off than this has lost an unknown number of digits.
_USABLE = 1e-3
# Two more than float64's answers promise.
_FALLBACK_DIGITS = 11
# In evaluations of an integrand at one observation: under a minute's work.
FALLBACK_BUDGET = 1e6


@dataclass(frozen=True)
class Settled:
    values: Array
    # log10 of each value's error. It is NaN where the value could not be settled.
    log10_error: Floats


def converge(
    compute: Callable[["Precise"], Value], digits: int, budget: float = np.inf, relative: bool = True
) -> Settled:
    """Cancellation loses the same number of digits at any precision, so a short pilot run shows how many.

    A pilot that shares no leading digits with the full run shows nothing, and both get more guard digits.
    """
    from derive.runtime.arithmetics.precise import GUARD_DIGITS, Precise

    def run(accuracy: int, guard: int) -> Ball:
        return as_ball(compute(Precise(accuracy, budget, guard)))

    with np.errstate(all="ignore"):
        for attempt, guard in enumerate(GUARD_DIGITS + extra for extra in _EXTRA_GUARDS):
            pilot, last = run(_PILOT_DIGITS, guard), attempt == len(_EXTRA_GUARDS) - 1
            sizes = np.abs(pilot.value.astype(float))
            # An infinity may be total cancellation, until it has withstood many more digits.
            infinite = np.isinf(sizes) & (attempt > 0)
            if not (infinite | (np.isfinite(sizes) & (radius(pilot) < _USABLE))).all():
                if last:
                    return Settled(pilot.value, np.full(sizes.shape, np.nan))
                continue
            smallest = sizes[sizes > 10.0**-_PILOT_DIGITS].min(initial=1.0) if relative else 1.0
            accuracy = max(digits + ceil(-log10(smallest)), _PILOT_DIGITS + 1) + _SPARE_DIGITS
            full = run(accuracy, guard)
            change = np.where(infinite, 0.0, np.abs(full.value - pilot.value).astype(float))
            if not (change < _USABLE).all() and not last:
                continue
            shortfall = (
                np.log10(np.maximum(change, radius(pilot)).max(where=~infinite, initial=0.0)) + _PILOT_DIGITS
            )
            if 1 < shortfall < _PILOT_DIGITS:
                full, shortfall = run(accuracy, guard + ceil(shortfall) + 2), 1.0
            # Each integral is within its tolerance, and a Bayes factor adds up to a few hundred of them.
            error = np.maximum(np.maximum(shortfall, _SPARE_DIGITS - 1) - accuracy, np.log10(radius(full)))
            return Settled(full.value, np.where(infinite, -np.inf, np.where(change < _USABLE, error, np.nan)))
    raise AssertionError("the last attempt always returns")


def in_mpmath(compute: Callable[["Precise"], Value], budget: float = FALLBACK_BUDGET) -> Ball | None:
    """What float64 could not settle, redone and rounded to float64. None if that would take too long."""
    try:
        settled = converge(compute, _FALLBACK_DIGITS, budget, relative=False)
    except ExhaustedError:
        return None
    values = settled.values.astype(float)
    return Ball(
        values, 10.0**settled.log10_error + np.where(np.isfinite(values), np.spacing(np.abs(values)), 0.0)
    )
