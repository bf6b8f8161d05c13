"""Marginals by brute force: SciPy's densities, priors worked out on paper, and dense Gauss-Legendre grids.

Nothing here comes from derive.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np
from scipy.special import logsumexp

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_GRADES = np.array([0, *(sign * 4.0**-k for sign in (-1, 1) for k in range(1, 6))])


def _panels(edges):
    edges = np.unique(edges)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), np.log(half * _WEIGHTS).ravel()


def positive(_data, reach=60.0, panels=44):
    u, log_weight = _panels(2 * np.sinh(np.linspace(-1, 1, panels + 1) * np.arcsinh(reach / 2)))
    return np.exp(u), log_weight + u


def real(data):
    return _panels(np.concatenate([np.sinh(np.linspace(-18, 18, 49)), np.add.outer(data, _GRADES).ravel()]))


def between(lower, upper):
    def grid(_data):
        u, log_weight = _panels(np.linspace(0, np.pi / 2, 61))
        return lower + (upper - lower) * np.sin(u) ** 2, log_weight + np.log((upper - lower) * np.sin(2 * u))

    return grid


def above_maximum(data):
    gap, log_weight = positive(data)
    return max(data) + gap, log_weight


@dataclass(frozen=True)
class Family:
    """`law` takes the parameters in order and returns a frozen SciPy distribution."""

    law: Callable
    grids: dict
    prior: dict
    log_density: Callable | None = field(default=None)

    def _log_likelihood(self, values, failures, censored):
        with np.errstate(all="ignore"):
            if self.log_density:
                return sum(self.log_density(x, *values) for x in failures)
            law = self.law(*values)
            density = law.logpmf if hasattr(law.dist, "logpmf") else law.logpdf
            total = sum(density(x) for x in failures) + sum(law.logsf(c) for c in censored)
        return np.where(np.isnan(total), -np.inf, total)

    def log_marginal(self, groups, common=(), fixed=None, fractions=1.0):
        """Each group is (failures, censored). A parameter that is not common or fixed is separate."""
        fixed, everything = fixed or {}, np.concatenate([np.concatenate(group) for group in groups])
        shape, total, outer = [1] * len(self.grids), 0.0, 0.0
        for group, fraction in zip(groups, np.broadcast_to(fractions, len(groups)), strict=True):
            values, inner, outer = [], 0.0, 0.0
            for axis, (name, grid) in enumerate(self.grids.items()):
                if name in fixed:
                    values.append(np.full(shape, fixed[name]))
                    continue
                along = [-1 if i == axis else 1 for i in range(len(shape))]
                points, log_weight = grid(everything if name in common else np.concatenate(group))
                values.append(points.reshape(along))
                measure = (log_weight + np.log(self.prior[name](points))).reshape(along)
                inner, outer = (inner, outer + measure) if name in common else (inner + measure, outer)
            separate = tuple(i for i, name in enumerate(self.grids) if name not in common)
            body = (fraction * self._log_likelihood(values, *group) if fraction else np.zeros(shape)) + inner
            total = total + logsumexp(body, axis=separate, keepdims=True)
        return float(logsumexp(total + outer))

    def fractional(self, groups, first, second, fractions):
        """log B of the second hypothesis to the first. Each is a mapping of `common` and `fixed`."""
        q = [
            self.log_marginal(groups, **h) - self.log_marginal(groups, **h, fractions=fractions)
            for h in (first, second)
        ]
        return q[1] - q[0]

    def intrinsic(self, groups, first, second, shares):
        """(arithmetic, median), over samples with these shares."""
        ratios = []
        for share in shares:
            for sample in product(
                *(combinations(group[0], m) for group, m in zip(groups, share, strict=True))
            ):
                training = [(values, ()) for values in sample]
                ratios.append(
                    np.exp(self.log_marginal(training, **first) - self.log_marginal(training, **second))
                )
        whole = self.log_marginal(groups, **second) - self.log_marginal(groups, **first)
        return whole + np.log(np.mean(ratios)), whole + np.log(np.median(ratios))
