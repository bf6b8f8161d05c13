"""Python containers that could be taken for a list of groups, and are something else."""

import re
from collections.abc import Mapping, Sequence, Sized
from numbers import Real
from typing import Any

from derive.runtime.base.errors import DeriveError

_COLUMN_NAME = re.compile(
    r"groups?|values?|labels?|status|events?|(is.?|right.?)?cens(or(ed|ing)?)?|suspended|run.?out|counts?|"
    r"freq(uency)?|(life.?)?times?|time.to.\w+|durations?|hours|cycles",
    re.IGNORECASE,
)
# Beside values this large, a list of 0 and 1 is hardly a sample from the same family.
_FAR_FROM_A_FLAG = 20


def is_columns(data: object) -> bool:
    """Whether this is a table held as a mapping from the names of its columns to their cells."""
    return isinstance(data, Mapping) and _column_name(data) is not None and _is_rectangular(data)


def refuse_columns(data: Mapping[Any, Any]) -> None:
    name = _column_name(data) or _flags_name(data)
    if name is not None:
        raise DeriveError(
            f"The key {name!r} looks like a column of a table, and a mapping here is from label to values. "
            "Pass a table to derive.bayes_factor as a frame, or give censored groups as "
            "scipy.stats.CensoredData. If each entry is a group, pass list(data.values())."
        )


def refuse_rows(data: object) -> None:
    """Rows of (time, status) would pass for many groups of two."""
    pairs: Sequence[Any] = data if isinstance(data, list | tuple) else []
    if len(pairs) > 2 and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        columns = dict(enumerate(zip(*pairs, strict=True)))
        if _flags_name(columns) is not None:
            raise DeriveError(
                "These look like rows of (time, status), and a list here is of groups. Give censored data as "
                "scipy.stats.CensoredData or as a frame. If each pair is a group, label them in a mapping."
            )


def is_grouped(data: object) -> bool:
    """What pandas' groupby or Polars' group_by returns."""
    return any(kind.__name__.endswith("GroupBy") for kind in type(data).__mro__)


def grouped_series(data: Any) -> tuple[list[tuple[str, Any]], int]:
    """The labelled groups of a pandas groupby, and how many rows it left out for having no label."""
    if getattr(getattr(data, "obj", None), "ndim", None) != 1:
        raise DeriveError(
            'These are groups of whole rows. Choose the values, as in df.groupby("group")["value"], or pass '
            "the frame itself with value= and group=."
        )
    # A category that no row has comes as an empty group.
    keyed = [(key if isinstance(key, tuple) else (key,), series) for key, series in data if len(series)]
    groups = [(", ".join(map(_label, key)), series) for key, series in keyed if not any(map(is_null, key))]
    return groups, len(data.obj) - sum(len(series) for _, series in groups)


def is_null(item: object) -> bool:
    """None, NaN, or what NumPy and pandas put in their place."""
    return item is None or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant") or item != item


def _label(key: object) -> str:
    # One missing label turns a column of whole numbers into floats.
    return str(key).removesuffix(".0") if isinstance(key, float) else str(key)


def _column_name(data: Mapping[Any, Any]) -> str | None:
    names = [key for key in data if isinstance(key, str) and _COLUMN_NAME.fullmatch(key.strip())]
    return names[0] if names and len(data) > 1 else None


def _is_rectangular(data: Mapping[Any, Any]) -> bool:
    for cells in data.values():
        unfit = isinstance(cells, str | bytes | set | frozenset | Mapping) or getattr(cells, "ndim", 1) != 1
        if unfit or not isinstance(cells, Sized) or not hasattr(cells, "__iter__"):
            return False
    return len(set(map(len, data.values()))) == 1


def _flags_name(data: Mapping[Any, Any]) -> str | None:
    """The key of a list of 0 and 1 beside as many measurements."""
    if len(data) != 2 or not _is_rectangular(data):
        return None
    for key, other in (list(data), list(data)[::-1]):
        if all(isinstance(cell, Real) and cell in (0, 1) for cell in data[key]) and len(set(data[key])) == 2:
            numbers = (float(cell) for cell in data[other] if isinstance(cell, float | Real))
            if any(number >= _FAR_FROM_A_FLAG or number % 1 > 0 for number in numbers):
                return str(key)
    return None
