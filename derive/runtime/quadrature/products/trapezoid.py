"""Every row on one trapezoid grid, which is widened and halved for the rows that need it.

The nodes are t = sinh(c j h)/c for whole j. The sums over each j modulo 9, from which `aliasing.py` reads the
error, are all that is kept of a row.
"""

from dataclasses import dataclass
from math import ceil, log, sqrt

import numpy as np

from derive.runtime.base.types import Floats, Integers, Mask
from derive.runtime.quadrature.aliasing import PERIOD, aliasing, amplitudes
from derive.runtime.quadrature.products.terms import NOTHING, Products

# What halving does to the sums of `_Sums`: the folds change places, and all but the tails are halved.
_RENUMBERED = np.r_[0, 1, 2 + np.argsort(2 * np.arange(PERIOD) % PERIOD), -3, -2, -1]
_HALVED = np.r_[np.full(PERIOD + 2, 0.5), 1.0, 1.0, 0.5][:, None]
# c. A tail that falls as a power of the parameter's logarithm then ends within a few dozen nodes.
_RATE = 1.5
# In j h. It is t = 50, past which no tail that float64 can follow has any mass.
FARTHEST = 3.3
# A row that needs more nodes than this is cheaper on panels.
_MOST_NODES = 550
# Beyond this t, the nodes are far enough apart to miss a second peak.
_FAR = 1.0
# Overflow leaves a step, whose amplitude is about one term. The tail that it cut off may be this many terms.
_CUT_OFF = 30.0
_NEGLIGIBLE = 1e-15
# The share of the rows that a fitted grid serves at the first try.
_SERVED = 0.7
# With many rows, this many are tried first to fit the grid to the rest.
_TRIED = 64


