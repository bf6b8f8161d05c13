"""Which columns hold the values and the groups, where no flag says."""

import re
from collections.abc import Sequence
from dataclasses import replace

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.inputs import listed
from derive.tables.base import vocabulary
from derive.tables.base.cells import code, is_date
from derive.tables.base.layout import Layout
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import NO_DATES, folded, quoted
from derive.tables.columns.bounds import refuse_unread_ends
from derive.tables.columns.flagged import Roles, flagged_roles, listing, waived
from derive.tables.columns.states import refuse_status_as_groups
from derive.tables.columns.status_signs import looks_like_status, unexplained
from derive.tables.columns.unread import refuse_pooled, refuse_unread, refuse_unread_kinds
from derive.tables.columns.wide import left_out, refuse_doubtful


def assign_roles(
    table: Table, layout: Layout, only: Sequence[str] | None, discrete: bool, notes: list[str]
) -> Roles:
    """Flags come first, then usual names. A column left over is asked about if it could matter."""
    roles = flagged_roles(table, layout)
    value, group, taken = next(iter(roles.values), None), roles.group, roles.used
    free = [column for column in table.columns if column not in taken + waived(table, layout)]
    if not layout.wide:
        value = value or (None if roles.ends else _claim(free, vocabulary.VALUE_NAMES, "value"))
        group = group or (_claim(free, vocabulary.GROUP_NAMES, "group") if layout.group is None else None)
    has_value = bool(value or roles.ends)
    refuse_unread_kinds([c for c in free if not (layout.uncensored and looks_like_status(c))], roles)
    if not (roles.status or roles.kind):
        free = _without_status(table, free, layout, has_value)
    spare = [column for column in free if column.sample]
    free = [column for column in spare if not _is_beside_the_point(column, table)]
    may_be_wide = layout.wide or not (value or group or taken or layout.group)
    if may_be_wide:
        extras = left_out([column for column in free if column.is_numeric], only, notes)
        free = [column for column in free if column not in extras]
    numeric = [column for column in free if column.is_numeric]
    if layout.wide:
        _refuse_long(free, numeric)
    elif not has_value and not only:
        refuse_unread_ends(numeric)
    if layout.wide or (may_be_wide and _is_wide(table, free, only)):
        return _wide_roles(table, layout, numeric, only)
    if not has_value:
        value = _sole_measurement(table, numeric, may_be_wide=not (group or taken))
    roles = replace(roles, values=(value,) if value else (), group=group)
    free, spare = ([column for column in columns if column is not value] for columns in (free, spare))
    refuse_unread(spare, roles, layout, discrete)
    is_guessed = not group and layout.group is None and layout.value is None
    if is_guessed:
        roles = replace(roles, group=_sole_grouping(free, value or roles.measured[0]))
    refuse_status_as_groups(roles, is_guessed)
    refuse_pooled([column for column in spare if column is not roles.group], roles, table)
    return roles


def _claim(free: list[Column], names: frozenset[str], flag: str) -> Column | None:
    named = [column for column in free if column.key in names]
    if len(named) > 1:
        positions = " or ".join(str(column.position) for column in named)
        raise DeriveError(f"Several columns are named {quoted(named[0].name)}. Give --{flag} {positions}.")
    if named:
        free.remove(named[0])
    return named[0] if named else None


def _without_status(table: Table, free: list[Column], layout: Layout, has_value: bool) -> list[Column]:
    suspects = [column for column in free if looks_like_status(column)]
    numeric = [column for column in free if column.is_numeric and not _is_beside_the_point(column, table)]
    if layout.wide:
        # Groups may well be called C, D and E, or hold only small counts.
        suspects = [c for c in suspects if not c.is_numeric or vocabulary.STATUS.fullmatch(c.key)]
    elif not has_value and len(numeric) == 1 and not vocabulary.STATUS.fullmatch(numeric[0].key):
        suspects = [column for column in suspects if column is not numeric[0]]
    if suspects and not layout.uncensored:
        # A column of codes says more than remarks do.
        suspect = max(reversed(suspects), key=lambda column: not vocabulary.REMARK.fullmatch(column.key))
        may_be_wide = layout.wide or (
            not has_value and _is_wide(table, [c for c in numeric if c not in suspects], None)
        )
        raise unexplained(suspect, may_be_wide)
    return [column for column in free if column not in suspects]


