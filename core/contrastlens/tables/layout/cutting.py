"""Cutting the table out of a grid: its header, its rows and its columns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.errors import InputError
from contrastlens.notes import Notes, Remedy
from contrastlens.schema.cells import Mask
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents
from contrastlens.tables.grid import Grid, Indices, commonest
from contrastlens.tables.layout.baskets import holds_baskets, read_baskets
from contrastlens.tables.layout.extras import find_extras, find_footer
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.layout.place import Place, find_place
from contrastlens.tables.layout.surveys import join_names
from contrastlens.tables.options import ReadOptions
from contrastlens.wording import numbered, plural, quoted


def cut_out(
    grid: Grid, options: ReadOptions, notes: Notes, stored_numbers: pa.Array | None = None
) -> tuple[Contents, ReadOptions]:
    """The named columns, and the options with the header and the skipped rows filled in."""
    if not len(grid):
        raise InputError("The file is empty.")
    if options.baskets or (_may_be_baskets(options) and holds_baskets(grid, options.like or ())):
        columns, options = read_baskets(grid, options, notes)
        return Contents(columns), options
    place = find_place(grid, options, notes)
    rows_after, grid = len(grid) - place.end, _first_rows(grid, place.end)
    header = place.row if place.name_rows else None
    body = np.arange(place.row + place.name_rows, len(grid))
    skipped = _rows_to_skip(grid, header, body, place.titles, options, notes)
    body = body[~np.isin(body, skipped)]
    footer_rows = _footer_rows(grid, body, options, notes)
    body = body[: len(body) - footer_rows]
    if not len(body):
        raise InputError("The file has column names but no rows of data.")
    names, labels = _header_cells(grid, place, body, notes)
    body = _even_rows(grid, names, body, options.ragged or "error", notes)
    limits.check_shape(len(body), _used_width(grid, names, body))
    if grid.empty_rows:
        notes.add(f"Left out {plural(grid.empty_rows, f'empty {grid.unit}')}.")
    if header is None:  # with no header to mark the start, titles are rows to skip
        skipped = [*range(place.row), *skipped]
    return _columns(grid, names, labels, body, options, notes, stored_numbers), replace(
        options,
        header_row=0 if header is None else int(grid.lines[header]),
        name_rows=place.name_rows if place.name_rows > 1 else options.name_rows,
        footer_rows=footer_rows + rows_after,
        skip_rows=grid.lines[skipped].tolist() or [0],
        ragged=options.ragged or "error",
    )


def _first_rows(grid: Grid, count: int) -> Grid:
    starts, widths, extents, lines = (
        it[:count] for it in (grid.starts, grid.widths, grid.extents, grid.lines)
    )
    return replace(grid, starts=starts, widths=widths, extents=extents, lines=lines)


def _may_be_baskets(options: ReadOptions) -> bool:
    is_settled = options.baskets is not None or options.header_row or options.ragged
    return not is_settled and options.edition != 1


def _rows_to_skip(
    grid: Grid,
    header: int | None,
    body: Indices,
    titles: Sequence[int],
    options: ReadOptions,
    notes: Notes,
) -> list[int]:
    if options.skip_rows is not None:
        rows = body[np.isin(grid.lines[body], options.skip_rows)]
        if len(rows):
            notes.add(f"Skipped {numbered(grid.unit, grid.lines[rows])}.")
        return list(rows.tolist())
    extras = find_extras(grid, header, body) | dict.fromkeys(titles, "a title between parts")
    _warn_left_out(grid, extras, "the rows to skip", notes, skip_rows=[0])
    return sorted(extras)


def _footer_rows(grid: Grid, body: Indices, options: ReadOptions, notes: Notes) -> int:
    if (given := options.footer_rows) is None:
        footer = find_footer(grid, body, stamps=options.edition != 1)
        _warn_left_out(grid, footer, "the footer rows", notes, footer_rows=0)
        return len(footer)
    if given and given >= len(body):
        raise InputError("The footer would take up every row; set fewer footer rows.")
    if given:
        notes.add(f"Left out {numbered(grid.unit, grid.lines[body[-given:]])} as the footer.")
    return given


def _warn_left_out(
    grid: Grid, reasons: dict[int, str], setting: str, notes: Notes, **keeping: object
) -> None:
    by_reason = defaultdict(list)
    for row in sorted(reasons):
        by_reason[reasons[row]].append(row)
    for reason, rows in by_reason.items():
        notes.warn(
            f"Left out {numbered(grid.unit, grid.lines[rows])} "
            f"({quoted(filter(None, grid.row(rows[0])))}) as {reason}; "
            f"if that is data, set {setting} to 0.",
            remedy=Remedy.reading("Keep as data", **keeping),
        )


def _header_cells(
    grid: Grid, place: Place, body: Indices, notes: Notes
) -> tuple[list[str], list[str]]:
    """One name for each column that a row should have, empty where it has none, and the labels."""
    if not place.name_rows:
        return [""] * commonest(grid.widths[body]), []
    rows = range(place.row, place.row + place.name_rows)
    width = int(grid.widths[rows].max())
    if place.name_rows > 1:
        names, labels = join_names([grid.row(index) for index in rows])
        return names + [""] * (width - len(names)), labels
    names = grid.row(place.row)
    names += [""] * (width - len(names))
    # R writes row names without a header cell above them.
    one_more = (grid.widths[body] == width + 1).all() and (grid.extents[body] > width).mean() > 0.5
    if one_more and len(body) > 1 and pc.count_distinct(grid.column(0, body)).as_py() == len(body):
        notes.warn(
            "The header is one cell short, so the first column was taken for row names, as R "
            "writes them; check that the names stand over the right columns."
        )
        return ["", *names], []
    return names, []


def _named_width(names: list[str]) -> int:
    return max((position for position, name in enumerate(names, 1) if name), default=0)


def _used_width(grid: Grid, names: list[str], body: Indices) -> int:
    return max(_named_width(names), int(grid.extents[body].max()))


def _ragged(grid: Grid, names: list[str], body: Indices) -> Mask:
    """The rows whose cells may stand under the wrong names."""
    widths, extents = grid.widths[body], grid.extents[body]
    named = _named_width(names)
    fitting = (widths >= named) & (extents <= len(names))
    if not fitting.any():
        return ~fitting
    usual = fitting & (widths == commonest(widths[fitting]))
    # A trailing delimiter more or less is harmless if the last column is never empty. Otherwise
    # it cannot be told from a row that gained or lost a cell in the middle.
    last = max(named, extents[usual].max())
    if (extents[usual] == last).all():
        return np.asarray(~(usual | (extents == last)))
    return np.asarray(~usual)


def _even_rows(grid: Grid, names: list[str], body: Indices, policy: str, notes: Notes) -> Indices:
    ragged = _ragged(grid, names, body)
    if not ragged.any():
        return body
    lines = numbered(grid.unit, grid.lines[body[ragged]])
    too_long = ragged & (grid.extents[body] > len(names))
    if policy == "skip" and not ragged.all():
        notes.warn(f"Skipped {lines} for having the wrong number of cells.")
        return body[~ragged]
    if policy == "pad" and not too_long.any():
        notes.warn(f"Padded {lines} with blanks at the end; check that no cell is out of place.")
        return body
    faulty = body[too_long if policy == "pad" else ragged]
    expected = len(names) if ragged.all() else commonest(grid.widths[body[~ragged]])
    others = f", and {numbered('line', grid.lines[faulty[1:6]])} too" if len(faulty) > 1 else ""
    if len(faulty) > 6:
        others = f", the first of {len(faulty):,} such lines"
    if ragged.all():
        advice = "set the delimiter or the header row" + (
            "" if too_long.any() else ", or set ragged rows to pad"
        )
    else:
        advice = "mend the file, or set ragged rows to " + (
            "skip" if too_long.any() else "pad or skip"
        )
    raise InputError(
        f"Line {grid.lines[faulty[0]]} has {plural(grid.widths[faulty[0]], 'cell')} "
        f"instead of {expected:,}{others}; {advice}."
    )


def _columns(
    grid: Grid,
    names: list[str],
    labels: list[str],
    body: Indices,
    options: ReadOptions,
    notes: Notes,
    stored_numbers: pa.Array | None,
) -> Contents:
    width = _used_width(grid, names, body)
    columns = [
        (name, replace(cells, stored_numbers=stored_numbers))
        for name, cells in zip(names[:width], grid.columns(width, body), strict=True)
    ]
    empty = [not name and cells.texts[:2].to_pylist() == [""] for name, cells in columns]
    if not any(names):
        # Numbered columns keep their numbers, or two files of one kind could disagree on them.
        empty = list(np.logical_and.accumulate(empty))
    if any(empty):
        notes.add(f"Left out {plural(sum(empty), 'empty column')} without a name.")
    kept = [column for column, drop in zip(columns, empty, strict=True) if not drop]
    final = unique_names([name for name, _ in kept], options.like or (), notes)
    kept_labels = (label for label, drop in zip(labels, empty, strict=False) if not drop)
    return Contents(
        {name: cells for name, (_, cells) in zip(final, kept, strict=True)},
        {name: label for name, label in zip(final, kept_labels, strict=False) if label},
    )
