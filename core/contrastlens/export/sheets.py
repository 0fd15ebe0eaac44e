"""Tables as CSV and Excel, with text that stays text."""

import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

_ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header
_CHARACTERS_PER_CELL = 32_767
_FORMULA_START = r"\s*[=+\-@]|[\t\r]"
_PLAIN_NUMBER = r"[+-]?[\d.]+"


def to_csv(frame: pd.DataFrame, *, for_excel: bool = True) -> bytes:
    """UTF-8. Text that a spreadsheet would run as a formula gets an apostrophe in front.

    Excel needs a byte-order mark to show accents; a pipe is better off without one.
    """
    guarded = pd.DataFrame(
        {position: _guard(cells) for position, (_, cells) in enumerate(frame.items())}
    )
    names = _guard(pd.Series(frame.columns, dtype="str")).tolist()
    # Only the line terminator's characters get quoted, and a lone \r ends a row in Excel.
    has_returns = any(
        cells.str.contains("\r", regex=False).any()
        for cells in (
            pd.Series(names, dtype="str"),
            *(c for _, c in guarded.items() if c.dtype == "str"),
        )
    )
    text = guarded.to_csv(header=names, index=False, lineterminator="\r\n" if has_returns else "\n")
    return text.encode("utf-8-sig" if for_excel else "utf-8")


def to_excel(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook. What does not fit in a sheet or a cell goes on in the next one."""
    import xlsxwriter  # slow to import, and rarely needed

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True, "use_zip64": True}) as book:
        for title, whole in sheets.items():
            frame = _split_long_text(whole)
            for part, start in enumerate(range(0, max(len(frame), 1), _ROWS_PER_SHEET), start=1):
                name = title if part == 1 else f"{title} {part}"
                _write_sheet(book, name, frame.iloc[start : start + _ROWS_PER_SHEET])
    return buffer.getvalue()


def _is_text(cells: pd.Series) -> bool:
    return cells.dtype.kind == "O"


def _guard(cells: pd.Series) -> pd.Series:
    if not _is_text(cells):
        return cells
    text = cells.astype("str")
    is_formula = text.str.match(_FORMULA_START) & ~text.str.fullmatch(_PLAIN_NUMBER)
    return text.mask(is_formula, "'" + text) if is_formula.any() else text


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
    return pd.concat(parts, axis=1)


def _write_sheet(book: Any, title: str, frame: pd.DataFrame) -> None:
    sheet = book.add_worksheet(title)
    bold = book.add_format({"bold": True})
    date = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    for column, (name, cells) in enumerate(frame.items()):
        longest = max([len(str(name)), *(len(str(cell)) for cell in cells.head(100))])
        sheet.set_column(column, column, min(longest + 2, 90))
        _write_text(sheet, 0, column, str(name), bold)
    sheet.freeze_panes(1, 0)
    # Typed writes only: the general one turns text such as "=1+1" into a formula.
    for row, values in enumerate(frame.itertuples(index=False, name=None), start=1):
        for column, value in enumerate(values):
            if isinstance(value, bool | np.bool_):
                sheet.write_boolean(row, column, bool(value))
            elif isinstance(value, int | float) and abs(value) < np.inf:
                sheet.write_number(row, column, value)
            elif isinstance(value, pd.Timestamp) and value.year >= 1900:
                sheet.write_datetime(row, column, value.tz_localize(None), date)
            elif not pd.isna(value):
                _write_text(sheet, row, column, str(value))


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if re.fullmatch("<r>.*</r>", text, re.DOTALL):
        # XlsxWriter takes such text for its own markup, unless it comes in fragments.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
