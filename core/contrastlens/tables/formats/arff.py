"""Reading Weka's ARFF. SciPy's reader lacks string attributes, sparse rows and non-ASCII text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile

import numpy as np

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, trimmed
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents
from contrastlens.tables.formats.text.delimited import text_lines
from contrastlens.tables.grid import Grid
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.options import ReadOptions
from contrastlens.wording import plural, quote

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
_CELL = re.compile(
    rf"\s*+((?:\d++\s++)?(?:{_QUOTED})|(?:[^,\s]|\s++)*?)\s*+(?:,|\Z|(?<=['\"\s])%.*)"
)
_TABBED_CELL = re.compile(rf"{_QUOTED}|[^\s,][^\t,]*")
_SPACED_CELL = re.compile(rf"{_QUOTED}|[^\s,]+")
_DATE_PART = re.compile(r"'[^']*'|([A-Za-z])\1*|%")
_DIRECTIVES = {
    **{"yy": "%y", "y": "%Y", "MMMM": "%B", "MMM": "%b", "M": "%m", "d": "%d", "D": "%j"},
    **{"EEEE": "%A", "E": "%a", "H": "%H", "h": "%I", "a": "%p", "m": "%M", "s": "%S"},
    **{"S": "%f", "Z": "%z", "X": "%z"},
}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_KINDS = {
    "numeric": "number",
    "real": "number",
    "integer": "number",
    "string": None,
}


@dataclass(frozen=True)
class _Attribute:
    name: str
    kind: str | None
    default: str  # what a sparse row leaves out
    date_format: str = ""


def is_arff(data: bytes) -> bool:
    return bool(re.match(rb"(?i)(?:\s++|%[^\r\n]*+)*+@relation\s", data))


def read_arff(data: bytes, options: ReadOptions, notes: Notes) -> Contents:
    stripped = enumerate(map(str.strip, text_lines(data)), 1)
    lines = ((number, line) for number, line in stripped if line and not line.startswith("%"))
    attributes = list(_attributes(lines))
    limits.check_shape(columns=len(attributes))
    grid = Grid.of((number, _row(number, line, attributes)) for number, line in lines)
    if not len(grid):
        raise InputError("The file has column names but no rows of data.")
    limits.check_shape(len(grid), len(attributes))
    names = unique_names([attribute.name for attribute in attributes], options.like or (), notes)
    columns = grid.columns(len(names), np.arange(len(grid)))
    named = {}
    for name, attribute, cells in zip(names, attributes, columns, strict=True):
        if attribute.date_format and options.edition != 1:
            cells = _in_iso(name, cells, attribute.date_format, notes)
        named[name] = replace(cells, stored_numbers=cells.texts, declared=attribute.kind)
    return Contents(named)


def _in_iso(name: str, cells: Cells, declared: str, notes: Notes) -> Cells:
    """Dates in a declared format, written so that they can be read only one way."""
    try:
        pattern = _DATE_PART.sub(_directive, declared)
        texts = [
            text if text in ("", "?") else datetime.strptime(text, pattern).isoformat(sep=" ")
            for text in cells.texts.to_pylist()
        ]
    except (KeyError, ValueError, re.error):
        clause = f"the dates could not be read as {quote(declared)}, so their form was guessed."
        notes.about(name, clause, warn=True)
        return cells
    return cells.respelled(trimmed(texts))


def _directive(part: re.Match[str]) -> str:
    """A piece of a format of Java's, as strptime spells it."""
    if part[0] == "%" or part[0].startswith("'"):
        return (part[0].strip("'") or "'").replace("%", "%%")
    return _DIRECTIVES.get(part[0][:4]) or _DIRECTIVES[part[1]]


def _attributes(lines: Iterator[tuple[int, str]]) -> Iterator[_Attribute]:
    for number, line in lines:
        if line.lower().startswith("@data"):
            return
        if line.lower().startswith("@relation"):
            continue
        if not (found := _ATTRIBUTE.match(line)):
            raise InputError(f"Line {number} of the ARFF header is not an attribute.")
        name, spec = _unquote(found[1]), found[2]
        word = spec.split()[0].lower()
        if spec.startswith("{"):
            parts = [spec]
            while "}" not in parts[-1] and (more := next(lines, None)):
                parts.append(more[1])
            # Declared values are distinct by declaration, whatever they look like.
            yield _Attribute(name, "code", _unquote(_first_value("".join(parts))))
        elif word == "date":
            declared = re.match(rf"\s*({_QUOTED}|[^%]*)", spec[len(word) :])
            yield _Attribute(name, "date", "", _unquote(declared[1].strip()) if declared else "")
        elif word in _KINDS:
            yield _Attribute(name, _KINDS[word], "0" if _KINDS[word] == "number" else "")
        else:
            raise InputError(f"The ARFF type {quote(word)} on line {number} cannot be read.")


def _first_value(declaration: str) -> str:
    return _split(declaration[1 : declaration.rfind("}")].strip().replace("\t", ","))[0]


def _row(number: int, line: str, attributes: list[_Attribute]) -> list[str]:
    if line.startswith("{") and line.endswith("}"):
        return _sparse_row(number, line[1:-1], attributes)
    row = _split(line)
    if len(row) != len(attributes):  # to Weka, tabs and spaces part cells as commas do
        for cell in (_TABBED_CELL, _SPACED_CELL):
            cells = list(takewhile(lambda text: not text.startswith("%"), cell.findall(line)))
            if len(cells) == len(attributes):
                return [_unquote(text.strip()) for text in cells]
    if len(row) != len(attributes):
        raise InputError(
            f"Line {number} has {plural(len(row), 'cell')} instead of {len(attributes):,}; "
            "mend the file."
        )
    return [_unquote(cell) for cell in row]


def _sparse_row(number: int, line: str, attributes: list[_Attribute]) -> list[str]:
    row = [attribute.default for attribute in attributes]
    for entry in filter(None, _split(line)):
        found = re.fullmatch(r"(\d{1,9})\s+(.+)", entry)
        if not found or int(found[1]) >= len(row):
            raise InputError(f"The entry {quote(entry)} on line {number} names no attribute.")
        row[int(found[1])] = _unquote(found[2])
    return row


def _split(line: str) -> list[str]:
    if not re.search("['\"%]", line):
        return [cell.strip() for cell in line.split(",")]
    cells = []
    for found in _CELL.finditer(line):
        cells.append(found[1])
        if found[0][found.end(1) - found.start() :].strip() != ",":
            break
    return cells


def _unquote(cell: str) -> str:
    if len(cell) < 2 or cell[0] != cell[-1] or cell[0] not in "'\"":
        return cell
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), cell[1:-1])
