"""What one cell holds."""

import re
from decimal import Decimal

from derive.tables.base.vocabulary import MISSING
from derive.tables.base.wording import folded


class Stored(str):
    """The text of a cell that was stored as a number, and so has no doubtful decimal mark."""


def _pattern(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<separator>[{thousands} '])\d{{3}}(?:(?P=separator)\d{{3}})*"
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,9}})?", re.ASCII
    )


SPELLINGS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}

# Not NFKC, which would turn 10² into 102.
_TO_ASCII = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | {
    0x2212: "-",
    0x2013: "-",
    0x2019: "'",
    0x00A0: " ",
    0x2009: " ",
    0x202F: " ",
    0x200B: "",
}


def numeral(cell: str) -> tuple[str, bool]:
    """The cell in ASCII without a final plus, and whether it had one: `120+` is a unit still running."""
    if not cell.isascii():
        cell = cell.translate(_TO_ASCII)
    return (cell[:-1].rstrip(), True) if cell.endswith("+") else (cell, False)


def to_decimal(text: str, mark: str) -> Decimal | None:
    return Decimal(text.translate(_TO_PYTHON[mark])) if SPELLINGS[mark].fullmatch(text) else None


def is_number(cell: str) -> bool:
    text, _ = numeral(cell.strip())
    return any(spelling.fullmatch(text) for spelling in SPELLINGS.values())


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in MISSING


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def code(cell: str) -> str:
    """One spelling for `Failed` and `FAILED`, and for `1`, `1.0` and `1,0`."""
    text, running = numeral(cell)
    number = to_decimal(text, "point") if "," not in text else to_decimal(text, "comma")
    return folded(cell) if number is None or running else f"{float(number):.15g}"


def as_text(value: object) -> str:
    """A cell of a workbook or a frame, as a text file would have it."""
    if isinstance(value, bool | str):
        return str(value).strip()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float):
        return Stored(repr(float(value)).removesuffix(".0")) if value == value else ""
    return Stored(value) if isinstance(value, int | Decimal) else str(value)
