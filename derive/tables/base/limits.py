"""How large a table may be."""

from derive.runtime.base.errors import DeriveError

MOST_BYTES = 200_000_000
MOST_CELLS = 20_000_000
# A workbook's XML is far wordier than the same table as text.
MOST_UNPACKED_BYTES = 1_000_000_000


def too_large() -> DeriveError:
    return DeriveError(
        f"The table is past the size limit of {MOST_BYTES // 10**6} MB or {MOST_CELLS:,} cells. "
        "Delete unused columns, merge equal values into a --count column, or pass arrays from Python."
    )
