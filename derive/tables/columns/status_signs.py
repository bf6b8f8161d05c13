"""Noticing a column that may say which units are censored, when no flag says how to read it."""

import re
from collections.abc import Iterable

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.inputs import listed
from derive.tables.base import vocabulary
from derive.tables.base.cells import code
from derive.tables.base.records import Column
from derive.tables.base.vocabulary import NO, PLACEHOLDERS, YES
from derive.tables.base.wording import folded
from derive.tables.columns.status import BLANK, argument, both_readings, example, spellings_of

_MOST_SUGGESTED = 6


def looks_like_status(column: Column) -> bool:
    if vocabulary.REMARK.fullmatch(column.key):
        entries = column.entries
        return bool(_running(entries)) or any(vocabulary.FAILED.fullmatch(folded(e)) for e in entries)
    return _is_coded(column) or (not column.is_numeric and _marks_some_rows(column))


def unexplained(column: Column, may_be_wide: bool) -> DeriveError:
    entries = column.entries
    spellings = spellings_of(entries)
    blanks = [entry or BLANK for entry in entries if folded(entry) in PLACEHOLDERS]
    codes = list(spellings.values())
    running = _running(codes)
    if spellings.keys() <= YES | NO and (len(spellings) > 1 or not blanks) and spellings:
        readings = (
            f"Give --event {column.flag} if 1, true or yes means a failure, or --censored {column.flag} if "
            "it means censored"
        )
    elif len(running) > 1 or (running and blanks):
        readings = both_readings(column, running[:_MOST_SUGGESTED])
    elif not blanks or column.is_numeric:
        readings = both_readings(column, [example(codes)])
    elif 0 < len(codes) <= _MOST_SUGGESTED:
        readings = both_readings(column, codes)
    else:
        blank = argument(column, blanks)
        readings = f"Give --event {blank} if the blank rows failed, or --censored {blank} if they did not"
    holds_times = column.is_numeric and any(len(key) > 2 for key in spellings)
    wide = " Or write each censored value among the others, like 120+." * (may_be_wide or holds_times)
    return DeriveError(
        f"The {column} looks like a censoring status, with codes {listed(codes)}"
        f"{' and blanks' * bool(blanks)}. {readings}.{wide} If it marks values below a limit, name it with "
        f"--left. If every unit failed, give --uncensored, or --ignore {column.flag}."
    )


def _running(entries: Iterable[str]) -> list[str]:
    return [entry for entry in entries if vocabulary.RUNNING.search(entry.casefold())]


def _is_named_like_status(column: Column) -> bool:
    return any(map(vocabulary.STATUS_WORD.fullmatch, re.findall(r"[^\W\d_]+", column.key)))


def _is_coded(column: Column) -> bool:
    codes = {code(cell) for cell in column.sample}
    if not codes:
        return False
    if vocabulary.STATUS.fullmatch(column.key) or codes in ({"f", "s"}, {"f", "c"}):
        return True
    if len(codes) > 5:
        return False
    if any(map(vocabulary.STATUS_CODE.fullmatch, codes)):
        return True
    is_coded = codes <= YES | NO | {"2", "-1"}
    if not column.name or column.key in vocabulary.STATUS_LETTERS:
        return is_coded and len(codes) > 1 and column.repeats
    if vocabulary.FAILURE_MODE.fullmatch(column.key) and all(map(str.isdigit, codes)):
        return column.repeats and ("0" in codes or "" in column.cells)
    return _is_named_like_status(column) and (is_coded or column.repeats)


def _marks_some_rows(column: Column) -> bool:
    """Words for a unit that did not fail; or ticks or failure modes, with the other rows left blank."""
    if len(column.sample) > 100 and not vocabulary.FAILURE_MODE.fullmatch(column.key):
        return False
    entries = {folded(entry) for entry in column.entries}
    codes = spellings_of(entries).keys()
    if _running(codes):
        return True
    if not codes or not entries & PLACEHOLDERS:
        return False
    named = _is_named_like_status(column) or vocabulary.FAILURE_MODE.fullmatch(column.key) is not None
    return named or codes <= vocabulary.TICKS or any(map(vocabulary.DAMAGE.search, codes))
