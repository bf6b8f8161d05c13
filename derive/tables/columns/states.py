"""Whether a row failed, as far as that shows at a glance; and refusing to lose rows because of it."""

import math
from collections.abc import Callable

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Integers
from derive.runtime.data.inputs import listed
from derive.tables.base import vocabulary as words
from derive.tables.base.arithmetic import UNLIKELY
from derive.tables.base.cells import code, infinity, is_missing, limit, numeral
from derive.tables.base.layout import Layout
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import counted, folded
from derive.tables.columns.flagged import Roles, conditions, flagged_roles, ignored
from derive.tables.columns.status import argument, marked_codes
from derive.tables.columns.units import EXACT, INTERVAL, LEFT, RIGHT, UNKNOWN, kind_of


def states(roles: Roles, rows: Integers) -> Integers:
    """Whether each row is EXACT, RIGHT or LEFT, as far as that shows without checking its cells."""
    found = np.full(len(rows), EXACT)

    def each(column: Column, test: Callable[[str], int]) -> Integers:
        cells = column.take(rows)
        known = {cell: test(cell) for cell in set(cells)}
        return np.fromiter(map(known.__getitem__, cells), np.int64, len(cells))

    if roles.kind:
        found = each(roles.kind, kind_of)
        return np.where(found == INTERVAL, EXACT, found)
    if status := roles.status:
        marked, is_event = marked_codes(status), status.flag == "event"
        found = each(status.column, lambda cell: RIGHT if (code(cell) in marked) != is_event else EXACT)
        # A row with no value and no status says nothing at all.
        is_blank = np.min([each(column, is_missing) for column in (status.column, *roles.measured)], axis=0)
        is_blank *= bool(roles.measured)
        found[is_blank > 0] = UNKNOWN
    elif roles.ends:
        no_lower, no_upper = (each(end, lambda c: is_missing(c) or infinity(c) != 0) for end in roles.ends)
        found = np.where(no_upper, np.where(no_lower, UNKNOWN, RIGHT), EXACT)
    elif roles.values:
        found = each(roles.values[0], written_state)
    if left := roles.left:
        below = marked_codes(left)
        found[each(left.column, lambda cell: code(cell) in below) > 0] = LEFT
    return found


def written_state(cell: str) -> int:
    if cell[:1].isdigit() and cell[-1].isdigit():
        return EXACT
    sign = limit(cell)[0]
    return (
        UNKNOWN if is_missing(cell) else LEFT if sign == "<" else RIGHT if sign or numeral(cell)[1] else EXACT
    )


def every_row(column: Column) -> Integers:
    return np.arange(len(column.cells))


def _tells_outcome(column: Column, roles: Roles, always: bool) -> str | None:
    """What the units still running have in this column, if no failure has the same.

    Unless `always`, that must be a blank or a word for it, or the column be named as failure modes.
    """
    is_worded = any(words.RUNNING.search(folded(cell)) for cell in column.sample)
    is_mode = is_worded or words.FAILURE_MODE.fullmatch(column.key) is not None
    if not (is_mode or "" in column.entries or (always and (roles.status or roles.kind))):
        return None
    read = states(roles, every_row(column))
    running, failed = (set(column.take(np.flatnonzero(which))) for which in (read == RIGHT, read == EXACT))
    if not running or not failed or running & failed or not (always or is_mode or running == {""}):
        return None
    return (
        f"In {column}, the units still running have {listed(sorted(running - {''})) or 'no label'} and the "
        "failures never do, so it tells what became of a unit."
    )


def refuse_status_as_groups(roles: Roles, is_guessed: bool) -> None:
    """Such as failure modes, which would leave each group only its failures."""
    column = roles.group
    if column and (said := _tells_outcome(column, roles, is_guessed)):
        keep = f", --group {column.flag} if these are groups all the same"
        raise DeriveError(
            f"{said} Give --group none for one sample{keep * (not _tells_outcome(column, roles, False))}, "
            "or --group with another column."
        )


def refuse_status_as_filter(table: Table, layout: Layout) -> None:
    """To keep one failure mode loses the units that did not fail that way, and they bear on it too."""
    roles = flagged_roles(table, layout)
    meant = [*ignored(table, layout), *roles.used]
    for column in conditions(table, layout):
        if column not in meant and (said := _tells_outcome(column, roles, False)):
            raise DeriveError(
                f"{said} --where would keep rows by their status. For one failure mode, give --event "
                f"{argument(column, ['MODE'])}, which takes the rest as censored; or add "
                f"--ignore {column.flag}."
            )


def refuse_selective_loss(table: Table, roles: Roles, column: Column, lost: Integers, kept: Integers) -> None:
    """`lost` are the rows that have nothing in this column, and would be dropped."""
    of_lost = states(roles, lost)
    if not (of_lost != UNKNOWN).any():
        return
    of_kept = states(roles, kept)
    gone, left = (np.bincount(found, minlength=UNKNOWN + 1)[:INTERVAL] for found in (of_lost, of_kept))
    for state, name in ((RIGHT, "still running"), (LEFT, "below a limit"), (EXACT, "that failed")):
        mine, others = int(gone[state]), int(gone.sum() - gone[state])
        if not mine or left.sum() == left[state]:
            continue
        is_most = not left[state] or (not others and mine > max(1, left[state]))
        if is_most or _chance(mine, others, int(left[state]), int(left.sum() - left[state])) < UNLIKELY:
            raise table.bad_cell(
                column,
                int(lost[(of_lost == state).argmax()]),
                f"would drop its row. So would go {mine} of the {counted(mine + int(left[state]), 'row')} of "
                f"units {name}, which would bias the result. Fill these cells in, or delete the rows"
                + ", or give --group none." * (column is roles.group)
                + "." * (column is not roles.group),
            )


def _chance(mine: int, others: int, mine_kept: int, others_kept: int) -> float:
    """That rows lost at random include as many of one state: the hypergeometric tail of Fisher's test."""

    def ways(n: int, k: int) -> float:
        return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)

    own, rest, lost = mine + mine_kept, others + others_kept, mine + others
    total = ways(own + rest, lost)
    return sum(math.exp(ways(own, k) + ways(rest, lost - k) - total) for k in range(mine, min(own, lost) + 1))
