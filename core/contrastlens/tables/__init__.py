"""Files to typed tables."""

from contrastlens.tables.options import ReadOptions
from contrastlens.tables.reader import convert, read_table
from contrastlens.tables.table import Table

__all__ = ["ReadOptions", "Table", "convert", "read_table"]
