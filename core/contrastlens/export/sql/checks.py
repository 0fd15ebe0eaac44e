"""Stopping a statement at a cell that it would read otherwise than the library does.

SQLite compares any text with any number, and no database folds Unicode as the library does. So
each statement also tests the cells that it reads, and an error names the first that is in doubt.
"""

from collections.abc import Iterable

from contrastlens.export.sql.quoting import as_text, given, text
from contrastlens.schema import Column
from contrastlens.wording import quote

_FORMS = {
    "number": "as a number{}, not as text",
    "duration": "as an interval or a number of seconds",
    "date": "as YYYY-MM-DD HH:MM:SS",
    "time": "as HH:MM:SS",
}
_IS_DAY = (
    "_iso LIKE '____-__-__%' AND LTRIM(SUBSTR(_iso, 1, 11), '0123456789- ') = '' "
    "AND SUBSTR(_iso, 6, 2) BETWEEN '01' AND '12' AND SUBSTR(_iso, 9, 2) BETWEEN '01' AND '31' "
    "AND SUBSTR(_iso, 6, 5) NOT IN ('02-30', '02-31', '04-31', '06-31', '09-31', '11-31')"
)


def stop_where(doubts: Iterable[tuple[Column, str, str]]) -> str:
    """True, or an error. Each doubt is a column, its cell in SQL, and a test."""
    cases = []
    for column, cell, test in (it for it in doubts if it[2]):
        form = _FORMS.get("number" if column.held_as == "number" else column.kind, "as in training")
        form = form.format(f" in {column.unit}" * bool(column.unit))
        opening = f"Cannot read this value of {quote(column.name)[1:-1]} (store it {form}): "
        why = f"{text(opening)} || {as_text(cell)}"
        # SQLite casts any text, but it quotes a bad JSON path.
        error = f"CAST({why} AS INTEGER) = LENGTH(CAST('0' AS JSON) ->> ('$ ' || {why}))"
        cases.append(f"WHEN {test} THEN {error} ")
    return f"CASE {''.join(cases)}ELSE TRUE END" if cases else ""


def is_no_number(cell: str) -> str:
    """Text is an error elsewhere, and unequal once SQLite forgets the column's type."""
    return f"COALESCE({cell}, NULL) <> {cell} * 1 OR LOWER({as_text(cell)}) = 'nan'"


def is_no_measure(column: Column, cell: str) -> str:
    """Dates and times must print in ISO order, and only a zoned date may have an offset."""
    if column.kind == "number" or column.held_as == "number":
        return is_no_number(cell)
    if column.kind == "duration":  # its cuts are in quotes, which SQLite converts for typed columns
        return f"{is_no_number(cell)} OR {cell} < '-2000000000'"
    is_read = _is_clock("_iso")
    if column.kind == "date":
        clock = _is_clock("SUBSTR(_iso, 12)", "+-Z" * bool(column.zone))
        is_read = f"{_IS_DAY} AND (LENGTH(_iso) = 10 OR {clock})"
    return given(f"NOT ({is_read})", _iso=iso_text(cell))


def iso_text(cell: str) -> str:
    """How every database prints a date or a time, and NULL for a blank."""
    return f"NULLIF(REPLACE(TRIM({as_text(cell)}), 'T', ' '), '')"


def _is_clock(iso: str, more: str = "") -> str:
    is_short = f" AND LENGTH({iso}) < 16" * (not more)
    return (
        f"{iso} LIKE '__:__%' AND SUBSTR({iso}, 1, 2) < '24'{is_short} "
        f"AND LTRIM({iso}, '0123456789:.{more}') = ''"
    )
