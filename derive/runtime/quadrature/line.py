"""Integrands on the real line, and the grids that are laid over them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Mask, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre, radius
from derive.runtime.quadrature.asymptotes import Asymptote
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
            # Finding a tail's end needs a value only to within a factor; judging its slope needs it to 1%.
            allowed = 0.01 if wary or self.arithmetic.wary else 0.5
            values[~(logs.radius < allowed + 1e-5 * np.abs(values)) & (values != -np.inf)] = np.nan
        return values


@dataclass
class Grid:
    """Nodes u = peak + stretch sinh(t), evenly spaced in t from -ends[0] to ends[1]."""

    peak: Peak
    stretch: Floats
    ends: Floats
    # Per side and row: where a continued tail takes over, its slope if straight, and the error that adds.
    cut: Floats = field(init=False)
    slope: Floats = field(init=False)
    error: Floats = field(init=False)
    # Per side and row: a tail that is still bending where the numbers give out, and whence it is measured.
    curved: Mask = field(init=False)
    anchor: Floats = field(init=False)
    # Fitted tails, in place of straight ones: the side's index, the rows in order, and the fits.
    fitted: list[tuple[int, Integers, Asymptote]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.cut = np.array([[-np.inf], [np.inf]]) * np.ones(len(self.stretch))
        self.slope = np.zeros_like(self.cut)
        self.error, self.anchor = np.zeros_like(self.cut), np.zeros_like(self.cut)
        self.curved = np.zeros(self.cut.shape, dtype=bool)

    def beyond_cuts(self, u: Floats, at_cuts: Value, rows: Integers) -> Value:
        """The log-integrand at u, from its values at u held between the cuts."""
        near = np.clip(u, *self.cut[:, rows])
        logs = at_cuts + np.abs(u - near) * np.where(u < near, *self.slope[:, rows])
        for index, owners, asymptote in self.fitted:
            side, columns = 2 * index - 1, np.flatnonzero(np.isin(rows, owners))
            if not columns.size:
                continue
            logs = Ball(np.array(centre(logs)), np.array(radius(logs)))
            own = asymptote.take(np.searchsorted(owners, rows[columns]))
            far = own(np.maximum(side * (u[:, columns] - self.anchor[index, rows[columns]]), own.reach))
            beyond = side * (u - near)[:, columns] > 0
            logs.value[:, columns] = np.where(beyond, far.value, logs.value[:, columns])
            logs.radius[:, columns] = np.where(beyond, far.radius, logs.radius[:, columns])
        return logs
