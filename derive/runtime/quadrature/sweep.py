"""A quick first try at an integral over the real line, in float64, for a peak with light tails.

The grid is that of `trapezoid.py`, but its ends are not searched for: it grows until its last terms are
negligible, and its error is extrapolated a little, which takes fewer nodes. A row that meets
anything else, such as a value that is not finite or a tail that goes on, is left to `integrate_line`.
"""

from math import ceil

import numpy as np

from derive.runtime.base.types import Floats, Integers
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre
from derive.runtime.quadrature.aliasing import aliasing
from derive.runtime.quadrature.line import Line
from derive.runtime.quadrature.peaks import Peak, find_peak
from derive.runtime.quadrature.trapezoid import Area, grid_shape, integrate_line, rounding_error

# For a Gaussian, the extrapolated error allows this much wider a spacing.
_WIDER = 1.2
# In u. Further out, rounding can make a heavy tail look light.
_FARTHEST = 60.0
# A plateau between two cliffs is first taken for a far wider peak, and needs five.
_MOST_HALVINGS, _MOST_NODES = 6, 400
# Terms below this share of the tolerance are dropped when the step is halved.
_IDLE = 1e-3


def sweep(line: Line, start: Floats, halvings: int) -> Area:
    """As `integrate_line`."""
    xp = line.arithmetic
    peak = find_peak(line.level, start, np.ones(len(start)), xp.reach)
    if xp.precise or xp.wary or line.sign or line.place:
        return integrate_line(line, peak, start, halvings)
    logs, errors = np.full((2, len(start)), np.nan)
    if (rows := np.flatnonzero(peak.found & np.isfinite(peak.height))).size:
        logs[rows], errors[rows] = _Sweep(line, peak, rows).area()
    if (rows := np.flatnonzero(np.isfinite(logs))).size:
        errors[rows] += rounding_error(line, peak, rows) + ROUNDOFF * (32 + 2 * np.abs(logs[rows]))
    if (rows := np.flatnonzero(~np.isfinite(logs + errors))).size:
        own = Line(lambda u, some: line.log(u, rows[some]), xp)
        rest = integrate_line(own, peak.take(rows), start[rows], halvings)
        logs[rows], errors[rows] = rest.log, rest.error
    return Area(logs, errors, np.ones(len(start)), peak)


class _Sweep:
    """Node j of a row is at u = peak + stretch sinh(j step). Terms are in units of the peak's height."""

    def __init__(self, line: Line, peak: Peak, rows: Integers) -> None:
        self._line, self._rows, self._peak = line, rows, peak.take(rows)
        self._tolerance, self._inherited = np.exp(-line.arithmetic.accuracy), np.zeros(len(rows))
        self._stretch, spacing = grid_shape(line.arithmetic, self._peak.width)
        self._step = _WIDER * spacing / self._stretch

    def area(self) -> tuple[Floats, Floats]:
        """The log and its error, which are NaN for a row that is given up."""
        nodes, terms, tails = self._widened()
        logs, errors = np.full((2, len(tails)), np.nan)
        some, weight = np.arange(len(tails)), 1.0
        while True:
            total = terms.sum(axis=0)
            alias, inherited = aliasing(terms, total), self._inherited[some] / total
            rough, errors[some] = alias > np.maximum(self._tolerance, inherited), alias + inherited
            errors[some] += tails[some] / (total * weight)
            logs[some] = np.where(rough, np.nan, np.log(total * weight))
            rough &= np.isfinite(errors[some])
            if not rough.any() or weight <= 2.0**-_MOST_HALVINGS:
                break
            some, terms, weight = some[rough], terms[:, rough], weight / 2
            tails[some] += 4 * _IDLE * self._tolerance * total[rough] * weight
            heavy = terms > _IDLE * self._tolerance * total[rough]
            first = np.maximum(heavy.argmax(axis=0) - 1, 0)
            last = np.minimum(len(nodes) - heavy[::-1].argmax(axis=0), len(nodes) - 1)
            low, high, coarse = nodes[first], nodes[last], terms[first.min() : last.max() + 1]
            if 2 * len(coarse) > _MOST_NODES:
                break
            nodes = np.linspace(low.min(), high.max(), 2 * len(coarse) - 1)
            terms = np.empty((len(nodes), len(some)))
            terms[::2], terms[1::2] = coarse, self._terms(np.clip(nodes[1::2, None], low, high), some)
            terms[(nodes[:, None] < low) | (nodes[:, None] > high)] = 0.0
        return logs + self._peak.height + np.log(self._stretch * self._step), errors

    def _widened(self) -> tuple[Floats, Floats, Floats]:
        """The nodes; the terms, with zeros past each row's own ends; and a bound on the rest, or NaN.

        What follows a tail is less than twice the geometric series that its last two terms start.
        """
        count, reach = len(self._rows), ceil(self._line.arithmetic.accuracy)
        terms = self._terms(np.arange(-reach, reach + 1.0)[:, None], np.arange(count))
        allowed, tails = self._tolerance / 4 * terms.sum(axis=0), np.zeros(count)
        side, some = np.divmod(np.arange(2 * count), count)
        before, last = np.concatenate([terms[1], terms[-2]]), np.concatenate([terms[0], terms[-1]])
        blocks = [terms]
        while True:
            ratio = np.minimum(last / before, 1.0)
            beyond = np.where(last < _IDLE**2 * allowed[some], last, 2 * last / (1 - ratio))
            beyond[self._stretch[some] * np.sinh(reach * self._step[some]) > _FARTHEST] = np.nan
            heavy = beyond > allowed[some]
            tails += np.bincount(some, np.where(heavy, 0.0, beyond), count)
            if not heavy.any():
                break
            side, some, more = side[heavy], some[heavy], 2 + reach // 3
            fresh = self._terms((2 * side - 1) * (reach + np.arange(1.0, more + 1))[:, None], some)
            both = np.zeros((more, 2, count))
            both[:, side, some], (before, last), reach = fresh, fresh[-2:], reach + more
            blocks = [both[::-1, 0], *blocks, both[:, 1]]
        terms = np.concatenate(blocks)
        # A zero beside a term that counts is overflow, which may hide the rest of a tail.
        gone, light = terms == 0, terms <= allowed
        tails[(gone[1:] & ~light[:-1] | gone[:-1] & ~light[1:]).any(axis=0)] = np.nan
        return np.arange(-reach, reach + 1.0), terms, tails

    def _terms(self, nodes: Floats, some: Integers) -> Floats:
        rising = np.exp(nodes * self._step[some])
        cosh = (rising + 1 / rising) / 2
        logs = self._line.log(self._peak.at[some] + self._stretch[some] * (rising - cosh), self._rows[some])
        level = centre(logs) - self._peak.height[some]
        if isinstance(logs, Ball):
            most = np.where(level == -np.inf, 0.0, np.exp(level + logs.radius) * np.minimum(logs.radius, 1.0))
            self._inherited += np.bincount(some, (most * cosh).sum(axis=0), len(self._rows))
        # Near underflow, exp is many times slower.
        return np.where(level == -np.inf, 0.0, np.exp(np.maximum(level, -600.0)) * cosh)
