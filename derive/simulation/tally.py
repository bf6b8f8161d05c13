"""Running moments of posterior probabilities, and what is reported of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from derive.runtime.base.types import Floats


@dataclass(frozen=True)
class Summary:
    """One method in one cell. Arrays have an entry per hypothesis; errors are Monte Carlo standard errors."""

    mean: Floats
    mean_error: Floats
    sd: Floats
    sd_error: Floats
    # The share of replications in which the hypothesis is the most probable.
    wins: Floats
    wins_error: Floats


@dataclass(frozen=True)
class Coverage:
    """One quantity in one cell. Shares are of the replications; errors are Monte Carlo standard errors."""

    true: float
    # The shares in which the interval holds the true value, and in which that lies below it and above it.
    coverage: float
    coverage_error: float
    below: float
    below_error: float
    above: float
    above_error: float


@dataclass(frozen=True)
class Tally:
    count: int
    mean: Floats
    # Sums of powers of the deviations from `mean`.
    squares: Floats
    cubes: Floats
    fourths: Floats
    wins: Floats

    @classmethod
    def of(cls, posterior: Floats) -> Self:
        """From an array of shape (replications, hypotheses). Hypotheses that tie share the win."""
        mean = posterior.mean(axis=0)
        deviation = posterior - mean
        square = deviation * deviation
        best = posterior == posterior.max(axis=1, keepdims=True)
        parts = (square, square * deviation, square * square, best / best.sum(axis=1, keepdims=True))
        return cls(len(posterior), mean, *(part.sum(axis=0) for part in parts))

    def __add__(self, other: "Tally") -> "Tally":
        count = self.count + other.count
        mean = self.mean + (other.mean - self.mean) * (other.count / count)
        squares, cubes, fourths = self._about(mean) + other._about(mean)
        return Tally(count, mean, squares, cubes, fourths, self.wins + other.wins)

    def _about(self, centre: Floats) -> Floats:
        d, n = self.mean - centre, self.count
        return np.stack(
            [
                self.squares + n * d * d,
                self.cubes + d * (3 * self.squares + n * d * d),
                self.fourths + d * (4 * self.cubes + d * (6 * self.squares + n * d * d)),
            ]
        )

    def summary(self) -> Summary:
        """It needs two replications."""
        n = self.count
        variance = self.squares / (n - 1)
        sd = np.sqrt(variance)
        # Posterior probabilities are far from normal, so the error of their spread needs the fourth moment.
        variance_error = np.sqrt(np.maximum(self.fourths / n - variance**2 * (n - 3) / (n - 1), 0) / n)
        sd_error = np.divide(variance_error, 2 * sd, out=np.zeros_like(sd), where=sd > 0)
        return Summary(self.mean, sd / np.sqrt(n), sd, sd_error, *self._shares())

    def coverage(self, true: float) -> Coverage:
        """Of a tally whose columns say whether the true value is below the interval, in it, or above it."""
        below, inside, above = np.transpose(self._shares()).tolist()
        return Coverage(true, *inside, *below, *above)

    def _shares(self) -> tuple[Floats, Floats]:
        # Half a win and half a loss are added, so that winning every time does not claim an error of zero.
        eased = (self.wins + 0.5) / (self.count + 1)
        return self.wins / self.count, np.sqrt(eased * (1 - eased) / self.count)
