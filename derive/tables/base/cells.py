"""What one cell holds."""

import re
from collections.abc import Collection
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
_SIGNS = {"<": "<", "≤": "<", "\N{FULLWIDTH LESS-THAN SIGN}": "<", ">": ">"}
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"(\d{1,4}([-/.])\d\d?\2\d{1,4}|\d{4}-\d\d(?!\d)|\d+:\d\d|-?\d+ days?,? \d+:|"
    rf"\d\d?[- .]*{_MONTH}[- .,]*\d\d|{_MONTH}[- .]+\d\d?).*"
)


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


def limit(cell: str) -> tuple[str, str]:
    """A limit such as `<0.5` as its sign, `<` or `>`, and its number. Other cells have no sign."""
    sign = _SIGNS.get(cell[:1], "")
    number = cell[1:].removeprefix("=" * (sign == "<")).strip()
    if sign and is_number(number) and not number.endswith("+"):
        return sign, number
    return "", cell


def is_reading(cell: str) -> bool:
    return is_number(limit(cell.strip())[1])


def limits_are_readings(cells: Collection[str]) -> bool:
    """Whether a column's `<5` is a measurement. Beside `5-9`, or just `>5`, it is the label of a class."""
    signs = {limit(cell)[0] for cell in cells} - {""}
    if not signs:
        return False
    numbers = sum(map(is_number, cells))
    words = sum(not is_reading(cell) and not is_missing(cell) for cell in cells)
    return numbers > words or (not words and len(signs) == 1)


def infinity(cell: str) -> int:
    """The sign of `inf` or `-Inf`, and 0 for any other cell."""
    text = numeral(cell)[0].casefold()
    return (-1 if text.startswith("-") else 1) * (text.lstrip("+-") in ("inf", "infinity", "∞"))


def is_date(cell: str) -> bool:
    """Or a time of day, or a duration written like one."""
    return _DATE.fullmatch(cell.strip().casefold()) is not None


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
    if isinstance(value, float):
        return Stored(repr(float(value)).removesuffix(".0")) if value == value else ""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    return Stored(value) if isinstance(value, int | Decimal) else str(value)
