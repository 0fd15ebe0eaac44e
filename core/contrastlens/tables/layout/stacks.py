"""Several tables in one sheet, one below the other."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from contrastlens.tables.grid import SAMPLE, Grid
from contrastlens.tables.layout.header import FEW_TITLES, cell_kind, column_kind, sample_columns


class Stacked(NamedTuple):
    """One table's rows in the grid."""

    start: int  # its first title, if it has any
    header: int
    end: int


def find_tables(grid: Grid, first_header: int, name_rows: int) -> tuple[list[Stacked], list[int]]:
    """The tables from a header down, and the titles of further parts with the same header."""
    gaps = np.flatnonzero(np.diff(grid.lines) > 1) + 1 if grid.empty_rows else np.array([], int)
    gaps = gaps[gaps > first_header + name_rows]
    parts = [Stacked(first_header, first_header, len(grid))]
    titles: list[int] = []
    if len(gaps) > SAMPLE or grid.extents[first_header] < 2:  # so many are the file's spacing
        return parts, titles
    done = first_header
    for start in gaps.tolist():
        header = start
        while header < min(start + FEW_TITLES, len(grid) - 1) and _is_title(grid, header):
            header += 1
        if start <= done or header == len(grid) - 1:
            continue
        end = int(next(iter(gaps[gaps > header + 1]), len(grid)))
        if grid.row(header) == grid.row(parts[-1].header):
            titles += range(start, header)
        elif _starts_table(grid, Stacked(start, header, end), parts[-1].header):
            parts[-1:] = [parts[-1]._replace(end=start), Stacked(start, header, len(grid))]
        else:
            continue
        done = header
    return parts, titles


def _is_title(grid: Grid, index: int) -> bool:
    return sum(map(bool, grid.row(index))) == 1


def _starts_table(grid: Grid, part: Stacked, earlier_header: int) -> bool:
    """Whether a row names the rows below it, and is nothing like the rows above it."""
    start, index, end = part
    row = grid.row(index)[:SAMPLE]
    names = list(filter(None, row))
    if len(set(names)) < max(len(names), len(row) - 1, 2):
        return False
    if any(cell_kind(name) != "text" for name in names):
        return False
    above = np.arange(earlier_header + 1, start)
    below = sample_columns(grid, range(index + 1, min(index + 1 + SAMPLE, end)), len(row))
    over_numbers = under_numbers = 0
    for position, (name, lower) in enumerate(zip(row, below, strict=True)):
        upper = grid.column(position, above)
        if name and (name in lower or pc.index(upper, name).as_py() >= 0):
            return False
        over_numbers += bool(name) and column_kind(lower) in ("number", "date")
        under_numbers += column_kind(upper[:SAMPLE].to_pylist()) in ("number", "date")
    earlier_names = grid.row(earlier_header)
    is_reshaped = (grid.extents[index:end] == grid.extents[index]).all() and (
        grid.extents[index] != len(earlier_names)
    )
    shares_names = any(a and a == b for a, b in zip(row, earlier_names, strict=False))
    # Among sparse rows, one with a single cell is no title.
    has_title = start < index and not any(_is_title(grid, it) for it in above[-SAMPLE:])
    # One word in a column of numbers may be a stray, such as "unknown".
    return bool(
        max(over_numbers, under_numbers) >= 2
        or (over_numbers != under_numbers and end - index > 2)
        or (is_reshaped and end - index > 2)
        or shares_names
        or has_title
    )
