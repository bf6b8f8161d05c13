"""Which group each row belongs to."""

import re
from collections.abc import Sequence

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Integers
from derive.runtime.data.inputs import listed
from derive.tables.base.cells import code
from derive.tables.base.records import Column, Table
from derive.tables.base.vocabulary import MISSING_LABELS
from derive.tables.base.wording import quoted, tidy
from derive.tables.structure.summaries import is_summary, may_be_summary

NO_GROUP = -1


def read_labels(
    table: Table, column: Column, only: Sequence[str] | None, notes: list[str]
) -> tuple[list[str], Integers]:
    """The labels as first seen, and for each row its label's index or NO_GROUP."""
    cells = list(column.cells)
    tidied = {cell: tidy(cell) for cell in dict.fromkeys(cells)}
    labels = [
        label
        for label in dict.fromkeys(tidied.values())
        if label.casefold() not in MISSING_LABELS or (label and label in (only or ()))
    ]
    if not labels:
        raise DeriveError(f"The {column} has no labels. Give --group none to read the values as one sample.")
    positions = {label: k for k, label in enumerate(labels)}
    lookup = {cell: positions.get(label, NO_GROUP) for cell, label in tidied.items()}
    members = np.fromiter(map(lookup.__getitem__, cells), np.int64, len(cells))
    sizes = np.bincount(members[members != NO_GROUP])
    if "" in tidied and members[0] != NO_GROUP and (sizes.max() == 1 or 2 * sizes.sum() <= len(cells)):
        problem = "has no group. If it belongs to the group above, fill the labels down."
        raise table.bad_cell(column, cells.index(""), problem)
    if only is None:
        if "NA" in tidied and all(re.fullmatch("[A-Z]{2,5}", label) for label in labels):
            problem = "may be a group or a missing label. Name the groups you want with --groups."
            raise table.bad_cell(column, cells.index("NA"), problem)
        largest = sizes.max()
        for k, label in enumerate(labels):
            # A summary has a row in all, or one for each group.
            is_few = sizes[k] == 1 or sizes[k] < min(len(labels), largest)
            if is_few and (is_summary(label) or (len(label) > 2 and may_be_summary(label))):
                problem = "looks like a summary row. Delete it, or name the groups you want with --groups."
                raise table.bad_cell(column, int((members == k).argmax()), problem)
    if alike := _lookalikes(labels):
        # Short labels, such as the genotypes Aa and aa, often differ on purpose.
        if only is None and sum(map(str.isalpha, alike[1])) > 1 and len(alike[1]) > 2:
            problem = (
                f"is nearly the label {quoted(alike[0])}. Spell them the same if they are one group, or name "
                "the groups with --groups if they are two."
            )
            raise table.bad_cell(column, int((members == positions[alike[1]]).argmax()), problem)
        notes.append(f"The labels {listed(alike)} are alike, but were kept as separate groups.")
    return labels, members


def _lookalikes(labels: list[str]) -> list[str]:
    seen: dict[str, str] = {}
    for label in labels:
        first = seen.setdefault(code(label).replace(" ", "").rstrip("."), label)
        if first != label:
            return [first, label]
    return []
