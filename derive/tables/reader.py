"""The stages of reading: bytes, rows, columns, roles, groups."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.containers import is_columns
from derive.runtime.data.inputs import listed
from derive.tables.base import limits
from derive.tables.base.dataset import Dataset
from derive.tables.base.layout import Layout
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import printable
from derive.tables.columns.flagged import Roles, chosen_rows, conditions
from derive.tables.columns.gathering import gather
from derive.tables.columns.roles import assign_roles
from derive.tables.columns.states import refuse_status_as_filter
from derive.tables.sources.decoding import decode
from derive.tables.sources.delimited import text_grid
from derive.tables.sources.frames import frame_table, is_frame
from derive.tables.sources.workbook import is_workbook, workbook_grid
from derive.tables.structure.body import find_table

_DETECT_ALL = Layout()
_MOST_POSITIONS = 12


def is_table(obj: object) -> bool:
    """Whether `read` takes this: a path, "-", a pandas, Polars or Arrow frame, or a mapping of columns."""
    return isinstance(obj, str | os.PathLike) or is_frame(obj) or is_columns(obj)


def read(
    source: object, layout: Layout = _DETECT_ALL, only: Sequence[str] | None = None, *, discrete: bool = False
) -> Dataset:
    """Read a file, standard input ("-") or a frame.

    With `only`, just the groups with those labels are read and checked. They still come as first seen.
    `discrete` says that the values are counts, which a column of exposures would give another meaning.
    """
    layout.check()
    if not is_table(source):
        raise DeriveError(f"A table is a path or a frame, not a {type(source).__name__}.")
    path = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
    held = "data frame" if is_frame(source) else "mapping of columns"
    name = held if path is None else "standard input" if path == "-" else printable(path)
    if only is not None and not isinstance(only, str):
        only = [str(label) for label in only]
    notes: list[str] = []
    try:
        table = frame_table(source) if path is None else _file_table(_contents(path), layout, only, notes)
        refuse_status_as_filter(table, layout)
        table = chosen_rows(table, layout, notes)
        roles = assign_roles(table, layout, only, discrete, notes)
        notes += _describe(table, roles, list(conditions(table, layout)))
        groups, dropped = gather(table, roles, layout, only, notes)
    except DeriveError as error:
        raise DeriveError(f"{name}: {error}") from None
    return Dataset(tuple(groups), dropped, tuple(notes), name)


def _contents(path: str) -> bytes:
    try:
        if path != "-":
            if Path(path).is_dir():
                raise DeriveError("This is a folder. Give the path of a file.")
            with open(os.path.expanduser(path), "rb") as file:
                raw = file.read(limits.MOST_BYTES + 1)
        elif sys.stdin is None or sys.stdin.isatty():
            raise DeriveError("Nothing is piped in. Pipe a table in, or give the path of a file.")
        else:
            piped = getattr(sys.stdin, "buffer", sys.stdin).read(limits.MOST_BYTES + 1)
            raw = piped.encode() if isinstance(piped, str) else piped
    except FileNotFoundError:
        raise DeriveError("There is no such file.") from None
    except DeriveError:
        raise
    except (OSError, ValueError) as error:
        raise DeriveError(f"The file cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(raw) > limits.MOST_BYTES:
        raise limits.too_large()
    return raw


def _file_table(raw: bytes, layout: Layout, only: Sequence[str] | None, notes: list[str]) -> Table:
    if is_workbook(raw):
        return find_table(workbook_grid(raw, layout, notes), layout, only, notes)
    if layout.sheet is not None:
        raise DeriveError("--sheet is for workbooks, and this is a text file.")
    return find_table(text_grid(decode(raw, layout.encoding, notes), layout, notes), layout, only, notes)


def _describe(table: Table, roles: Roles, filters: list[Column]) -> list[str]:
    notes = []
    if roles.wide:
        notes.append("Read each column as a group.")
    else:
        parts: dict[str, Column | None] = dict(
            zip(("lower ends", "upper ends") if roles.ends else ("values",), roles.measured, strict=True)
        )
        parts |= {"groups": roles.group, "counts": roles.count, "kinds": roles.kind, "entries": roles.entry}
        found = {role: column for role, column in parts.items() if column}
        if any((role, c.key) not in (("values", "value"), ("groups", "group")) for role, c in found.items()):
            notes.append(f"Read {', '.join(f'{role} from {column}' for role, column in found.items())}.")
    used = roles.used + filters
    ignored = [column for column in table.columns if column not in used]
    names = [listed([column.name for column in ignored if column.name])]
    names += [str(column.position) for column in ignored if not column.name][:_MOST_POSITIONS]
    if ignored:
        notes.append(f"Ignored column{'s' * (len(ignored) > 1)} {', '.join(filter(None, names))}.")
    return notes
