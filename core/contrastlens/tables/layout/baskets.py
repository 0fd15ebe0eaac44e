"""Files in which each line is a set of items, such as one customer's purchases."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa

from contrastlens.errors import InputError
from contrastlens.notes import Notes, Remedy
from contrastlens.schema.cells import Cells, trimmed
from contrastlens.schema.spelling import fold
from contrastlens.tables import limits
from contrastlens.tables.grid import SAMPLE, Grid, Indices
from contrastlens.tables.layout.header import FEW_TITLES, cell_kind
from contrastlens.tables.layout.names import is_numbered, unique_names
from contrastlens.tables.layout.place import note_titles
from contrastlens.tables.options import ReadOptions
from contrastlens.wording import plural, quoted

_PLACE_NAME = re.compile(r"(item|product|article|artikel)[ _]?\d+", re.IGNORECASE)
_MOST_ITEMS = 2_000


def holds_baskets(grid: Grid, known_names: Collection[str]) -> bool:
    """Whether lines differ in length, and a value may stand anywhere in a line, but once."""
    first = _first_basket(grid)
    lengths = grid.extents[first : first + SAMPLE]
    if len(known_names) > 2 and _holds_known_items(grid, first, known_names):
        return True
    if len(lengths) < 5 or len(set(lengths)) < 3 or np.bincount(lengths).max() > 0.7 * len(lengths):
        return False
    rows = [grid.row(index) for index in range(first, first + len(lengths))]
    if sum(not all(row) or len(set(row)) < len(row) for row in rows) > len(rows) / 10:
        return False
    places: dict[str, set[int]] = {}
    for row in rows:
        for place, item in enumerate(row):
            places.setdefault(item, set()).add(place)
    is_named = first > _count_titles(grid)
    if lengths[0] == lengths.max() > 2 and not is_named:
        later = {item for row in rows[1:] for item in row}
        if not later.intersection(rows[0][1:]):
            return False  # names of columns
    items = [item for row in rows for item in row[1:]]  # the first may be the basket's own number
    is_padded = len(set(grid.widths[first : first + len(rows)])) == 1
    if is_padded and not is_named and any(cell_kind(item) != "text" for item in set(items)):
        return False  # measurements that end early
    return sum(len(places[item]) > 1 for item in items) >= 0.4 * len(items)


def _holds_known_items(grid: Grid, first: int, known_names: Collection[str]) -> bool:
    """Whether a model's columns are the cells here, which shows even in a file of one line."""
    known = set(map(fold, known_names))
    rows = [grid.row(index) for index in range(first, min(len(grid), first + 10))]
    cells = [fold(cell) for row in rows for cell in row]
    has_header = bool(rows) and known <= set(map(fold, rows[0]))
    return not has_header and all(cells) and sum(it in known for it in cells) > 0.75 * len(cells)


