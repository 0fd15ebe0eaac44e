"""Finding the row that holds the column names."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from contrastlens.schema.blanks import DEFAULT_BLANKS
from contrastlens.schema.parsing.dates import is_date
from contrastlens.schema.parsing.numbers import is_number
from contrastlens.schema.spelling import fold
from contrastlens.tables.grid import SAMPLE, Grid, commonest
from contrastlens.tables.layout.names import is_numbered

FEW_TITLES = 5  # rows, where no header need follow them


@dataclass(frozen=True)
class Top:
    """Where the table starts."""

    row: int  # in the grid
    is_header: bool
    doubtful: bool = False


def cell_kind(text: str) -> str:
    if not text or text in DEFAULT_BLANKS:
        return "blank"
    return "number" if is_number(text) else "date" if is_date(text) else "text"


def column_kind(texts: Sequence[str]) -> str:
    """The kind of nearly all cells that are not blank, judged by the first few."""
    filled = (kind for kind in map(cell_kind, texts) if kind != "blank")
    kinds = Counter(islice(filled, 20))
    if not kinds:
        return "blank"
    kind, count = kinds.most_common(1)[0]
    return kind if count >= 0.75 * kinds.total() else "text"


def sample_columns(grid: Grid, rows: Sequence[int], width: int) -> list[list[str]]:
    chosen = np.asarray(rows, dtype=np.int64)
    return [grid.column(position, chosen).to_pylist() for position in range(width)]


def find_top(grid: Grid, known_names: Collection[str]) -> Top:
    """The header, or the first row of data if there is none."""
    rows = [grid.row(index) for index in range(min(len(grid), SAMPLE))]
    if (index := _row_of_names(rows, known_names)) is not None:
        return Top(index, is_header=True)
    first = _first_full_row(grid, rows)
    expects_none = bool(known_names) and all(map(is_numbered, known_names))
    if not expects_none and (top := _judge(grid, first)).is_header:
        return top
    # What was passed over may be a header with few names, or rows with many blanks.
    while first and _belongs_to_table(grid, first - 1, rows[first - 1]):
        first -= 1
    return Top(first, is_header=False) if expects_none else _judge(grid, first)


def _row_of_names(rows: list[list[str]], known_names: Collection[str]) -> int | None:
    known = {fold(name) for name in known_names}
    hits = [len(known.intersection(map(fold, row))) for row in rows] if known else [0]
    # Data can equal a name too, so a few names are not enough.
    best = int(np.argmax(hits))
    return best if known and (hits[best] == len(known) or 2 * hits[best] > len(known) + 1) else None


def _first_full_row(grid: Grid, rows: list[list[str]]) -> int:
    """The first row that is too wide and too full to be a title or a line of export details."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = float(np.median(filled[len(rows) // 2 :]))
    width = commonest(grid.widths[:SAMPLE][::-1])
    for index, row in enumerate(rows):
        if not row[0] and filled[index] == width - 1 == len(row) - 1:
            return index  # all is named but the row labels
        is_comment = row[0].startswith("#") and grid.widths[index] != width
        if 2 * filled[index] > usual and not is_comment:
            if index + 2 < len(rows) and _numbers_the_columns(grid, index):
                return index + 1
            later = next((i for i in range(index + 1, len(rows) - 1) if filled[i] >= usual), None)
            return later if later and _supersedes(grid, later, index) else index
    return 0


def _supersedes(grid: Grid, later: int, earlier: int) -> bool:
    """Whether a fuller row of names follows the details of an export or the names of groups."""
    names, before = list(filter(None, grid.row(later))), set(filter(None, grid.row(earlier)))
    if not len(before) < len(names) == len(set(names)):
        return False
    after_gap = grid.lines[later] > grid.lines[later - 1] + 1
    if not (after_gap or later == earlier + 1 or len(before) <= 2):
        return False
    votes = _votes(grid, later)
    all_words = all(cell_kind(name) == "text" for name in names)
    return all_words and not votes["repeated"] and bool(after_gap or votes["unlike"])


