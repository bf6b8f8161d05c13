"""Integrals over the real line of many products of the same few terms, in float64.

Row r is the integral of f[i1(r)](t) f[i2(r)](t) ... dt. All rows have their nodes in common, so a term is
evaluated once per node however many rows hold it. One trapezoid grid serves most rows. Those with a narrow
peak go on to panels, which are halved only for them and only near the peak.

The terms should be smooth, with peaks near t = 0 that are about 1/8 wide. A row that diverges, jumps or is
lost in rounding comes back with a large error or as NaN: nothing here decides that an integral is infinite.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Floats, Integers
from derive.runtime.floats.ball import ROUNDOFF, Ball, radius
from derive.runtime.quadrature.products.frugal import on_frugal_grid
from derive.runtime.quadrature.products.panels import on_panels
from derive.runtime.quadrature.products.terms import LogTerm, Marks, Products, Terms, distinct
from derive.runtime.quadrature.products.trapezoid import Grid

__all__ = ["FirstTry", "Grid", "LogTerm", "Marks", "Terms", "integrate_products", "on_frugal_grid"]

# Gives each row's log-integral, the error of that and its mean t; then the rows that need panels.
FirstTry: TypeAlias = Callable[[Products, float], tuple[Floats, Integers]]

# Past this t, sinh overflows.
_FARTHEST = 711


def integrate_products(
    terms: Sequence[Terms], tolerance: float, first: FirstTry | None, marks: Marks | None, rounding: bool
) -> Ball:
    """The log of each row's integral. Without `rounding`, errors common to all nodes are left out.

    `first` is a `Grid`, or `on_frugal_grid` where values are dear. None uses only panels.
    """
    products = Products(terms, marks)
    found, hard = np.zeros((3, products.count)), np.arange(products.count)
    if first is not None:
        found, hard = first(products, tolerance)
    if hard.size:
        found[:, hard] = on_panels(products.take(hard), tolerance)
    value, error, middle = found
    # An estimate far below what was asked for may be luck.
    error += tolerance / 100 + ROUNDOFF * (32 + 2 * np.abs(value))
    if rounding:
        # At the middle of each row's mass, to within a width. What varies from node to node has been seen.
        eighths = np.round(8 * np.clip(np.nan_to_num(middle), -_FARTHEST, _FARTHEST)).astype(int)
        used, column = distinct(eighths + 8 * _FARTHEST, 16 * _FARTHEST + 1)
        error += radius(products.logs_at(Ball(used[None] / 8 - _FARTHEST), column))[0]
    return Ball(np.where(error < np.inf, value, np.nan), error)
