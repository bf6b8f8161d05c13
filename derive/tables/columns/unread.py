"""The rule against misreads: a column that would change the meaning of the values is used, asked about,
or waived with --ignore.

Nothing here reads a column. Each sign only asks, so a wrong suspicion costs a flag, and never a result.
"""

from collections.abc import Callable, Sequence

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.inputs import listed
from derive.tables.base import vocabulary as words
from derive.tables.base.cells import code
from derive.tables.base.layout import Layout
from derive.tables.base.records import Column, Table
from derive.tables.columns.bounds import bounds_values, fills_gaps, holds_limits
from derive.tables.columns.flagged import Roles
from derive.tables.columns.states import every_row, states
from derive.tables.columns.status import argument, spellings_of
from derive.tables.columns.units import EXACT, INTERVAL, LEFT, RIGHT, UNKNOWN, kind_of


def _ask(column: Column, doubt: str) -> DeriveError:
    return DeriveError(f"The {column} {doubt}, or --ignore {column.flag} if it means nothing here.")


def refuse_unread(spare: Sequence[Column], roles: Roles, layout: Layout, discrete: bool) -> None:
    signs: list[Callable[[Column, Roles], str | None]] = [holds_limits, bounds_values, fills_gaps]
    signs += [_mixes_units] + [_counts_units] * (layout.count is None)
    signs += [_is_exposure if discrete else _is_plainly_exposure]
    for sign in signs:
        for column in spare:
            if doubt := sign(column, roles):
                raise _ask(column, doubt)


def refuse_unread_kinds(spare: Sequence[Column], roles: Roles) -> None:
    for column in spare:
        if roles.kind or column.is_numeric or len(column.sample) > 12:
            continue
        codes = spellings_of(column.entries)
        kinds = {key: kind_of(key) for key in codes}
        spelt = {kind for key, kind in kinds.items() if len(key) > 1}
        # Single letters need all be kinds, with an I or a telling name: L and R are more often sides.
        is_telling = INTERVAL in kinds.values() or words.STATUS_WORD.search(column.key) is not None
        is_coded = UNKNOWN not in kinds.values() and len(kinds) > 1
        if not (INTERVAL in spelt or (is_coded and (is_telling or LEFT in spelt))):
            continue
        if not {LEFT, INTERVAL} & set(kinds.values()):
            continue
        if codes.keys() <= {"left", "right", "l", "r"} and _is_a_side(column, roles):
            continue
        raise _ask(
            column,
            f"holds {listed(list(codes.values()))}, which may say how each unit is censored. Give --kind "
            f"{column.flag} if it does, --group {column.flag} if these are groups",
        )


def _is_a_side(column: Column, roles: Roles) -> bool:
    """By its name, or since units on the right have failed."""
    if words.SIDE.fullmatch(column.key):
        return True
    if not roles.status:
        return False
    failed = np.flatnonzero(states(roles, every_row(column)) == EXACT)
    return RIGHT in map(kind_of, set(column.take(failed)))


def _mixes_units(column: Column, _: Roles) -> str | None:
    if not words.UNIT_NAME.fullmatch(column.key) or column.is_numeric or len(column.sample) > 12:
        return None
    units = spellings_of(column.entries)
    if len(units) < 2 or not all(words.UNIT.fullmatch(key) or "/" in key for key in units):
        return None
    return (
        f"gives the values several units, {listed(list(units.values()))}. Convert them to one, or give "
        f"--where {argument(column, [next(iter(units.values()))])}"
    )


def _counts_units(column: Column, _: Roles) -> str | None:
    if not words.COUNT.fullmatch(column.key) or not column.is_numeric:
        return None
    codes = {code(cell) for cell in column.sample}
    is_mass = column.key.startswith("weight") and not (column.repeats and "1" in codes)
    if is_mass or codes == {"1"} or not any(map(str.isdigit, codes)):
        return None
    return (
        f"may say how many units each row stands for. Give --count {column.flag} if it does, --count none if "
        "each row is one unit"
    )


def _is_exposure(column: Column, roles: Roles) -> str | None:
    is_named = words.EXPOSURE.fullmatch(column.key) or words.EXTENT.fullmatch(column.key)
    if not is_named or not column.is_numeric or len({code(cell) for cell in column.sample}) < 2:
        return None
    # A clock that numbers the periods, which are then of one length.
    if column.key in ("hour", "time") and "".join(column.spread[:5]) in ("01234", "12345"):
        return None
    return (
        f"may say how long or how much each count in {roles.measured[0]} was taken over, and counts over "
        f"unequal exposures cannot be compared as they stand. Give --where {argument(column, ['VALUE'])} to "
        "keep one exposure"
    )


def _is_plainly_exposure(column: Column, roles: Roles) -> str | None:
    """Whatever the model: the values are whole, and they or the column are named as such."""
    value = roles.measured[0]
    is_life = roles.status or roles.kind or roles.ends or words.EXTENT.fullmatch(value.key)
    is_named = words.TALLY.fullmatch(value.key) or words.EXPOSURE.fullmatch(column.key)
    is_whole = not is_life and is_named and all(code(cell).isdigit() for cell in value.sample)
    return _is_exposure(column, roles) if is_whole else None


def refuse_pooled(spare: Sequence[Column], roles: Roles, table: Table) -> None:
    """Rows that measure different things: a column is named so, or tells apart the rows of one subject."""
    kinds = [column for column in spare if len(column.sample) > 1 and column.repeats]
    found = [c for c in spare if words.ENDPOINT.fullmatch(c.key) and (c in kinds or not c.is_numeric)]
    # With the groups given by such a column, another that spells them out adds nothing.
    groups = roles.group.spread if roles.group else [""] * len(roles.measured[0].spread)
    found = [
        column for column in found if len(set(zip(groups, column.spread, strict=True))) > len(set(groups))
    ]
    for subject in filter(_names_subjects, table.columns):
        keys = list(zip(groups, subject.spread, strict=True))
        if subject is not roles.group and 3 * len(set(keys)) <= 2 * len(keys):
            found += [c for c in kinds if len(set(zip(keys, c.spread, strict=True))) == len(keys)]
    if found:
        column = found[0]
        raise _ask(
            column,
            f"holds {listed(list(column.sample))}, so the rows may measure different things. Give --where "
            f"{argument(column, [next(iter(column.sample))])} to keep one, "
            f"--group {column.flag} to compare them",
        )


def _names_subjects(column: Column) -> bool:
    # Plain numbers under `id` often start again in each lot.
    is_id = words.IDENTIFIER.fullmatch(column.key) and not column.is_numeric
    return bool(is_id or words.SUBJECT.fullmatch(column.key)) and len(column.sample) > 1
