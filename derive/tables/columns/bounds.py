"""Signs that a spare column bounds the values: detection limits, ends of intervals and entry ages."""

import math
import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.tables.base import vocabulary as words
from derive.tables.base.arithmetic import UNLIKELY, cell_figure
from derive.tables.base.cells import code, is_missing, is_number, is_reading, limit
from derive.tables.base.records import Column
from derive.tables.base.wording import folded, quoted
from derive.tables.columns.flagged import Roles
from derive.tables.columns.states import every_row, states, written_state
from derive.tables.columns.status import argument
from derive.tables.columns.units import LEFT, RIGHT
from derive.tables.sources.frames import SeriesCells

# A column with the name of an end is one if this share of its rows are in order: real files hold slips.
_MOSTLY = 0.8


def _numbers(column: Column) -> Floats:
    """For the column's spread of rows; NaN where there is no finite number."""
    known = {cell: cell_figure(limit(cell)[1]) for cell in column.sample}
    return np.array([found.value if (found := known.get(cell)) else np.nan for cell in column.spread])


def holds_limits(column: Column, roles: Roles) -> str | None:
    """Such as `<0.5` beside the value 0.5, a bare `<` or `ND`, or a column of detection limits."""
    if not roles.values:
        return None
    value = roles.values[0]
    # ProUCL, the usual program for such data, flags `lead` in a column `d_lead`.
    is_named = words.DETECTION.fullmatch(column.key) is not None or column.key == f"d_{value.key}"
    if is_named and {code(cell) for cell in column.sample} <= words.YES | words.NO:
        if roles.left or len(column.sample) < 2 or any(limit(cell)[0] for cell in value.entries):
            return None
        return (
            f"may mark values below a limit. Give --left {argument(column, ['CODE'])} with the code for those"
        )
    # Most long columns are plain numbers, and are passed over at once.
    is_stored = isinstance(column.cells, SeriesCells) and column.cells.floats is not None
    text = "" if is_stored else " ".join(column.cells)
    signed = {
        cell: written_state(cell) for cell in (column.entries if re.search(r"[<>≤]|\+(?!\d)", text) else ())
    }
    signed = {cell: state for cell, state in signed.items() if state in (LEFT, RIGHT)}
    bare = _bare_marks(column)
    if signed or bare or is_named:
        read = states(roles, every_row(column))
        for cell, own, state in zip(column.cells, value.cells, read.tolist(), strict=True):
            if cell in bare and state != bare[cell]:
                side, flag = ("below", "left") if bare[cell] == LEFT else ("above", "censored")
                return f"holds {quoted(cell)}, as if {side} a limit. Give --{flag} {argument(column, [cell])}"
            if cell in signed and state != signed[cell] and _is_same(cell, own):
                left = " or mark such rows with --left" * (signed[cell] == LEFT)
                return (
                    f"holds {quoted(cell)} where the value is {quoted(own)}. Give --value {column.flag}{left}"
                )
            if is_named and state != LEFT and LEFT not in read and _is_at_limit(own, cell):
                return "may hold detection limits that some values are below. Write those values like <0.5"
    return None


def _bare_marks(column: Column) -> dict[str, int]:
    """The cells that put a value beyond a limit without giving it, each with its side."""
    is_remarks, is_flags = (names.fullmatch(column.key) for names in (words.REMARK, words.QUALIFIER))
    # Among numbers, ND is that column's own reading.
    if not is_remarks and any(map(is_reading, column.sample)):
        return {}
    marks = {}
    for cell in column.entries:
        key = folded(cell).strip("'")
        if words.NOT_DETECTED.fullmatch(key) or (is_flags and words.UNDETECTED_FLAG.fullmatch(key)):
            marks[cell] = LEFT
        elif words.ABOVE_RANGE.fullmatch(key):
            marks[cell] = RIGHT
    others = column.sample.keys() - marks.keys()
    are_initials = len(others) > 1 and all(len(cell) == 2 for cell in others)
    if (len(others) > 3 or are_initials) and not is_remarks and not is_flags:
        # Among such codes, two or three letters may mean anything.
        return {cell: side for cell, side in marks.items() if not cell.isalpha() or len(cell) > 3}
    return marks


def _is_same(signed: str, plain: str) -> bool:
    """Or half of it, which people put in place of a value below a limit."""
    bound, value = cell_figure(limit(signed)[1]), cell_figure(plain)
    if bound is None or value is None:
        return False
    return value.value == bound.value or (limit(signed)[0] == "<" and value.value == bound.value / 2)


def _is_at_limit(cell: str, bound: str) -> bool:
    value, lowest = cell_figure(cell), cell_figure(bound)
    return lowest is not None and (is_missing(cell) if value is None else value.value <= lowest.value)


