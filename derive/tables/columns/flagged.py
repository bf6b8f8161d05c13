"""The columns that flags name, and the rows that --where keeps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Mask
from derive.runtime.data.inputs import listed
from derive.tables.base import vocabulary
from derive.tables.base.cells import as_text, code, is_number
from derive.tables.base.layout import Layout
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import counted, folded, quoted, tidy
from derive.tables.columns.status import Status
from derive.tables.sources.frames import SeriesCells


@dataclass(frozen=True)
class Roles:
    """In a wide table each column of `values` is a group. A long table has just one, or two `ends`."""

    values: tuple[Column, ...]
    wide: bool = False
    group: Column | None = None
    count: Column | None = None
    status: Status | None = None
    ends: tuple[Column, ...] = ()
    kind: Column | None = None
    left: Status | None = None
    entry: Column | None = None

    @property
    def measured(self) -> tuple[Column, ...]:
        return self.values + self.ends

    @property
    def used(self) -> list[Column]:
        # One column may hold the codes of both --left and a status.
        coded = dict.fromkeys(status.column for status in (self.status, self.left) if status)
        return [*self.measured, *filter(None, (self.group, self.count, self.kind, self.entry)), *coded]


def flagged_roles(table: Table, layout: Layout) -> Roles:
    value, lower, upper, group, count, kind, entry = (
        _flagged(table, getattr(layout, flag), flag)
        for flag in ("value", "lower", "upper", "group", "count", "kind", "entry")
    )
    status = _status(table, layout.event, "event") or _status(table, layout.censored, "censored")
    ends = (lower, upper) if lower and upper else ()
    left = _status(table, layout.left, "left")
    roles = Roles((value,) if value else (), False, group, count, status, ends, kind, left, entry)
    taken = roles.used + list(dict.fromkeys(ignored(table, layout)))
    for column in taken:
        if taken.count(column) > 1:
            raise DeriveError(f"The {column} is given to two flags. Each needs its own column.")
    return roles


def ignored(table: Table, layout: Layout) -> list[Column]:
    names = [layout.ignore] if isinstance(layout.ignore, str | int) else layout.ignore or ()
    # A name with a comma in it wins over a list.
    parts = [p for name in names for p in ([name] if _find(table, name, "ignore") else str(name).split(","))]
    return [column for part in parts if (column := _flagged(table, part, "ignore"))]


def waived(table: Table, layout: Layout) -> list[Column]:
    """The columns that --ignore names, and those that --where has settled."""
    return ignored(table, layout) + [
        column
        for column, values in conditions(table, layout).items()
        # To keep the rows with status 0 does not say what 0 means.
        if len(values) == 1 and not _may_be_a_state(column, folded(values[0]))
    ]


def _may_be_a_state(column: Column, key: str) -> bool:
    if vocabulary.RUNNING.search(key) or any(kind.fullmatch(key) for kind in vocabulary.KINDS[1:]):
        return True
    is_coded = is_number(key) or key in vocabulary.YES | vocabulary.NO
    return is_coded and vocabulary.STATUS_WORD.fullmatch(column.key) is not None


def conditions(table: Table, layout: Layout) -> dict[Column, list[str]]:
    """The values that --where allows in each column."""
    pairs: list[tuple[str | int, object]]
    if isinstance(layout.where, Mapping):
        pairs = list(layout.where.items())
    else:
        texts = [layout.where] if isinstance(layout.where, str) else layout.where or ()
        pairs = [_condition(table, str(text)) for text in texts]
    found: dict[Column, list[str]] = {}
    for name, allowed in pairs:
        column = _flagged(table, name, "where")
        assert column is not None
        values = allowed if isinstance(allowed, list | tuple | set) else [allowed]
        found.setdefault(column, []).extend(tidy(as_text(value)) for value in values)
    return found


def _condition(table: Table, text: str) -> tuple[str, str]:
    """Split at the sign that follows a column's name, since names and values may hold one too."""
    splits = [(text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == "="]
    if not splits:
        raise DeriveError(f"--where takes COL=VALUE, not {quoted(text)}.")
    return next((split for split in splits if _find(table, split[0], "where")), splits[0])


def chosen_rows(table: Table, layout: Layout, notes: list[str]) -> Table:
    """The table with only the rows that --where keeps."""
    wanted = conditions(table, layout)
    if not wanted:
        return table
    rows = np.flatnonzero(
        np.all([_matches(column, values, notes) for column, values in wanted.items()], axis=0)
    )
    said = " and ".join(
        f"{column} is {' or '.join(map(quoted, values))}" for column, values in wanted.items()
    )
    if not len(rows):
        raise DeriveError(f"--where: there is no row in which {said}.")
    notes.append(f"Kept the {counted(len(rows), 'row')} of {len(table.row_numbers)} in which {said}.")
    columns = tuple(
        replace(
            c,
            cells=c.cells.only(rows) if isinstance(c.cells, SeriesCells) else c.take(rows),
            unfiltered=c.cells,
        )
        for c in table.columns
    )
    return replace(table, columns=columns, row_numbers=[table.row_numbers[row] for row in rows.tolist()])


def _matches(column: Column, values: list[str], notes: list[str]) -> Mask:
    kept: set[str] = set()
    near: list[str] = []
    for value in values:
        alike = [cell for cell in column.entries if code(cell).rstrip(".") == code(value).rstrip(".")]
        if not alike:
            found = listed(column.entries)
            raise DeriveError(f"--where: no row of {column} holds {quoted(value)}. It holds {found}.")
        # Numbers and short labels, such as 1 and 01 or the genotypes Aa and aa, may differ on purpose.
        same = [cell for cell in alike if tidy(cell) == value and (is_number(value) or len(value) <= 2)]
        kept.update(same or alike)
        near += alike
    if near := [cell for cell in near if cell not in kept]:
        notes.append(
            f"Left out the rows with {listed(near)} in {column}, which is nearly what --where names."
        )
    return np.fromiter((cell in kept for cell in column.cells), bool, len(column.cells))


def listing(table: Table) -> str:
    if not table.has_header:
        first = listed([column.cells[0] for column in table.columns])
        return f"The table has no header; its columns, from 1 to {table.columns[-1].position}, start {first}."
    return f"The columns are {listed([column.name for column in table.columns])}."


def _find(table: Table, wanted: str | int, flag: str) -> Column | None:
    text = tidy(str(wanted))
    if isinstance(wanted, str) and text:
        named = [column for column in table.columns if column.name == text]
        named = named or [column for column in table.columns if column.key == folded(text)]
        if len(named) > 1:
            positions = " or ".join(str(column.position) for column in named)
            raise DeriveError(f"Several columns are named {quoted(text)}. Give --{flag} {positions}.")
        if named:
            return named[0]
    return next((column for column in table.columns if str(column.position) == text), None)


def _flagged(table: Table, wanted: str | int | None, flag: str) -> Column | None:
    if wanted is None:
        return None
    column = _find(table, wanted, flag)
    if column is None and not (flag in ("group", "count") and folded(str(wanted)) == "none"):
        raise DeriveError(f"--{flag}: there is no column {quoted(str(wanted))}. {listing(table)}")
    return column


def _status(table: Table, wanted: str | int | None, flag: str) -> Status | None:
    if wanted is None:
        return None
    if column := _find(table, wanted, flag):
        return Status(column, flag, None)
    name, marked = _condition(table, str(wanted)) if "=" in str(wanted) else (wanted, None)
    column = _flagged(table, name, flag)
    assert column is not None
    return Status(column, flag, marked)
