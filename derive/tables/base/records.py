"""The records that the stages of reading hand on: rows of cells, then named columns."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Integers
from derive.tables.base.cells import is_missing, is_number, is_reading, limits_are_readings
from derive.tables.base.wording import folded, quoted, typed

# How many rows are looked at to tell what a file's lines and columns are.
SAMPLE = 1000

# The number that an editor or a spreadsheet shows for the row, and its cells.
Row: TypeAlias = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    """Every row of a file or sheet, titles and notes included."""

    rows: Iterator[Row]
    delimiter: str | None = None
    # By a cell's index in its row: the numbers of the rows that it only continues, being merged from above.
    merged: Mapping[int, Set[int]] = field(default_factory=dict)

    @property
    def spaced(self) -> bool:
        """Spaces leave no trace of an empty cell, so every row must be complete."""
        return self.delimiter == " "


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    name: str
    cells: Sequence[str]
    # The numbers of the rows whose cell is merged with the one above.
    merged: Set[int] = frozenset()
    # The cells before --where chose among them, which still show what the column's codes are.
    unfiltered: Sequence[str] | None = None

    def __str__(self) -> str:
        return f"column {quoted(self.name) if self.name else self.position}"

    @property
    def key(self) -> str:
        return folded(self.name)

    @property
    def flag(self) -> str:
        """What to type to name this column."""
        return typed(self.name) if self.name else str(self.position)

    def take(self, rows: Integers) -> Sequence[str]:
        """The cells at these indices, which rise."""
        cells = self.cells
        return cells if len(rows) == len(cells) else [cells[index] for index in rows.tolist()]

    @cached_property
    def spread(self) -> list[str]:
        """The cells of rows from the top and from all the way down: the same rows in each column."""
        return [*self.cells[:SAMPLE], *self.cells[SAMPLE :: len(self.cells) // SAMPLE + 1]]

    @cached_property
    def sample(self) -> Counter[str]:
        """How often each entry occurs in those rows."""
        return Counter(cell for cell in self.spread if not is_missing(cell))

    @cached_property
    def entries(self) -> list[str]:
        """The different cells of all rows, since one censored unit in a long file is enough to matter."""
        return list(dict.fromkeys(self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        counts = is_reading if limits_are_readings(self.sample) else is_number
        numbers = sum(times for cell, times in self.sample.items() if counts(cell))
        return numbers > 0 and 2 * numbers >= self.sample.total()

    @property
    def repeats(self) -> bool:
        """Whether a few entries recur, as labels do."""
        few = len(self.sample) <= 30 or not self.is_numeric
        return few and 0 < len(self.sample) <= min(self.sample.total() - 1, (self.sample.total() + 1) / 2)


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    row_numbers: Sequence[int]
    has_header: bool
    delimiter: str | None = None
    # Its first row may have been taken for data or a header wrongly.
    top_guessed: bool = False

    def bad_cell(self, column: Column, index: int, problem: str) -> DeriveError:
        cell = column.cells[index]
        return DeriveError(
            f"Row {self.row_numbers[index]}, {column}: {quoted(cell) if cell else 'the empty cell'} {problem}"
        )
