"""Files to typed tables.

`reader` shows the route: `source` unpacks the bytes and tells the format; text and workbooks give a
`grid`, in which `layout` finds the table; the other `formats` name their own columns; and the
schema gives each column its type.
"""

from contrastlens.schema.texts import convert
from contrastlens.tables.options import ReadOptions
from contrastlens.tables.reader import read_table
from contrastlens.tables.table import Table

__all__ = ["ReadOptions", "Table", "convert", "read_table"]
