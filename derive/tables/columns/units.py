"""What each row says about its unit: that it failed at a value, before, after or between."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from derive.runtime.base.types import Array, Integers, Mask
from derive.runtime.data.group import Group, Origin
from derive.tables.base import vocabulary
from derive.tables.base.cells import code, is_missing
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import counted
from derive.tables.columns.flagged import Roles
from derive.tables.columns.measurements import count_units, measure
from derive.tables.columns.status import read_left, read_status

# In the order of `vocabulary.KINDS`.
EXACT, RIGHT, LEFT, INTERVAL, UNKNOWN = range(5)
_SAID = ("failed at its value", "is still running", "is left-censored", "failed between two ends")


@dataclass(frozen=True)
class Units:
    """One item per row. A left-censored unit has its value in `upper`, and the others in `lower`.

    `rows` are indices into the table.
    """

    rows: Integers
    kinds: Integers
    lower: Array
    upper: Array
    counts: Integers | None = None
    entries: Array | None = None

    def take(self, which: Mask | Integers) -> Self:
        return type(self)(*(None if part is None else part[which] for part in vars(self).values()))  # type: ignore[arg-type]

    def group(self, label: str, columns: Sequence[Column], row_numbers: Integers) -> Group:
        units = self if self.counts is None else self.take(self.counts > 0)
        exact, right, left, between = (units.take(units.kinds == kind) for kind in range(UNKNOWN))
        rest = units.take(units.kinds != LEFT)
        ends = [(columns[-1], left, left.upper), (columns[0], rest, rest.lower)]
        ends += [(columns[-1], between, between.upper)]
        return Group(
            label,
            exact.lower,
            right.lower,
            exact.counts,
            right.counts,
            left.upper,
            left.counts,
            between.lower,
            between.upper,
            between.counts,
            exact.late(),
            right.late(),
            between.late(),
            Origin(tuple((str(column), values, row_numbers[part.rows]) for column, part, values in ends)),
        )

    def late(self) -> Array | None:
        return self.entries if self.entries is not None and (self.entries > -np.inf).any() else None


def as_written(table: Table, column: Column, rows: Integers, mark: str) -> Units:
    """The rows that have a value, with the kind that its own sign gives it."""
    found = measure(table, column, rows, mark)
    kinds = np.select([found.running, found.below], [RIGHT, LEFT], EXACT)
    return Units(rows, kinds, found.values, found.values).take(~found.missing)


def note_marks(kinds: Integers, notes: list[str]) -> None:
    if running := int((kinds == RIGHT).sum()):
        notes.append(f"Read {counted(running, 'value')} ending in + or starting with > as censored.")
    if below := int((kinds == LEFT).sum()):
        notes.append(f"Read {counted(below, 'value')} starting with < as left-censored.")


def read_units(
    table: Table, roles: Roles, rows: Integers, mark: str, uncensored: bool, notes: list[str]
) -> tuple[Units, Integers]:
    """The units of a long table's rows, and the rows that were dropped for having no value."""
    if roles.ends:
        units = _between(table, roles.ends, rows, mark)
    else:
        units = as_written(table, roles.values[0], rows, mark)
        note_marks(units.kinds, notes)
    valueless = np.setdiff1d(rows, units.rows, assume_unique=True)
    if roles.kind:
        units = _of_kinds(table, roles, units, roles.kind)
    elif roles.status or roles.left:
        units = _with_status(table, roles, units, uncensored, notes)
    if lacking := int((units.kinds == UNKNOWN).sum()):
        notes.append(f"Dropped {counted(lacking, 'row')} with no status.")
        units = units.take(units.kinds != UNKNOWN)
    if roles.count:
        units = replace(units, counts=count_units(table, roles.count, units.rows, mark))
    return (_entered(table, roles.entry, units, mark, notes) if roles.entry else units), valueless


def _refuse(table: Table, column: Column, rows: Integers, bad: Mask, problem: str) -> None:
    if bad.any():
        raise table.bad_cell(column, int(rows[bad.argmax()]), problem)


def _between(table: Table, ends: Sequence[Column], rows: Integers, mark: str) -> Units:
    low, high = (
        measure(table, ends[0], rows, mark, endless=-1),
        measure(table, ends[1], rows, mark, endless=1),
    )
    for column, found in zip(ends, (low, high), strict=True):
        problem = "has a sign. Write the plain number, and leave the end that is not known blank."
        _refuse(table, column, rows, found.running | found.below, problem)
    lower = np.where(low.missing, high.values, low.values)
    upper = np.where(high.missing, low.values, high.values)
    present = ~(low.missing & high.missing)
    _refuse(table, ends[0], rows, present & (lower > upper), f"is above the upper end in {ends[1]}.")
    # Among negative numbers, 0 is an end like any other.
    from_start = (lower == 0) & (upper > 0) & ~(present & (lower < 0)).any()
    kinds = np.select([high.missing, low.missing | from_start, lower < upper], [RIGHT, LEFT, INTERVAL], EXACT)
    return Units(rows, kinds, lower, upper).take(present)


