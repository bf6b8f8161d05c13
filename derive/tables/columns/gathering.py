"""From columns with their roles to groups."""

from collections.abc import Sequence

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Array, Integers, Mask
from derive.runtime.data.group import Group
from derive.runtime.data.inputs import find_labels, listed
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import counted, folded, quoted
from derive.tables.columns.labels import NO_GROUP, read_labels
from derive.tables.columns.measurements import count_units, decimal_mark, measure
from derive.tables.columns.roles import Roles
from derive.tables.columns.status import read_status
from derive.tables.structure.summaries import check_last_values, refuse_labelled_summaries


def gather(
    table: Table, roles: Roles, mark: str | None, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[Group], int]:
    """The groups, and how many missing values were dropped."""
    groups, dropped = (_wide if roles.wide else _long)(table, roles, mark, only, notes)
    for group in groups:
        if not group.size:
            way_out = " Leave it out with --groups." if len(groups) > 1 else ""
            raise DeriveError(f"Group {quoted(group.label)} has no values.{way_out}")
    return groups, dropped


def _selected(labels: list[str], only: Sequence[str] | None) -> list[int]:
    return list(range(len(labels))) if only is None else sorted(find_labels(labels, only))


def _long(
    table: Table, roles: Roles, mark: str | None, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[Group], int]:
    (column,) = roles.values
    if roles.group:
        labels, members = read_labels(table, roles.group, only, notes)
    else:
        labels, members = [_lone_label(column, only)], np.zeros(len(table.row_numbers), np.int64)
    selected = _selected(labels, only)
    if unlabelled := int((members == NO_GROUP).sum()) * (only is None):
        notes.append(f"Dropped {counted(unlabelled, 'row')} with no group.")
    rows = np.flatnonzero(np.isin(members, selected))
    mark = mark or decimal_mark(table, [(c, rows) for c in (column, roles.count) if c], notes)
    found = measure(table, column, rows, mark)
    present = ~found.missing
    dropped = unlabelled + int(found.missing.sum())
    rows, values, censored = rows[present], found.values[present], found.running[present]
    _note_running(censored, notes)
    if roles.status:
        running = censored
        censored, unknown = read_status(table, roles.status, rows, notes)
        if (clash := running & ~censored & ~unknown).any():
            problem = f"is still running, but {roles.status.column} says that it failed."
            raise table.bad_cell(column, int(rows[clash.argmax()]), problem)
        known = running | ~unknown
        if lacking := int((~known).sum()):
            notes.append(f"Dropped {counted(lacking, 'row')} with no status.")
        dropped += lacking
        rows, values, censored = rows[known], values[known], (censored | running)[known]
    counts = count_units(table, roles.count, rows, mark) if roles.count else None
    refuse_labelled_summaries(table, roles.used, rows)
    if len(rows):
        is_lone = roles.group is not None and only is None and (members == members[rows[-1]]).sum() == 1
        check_last_values(table, [(values, rows)], notes, stands_out=bool(is_lone))
    # One sort, so that the cost does not grow with the number of groups.
    order = np.argsort(members[rows], kind="stable")
    parts = np.split(order, np.searchsorted(members[rows][order], selected[1:]))
    groups = [
        _group(labels[k], values[part], censored[part], None if counts is None else counts[part])
        for k, part in zip(selected, parts, strict=True)
    ]
    return groups, dropped


def _lone_label(column: Column, only: Sequence[str] | None) -> str:
    if only is None or list(only) == ["1"]:
        return "1"
    if [folded(label) for label in only] == [column.key]:
        return column.name
    raise DeriveError(
        f"--groups asks for {listed(only)}, but no column gives the groups. Name it with --group."
    )


def _wide(
    table: Table, roles: Roles, mark: str | None, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[Group], int]:
    labels = [column.name or str(column.position) for column in roles.values]
    selected = _selected(labels, only)
    parts = [(roles.values[k], np.arange(_length(roles.values[k]))) for k in selected]
    mark = mark or decimal_mark(table, parts, notes)
    found = [measure(table, column, rows, mark) for column, rows in parts]
    refuse_labelled_summaries(table, roles.used, max((rows for _, rows in parts), key=len))
    check_last_values(table, [(f.values[~f.missing], np.flatnonzero(~f.missing)) for f in found], notes)
    _note_running(np.concatenate([f.running for f in found]), notes)
    groups = [
        _group(labels[k], f.values[~f.missing], f.running[~f.missing], None)
        for k, f in zip(selected, found, strict=True)
    ]
    return groups, sum(int(f.missing.sum()) for f in found)


def _length(column: Column) -> int:
    """Empty cells below a short column are not missing values."""
    length = len(column.cells)
    while length and not column.cells[length - 1]:
        length -= 1
    return length


def _note_running(running: Mask, notes: list[str]) -> None:
    if running.any():
        notes.append(f"Read {counted(int(running.sum()), 'value')} ending in + as censored.")


def _group(label: str, values: Array, censored: Mask, counts: Integers | None) -> Group:
    if counts is None:
        return Group(label, values[~censored], values[censored])
    failed, censored = ~censored & (counts > 0), censored & (counts > 0)
    return Group(label, values[failed], values[censored], counts[failed], counts[censored])
