"""Reading Weka's ARFF. SciPy's reader lacks string attributes, sparse rows and non-ASCII text."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from contrastlens.errors import InputError
from contrastlens.notes import Notes, counted, quote
from contrastlens.tables import limits
from contrastlens.tables.formats.text.delimited import text_lines
from contrastlens.tables.grid import Cells, Grid
from contrastlens.tables.layout.names import unique_names

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
_CELL = re.compile(rf"\s*((?:\d+\s+)?(?:{_QUOTED})|[^,]*?)\s*(?:,|\Z|(?<=['\"\s])%.*)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_KINDS = {
    "numeric": "number",
    "real": "number",
    "integer": "number",
    "date": "date",
    "string": None,
}


@dataclass(frozen=True)
class _Attribute:
    name: str
    kind: str | None
    default: str  # what a sparse row leaves out


def is_arff(data: bytes) -> bool:
    return bool(re.match(rb"(?i)(?:\s++|%[^\r\n]*+)*+@relation\s", data))


def read_arff(data: bytes, known_names: Collection[str], notes: Notes) -> dict[str, Cells]:
    stripped = enumerate(map(str.strip, text_lines(data)), 1)
    lines = ((number, line) for number, line in stripped if line and not line.startswith("%"))
    attributes = list(_attributes(lines))
    limits.check_shape(columns=len(attributes))
    grid = Grid.of((number, _row(number, line, attributes)) for number, line in lines)
    if not len(grid):
        raise InputError("The file has column names but no rows of data.")
    limits.check_shape(len(grid), len(attributes))
    names = unique_names([attribute.name for attribute in attributes], known_names, notes)
    columns = grid.columns(len(names), np.arange(len(grid)))
    return {
        name: replace(cells, stored_numbers=cells.texts, declared=attribute.kind)
        for name, attribute, cells in zip(names, attributes, columns, strict=True)
    }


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
            while "}" not in spec and (more := next(lines, None)):
                spec += more[1]
            # Declared values are distinct by declaration, whatever they look like.
            yield _Attribute(name, "code", _unquote(_split(spec[1 : spec.rfind("}")])[0]))
        elif word in _KINDS:
            yield _Attribute(name, _KINDS[word], "0" if _KINDS[word] == "number" else "")
        else:
            raise InputError(f"The ARFF type {quote(word)} on line {number} cannot be read.")


def _row(number: int, line: str, attributes: list[_Attribute]) -> list[str]:
    if line.startswith("{") and line.endswith("}"):
        return _sparse_row(number, line[1:-1], attributes)
    row = _split(line)
    if len(row) != len(attributes):
        raise InputError(
            f"Line {number} has {counted(len(row), 'cell')} instead of {len(attributes):,}; "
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
