"""What a value means, whichever way it arrives.

A `Column` describes one column, and a `Schema` all of a table. `describing` makes them from
training data and `conforming` applies them to new data. `texts` types the cells of a file. Each
file in `kinds` holds all that is particular to one kind of column.
"""

from contrastlens.schema.column import Column
from contrastlens.schema.table import Schema

__all__ = ["Column", "Schema"]
