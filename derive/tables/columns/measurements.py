"""From columns of cells to numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Array, Integers, Mask
from derive.tables.base.cells import (
    SPELLINGS,
    Stored,
    infinity,
    is_date,
    is_missing,
    limit,
    numeral,
    to_decimal,
)
from derive.tables.base.records import Column, Table
from derive.tables.base.vocabulary import NOT_DETECTED
from derive.tables.base.wording import NO_DATES, quoted
from derive.tables.sources.frames import SeriesCells

_THREE_DIGITS_AFTER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LARGEST_EXPONENT = 307
_LARGEST_COUNT = 10**11
_OTHER = {"point": "comma", "comma": "point"}
_SYMBOL = {"point": ".", "comma": ","}
_PLAIN = {
    mark: re.compile(rf"-?[0-9]{{1,99}}(?:[{symbol}][0-9]{{1,99}})?(?:[eE][+-]?[0-9][0-9]?)?")
    for mark, symbol in _SYMBOL.items()
}


@dataclass(frozen=True)
class Measurements:
    values: Array
    missing: Mask
    # Written like 120+ or >120, and like <0.5.
    running: Mask
    below: Mask


def decimal_mark(table: Table, parts: Sequence[tuple[Column, Integers]], notes: list[str]) -> str:
    """The one decimal mark that these rows of these columns allow, or a question."""
    written = [(column, rows) for column, rows in parts if _floats(column) is None]
    cells = [cell for column, rows in written for cell in column.take(rows) if type(cell) is not Stored]
    joined = "".join(cells)
    if "," not in joined and joined.isascii() and (table.delimiter == "," or "." not in joined):
        return "point"
    is_bare = joined.isascii() and not any(sign in joined for sign in "+<>")
    texts = cells if is_bare else list(map(_bare, cells))
    proofs = {mark: _proof(texts, mark) for mark in SPELLINGS}
    doubtful = next(filter(_THREE_DIGITS_AFTER_MARK.fullmatch, texts), None)

    def ask(text: str, problem: str) -> DeriveError:
        column, index = next(
            (column, int(i)) for column, rows in written for i in rows if _bare(column.cells[i]) == text
        )
        return table.bad_cell(column, index, problem)

    if proofs["point"] and proofs["comma"]:
        rarer = min(SPELLINGS, key=lambda mark: sum(_SYMBOL[mark] in text for text in texts))
        other = quoted(proofs[_OTHER[rarer]])
        raise ask(proofs[rarer], f"and {other} have different decimal marks. Use one mark throughout.")
    mark = next((mark for mark in proofs if proofs[mark]), None)
    if mark:
        doubtful = _unproven_thousands(texts, mark)
    elif doubtful and (mark := _customary_mark(texts, table)) and table.delimiter == ";":
        notes.append(
            f"Read {quoted(doubtful)} with a decimal {mark}; --decimal {_OTHER[mark]} reads thousands."
        )
        return mark
    elif mark:
        doubtful = None
    if doubtful:
        raise ask(
            doubtful,
            f"is {to_decimal(doubtful, 'point')} with --decimal point, and {to_decimal(doubtful, 'comma')} "
            "with --decimal comma. Give one of the two.",
        )
    if mark == "comma":
        notes.append("Read the numbers with a decimal comma.")
    return mark or "point"


def _bare(cell: str) -> str:
    return numeral(limit(cell)[1])[0]


def _proof(texts: Iterable[str], mark: str) -> str:
    """A cell that is a number only with this decimal mark."""
    allowed, other = SPELLINGS[mark].fullmatch, SPELLINGS[_OTHER[mark]].fullmatch
    symbol, thousands = _SYMBOL[mark], _SYMBOL[_OTHER[mark]]
    needs = (text for text in texts if symbol in text or text.count(thousands) > 1)
    return next((text for text in needs if allowed(text) and not other(text)), "")


def _unproven_thousands(texts: list[str], mark: str) -> str | None:
    """Among `2.5` and `3.75`, `1,234` is as likely a slip of the finger as a thousand."""
    thousands = _SYMBOL[_OTHER[mark]]
    grouped = [text for text in texts if thousands in text and SPELLINGS[mark].fullmatch(text)]
    return grouped[0] if grouped and all(map(_THREE_DIGITS_AFTER_MARK.fullmatch, grouped)) else None


def _customary_mark(texts: list[str], table: Table) -> str | None:
    """The mark to assume when every marked number is like `1.234`; None if a whole number casts doubt."""
    marked = list(filter(_THREE_DIGITS_AFTER_MARK.fullmatch, texts))
    has_whole = any(text.isdigit() and len(text) <= 3 for text in texts)
    symbols = {text[-4] for text in marked}
    if symbols == {","}:
        return "comma" if table.delimiter == ";" and not has_whole else None
    elsewhere = [cell for column in table.columns if column.is_numeric for cell in column.sample]
    if symbols != {"."} or (table.delimiter != "," and _proof(elsewhere, "comma")):
        return None
    # A program that writes 850 for 850.000 would not write 1.200 for 1.2.
    padded = any(text.endswith("0") for text in marked)
    return None if has_whole and table.delimiter != "," and (table.delimiter == ";" or padded) else "point"


def measure(table: Table, column: Column, rows: Integers, mark: str, endless: int = 0) -> Measurements:
    """An infinity with the sign of `endless` counts as a blank."""
    missing, running, below = np.zeros((3, len(rows)), dtype=bool)
    if (floats := _floats(column)) is not None:
        values = floats[rows]
        if (infinite := np.isinf(values) & (np.sign(values) != endless)).any():
            raise _not_a_number(table, column, int(rows[infinite.argmax()]))
        return Measurements(values, ~np.isfinite(values), running, below)
    cells = column.take(rows)
    # Most cells are as a program writes them, and are converted in bulk.
    unusual = [k for k, match in enumerate(map(_PLAIN[mark].fullmatch, cells)) if not match]
    plain = [cell.replace(",", ".") for cell in cells] if mark == "comma" else list(cells)
    for k in unusual:
        plain[k] = "0"
    numbers = list(map(Decimal, plain))
    for k in unusual:
        sign, text = limit(cells[k])
        text, plus = numeral(text)
        running[k], below[k] = plus or sign == ">", sign == "<"
        number = to_decimal(text, "point" if type(cells[k]) is Stored else mark)
        if number is None:
            if not is_missing(cells[k]) and infinity(cells[k]) != (endless or None):
                raise _not_a_number(table, column, int(rows[k]))
            missing[k] = True
        elif number and abs(number.adjusted()) > _LARGEST_EXPONENT:
            raise table.bad_cell(column, int(rows[k]), "is outside 1e-307 to 1e308. Change the units.")
        elif number:
            numbers[k] = number
    values = np.fromiter(numbers, object, len(numbers))
    exact = not isinstance(column.cells, SeriesCells)
    return Measurements(values if exact else values.astype(np.float64), missing, running, below)


def count_units(table: Table, column: Column, rows: Integers, mark: str) -> Integers:
    counts = measure(table, column, rows, mark)
    sized = (
        (counts.values >= 0)
        & (counts.values <= _LARGEST_COUNT)
        & ~(counts.missing | counts.running | counts.below)
    )
    whole = np.where(sized, counts.values, 0).astype(np.int64)
    if (bad := ~sized | (whole != counts.values)).any():
        problem = f"is not a count. Write a whole number from 0 to {_LARGEST_COUNT:,}."
        raise table.bad_cell(column, int(rows[bad.argmax()]), problem)
    return whole


def _floats(column: Column) -> Array | None:
    return column.cells.floats if isinstance(column.cells, SeriesCells) else None


def _not_a_number(table: Table, column: Column, index: int) -> DeriveError:
    cell = column.cells[index]
    if is_date(cell):
        return table.bad_cell(column, index, f"is not a number. {NO_DATES}")
    if any(spelling.fullmatch(_bare(cell)) for spelling in SPELLINGS.values()):
        advice = "It does not fit the decimal mark: see --decimal."
    elif cell.startswith((">", "≥")) or cell.endswith("*") or "inf" in cell.lower():
        advice = "Write a unit that is still running as its last known time and a plus, like 120+."
    elif cell.startswith(("<", "≤")) or NOT_DETECTED.fullmatch(cell.casefold()):
        advice = "Write a value below a limit as that limit, like <0.5."
    elif cell.startswith("="):
        advice = "If it is a formula, open the workbook and save it so that its result is stored."
    else:
        advice = "Correct it, or write NA if the value is missing."
    if table.top_guessed and index == 0 and not table.has_header:
        advice += " If the row names the columns, give --header; if it is a title, give --skip."
    elif table.top_guessed and index < (1 if table.has_header else 30):
        advice += " If the table starts lower down, give --skip."
    return table.bad_cell(column, index, f"is not a number. {advice}")
