"""From columns with their roles to groups."""

from collections.abc import Sequence

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.group import Group
from derive.runtime.data.inputs import find_labels, listed
from derive.tables.base.layout import Layout
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import counted, folded, quoted
from derive.tables.columns.flagged import Roles
from derive.tables.columns.labels import NO_GROUP, read_labels
from derive.tables.columns.measurements import decimal_mark
from derive.tables.columns.states import refuse_selective_loss
from derive.tables.columns.units import as_written, note_marks, read_units
from derive.tables.structure.summaries import check_last_values, refuse_labelled_summaries


def gather(
    table: Table, roles: Roles, layout: Layout, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[Group], int]:
    """The groups, and how many missing values were dropped."""
    groups, dropped = (_wide if roles.wide else _long)(table, roles, layout, only, notes)
    for group in groups:
        if not group.size:
            way_out = " Leave it out with --groups." if len(groups) > 1 else ""
            raise DeriveError(f"Group {quoted(group.label)} has no values.{way_out}")
    return groups, dropped


def _selected(labels: list[str], only: Sequence[str] | None) -> list[int]:
    return list(range(len(labels))) if only is None else sorted(find_labels(labels, only))


def _long(
    table: Table, roles: Roles, layout: Layout, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[Group], int]:
    if roles.group:
        labels, members = read_labels(table, roles.group, only, notes)
    else:
        labels, members = [_lone_label(roles.measured[0], only)], np.zeros(len(table.row_numbers), np.int64)
    selected = _selected(labels, only)
    unlabelled = np.flatnonzero(members == NO_GROUP)
    if len(unlabelled) and only is None:
        notes.append(f"Dropped {counted(len(unlabelled), 'row')} with no group.")
    rows = np.flatnonzero(np.isin(members, selected))
    _refuse_merged_numbers(table, roles)
    numeric = [column for column in (*roles.measured, roles.count, roles.entry) if column]
    mark = layout.decimal or decimal_mark(table, [(column, rows) for column in numeric], notes)
    units, valueless = read_units(table, roles, rows, mark, layout.uncensored, notes)
    if roles.group:
        refuse_selective_loss(table, roles, roles.group, unlabelled, np.flatnonzero(members != NO_GROUP))
    refuse_selective_loss(table, roles, roles.measured[0], valueless, units.rows)
    dropped = len(unlabelled) * (only is None) + len(rows) - len(units.rows)
    rows = units.rows
    refuse_labelled_summaries(table, roles.used, rows)
    if len(rows) and not roles.ends:
        is_lone = roles.group is not None and only is None and (members == members[rows[-1]]).sum() == 1
        check_last_values(table, [(units.lower, rows)], notes, stands_out=bool(is_lone))
    # One sort, so that the cost does not grow with the number of groups.
    order = np.argsort(members[rows], kind="stable")
    parts = np.split(order, np.searchsorted(members[rows][order], selected[1:]))
    numbers = np.asarray(table.row_numbers)
    groups = [
        units.take(part).group(labels[k], roles.measured, numbers)
        for k, part in zip(selected, parts, strict=True)
    ]
    return groups, dropped


def _refuse_merged_numbers(table: Table, roles: Roles) -> None:
    """A value may be merged over rows that each have a count. Otherwise it is one unit, or one per row."""
    column = roles.count or roles.measured[0]
    for index, number in enumerate(table.row_numbers if column.merged else ()):
        if number in column.merged and column.cells[index]:
            problem = "is merged with the row above, so may count once or twice. Unmerge the cells."
            raise table.bad_cell(column, index, problem)


def _lone_label(column: Column, only: Sequence[str] | None) -> str:
    if only is None or list(only) == ["1"]:
        return "1"
    if [folded(label) for label in only] == [column.key]:
        return column.name
    raise DeriveError(
        f"--groups asks for {listed(only)}, but no column gives the groups. Name it with --group."
    )


def _wide(
    table: Table, roles: Roles, layout: Layout, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[Group], int]:
    labels = [column.name or str(column.position) for column in roles.values]
    selected = _selected(labels, only)
    numbers = np.asarray(table.row_numbers)
    # A number in a merged cell is one value.
    parts = [
        (column, np.flatnonzero(~np.isin(numbers[: _length(column)], list(column.merged))))
        for column in (roles.values[k] for k in selected)
    ]
    mark = layout.decimal or decimal_mark(table, parts, notes)
    found = [as_written(table, column, rows, mark) for column, rows in parts]
    refuse_labelled_summaries(table, roles.used, max((rows for _, rows in parts), key=len))
    check_last_values(table, [(units.lower, units.rows) for units in found], notes)
    note_marks(np.concatenate([units.kinds for units in found]), notes)
    groups = [
        units.group(labels[k], [roles.values[k]], numbers) for k, units in zip(selected, found, strict=True)
    ]
    return groups, sum(len(rows) - len(units.rows) for (_, rows), units in zip(parts, found, strict=True))


def _length(column: Column) -> int:
    """Empty cells below a short column are not missing values."""
    length = len(column.cells)
    while length and not column.cells[length - 1]:
        length -= 1
    return length
