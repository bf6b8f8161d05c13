"""From a workbook to rows of cells."""

import io
import zipfile
from collections.abc import Iterator
from typing import TYPE_CHECKING
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.inputs import listed
from derive.tables.base import limits
from derive.tables.base.cells import as_text, is_number
from derive.tables.base.layout import Layout
from derive.tables.base.records import SAMPLE, Grid, Row
from derive.tables.base.wording import folded, quoted
from derive.tables.sources.hidden import OLD_EXCEL, ZIP, Hidden, inspect

if TYPE_CHECKING:
    from python_calamine import CalamineSheet


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((ZIP, OLD_EXCEL))


def workbook_grid(raw: bytes, layout: Layout, notes: list[str]) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        hidden = inspect(raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        if layout.sheet is not None:
            name = _named(book.sheet_names, layout.sheet)
            sheets = [book.get_sheet_by_name(name)]
        else:
            sheets = [
                book.get_sheet_by_name(entry.name)
                for entry in book.sheets_metadata
                if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible
            ]
    except DeriveError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        ElementTree.ParseError,
        ExpatError,
        OSError,
        RuntimeError,
        ValueError,
    ):
        raise DeriveError(
            "This is not a workbook that can be opened: it may be damaged, locked with a password, or "
            "another kind of archive. Save the table as xlsx or CSV."
        ) from None
    sheet = _only_one([sheet for sheet in sheets if sheet.end is not None])
    if len(book.sheet_names) > 1:
        notes.append(f"Read sheet {quoted(sheet.name)}.")
    return _grid(sheet, hidden.get(sheet.name, Hidden()), layout.skip or 0)


def _named(names: list[str], wanted: str | int) -> str:
    if isinstance(wanted, str):
        for name in names:
            if folded(name) == folded(wanted):
                return name
    for position, name in enumerate(names, 1):
        if str(position) == str(wanted):
            return name
    raise DeriveError(f"--sheet: there is no sheet {quoted(str(wanted))}. The sheets are {listed(names)}.")


def _only_one(sheets: list["CalamineSheet"]) -> "CalamineSheet":
    if not sheets:
        raise DeriveError("The sheet is empty.")
    if any(sheet.height * sheet.width > limits.MOST_CELLS for sheet in sheets):
        raise limits.too_large()
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if _has_numbers(sheet)] or sheets
    if len(sheets) > 1:
        names = listed([sheet.name for sheet in sheets])
        raise DeriveError(f"The workbook has several sheets: {names}. Choose one with --sheet.")
    return sheets[0]


def _has_numbers(sheet: "CalamineSheet") -> bool:
    return any(is_number(as_text(cell)) for row in sheet.to_python(nrows=SAMPLE) for cell in row)


def _grid(sheet: "CalamineSheet", hidden: Hidden, skip: int) -> Grid:
    top, left = sheet.start or (0, 0)
    rows = sheet.to_python()
    for (number, column), fault in sorted(hidden.faults.items()):
        if number >= top and column >= left:
            rows.extend([] for _ in range(number - top + 1 - len(rows)))
            row = rows[number - top]
            row.extend([""] * (column - left + 1 - len(row)))
            row[column - left] = fault
    # A cell merged down a column stands beside each of its rows.
    merged: dict[int, set[int]] = {}
    for (first, column), (last, _) in sheet.merged_cell_ranges or hidden.merged:
        if 0 <= first - top < len(rows) and 0 <= column - left < len(rows[first - top]):
            for index in range(first - top + 1, min(last - top + 1, sheet.height)):
                rows[index][column - left] = rows[first - top][column - left]
                merged.setdefault(column - left, set()).add(index + top + 1)
    continued = set().union(*merged.values())

    def own_rows() -> Iterator[Row]:
        for number, row in enumerate(rows, top + 1):
            # A row with no cell of its own only makes the one above taller.
            is_copy = number in continued and all(
                c == "" or number in merged.get(k, ()) for k, c in enumerate(row)
            )
            if number > skip and not is_copy:
                yield number, [as_text(cell) for cell in row]

    return Grid(own_rows(), merged=merged)
