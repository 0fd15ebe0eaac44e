"""Guessing the delimiter and the quote of delimited text from its first lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from contrastlens.schema.parsing.numbers import is_number

# On a tie the earlier wins: the comma is the one that also turns up inside numbers and text.
_USUAL = "\t;|,"
_UNUSUAL = "\x1f\x01~^ :"


def split(lines: Iterable[str], delimiter: str, quote: str = '"', **more: Any) -> Any:
    """A `csv.reader` in this dialect."""
    if delimiter == " ":
        lines = (line.strip(" \r\n") + "\n" for line in lines)
    marks: dict[str, Any] = {"quoting": csv.QUOTE_NONE} if quote == "none" else {"quotechar": quote}
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, **marks, **more)


def guess_quote(lines: list[str]) -> str:
    def lines_quoted_with(mark: str) -> int:
        cell = re.compile(rf"(^|[,;|\t]) ?{mark}(?:[^{mark}]|{mark}{mark})*+{mark}([,;|\t]|\s*$)")
        return sum(bool(cell.search(line)) for line in lines)

    return "'" if 2 * lines_quoted_with("'") >= len(lines) and not lines_quoted_with('"') else '"'


def guess_delimiter(lines: list[str], quote: str) -> str:
    """The mark that splits the most lines into the same number of cells."""
    text = "".join(lines)
    rows = {mark: _rows(lines, mark, quote) for mark in _USUAL + _UNUSUAL if mark in text}
    fits = {mark: _fit(rows[mark]) for mark in _USUAL if mark in rows}
    if "," in fits and _is_column_of_numbers(rows[","]):
        del fits[","]
    if max(fits.values(), default=0) < 1:
        for mark in _UNUSUAL:
            if mark in rows and _is_plainly_split(rows[mark], mark):
                return mark
    if any(fits.values()):
        return max(fits, key=lambda mark: fits[mark])
    # One column: any mark will do that leaves the lines whole.
    return next(mark for mark in ",\t|;\x1f" if not rows.get(mark) or mark == "\x1f")


def _rows(lines: list[str], delimiter: str, quote: str) -> list[list[str]]:
    rows = []
    with suppress(csv.Error):  # reading the whole file reports it, with its line
        for row in split(lines, delimiter, quote):
            if any(cell.strip() for cell in row):
                rows.append(row)
    return rows


def _fit(rows: list[list[str]]) -> float:
    """The share of rows with the commonest width, or 0 if the mark is only part of the text."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, count = widths.most_common(1)[0]
    last_rows_split = len(rows) > 2 and all(len(row) == width > 2 for row in rows[-2:])
    if len(rows[0]) == 1 and 2 * widths.total() <= len(rows) and not last_rows_split:
        return 0
    # The wrong mark cuts quoted cells in two.
    torn = sum(any(cell.count('"') % 2 for cell in row) for row in rows if len(row) == width)
    return (count - torn / 2) / len(rows)


def _is_column_of_numbers(rows: list[list[str]]) -> bool:
    """Whether one name stands over values such as 1,5."""
    return len(rows) > 1 and len(rows[0]) == 1 and all(is_number(",".join(r)) for r in rows[1:])


def _is_plainly_split(rows: list[list[str]], mark: str) -> bool:
    """Spaces and colons also occur in names and times, so they need a number and a perfect fit."""
    if len(rows) < 2 or len(rows[0]) < 2:
        return False
    widths = {len(row) for row in rows[1:]}
    if len(widths) > 1 or widths.pop() - len(rows[0]) not in ((0, 1) if len(rows[0]) > 2 else (0,)):
        return False
    if mark == ":" and all(map(is_number, rows[0])):
        return False
    return mark not in " :" or any(map(is_number, rows[-1]))
