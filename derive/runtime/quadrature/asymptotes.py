"""A function's course beyond the reach of float64, from its values on the last part of the way.

A logarithm of a parameter stops at about 700, and a tail such as (log c)^(-3/2) still holds 4% of its mass
there. Far out, the logs of such integrands and priors have the expansion

    slope d + power log d + constant + sum of a_jk (log d)^j / d^k,    0 <= j <= k,

in the distance d. It is fitted by least squares between D/8 and D, with more and more terms. The error of
a fit is taken as its difference from the one before, plus the effect of its residuals; the least is kept.
That is an estimate, as the error of quadrature is. Terms in exp(-d) are left out, so full accuracy needs
D above 250; for a smaller D they show in the residuals.

Where digits cancel, the numbers give out far sooner, and the terms in exp(-d) are all that matter. A `Series`
is fitted to those.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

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
# Where a series may start. Nearer in the values are better, and further out it needs fewer terms.
_ORIGINS = (0.0, 1.0, 2.0, 3.0, 5.0, 8.0)
# A value with a larger error adds nothing to a fit, and a fit with one is no use.
_USABLE = 1e-4
# Tried in turn: an error that is added to every value, and the largest with which one is kept. A short series
# cannot meet fine values over a short stretch, and the errors of the roughest are the least sure.
_ATTEMPTS = ((0.0, _USABLE), (1e-12, 1e-8), (1e-10, 1e-8))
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
    """slope d + a series in exp(-rate d), with d from `origin`: the log of a power times a series."""

    origin: float
    kind: tuple[float, bool]
    slope: float
    coefficients: Floats
    error: float

    @property
    def reach(self) -> float:
        return self.origin

    def __call__(self, distance: Floats) -> Ball:
        line, waves = self.slope * (distance - self.origin), _waves(distance - self.origin, *self.kind)
        value = line + waves[..., : len(self.coefficients)] @ self.coefficients
        return Ball(value, self.error + 2 * ROUNDOFF * np.abs(line))

    def take(self, _rows: Integers) -> "Series":
        """It serves one row, in an asymptote's place."""
        return self


def fit_series_tail(distance: Floats, values: Ball) -> Series:
    """By least squares, weighted by the errors. Its error is infinite if no series passes within those.

    In t = exp(-rate d) the whole tail is the short stretch between the last good value and 0, over which
    a polynomial can be carried. The slope is fitted first, and must come out as a simple fraction. The
    error is the change from the fit with fewer terms, plus the scatter of the values as the fit passes it on.
    """
    doubt = values.radius + 8 * ROUNDOFF * (1 + np.abs(values.value))
    fits = [Series(0.0, _KINDS_OF_SERIES[0], 0.0, np.zeros(1), np.inf)]
    for finest, roughest in _ATTEMPTS:
        for origin, kind in product(_ORIGINS, _KINDS_OF_SERIES) if len(fits) == 1 else ():
            kept = (distance > origin) & (doubt < roughest)
            fits += _series(origin, kind, distance[kept] - origin, values.value[kept], doubt[kept] + finest)
    return min(fits, key=lambda fit: fit.error)


def _series(
    origin: float, kind: tuple[float, bool], distance: Floats, values: Floats, doubt: Floats
) -> Iterator[Series]:
    """With more and more terms. One QR factorisation serves them all."""
    most = min(_MOST_TERMS, len(distance) // 2)
    if most < 3:
        return
    basis, triangle = np.linalg.qr(_waves(distance, *kind)[:, :most] / doubt[:, None])
    inverse, compared = np.linalg.inv(triangle), _waves(_COMPARED, *kind)
    targets, before = np.stack([values, distance], axis=1) / doubt[:, None], np.inf
    for count in range(1, most, 1 + kind[1]):
        parts = basis[:, :count].T @ targets
        left, line = (targets - basis[:, :count] @ parts).T
        free = left @ line / (line @ line)
        slope = np.round(free * _SIMPLE) / _SIMPLE
        coefficients, residuals = inverse[:count, :count] @ parts @ [1, -slope], left - slope * line
        onwards = compared[:, :count] @ coefficients
        noise = 3 * residuals.std() * np.linalg.norm(compared[:, :count] @ inverse[:count, :count], axis=1)
        error, before = (np.abs(onwards - before) + noise).max() + doubt.min(), onwards
        if error < _USABLE and np.abs(residuals).max() < 1 and abs(free - slope) < 1e-3:
            yield Series(origin, kind, slope, coefficients, error)


def _waves(distance: Floats, rate: float, with_distance: bool) -> Floats:
    """The terms run along a last axis. Chebyshev's polynomials in t keep the fit well conditioned."""
    t = np.exp(-rate * distance)
    plain = chebvander(2 * t - 1, _MOST_TERMS)
    if not with_distance:
        return np.asarray(plain)
    return np.stack([plain, plain * (t * distance)[..., None]], axis=-1).reshape(*t.shape, -1)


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
