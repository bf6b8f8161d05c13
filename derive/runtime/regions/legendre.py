"""The Gauss-Legendre rule on [-1, 1], with what else its nodes give: partial integrals and interpolation."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, log2

import numpy as np
from numpy.polynomial.legendre import leggauss

from derive.runtime.base.types import Array
from derive.runtime.floats.arithmetic import Arithmetic

# A panel that is refined until its coefficients fall by e^-1.2 a degree needs about this many nodes for
# each unit of accuracy. More would be wasted on the panels that carry little.
_NODES_PER_UNIT = 0.85
_FEWEST_NODES, _MOST_NODES = 10, 200
_MOST_KEPT = 8


@dataclass(frozen=True)
class Rule:
    """Each matrix acts from the right on values at the nodes, through the polynomial that has them."""

    nodes: Array
    weights: Array
    # To its Legendre coefficients.
    coefficients: Array
    # To its integral from -1 to each node.
    partial: Array
    # To its values at the nodes of [-1, 0], and then of [0, 1].
    halves: Array

    @cached_property
    def last(self) -> Array:
        """To its last two coefficients, whose size says how far it is from the function."""
        return np.ascontiguousarray(self.coefficients[:, -2:])


_kept: dict[tuple[int, bool, str], Rule] = {}


def rule_for(xp: Arithmetic, fewest: int = _FEWEST_NODES) -> Rule:
    """Making one takes n^3 operations, so the last few are kept."""
    n = min(max(ceil(_NODES_PER_UNIT * xp.accuracy), fewest), _MOST_NODES)
    # A third, as this arithmetic rounds it, tells its precision.
    key = n, xp.precise, repr(xp.array([1])[0] / 3)
    if (rule := _kept.get(key)) is None:
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        rule = _kept[key] = _made(xp, n)
    return Rule(*map(xp.array, vars(rule).values()))


def _made(xp: Arithmetic, n: int) -> Rule:
    """With c_k = (k + 1/2) sum w f P_k, and the integral of P_k being (P_(k+1) - P_(k-1))/(2k + 1)."""
    x = xp.array(leggauss(n)[0])
    # Newton's method doubles float64's 30 units of accuracy at each step.
    for _ in range(2 + max(0, ceil(log2(xp.accuracy / 30 + 1)))):
        p = _polynomials(x, n)
        slope = n * (x * p[n] - p[n - 1]) / (x * x - 1)
        x = x - p[n] / slope
    weights, odd = 2 / ((1 - x * x) * slope * slope), xp.array(2 * np.arange(n) + 1)[:, None]
    coefficients = (p[:n] * weights * odd / 2).T
    integrals = np.concatenate([(x + 1)[None], (p[2:] - p[:-2]) / odd[1:]])
    halves = _polynomials(np.concatenate([x - 1, x + 1]) / 2, n - 1)
    return Rule(x, weights, coefficients, coefficients @ integrals, coefficients @ halves)


def _polynomials(x: Array, degree: int) -> Array:
    """P_0 to P_degree, by Bonnet's recursion, which is stable on [-1, 1]."""
    p = [0 * x + 1, x]
    for k in range(1, degree):
        p.append(((2 * k + 1) * x * p[k] - k * p[k - 1]) / (k + 1))
    return np.stack(p)
