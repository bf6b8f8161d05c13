"""Whether a written number was computed from others, and how easily it could seem so by chance."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from derive.runtime.base.types import Floats
from derive.tables.base.cells import numeral, to_decimal

# A chance below this is not put down to coincidence.
UNLIKELY = 1e-3
# A workbook keeps all the digits of a formula's result, and the last few depend on the order of summing.
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Figure:
    """A number, and the unit of its last written digit."""

    value: float
    unit: float

    @property
    def _leeway(self) -> float:
        return self.unit / 2 + _ROUNDING * abs(self.value)

    def rounds(self, exact: float) -> bool:
        return abs(self.value - exact) <= self._leeway

    def chance(self, spread: float) -> float:
        """At most how often a normal draw with this spread rounds to a given number."""
        return min(1.0, 0.8 * self._leeway / spread) if spread > 0 else 1.0


def figure(number: Decimal | float) -> Figure:
    written = number if isinstance(number, Decimal) else Decimal(repr(float(number)).removesuffix(".0"))
    return Figure(float(written), float(Decimal(1).scaleb(min(int(written.as_tuple().exponent), 0))))


def cell_figure(cell: str) -> Figure | None:
    """Read before the decimal mark is settled, so good only as evidence."""
    text = numeral(cell.strip())[0].removesuffix("%").rstrip()
    number = to_decimal(text, "point")
    number = to_decimal(text, "comma") if number is None else number
    return None if number is None or abs(number.adjusted()) > 300 else figure(number)


def cell_values(cells: Sequence[str]) -> Floats:
    return np.array([found.value for found in map(cell_figure, cells) if found], dtype=np.float64)


def statistics(values: Floats) -> dict[str, list[float]]:
    """What people put below a column, by name, in each of its usual definitions."""
    if len(values) < 2:
        return {}
    with np.errstate(all="ignore"):
        mean, deviations = values.mean(), np.array([values.std(ddof=1), values.std()])
        return {
            "sum": [float(values.sum())],
            "mean": [float(mean)],
            "standard deviation": deviations.tolist(),
            "standard error": [float(deviations[0] / np.sqrt(len(values)))],
            "variance": (deviations**2).tolist(),
            "coefficient of variation": [*(deviations / mean), *(100 * deviations / mean)],
            "count": [len(values)],
            "median": [float(np.median(values))],
            "minimum": [float(values.min())],
            "maximum": [float(values.max())],
            "range": [float(np.ptp(values))],
        }


def shared_statistics(pairs: Sequence[tuple[Figure, dict[str, list[float]]]]) -> list[str]:
    """The statistics that every figure equals, each among its own."""
    return [
        name
        for name in (pairs[0][1] if pairs else ())
        if all(any(map(found.rounds, known.get(name, ()))) for found, known in pairs)
    ]