def kind_of(cell: str) -> int:
    key = code(cell)
    return next((kind for kind, words in enumerate(vocabulary.KINDS) if words.fullmatch(key)), UNKNOWN)


def _of_kinds(table: Table, roles: Roles, units: Units, column: Column) -> Units:
    cells = column.take(units.rows)
    known = {cell: kind_of(cell) for cell in dict.fromkeys(cells)}
    for cell, kind in known.items():
        if kind == UNKNOWN and not is_missing(cell):
            problem = "is not Left, Interval, Right or Exact. Name other codes with --left and --censored."
            raise table.bad_cell(column, int(units.rows[cells.index(cell)]), problem)
    said = np.fromiter(map(known.__getitem__, cells), np.int64, len(cells))
    if not roles.ends:
        _refuse(table, column, units.rows, said == INTERVAL, "needs two ends. Give --lower and --upper.")
        return _settled(table, roles, units, said, column)
    differ = (said == EXACT) & (units.lower != units.upper)
    _refuse(table, column, units.rows, differ, "is an exact value, but its ends differ.")
    # Where a row says Interval or nothing, its ends say the rest; but equal ends need the word.
    is_open = (said == INTERVAL) | ((said == UNKNOWN) & (units.kinds != EXACT))
    kinds = np.where(is_open, units.kinds, said)
    value = np.where(kinds == LEFT, units.upper, units.lower)
    return replace(units, kinds=kinds, lower=value, upper=np.where(kinds == INTERVAL, units.upper, value))


def _with_status(table: Table, roles: Roles, units: Units, uncensored: bool, notes: list[str]) -> Units:
    said = np.full(len(units.rows), EXACT)
    status, left = roles.status, roles.left
    if left:
        is_shared = status is not None and status.column is left.column
        below, unknown = read_left(table, left, units.rows, not (is_shared or uncensored), notes)
        said[below], said[unknown] = LEFT, UNKNOWN
        if not status:
            # The column says nothing of the other kinds.
            is_silent = (said == EXACT) & (units.kinds != LEFT)
            return _settled(table, roles, units, np.where(is_silent, units.kinds, said), left.column)
    assert status is not None
    asked = np.flatnonzero(said != LEFT) if left and status.column is left.column else np.arange(len(said))
    running, unknown = read_status(table, status, units.rows[asked], notes)
    if left and status.flag == "censored":
        _refuse(
            table,
            left.column,
            units.rows[asked],
            running & (said[asked] == LEFT),
            f"is left-censored, but {status.column} says that it is right-censored.",
        )
    asked, running, unknown = (part[said[asked] != LEFT] for part in (asked, running, unknown))
    said[asked[running]], said[asked[unknown]] = RIGHT, UNKNOWN
    # A unit below a limit or inside an interval has failed too.
    is_failure = (said == EXACT) & (units.kinds > RIGHT)
    return _settled(table, roles, units, np.where(is_failure, units.kinds, said), status.column)


def _settled(table: Table, roles: Roles, units: Units, said: Integers, source: Column) -> Units:
    """A plain value takes the kind that `source` says. One with a kind of its own must agree."""
    is_plain = units.kinds == EXACT
    clash = ~is_plain & (said != UNKNOWN) & (said != units.kinds)
    if clash.any():
        at = int(clash.argmax())
        problem = f"{_SAID[units.kinds[at]]}, but {source} says that it {_SAID[said[at]]}."
        if units.kinds[at] == LEFT and not roles.left:
            problem += " If that column marks values below a limit, name it with --left."
        raise table.bad_cell(roles.measured[0], int(units.rows[at]), problem)
    return replace(units, kinds=np.where(is_plain, said, units.kinds))


def _entered(table: Table, column: Column, units: Units, mark: str, notes: list[str]) -> Units:
    found = measure(table, column, units.rows, mark, endless=-1)
    _refuse(table, column, units.rows, found.running | found.below, "has a sign. An entry is a plain number.")
    if blanks := int(found.missing.sum()):
        notes.append(f"Took {counted(blanks, 'row')} with no entry as seen from the start.")
    # As for a lower end, 0 is the start unless there are negative numbers.
    is_signed = (units.lower < 0).any() or (~found.missing & (found.values < 0)).any()
    late = ~found.missing & (is_signed | (found.values != 0))
    entries = np.where(late, found.values, -np.inf)
    is_left = units.kinds == LEFT
    too_late = np.where(units.kinds >= LEFT, entries >= units.upper, entries > units.lower)
    problem = "is after the unit's own value. An entry is the age at which it was first seen, still working."
    _refuse(table, column, units.rows, too_late, problem)
    return replace(
        units,
        kinds=np.where(late & is_left, INTERVAL, units.kinds),
        lower=np.where(late & is_left, entries, np.maximum(entries, units.lower)),
        entries=entries,
    )
