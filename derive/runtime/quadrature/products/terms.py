"""Products of shared terms: each term is evaluated once, and multiplied into every row that holds it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from derive.runtime.base.types import Floats, Integers, Value
from derive.runtime.floats.ball import Ball, centre, join, radius

# Takes n items, a table of nodes of shape (any, columns), and each item's column, in increasing order.
# Returns the items' logs at their nodes, in the shape (any, n). Nodes in a Ball ask for a bound on rounding.
LogTerm: TypeAlias = Callable[[Integers, Value, Integers], Value]

# How many values one call of a term may give, and how many values of products fit the cache.
_BATCH, _CACHED = 2**22, 2**15
# A product below this is near enough to underflow to have lost digits.
_UNDERFLOW = 1e-200
# Below this, exp is near underflow and many times slower.
_LEAST_LOG = -700.0
# Stands for the logarithm of zero, and can still be subtracted from itself.
NOTHING = -1e300


@dataclass(frozen=True)
class Terms:
    """Row r has the factors `items[:, r]`, each below `count`. An item of -1 stands for the factor 1."""

    log: LogTerm
    items: Integers
    count: int


@dataclass(frozen=True)
class Marks:
    """Places where a row may have a further peak: those of row r are `places[:, column[r]]`."""

    places: Floats
    column: Integers


@dataclass(frozen=True)
class Readings:
    """Linear functions of some products' values at their nodes, in units of exp(top)."""

    # NaN where the product runs into a pole.
    top: Floats
    # Shape (functions, products).
    values: Floats
    # The first function of the errors that the terms bring.
    inherited: Floats
    # The highest value beside a node where some term is not finite. Overflow may hide any mass there.
    brink: Floats


