"""What was read from a table."""

from dataclasses import dataclass

from derive.runtime.data.group import Group


@dataclass(frozen=True)
class Dataset:
    """The groups as first seen, how many missing values were dropped, and how the source was read."""

    groups: tuple[Group, ...]
    dropped: int
    notes: tuple[str, ...]
    source: str
