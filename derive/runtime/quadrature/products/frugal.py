"""The trapezoid rule where each value is dear, because it is an integral itself.

The nodes and the error are those of `trapezoid.py`, but every value is kept, and a row asks only for the
nodes where it has mass. Beyond them an inner integrand is at its narrowest, and would cost the most.
"""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.floats.ball import centre, radius
from derive.runtime.quadrature.aliasing import aliasing
from derive.runtime.quadrature.products.terms import NOTHING, Products
from derive.runtime.quadrature.products.trapezoid import FARTHEST, Grid, may_miss_a_peak, nodes_at

# In j h, per unit of sqrt(-log tolerance): where a Gaussian peak of width 1/8 has nearly ended.
_FIRST_REACH = 0.14
# An error below this that halving does not halve is taken for rounding, and stated.
_NOISE = 1e-7
# A row that is still rough on a table of this many nodes is cheaper on panels.
_MOST_NODES = 1000
# These bound the memory of the table, and of the integrals inside one call.
_MOST_ROWS, _MOST_VALUES = 2**15, 2**19


def on_frugal_grid(products: Products, tolerance: float) -> tuple[Floats, Integers]:
    """Each row's log-integral, the error of that and its mean t. Then the rows that need panels."""
    found, hard = np.full((3, products.count), np.nan), np.zeros(products.count, dtype=bool)
    for first in range(0, products.count, _MOST_ROWS):
        rows = np.arange(first, min(first + _MOST_ROWS, products.count))
        table, before = _Heights.widened(products.take(rows), tolerance), np.full(len(rows), np.inf)
        while rows.size:
            found[:, rows], own, wanted = table.judged(tolerance)
            rough = (own > tolerance / 2) & ~((own < _NOISE) & (2 * own > before))
            crowded = len(table.nodes) > _MOST_NODES
            # Panels would do no better where inner integrals fail.
            hard[rows] = rough & crowded & ~(np.isnan(table.logs) & wanted).any(axis=0)
            kept = np.flatnonzero(rough & (not crowded))
            rows, before = rows[kept], own[kept]
            table = table.halved(kept, wanted[:, kept]) if kept.size else table
    return found, np.flatnonzero(hard | may_miss_a_peak(products, found[0] + np.log(tolerance)))


@dataclass
class _Heights:
    """Logs and their errors, in the shape (nodes, rows). Minus infinity was not asked for; NaN, not found."""

    products: Products
    step: float
    nodes: Integers
    logs: Floats
    errors: Floats

    @classmethod
    def blank(cls, products: Products, step: float, nodes: Integers) -> "_Heights":
        shape = (len(nodes), products.count)
        return cls(products, step, nodes, np.full(shape, -np.inf), np.zeros(shape))

    @classmethod
    def widened(cls, products: Products, tolerance: float) -> "_Heights":
        """Each row is followed on each side until its tail is light."""
        step = Grid.for_tolerance(tolerance).step
        last, done, reach = ceil(FARTHEST / step), -1, ceil(_FIRST_REACH * sqrt(-np.log(tolerance)) / step)
        table = cls.blank(products, step, np.arange(-last, last + 1))
        heavy = np.ones((2, products.count), dtype=bool)
        while heavy.any() and done < last:
            ring = (np.abs(table.nodes) > done) & (np.abs(table.nodes) <= reach)
            table._fill(ring[:, None] & heavy[(table.nodes > 0).astype(int)])
            heavy &= table._weighed()[2][[last - reach, last + reach]] > tolerance / 8
            done, reach = reach, min(reach + 2 + reach // 6, last)
        return table

    def judged(self, tolerance: float) -> tuple[Floats, Floats, Mask]:
        """The results; the part of each error that halving may lessen; and the nodes that hold the mass."""
        log, shares, tails, doubts = self._weighed()
        (first, last), place = _outermost(tails > tolerance / 8), np.arange(len(self.nodes))[:, None]
        endless, wanted = (first == 0) | (last == place[-1]), (place >= first - 1) & (place <= last + 1)
        # Beside a value that was not found, overflow may have cut off a whole tail.
        lost = np.isnan(self.logs)
        brink = (tails[1:] * lost[:-1] + tails[:-1] * lost[1:]).sum(axis=0)
        own, inherited = aliasing(shares, shares.sum(axis=0)) + 4 * brink, doubts.sum(axis=0)
        beyond = np.take_along_axis(tails, _outermost(np.isfinite(self.logs)), axis=0).sum(axis=0)
        middle = nodes_at(self.step, self.nodes)[0] @ shares
        found = np.array([np.where(endless, np.nan, log), own + inherited + beyond, middle])
        return found, np.where(endless | (own < inherited), 0.0, own), wanted

    def halved(self, rows: Integers, wanted: Mask) -> "_Heights":
        """For some rows, node j becomes node 2 j, and the odd ones between wanted nodes are added."""
        first, last = np.flatnonzero(wanted.any(axis=1))[[0, -1]]
        wanted, span = wanted[first : last + 1], slice(first, last + 1)
        nodes = np.arange(2 * self.nodes[first], 2 * self.nodes[last] + 1)
        finer = self.blank(self.products.take(rows), self.step / 2, nodes)
        finer.logs[::2] = np.where(wanted, self.logs[span, rows], -np.inf)
        finer.errors[::2] = self.errors[span, rows]
        between = np.zeros(finer.logs.shape, dtype=bool)
        between[1::2] = wanted[1:] & wanted[:-1]
        finer._fill(between)
        return finer

    def _fill(self, asked: Mask) -> None:
        t, (columns, rows) = nodes_at(self.step, self.nodes)[0], np.nonzero(asked)
        for first in range(0, len(rows), _MOST_VALUES):
            at = columns[first : first + _MOST_VALUES], rows[first : first + _MOST_VALUES]
            found = self.products.take(at[1]).logs_at(t[None], at[0])[0]
            known = np.isfinite(centre(found) + radius(found))
            self.logs[at] = np.where(known, centre(found), np.nan)
            self.errors[at] = np.where(known, radius(found), 0)

    def _weighed(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The log of each sum. Then, as shares of it: the terms, the tails past them, and their errors.

        A tail that has fallen by exp(-8) or more within t has a slope above 4/t, which bounds it.
        """
        t, weights = (part[:, None] for part in nodes_at(self.step, self.nodes))
        logs = np.fmax(self.logs, -np.inf)
        top = np.maximum((logs + self.errors).max(axis=0), NOTHING)
        heights, most = np.exp(logs - top), np.exp(logs + self.errors - top)
        total = (weights * heights).sum(axis=0)
        tails = most * np.maximum(np.abs(t), 1) / 4
        shares, doubts = weights * heights / total, weights * (most - heights) / total
        return top + np.log(total), shares, tails / total, doubts


def _outermost(chosen: Mask) -> Integers:
    """The first and the last in each column; the column's own ends if it has none."""
    return np.array([chosen.argmax(axis=0), len(chosen) - 1 - chosen[::-1].argmax(axis=0)])
