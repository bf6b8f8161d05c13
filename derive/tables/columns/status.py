"""Which rows are censored, and how. This is read from a flag, and never guessed."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Integers, Mask
from derive.runtime.data.inputs import listed
from derive.tables.base import vocabulary
from derive.tables.base.cells import code, is_missing, is_number
from derive.tables.base.records import Column, Table
from derive.tables.base.vocabulary import NO, PLACEHOLDERS, YES
from derive.tables.base.wording import folded, quoted, typed

# The code that names the empty cells.
BLANK = "blank"


@dataclass(frozen=True)
class Status:
    """An --event, --censored or --left flag. With no `code`, it marks the rows with 1, true or yes."""

    column: Column
    flag: str
    code: str | None


def marked_codes(status: Status, selected: Iterable[str] = ()) -> frozenset[str]:
    """The codes that the flag names. Those of the `selected` cells must fit it."""
    entries = _every_entry(status.column)
    blanks = PLACEHOLDERS & set(map(folded, entries))
    return _marked(status, spellings_of(selected), spellings_of(entries), blanks)


def _every_entry(column: Column) -> list[str]:
    return column.entries if column.unfiltered is None else list(dict.fromkeys(column.unfiltered))


def read_left(
    table: Table, left: Status, rows: Integers, is_alone: bool, notes: list[str]
) -> tuple[Mask, Mask]:
    """For these rows: which are left-censored, and of which that is not known.

    `is_alone` says that no other flag reads the column, so that all its other codes would be failures.
    """
    column = left.column
    cells = column.take(rows)
    codes = {cell: code(cell) for cell in dict.fromkeys(cells)}
    marked = marked_codes(left, codes)
    rest = {key: cell for cell, key in codes.items() if key not in marked and not is_missing(cell)}
    for key, cell in rest.items() if is_alone else ():
        if len(rest) > 1 or key in (">", "+") or any(kind.fullmatch(key) for kind in vocabulary.KINDS[1:]):
            raise DeriveError(
                f"--left leaves the codes {listed(list(rest.values()))} of {column} to be exact values. Name "
                f"those that are with --event, or those that are right-censored with --censored "
                f"{argument(column, [cell])}. If all are exact, give --uncensored."
            )
    chosen = _worded([cell for cell, key in codes.items() if key in marked])
    notes.append(f"In {column}, {chosen} means left-censored.")
    # A blank is the other state, unless that has a code of its own.
    blanks = frozenset() if spellings_of(_every_entry(column)).keys() - marked else PLACEHOLDERS
    states = {
        cell: 1 if key in marked else -1 if is_missing(cell) and key not in blanks and is_alone else 0
        for cell, key in codes.items()
    }
    state = np.fromiter(map(states.__getitem__, cells), np.int8, len(cells))
    return state > 0, state < 0


def read_status(table: Table, status: Status, rows: Integers, notes: list[str]) -> tuple[Mask, Mask]:
    """For these rows: which are right-censored, and which have no status."""
    column = status.column
    cells = column.take(rows)
    codes = {cell: code(cell) for cell in dict.fromkeys(cells) if not is_missing(cell)}
    blanks = {cell: folded(cell) for cell in dict.fromkeys(cells) if folded(cell) in PLACEHOLDERS}
    spellings, everywhere = spellings_of(codes), spellings_of(_every_entry(column))
    marked = marked_codes(status, codes)
    rest = [spelling for key, spelling in spellings.items() if key not in marked]
    is_remarks = vocabulary.REMARK.fullmatch(column.key) is not None
    for cell, key in codes.items():
        if key not in marked and len(rest) > 1 and get_close_matches(key, marked, cutoff=0.8):
            problem = f"is nearly the code given to --{status.flag}. Correct it, or list both with a comma."
            raise table.bad_cell(column, int(rows[cells.index(cell)]), problem)
        if is_remarks and status.flag == "censored" and key not in marked and vocabulary.RUNNING.search(key):
            problem = "may also mean censored. Add it to --censored after a comma, or reword it."
            raise table.bad_cell(column, int(rows[cells.index(cell)]), problem)
        if vocabulary.OTHER_CENSORING.fullmatch(key) and (key != "-1" or len(everywhere) > 2):
            problem = (
                f"may mean left or interval censoring. Give --left {argument(column, [cell])} if it means "
                f"left-censored, or --kind {column.flag} if each row says Left, Interval, Right or Exact."
            )
            raise table.bad_cell(column, int(rows[cells.index(cell)]), problem)
    _refuse_below_as_above(status, spellings, marked)
    unsaid = [cell for cell, key in blanks.items() if key not in marked]
    if unsaid and _spells_both_states(column, everywhere.keys(), marked):
        blanks = {cell: key for cell, key in blanks.items() if key in marked}
    elif unsaid and (doubt := _doubt_about_blanks(status, everywhere, marked, set(blanks.values()))):
        raise table.bad_cell(column, int(rows[cells.index(unsaid[0])]), doubt)
    spellings |= {key: cell for cell, key in blanks.items()}
    chosen = _worded([spelling for key, spelling in spellings.items() if key in marked])
    others = _worded([spelling for key, spelling in spellings.items() if key not in marked])
    failed, censored = (chosen, others) if status.flag == "event" else (others, chosen)
    notes.append(f"In {column}, {failed} means failed and {censored} means censored.")
    kinds = {cell: int(key in marked) for cell, key in (codes | blanks).items()}
    kind = np.array([kinds.get(cell, -1) for cell in cells], dtype=np.int8)
    return kind == int(status.flag == "censored"), kind < 0


def _refuse_below_as_above(status: Status, spellings: dict[str, str], marked: frozenset[str]) -> None:
    """Chemists call a value below its limit censored, but --censored would put it above."""
    column, is_below = status.column, vocabulary.BELOW_LIMIT.fullmatch
    for key, cell in spellings.items():
        is_running = (key in marked) == (status.flag == "censored")
        if is_running and (is_below(key) or (is_below(column.key) and key in YES)):
            raise DeriveError(
                f"--{status.flag} would put the rows with {quoted(cell)} in {column} above their values, and "
                f"they seem to be below a limit. Give --left {argument(column, [cell])}."
            )


def _worded(spellings: list[str]) -> str:
    parts = [listed([spelling for spelling in spellings if spelling]), "an empty cell" * ("" in spellings)]
    return " or ".join(filter(None, parts)) or "no code"


def _spells_both_states(column: Column, codes: Set[str], marked: frozenset[str]) -> bool:
    """Whether failed and censored each have a code, which leaves a blank nothing to mean but missing."""
    if not codes & marked or codes <= marked:
        return False
    if all(key in YES | NO or is_number(key) for key in codes):
        # With no 0 and another name, the numbers may be failure modes.
        return bool(codes & NO) or vocabulary.STATUS.fullmatch(column.key) is not None
    if codes in ({"f", "s"}, {"f", "c"}):
        return True
    worded = any(map(vocabulary.FAILED.fullmatch, codes)) and any(map(vocabulary.RUNNING.search, codes))
    return worded and not vocabulary.REMARK.fullmatch(column.key)


def _doubt_about_blanks(
    status: Status, spellings: dict[str, str], marked: frozenset[str], blanks: set[str]
) -> str | None:
    """None if the blanks can only be the state that the flag does not name."""
    column, flag = status.column, status.flag
    if status.code is None:
        tick = argument(column, list(spellings.values()))
        return f"may be missing or the other status. Write NA, or give --{flag} {tick}."
    # Nobody writes a remark on every row.
    if (spellings.keys() <= marked and len(blanks - marked) == 1) or vocabulary.REMARK.fullmatch(column.key):
        return None
    spellings = spellings | {key: key or BLANK for key in sorted(blanks)}
    named = [cell for key, cell in spellings.items() if key in marked or key in blanks]
    others = [cell for key, cell in spellings.items() if key not in marked]
    failed, censored = (named, others) if flag == "event" else (others, named)
    return (
        f"may mean failed, censored or missing. Give --event {argument(column, failed)} if it means failed, "
        f"or --censored {argument(column, censored)} if it means censored. Write NA if it is missing."
    )


def spellings_of(cells: Iterable[str]) -> dict[str, str]:
    """Each code, as it is first spelt."""
    spellings: dict[str, str] = {}
    for cell in cells:
        if not is_missing(cell):
            spellings.setdefault(code(cell), cell)
    return spellings


def argument(column: Column, codes: list[str]) -> str:
    return typed(f"{column.name or column.position}={','.join(codes)}")


def example(codes: Iterable[str]) -> str:
    """A word that says "failed" makes the least confusing example."""
    return min(codes, key=lambda cell: not folded(cell).startswith(("f", "d")))


def both_readings(column: Column, codes: list[str]) -> str:
    given = argument(column, codes)
    return (
        f"Give --event {given} if {' or '.join(map(quoted, codes))} means a failure, or --censored {given} "
        "if it means censored"
    )


def _split(given: str, codes: Set[str]) -> Iterator[str]:
    """At the commas, but for those inside a code such as `removed, no damage`."""
    parts = given.split(",")
    while parts:
        size = next((k for k in range(len(parts), 1, -1) if code(",".join(parts[:k])) in codes), 1)
        yield ",".join(parts[:size])
        del parts[:size]


def _marked(
    status: Status, selected: dict[str, str], spellings: dict[str, str], blanks: Set[str]
) -> frozenset[str]:
    if not spellings:
        raise DeriveError(f"--{status.flag}: the {status.column} is empty.")
    found = listed(list(spellings.values()))
    if status.code is None:
        # A lone F is as likely "failed" as "false", and beside a 2, even in another group, 1 may be either.
        doubtful = "2" in spellings or ("f" in spellings and "t" not in spellings)
        if selected.keys() <= YES | NO and not doubtful:
            return YES
        advice = both_readings(status.column, [example(spellings.values())])
        if status.flag == "left":
            advice = f"Give --left {argument(status.column, ['CODE'])}"
        raise DeriveError(
            f"--{status.flag} needs a code, since {status.column} holds {found} rather than 0 and 1. "
            f"{advice}."
        )
    marked: set[str] = set()
    for part in _split(status.code, spellings.keys()):
        key = code(part.strip())
        if key == BLANK and key not in spellings:
            key = ""
        if key in blanks:
            marked.add(key)
            continue
        alike = next((side for side in (YES, NO) if key in side and spellings.keys() <= YES | NO), None)
        if key not in spellings and alike is None:
            raise DeriveError(
                f"--{status.flag}: no row of {status.column} has the code {quoted(part)}. It holds {found}."
            )
        marked |= alike or {key}
    return frozenset(marked)
