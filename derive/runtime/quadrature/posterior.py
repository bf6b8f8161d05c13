"""The nodes that quadrature laid out, with their shares of the integral: a discrete posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from derive.runtime.base.types import Array, Integers, Mask
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball


@dataclass(frozen=True)
class Nodes:
    """Some rows' nodes, and the logs of their terms in the sum. Both have the shape (nodes, rows)."""

    rows: Integers
    places: Array
    log_terms: Array

    def among(self, owners: Integers) -> "Nodes":
        """The same, where these rows were taken from a larger problem at `owners`."""
        return replace(self, rows=owners[self.rows])

    def only(self, wanted: Mask) -> "Nodes":
        return Nodes(self.rows[wanted], self.places[:, wanted], self.log_terms[:, wanted])


@dataclass(frozen=True)
class Posterior:
    """The mean of a smooth g is the sum of exp(log_weights) g(nodes) along the first axis.

    That is as accurate as the integral if g varies no faster than the integrand and does not outgrow its
    tails. Partial sums give the distribution function only to the order of the squared spacing, so a
    quantile read from them is a first guess. Nodes are in increasing order. A row that needs fewer than
    another repeats its last with no weight, and a row whose integral is not finite has only NaN.
    """

    # The log of the integral, in the shape of the table of cases.
    log: Ball
    # In the shape (nodes, *table). A node far out in a tail may have overflowed, or rounded onto an end.
    nodes: Array
    log_weights: Array


def gathered(xp: Arithmetic, log: Ball, parts: Sequence[Nodes]) -> Posterior:
    """A row may be in several parts, and several times in one, when it was integrated in pieces."""
    count = np.size(log.value)
    owner = np.concatenate([np.zeros(0, int), *(np.repeat(part.rows, len(part.places)) for part in parts)])
    places = np.concatenate([xp.array([]), *(part.places.T.ravel() for part in parts)])
    terms = np.concatenate([xp.array([]), *(part.log_terms.T.ravel() for part in parts)])
    order = np.lexsort((places.astype(float), owner))
    sizes = np.bincount(owner, minlength=count)
    steps = np.arange(max(sizes.max(initial=0), 1))[:, None]
    finite = (sizes > 0) & np.isfinite(log.value.astype(float)).ravel()
    nodes, weights = (xp.array(np.full((len(steps), count), np.nan)) for _ in range(2))
    picked = order[(np.cumsum(sizes) - sizes + np.minimum(steps, sizes - 1))[:, finite]]
    nodes[:, finite] = places[picked]
    weights[:, finite] = np.where(steps < sizes[finite], terms[picked] - log.value.ravel()[finite], -np.inf)
    return Posterior(log, nodes.reshape(-1, *log.shape), weights.reshape(-1, *log.shape))
