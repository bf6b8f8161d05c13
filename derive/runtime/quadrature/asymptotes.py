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
