"""How large a table may be."""

from contrastlens.errors import InputError

MAX_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000
MAX_LINE = 20_000_000  # characters
MAX_WORKBOOK_MEMORY = 4_000_000_000
# Room for titles, header, totals and trailing delimiters, which the limits do not count.
_MARGIN = 1_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file holds more than the limit of {MAX_BYTES / 1e9:g} GB of data; "
            "save a sample of its rows."
        )


def check_progress(rows: int, cells: int = 0, width: int = 0) -> None:
    """Stop early, before it is known which rows and columns are data."""
    check_shape(rows=rows - _MARGIN, cells=cells - _MARGIN * width)
    check_shape(columns=width - _MARGIN)


def check_shape(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, limit, unit, advice in (
        (rows, MAX_ROWS, "rows", "save a sample of them"),
        (columns, MAX_COLUMNS, "columns", "save only those that you need"),
        (max(cells, rows * columns), MAX_CELLS, "cells", "save fewer rows or columns"),
    ):
        if count > limit:
            raise InputError(f"The table has more than the limit of {limit:,} {unit}; {advice}.")
