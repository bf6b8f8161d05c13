"""Telling the header and the first row of data from the titles and prose above them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from derive.runtime.base.errors import DeriveError
from derive.tables.base.cells import is_missing, is_number, is_reading, is_text, limit, limits_are_readings
from derive.tables.base.layout import COLUMN_FLAGS, Layout
from derive.tables.base.records import Row
from derive.tables.base.vocabulary import GROUP_NAMES, UNIT, VALUE_NAMES, VARIABLE
from derive.tables.base.wording import folded, quoted

_RULE = re.compile(r"[-=_+|:\s]*[-=_]{3}[-=_+|:\s]*|(```|~~~)\w*")
_SPOILT_NUMBER = re.compile(r"[\W\d]*\d.*|.*\d[.,]\d.*|#.*[!?]|[+-]?(inf|infinity|∞)|=.*")
_MOST_DETAILS = 12


def is_rule(cells: list[str]) -> bool:
    """A line drawn across the page, or a code fence."""
    return _RULE.fullmatch("".join(cells).strip()) is not None and any(len(cell) > 2 for cell in cells)


@dataclass(frozen=True)
class Top:
    """Indices of the header and of the first row of data."""

    header: int | None
    start: int


class Page:
    """The first rows that hold anything, and what their columns are like."""

    def __init__(self, rows: list[Row], ruled: set[int], spaced: bool, layout: Layout) -> None:
        """`ruled` has the indices of the rows that come straight after a rule."""
        self.numbers = [number for number, _ in rows]
        self.rows = _without_signs([cells for _, cells in rows])
        self.ruled, self.spaced, self.layout = ruled, spaced, layout
        self.names = _expected_names(layout)
        data = [cells for cells in self.rows if any(map(is_number, cells))]
        self.width = Counter(map(len, data)).most_common(1)[0][0] if data else 0
        data = [cells for cells in data if self._is_complete(cells)]
        # The lower half is the least likely to be prose, but a ragged table's short columns end above it.
        numeric, self.textual = _kinds(data[len(data) // 2 :])
        self.numeric = numeric | (_kinds(data)[0] - self.textual)
        self.entries = Counter((k, cell) for cells in self.rows for k, cell in enumerate(cells) if cell)

    def top(self, only: Sequence[str] | None) -> Top:
        top = self._top()
        if top.header is None and self.layout.header is None and self._names_groups(top.start, only):
            return Top(top.start, self._past_units(top.start + 1))
        if top.header is None and self.layout.skip is None and self._may_be_title(top.start):
            number = self.numbers[top.start]
            raise DeriveError(
                f"Row {number}, {quoted(' '.join(self.rows[top.start]))}, stands apart from the rows below. "
                f"Give --skip {number} if it is a title, or --skip {number - 1} if it is data."
            )
        return top

    def _may_be_title(self, index: int) -> bool:
        """Such as `Life test, 2020` and an empty row, over a table with no header."""
        alone = index + 1 < len(self.rows) and self._is_set_apart(index + 1)
        return alone and any(map(is_text, self.rows[index])) and not self._has_known_label(index)

    def _names_groups(self, index: int, only: Sequence[str] | None) -> bool:
        """Whether a row of numbers holds the labels that --groups asks for."""
        if not only or self.layout.value or self.layout.group or not (len(only) > 1 or self.layout.wide):
            return False
        return set(only) <= {cell for k, cell in enumerate(self.rows[index]) if self.entries[k, cell] == 1}

    def _top(self) -> Top:
        if self.layout.skip is not None:
            is_header = self._is_heading(0) if self.layout.header is None else self.layout.header
            return self._checked(Top(0, self._past_units(1)) if is_header else Top(None, 0))
        start = self._first_clean_row()
        while start and start not in self.ruled and self._is_flawed_data(start - 1):
            start -= 1
        header = self._header_above(start)
        if header is None:
            return Top(start, self._past_units(start + 1)) if self.layout.header else Top(None, start)
        if self.layout.header is False:
            return Top(None, start if self._is_set_apart(start) else header)
        return self._checked(Top(header, start if start in self.ruled else self._past_units(header + 1)))

    def _is_complete(self, cells: list[str]) -> bool:
        return not self.spaced or len(cells) == self.width

    def _measured(self, index: int) -> list[str]:
        return [cell for k, cell in enumerate(self.rows[index]) if k in self.numeric]

    def _named(self, index: int) -> int:
        return sum(folded(cell) in self.names for cell in self.rows[index])

    def _is_set_apart(self, index: int) -> bool:
        return index == 0 or self.numbers[index] > self.numbers[index - 1] + 1

    def _has_known_label(self, index: int) -> bool:
        cells = self.rows[index]
        return any(k in self.textual and self.entries[k, cell] > 1 for k, cell in enumerate(cells))

    def _is_clean(self, index: int) -> bool:
        cells = self._measured(index)
        complete = self._is_complete(self.rows[index])
        return complete and any(map(is_number, cells)) and not any(map(is_text, cells))

    def _first_clean_row(self) -> int:
        clean = [i for i in range(len(self.rows)) if self._is_clean(i) and not self._is_numbered_heading(i)]
        if not clean:
            return next((i for i, cells in enumerate(self.rows) if any(map(is_number, cells))), 0)
        # Details of an export, such as `Rows,25`, look like data until the real header turns up.
        for count, index in enumerate(clean[:_MOST_DETAILS]):
            if self._has_known_label(index) or not is_text(self.rows[index][0]) or count + 1 == len(clean):
                break
            if any(self._named(i) > 1 for i in range(index)):
                break
            for later in range(index + 1, clean[count + 1]):
                marked = self._named(later) or self._is_set_apart(later) or later + 1 in self.ruled
                if marked and self._is_heading(later) and self.entries[0, self.rows[later][0]] < 2:
                    return clean[count + 1]
        return clean[0]

    def _is_numbered_heading(self, index: int) -> bool:
        """The `,0,1` that pandas writes over columns with no names."""
        first, *rest = self.rows[index]
        numbered = index == 0 and not first and rest == [str(k) for k in range(len(rest))]
        return numbered and len(self.rows) > 1 and self.rows[1][0] == "0"

    def _is_flawed_data(self, index: int) -> bool:
        """A row with a bad or missing value must be reported, not skipped as a title."""
        cells = self._measured(index)
        if self._named(index) or self._is_numbered_heading(index):
            return False
        if self.spaced and any(map(is_text, self.rows[index])):
            if self._is_set_apart(index + 1) and not self._has_known_label(index):
                return False
            if not self._is_complete(self.rows[index]):
                return self._has_known_label(index)
        missing = any(cells) and all(map(is_missing, cells)) and not self._is_units(index)
        return missing or any(map(is_number, cells)) or self._has_known_label(index)

    def _is_heading(self, index: int) -> bool:
        cells, measured = self.rows[index], self._measured(index)
        if self._is_numbered_heading(index) or self._named(index) == len(cells) > 1:
            return True
        if self.spaced and len(cells) != self.width:
            # R leaves out the heading over its row names.
            labels = [row[0] for row in self.rows[index + 1 :]]
            is_short = len(cells) == self.width - 1 and all(map(is_text, cells))
            if not is_short or len(set(labels)) < len(labels):
                return False
            return self._named(index) > 0 or labels[:3] == ["1", "2", "3"]
        columns = len(self.numeric | self.textual)
        if self._named(index) and (sum(map(bool, cells)) > 1 or columns <= 2):
            return True
        enough = sum(map(bool, cells)) >= min(2, columns) or (columns == 2 and not cells[0])
        words = any(map(is_text, measured)) and not any(map(is_number, measured))
        return enough and words and not self._has_known_label(index)

    def _is_units(self, index: int) -> bool:
        cells = [folded(cell) for cell in self.rows[index] if cell]
        # Alone in a row, a dash is a missing value rather than the lack of a unit.
        return index > 0 and self.rows[index] != ["-"] and all(map(UNIT.fullmatch, cells))

    def _past_units(self, index: int) -> int:
        is_units = index < len(self.rows) and self._is_units(index) and not self._has_known_label(index)
        return index + is_units

    def _header_above(self, start: int) -> int | None:
        headings = []
        for index in reversed(range(start)):
            if self._is_heading(index):
                headings.append(index)
            elif self.spaced and start not in self.ruled and self._is_set_apart(index + 1):
                break
            if self._is_set_apart(index) and (headings or self.spaced):
                break
        return max(headings, key=self._claim_to_be_header, default=None)

    def _claim_to_be_header(self, index: int) -> tuple[int, bool, bool, int]:
        familiar = any(VARIABLE.fullmatch(folded(cell)) for cell in self._measured(index))
        return self._named(index), not self._is_units(index), familiar, index

    def _checked(self, top: Top) -> Top:
        """Refuse a header that may be the first measurement, mistyped."""
        if top.header is None or self.layout.header or self._named(top.header):
            return top
        if self._is_numbered_heading(top.header):
            return top
        cells = [cell for cell in self._measured(top.header) if cell]
        if len(cells) == 1 and _SPOILT_NUMBER.fullmatch(folded(cells[0])):
            raise DeriveError(
                f"Row {self.numbers[top.header]}: {quoted(cells[0])} is not a number. Correct it, or give "
                "--header if it is the name of the column."
            )
        return top


def _without_signs(rows: list[list[str]]) -> list[list[str]]:
    """With `<0.5` as 0.5, but for a first full row such as `<40,>40`, which names classes."""
    columns: dict[int, list[str]] = {}
    for cells in rows:
        for k, cell in enumerate(cells):
            columns.setdefault(k, []).append(cell)
    signed = {k for k, cells in columns.items() if limits_are_readings(set(cells))}
    if not signed:
        return rows
    first = next((cells for cells in rows if sum(map(is_reading, cells)) or sum(map(bool, cells)) > 1), [])
    is_own = len(first) > 1 and all(is_text(c) and columns[k].count(c) == 1 for k, c in enumerate(first) if c)
    return [
        cells
        if is_own and cells is first
        else [limit(c)[1] if k in signed else c for k, c in enumerate(cells)]
        for cells in rows
    ]


def _kinds(rows: list[list[str]]) -> tuple[set[int], set[int]]:
    """The columns that hold mostly numbers, and those that hold mostly text."""
    numbers = Counter(k for cells in rows for k, cell in enumerate(cells) if is_number(cell))
    texts = Counter(k for cells in rows for k, cell in enumerate(cells) if is_text(cell))
    textual = {k for k in texts if texts[k] > numbers[k]}
    return set(numbers) - textual, textual


def _expected_names(layout: Layout) -> set[str]:
    flags = [getattr(layout, name) for name in COLUMN_FLAGS]
    names = {folded(flag.partition("=")[0]) for flag in flags if isinstance(flag, str)}
    return {name for name in names if is_text(name)} | VALUE_NAMES | GROUP_NAMES
