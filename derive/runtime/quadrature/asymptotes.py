"""A function's course beyond the reach of float64, from its values on the last part of the way.

A logarithm of a parameter stops at about 700, and a tail such as (log c)^(-3/2) still holds 4% of its mass
there. Far out, the logs of such integrands and priors have the expansion

    slope d + power log d + constant + sum of a_jk (log d)^j / d^k,    0 <= j <= k,

in the distance d. It is fitted by least squares between D/8 and D, with more and more terms. The error of
a fit is taken as its difference from the one before, plus the effect of its residuals; the least is kept.
That is an estimate, as the error of quadrature is. Terms in exp(-d) are left out, so full accuracy needs
D above 250; for a smaller D they show in the residuals.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from derive.runtime.base.types import Floats, Integers, Value
from derive.runtime.floats.ball import ROUNDOFF, Ball, centre, radius

# The values of d/D, which crowd towards both ends as Chebyshev's points do.
SHARES = 8.0 ** -((1 + np.cos(np.linspace(0, np.pi, 28)))[:, None] / 2)
# Each term is (j, k). The first three are the slope's, the power's and the constant.
_TERMS = [(0, -1), (1, 0), (0, 0), *((0, k) for k in range(1, 11))]
_TERMS += [(j, k) for k in range(1, 5) for j in range(1, k + 1)]
_SERIES = (
    [[i for i, (j, k) in enumerate(_TERMS) if i < 3 or (j == 0 and k <= last)] for last in range(11)],
    [[i for i, (_, k) in enumerate(_TERMS) if k <= last] for last in range(5)],
)
# A slope that cannot be told from a multiple of 1/12 is that multiple: it is a power in the formula.
_SIMPLE = 12
# A series tail is in the powers of exp(-rate d), each with or without a factor d: (rate, whether with).
_KINDS_OF_SERIES = ((1.0, False), (2.0, False), (0.5, False), (1.0, True), (2.0, True))
_MOST_TERMS = 16
# Distances at which two fits are compared. At the last, every term but the constant has gone.
_COMPARED = np.r_[0:6:0.25, 6:20:1.0, 80.0]


@dataclass(frozen=True)
class Asymptote:
    """One per row. The arrays of terms have the shape (terms, rows), and are in d/D."""

    reach: Floats
    coefficients: Floats
    # The change from the fit with fewer terms, and what errors in the values do to the first three.
    change: Floats
    noise: Floats

    def __call__(self, distance: Floats) -> Ball:
        """For distances of shape (any, rows), from D/8 on."""
        terms = _terms(distance / self.reach)
        value, change = (
            np.einsum("t...r,tr->...r", terms, part) for part in (self.coefficients, self.change)
        )
        noise = np.einsum("t...r,tr->...r", np.abs(terms[:3]), self.noise)
        return Ball(value, np.abs(change) + noise + 4 * ROUNDOFF * np.abs(value))

    def take(self, rows: Integers) -> "Asymptote":
        return Asymptote(*(part[..., rows] for part in vars(self).values()))

    @property
    def errors(self) -> Floats:
        """Of slope times D, of the power and of the constant."""
        return np.asarray(np.abs(self.change[:3]) + self.noise)


def fit_asymptote(values: Value, reach: Floats) -> Asymptote:
    """From the values at the distances SHARES times `reach`. A row with no fit has infinite errors."""
    heights, doubt = np.asarray(centre(values), dtype=float), radius(values).max(axis=0)
    free = _best(heights, doubt, reach, first=0)
    simple = np.round(free.coefficients[0] / reach * _SIMPLE) / _SIMPLE * reach
    held = _best(heights - simple * SHARES, doubt, reach, first=1)
    held.coefficients[0] = simple
    is_simple = np.abs(free.coefficients[0] - simple) <= 4 * free.errors[0]
    return _where(is_simple, held, free)


@dataclass(frozen=True)
class Series:
    """slope d + a series in exp(-rate d), for d >= 0: the log of a power times a smooth function."""

    kind: tuple[float, bool]
    slope: float
    coefficients: Floats
    error: float

    def __call__(self, distance: Floats) -> Ball:
        line = self.slope * distance
        value = line + _waves(distance, *self.kind)[:, : len(self.coefficients)] @ self.coefficients
        return Ball(value, self.error + 2 * ROUNDOFF * np.abs(line))


def fit_series_tail(distance: Floats, values: Ball) -> Series:
    """By least squares, weighted by the errors. Its error is infinite if no series passes within those.

    In t = exp(-rate d) the whole tail is the short stretch between the last good value and 0, over which
    a polynomial can be carried. The slope is fitted first, and must come out as a simple fraction. The
    error is the change from the fit with fewer terms, plus the scatter of the values as the fit passes it on.
    """
    best = Series(_KINDS_OF_SERIES[0], 0.0, np.zeros(1), np.inf)
    doubt = values.radius + 8 * ROUNDOFF * (1 + np.abs(values.value))
    for kind in _KINDS_OF_SERIES:
        design, compared, before = _waves(distance, *kind) / doubt[:, None], _waves(_COMPARED, *kind), np.inf
        for count in range(1, min(_MOST_TERMS, len(distance) // 2), 1 + kind[1]):
            with_slope = np.column_stack([distance / doubt, design[:, :count]])
            free = np.linalg.lstsq(with_slope, values.value / doubt)[0][0]
            slope = round(free * _SIMPLE) / _SIMPLE
            heights, solve = (values.value - slope * distance) / doubt, np.linalg.pinv(design[:, :count])
            coefficients = solve @ heights
            residuals, onwards = (
                heights - design[:, :count] @ coefficients,
                compared[:, :count] @ coefficients,
            )
            noise = 3 * residuals.std() * np.linalg.norm(compared[:, :count] @ solve, axis=1)
            error, before = (np.abs(onwards - before) + noise).max() + doubt.min(), onwards
            if error < best.error and np.abs(residuals).max() < 1 and abs(free - slope) < 1e-3:
                best = Series(kind, slope, coefficients, error)
    return best


def _waves(distance: Floats, rate: float, with_distance: bool) -> Floats:
    """Shape (distances, terms). Chebyshev's polynomials in t keep the least squares well conditioned."""
    t = np.exp(-rate * distance)
    plain = chebvander(2 * t - 1, _MOST_TERMS)
    if not with_distance:
        return np.asarray(plain)
    return np.stack([plain, plain * (t * distance)[:, None]], axis=2).reshape(len(t), 2 * _MOST_TERMS + 2)


