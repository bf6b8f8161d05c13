"""The papers' formulas as a careful person would write them with NumPy and SciPy. Each gives log B."""

import math
from itertools import combinations

import numpy as np
from scipy.integrate import nquad, quad
from scipy.special import gamma

ACCURACY = {"epsabs": 0, "epsrel": 1e-10, "limit": 200}


def shifted_exponential_fractional(x, y):
    """(3.4) over (3.7) of the 2013 paper, for data sets along the first axis."""
    n1, n2 = x.shape[-1], y.shape[-1]
    sx, sy, p, q = x.sum(-1), y.sum(-1), n1 * x.min(-1), n2 * y.min(-1)

    def ratio(b):
        s, e, e1, e2 = sx + sy, 2 - b * (n1 + n2), 1 - b * n1, 1 - b * n2
        common = gamma(-e) * ((s - p - q) ** e + s**e - (s - p) ** e - (s - q) ** e)
        return gamma(-e1) * gamma(-e2) * ((sx - p) ** e1 - sx**e1) * ((sy - q) ** e2 - sy**e2) / common

    return ratio(1), ratio(1) / ratio(4 / (n1 + n2))


def shifted_exponential(xs, ys):
    """(3.13) and (3.14) too, vectorised over the training samples."""
    whole, fractional = shifted_exponential_fractional(xs, ys)
    pairs = [np.array(list(combinations(range(values.shape[1]), 2))).T for values in (xs, ys)]
    means, medians = np.empty((2, len(xs)))
    for row, (x, y) in enumerate(zip(xs, ys, strict=True)):
        a, p = x[pairs[0]].mean(0)[:, None], x[pairs[0]].min(0)[:, None]
        c, q = y[pairs[1]].mean(0), y[pairs[1]].min(0)
        s = a + c
        t1 = (s - p - q) ** -2 + s**-2 - (s - p) ** -2 - (s - q) ** -2
        ratios = t1 / ((1 / (a - p) - 1 / a) * (1 / (c - q) - 1 / c))
        means[row], medians[row] = ratios.mean(), np.median(ratios)
    return np.log([fractional, whole * means, whole * medians]).T


def half_logistic(x, y, scalar_pairs=False):
    """The 2014 paper, with `quad` for each integral. `scalar_pairs` spares pairs NumPy's overhead."""

    def marginal(values, b):
        n, total = len(values), values.sum()

        def integrand(sigma):
            return (
                math.exp(
                    -b * (n * math.log(sigma) + total / sigma + 2 * np.log1p(np.exp(-values / sigma)).sum())
                )
                / sigma
            )

        return quad(integrand, 0, np.inf, **ACCURACY)[0]

    def ratio(b):
        return marginal(x, b) * marginal(y, b) / marginal(np.concatenate([x, y]), b)

    def pair(sigma, u, v):
        first, second = math.exp(-u / sigma), math.exp(-v / sigma)
        return first * second / ((1 + first) * (1 + second)) ** 2 / sigma**3

    def training(u, v):
        return (
            quad(pair, 0, np.inf, args=(u, v), **ACCURACY)[0]
            if scalar_pairs
            else marginal(np.array([u, v]), 1)
        )

    ratios = [4 * u * v * training(u, v) for u in x.tolist() for v in y.tolist()]
    return np.log(ratio(1) * np.array([1 / ratio(2 / (len(x) + len(y))), np.mean(ratios), np.median(ratios)]))


def weibull(x):
    """(15) of the 2006 paper, with the largest value factored out so that x^beta cannot overflow."""
    n, b, logs = len(x), 2 / len(x), np.log(x / x.max())
    sum_log = logs.sum()

    def integral(b):
        def integrand(beta):
            return math.exp(
                (b * n - 2) * math.log(beta)
                + b * beta * sum_log
                - b * n * math.log(np.exp(beta * logs).sum())
            )

        return quad(integrand, 0, np.inf, **ACCURACY)[0]

    return np.array(
        [(b - 1) * sum_log + n * (1 - b) * np.log(np.exp(logs).sum()) + np.log(integral(1) / integral(b))]
    )


def inverse_gaussian_means(*groups):
    """(4) of the 2005 paper, with `nquad` on its k-fold integral. theta = root^2 removes the singularity."""
    n = sum(map(len, groups))
    spread = sum((1 / x - 1 / x.mean()).sum() for x in groups)
    terms = [(float(x.sum() / spread), float(1 / x.mean())) for x in groups]

    def ratio(b):
        def separate(*roots):
            return (
                1
                + sum(
                    weight * (root * root - centre) ** 2
                    for root, (weight, centre) in zip(roots, terms, strict=True)
                )
            ) ** (-n * b / 2)

        common = quad(lambda root: separate(*[root] * len(groups)), 0, np.inf, **ACCURACY)[0]
        return nquad(separate, [(0, np.inf)] * len(groups), opts=ACCURACY)[0] / common

    return np.array([np.log(ratio(1) / ratio((len(groups) + 1) / n))])
