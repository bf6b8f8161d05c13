"""From a file, a frame or arrays, and the options that describe them, to groups."""

from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass, fields
from typing import Any, TypedDict

from derive import tables
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Number
from derive.runtime.bayes.entry import chosen_groups
from derive.runtime.bayes.options import as_list
from derive.runtime.data.censoring import rounded_to
from derive.runtime.data.group import Group


class TableOptions(TypedDict, total=False):
    """How to read a file or a frame: the fields of `tables.Layout`. `resolution` is for any data."""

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
    lower: str | int | None
    upper: str | int | None
    kind: str | int | None
    left: str | int | None
    entry: str | int | None
    where: str | Sequence[str] | Mapping[str, object] | None
    resolution: Number | None
    ignore: str | int | Sequence[str | int] | None


@dataclass(frozen=True)
class Input:
    """Data ready for the runtime, the options that are left for it, and what reading the data showed."""

    data: tuple[Group, ...]
    options: Any
    dropped: int = 0
    notes: tuple[str, ...] = ()


def read_input(data: object, options: Mapping[str, Any], *, discrete: bool = False) -> Input:
    """`discrete` says that the model is one for counts."""
    names = {field.name for field in fields(tables.Layout)}
    layout: dict[str, Any] = {
        name: value for name, value in options.items() if name in names and value is not None
    }
    rest = {name: value for name, value in options.items() if name not in names}
    if not tables.is_table(data):
        if given := [
            name for name, value in layout.items() if (len(value) if isinstance(value, Sized) else value)
        ]:
            raise DeriveError(
                f"The option {given[0]!r} describes a table, and the data are not one. "
                "Pass a frame or a path; or give censored groups as scipy.stats.CensoredData or derive.Group."
            )
        return _chosen(data, rest)
    only = None if options.get("groups") is None else [str(label) for label in as_list(options["groups"])]
    dataset = tables.read(data, tables.Layout(**layout), only, discrete=discrete)
    return _chosen(dataset.groups, rest, dataset.dropped, dataset.notes)


def _chosen(data: object, options: Any, dropped: int = 0, notes: tuple[str, ...] = ()) -> Input:
    groups, missing = chosen_groups(data, {name: options.get(name) for name in ("groups", "failures")})  # type: ignore[arg-type]
    if options.get("resolution") is not None:
        groups = rounded_to(groups, options["resolution"])
        notes += (f"Took each failure to lie within half of {options['resolution']} of its value.",)
    left = {
        name: value for name, value in options.items() if name not in ("groups", "failures", "resolution")
    }
    return Input(groups, left, dropped + missing, notes)
