"""Rows with a narrow peak. Each halves its own panels, but all start from the same ones, and so share them.

A panel takes the Gauss-Lobatto rule of 17 nodes, which is exact to degree 31. Its ends are nodes, so both
panels beside a row's highest node see that node, and a single peak cannot be missed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import Legendre, legvander

from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.quadrature.products.terms import NOTHING, Products, distinct

_NODES = np.concatenate([[-1.0], Legendre.basis(16).deriv().roots().real, [1.0]])
_NODES = (_NODES - _NODES[::-1]) / 2
_TO_SERIES = np.linalg.inv(legvander(_NODES, 16))
# From values at the nodes to their mean, their last six Legendre coefficients, and the two nodes at each end.
_READINGS = np.vstack([_TO_SERIES[0], _TO_SERIES[11:], np.eye(17)[[0, 1, -2, -1]]])
_FIRST_EDGES = np.array([-1.0, -0.5, 0.0, 0.5, 1.0])
# A panel whose last coefficients exceed this share of its mean may hide a spike, and so this many times the
# mass that it shows.
_RESOLVED, _HIDDEN = 0.03, 100.0
# A relative error below this that halving does not reduce is rounding.
_NOISE = 1e-5
# Halving this often reaches the spacing of float64. A row that cuts more panels in a round than eight peaks
# would need is cutting up rounding errors.
_MOST_HALVINGS, _MOST_CUT = 48, 16
# With fewer panels than this to cut, a round costs more than its nodes do, so they are cut in four.
_FEW = 1000
# A panel this narrow that still holds a value that is not finite has mass right beside that value.
_NARROWEST_BROKEN = 2.0**-24
# A sum this small is made of terms that were raised to keep them from underflow. As a unit it would hide a
# spike that is yet to be found.
_FLOOR = 1e-250


@dataclass(frozen=True)
class _Work:
    """Pair i is the row `row[i]` on the panel `panel[i]`, which increases with i."""

    # Shape (2, panels).
    edges: Floats
    # Per panel: whether nothing lies yet to its left, and to its right.
    open: Mask
    panel: Integers
    row: Integers
    # The relative size of the last coefficients on the panel that this one is part of.
    before: Floats
    # Into how many parts those panels were cut, and how many halvings all the rounds so far come to.
    parts: int = 2
    halvings: int = 0


def on_panels(products: Products, tolerance: float) -> Floats:
    """For each row: the log of its integral, the error of that, and where its mass is densest."""
    count, first = products.count, len(_FIRST_EDGES) - 1
    work = _Work(
        np.stack([_FIRST_EDGES[:-1], _FIRST_EDGES[1:]]),
        np.eye(first, dtype=bool)[[0, -1]],
        np.repeat(np.arange(first), count),
        np.tile(np.arange(count), first),
        np.full(first * count, np.inf),
    )
    tally = _Tally(products, tolerance)
    while work.row.size:
        work = tally.judge(work)
    return np.array([tally.unit + np.log(tally.total), tally.error / tally.total, tally.densest])


class _Tally:
    """Each row's sum and error over its finished panels, in units of exp(unit)."""

    def __init__(self, products: Products, tolerance: float) -> None:
        self._products, self._tolerance, count = products, tolerance, products.count
        self._marks, self._at_marks = products.at_marks()
        self.unit, self.densest = np.full(count, NOTHING), np.zeros(count)
        self.total, self.error, self._most = np.zeros((3, count))

    def judge(self, work: _Work) -> _Work:
        """Count in the panels that are good enough, and return the parts of the rest and any new tails."""
        row, panel, count = work.row, work.panel, len(self.total)
        nodes = work.edges.mean(axis=0) + _NODES[:, None] * (work.edges[1] - work.edges[0]) / 2
        found = self._products.read(_READINGS, nodes, panel, row)
        readings, inherited, broken = found.values, found.inherited, np.flatnonzero(found.brink)
        size = self._rescale(row, found.top)
        width = (work.edges[1] - work.edges[0])[panel]
        mass = size * width
        value, rough, own = mass * readings[0], *_roughness(readings[1:7])
        own *= mass
        vague = np.flatnonzero(rough > _RESOLVED * readings[0])
        own[vague] = _HIDDEN * np.fmax(
            value[vague], width[vague] * self._marked(row[vague], *work.edges[:, panel[vague]])
        )
        # Beside a value that is not finite, overflow may have cut off any mass. Halving does not lessen that.
        own[broken] = np.fmax(own[broken], _HIDDEN * size[broken] * found.brink[broken])
        sure = value.copy()
        sure[vague] /= _HIDDEN
        allowed = self._tolerance / 4 * (self.total + np.bincount(row, sure, count))
        crowded = np.bincount(row, minlength=count) > _MOST_CUT * work.parts
        allowed[crowded | (work.halvings >= _MOST_HALVINGS)] = np.inf
        rough /= readings[0]
        noisy = (rough < _NOISE) & (4 * rough > work.before)
        split = (own > allowed[row]) & (own > inherited * mass) & ~noisy
        split[broken] &= width[broken] > _NARROWEST_BROKEN
        done = np.flatnonzero(~split)
        self.total += np.bincount(row[done], value[done], count)
        self.error += np.bincount(row[done], (own + inherited * mass)[done], count)
        np.maximum.at(self._most, row[done], value[done])
        best = done[value[done] == self._most[row[done]]]
        self.densest[row[best]] = work.edges.mean(axis=0)[panel[best]]
        ends = readings[[7, 10]] * size, readings[[7, 10]] > readings[[8, 9]]
        tails = [self._tails(work, side, ends[0][side], ends[1][side], allowed) for side in (0, 1)]
        return _following(work, np.flatnonzero(split), tails, rough)

    def _rescale(self, row: Integers, top: Floats) -> Floats:
        """Make each row's unit the highest of its sums and exp(top), and return exp(top) in those units."""
        kept = self.total + self.error
        kept[kept < _FLOOR] = 0.0
        unit = np.maximum(self.unit + np.log(kept), NOTHING)
        np.maximum.at(unit, row, top)
        fall, self.unit = np.where(kept > 0, np.exp(self.unit - unit), 0.0 * kept), unit
        for sums in (self.total, self.error, self._most):
            sums *= fall
        return np.asarray(np.exp(top - unit[row]))

    def _marked(self, rows: Integers, low: Floats, high: Floats) -> Floats:
        """The highest value of each row at its marks between `low` and `high`."""
        places = self._marks[:, rows]
        heights = np.where((places >= low) & (places <= high), self._at_marks[:, rows], -np.inf)
        return np.asarray(np.exp(np.fmax.reduce(heights, initial=-np.inf) - self.unit[rows]))

    def _tails(self, work: _Work, side: int, height: Floats, rising: Mask, allowed: Floats) -> Integers:
        """The pairs whose rows need another panel on this side. For the others, what is left is an error.

        A tail that has fallen by exp(-8) or more within t has a slope above 4/t, which bounds it.
        """
        pairs = np.flatnonzero(work.open[side, work.panel])
        rows, end = work.row[pairs], work.edges[side, work.panel[pairs]]
        beyond = self._marked(rows, *((end, np.inf) if side else (-np.inf, end)))
        rest = np.fmax(height[pairs], _HIDDEN * beyond) * np.abs(end) / 4
        rest[rising[pairs]] *= _HIDDEN
        further = rest > allowed[rows]
        self.error[rows[~further]] += rest[~further]
        return np.asarray(pairs[further])


