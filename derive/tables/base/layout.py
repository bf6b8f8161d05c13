"""What the caller says about a table."""

from dataclasses import dataclass

from derive.runtime.base.errors import DeriveError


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

    def check(self) -> None:
        """Refuse flags that cannot be right for any table."""
        if self.decimal not in (None, "point", "comma"):
            raise DeriveError(f"--decimal takes point or comma, not {self.decimal!r}.")
        if self.skip is not None and (not isinstance(self.skip, int) or self.skip < 0):
            raise DeriveError(f"--skip takes a number of lines from 0 up, not {self.skip!r}.")
        status = [f"--{name}" for name in ("event", "censored") if getattr(self, name) is not None]
        if len(status) + self.uncensored > 1:
            raise DeriveError("Give only one of --event, --censored and --uncensored.")
        long = [f"--{name}" for name in ("value", "group", "count") if getattr(self, name) is not None]
        if self.wide and long + status:
            raise DeriveError(
                f"--wide makes each column a group, so {(long + status)[0]} does not apply. "
                "Choose columns with --groups, and write a censored value like 120+."
            )