def _numbers_the_columns(grid: Grid, index: int) -> bool:
    """Whether a row only counts the columns, whose names follow. Units would repeat more."""
    counts, names = (list(filter(None, grid.row(it))) for it in (index, index + 1))
    is_count = len(counts) > 2 and counts[0] in ("0", "1") and _is_evenly_spaced(counts)
    are_words = all(cell_kind(name) == "text" and name[0] not in "([" for name in names)
    are_names = are_words and 2 * len(set(names)) > len(names)
    if not (is_count and are_names):
        return False
    votes = _votes(grid, index + 1)
    return bool(votes["unlike"] and not votes["repeated"])


def _belongs_to_table(grid: Grid, index: int, row: list[str]) -> bool:
    adjacent = grid.lines[index] + 1 == grid.lines[index + 1]
    if len(row) > 1:
        return bool(adjacent) or grid.widths[index] == grid.widths[index + 1]
    return bool(adjacent and grid.widths[index] == grid.widths[index + 1] and " " not in row[0])


def _judge(grid: Grid, index: int) -> Top:
    if index == len(grid) - 1:
        return Top(index, is_header=not any(map(is_number, grid.row(index))))
    votes = _votes(grid, index)
    for_names, for_data = votes["unlike"] + votes["new"], votes["alike"] + votes["repeated"]
    if not for_data:
        return Top(index, is_header=True, doubtful=votes["series"] > 0)
    # A name can be a number, but a word above numbers is seldom data.
    is_header = for_names >= for_data or (not votes["repeated"] and for_names >= 2)
    if votes["unlike"] and not votes["alike"]:
        return Top(index, is_header=True, doubtful=votes["unlike"] <= 2 * for_data)
    return Top(index, is_header or (votes["label"] > 0 and not votes["repeated"]), doubtful=True)


def _votes(grid: Grid, index: int) -> Counter[str]:
    """How each cell of a row compares with the column below it.

    Above numbers or dates it is "alike", "unlike", or part of a "series" such as years.
    Above text it is "repeated", or "new" to a column of few categories. A first cell that is
    unlike its column is also a "label", as in ``id, 10, 25, 50``.
    """
    row = grid.row(index)
    below = range(index + 1, min(len(grid), index + 1 + SAMPLE))
    shift = int(all(grid.extents[other] == grid.widths[index] + 1 for other in below[:5]))
    row = [""] * shift + row[:SAMPLE]
    columns = sample_columns(grid, below, len(row))
    # Files joined end to end repeat their header.
    others = [cells for cells in zip(*columns, strict=True) if list(cells) != row]
    if not others:
        return Counter(repeated=1) if len(below) > 1 else Counter()
    votes: Counter[str] = Counter()
    numbers = []
    for position, (cell, column) in enumerate(zip(row, zip(*others, strict=True), strict=True)):
        own, kind = cell_kind(cell), column_kind(column)
        if not cell or kind == "blank":
            continue
        if kind == own == "number":
            numbers.append((cell, column))
        elif kind != "text":
            votes["alike" if own in (kind, "blank") or cell in column else "unlike"] += 1
            if position == 0:
                votes["label"] = votes["unlike"]
        elif fold(cell) in (values := set(map(fold, column))) and len(row) > 1:
            # In a basket table a cell is empty or repeats its column's name.
            votes["repeated"] += values != {fold(cell), ""}
        elif own == "text" and 3 * len(values) <= len(column):
            votes["new"] += 1
    votes["series" if _is_series(numbers) else "alike"] += len(numbers)
    return votes


def _is_series(numbers: list[tuple[str, tuple[str, ...]]]) -> bool:
    """Whether numbers are names, such as years or 0, 1, 2, unlike the values below them."""
    names = [name for name, _ in numbers]
    if len(set(names)) < len(names) or not names:
        return False
    if all(map(_is_year, names)):
        return not any(_is_year(column[0]) for _, column in numbers)
    if len(names) < 3 or all(name in column for name, column in numbers):
        return False
    return _is_evenly_spaced(names) and not _is_evenly_spaced([column[0] for _, column in numbers])


def _is_year(text: str) -> bool:
    return len(text) == 4 and "1900" <= text <= "2100" and text.isdigit()


def _is_evenly_spaced(texts: list[str]) -> bool:
    try:
        steps = {round(float(b) - float(a), 9) for a, b in pairwise(texts)}
    except ValueError:
        return False
    return len(steps) == 1 and (len(texts) > 3 or steps == {1})
