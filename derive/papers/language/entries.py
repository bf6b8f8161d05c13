"""The tables of a claims file, with their keys and types checked."""

import difflib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias, TypeVar

from derive.runtime.base.errors import DeriveError

_T = TypeVar("_T")
Table: TypeAlias = Mapping[str, Any]
# The types that a key takes, and how to say so.
Kind: TypeAlias = tuple[tuple[type, ...], str]

TEXT: Kind = ((str,), "text in quotes")
TEXTS: Kind = ((str, list), "text in quotes, or a list of such")
FORMULA: Kind = ((str, int), "a formula in quotes")
WHOLE: Kind = ((int,), "a whole number")
FLAG: Kind = ((bool,), "true or false")
LIST: Kind = ((list,), "a list in square brackets")
TABLE: Kind = ((dict,), "a table")
NUMBER: Kind = ((str, int, float), 'a number, such as 0.1 or "2/15"')
NAME_OR_POSITION: Kind = ((str, int), "a name in quotes, or a position")
COUNTS: Kind = ((int, list), "a whole number or a list of them")


@contextmanager
def within(place: str) -> Iterator[None]:
    try:
        yield
    except DeriveError as error:
        # It keeps its class, which a caller may tell apart.
        error.args = (f"{place}: {error}",)
        raise


def checked(table: object, kinds: Mapping[str, Kind], *required: str) -> Table:
    if not isinstance(table, dict):
        raise DeriveError(f"it must be a table with keys from: {', '.join(kinds)}.")
    for key, value in table.items():
        if key not in kinds:
            close = difflib.get_close_matches(key.lower(), kinds, 1)
            hint = f"Did you mean {close[0]}?" if close else f"The keys here are: {', '.join(kinds)}."
            raise DeriveError(f"the key {key!r} is unknown. {hint}")
        if type(value) not in kinds[key][0]:
            raise DeriveError(f"{key} must be {kinds[key][1]}.")
    for key in required:
        if table.get(key, "") in ("", []):
            raise DeriveError(f"{key} is missing. Add it as {kinds[key][1]}.")
    return table


def items(table: Table, key: str, kind: type[_T], words: str) -> tuple[_T, ...]:
    """A list's entries; one value stands for a list of one."""
    given = table.get(key, [])
    found = tuple(given) if isinstance(given, list) else (given,)
    if any(type(item) is not kind for item in found):
        raise DeriveError(f"{key} must list {words}.")
    return found


def chosen(name: str | None, among: Mapping[str, _T], key: str) -> _T:
    """The entry that is named, or the only one."""
    if name is None and len(among) == 1:
        return next(iter(among.values()))
    if name is None or name not in among:
        cause = f"{key} is missing" if name is None else f"there is no {key} {name!r}"
        advice = f"Give one of: {', '.join(among)}." if among else f"Add a table headed [{key}s.NAME]."
        raise DeriveError(f"{cause}. {advice}")
    return among[name]


def printed_number(text: str) -> Decimal:
    try:
        number = Decimal(text.strip().replace("\N{MINUS SIGN}", "-"))
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or abs(number.adjusted()) > 300 or len(text) > 100:
        raise DeriveError(f'{text!r} is not a number. Write it with a decimal point, as in "0.4069".')
    return number
