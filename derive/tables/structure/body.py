"""From rows of cells to the columns of the table among them."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from derive.runtime.base.errors import DeriveError
from derive.tables.base import limits
from derive.tables.base.cells import is_date, is_number, is_reading
from derive.tables.base.layout import Layout
from derive.tables.base.records import SAMPLE, Column, Grid, Row, Table
from derive.tables.base.wording import NO_DATES, counted, quoted, tidy
from derive.tables.structure.footer import LONGEST_FOOTER, Bottom
from derive.tables.structure.heading import Page, is_rule


def find_table(grid: Grid, layout: Layout, only: Sequence[str] | None, notes: list[str]) -> Table:
    head, ruled = _head(grid.rows)
    if not head:
        raise DeriveError("There is nothing below --skip." if layout.skip else "The file is empty.")
    if not any(is_reading(cell) for _, cells in head for cell in cells):
        if len(head) == 1:
            raise DeriveError(f"There are no rows of data, only {_shown(head[0][1], grid)}.")
        number, cells = head[1]
        usual = "Values must be plain numbers, without units. If cells were split wrongly, give --delimiter."
        raise DeriveError(
            f"No row of data has a cell that is a number: row {number} reads {_shown(cells, grid)}. "
            + (NO_DATES if any(map(is_date, cells)) else usual)
        )
    top = Page(head, ruled, grid.spaced, layout).top(only)
    if top.start >= len(head):
        raise DeriveError("There are no rows of data below the header.")
    names = [] if top.header is None else [tidy(cell) for cell in head[top.header][1]]
    first = top.start if top.header is None else top.header
    if first:
        notes.append(f"Skipped the text above row {head[first][0]}, starting {_shown(head[0][1], grid)}.")
    for number, cells in head[first + 1 : top.start]:
        notes.append(f"Skipped row {number}, {_shown(cells, grid)}, as part of the header.")
    body = head[top.start :]
    if _lacks_row_name_heading(names, body, grid):
        names.insert(0, "")
    width = len(names) or _usual_width(body, grid)
    cells, numbers = _data(chain(body, grid.rows), width, grid, only, notes)
    columns = [cells[k::width] for k in range(width)]
    if grid.delimiter:
        columns = [list(map(str.strip, column)) for column in columns]
    names = names or [""] * width
    used = [k for k in range(width) if names[k] or any(columns[k])]
    if not numbers or not used:
        raise DeriveError("There are no rows of data below the header.")
    return Table(
        tuple(Column(k - used[0] + 1, names[k], columns[k], grid.merged.get(k, frozenset())) for k in used),
        numbers,
        has_header=top.header is not None,
        delimiter=grid.delimiter,
        top_guessed=layout.skip is None or layout.header is None,
    )


def _shown(cells: list[str], grid: Grid) -> str:
    return quoted((grid.delimiter or " ").join(filter(None, cells)))


def _head(rows: Iterator[Row]) -> tuple[list[Row], set[int]]:
    head: list[Row] = []
    ruled = set()
    for number, cells in rows:
        if is_rule(cells):
            ruled.add(len(head))
        elif "".join(cells).strip():
            # A stored number must keep its type, which strip() would lose.
            head.append((number, [cell.strip() if type(cell) is str else cell for cell in cells]))
        if len(head) == SAMPLE:
            break
    return head, ruled


def _usual_width(body: list[Row], grid: Grid) -> int:
    """With no header, the first row sets the width: a longer one later is more likely split wrongly."""
    return len(body[0][1]) if grid.delimiter else max(len(cells) for _, cells in body)


def _lacks_row_name_heading(names: list[str], body: list[Row], grid: Grid) -> bool:
    """R numbers its rows, and writes no heading over the numbers."""
    if not names or not all(len(cells) == len(names) + 1 and cells[-1] for _, cells in body):
        return False
    if [cells[0] for _, cells in body] != [str(k + 1) for k in range(len(body))]:
        return False
    # An unquoted decimal comma, or a space between thousands, also adds a cell to every row.
    joined = ((grid.delimiter or "\t").join(cells) for _, cells in body)
    return len(body) > 2 and not all(map(is_number, joined))


def _data(
    rows: Iterable[Row], width: int, grid: Grid, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[str], "array[int]"]:
    """All cells in one list: a million small lists would keep the garbage collector busy."""
    flat: list[str] = []
    numbers = array("q")

    def add(batch: list[Row]) -> None:
        for number, cells in batch:
            if len(cells) != width:
                if is_rule(cells):
                    continue
                cells = _fitted(number, cells, width, grid)
            flat.extend(cells)
            numbers.append(number)
        if len(flat) > limits.MOST_CELLS:
            raise limits.too_large()

    held: list[Row] = []
    for row in rows:
        if "".join(row[1]).strip():
            held.append(row)
            if len(held) > 3 * LONGEST_FOOTER:
                add(held[:LONGEST_FOOTER])
                del held[:LONGEST_FOOTER]
    held = [row for row in held if not is_rule(row[1])]
    end = Bottom(held, lambda k: flat[k::width], width, grid.spaced, only).end()
    if end < len(held):
        number, cells = held[end]
        notes.append(
            f"Skipped {counted(len(held) - end, 'row')} of totals or notes below the data, "
            f"from row {number}: {_shown(cells, grid)}."
        )
    add(held[:end])
    return flat, numbers


def _fitted(number: int, cells: list[str], width: int, grid: Grid) -> list[str]:
    if not grid.spaced and not "".join(cells[width:]).strip():
        return cells[:width] + [""] * (width - len(cells))
    if grid.spaced:
        advice = "Write NA for an empty cell, and put quotes around a label with a space in it."
    else:
        advice = "Put quotes around a cell with the delimiter in it, such as a number with a comma."
    raise DeriveError(
        f"Row {number}, {_shown(cells, grid)}, has {counted(len(cells), 'cell')} in a table of "
        f"{counted(width, 'column')}. {advice} If the table was found wrongly, give --delimiter or --skip."
    )