@dataclass
class Grid:
    """A step h, and the least and the greatest j h. Each use leaves it fitted to its rows, for the next."""

    step: float
    ends: tuple[float, float] = (-0.7, 0.7)
    fitted: bool = False

    @classmethod
    def for_tolerance(cls, tolerance: float) -> "Grid":
        """A little finer than a Gaussian peak of width 1/8 needs."""
        return cls(0.22 / sqrt(-log(tolerance)))

    def __call__(self, products: Products, tolerance: float) -> tuple[Floats, Integers]:
        if not self.fitted and products.count > 16 * _TRIED:
            on_grid(products.take(np.arange(0, products.count, products.count // _TRIED)), tolerance, self)
        return on_grid(products, tolerance, self)


def nodes_at(step: float, nodes: Integers) -> tuple[Floats, Floats]:
    """The t and the weight of each j."""
    return np.sinh(_RATE * step * nodes) / _RATE, step * np.cosh(_RATE * step * nodes)


def on_grid(products: Products, tolerance: float, grid: Grid) -> tuple[Floats, Integers]:
    """Each row's log-integral, the error of that and its mean t. Then the rows that need panels."""
    sums, rows = _Sums(products, grid.step), np.arange(products.count)
    ends = np.array([-ceil(-grid.ends[0] / grid.step), ceil(grid.ends[1] / grid.step)])
    sums.add(rows, np.arange(ends[0], ends[1] + 1), np.array([True, True]))
    _widen(sums, ends, tolerance, grid)
    # Panels would do no better with a tail that does not end.
    endless = ~(sums.tails.sum(axis=0) <= tolerance * sums.total)
    rows, alias, step = np.flatnonzero(~endless), np.full(products.count, np.inf), grid.step
    while True:
        alias[rows] = aliasing(*sums.of(rows)) * np.where(sums.broken[rows], _CUT_OFF, 1.0)
        # The amplitude's logarithm about doubles with the number of nodes.
        nodes = np.diff(sums.reach[:, rows], axis=0)[0] / step
        hopeful = np.log(alias[rows]) * (_MOST_NODES / nodes) < np.log(tolerance) / 2
        rough = alias[rows] > np.maximum(tolerance / 2, sums.inherited[rows] / sums.total[rows])
        rows = rows[rough & hopeful & (2 * nodes < _MOST_NODES)]
        if not rows.size:
            break
        step /= 2
        sums.halve(rows, step)
    inherited = sums.inherited / sums.total
    value = np.where(endless, np.nan, sums.unit + np.log(sums.total))
    hard = (alias > np.maximum(tolerance / 2, inherited)) | may_miss_a_peak(products, value + log(tolerance))
    _fit(grid, sums, np.flatnonzero(~hard & ~endless), tolerance)
    error = alias + inherited + sums.tails.sum(axis=0) / sums.total
    return np.array([value, error, sums.moment / sums.total]), np.flatnonzero(hard & ~endless)


def _widen(sums: "_Sums", ends: Integers, tolerance: float, grid: Grid) -> None:
    """Follow each tail until it is light. A row is in every widening up to its last, so it has no gap."""
    heavy = np.ones(sums.tails.shape, dtype=bool)
    while True:
        heavy &= (sums.tails > tolerance / 4 * sums.total) & (np.abs(ends) * grid.step < FARTHEST)[:, None]
        if not heavy.any():
            return
        # Each call has its overhead, so the two sides go together if they have the same rows.
        for sides in np.ones((1, 2), bool) if (heavy[0] == heavy[1]).all() else np.eye(2, dtype=bool):
            more = (3 + np.abs(ends) // 4) * sides
            if (rows := np.flatnonzero(heavy[sides][0])).size:
                sums.add(rows, np.r_[ends[0] - more[0] : ends[0], ends[1] + 1 : ends[1] + 1 + more[1]], sides)
                ends = ends + more * [-1, 1]


class _Sums:
    """What is kept of each row, in units of exp(unit)."""

    def __init__(self, products: Products, step: float) -> None:
        self._products, self._step, count = products, step, products.count
        self.unit, self.step, self.broken = (
            np.full(count, NOTHING),
            np.full(count, step),
            np.zeros(count, bool),
        )
        self._sums = np.zeros((PERIOD + 5, count))
        (self.total, self.moment), self._folds = self._sums[:2], self._sums[2 : PERIOD + 2]
        # A bound on what lies past each end, and the end's j h.
        self.tails, self.reach = self._sums[-3:-1], np.zeros((2, count))
        self.inherited = self._sums[-1]

    def add(self, rows: Integers, nodes: Integers, sides: Mask) -> None:
        """`sides` says whether the first and the last of these nodes are new ends."""
        (t, weights), edges = nodes_at(self._step, nodes), np.zeros((2, len(nodes)))
        # A tail that has fallen by exp(-8) or more within t has a slope above 4/t, which bounds it.
        edges[[0, 1], [0, -1]] = sides * np.maximum(np.abs(t[[0, -1]]), 1) / 4
        folds = weights * (nodes % PERIOD == np.arange(PERIOD)[:, None])
        found = self._products.read(
            np.vstack([weights, weights * t, folds, edges]), t[:, None], np.zeros_like(rows), rows
        )
        own = slice(None) if len(rows) == len(self.unit) else rows
        unit = np.maximum(self.unit[own], found.top)
        sums, size = self._sums[:, own] * np.exp(self.unit[own] - unit), np.exp(found.top - unit)
        for side in np.flatnonzero(sides).tolist():
            sums[side - 3], self.reach[side, own] = 0.0, self._step * nodes[-side]
        sums[:-1] += found.values * size
        sums[-1] += found.inherited * size
        self._sums[:, own], self.unit[own] = sums, unit
        self.broken[own] |= (found.brink * size > _NEGLIGIBLE * sums[0]) | (found.top < NOTHING / 2)

    def halve(self, rows: Integers, step: float) -> None:
        """Node j becomes node 2 j, and the odd ones are added."""
        self._step = self.step[rows] = step
        self._sums[:, rows] = self._sums.take(rows, axis=1)[_RENUMBERED] * _HALVED
        first, last = round(self.reach[0, rows].min() / step), round(self.reach[1, rows].max() / step)
        self.add(rows, np.arange(first + 1, last, 2), np.array([False, False]))

    def of(self, rows: Integers) -> tuple[Floats, Floats]:
        """Their sums modulo 9, and their totals."""
        return self._folds if len(rows) == len(self.unit) else self._folds.take(rows, axis=1), self.total[
            rows
        ]


def may_miss_a_peak(products: Products, least: Floats) -> Mask:
    """Where the log at a mark that lies far out is above `least`."""
    marks, found = products.marks, np.zeros(len(least), dtype=bool)
    if marks and (rows := np.flatnonzero(np.abs(marks.places).max(axis=0)[marks.column] > _FAR)).size:
        places, logs = products.take(rows).at_marks()
        found[rows] = ((np.abs(places) > _FAR) & (logs > least[rows])).any(axis=0)
    return found


def _fit(grid: Grid, sums: _Sums, rows: Integers, tolerance: float) -> None:
    """Set the grid to what most of these rows turned out to need."""
    if not (rows := rows[:: 1 + len(rows) // 128]).size:
        return
    # With an exponential fall, the error claimed is the amplitude at 4/9 to the power 5/4.
    logs = np.log(np.vstack([np.ones(len(rows)), amplitudes(*sums.of(rows))])) - log(tolerance / 4) / 1.25
    last = np.minimum(4 - np.argmax(logs[::-1] > 0, axis=0), 3)
    above, below = (logs[last + next_one, np.arange(len(rows))] for next_one in (0, 1))
    ninths = last + np.clip(np.nan_to_num(above / (above - below)), 0, 1)
    grid.step = float(np.quantile(sums.step[rows] * 4 / np.maximum(ninths, 2), 1 - _SERVED))
    grid.ends = (
        float(np.quantile(sums.reach[0, rows], 1 - _SERVED)),
        float(np.quantile(sums.reach[1, rows], _SERVED)),
    )
    grid.fitted = True
