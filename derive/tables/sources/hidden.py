"""What calamine does not tell of a workbook: cells that it passes off as empty, and the size to come.

It fills the rectangle around all cells, so one far corner, or one cell said to repeat, could exhaust the
memory before the size could be asked for. Rows and columns count from 0 here, as in calamine.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Self
from xml.etree import ElementTree
from xml.parsers import expat

from derive.tables.base import limits

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ERROR_OR_FORMULA = re.compile(rb"""["']e["']|[<:]f[\s>/]""")
_ODS_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]|Err:\d+")
_REFERENCE = re.compile(r"\$?([A-Z]+)\$?(\d+)")


@dataclass
class Hidden:
    """One sheet's errors and formulas with no result, and the merged cells that calamine does not list."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def inspect(raw: bytes) -> dict[str, Hidden]:
    """By the name of the sheet. A workbook that is too large is refused."""
    if raw.startswith(OLD_EXCEL):
        return _of_xls(raw)
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
            raise limits.too_large()
        if "content.xml" in archive.namelist():
            return _OdsScan().run(archive.read("content.xml")).sheets
        return {name: _XlsxScan().run(xml).hidden for name, xml in _sheets(archive) if _needs_a_scan(xml)}


def _of_xls(raw: bytes) -> dict[str, Hidden]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), ragged_rows=True)
    except Exception as error:
        # It has no one class for what a damaged file raises.
        raise ValueError(error) from error
    return {
        sheet.name: Hidden(
            {
                (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            }
        )
        for sheet in book.sheets()
    }


def _sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    members = set(archive.namelist())
    if not members >= {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"}:
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for attribute, link in sheet.items():
            if attribute.endswith("}id") and paths.get(link) in members:
                yield sheet.get("name", ""), archive.read(paths[link])


def _needs_a_scan(xml: bytes) -> bool:
    """A scan takes longer than the reading, so a sheet of plain values that states its size is spared."""
    declared = re.search(rb'<dimension ref="\w+:([A-Z]+\d+)"', xml[:4096])
    row, column = _place(declared[1].decode()) if declared else (limits.MOST_CELLS, 1)
    return (row + 1) * (column + 1) > limits.MOST_CELLS or _ERROR_OR_FORMULA.search(xml) is not None


def _place(reference: str) -> tuple[int, int]:
    found = _REFERENCE.fullmatch(reference)
    if found is None:
        raise ValueError(reference)
    letters = enumerate(reversed(found[1]))
    return int(found[2]) - 1, sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in letters) - 1


class _Scan:
    """One pass over XML that keeps no tree. Names come without their prefixes."""

    def __init__(self) -> None:
        self.text: list[str] = []

    def run(self, xml: bytes) -> Self:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: self.start(tag.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda tag: self.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = self.text.append
        parser.Parse(xml, True)
        return self

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError


class _XlsxScan(_Scan):
    def __init__(self) -> None:
        super().__init__()
        self.hidden = Hidden()
        self.row = self.column = -1
        self.height = self.width = 0
        self.kind = ""
        self.parts: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        # A row or a cell that does not say where it is follows the last.
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            self.row, self.column = (
                _place(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            )
            self.kind, self.parts = attributes.get("t", ""), {}
        self.text.clear()

    def end(self, tag: str) -> None:
        if tag in ("v", "f", "is"):
            self.parts[tag] = "".join(self.text)
        elif tag == "c" and self.parts:
            self.height, self.width = max(self.height, self.row + 1), max(self.width, self.column + 1)
            if self.height * self.width > limits.MOST_CELLS:
                raise limits.too_large()
            if self.kind == "e":
                self.hidden.faults[self.row, self.column] = self.parts.get("v") or "#ERROR!"
            elif "f" in self.parts and not self.parts.get("v") and self.kind not in ("str", "inlineStr"):
                self.hidden.faults[self.row, self.column] = "=" + self.parts["f"]


class _OdsScan(_Scan):
    """Calamine opens all sheets of this format at once, so their sizes add up."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, Hidden] = {}
        self.hidden = Hidden()
        self.cell: dict[str, str] = {}
        self.row = self.column = self.width = self.cells = self.earlier = self.letters = 0
        self.rows = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.hidden = self.sheets[attributes.get("table:name", "")] = Hidden()
            self.row, self.width, self.earlier, self.cells = 0, 0, self.earlier + self.cells, 0
        elif tag == "table-row":
            self.column, self.rows = 0, int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            self.cell = attributes
            self.text.clear()

    def end(self, tag: str) -> None:
        if tag == "table-row":
            self.row += self.rows
        elif tag in ("table-cell", "covered-table-cell"):
            columns = int(self.cell.get("table:number-columns-repeated", 1))
            if "office:value-type" in self.cell or "table:formula" in self.cell:
                self._filled("".join(self.text).strip(), columns)
            self.column += columns

    def _filled(self, text: str, columns: int) -> None:
        self.width = max(self.width, self.column + columns)
        self.cells = self.width * (self.row + self.rows)
        self.letters += len(text) * columns * self.rows
        if self.earlier + self.cells > limits.MOST_CELLS or self.letters > limits.MOST_BYTES:
            raise limits.too_large()
        if (span := int(self.cell.get("table:number-rows-spanned", 1))) > 1:
            self.hidden.merged += [
                ((self.row, k), (self.row + span - 1, k)) for k in range(self.column, self.column + columns)
            ]
        kind, formula = self.cell.get("office:value-type"), self.cell.get("table:formula", "")
        # An error is stored as an empty string or as 0, and only shown as what it is.
        is_error = self.cell.get("calcext:value-type") == "error" or (formula and _ODS_ERROR.fullmatch(text))
        if is_error or (formula and kind is None):
            fault = text if is_error and text else "=" + formula.partition("=")[2]
            for row, column in product(range(self.rows), range(columns)):
                self.hidden.faults[self.row + row, self.column + column] = fault
