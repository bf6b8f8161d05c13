"""From a pandas, Polars or Arrow frame, or a mapping of columns, to a table, importing none of them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Integers
from derive.tables.base.cells import as_text
from derive.tables.base.records import Column, Table
from derive.tables.base.wording import tidy


class SeriesCells(Sequence[str]):
    """A series that is turned into text only as far as it is looked at."""

    def __init__(self, series: Any, rows: Integers | None = None) -> None:
        self._series, self._rows = series, rows

    def only(self, rows: Integers) -> "SeriesCells":
        return SeriesCells(self._series, rows if self._rows is None else self._rows[rows])

    @cached_property
    def floats(self) -> Floats | None:
        """The series itself, if it is stored as numbers."""
        array = np.asarray(self._series)
        if array.dtype.kind not in "iuf":
            return None
        return (array if self._rows is None else array[self._rows]).astype(np.float64)

    @cached_property
    def _items(self) -> list[object]:
        items = _as_list(self._series)
        return items if self._rows is None else [items[row] for row in self._rows.tolist()]

    def __len__(self) -> int:
        return len(self._series if self._rows is None else self._rows)

    def __iter__(self) -> Iterator[str]:
        return map(as_text, self._items)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [as_text(item) for item in self._items[index]]
        return as_text(self._items[index])


def is_frame(obj: object) -> bool:
    # Asked of the type: a lazy frame would otherwise set to work, and a series looks in its index.
    kind = type(obj)
    return hasattr(kind, "columns") and any(
        hasattr(kind, own) for own in ("iloc", "with_columns", "to_pydict")
    )


def _as_list(cells: Any) -> list[object]:
    if isinstance(cells, list | tuple) and cells and all(isinstance(c, np.timedelta64) for c in cells):
        cells = np.array(cells)
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "mM":
        # Its own list would hold nanoseconds, as plain integers.
        return list(cells.astype(f"{cells.dtype.kind}8[us]").tolist())
    convert = next((name for name in ("to_pylist", "to_list", "tolist") if hasattr(cells, name)), None)
    return list(getattr(cells, convert)() if convert else cells)


def _mapping_table(mapping: Mapping[object, Any]) -> Table:
    lists = [_as_list(cells) for cells in mapping.values()]
    if not len(lists[0]):
        raise DeriveError("The columns are empty.")
    columns = tuple(
        Column(position, tidy(as_text(name)), [as_text(cell) for cell in cells])
        for position, (name, cells) in enumerate(zip(mapping, lists, strict=True), 1)
    )
    return Table(columns, range(1, len(lists[0]) + 1), has_header=True)


def frame_table(frame: Any) -> Table:
    if isinstance(frame, Mapping):
        return _mapping_table(frame)
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    if hasattr(type(frame), "iloc"):
        # A named index holds data, such as the group; an unnamed one only numbers the rows.
        levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
        named = [(name, frame.index.get_level_values(name)) for name in levels]
        named = [*frame.items(), *named]
    elif hasattr(type(frame), "to_pydict"):
        named = list(zip(frame.column_names, frame.columns, strict=True))
    else:
        named = [(series.name, series) for series in frame.get_columns()]
    if not named or not len(frame):
        raise DeriveError("The frame is empty.")
    columns = tuple(
        Column(position, tidy(as_text(name)), SeriesCells(series))
        for position, (name, series) in enumerate(named, 1)
    )
    return Table(columns, range(1, len(frame) + 1), has_header=True)
