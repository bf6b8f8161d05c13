"""Which rows are censored. This is read from a flag, and never guessed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from derive.runtime.errors import DeriveError
from derive.runtime.inputs import listed
from derive.runtime.types import Integers, Mask
from derive.tables import vocabulary
from derive.tables.cells import code, is_missing
from derive.tables.records import Column, Table
from derive.tables.vocabulary import NO, YES
from derive.tables.wording import quoted, typed


@dataclass(frozen=True)
class Status:
    """An --event or --censored flag. With no `code`, the marked rows are those with 1, true or yes."""

    column: Column
    flag: str
    code: str | None


def looks_like_status(column: Column) -> bool:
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
    named = any(map(vocabulary.STATUS_WORD.fullmatch, re.findall(r"[^\W\d_]+", column.key)))
    return named and (is_coded or column.repeats)


def unexplained(column: Column) -> DeriveError:
    spellings = _spellings(column.sample)
    found = listed(list(spellings.values()))
    if spellings.keys() <= YES | NO:
        readings = (
            f"Give --event {column.flag} if 1, true or yes means a failure, or --censored {column.flag} if "
            "it means censored"
        )
    else:
        readings = _both_readings(column, spellings)
    return DeriveError(
        f"The {column} looks like a censoring status, with codes {found}. {readings}. "
        "If every unit failed, give --uncensored."
    )


def read_status(table: Table, status: Status, rows: Integers, notes: list[str]) -> tuple[Mask, Mask]:
    """For these rows: which are censored, and which have no status."""
    column = status.column
    every_cell = list(column.cells)
    cells = [every_cell[index] for index in rows.tolist()]
    codes = {cell: code(cell) for cell in dict.fromkeys(cells) if not is_missing(cell)}
    spellings = _spellings(codes)
    marked = _marked(status, spellings, _spellings(dict.fromkeys(every_cell)))
    rest = [spelling for key, spelling in spellings.items() if key not in marked]
    for cell, key in codes.items():
        if key not in marked and len(rest) > 1 and get_close_matches(key, marked, cutoff=0.8):
            problem = f"is nearly the code given to --{status.flag}. Correct it, or list both with a comma."
            raise table.bad_cell(column, int(rows[cells.index(cell)]), problem)
        if vocabulary.OTHER_CENSORING.fullmatch(key) and (key != "-1" or len(spellings) > 2):
            problem = "may mean left or interval censoring. Only right censoring is handled."
            raise table.bad_cell(column, int(rows[cells.index(cell)]), problem)
    kinds = {cell: int(key in marked) for cell, key in codes.items()}
    if "" in cells and len(spellings) == 1 and not rest:
        # A column that only ticks some rows: the empty cells are the other kind, if the flag says so.
        if status.code is None:
            tick = typed(f"{column.name or column.position}={next(iter(codes))}")
            problem = f"may be missing or the other status. Write NA, or give --{status.flag} {tick}."
            raise table.bad_cell(column, int(rows[cells.index("")]), problem)
        kinds[""], rest = 0, [""]
    chosen = [spelling for key, spelling in spellings.items() if key in marked]
    failed, censored = (chosen, rest) if status.flag == "event" else (rest, chosen)
    notes.append(
        f"In {column}, {listed(failed) or 'no code'} means failed and {listed(censored) or 'no code'} "
        "means censored."
    )
    kind = np.array([kinds.get(cell, -1) for cell in cells], dtype=np.int8)
    return kind == int(status.flag == "censored"), kind < 0


def _spellings(cells: Iterable[str]) -> dict[str, str]:
    spellings: dict[str, str] = {}
    for cell in cells:
        if not is_missing(cell):
            spellings.setdefault(code(cell), cell)
    return spellings


def _both_readings(column: Column, spellings: dict[str, str]) -> str:
    # A word that says "failed" makes the least confusing example.
    example = spellings[min(spellings, key=lambda key: not key.startswith(("f", "d")))]
    argument = typed(f"{column.name or column.position}={example}")
    return (
        f"Give --event {argument} if {quoted(example)} means a failure, or --censored {argument} if it "
        "means censored"
    )


def _marked(status: Status, selected: dict[str, str], spellings: dict[str, str]) -> frozenset[str]:
    if not spellings:
        raise DeriveError(f"--{status.flag}: the {status.column} is empty.")
    found = listed(list(spellings.values()))
    if status.code is None:
        # A lone F is as likely "failed" as "false", and beside a 2, even in another group, 1 may be either.
        doubtful = "2" in spellings or ("f" in spellings and "t" not in spellings)
        if selected.keys() <= YES | NO and not doubtful:
            return YES
        raise DeriveError(
            f"--{status.flag} needs a code, since {status.column} holds {found} rather than 0 and 1. "
            f"{_both_readings(status.column, spellings)}."
        )
    parts = [status.code] if code(status.code) in spellings else status.code.split(",")
    marked: set[str] = set()
    for part in parts:
        key = code(part.strip())
        alike = next((side for side in (YES, NO) if key in side and spellings.keys() <= YES | NO), None)
        if key not in spellings and alike is None:
            raise DeriveError(
                f"--{status.flag}: no row of {status.column} has the code {quoted(part)}. It holds {found}."
            )
        marked |= alike or {key}
    return frozenset(marked)
