"""Rows of totals and averages that are still among the data once the footer is gone."""

import math
import re
from collections.abc import Sequence

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Array, Integers
from derive.tables.base import vocabulary
from derive.tables.base.arithmetic import UNLIKELY, figure, shared_statistics, statistics
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import folded

_DEEPEST = 8
_FEWEST_ABOVE = 3
_WORTH_A_NOTE = 0.02
_CHANCE_OF_A_SUM = 0.01
# Converting more exact values than this would slow every large file down.
_MOST_VALUES = 100_000
# A real value equals the median or the maximum of the others too often for that to show anything.
_TELLING = ("sum", "mean", "standard deviation")


def _bare(label: str) -> str:
    """`Std. Dev. (h):` as `std dev`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", folded(label))))


def is_summary(label: str) -> bool:
    return vocabulary.SUMMARY.fullmatch(_bare(label)) is not None


def may_be_summary(label: str) -> bool:
    """Also `N`, `Max` and `Average life`, which could be the names of units or groups."""
    words = _bare(label).split()
    phrases = (" ".join(words[k : k + size]) for k in range(len(words)) for size in (1, 2, 3))
    short = vocabulary.SHORT_SUMMARY.fullmatch(" ".join(words)) is not None
    return short or (len(words) <= 5 and any(map(vocabulary.SUMMARY.fullmatch, phrases)))


def refuse_labelled_summaries(table: Table, used: Sequence[Column], rows: Integers) -> None:
    """Such as `Mean` in the specimens' column, after each group."""
    edge = max(column.position for column in used)
    for column in table.columns:
        # Further right, the word labels a number of its own beside the table.
        if column in used or (column.position > edge and column is not table.columns[-1]):
            continue
        entries = {*column.sample, *column.cells[-_DEEPEST:]} - {""}
        found = set(filter(is_summary, entries))
        others = entries - found
        # Among `good` and `poor`, `average` is a grade.
        if not found or (others and column.repeats and not re.search(r"\d", "".join(others))):
            continue
        for index in rows.tolist():
            if column.cells[index] in found:
                problem = "looks like a summary row. Delete the row, or reword the cell if the row is data."
                raise table.bad_cell(column, index, problem)


def check_last_values(
    table: Table, columns: Sequence[tuple[Array, Integers]], notes: list[str], stands_out: bool = False
) -> None:
    """Ask, or warn, if each column's last values were computed from those above. It comes with its rows."""
    if sum(len(values) for values, _ in columns) > _MOST_VALUES:
        return
    shortest = min(len(values) for values, _ in columns)
    floats = [values.astype(np.float64) for values, _ in columns]
    depths = range(1, min(_DEEPEST, shortest - _FEWEST_ABOVE) + 1)
    found = [(*_evidence([values for values, _ in columns], floats, depth), depth) for depth in depths]
    chance, names, depth = min(found, default=(1.0, [], 0))
    if chance > _WORTH_A_NOTE:
        return
    index = int(columns[0][1][-depth])
    number = table.row_numbers[index]
    where = f"Row {number} holds" if depth == 1 else f"The rows from {number} on hold"
    claim = f"{where} the {', '.join(names)} of the values above."
    stands_out = (stands_out and depth == 1) or number > table.row_numbers[index - 1] + 1
    if stands_out or (chance < UNLIKELY and len(columns) * len(names) > 1):
        raise DeriveError(f"{claim} Delete a summary; if it is data, move it up among the other rows.")
    notes.append(f"{claim} If that is a summary, delete it.")


def _evidence(written: list[Array], floats: list[Array], depth: int) -> tuple[float, list[str]]:
    """The chance that the last `depth` values would look as much like a summary, and what they match."""
    known = [statistics(values[:-depth]) for values in floats]
    chance = 1.0
    names: list[str] = []
    for place in range(-depth, 0):
        pairs = [(figure(values[place]), own) for values, own in zip(written, known, strict=True)]
        shared = shared_statistics(pairs)
        if not shared:
            # One match in the midst of the data is a coincidence.
            return (chance, names) if sum(name in _TELLING for name in names) > 1 else (1.0, [])
        if shared[0] in _TELLING and shared[0] not in names:
            for found, own in pairs:
                is_sum = shared[0] == "sum" and found.value > own["maximum"][0]
                luck = found.chance(own["standard deviation"][0])
                chance *= min(luck, _CHANCE_OF_A_SUM) if is_sum else luck
        names.append(shared[0])
    # The more rows are tried, the more ways there are to match.
    return chance * math.factorial(min(depth, 3)), names
