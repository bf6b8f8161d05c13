"""Where the data end, and the totals and notes below them begin."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from derive.runtime.base.errors import DeriveError
from derive.tables.base.arithmetic import cell_figure, cell_values, shared_statistics, statistics
from derive.tables.base.cells import is_text
from derive.tables.base.records import Row
from derive.tables.base.vocabulary import FOOTNOTE, UNIT
from derive.tables.base.wording import folded, quoted
from derive.tables.structure.summaries import is_summary, may_be_summary

LONGEST_FOOTER = 20


@dataclass(frozen=True)
class Bottom:
    """The last rows of a table. `earlier` gives a column's cells above them."""

    rows: list[Row]
    earlier: Callable[[int], list[str]]
    width: int
    spaced: bool
    only: Sequence[str] | None

    def end(self) -> int:
        """How many of the rows are data."""
        end = len(self.rows)
        while end > 1 and self._is_note(end - 1):
            end -= 1
        top = end
        while top > 1 and not self._is_like_data(top - 1):
            top -= 1
        hinted = [index for index in range(top, end) if may_be_summary(self._label(index))]
        if not hinted:
            return end
        start = hinted[0]
        named = [index for index in hinted if is_summary(self._label(index))]
        agreeing = [index for index in hinted if self._is_computed(index, start)]
        # Labels that are not known are skipped only below a summary that is beyond doubt.
        unknown = any(index not in hinted and not self._is_note(index) for index in range(start, end))
        sure = (len(named) > 1 or set(named) & set(agreeing)) if unknown else (named or agreeing)
        if sure:
            return start
        raise DeriveError(
            f"Row {self.rows[start][0]}: {quoted(self._label(start))} may be a summary of the rows above. "
            "Delete the row if it is; if it is data, relabel it, or name its group with --groups."
        )

    def _label(self, index: int) -> str:
        filled = [cell.strip() for cell in self.rows[index][1] if cell.strip()]
        return " ".join(filter(is_text, filled)) if self.spaced and is_text(filled[0]) else filled[0]

    def _above(self, index: int) -> list[str]:
        return [folded(cell) for _, cells in self.rows[:index] for cell in cells]

    def _is_note(self, index: int) -> bool:
        number, cells = self.rows[index]
        filled = [folded(cell) for cell in cells if cell.strip()]
        if filled[0] in self._above(index):
            return False
        line = " ".join(filled)
        set_apart = number > self.rows[index - 1][0] + 1
        is_prose = sum(word.isalpha() for word in line.split()) >= 3 and (len(filled) == 1 or self.spaced)
        return FOOTNOTE.fullmatch(line) is not None or (set_apart and is_prose)

    def _is_like_data(self, index: int) -> bool:
        label, above = folded(self._label(index)), self._above(index)
        first, *others = (folded(cell) for cell in self.rows[index][1] if cell.strip())
        if not is_text(first) or first in above or label in map(folded, self.only or ()):
            return True
        # S4 follows S3, and N follows M.
        if re.search(r"\d", label) and _shape(label) in map(_shape, above):
            return True
        if len(label) == 1 and folded(self._label(index - 1)) == chr(ord(label) - 1):
            return True
        # With a second word in it, the row is as likely to be a unit called Max.
        words = [cell for cell in others if is_text(cell) and not cell_figure(cell)]
        return not self.spaced and not all(map(UNIT.fullmatch, words))

    def _is_computed(self, index: int, start: int) -> bool:
        """Whether a row's numbers are one statistic of their columns, down to row `start`."""
        cells = self.rows[index][1]
        # A label of several words pushes the numbers to the right.
        shift = len(cells) - self.width if self.spaced else 0
        pairs = []
        for k, found in enumerate(map(cell_figure, cells), -shift):
            if found and 0 <= k < self.width:
                column = self.earlier(k) + [row[k] for _, row in self.rows[:start] if k < len(row)]
                pairs.append((found, statistics(cell_values(column))))
        return bool(shared_statistics(pairs))


def _shape(label: str) -> str:
    return re.sub(r"\d+", "0", label)
