"""The columns of a wide table that are not groups: they number the rows, or are computed from others."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.tables.base import vocabulary
from derive.tables.base.arithmetic import UNLIKELY, cell_figure, cell_values, shared_statistics, statistics
from derive.tables.base.records import SAMPLE, Column
from derive.tables.base.wording import folded, typed
from derive.tables.structure.summaries import may_be_summary

_ROWS_COMPARED = 30
_MOST_PAIRED = 8
_MOST_SUGGESTED = 8


def left_out(numeric: list[Column], only: Sequence[str] | None, notes: list[str]) -> list[Column]:
    """The columns whose name and numbers both say that they are not measurements."""
    plain = [column for column in numeric if not (_has_index_name(column) or _has_derived_name(column))]
    wanted = {folded(label) for label in only or ()}
    found = []
    for column in numeric:
        if not plain or column in plain or column.key in wanted:
            continue
        if _has_index_name(column) and _is_numbering(column, slack=3):
            notes.append(f"Took {column} to number the rows.")
            found.append(column)
        elif _has_derived_name(column) and (_chance_by_row(column, plain) < 1 or _sums_up(column, plain)):
            notes.append(f"Took {column} to be computed from the others.")
            found.append(column)
    return found


def refuse_doubtful(columns: list[Column]) -> None:
    doubts = {column: doubt for column in columns if (doubt := _doubt(column, columns))}
    if len(columns) < 2 or not doubts:
        return
    column, doubt = next(iter(doubts.items()))
    rest = [other for other in columns if other not in doubts] or [c for c in columns if c is not column]
    raise DeriveError(
        f"The {column} may {doubt}, and not be a group. Give --groups {_names(rest)} to leave it out, "
        f"or --groups {_names(columns)} to keep it."
    )


def _names(columns: list[Column]) -> str:
    names = [column.name or str(column.position) for column in columns]
    return typed(",".join(names[:_MOST_SUGGESTED])) + ",..." * (len(names) > _MOST_SUGGESTED)


def _doubt(column: Column, columns: list[Column]) -> str | None:
    others = [other for other in columns if other is not column]
    is_placed = column is columns[0] or column.cells[0] == "1"
    if _has_index_name(column) or (
        is_placed and _is_numbering(column) and not any(map(_is_numbering, others))
    ):
        return "number the rows"
    # Beside a single column, one as varied as it is a group even if it is called Std.
    is_peer = len(others) == 1 and len(column.sample) > 2 and not vocabulary.DERIVED.fullmatch(column.key)
    if _has_derived_name(column) and not is_peer:
        return "be computed from the others"
    if column is columns[-1] and _chance_by_row(column, others) < UNLIKELY:
        return "be computed from the others"
    gaps = [right for left, right in pairwise(columns) if right.position > left.position + 1]
    if gaps == [column] and len(others) > 1 and _sums_up(column, columns[: columns.index(column)]):
        return "sum up the others"
    return None


def _has_index_name(column: Column) -> bool:
    if vocabulary.INDEX_OR_GROUP.fullmatch(column.key):
        return column.cells[0] in ("0", "1") and _is_numbering(column)
    return any(names.fullmatch(column.key) for names in (vocabulary.INDEX, vocabulary.ROW_NAME))


def _has_derived_name(column: Column) -> bool:
    # A letter is a fair name for a group, and a count has a question of its own.
    if len(column.key) < 2 or vocabulary.COUNT.fullmatch(column.key):
        return False
    return may_be_summary(column.name) or vocabulary.DERIVED.fullmatch(column.key) is not None


def _is_numbering(column: Column, slack: float = 1.5) -> bool:
    """Distinct whole numbers with few gaps, that rise or else start from 0 or 1."""
    values = cell_values(column.cells[:SAMPLE])
    if len(values) < 3 or len(set(values)) < len(values) or (values % 1).any() or values.min() < 0:
        return False
    if len(values) == 3 and slack < 2:
        return list(values) == [1, 2, 3]
    is_ordered = values.min() <= 1 or (np.diff(values) > 0).all()
    return bool(is_ordered and np.ptp(values) < slack * len(values))


def _sums_up(column: Column, sources: list[Column]) -> bool:
    """Whether it lists one statistic of each source, as a small table at the side does."""
    figures = [found for found in map(cell_figure, column.cells[:SAMPLE]) if found]
    if len(figures) != len(sources):
        return False
    known = [statistics(cell_values(source.cells)) for source in sources]
    return bool(shared_statistics(list(zip(figures, known, strict=True))))


def _chance_by_row(column: Column, sources: list[Column]) -> float:
    """1 unless one formula gives each of its cells from the same row; then, the chance of that by luck."""
    formulas: set[str] | None = None
    figures = []
    for index, found in enumerate(map(cell_figure, column.cells[:_ROWS_COMPARED])):
        row = [cell_figure(source.cells[index]) for source in sources]
        if found and all(row):
            results = _formulas([cell.value for cell in row if cell])
            fitting = {name for name, result in results if found.rounds(result)}
            formulas = fitting if formulas is None else formulas & fitting
            if not formulas:
                return 1.0
            figures.append(found)
    if len(figures) < 2:
        return 1.0
    with np.errstate(all="ignore"):
        spread = float(np.std([found.value for found in figures], ddof=1))
    return math.prod(min(0.5, found.chance(spread)) for found in figures)


def _formulas(row: list[float]) -> Iterator[tuple[str, float]]:
    for name, results in statistics(np.array(row)).items():
        # The group with the longest lives is the maximum of every row.
        if name not in ("minimum", "maximum", "median", "count"):
            yield from ((f"{name} {k}", result) for k, result in enumerate(results))
    for (i, x), (j, y) in permutations(enumerate(row[:_MOST_PAIRED]), 2):
        yield f"{i}-{j}", x - y
        yield f"|{i}-{j}|", abs(x - y)
        if y:
            yield f"{i}/{j}", x / y
            yield f"{i}/{j}-1", x / y - 1
            yield f"{i}/{j}-1 in %", 100 * (x / y - 1)
