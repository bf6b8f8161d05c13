"""One group's observations."""

from dataclasses import dataclass, field

import numpy as np

from derive.runtime.base.types import Array, Integers


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True)
class Origin:
    """Where a group's numbers stand in a table: each column's name, numbers and their rows."""

    columns: tuple[tuple[str, Array, Integers], ...]

    def of(self, value: object) -> str:
        """Such as "row 4, column 'hours'"; empty if no cell holds the value."""
        for name, values, rows in self.columns:
            if (found := np.asarray(values == value)).any():
                return f"row {rows[found.argmax()]}, {name}"
        return ""


@dataclass(frozen=True)
class Group:
    """The units of one group, by what is known of each one's value X.

    | field            | the unit has       | and contributes      |
    |------------------|--------------------|----------------------|
    | `failures`       | X = x              | f(x)                 |
    | `censored`       | X > x              | S(x)                 |
    | `left`           | X <= x             | F(x)                 |
    | `lower`, `upper` | lower < X <= upper | S(lower) - S(upper)  |

    Values lie along the last axis, and any axes before it make a batch of data sets. They are finite:
    float64, or objects (`Decimal`, `Fraction`, `int`) where they are known exactly. A count says how many
    units the value at its position stands for; `None` means one each.

    An entry is the age at which the unit at its position was first seen, still working, and divides its
    contribution by S(entry). It is -inf for a unit seen from the start, and `None` means that all were.
    A left-censored unit that entered late is an interval from its entry.
    """

    label: str
    failures: Array
    censored: Array = field(default_factory=_nothing)
    failure_counts: Integers | None = None
    censored_counts: Integers | None = None
    left: Array = field(default_factory=_nothing)
    left_counts: Integers | None = None
    lower: Array = field(default_factory=_nothing)
    upper: Array = field(default_factory=_nothing)
    interval_counts: Integers | None = None
    failure_entries: Array | None = None
    censored_entries: Array | None = None
    interval_entries: Array | None = None
    origin: Origin | None = field(default=None, repr=False, compare=False)

    @property
    def n_failures(self) -> int:
        """The units with an exact value."""
        return _units(self.failures, self.failure_counts)

    @property
    def n_censored(self) -> int:
        """The right-censored units."""
        return _units(self.censored, self.censored_counts)

    @property
    def n_left(self) -> int:
        return _units(self.left, self.left_counts)

    @property
    def n_interval(self) -> int:
        return _units(self.upper, self.interval_counts)

    @property
    def n_late(self) -> int:
        """The units that have an entry; in a batch, those of its first data set."""
        late = (
            (entries.reshape(-1, entries.shape[-1])[0] > -np.inf, counts)
            for entries, counts in self.entries
            if entries.size
        )
        return sum(int(mask.sum() if counts is None else counts[mask].sum()) for mask, counts in late)

    @property
    def size(self) -> int:
        return self.n_failures + self.n_censored + self.n_left + self.n_interval

    @property
    def entries(self) -> list[tuple[Array, Integers | None]]:
        """The entries of each kind of unit that has them, with their counts."""
        kinds = (
            (self.failure_entries, self.failure_counts),
            (self.censored_entries, self.censored_counts),
            (self.interval_entries, self.interval_counts),
        )
        return [(entries, counts) for entries, counts in kinds if entries is not None]

    @property
    def arrays(self) -> list[Array]:
        """All that hold values or entries, starting with `failures` and `censored`."""
        entries = [entries for entries, _ in self.entries]
        return [self.failures, self.censored, self.left, self.lower, self.upper, *entries]

    @property
    def is_right_censored_at_most(self) -> bool:
        """Whether `failures` and `censored` say all there is."""
        return not self.entries and not any(values.size for values in self.arrays[2:])


def _units(values: Array, counts: Integers | None) -> int:
    return int(values.shape[-1] if counts is None else counts.sum())
