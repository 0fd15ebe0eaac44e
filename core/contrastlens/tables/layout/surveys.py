"""Headers of two or three rows, as survey tools and pivot tables write them."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from contrastlens.schema.spelling import fold
from contrastlens.tables.grid import SAMPLE, Grid
from contrastlens.tables.layout.header import cell_kind, column_kind, sample_columns

# What SurveyMonkey writes under a question that has one column.
_FILLER = re.compile(r"(open-ended )?response", re.IGNORECASE)
_IMPORT_ID = re.compile(r"""\{\s*["']ImportId["']""")  # Qualtrics' last row of the header


def count_name_rows(grid: Grid, first: int) -> int:
    """How many rows, from this one down, belong to the header."""
    if first + 2 >= len(grid):
        return 1
    upper, lower = grid.row(first), grid.row(first + 1)
    if _are_import_ids(lower):
        return 2
    if first + 3 < len(grid) and _are_import_ids(grid.row(first + 2)):
        return 3
    if sum(map(bool, upper)) < 2:
        return 1
    return 2 if upper != lower and _continues_header(grid, first + 1, upper, lower) else 1


def join_names(rows: Sequence[Sequence[str]]) -> tuple[list[str], list[str]]:
    """Each column's name, and the longer text that goes with it, if any.

    A name that spans several columns is joined to the text below it. A name of one column is
    kept, since it is what the user's other tools call that column.
    """
    rows = [row for row in rows if not _are_import_ids(row)] or rows
    columns = list(zip_longest(*rows, fillvalue=""))
    tops = [column[0] for column in columns]
    repeats = Counter(tops)
    names, labels, above = [], [], [""] * len(rows)
    for position, column in enumerate(columns):
        if any(column):
            level = next(level for level, cell in enumerate(column) if cell)
            above = [*above[:level], *column[level:]]
        parts = above if any(column) else [""]
        lower = [
            it for it in dict.fromkeys(parts[1:]) if it != parts[0] and not _FILLER.fullmatch(it)
        ]
        following = columns[position + 1 : position + 2]
        spans = (
            not column[0]
            or repeats[column[0]] > 1
            or any(not it[0] and any(it) for it in following)
        )
        names.append(" - ".join(filter(None, [parts[0], *lower])) if spans else parts[0])
        labels.append("" if spans else " - ".join(filter(None, lower)))
    return names, labels


def _are_import_ids(row: Sequence[str]) -> bool:
    """Most cells will do, since analysts add columns of their own."""
    return 2 * sum(bool(_IMPORT_ID.match(cell)) for cell in row) > sum(map(bool, row))


def _continues_header(grid: Grid, index: int, upper: list[str], lower: list[str]) -> bool:
    width = min(max(len(upper), len(lower)), SAMPLE)
    upper, lower = ((row + [""] * width)[:width] for row in (upper, lower))
    has_filler = any(map(_FILLER.fullmatch, lower))
    spans = any(b and not a for a, b in zip(upper, lower, strict=True))
    spans |= len(set(filter(None, upper))) < sum(map(bool, upper))
    if not (has_filler or spans or _are_phrases(lower)):
        return False
    below = range(index + 1, min(index + 1 + SAMPLE, len(grid)))
    votes: Counter[str] = Counter()
    for top, cell, column in zip(upper, lower, sample_columns(grid, below, width), strict=True):
        if cell:
            votes[_role(top, cell, column)] += 1
    if votes["filler"]:
        return votes["data"] < votes["filler"] + votes["unlike"] + votes["option"]
    if votes["data"] or any(cell_kind(cell) == "number" for cell in upper):
        return False
    if spans:  # a lower row that names every column needs no help from the upper one
        is_enough = all(lower) and len(set(lower)) == width
        return votes["unlike"] + votes["option"] >= 2 and not is_enough
    is_question = any(cell.endswith("?") for cell in lower) or votes["echo"] > 0
    return votes["unlike"] + votes["echo"] >= 2 - is_question


def _are_phrases(row: list[str]) -> bool:
    """Whether a row could hold the text of each column's question."""
    texts = list(filter(None, row))
    is_full = len(set(texts)) == len(texts) >= 0.75 * len(row)
    return is_full and 2 * sum(" " in text for text in texts) >= len(texts)


def _role(top: str, cell: str, column: list[str]) -> str:
    """What a cell is to the column below it."""
    if cell in column:
        # The box of a multiple choice is empty, or holds its own caption.
        return "option" if set(column) == {cell, ""} and cell_kind(cell) == "text" else "data"
    if _FILLER.fullmatch(cell):
        return "filler"
    if cell_kind(cell) != "text":
        return "data"
    if fold(cell).replace(" ", "") == fold(top).replace(" ", ""):
        return "echo"
    return "unlike" if column_kind(column) in ("number", "date") else "other"
