"""Reading one sheet of a workbook into a grid."""

import io
import json
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.cells import trimmed
from contrastlens.tables import limits
from contrastlens.tables.contents import number_text
from contrastlens.tables.formats.isolated import run_script
from contrastlens.tables.grid import Grid
from contrastlens.wording import listed, plural, quote, quoted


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
        if "." in (spelled := number_text(cell)):
            fractions.add(spelled)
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
            f"Gave each row under {plural(about['merged'], 'merged cell')} that cell's value."
        )
    _warn_of_faults(about, notes)
    # Only a number with three decimals can be mistaken for one with a thousands point.
    return Sheet(name, names, grid, trimmed([text for text in fractions if text[-4:-3] == "."]))


def _dump(data: bytes, wanted: str | None) -> bytes:
    return run_script(
        "sheet_dump.py",
        data,
        {"sheet": wanted},
        damaged="The file is a damaged workbook or another kind of Office document; "
        "open it and save it again as xlsx or CSV.",
        huge="The workbook is damaged or a sheet spans too many cells; "
        "set the sheet, or save the table alone as CSV.",
    )


def _warn_of_faults(about: dict[str, Any], notes: Notes) -> None:
    def cells(faults: dict[str, Any]) -> str:
        more = faults["count"] - len(faults["first"])
        addresses = listed([*faults["first"], *[f"{more:,} more"] * bool(more)])
        return f"{plural(faults['count'], 'cell')} ({addresses})"

    if hidden := about.get("hidden"):
        who = "A filter" if about["has_filter"] else "The sheet"
        notes.warn(
            f"{who} hides {plural(hidden, 'row')}, and all were read; for only the visible rows, "
            "copy them to a new sheet."
        )
    if (errors := about.get("errors")) and errors["count"]:
        notes.warn(f"{cells(errors)} held an error ({quoted(errors['kinds'])}) and became blank.")
    if (formulas := about.get("formulas")) and formulas["count"]:
        notes.warn(
            f"{cells(formulas)} held a formula without its result and became blank; "
            "open the workbook in a spreadsheet and save it again."
        )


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
