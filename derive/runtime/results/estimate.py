"""A posterior median with its credible interval, as a record and in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, isfinite, log10

from derive.runtime.base.formatting import significant
from derive.runtime.base.text import shortened
from derive.runtime.base.views import Block, TextTable


@dataclass(frozen=True)
class Estimate:
    """The interval has equal tails. An end is infinite where it lies beyond the range of float64."""

    median: float
    lower: float
    upper: float
    # Relative, and the largest of the three.
    error: float = 0.0

    def texts(self, digits: int = 4) -> list[str]:
        """The median and the ends, with more digits where it takes more to tell them apart."""
        width, values = self.upper - self.lower, (self.median, self.lower, self.upper)
        if 0 < width < abs(self.median) < float("inf"):
            digits = min(15, max(digits, ceil(log10(abs(self.median) / width)) + 2))
        return [significant(value, digits) if isfinite(value) else str(value) for value in values]

    def to_dict(self) -> dict[str, float | None]:
        ends = {"median": self.median, "lower": self.lower, "upper": self.upper}
        return {name: value if isfinite(value) else None for name, value in ends.items()}


def estimate_blocks(estimates: Mapping[str, Estimate], level: float = 0.95, digits: int = 4) -> list[Block]:
    rows = [[shortened(name, 56), *estimate.texts(digits)] for name, estimate in estimates.items()]
    ends = [f"{50 * (1 + side * level):.10g}%" for side in (-1, 1)]
    return [TextTable(["quantity", "median", *ends], rows, "lrrr")] if rows else []


def in_words(name: str, estimate: Estimate) -> str:
    median, lower, upper = estimate.texts()
    return (
        f"Left free, {shortened(name, 128)} has posterior median {median}, with 95% credible interval "
        f"{lower} to {upper}."
    )