def _best(heights: Floats, doubt: Floats, reach: Floats, first: int) -> Asymptote:
    """The best fit of the terms from the given one on."""
    blank = np.zeros((len(_TERMS), len(reach)))
    best = Asymptote(reach, blank, blank, np.full((3, len(reach)), np.inf))
    level = heights[-1]
    for series in _SERIES:
        before = None
        for terms in series:
            solve = _solver(tuple(terms[first:]))
            coefficients = solve @ (heights - level)
            residuals = heights - level - _terms(SHARES[:, 0]).T @ coefficients
            scatter = np.sqrt(np.square(residuals).sum(axis=0) / (len(SHARES) - len(terms)))
            noise = 2 * np.linalg.norm(solve[:3], axis=1)[:, None] * scatter
            noise[first:] += doubt
            if before is not None:
                fit = Asymptote(reach, coefficients, coefficients - before, noise)
                best = _where(fit.errors.sum(axis=0) < best.errors.sum(axis=0), fit, best)
            before = coefficients
    return replace(best, coefficients=best.coefficients + np.eye(len(_TERMS))[:, 2:3] * level)


@cache
def _solver(terms: tuple[int, ...]) -> Floats:
    """The matrix that takes values to the coefficients of these terms."""
    design = _terms(SHARES[:, 0])[list(terms)].T
    sizes, solve = np.abs(design).max(axis=0), np.zeros((len(_TERMS), len(SHARES)))
    solve[list(terms)] = np.linalg.pinv(design / sizes) / sizes[:, None]
    return solve


def _terms(share: Floats) -> Floats:
    return np.stack([np.log(share) ** j * share ** float(-k) for j, k in _TERMS])


def _where(chosen: np.ndarray, a: Asymptote, b: Asymptote) -> Asymptote:
    return Asymptote(
        *(np.where(chosen, x, y) for x, y in zip(vars(a).values(), vars(b).values(), strict=True))
    )