def _is_beside_the_point(column: Column, table: Table) -> bool:
    """Row names and remarks."""
    if vocabulary.REMARK.fullmatch(column.key):
        return True
    unnamed_first = table.has_header and not column.name and column.position == 1
    named = vocabulary.ROW_NAME.fullmatch(column.key) is not None
    is_whole = not column.is_numeric or all(code(cell).isdigit() for cell in column.sample)
    return (unnamed_first or named) and is_whole and len(column.sample) == column.sample.total()


def _is_wide(table: Table, free: list[Column], only: Sequence[str] | None) -> bool:
    """Whether the columns can only be groups, and not different variables."""
    numeric = [column for column in free if column.is_numeric]
    if not table.has_header or len(numeric) < 2:
        return False
    if any(column.repeats for column in free if column not in numeric):
        return False
    if only and {folded(label) for label in only} <= {column.key for column in numeric}:
        return True
    for column in numeric:
        name = re.sub(r"\s*[(\[].*", "", column.key)
        if vocabulary.VARIABLE.fullmatch(name) or vocabulary.COUNT.fullmatch(name):
            return False
    if list(numeric[0].cells[:5]) in (list("12345"), list("01234")):
        return False
    repeating = sum(column.repeats for column in numeric)
    is_ragged = not all(column.cells[-1] for column in numeric)
    return not repeating or (is_ragged and repeating == len(numeric))


def _refuse_long(free: list[Column], numeric: list[Column]) -> None:
    labels = [column for column in free if column.key in vocabulary.GROUP_NAMES]
    values = [column for column in numeric if column.key in vocabulary.VALUE_NAMES]
    if len(numeric) == 1:
        labels, values = labels or [column for column in free if column.repeats], numeric
    if labels := [column for column in labels if values and column is not values[0]]:
        raise DeriveError(
            f"--wide makes each column a group, but this table has its values in {values[0]} and their "
            f"groups in {labels[0]}. Replace --wide with --value {values[0].flag} --group {labels[0].flag}."
        )


def _wide_roles(table: Table, layout: Layout, numeric: list[Column], only: Sequence[str] | None) -> Roles:
    if not numeric:
        raise DeriveError(f"--wide: no column holds numbers. {listing(table)}")
    if not table.has_header and layout.header is None:
        first = listed([column.cells[0] for column in table.columns])
        raise DeriveError(
            f"Row {table.row_numbers[0]} holds {first}. Give --header if these are the groups' labels, "
            "or --no-header if they are values."
        )
    names = [column.name for column in numeric]
    if table.has_header and len(set(names) - {""}) < len(names) and not only:
        raise DeriveError(f"With a column per group, each needs a name of its own. {listing(table)}")
    if not only:
        refuse_doubtful(numeric)
    return Roles(tuple(numeric), wide=True)


def _sole_measurement(table: Table, numeric: list[Column], may_be_wide: bool) -> Column:
    if len(numeric) == 1:
        return numeric[0]
    dates = [column for column in table.columns if column.sample and all(map(is_date, column.sample))]
    if not numeric and dates:
        raise DeriveError(f"No column of values was found, and {dates[0]} holds dates. {NO_DATES}")
    if not numeric:
        raise DeriveError(f"No column of values was found. {listing(table)} Name it with --value.")
    advice = "Name it with --value, and the groups' column, if there is one, with --group."
    if may_be_wide:
        advice += " If each column is a group, give --wide"
        advice += "." if table.has_header else ", with --header if the first row holds their labels."
    raise DeriveError(f"Which column holds the values? {listing(table)} {advice}")


def _sole_grouping(free: list[Column], value: Column) -> Column | None:
    """With no flags, labels beside a column of numbers are its groups; anything less plain is asked."""
    labels = [column for column in free if column.repeats and len(column.sample) > 1]
    if not labels:
        return None
    is_yes_no = {code(cell) for cell in labels[0].sample} <= vocabulary.YES | vocabulary.NO
    if len(labels) == 1 and not labels[0].is_numeric and not is_yes_no:
        return labels[0]
    choices = " or ".join(f"--group {column.flag}" for column in labels[:6])
    raise DeriveError(
        f"Are the values in {value} in groups? Give {choices} if they are, or --group none if they are "
        "one sample."
    )
