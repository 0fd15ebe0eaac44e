"""A script that writes one sheet of a workbook as lines of JSON.

The first line is an object that names the sheets, and each further line is a row number and that
row's cells.
"""

import io
import json
import sys
from collections.abc import Iterator
from typing import Any

from confinement import start
from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)
from sheet_faults import find_faults


def main(data: bytes, settings: dict[str, Any]) -> None:
    wanted = settings["sheet"]
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        print(json.dumps({"fault": "password"}))
        return
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    candidates = (visible or names) if wanted is None else _named(wanted, names)
    sheet = max(map(book.get_sheet_by_name, candidates), key=_table_size, default=None)
    if sheet is None:
        print(json.dumps({"fault": "no sheet", "sheets": names}))
    elif sheet.height * sheet.width > settings["most_cells"]:
        print(json.dumps({"fault": "size", "rows": sheet.height, "columns": sheet.width}))
    else:
        tall = [span for span in sheet.merged_cell_ranges or [] if span[1][0] > span[0][0]]
        about = {"sheets": names, "sheet": sheet.name, "merged": len(tall)}
        print(json.dumps(about | find_faults(data, sheet.name)))
        for row in _rows(sheet, tall):
            sys.stdout.write(json.dumps(row, default=str) + "\n")


def _named(wanted: str, names: list[str]) -> list[str]:
    return (
        [name for name in names if name == wanted]
        or [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    )


def _table_size(sheet: CalamineSheet) -> float:
    """About how many cells the sheet holds in rows of two or more, which notes seldom have."""
    if not sheet.height:
        return 0
    counts = [len(row) - row.count("") for row in sheet.to_python(nrows=1000)]
    cells = sum(count if count > 1 else count / 100 for count in counts)
    return cells * sheet.height / len(counts)


def _rows(sheet: CalamineSheet, tall: list[Any]) -> Iterator[tuple[int, list[Any]]]:
    """The rows with their numbers. A cell merged downwards gives its value to each of its rows."""
    if sheet.start is None:
        return
    top, left = sheet.start
    rows = sheet.to_python()
    for (first, column), (last, _) in tall:
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    yield from enumerate(rows, top + 1)


if __name__ == "__main__":
    main(*start())