def read_baskets(
    grid: Grid, options: ReadOptions, notes: Notes
) -> tuple[dict[str, Cells], ReadOptions]:
    """A column of yes and no for each item, so that any item can be the target."""
    first = _first_basket(grid)
    if options.header_row is not None:
        first = int(np.searchsorted(grid.lines, options.header_row, side="right"))
    else:
        note_titles(grid, _count_titles(grid), notes)
    rows = np.arange(first, len(grid) - (options.footer_rows or 0))
    rows = rows[~np.isin(grid.lines[rows], options.skip_rows or ())]
    if not len(rows):
        raise InputError("The file has no baskets; set the header row to 0.")
    lengths = grid.extents[rows]
    owners = np.repeat(np.arange(len(rows)), lengths)
    places = np.arange(len(owners)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    cells = Cells.of(grid.texts.take(grid.codes[grid.starts[rows][owners] + places]))
    items, codes = _merge_spellings(cells)
    known = options.like or ()
    known_items = set(map(fold, known))
    known_codes = [code for code, item in enumerate(items) if fold(item) in known_items]
    own_columns: list[Cells] = []
    is_item = np.ones(len(codes), bool)
    for is_there in (places == 0, places == lengths[owners] - 1):
        is_apart = not np.isin(codes[is_there], np.append(codes[~is_there], known_codes)).any()
        if is_apart and lengths.min() > len(own_columns) + 1:  # an id or a class, and no item
            own_columns.append(Cells.of(cells.texts.take(cells.codes[is_there])))
            is_item &= ~is_there
    columns = _item_columns(items, codes[is_item], owners[is_item], len(rows), known, notes)
    names = unique_names([""] * len(own_columns) + list(columns), known, notes)
    if options.baskets is None:
        notes.warn(
            f"Each {grid.unit} was read as a basket, with a column of yes and no for each of "
            f"{plural(len(columns), 'item')} ({quoted(columns)}); if wrong, set baskets to no.",
            remedy=Remedy.reading("Read as ordinary rows", baskets=False),
        )
    header_row = int(grid.lines[first - 1]) if first else 0
    named = dict(zip(names, [*own_columns, *columns.values()], strict=True))
    return named, replace(options, baskets=True, header_row=header_row)


def _first_basket(grid: Grid) -> int:
    """The row after any titles, and after a header such as "Item 1, Item 2, Item 3"."""
    first = _count_titles(grid)
    later_names = grid.row(first)[1:]
    return first + (len(later_names) > 1 and all(map(_PLACE_NAME.fullmatch, later_names)))


def _count_titles(grid: Grid) -> int:
    """The few rows above an empty line, if no later row shares a cell with them."""
    gaps = np.flatnonzero(np.diff(grid.lines[: FEW_TITLES + 1]) > 1)
    if len(gaps) != 1:
        return 0
    count = int(gaps[0]) + 1
    above = {cell for index in range(count) for cell in grid.row(index)}
    below = (grid.row(index) for index in range(count, min(len(grid), SAMPLE)))
    return count if all(map(above.isdisjoint, below)) else 0


def _merge_spellings(cells: Cells) -> tuple[list[str], Indices]:
    """Each item in its commonest spelling, commonest first, and each cell's item."""
    texts: list[str] = cells.texts.to_pylist()
    items: dict[str, tuple[int, str]] = {}
    for position in np.argsort(-cells.counts, kind="stable"):
        items.setdefault(fold(texts[position]), (len(items), texts[position]))
    numbers = np.array([items[fold(text)][0] for text in texts])
    return [text for _, text in items.values()], numbers[cells.codes]


def _item_columns(
    items: list[str],
    codes: Indices,
    owners: Indices,
    n_rows: int,
    known: Collection[str],
    notes: Notes,
) -> dict[str, Cells]:
    present = [code for code in np.unique(codes).tolist() if items[code]]
    # An item that a model knows is a column even if it is rare here, or in no basket at all.
    wanted = {fold(name): name for name in known if not is_numbered(name)}
    most = min(_MOST_ITEMS, limits.MAX_CELLS // n_rows)
    kept = present[:most] + [code for code in present[most:] if fold(items[code]) in wanted]
    if len(kept) < len(present):
        notes.warn(f"Only the {len(kept):,} commonest of {len(present):,} items were read.")
    limits.check_shape(n_rows, len(kept))
    order = np.argsort(codes, kind="stable")
    bounds = np.searchsorted(codes[order], np.arange(len(items) + 1))
    baskets = {items[code]: owners[order[bounds[code] : bounds[code + 1]]] for code in kept}
    absent = wanted.keys() - map(fold, baskets)
    baskets |= {name: owners[:0] for key, name in wanted.items() if key in absent}
    return {item: _yes_in(rows, n_rows) for item, rows in baskets.items()}


def _yes_in(rows: Indices, n_rows: int) -> Cells:
    codes = np.zeros(n_rows, np.int32)
    codes[rows] = 1
    texts: pa.Array = trimmed(["no", "yes"])
    if codes.min() == codes.max():
        return Cells(texts[codes[0] : codes[0] + 1], np.zeros(n_rows, np.int32), declared="text")
    return Cells(texts, codes, declared="text")
