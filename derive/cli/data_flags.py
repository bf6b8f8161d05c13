"""The flags that say how to read the data, which every command that takes data has."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from derive.cli.flags import flag

Value = Annotated[str | None, flag("Data", "COL", "The column of measurements, by name or position.")]
Group = Annotated[str | None, flag("Data", "COL", "The column of group labels; none reads one sample.")]
Count = Annotated[str | None, flag("Data", "COL", "The column of units per row; none counts each row once.")]
Groups = Annotated[
    str | None, flag("Data", "A,B", "Which groups, in which order. Default: all, as first seen.")
]
Event = Annotated[
    str | None, flag("Censoring", "COL=CODE", "Rows with this code failed (default 1, true, yes).")
]
Censored = Annotated[str | None, flag("Censoring", "COL=CODE", "Rows with this code are right-censored.")]
Uncensored = Annotated[
    bool, flag("Censoring", None, "Ignore a column that looks like a status.", "--uncensored")
]
Where = Annotated[list[str] | None, flag("Data", "COL=VALUE", "Keep only these rows. May be repeated.")]
Ignore = Annotated[list[str] | None, flag("Data", "COL", "This column means nothing here. May be repeated.")]
Lower = Annotated[str | None, flag("Censoring", "COL", "Last seen working; a blank or 0 is left-censored.")]
Upper = Annotated[str | None, flag("Censoring", "COL", "Found failed; a blank or inf is right-censored.")]
Kind = Annotated[str | None, flag("Censoring", "COL", "Each row says Left, Interval, Right or Exact.")]
Left = Annotated[str | None, flag("Censoring", "COL=CODE", "Rows with this code are left-censored.")]
Resolution = Annotated[str | None, flag("Censoring", "H", "Each failure lies within H/2 of its value.")]
Entry = Annotated[str | None, flag("Censoring", "COL", "The age at which a unit was first seen, working.")]
Failures = Annotated[
    str | None, flag("Censoring", "R1,R2", "Type-II censoring: each group stops at its R-th failure.")
]
Sheet = Annotated[str | None, flag("File layout", "NAME", "The workbook's sheet, by name or position.")]
Wide = Annotated[bool, flag("File layout", None, "Each column is a group.", "--wide")]
Header = Annotated[
    bool | None,
    flag("File layout", None, "Whether the first row names the columns.", "--header/--no-header"),
]
Skip = Annotated[int | None, flag("File layout", "N", "Lines above the table and its header.")]
Delimiter = Annotated[
    str | None, flag("File layout", "NAME", "comma, semicolon, tab, pipe, space, or one symbol.")
]
DecimalMark = Annotated[str | None, flag("File layout", "MARK", "point or comma.", "--decimal")]
Encoding = Annotated[str | None, flag("File layout", "NAME", "The text's encoding, such as cp1251.")]


def _declared(
    *,
    value: Value = None,
    group: Group = None,
    count: Count = None,
    groups: Groups = None,
    where: Where = None,
    ignore: Ignore = None,
    event: Event = None,
    censored: Censored = None,
    uncensored: Uncensored = False,
    left: Left = None,
    lower: Lower = None,
    upper: Upper = None,
    kind: Kind = None,
    resolution: Resolution = None,
    entry: Entry = None,
    failures: Failures = None,
    sheet: Sheet = None,
    wide: Wide = False,
    header: Header = None,
    skip: Skip = None,
    delimiter: Delimiter = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Only its signature is used."""


def with_data_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Add these flags to a command, which finds their values in its context's `params`."""
    own, added = inspect.signature(command), inspect.signature(_declared).parameters

    @wraps(command)
    def run(**given: Any) -> None:
        command(**{name: value for name, value in given.items() if name not in added})

    run.__signature__ = own.replace(parameters=[*own.parameters.values(), *added.values()])  # type: ignore[attr-defined]
    run.__annotations__ = command.__annotations__ | _declared.__annotations__
    return run
