"""Reading one sheet of a workbook into a grid."""

import io
import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from contrastlens.errors import InputError
from contrastlens.notes import Notes, counted, quote, quoted
from contrastlens.tables import limits
from contrastlens.tables.grid import Grid, trimmed

_SECONDS = 300


@dataclass(frozen=True)
class Sheet:
    name: str
    all_names: list[str]
    grid: Grid
    stored_numbers: pa.Array


def read_sheet(data: bytes, wanted: str | None, notes: Notes) -> Sheet:
    """The wanted sheet, or else the visible one with the largest table."""
    lines = io.BytesIO(_dump(data, wanted))
    about = json.loads(lines.readline())
    _check(about, wanted)
    fractions: set[str] = set()

    def text(cell: str | float | bool) -> str:
        if isinstance(cell, bool):
            return "TRUE" if cell else "FALSE"
        if not isinstance(cell, float):
            return str(cell)
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        fractions.add(spelled := repr(cell))
        return spelled

    rows = ((number, [text(cell) for cell in row]) for number, row in map(json.loads, lines))
    grid = Grid.of(rows, unit="row")
    name, names = about["sheet"], about["sheets"]
    if not len(grid):
        raise InputError(
            f"The sheet {quote(name)} is empty." if wanted else "The workbook is empty."
        )
    if wanted is None and len(names) > 1:
        notes.add(
            f"Of {len(names)} sheets, {quote(name)} holds the largest table and was read; "
            "for another, set the sheet."
        )
    if about["merged"]:
        notes.add(
            f"Gave each row under {counted(about['merged'], 'merged cell')} that cell's value."
        )
    # Only a number with three decimals can be mistaken for one with a thousands point.
    return Sheet(name, names, grid, trimmed([text for text in fractions if text[-4:-3] == "."]))


def _dump(data: bytes, wanted: str | None) -> bytes:
    script = Path(__file__).with_name("sheet_dump.py")
    arguments = [str(limits.MAX_WORKBOOK_MEMORY), str(limits.MAX_CELLS), json.dumps(wanted)]
    try:
        # -P keeps this folder off the path, where numbers.py would hide the standard library's.
        return subprocess.run(
            [sys.executable, "-P", script, *arguments],
            input=data,
            capture_output=True,
            check=True,
            timeout=_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        ).stdout
    except subprocess.TimeoutExpired:
        raise InputError("The workbook takes too long to open; save the table as CSV.") from None
    except subprocess.CalledProcessError as error:
        if re.search(rb"memory allocation|MemoryError|limit exceeded", error.stderr):
            raise InputError(
                "The workbook is damaged or a sheet spans too many cells; "
                "set the sheet, or save the table alone as CSV."
            ) from error
        raise InputError(
            "The file is a damaged workbook or another kind of Office document; "
            "open it and save it again as xlsx or CSV."
        ) from error


def _check(about: dict[str, Any], wanted: str | None) -> None:
    fault = about.get("fault")
    if fault == "password":
        raise InputError("The workbook is locked by a password; save a copy without one.")
    if fault == "size":
        limits.check_shape(about["rows"], about["columns"])
    if fault == "no sheet" and wanted and about["sheets"]:
        raise InputError(f"There is no sheet {quote(wanted)}, only {quoted(about['sheets'])}.")
    if fault:
        raise InputError("The workbook has no sheet with cells.")