@dataclass(frozen=True)
class Products:
    terms: Sequence[Terms]
    marks: Marks | None

    @property
    def count(self) -> int:
        return int(self.terms[0].items.shape[1])

    def take(self, rows: Integers) -> "Products":
        marks = self.marks and replace(self.marks, column=self.marks.column[rows])
        return Products([replace(some, items=some.items[:, rows]) for some in self.terms], marks)

    def at_marks(self) -> tuple[Floats, Floats]:
        """Each row's marks, and its logs there."""
        if self.marks is None:
            return np.empty((0, self.count)), np.empty((0, self.count))
        return self.marks.places[:, self.marks.column], centre(
            self.logs_at(self.marks.places, self.marks.column)
        )

    def logs_at(self, nodes: Value, column: Integers) -> Value:
        """Each row's log at its own column of nodes."""
        found = (_evaluate(some, nodes, column, np.arange(self.count)) for some in self.terms)
        return sum(logs[:, place] for logs, places in found for place in places)

    def read(self, functions: Floats, nodes: Floats, column: Integers, row: Integers) -> Readings:
        """Product i is `row[i]` at the nodes of `column[i]`, which increases with i."""
        count, step = len(row), max(1, _CACHED // len(nodes))
        top, inherited, brink = np.zeros((3, count))
        found = Readings(top, np.empty((len(functions), count)), inherited, brink)
        # Memory goes by the distinct terms, so any number of rows can share a few.
        few = max(some.count for some in self.terms) * nodes.size <= _BATCH
        for batch in _batches(column, count if few else max(1, _BATCH // 2 // len(nodes))):
            factors = []
            for some in self.terms:
                logs, places = _evaluate(some, nodes, column[batch], row[batch])
                table = _Table(logs)
                for place in places:
                    found.top[batch] += table.top[place]
                    factors.append((table, place))
            for part in (slice(first, first + step) for first in range(0, batch.stop - batch.start, step)):
                some_factors = [(table, place[part]) for table, place in factors]
                values, inherited[batch][part], brink[batch][part], shift = _multiply(functions, some_factors)
                found.values[:, batch][:, part] = values
                found.top[batch][part] += shift
        return found


class _Table:
    """Terms at their nodes, a row each, over their largest. `most` has their errors added."""

    def __init__(self, logs: Value) -> None:
        self.logs, self.most = centre(logs), None
        self.highest = self.logs + radius(logs) if isinstance(logs, Ball) else self.logs
        self.broken, self.infinite = (
            ~np.isfinite(self.highest.sum(axis=0)),
            np.zeros(logs.shape[1], dtype=bool),
        )
        if (some := np.flatnonzero(self.broken)).size:
            self.infinite, kept = (self.logs == np.inf).any(axis=0), np.isfinite(self.highest)
            self.logs, self.highest = (np.where(kept, part, -np.inf) for part in (self.logs, self.highest))
        self.top = np.maximum(self.highest.max(axis=0), NOTHING)
        # A brink that underflows can matter only in a product that underflows too.
        self.broken[some] = _brink(self.highest[:, some]) > self.top[some] + _LEAST_LOG
        self.is_broken = self.broken.any()
        self.values = self._scaled(self.logs)
        if isinstance(logs, Ball):
            self.most = self._scaled(self.highest)

    def _scaled(self, logs: Floats) -> Floats:
        relative = np.subtract(logs.T, self.top[:, None], order="C")
        np.maximum(relative, _LEAST_LOG, out=relative)
        return np.asarray(np.exp(relative, out=relative))


def _multiply(functions: Floats, factors: Sequence[tuple[_Table, Integers]]) -> tuple[Floats, ...]:
    """The functions of some products, their inherited errors, their brinks and the log of their unit."""

    def product(tables: Sequence[Floats]) -> Floats:
        result = tables[0].take(factors[0][1], axis=0)
        for table, (_, place) in zip(tables[1:], factors[1:], strict=True):
            result *= table.take(place, axis=0)
        return result

    values = functions @ product([table.values for table, _ in factors]).T
    (shift, brink), most = np.zeros((2, values.shape[1])), values[0].copy()
    if any(table.most is not None for table, _ in factors):
        most = (
            product([table.values if table.most is None else table.most for table, _ in factors])
            @ functions[0]
        )
    # Terms that peak far apart can underflow together. Those are multiplied in logs, as are broken ones.
    special = most < _UNDERFLOW
    for table, place in factors:
        special |= table.broken[place] if table.is_broken else False
    if (lost := np.flatnonzero(special)).size:
        logs, highest = (
            sum(getattr(table, name)[:, place[lost]] - table.top[place[lost]] for table, place in factors)
            for name in ("logs", "highest")
        )
        shift[lost] = np.maximum(np.max(highest, axis=0), NOTHING)
        values[:, lost] = functions @ np.exp(logs - shift[lost])
        most[lost] = functions[0] @ np.exp(highest - shift[lost])
        brink[lost] = np.exp(_brink(highest) - shift[lost])
        # Infinity beside a value that is no less than the rest is a pole, and elsewhere it is overflow.
        infinite = np.any([table.infinite[place[lost]] for table, place in factors], axis=0)
        shift[lost[infinite & (brink[lost] > 0.1)]] = np.nan
    return values, np.maximum(most - values[0], 0.0), brink, shift


def _brink(logs: Value) -> Floats:
    """Per column, the highest log that lies next to a minus infinity."""
    gone = logs == -np.inf
    beside = np.where(gone[1:] != gone[:-1], np.maximum(logs[1:], logs[:-1]), -np.inf)
    return np.asarray(beside.max(axis=0, initial=-np.inf))


def _evaluate(terms: Terms, nodes: Value, column: Integers, row: Integers) -> tuple[Value, Integers]:
    """The logs of the distinct terms that these rows need, and where each of their factors is among them."""
    items, first = terms.items.take(row, axis=1), column.min()
    keys = items + ((column - first) * terms.count + 1)
    keys[items < 0] = 0
    used, places = distinct(keys, (column.max() + 1 - first) * terms.count + 1)
    padded = int(used[0] == 0)
    columns, wanted = np.divmod(used[padded:] - 1, terms.count)
    logs = terms.log(wanted, nodes, columns + first)
    if not padded:
        return logs, places
    return join([np.zeros((logs.shape[0], 1)), logs], axis=1), places


def distinct(keys: Integers, bound: int) -> tuple[Integers, Integers]:
    """`np.unique` with its inverse, for keys below `bound`. Marking them is faster unless they are sparse."""
    if bound > 16 * keys.size:
        used, places = np.unique(keys, return_inverse=True)
        return used, places.reshape(keys.shape)
    present, place = np.zeros(bound, dtype=bool), np.empty(bound, dtype=np.intp)
    present[keys] = True
    used = np.flatnonzero(present)
    place[used] = np.arange(len(used))
    return used, place[keys]


def _batches(column: Integers, size: int) -> Iterator[slice]:
    """Runs of at most `size`. Where it can, a run ends with a column, so that no term is evaluated twice."""
    start = 0
    while start < len(column):
        end = min(start + size, len(column))
        whole = end if end == len(column) else int(np.searchsorted(column, column[end]))
        yield slice(start, start := whole if whole > start else end)
