"""Splitting lines whose cells are set apart by spaces."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from derive.tables.base.cells import is_reading, is_text

_WORD = re.compile(r'"([^"]*)"(?!\S)|([^ \t\n]+)')
_PHRASE = re.compile(r'"([^"]*)"(?!\S)|([^ \t\n]+(?: [^ \t\n]+)*)')

# Where a column's cells all start, and where they all end; None where they differ.
Edges: TypeAlias = tuple[int | None, int | None]


def words(line: str) -> list[str]:
    if line.isascii() and '"' not in line:
        return line.split()
    return [inside or bare for inside, bare in _WORD.findall(line)]


def split_spaced(lines: Iterable[str], sample: list[str]) -> Iterator[list[str]]:
    """The cells of each line. A line that cannot be fitted to the columns keeps its own length."""
    data = [line for line in sample if any(map(is_reading, words(line)))]
    split = _phrases if _has_spaces_in_cells(data) else words
    rows = [split(line) for line in data]
    usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 1
    width = max([usual, *(len(row) for row in rows if not any(map(_is_word, row)))])
    edges = _edges([line for line in data if len(words(line)) == width])
    for line in lines:
        cells = split(line)
        if cells and len(cells) != width:
            phrases = _phrases(line)
            if len(phrases) == width and not any(map(_is_several_numbers, phrases)):
                cells = phrases
            elif width == 1:
                cells = [line.strip()]
            elif len(cells) < width and any(map(is_reading, cells)):
                cells = _placed(line, edges) or cells
        yield cells


def _is_word(cell: str) -> bool:
    return is_text(cell) and not is_reading(cell)


def _phrases(line: str) -> list[str]:
    return [inside or bare for inside, bare in _PHRASE.findall(line)]


def _is_several_numbers(phrase: str) -> bool:
    return sum(not is_text(word) for word in phrase.split()) > 1


def _has_spaces_in_cells(lines: list[str]) -> bool:
    """Whether wider gaps part the columns throughout, as in `30 kV   7.74`."""
    rows = [_phrases(line) for line in lines]
    return len({len(row) for row in rows}) == 1 and all(
        len(row) > 1 and any(map(is_reading, row)) and not any(map(_is_several_numbers, row)) for row in rows
    )


def _edges(lines: list[str]) -> list[Edges]:
    """The edges of the columns, or nothing if the full lines are not aligned."""
    spans = [[match.span() for match in _WORD.finditer(line)] for line in lines]
    edges: list[Edges] = []
    for column in zip(*spans, strict=False):
        starts, ends = {start for start, _ in column}, {end for _, end in column}
        edges.append((starts.pop() if len(starts) == 1 else None, ends.pop() if len(ends) == 1 else None))
    return [] if (None, None) in edges else edges


def _placed(line: str, edges: list[Edges]) -> list[str] | None:
    cells = [""] * len(edges)
    for match in _WORD.finditer(line):
        under = [k for k, (start, end) in enumerate(edges) if match.start() == start or match.end() == end]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = match[1] or match[2] or ""
    return cells
