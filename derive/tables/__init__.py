"""Reading people's tables: text files, workbooks and data frames."""

from derive.tables.base.dataset import Dataset
from derive.tables.base.layout import Layout
from derive.tables.reader import is_table, read

__all__ = ["Dataset", "Layout", "is_table", "read"]
