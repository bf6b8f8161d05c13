"""Roots of many functions of one variable at once, with no derivatives."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Floats, Integers

# The functions at these positions, each at its own point. Every array here has one axis.
Function: TypeAlias = Callable[[Floats, Integers], Floats]

# Bisection alone would gain 2^-100 in these steps, and steps that grow fourfold span all of float64.
_MOST_STEPS = 100
_MOST_STRIDES = 520
# After a move of this share of the bracket, the error is about its square.
_NEWTON_STEPS, _LAST_MOVE = 4, 1e-6


def bracketed_root(
    f: Function, ends: tuple[Floats, Floats], values: tuple[Floats, Floats], tolerance: Floats | float
) -> Floats:
    """Where f changes sign between ends at which it has these values; NaN where it is NaN.

    Chandrupatla's method (A new hybrid quadratic/bisection algorithm for finding the zero of a nonlinear
    function without using derivatives, 1997). It interpolates the inverse of f through the last three points
    where that parabola is monotone, and bisects elsewhere, so a jump or an infinite value only slows it.
    """
    (a, b), (fa, fb) = ends, values
    share, roots, which = fa / (fa - fb), np.full(len(a), np.nan), np.arange(len(a))
    share, tolerances = np.where((share > 0) & (share < 1), share, 0.5), np.broadcast_to(tolerance, len(a))
    for _ in range(_MOST_STEPS):
        roots[which] = np.where(np.isnan(fa) | np.isnan(fb), np.nan, np.where(np.abs(fa) < np.abs(fb), a, b))
        least = (tolerances[which] + np.spacing(np.abs(a))) / np.abs(b - a)
        active = (least < 0.5) & (np.minimum(np.abs(fa), np.abs(fb)) > 0)
        if not active.any():
            break
        if not active.all():
            which, a, b, fa, fb = which[active], a[active], b[active], fa[active], fb[active]
            share, least = share[active], least[active]
        x = a + np.clip(share, least, 1 - least) * (b - a)
        fx = f(x, which)
        same = (fx > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
        along, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
        parabola = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        share = np.where((rise**2 < along) & ((1 - rise) ** 2 < 1 - along), parabola, 0.5)
    return roots


def polynomial_root(terms: Floats, ends: tuple[Floats, Floats], values: tuple[Floats, Floats]) -> Floats:
    """The same for a column of coefficients each, in a bracket across which it is nearly straight.

    Newton's method then takes a few steps from the chord. Where it has not settled, the bracket is used.
    """

    def with_slope(x: Floats, terms: Floats) -> tuple[Floats, Floats]:
        value, slope = terms[-1].copy(), np.zeros(len(x))
        for term in terms[-2::-1]:
            slope *= x
            slope += value
            value *= x
            value += term
        return value, slope

    (a, b), (fa, fb) = ends, values
    x = a + (b - a) * fa / (fa - fb)
    for _ in range(_NEWTON_STEPS):
        x -= (move := np.divide(*with_slope(x, terms)))
    if (left := np.flatnonzero(~((np.abs(move) < _LAST_MOVE * (b - a)) & (a <= x) & (x <= b)))).size:
        x[left] = bracketed_root(
            lambda x, some: with_slope(x, terms[:, left[some]])[0],
            (a[left], b[left]),
            (fa[left], fb[left]),
            1e-12,
        )
    return np.asarray(x)


def rising_root(f: Function, start: Floats, step: Floats | float, tolerance: Floats | float) -> Floats:
    """Where a rising f crosses zero, sought outwards from `start`; infinite where it never does."""
    near, at_near = start.copy(), f(start, np.arange(len(start)))
    far, at_far, stride = near.copy(), at_near.copy(), np.where(at_near > 0, -step, step)
    for _ in range(_MOST_STRIDES):
        short = np.flatnonzero((np.sign(at_far) == -np.sign(stride)) & np.isfinite(far))
        if not short.size:
            break
        near[short], at_near[short] = far[short], at_far[short]
        far[short] += stride[short]
        at_far[short], stride = f(far[short], short), 4 * stride
    lost = np.isinf(far)
    found = bracketed_root(f, (near, np.where(lost, near, far)), (at_near, at_far), tolerance)
    return np.where(lost, far, found)
