"""Finding rows below the header that are not data: units, repeated headers, totals, footnotes."""

import re

import numpy as np
import pyarrow.compute as pc

from contrastlens.schema.cells import Cells, matches
from contrastlens.schema.parsing.numbers import is_number, parse_number, read_numbers
from contrastlens.tables.grid import SAMPLE, Grid, Indices
from contrastlens.tables.layout.header import cell_kind, column_kind, sample_columns

_TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|sum|summe|gesamt\w*|totaal|totale|average|mean|合计|合計|总计|итого)"
    r"( général| \(.*\))? ?:?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    r"(sources?|notes?|quelle)\b.*:|(generated|exported|printed|end of) |\(?\d+ (rows?|records?)\b"
    r"|```|[#*©]+ ",
    re.IGNORECASE,
)
_STAMP = re.compile(
    r"((report|file|data) )?(generated|exported|printed|downloaded|extracted|created|run)"
    r"( (on|at|by|from)\b| ?:)|(export|report|run|print) (date|time)|applied filters|page \d+ of"
    r"|copyright |confidential information|(erstellt|exportiert|gedruckt) (am|von)|stand:",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[].*[)\]]|\D{1,12}|\D{1,8}[23]")
_RULE = re.compile(r"(?=.*(--|==))[-=:+ ]*")
_MOST_FOOTERS = 20
_MOST_STAMP_CELLS = 6


def find_extras(grid: Grid, header: int | None, body: Indices) -> dict[int, str]:
    """The rows to leave out before the footer, each with what it appears to be."""
    extras: dict[int, str] = {}
    if header is not None:
        extras |= dict.fromkeys(_repeats(grid, header, body), "a repeat of the header")
        if len(body) > 1 and (what := _under_header(grid, body)):
            extras.setdefault(int(body[0]), what)
    return extras


def _repeats(grid: Grid, header: int, body: Indices) -> list[int]:
    names = grid.row(header)
    if len(names) < 2:
        return []
    same = body[grid.extents[body] == len(names)]
    for position, name in enumerate(names):
        if not len(same):
            break
        same = same[matches(pc.equal(grid.column(position, same), name))]
    # In a basket table, where a cell repeats its column's name, a full row is data.
    is_basket = len(same) and np.sum(matches(pc.equal(grid.column(0, body), names[0]))) > len(same)
    return [] if is_basket else same.tolist()


def _under_header(grid: Grid, body: Indices) -> str | None:
    row = grid.row(body[0])[:SAMPLE]
    if all(_RULE.fullmatch(cell) for cell in row if cell):
        return "a ruled line"
    columns = sample_columns(grid, body[1:SAMPLE].tolist(), len(row))
    units = 0
    for cell, column in zip(row, columns, strict=True):
        own, kind = cell_kind(cell), column_kind(column)
        if own == "blank" or cell == "-":
            continue
        if own != "text" or cell in column or not _UNIT.fullmatch(cell):
            return None
        if kind == "text" and cell[0] not in "([":
            return None
        units += kind == "number"
    return "units" if units else None


def find_footer(grid: Grid, body: Indices, *, stamps: bool) -> dict[int, str]:
    """The last rows that are not data, each with what it appears to be."""
    found: dict[int, str] = {}
    if len(body) < 2:
        return found
    wide = np.median(grid.extents[body[:SAMPLE]]) > 1
    remarks: list[int] = []  # lone texts, which are footnotes only if something sets them off
    for end in range(len(body) - 1, max(len(body) - 1 - _MOST_FOOTERS, 0), -1):
        index = int(body[end])
        row = grid.row(index)
        after_gap = (
            grid.lines[index] > grid.lines[index - 1] + 1 and grid.empty_rows < len(body) / 2
        )
        is_remark = len(row) == 1 and cell_kind(row[0]) == "text"
        if stamps and wide and _is_stamp(grid, row, body[:end]):
            found |= dict.fromkeys([*remarks, index], "the export's stamp")
        elif is_remark and wide:
            remarks.append(index)
            if _FOOTNOTE.match(row[0]) or (after_gap and " " in row[0]):
                found |= dict.fromkeys(remarks, "a footnote")
        elif wide and _is_total(grid, row, body[:end]):
            found |= dict.fromkeys(remarks, "a footnote") | {index: "totals"}
        else:
            break
    return found


def _is_stamp(grid: Grid, row: list[str], above: Indices) -> bool:
    """Whether a sparse row says when or by whom the file was made."""
    filled = sum(map(bool, row))
    sample = above[np.linspace(0, len(above) - 1, min(len(above), SAMPLE)).astype(int)]
    if len(above) < 3 or filled > _MOST_STAMP_CELLS:
        return False
    if filled >= np.median([sum(map(bool, grid.row(index))) for index in sample[:10]]):
        return False
    for position, cell in enumerate(row):
        if _STAMP.match(cell) or _is_moment(cell):
            column = list(filter(None, grid.column(position, sample).to_pylist()))
            is_like = _STAMP.match if _STAMP.match(cell) else _is_moment
            if column and not any(map(is_like, column)):
                return True
    return False


def _is_moment(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell)) or (cell_kind(cell) == "date" and len(cell) >= 8)


def _is_total(grid: Grid, row: list[str], above: Indices) -> bool:
    texts = {at: cell for at, cell in enumerate(row) if cell_kind(cell) != "blank" and cell != "-"}
    numbers = {at: cell for at, cell in texts.items() if is_number(cell)}
    labels = [(at, cell) for at, cell in texts.items() if at not in numbers]
    if len(labels) > 1 or not numbers:
        return False
    fuller_above = all(sum(map(bool, grid.row(i))) > len(texts) for i in above[-SAMPLE:][:3])
    if labels:
        at, label = labels[0]
        column = grid.column(at, above)
        if not _TOTAL.fullmatch(label) or pc.index(column, label).as_py() >= 0:
            return False
        if fuller_above or column_kind(column[:SAMPLE].to_pylist()) != "text":
            return True
        # Total is also a company's name, so in a row that is as full as the rest it needs proof.
        return any(_sums_up(grid, at, cell, above) for at, cell in list(numbers.items())[:5])
    return (
        fuller_above
        and len(above) > 2
        and all(_sums_up(grid, at, cell, above) for at, cell in numbers.items())
    )


def _sums_up(grid: Grid, position: int, cell: str, above: Indices) -> bool:
    cells = Cells.of(grid.column(position, above))
    readings = read_numbers(cells).readings
    for second, total in enumerate(parse_number(cell)[:2]):
        parts = np.nan_to_num(readings.settled(second=bool(second)))
        several = cells.counts[parts != 0].sum() > 1
        if several and abs(total) > 0 and np.isclose(parts @ cells.counts, total, rtol=1e-3):
            return True
    return False
