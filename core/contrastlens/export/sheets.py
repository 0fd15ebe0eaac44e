"""Tables as CSV and Excel, with text that stays text."""

import io
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.control import Cancel, OnProgress, Progress, raise_if_cancelled
from contrastlens.errors import InputError
from contrastlens.export.blocks import TEXT, arrow_text, as_bytes, blocks, side_by_side, spelled
from contrastlens.export.headings import Heading

_ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header
_COLUMNS_PER_SHEET = 16_384
_CHARACTERS_PER_CELL = 32_767
_CELLS_BETWEEN_REPORTS = 20_000
_FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"
_PLAIN_NUMBER = r"^[+-]?[\d.]+$"
# In many countries Excel splits at semicolons, and then heeds only the first field's quotes.
_INNER_BREAK = r"[;\t\r\n]"
_INNER_FORMULA = re.compile(
    rf'(?<={_INNER_BREAK})(?![+-][\d.]+(?:{_INNER_BREAK}|\Z))(?=[ "]*[=+\-@])'
)


def to_csv(
    frame: pd.DataFrame,
    *,
    for_excel: bool = True,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> bytes:
    """UTF-8. Text that a spreadsheet would run as a formula gets an apostrophe in front.

    Excel needs a byte-order mark to show accents; a pipe is better off without one.
    """
    # Dates and durations are spelled for the whole column, so that all have the same precision.
    columns = [it.astype("str") if it.dtype.kind in "mM" else it for _, it in frame.items()]
    header = pd.Series(frame.columns, dtype="str")
    names = pa.concat_arrays([_fields(header[:1], is_first=True), _fields(header[1:])])
    parts = [b"\xef\xbb\xbf" * for_excel, as_bytes(names, ","), b"\n"]
    for rows in blocks(len(frame) if columns else 0, len(columns), progress, cancel):
        lines = side_by_side(
            [_fields(it.iloc[rows], at == 0) for at, it in enumerate(columns)], ","
        )
        if len(columns) == 1:  # readers skip an empty line
            lines = pc.if_else(pc.equal(lines, ""), '""', lines)
        parts += [as_bytes(lines, "\n"), b"\n"]
    return b"".join(parts)


def _fields(cells: pd.Series, is_first: bool = False) -> pa.Array:
    if cells.dtype == np.float64 or cells.dtype.kind in "biu":
        return spelled(cells, repr, "")
    texts = pc.fill_null(arrow_text(cells), pa.scalar("", TEXT))
    if not _is_text(cells):
        return texts
    if pc.any(is_formula := pc.match_substring_regex(texts, _FORMULA_START)).as_py():
        is_formula = pc.and_not(is_formula, pc.match_substring_regex(texts, _PLAIN_NUMBER))
        texts = pc.if_else(is_formula, side_by_side(["'", texts]), texts)
    hides_formula = pc.match_substring_regex(texts, rf'{_INNER_BREAK}[ "]*[=+\-@]')
    needs_quotes = pc.match_substring_regex(texts, '[",\r\n]')
    if is_first:
        needs_quotes = pc.or_(needs_quotes, hides_formula)
    elif pc.any(hides_formula).as_py():
        safe = [_INNER_FORMULA.sub("'", it) for it in texts.filter(hides_formula).to_pylist()]
        texts = pc.replace_with_mask(texts, hides_formula, pa.array(safe, TEXT))
    if pc.any(needs_quotes).as_py():
        in_quotes = side_by_side(['"', pc.replace_substring(texts, '"', '""'), '"'])
        texts = pc.if_else(needs_quotes, in_quotes, texts)
    return texts


@dataclass(frozen=True, eq=False)
class Overview:
    """A sheet for people: a title and notes over those columns of a frame that have a heading."""

    title: str
    notes: Sequence[str]
    frame: pd.DataFrame
    headings: Mapping[str, Heading]


def to_excel(
    sheets: Mapping[str, pd.DataFrame],
    overview: Overview | None = None,
    *,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> bytes:
    """A workbook. What does not fit in a sheet or a cell goes on in the next one.

    It opens on the overview, which comes last so that programs still find the first sheet first.
    """
    import xlsxwriter  # slow to import, and rarely needed

    parts = [part for title, frame in sheets.items() for part in _fitting_parts(title, frame)]
    total, written = sum(frame.size for _, frame in parts), 0
    buffer = io.BytesIO()
    try:
        # XlsxWriter keeps each sheet in a file until the end, and leaves it there if it is stopped.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            options = {"constant_memory": True, "use_zip64": True, "tmpdir": folder}
            book = xlsxwriter.Workbook(buffer, options)
            for title, frame in parts:
                for cells in _write_sheet(book, title, frame):
                    raise_if_cancelled(cancel)
                    written += cells
                    if progress:
                        progress(Progress(0.8 * written / total, "Writing the workbook"))
            if overview:
                _write_overview(book, overview)
            if progress:
                progress(Progress(0.8, "Compressing the workbook"))
            book.close()
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(f"Cannot write the workbook's temporary files: {error}.") from error
    return buffer.getvalue()


def _is_text(cells: pd.Series) -> bool:
    return cells.dtype.kind in "OU"


def _fitting_parts(title: str, whole: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    frame = _split_long_text(whole)
    tops = range(0, max(len(frame), 1), _ROWS_PER_SHEET)
    lefts = range(0, max(frame.shape[1], 1), _COLUMNS_PER_SHEET)
    for (part, top), left in product(zip(count(1), tops), lefts):
        name = title if part == 1 else f"{title} {part}"
        name += f", column {left + 1} on" if left else ""
        yield name, frame.iloc[top : top + _ROWS_PER_SHEET, left : left + _COLUMNS_PER_SHEET]


def _split_long_text(frame: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for name, cells in frame.items():
        text = cells.astype("str") if _is_text(cells) else None
        if text is None or not (text.str.len() > _CHARACTERS_PER_CELL).any():
            parts.append(cells)
            continue
        for start in range(0, int(text.str.len().max()), _CHARACTERS_PER_CELL):
            piece = text.str.slice(start, start + _CHARACTERS_PER_CELL)
            parts.append(piece.rename(f"{name} (continued)" if start else str(name)))
    return frame if len(parts) == frame.shape[1] else pd.concat(parts, axis=1)


def _write_sheet(book: Any, title: str, frame: pd.DataFrame) -> Iterator[int]:
    """Yields now and then how many more cells it has written."""
    sheet = book.add_worksheet(title)
    bold = book.add_format({"bold": True})
    date = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    duration = book.add_format({"num_format": "[h]:mm:ss"})
    first_cells = frame.head(100).to_numpy(object).T
    for column, name in enumerate(frame.columns):
        longest = max(len(str(cell)) for cell in [name, *first_cells[column]])
        sheet.set_column(column, column, min(longest + 2, 90))
        _write_text(sheet, 0, column, str(name), bold)
    sheet.freeze_panes(1, 0)
    step = max(_CELLS_BETWEEN_REPORTS // max(frame.shape[1], 1), 1)
    for top in range(0, len(frame), step):
        block = frame.iloc[top : top + step].astype(object)
        # Typed writes only: the general one turns text such as "=1+1" into a formula.
        for row, values in enumerate(block.to_numpy().tolist(), start=top + 1):
            for column, value in enumerate(values):
                if isinstance(value, bool | np.bool_):
                    sheet.write_boolean(row, column, bool(value))
                elif isinstance(value, int | float) and abs(value) < np.inf:
                    sheet.write_number(row, column, value)
                elif isinstance(value, pd.Timestamp) and value.year >= 1900:
                    sheet.write_datetime(row, column, value.tz_localize(None), date)
                elif isinstance(value, pd.Timedelta) and value.days >= 0:
                    sheet.write_number(row, column, value / pd.Timedelta(days=1), duration)
                elif pd.isna(value) is not True:
                    _write_text(sheet, row, column, str(value))
        if block.size:
            yield block.size


def _write_overview(book: Any, overview: Overview) -> None:
    sheet = book.add_worksheet("Overview")
    headings = {name: it for name, it in overview.headings.items() if name in overview.frame}
    widths, last = [it.characters for it in headings.values()], len(headings) - 1
    wrapped = {"text_wrap": True, "valign": "top"}
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width + 4)  # with room for the filter's button

    note = " ".join(filter(None, overview.notes))
    lines: list[tuple[str, int, dict[str, Any]]] = [
        (overview.title, 15, {"bold": True}),
        (note, 11, {"font_color": "#565C66"}),
    ]
    for row, (text, size, look) in enumerate(lines):
        style = book.add_format({**wrapped, **look, "font_size": size})
        sheet.set_row(row, _height(text, sum(widths), size))
        if last:
            sheet.merge_range(row, 0, row, last, "", style)
        _write_text(sheet, row, 0, text, style)

    top = len(lines)
    header = {"bold": True, "bg_color": "#E6EEF5", "bottom": 1}
    styles = []
    for column, heading in enumerate(headings.values()):
        aligned = {**wrapped, "align": "left" if heading.is_text else "right", "indent": 1}
        _write_text(sheet, top, column, heading.title, book.add_format({**aligned, **header}))
        styles.append(book.add_format({**aligned, "num_format": heading.in_excel}))
    scales = [it.excel_scale for it in headings.values()]
    cells = overview.frame[list(headings)].astype(object).to_numpy().tolist()
    for row, values in enumerate(cells, start=top + 1):
        texts = (it if isinstance(it, str) else "" for it in values)
        sheet.set_row(row, max(map(_height, texts, widths)))
        for column, value in enumerate(values):
            if isinstance(value, str):
                _write_text(sheet, row, column, value, styles[column])
            elif isinstance(value, int | float | np.number) and np.isfinite(value):
                sheet.write_number(row, column, value * scales[column], styles[column])

    sheet.freeze_panes(top + 1, 0)
    sheet.autofilter(top, 0, top + len(cells), last)
    sheet.repeat_rows(top)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.activate()


def _height(text: str, width: int, size: int = 11) -> float:
    """In points. Not every program fits a row to its wrapped text, and none to a merged cell."""
    return min(4 + 1.4 * size * (1 + len(text) * size // 11 // width), 409)  # Excel's limit


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if re.fullmatch("<r>.*</r>", text, re.DOTALL):
        # XlsxWriter takes such text for its own markup, unless it comes in fragments.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
