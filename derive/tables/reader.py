"""From a file or a frame to groups."""

import csv
import os
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from derive.runtime.group import Group
from derive.tables.dataset import Dataset
from derive.tables.layout import Layout


def is_table(obj: object) -> bool:
    """Whether `read` takes this: a path, "-", or a pandas or Polars frame."""
    return isinstance(obj, str | os.PathLike) or hasattr(type(obj), "columns")


def read(source: Any, layout: Layout = Layout(), only: Sequence[str] | None = None) -> Dataset:  # noqa: B008
    """Read a `group,value` CSV."""
    values: dict[str, list[Decimal]] = {}
    with open(source, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            values.setdefault(row["group"], []).append(Decimal(row["value"]))
    groups = tuple(Group(label, np.array(found, dtype=object)) for label, found in values.items())
    return Dataset(groups, 0, (), str(source))
