"""Run a computation in mpmath, raising the working precision until the digits asked for hold."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log10
from typing import TYPE_CHECKING

import numpy as np

from derive.runtime.arithmetic import ExhaustedError
from derive.runtime.ball import Ball, as_ball, radius
from derive.runtime.types import Array, Floats, Value

if TYPE_CHECKING:
    from derive.runtime.precise import Precise

MOST_DIGITS = 1000
_PILOT_DIGITS = 10
_SPARE_DIGITS = 3
_MOST_LOST_DIGITS = 700
# A value this near zero is given to a fixed number of decimals, since it may be exactly zero.
_MOST_LEADING_ZEROS = 15
_FALLBACK_DIGITS = 14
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
    """Cancellation loses the same number of digits at any precision, so a short run shows how many.

    Two runs that share no leading digits show nothing, and then the precision is raised until they do.
    """
    from derive.runtime.precise import Precise

    def run(working: int) -> Ball:
        with np.errstate(all="ignore"):
            return as_ball(compute(Precise(working, budget)))

    previous, known = _PILOT_DIGITS, run(_PILOT_DIGITS)
    sizes = np.abs(known.value.astype(float))
    smallest = sizes[sizes > 10.0**-_PILOT_DIGITS].min(initial=1.0) if relative else 1.0
    target = digits + min(ceil(-log10(smallest)), _MOST_LEADING_ZEROS) + 1
    working, failures = max(target + _SPARE_DIGITS, previous + 6), 0
    while True:
        current = run(working)
        infinite = np.isinf(current.value.astype(float)) & np.asarray(
            current.value == known.value, dtype=bool
        )
        with np.errstate(all="ignore"):
            # An infinity may be total cancellation, until it has withstood many more digits.
            change = np.where(
                infinite, 0.0 if failures else np.nan, np.abs(current.value - known.value).astype(float)
            )
            # A quadrature may do better than it was asked to, so the pilot is trusted only that far.
            loss = np.maximum(np.log10(change) + previous, 1.0)
            loss = np.where(change < 1e-4, loss, np.nan)
            error = np.maximum(loss - working, np.log10(radius(current)))
        failures += bool(np.isnan(loss).any())
        settled = not np.isnan(loss).any() and (loss - working <= -target).all()
        if settled or failures > 2 or working > target + _MOST_LOST_DIGITS:
            return Settled(current.value, np.where(infinite, -np.inf, error))
        if np.isnan(loss).any():
            previous, known, working = working, current, working + 40 * 4 ** (failures - 1)
        else:
            working = target + ceil(loss.max()) + _SPARE_DIGITS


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
