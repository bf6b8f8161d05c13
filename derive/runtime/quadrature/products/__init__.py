"""Integrals over the real line of many products of the same few terms, in float64.

Row r is the integral of f[i1(r)](t) f[i2(r)](t) ... dt. All rows have their nodes in common, so a term is
evaluated once per node however many rows hold it. One trapezoid grid serves most rows. Those with a narrow
peak go on to panels, which are halved only for them and only near the peak.

The terms should be smooth, with peaks near t = 0 that are about 1/8 wide. A row that diverges, jumps or is
lost in rounding comes back with a large error or as NaN: nothing here decides that an integral is infinite.
"""

from collections.abc import Sequence

import numpy as np

from derive.runtime.base.types import Floats
from derive.runtime.floats.ball import ROUNDOFF, Ball, radius
from derive.runtime.quadrature.products.frugal import on_frugal_grid
from derive.runtime.quadrature.products.panels import on_panels
from derive.runtime.quadrature.products.terms import LogTerm, Marks, Products, Terms, distinct
from derive.runtime.quadrature.products.trapezoid import Grid, on_grid

__all__ = ["Grid", "LogTerm", "Marks", "Terms", "integrate_products"]

# With many rows, this many are tried first to fit the grid to the rest.
_TRIED = 64
# Past this t, sinh overflows.
_FARTHEST = 711


def integrate_products(
    terms: Sequence[Terms], tolerance: Floats | float, grid: Grid | None, marks: Marks | None, rounding: bool
) -> Ball:
    """The log of each row's integral. Without `rounding`, errors common to all nodes are left out.

    `grid` is where to start, and is left fitted to these rows for the next call. Without one, values
    are taken to be dear: rows with marks go straight to panels, and others ask only for the nodes they need.
    """
    products = Products(terms, marks)
    tolerance = np.broadcast_to(tolerance, products.count)
    found, hard = np.zeros((3, products.count)), np.arange(products.count)
    if grid is not None:
        if not grid.fitted and products.count > 16 * _TRIED:
            some = np.argsort(tolerance, kind="stable")[: max(_TRIED, (tolerance < 2 * grid.tolerance).sum())]
            some = some[:: len(some) // _TRIED]
            on_grid(products.take(some), tolerance[some], grid)
        found, hard = on_grid(products, tolerance, grid)
    elif marks is None:
        found, hard = on_frugal_grid(products, tolerance)
    if hard.size:
        found[:, hard] = on_panels(products.take(hard), tolerance[hard])
    value, error, middle = found
    # An estimate far below what was asked for may be luck.
    error += tolerance / 100 + ROUNDOFF * (32 + 2 * np.abs(value))
    if rounding:
        # At the middle of each row's mass, to within a width. What varies from node to node has been seen.
        eighths = np.round(8 * np.clip(np.nan_to_num(middle), -_FARTHEST, _FARTHEST)).astype(int)
        used, column = distinct(eighths + 8 * _FARTHEST, 16 * _FARTHEST + 1)
        error += radius(products.logs_at(Ball(used[None] / 8 - _FARTHEST), column))[0]
    return Ball(np.where(error < np.inf, value, np.nan), error)
