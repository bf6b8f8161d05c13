"""From a workbook to rows of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.inputs import listed
from derive.tables.base import limits
from derive.tables.base.cells import as_text, is_number
from derive.tables.base.layout import Layout
from derive.tables.base.records import SAMPLE, Grid, Row
from derive.tables.base.wording import folded, quoted

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><[vfi]')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLD_EXCEL))


def workbook_grid(raw: bytes, layout: Layout, notes: list[str]) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        hidden_faults = _inspect(raw)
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
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, OSError, RuntimeError, ValueError):
        raise DeriveError(
            "This is not a workbook that can be opened: it may be damaged, locked with a password, or "
            "another kind of archive. Save the table as xlsx or CSV."
        ) from None
    sheet = _only_one([sheet for sheet in sheets if sheet.end is not None])
    if len(book.sheet_names) > 1:
        notes.append(f"Read sheet {quoted(sheet.name)}.")
    return Grid(_rows(sheet, hidden_faults.get(sheet.name, {}), layout.skip or 0))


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


def _rows(sheet: "CalamineSheet", faults: dict[tuple[int, int], str], skip: int) -> Iterator[Row]:
    top, left = sheet.start or (0, 0)
    rows = sheet.to_python()
    # A label merged down a column stands for every row beside it.
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    for (number, column), fault in sorted(faults.items()):
        if number >= top and column >= left:
            rows.extend([] for _ in range(number - top + 1 - len(rows)))
            row = rows[number - top]
            row.extend([""] * (column - left + 1 - len(row)))
            row[column - left] = fault
    for number, row in enumerate(rows, top + 1):
        if number > skip:
            yield number, [as_text(cell) for cell in row]


def _inspect(raw: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Check an xlsx file's size, and find by sheet the cells that calamine would pass off as empty."""
    if not raw.startswith(_ZIP):
        return {}
    faults = {}
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
            raise limits.too_large()
        for name, xml in _sheets(archive):
            _check_extent(xml)
            errors = _ERROR.findall(xml) if b't="e"' in xml else []
            formulas = _UNCALCULATED.findall(xml) if b"<f" in xml else []
            cells = errors + [(letters, row, b"=" + text) for letters, row, text in formulas]
            faults[name] = {
                (int(row) - 1, _column(letters) - 1): text.decode(errors="replace")
                for letters, row, text in cells
            }
    return faults


def _sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    members = set(archive.namelist())
    if not members >= {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"}:
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for attribute, link in sheet.items():
            if attribute.endswith("}id") and paths.get(link) in members:
                yield sheet.get("name", ""), archive.read(paths[link])


def _check_extent(xml: bytes) -> None:
    """Calamine fills the rectangle around all cells, so one far corner could exhaust the memory."""
    declared = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4096])
    if declared and _column(declared[1]) * int(declared[2]) <= limits.MOST_CELLS:
        return
    letters, height = set(), 0
    for match in _FILLED.finditer(xml):
        letters.add(match[1])
        height = max(height, int(match[2]))
    if max(map(_column, letters), default=0) * height > limits.MOST_CELLS:
        raise limits.too_large()


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
