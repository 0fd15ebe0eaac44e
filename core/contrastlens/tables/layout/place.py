"""Where in a grid the table stands: its header's rows, and its end."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from contrastlens.errors import InputError
from contrastlens.notes import Notes, Remedy
from contrastlens.tables.grid import Grid
from contrastlens.tables.layout.header import Top, find_top
from contrastlens.tables.layout.stacks import Stacked, find_tables
from contrastlens.tables.layout.surveys import count_name_rows
from contrastlens.tables.options import ReadOptions
from contrastlens.wording import listed, numbered, plural, quote, quoted


@dataclass(frozen=True)
class Place:
    row: int  # of the header, or of the first data if there is none
    name_rows: int
    end: int
    titles: Sequence[int] = ()  # of further parts of the same table


def find_place(grid: Grid, options: ReadOptions, notes: Notes) -> Place:
    is_given = options.header_row is not None
    top = _given_top(grid, options.header_row) if is_given else find_top(grid, options.like or ())
    top, name_rows = _with_name_rows(grid, top, options)
    parts, titles = [Stacked(top.row, top.row, len(grid))], list[int]()
    if top.is_header and options.footer_rows is None and options.edition != 1:
        parts, titles = find_tables(grid, top.row, name_rows)
    part = parts[0] if is_given else max(parts, key=lambda it: it.end - it.header)
    if not is_given:
        note_titles(grid, top.row, notes)
    if part is not parts[0]:
        top, name_rows = Top(part.header, is_header=True), options.name_rows or 1
    if len(parts) > 1:
        _warn_of_others(grid, parts, part, notes)
    if name_rows > 1:
        _note_tall_header(grid, top.row, name_rows, options.name_rows is None, notes)
    elif not is_given:
        _note_header(grid, top, notes)
    return Place(top.row, name_rows, part.end, [it for it in titles if top.row < it < part.end])


def _given_top(grid: Grid, line: int | None) -> Top:
    if not line:
        return Top(0, is_header=False)
    if not (found := np.flatnonzero(grid.lines == line)).size:
        raise InputError(f"No row starts on {grid.unit} {line}; set another header row.")
    return Top(int(found[0]), is_header=True)


def _with_name_rows(grid: Grid, top: Top, options: ReadOptions) -> tuple[Top, int]:
    """A header of several rows can start above the row that looks most like a header."""
    if options.header_row == 0 or options.edition == 1:
        return top, int(top.is_header)
    # Rows to skip that are given settle the matter if they keep every row, or name the next one.
    next_lines = grid.lines[max(top.row - 1, 1) : top.row + 2].tolist()
    is_settled = not {0, *next_lines}.isdisjoint(options.skip_rows or ())
    if options.name_rows == 1 or (options.name_rows is None and is_settled):
        return top, int(top.is_header)
    lowest = top.row if options.header_row else max(top.row - 2, 0)
    for row in range(lowest, top.row + 1):
        count = count_name_rows(grid, row)
        if count > 1 and row + count >= top.row:
            return Top(row, is_header=True), options.name_rows or count
    if options.name_rows:
        return Top(top.row, is_header=True), options.name_rows
    return top, int(top.is_header)


def note_titles(grid: Grid, count: int, notes: Notes) -> None:
    if count:
        notes.warn(
            f"Left out {numbered(grid.unit, grid.lines[:count])} above the table, starting with "
            f"{quote(next(filter(None, grid.row(0))))}; if wrong, set the header row.",
            remedy=_names_on(grid, 0) if grid.extents[0] > 1 else None,
        )


def _names_on(grid: Grid, row: int) -> Remedy:
    line = int(grid.lines[row])
    return Remedy.reading(f"Take the names from {grid.unit} {line}", header_row=line)


def _note_header(grid: Grid, top: Top, notes: Notes) -> None:
    unit, line, cells = grid.unit, grid.lines[top.row], quoted(filter(None, grid.row(top.row)))
    if not top.is_header:
        notes.warn(
            f"{unit.title()} {line} ({cells}) looks like data, so the columns were numbered; "
            f"if it holds their names, set the header row to {line}.",
            remedy=_names_on(grid, top.row),
        )
    elif top.doubtful:
        notes.warn(
            f"{unit.title()} {line} ({cells}) was taken for the column names; "
            "if it is data, set the header row to 0.",
            remedy=Remedy.reading("Keep as data", header_row=0),
        )
    else:
        notes.add(f"The column names are on {unit} {line}.")


def _note_tall_header(grid: Grid, row: int, count: int, is_guess: bool, notes: Notes) -> None:
    lines = numbered(grid.unit, grid.lines[row : row + count])
    if is_guess:
        notes.warn(
            f"The header takes up {lines}, as in a survey's export; if {grid.unit} "
            f"{grid.lines[row + 1]} ({quote(next(filter(None, grid.row(row + 1))))}) is data, "
            "set the name rows to 1.",
            remedy=Remedy.reading("Keep as data", name_rows=1),
        )
    else:
        notes.add(f"The column names are on {lines}.")


def _warn_of_others(grid: Grid, parts: list[Stacked], chosen: Stacked, notes: Notes) -> None:
    def where(part: Stacked) -> str:
        name = quote(next(filter(None, grid.row(part.header))))
        return f"{grid.unit} {grid.lines[part.header]} ({name})"

    rest = [part for part in parts if part is not chosen]
    others = listed(map(where, rest), "or", most=6)
    notes.warn(
        f"There are {plural(len(parts), 'table')}, one below the other, and the one from "
        f"{where(chosen)} was read; for another, set the header row to {others}.",
        remedy=_names_on(grid, rest[0].header),
    )
