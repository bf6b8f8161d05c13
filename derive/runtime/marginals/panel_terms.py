"""The terms that shared panels multiply: a parameter's measure, and the marginals of samples at its nodes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers, Value
from derive.runtime.contract.sample import Sample, picked
from derive.runtime.floats.arithmetic import ExhaustedError
from derive.runtime.floats.ball import Ball, centre
from derive.runtime.marginals.general import GENERAL, Held, Integrals
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.intervals import Interval
from derive.runtime.quadrature.products import Marks, Terms

# Numbers in one call of a formula: its temporaries should stay in the processor's cache.
CHUNK = 2**17
# From this many items on, a panel is worth a call of its own, in which they share the work on its nodes.
_WORTH_A_CALL = 256
# A call's overhead is about the work of this many nodes.
_NODES_IN_A_CALL = 1000


@dataclass(frozen=True)
class MappedAxis:
    """A parameter, in several contexts. Each has a data set, values held, and its own map from t."""

    integrals: Integrals
    name: str
    sets: Integers
    # Shape (1, contexts).
    held: Held
    middle: Floats
    scale: Floats
    # Where the data cut the range short.
    interval: Interval | None = None

    def place(self, u: Value, contexts: Integers) -> tuple[Held, Value]:
        """The values held at these nodes, and the part of the log Jacobian that the measure leaves out."""
        held = layout.take(dict(self.held), contexts)
        held = held if isinstance(u, Ball) else layout.each(centre, held)
        if self.interval is None:
            point, rest = self.integrals.at(self.name, u)
            return {**held, self.name: point}, rest
        near, rest = self.interval.take(contexts).place(self.integrals.xp, u)
        point = self.integrals.point(self.name, near.value)
        own = self.integrals.evaluator.parameters[self.integrals.evaluator.names.index(self.name)]
        if self.interval.lower is not None and (self.interval.lower == own.lower).all():
            point = replace(point, log_above=near.log_above)
        gaps = sum(gap for gap in (point.log_above, point.log_below) if gap is not None)
        return {**held, self.name: point}, rest - gaps

    def at(self, nodes: Value, column: Integers, contexts: Integers) -> tuple[Held, Value]:
        """As `place`, at these columns of values of t."""
        u = self.middle[contexts] + self.scale[contexts] * _of_columns(np.sinh, nodes, column)
        return self.place(Ball(u, np.spacing(np.abs(u))) if isinstance(nodes, Ball) else u, contexts)

    def log_measure(self, held: Held, rest: Value) -> Value:
        return self.integrals.log_measure(self.name, held[self.name], held) + rest

    def measure(self, contexts: Integers) -> Terms:
        """The prior and the Jacobian, for rows in these contexts."""

        def log(items: Integers, nodes: Value, column: Integers) -> Value:
            stretch = np.log(self.scale[items]) + _of_columns(lambda t: np.log(np.cosh(t)), nodes, column)
            return self.log_measure(*self.at(nodes, column, items)) + stretch

        return Terms(log, contexts[None], len(self.sets))

    def marks(self, places: Floats | None, contexts: Integers) -> Marks | None:
        """`places` are values of u, with a column per data set."""
        if places is None:
            return None
        return Marks(np.nan_to_num(np.arcsinh((places[:, self.sets] - self.middle) / self.scale)), contexts)


class SomeCases:
    """Some cases of a sample, in one line."""

    def __init__(self, sample: Sample, sets: Integers, cases: Integers, bounded: bool) -> None:
        def pick(array: Array) -> Array:
            first, second = (
                at if n > 1 else 0 for at, n in zip((sets, cases), array.shape[-2:], strict=True)
            )
            if array.shape[-2] == 1 < array.shape[-1]:
                return array.take(second, axis=-1)
            return array[..., first, second][..., None, :]

        self._sample, self._pick = sample, lambda leaf: picked(leaf if bounded else centre(leaf), pick)

    def __getattr__(self, name: str) -> Any:
        value = layout.each(self._pick, getattr(self._sample, name))
        setattr(self, name, value)
        return value


class Cases:
    """The cases of several samples, numbered end to end. Each sample has them for every data set."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        self.samples = samples
        self._starts = np.cumsum([0, *(sample.x.shape[2] for sample in samples)])
        self.count = int(self._starts[-1])
        # How many more nodes may be evaluated.
        self.budget = np.inf

    def log(
        self, axis: MappedAxis, over: Sequence[str], items: Integers, nodes: Value, column: Integers
    ) -> Value:
        """A `LogTerm` whose item is context * count + case: the case's marginal over some parameters."""
        self.budget -= nodes.shape[0] * len(items) + _NODES_IN_A_CALL * len(self.samples)
        if self.budget < 0:
            raise ExhaustedError
        (contexts, cases), shape = np.divmod(items, self.count), (nodes.shape[0], len(items))
        logs, has_errors = Ball(np.empty(shape), np.zeros(shape)), isinstance(nodes, Ball)
        owner = np.searchsorted(self._starts, cases, side="right") - 1
        # The values held are worked out once for each run of items that has the same ones.
        fresh = np.concatenate([[True], (column[1:] != column[:-1]) | (contexts[1:] != contexts[:-1])])
        held, place = axis.at(nodes, column[fresh], contexts[fresh])[0], np.cumsum(fresh) - 1
        for number in np.flatnonzero(np.bincount(owner)).tolist():
            sample, own = self.samples[number], np.flatnonzero(owner == number)
            # For one observation the density itself is less work than a formula in statistics.
            alone = not over and sample.x.shape[0] == 1
            integrals = replace(axis.integrals, kind=GENERAL) if alone else axis.integrals
            size = max(1, CHUNK // layout.observations(list(sample.terms.values())))
            for run in _runs(column[own], max(1, size // nodes.shape[0])):
                some = own[run] if len(self.samples) > 1 else run
                sets = unless_alike(axis.sets[contexts[some]])
                local = cases[some] - self._starts[number]
                chosen: Any = SomeCases(sample, sets, local, isinstance(nodes, Ball))
                here = layout.take(held, unless_alike(place[some]))
                for part in (slice(first, first + size) for first in range(0, nodes.shape[0], size)):
                    at = here if size >= nodes.shape[0] else layout.each(partial(_of_nodes, part), here)
                    found = integrals.marginal([chosen], over, (), at)
                    logs.value[part, some] = centre(found)
                    if isinstance(found, Ball):
                        logs.radius[part, some], has_errors = found.radius, True
        return logs if has_errors else logs.value


def _of_nodes(part: slice, value: Value) -> Value:
    return value if value.shape[0] == 1 else value[part]


def _of_columns(function: Callable[[Floats], Floats], nodes: Value, column: Integers) -> Floats:
    values = function(centre(nodes)[:, column[0] : column[-1] + 1])
    return values if values.shape[1] == 1 else values[:, column - column[0]]


def unless_alike(indices: Integers) -> Integers:
    return indices[:1] if (indices == indices[0]).all() else indices


def _runs(column: Integers, step: int) -> Iterator[slice]:
    """Slices of at most `step` items, which start afresh around each column that has many."""
    edges = np.concatenate([[0], np.flatnonzero(column[1:] != column[:-1]) + 1, [len(column)]])
    long = np.flatnonzero(np.diff(edges) >= _WORTH_A_CALL)
    cuts = sorted({0, len(column), *edges[long].tolist(), *edges[long + 1].tolist()})
    for start, end in pairwise(cuts):
        yield from (slice(first, min(first + step, end)) for first in range(start, end, step))
