"""Reading people's tables: text files, workbooks and data frames."""

from derive.tables.dataset import Dataset
from derive.tables.layout import Layout
from derive.tables.reader import is_table, read

__all__ = ["Dataset", "Layout", "is_table", "read"]