def _in_order(low: Floats, high: Floats, share: float = 1.0) -> bool:
    both = np.isfinite(low) & np.isfinite(high)
    is_open = np.isfinite(low) != np.isfinite(high)
    if not (np.isfinite(low).any() and np.isfinite(high).any()):
        return False
    # Equal columns say the same, unless one has blanks where the other has none.
    return bool(((low < high) | is_open).any() and (low <= high).sum() >= share * both.sum())


def _are_ends(lower: Column, upper: Column) -> bool:
    """By their names, or since they share their numbers and one is open, as a schedule of inspections is."""
    is_twin = lower.key != upper.key == lower.key.replace("lower", "upper")
    is_lower = words.LOWER.fullmatch(lower.key) or is_twin
    is_upper = words.UPPER.fullmatch(upper.key) or is_twin
    is_pair = (is_lower or words.PLAIN_LOWER.fullmatch(lower.key) or lower.key + "2" == upper.key) and (
        is_upper or words.PLAIN_UPPER.fullmatch(upper.key)
    )
    if is_pair or is_lower or is_upper:
        low, high = _numbers(lower), _numbers(upper)
        varies = min(len(set(lower.spread)), len(set(upper.spread))) > 1
        return bool(is_pair or varies) and _in_order(low, high, _MOSTLY if is_lower or is_upper else 1.0)
    shared = lower.sample.keys() & upper.sample.keys()
    if len(shared) < 2 or 2 * len(shared) <= len(upper.sample):
        return False
    low, high = _numbers(lower), _numbers(upper)
    is_open = (np.isfinite(low) & np.isnan(high)).any() or (~(low > 0) & (high > 0)).any()
    return bool(is_open and (low < high).sum() > 2 and _in_order(low, high))


def _is_entry(column: Column, value: Column, roles: Roles) -> bool:
    """By its name; or, in life data, by lying below the values in every row, which chance would not do."""
    # A column that numbers the rows may be called `entry` too.
    if column.spread[:3] == ["1", "2", "3"] and len(column.sample) == len(column.spread):
        return False
    if words.ENTRY.fullmatch(column.key) or (roles.ends and words.LOWER.fullmatch(column.key)):
        is_late = any(is_number(cell) and code(cell) != "0" for cell in column.entries)
        return is_late and _in_order(_numbers(column), _numbers(value), _MOSTLY)
    if not roles.status or not column.is_numeric:
        return False
    low, high = _numbers(column), _numbers(value)
    both = np.isfinite(low) & np.isfinite(high)
    low, high = low[both], high[both]
    if not (low < high).all():
        return False
    # The share of the ways to pair the columns' cells in which each lies below its value.
    choices = np.searchsorted(np.sort(low), np.sort(high)) - np.arange(len(low))
    return bool(np.log(choices / (len(low) - np.arange(len(low)))).sum() < math.log(UNLIKELY))


def fills_gaps(column: Column, roles: Roles) -> str | None:
    """As the ages of survivors do, beside a column with only the ages at failure."""
    if not roles.values or not column.is_numeric:
        return None
    gaps = np.array([is_missing(cell) for cell in roles.values[0].spread])
    if gaps.sum() < 2 or gaps.all():
        return None
    own, values = _numbers(column), _numbers(roles.values[0])
    if np.isfinite(own[gaps]).sum() < 2 or (np.abs(own - values) > 0).any():
        return None
    return (
        f"has numbers where {roles.values[0]} has none, and those rows would be dropped. If they are units "
        "still running, write each among the values, like 120+"
    )


def bounds_values(column: Column, roles: Roles) -> str | None:
    value = roles.measured[-1]
    entry = f"--entry {column.flag} if units were first seen at that age"
    if not roles.entry and _is_entry(column, value, roles):
        return f"may say that units entered late. Give {entry}"
    if roles.ends:
        return None
    if _are_ends(column, value):
        late = f", {entry}" * (not roles.entry)
        return f"lies below the values in {value}. Give {_as_ends(column, value)}{late}"
    return (
        f"lies above the values in {value}. Give {_as_ends(value, column)}"
        if _are_ends(value, column)
        else None
    )


def _as_ends(lower: Column, upper: Column) -> str:
    return f"--lower {lower.flag} --upper {upper.flag} if each unit failed between the two"


def refuse_unread_ends(numeric: Sequence[Column]) -> None:
    """Before two such columns are taken for two groups."""
    named = [
        c
        for c in numeric
        if len(numeric) == 2 or words.PLAIN_LOWER.fullmatch(c.key) or words.LOWER.fullmatch(c.key)
    ]
    for lower, upper in product(named, numeric):
        if lower is not upper and _are_ends(lower, upper):
            raise DeriveError(
                f"The {lower} and {upper} may be the ends of intervals. Give {_as_ends(lower, upper)}, "
                f"--entry {lower.flag} --value {upper.flag} if it was watched from one to the other, or "
                "--wide if each column is a group."
            )
