"""The second route to an estimate: a search of the log-likelihood over the whole range of each parameter."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from scipy.optimize import minimize

from derive.papers.numerics.numeric import Numerics, Real
from derive.papers.numerics.summits import highest
from derive.runtime.base.types import Floats

_Ranges: TypeAlias = Mapping[sp.Symbol, Sequence[float]]
# A start at which one parameter is near an end of its range, which favours its own group.
_ASIDE = -8.0


def maximise(
    numerics: Numerics, log: sp.Expr, data: Mapping[sp.Symbol, Fraction], ranges: _Ranges
) -> tuple[Real, dict[sp.Symbol, float]]:
    """The largest value, and where it is. A thorough search starts from several places."""
    search = _Search(numerics, log, data, ranges)
    starts = [np.zeros(len(ranges)), *(_ASIDE * np.eye(len(ranges)) if numerics.thorough else ())]
    with np.errstate(all="ignore"):
        best, widths = max(map(search.sweep, starts), key=lambda found: search.height(found[0]))
        for _ in range(search.rounds if ranges else 0):
            best = search.polish(best, widths)
    return search.height(best), {symbol: float(value) for symbol, value in search.place(best).items()}


@dataclass
class _Search:
    """Its coordinates run over the whole real line."""

    numerics: Numerics
    log: sp.Expr
    data: Mapping[sp.Symbol, Fraction]
    ranges: _Ranges

    @property
    def rounds(self) -> int:
        return 4 if self.numerics.thorough else 2

    def place(self, free: Iterable[Real]) -> dict[sp.Symbol, Real]:
        exp, number = self.numerics.operations[sp.exp], self.numerics.number
        return {
            s: _inside(number(t), exp, *ends) for (s, ends), t in zip(self.ranges.items(), free, strict=True)
        }

    def height(self, free: Iterable[Real]) -> Real:
        value = self.numerics.at({**self.data, **self.place(free)})(self.log)
        return value if self.numerics.context.isfinite(value) else self.numerics.context.ninf

    def sweep(self, start: Floats) -> tuple[Floats, Floats]:
        """One parameter at a time, to find the place and the widths that the joint search needs."""
        best, widths = start.copy(), np.ones(len(start))
        for at, symbol in [*enumerate(self.ranges)] * self.rounds:
            best[at], widths[at] = self._along(best, symbol)
        return best, widths

    def polish(self, start: Floats, widths: Floats) -> Floats:
        # Heights and steps are measured from the start, so that they keep their digits as floats.
        base = self.height(start)

        def shortfall(steps: Floats) -> float:
            free = [
                self.numerics.number(t) + step
                for t, step in zip(start, (widths * steps).tolist(), strict=True)
            ]
            return float(base - self.height(free))

        found = minimize(shortfall, np.zeros(len(start)), jac="3-point", options={"gtol": 1e-8})
        return np.asarray(start + widths * found.x)

    def _along(self, free: Floats, symbol: sp.Symbol) -> tuple[float, float]:
        g = self.numerics.at({**self.data, **self.place(free)}).array_function(self.log, symbol)
        landmarks = np.array(list(self.data.values()), float)
        return highest(lambda t: g(_inside(t, np.exp, *self.ranges[symbol])), landmarks)


def _inside(t: Any, exp: Callable[[Any], Any], lower: float, upper: float) -> Any:
    if np.isinf(lower):
        return t if np.isinf(upper) else upper - exp(t)
    return lower + (exp(t) if np.isinf(upper) else (upper - lower) / (1 + exp(-t)))
