"""From a file, a frame or arrays, and the options that describe them, to groups."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypedDict

from derive import tables
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.entry import chosen_groups
from derive.runtime.bayes.options import as_list
from derive.runtime.data.group import Group


class TableOptions(TypedDict, total=False):
    """How to read a file or a frame: the fields of `tables.Layout`."""

    value: str | int | None
    group: str | int | None
    count: str | int | None
    event: str | int | None
    censored: str | int | None
    uncensored: bool
    sheet: str | int | None
    wide: bool | None
    header: bool | None
    skip: int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None


@dataclass(frozen=True)
class Input:
    """Data ready for the runtime, the options that are left for it, and what reading the data showed."""

    data: tuple[Group, ...]
    options: Any
    dropped: int = 0
    notes: tuple[str, ...] = ()


def read_input(data: object, options: Mapping[str, Any]) -> Input:
    names = {field.name for field in fields(tables.Layout)}
    layout: dict[str, Any] = {
        name: value for name, value in options.items() if name in names and value is not None
    }
    rest = {name: value for name, value in options.items() if name not in names}
    if not tables.is_table(data):
        if any(layout.values()):
            raise DeriveError(
                f"The option {next(iter(layout))!r} describes a table, and the data are not one. "
                "Pass a frame or a path; or give censored groups as scipy.stats.CensoredData."
            )
        return _chosen(data, rest)
    only = None if options.get("groups") is None else [str(label) for label in as_list(options["groups"])]
    dataset = tables.read(data, tables.Layout(**layout), only)
    return _chosen(dataset.groups, rest, dataset.dropped, dataset.notes)


def _chosen(data: object, options: Any, dropped: int = 0, notes: tuple[str, ...] = ()) -> Input:
    groups, missing = chosen_groups(data, options)
    left = {name: value for name, value in options.items() if name not in ("groups", "failures")}
    return Input(groups, left, dropped + missing, notes)
