"""Thousands of observations as a few hundred weighted ones that have the same log-likelihood.

A log-likelihood is a sum of g(x) over the observations, and in a regular model g is smooth in the support.
So the observations are cut into short runs, and each run is replaced by the Gauss rule of its own empirical
distribution: m points with positive weights, which give every polynomial of degree below 2 m the same sum.
A marginal is computed with two such rules, and their difference counts as an error.
"""

from dataclasses import replace

import numpy as np

from derive.runtime.base.types import Floats
from derive.runtime.data.observed import Column, Observed

# The points in a run: of the rule that gives the answer, and of the one that checks it.
ORDERS = (7, 6)
# A column is condensed if it has more values than this, which is several times what it is left with.
LONG = 1000
# A run spans at most this much in the log of the distance to an end of the support, where g may be singular.
# Then each further point gains two digits. It also spans at most this share of the range of the data.
_LOG_SPAN, _SHARE = 0.4, 1 / 12


class _Weighted(Column):
    """Its counts are not whole, but their sum is."""

    @property
    def units(self) -> int:
        return round(float(self.each.sum()))


def condensed(group: Observed, ends: tuple[float, float], order: int) -> Observed:
    """Of one data set. `ends` are those of the support."""
    failures, censored = (_of_column(column, ends, order) for column in (group.failures, group.censored))
    return replace(group, failures=failures, censored=censored, failure_entries=None)


def _of_column(column: Column, ends: tuple[float, float], order: int) -> Column:
    if column.floats.shape[1] <= LONG:
        return column
    x, where = np.unique(column.floats[0], return_inverse=True)
    places = [(x - x[0]) / (_SHARE * (x[-1] - x[0]) or 1.0)]
    places += [np.log(np.abs(x - end)) / _LOG_SPAN for end in ends if np.isfinite(end)]
    cuts = np.flatnonzero((np.diff(np.floor(places), axis=1) != 0).any(axis=0)) + 1
    runs = zip(np.split(x, cuts), np.split(np.bincount(where, column.each).astype(float), cuts), strict=True)
    points, weights = np.hstack([_gauss_rule(own, counts, order) for own, counts in runs])
    return _Weighted(points[None], points[None], weights, np.ones((1, len(points)), dtype=bool))


def _gauss_rule(x: Floats, counts: Floats, order: int) -> Floats:
    """Its points and weights: the eigenvalues and first components of the Lanczos matrix of diag(x)."""
    if len(x) <= 2 * order:
        return np.array([x, counts])
    middle, half = (x[0] + x[-1]) / 2, (x[-1] - x[0]) / 2
    z, basis = (x - middle) / half, np.sqrt(counts / counts.sum())[None]
    for _ in range(order - 1):
        following = z * basis[-1]
        # Twice, since a tight cluster leaves little but rounding after the first time.
        for _ in range(2):
            following -= basis @ following @ basis
        basis = np.vstack([basis, following / np.linalg.norm(following)])
    roots, vectors = np.linalg.eigh((basis * z) @ basis.T)
    return np.array([middle + half * np.clip(roots, -1, 1), counts.sum() * vectors[0] ** 2])
