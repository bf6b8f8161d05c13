"""What the caller says about a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from derive.runtime.base.errors import DeriveError

# The flags that give a column of a long table its role.
COLUMN_FLAGS = ("value", "lower", "upper", "group", "count", "entry", "kind", "event", "censored", "left")


@dataclass(frozen=True)
class Layout:
    """One field per flag. A column is a name or a 1-based position; what is left out is detected."""

    value: str | int | None = None
    """The column of measurements."""
    group: str | int | None = None
    """The column of group labels; "none" reads all rows as one group."""
    count: str | int | None = None
    """The column that says how many units a row stands for; "none" counts each row once."""
    event: str | int | None = None
    """COL or COL=CODE: rows with this code failed (default 1, true, yes), and the rest are censored."""
    censored: str | int | None = None
    """COL or COL=CODE: rows with this code are censored, and the rest failed."""
    uncensored: bool = False
    """Ignore a column that looks like a status."""
    sheet: str | int | None = None
    """The sheet of a workbook, by name or position."""
    wide: bool = False
    """Each column is a group."""
    header: bool | None = None
    """Whether the table's first row names the columns."""
    skip: int | None = None
    """How many lines stand above the table and its header."""
    delimiter: str | None = None
    """What separates the cells: one character, or "comma", "semicolon", "tab" or "space"."""
    decimal: str | None = None
    """The decimal mark: "point" or "comma"."""
    encoding: str | None = None
    """The text encoding, such as "cp1251"."""
    lower: str | int | None = None
    """The column of ages at which units were last seen working; a blank or 0 is left-censored."""
    upper: str | int | None = None
    """The column of ages at which units were found failed; a blank or inf is right-censored."""
    kind: str | int | None = None
    """The column in which each row says Left, Interval, Right or Exact."""
    left: str | int | None = None
    """COL or COL=CODE: rows with this code are left-censored."""
    entry: str | int | None = None
    """The column of ages at which units were first seen, still working."""
    where: str | Sequence[str] | Mapping[str, object] | None = None
    """COL=VALUE, or several: only these rows are read. Values for one column are alternatives."""
    ignore: str | int | Sequence[str | int] | None = None
    """Columns that mean nothing here, and so are not asked about."""

    def given(self, *names: str) -> list[str]:
        """Those of these flags that were given, as they are typed."""
        return [f"--{name}" for name in names if getattr(self, name) is not None]

    def check(self) -> None:
        """Refuse flags that cannot be right for any table."""
        if self.decimal not in (None, "point", "comma"):
            raise DeriveError(f"--decimal takes point or comma, not {self.decimal!r}.")
        if self.skip is not None and (not isinstance(self.skip, int) or self.skip < 0):
            raise DeriveError(f"--skip takes a number of lines from 0 up, not {self.skip!r}.")
        if len(self.given("event", "censored", "kind")) + bool(self.uncensored) > 1:
            raise DeriveError("Give only one of --event, --censored, --kind and --uncensored.")
        if self.wide and (long := self.given(*COLUMN_FLAGS)):
            raise DeriveError(
                f"--wide makes each column a group, so {long[0]} does not apply. "
                "Choose columns with --groups, and write a censored value like 120+ or <0.5."
            )
        ends = self.given("lower", "upper")
        if len(ends) == 1:
            raise DeriveError(f"{ends[0]} names one end of each interval. Give both --lower and --upper.")
        if ends and self.value is not None:
            raise DeriveError("--lower and --upper take the place of --value. Leave --value out.")
        if self.left is not None and self.kind is not None:
            raise DeriveError("--kind already says which rows are left-censored. Leave --left out.")