def _roughness(series: Floats) -> tuple[Floats, Floats]:
    """The size of the last Legendre coefficients, and the error of the rule, per unit of width.

    The error is about the coefficient of degree 32. If those of degrees 11 to 16 fall by at least r every two
    degrees, that is r^9 times those of 13 and 14. Only (1.4 r)^5 is claimed, and never less than 1e-4.
    """
    low, middle, high = np.abs(series[::2]) + np.abs(series[1::2])
    rate = np.fmax(np.fmin(1.4 * np.fmax(high / middle, middle / low), 1.0), 0.16)
    rough, square = np.maximum(middle, high), rate * rate
    return rough, rough * square * square * rate


def _following(work: _Work, split: Integers, tails: Sequence[Integers], rough: Floats) -> _Work:
    (left, right), halvings = work.edges, 2 if len(split) < _FEW else 1
    parts = 2**halvings
    cuts = [left + (right - left) * (part / parts) for part in range(parts + 1)]
    # A new tail is as long as all before it, so that a power law is outrun in a few rounds.
    kinds = [(tails[0], 2 * left, left), (tails[1], right, 2 * right)]
    kinds += [(split, *ends) for ends in pairwise(cuts)]
    pairs = np.concatenate([some for some, _, _ in kinds])
    kind = np.repeat(np.arange(len(kinds)), [len(some) for some, _, _ in kinds])
    used, panel = distinct(kind * len(left) + work.panel[pairs], len(kinds) * len(left))
    return _Work(
        np.hstack([np.stack(edges) for _, *edges in kinds])[:, used],
        used // len(left) == np.array([[0], [1]]),
        panel,
        work.row[pairs],
        np.where(kind < 2, np.inf, rough[pairs]),
        parts,
        work.halvings + halvings,
    )
