"""Integrands on the real line, and the grids that are laid over them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre
from derive.runtime.quadrature.peaks import Peak


@dataclass(frozen=True)
class Line:
    """Log-integrands, one per row. `log` takes points of shape (any, rows) and the rows meant."""

    log: Callable[[Value, Integers], Value]
    arithmetic: Arithmetic
    # The sign of an integrand that has one; `log` is then the logarithm of its size.
    sign: Callable[[Array, Integers], Array] | None = None
    # The value of the variable that a point stands for, if the nodes are to be kept.
    place: Callable[[Array, Integers], Array] | None = None

    def probe(self, u: Floats, rows: Integers, wary: bool = False) -> Value:
        xp = self.arithmetic
        return self.log(Ball(u) if (xp.wary or wary) and not xp.precise else xp.array(u), rows)

    def level(self, u: Floats, rows: Integers, wary: bool = False) -> Floats:
        """NaN where errors have left the value meaningless."""
        logs = self.probe(u, rows, wary)
        values = np.array(centre(logs), dtype=float)
        if isinstance(logs, Ball):
            allowed = 0.01 if wary or self.arithmetic.wary else 0.5
            values[~(logs.radius < allowed + 1e-5 * np.abs(values)) & (values != -np.inf)] = np.nan
        return values


@dataclass
class Grid:
    peak: Peak
    stretch: Floats
    ends: Floats
    # Per side and row: where a straight tail takes over, and its slope.
    cut: Floats = field(init=False)
    slope: Floats = field(init=False)
    error: Floats = field(init=False)
    # Rows with a tail that is still bending at the end of the number system's reach.
    curved: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.cut = np.array([[-np.inf], [np.inf]]) * np.ones(len(self.stretch))
        self.slope = np.zeros_like(self.cut)
        self.error = np.zeros(len(self.stretch))
        self.curved = np.zeros(len(self.stretch), dtype=bool)
