"""Reading JSON: a list of records, one record a line, or the layouts that pandas writes."""

import json
import re
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.arrow import from_arrow
from contrastlens.schema.cells import Cells, trimmed
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.options import ReadOptions
from contrastlens.wording import quote, quoted

Record = dict[str, Any]

_GAP = r"(?:[\s\x1e]++|//.*+|```\w*+)*+"  # with comments, and the fence of a pasted block
_BETWEEN = re.compile(f"{_GAP},?{_GAP}")
_START = re.compile(_GAP.encode() + rb'(?:(\[\s*)?\{\s*"(?:[^"\n\\]|\\.)*"\s*:|\[\s*\[\s*["\d-])')
_SURROGATE = re.compile("[\ud800-\udfff]")
_NO_TABLE = "The JSON holds no list of records; save the data as records, or as CSV."


class _Number(str):
    """A number as it was written, so that no digit is lost."""


def is_json(data: bytes) -> bool:
    return bool(_START.match(data))


def read_json(data: bytes, options: ReadOptions, notes: Notes) -> Contents:
    columns = _columns(_records(data.decode(), options.like or (), notes))
    kept = {}
    for name, values in columns.items():
        if (cells := _cells(values)) is None:
            notes.about(name, "the values are lists of records, and were left out.", warn=True)
        else:
            kept[name] = cells
    if not kept:
        raise InputError(_NO_TABLE)
    names = unique_names(list(map(_whole_characters, kept)), options.like or (), notes)
    return Contents(dict(zip(names, kept.values(), strict=True)))


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_float=_Number, parse_int=_Number, parse_constant=_Number)
    position = 0
    try:
        while (gap := _BETWEEN.match(text, position)) and gap.end() < len(text):
            document, position = decoder.raw_decode(text, gap.end())
            yield document
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is damaged or cut short on line {error.lineno}, at character "
            f"{error.colno}; mend the file."
        ) from error


def _records(text: str, known: Collection[str], notes: Notes) -> Iterator[Record]:
    documents = _documents(text)
    first, second = next(documents), next(documents, None)
    if second is None:
        rows = _unwrap(first, known, notes) if isinstance(first, dict) else first
        yield from _named(rows) if rows and isinstance(rows[0], list) else rows
        return
    for part in ([first, second], documents):
        for document in part:
            yield from document if isinstance(document, list) else [document]


def _unwrap(document: Record, known: Collection[str], notes: Notes) -> list[Any]:
    """The rows of a file that is one object."""
    names, rows = document.get("columns"), document.get("data")
    if (
        isinstance(names, list)
        and isinstance(rows, list)
        and all(isinstance(it, list) for it in rows)
    ):
        return list(_named([names, *rows]))
    values = list(document.values())
    is_nested = all(isinstance(it, dict) for it in values)
    inner = list(dict.fromkeys(key for it in values for key in it)) if is_nested else []
    limits.check_shape(cells=len(inner) * len(document))
    if inner and all(key.isdigit() for key in inner):  # columns, each by row number
        return [{name: it.get(key) for name, it in document.items()} for key in inner]
    if tables := dict(_lists_of_records(document)):
        path = max(tables, key=lambda path: len(tables[path]))
        notes.add(f"The records are those under {quote(path)}.", warn=len(tables) > 1)
        return tables[path]
    if is_nested and (len(values) > 1 or not set(known).isdisjoint(inner)):
        turned = {key: {name: it.get(key) for name, it in document.items()} for key in inner}
        rows = max(document, turned, key=lambda rows: _likeness_to_rows(rows, known))
        notes.add(f"The rows are {quoted(rows)}, whose names are in the column 'key'.")
        return [{"key": key} | record for key, record in rows.items()]
    if all(isinstance(it, list) and len(it) == len(values[0]) for it in values):
        return list(_named([list(document), *zip(*values, strict=True)]))
    return [document]


def _likeness_to_rows(rows: dict[str, Record], known: Collection[str]) -> tuple[int, bool, int]:
    """Rows have a model's columns and one type in each, and they outnumber their columns."""
    typed = {
        (name, type(it)) for row in rows.values() for name, it in row.items() if it is not None
    }
    names = {name for name, _ in typed}
    return len(names.intersection(known)), len(typed) == len(names), len(rows)


def _lists_of_records(document: Record, prefix: str = "") -> Iterator[tuple[str, list[Any]]]:
    for key, value in document.items():
        if isinstance(value, dict) and key != "schema":
            yield from _lists_of_records(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            yield prefix + key, value


def _named(rows: list[Any]) -> Iterator[Record]:
    """Records from lists of values. The first list gives the names if it is all distinct text."""
    has_names = all(type(it) is str for it in rows[0]) and len(set(rows[0])) == len(rows[0])
    names = rows[0] if has_names else [f"column_{n + 1}" for n in range(len(rows[0]))]
    for number, row in enumerate(rows[has_names:], 1):
        if not isinstance(row, list | tuple) or len(row) != len(names):
            raise InputError(f"Row {number:,} of the JSON does not have {len(names):,} values.")
        yield dict(zip(names, row, strict=True))


def _columns(records: Iterator[Record]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    count = 0

    def add(record: Record, prefix: str) -> None:
        for key, value in record.items():
            if isinstance(value, dict):
                add(value, f"{prefix}{key}.")
                continue
            if (column := columns.get(prefix + key)) is None:
                column = columns[prefix + key] = []
                limits.check_shape(count + 1, len(columns))
            if len(column) > count:
                raise InputError(f"Record {count + 1:,} has two values for {quote(prefix + key)}.")
            if len(column) < count:
                column += [None] * (count - len(column))
            column.append(value)

    for record in records:
        if not isinstance(record, dict):
            raise InputError(f"Entry {count + 1:,} of the JSON is not a record; mend the file.")
        add(record, "")
        count += 1
        if count % 1000 == 0:
            limits.check_shape(count, len(columns))
    limits.check_shape(count, len(columns))
    if not count:
        raise InputError(_NO_TABLE)
    parents = {name.rpartition(".")[0] for name in columns}
    return {
        name: column + [None] * (count - len(column))
        for name, column in columns.items()
        if name not in parents or any(value is not None for value in column)  # null for a record
    }


def _cells(values: list[Any]) -> Cells | None:
    types = set(map(type, values)) - {type(None)}
    if list in types:
        lists = [it if it is None or isinstance(it, list) else [it] for it in values]
        if any(isinstance(item, list | dict) for it in lists for item in it or ()):
            return None
        tags = [it and [_text(item) for item in it if item is not None] for it in lists]
        return from_arrow(pa.array(tags, pa.list_(pa.large_string())))
    # True equals 1, but numbers are text here, so the two stay apart.
    positions: dict[Any, int] = {}
    codes = np.array([positions.setdefault(value, len(positions)) for value in values], np.int32)
    texts = trimmed([_text(value) for value in positions])
    numbers = trimmed([_text(value) for value in positions if isinstance(value, _Number)])
    return Cells(texts, codes, numbers).respelled(texts)


def _text(value: str | bool | None) -> str:
    if isinstance(value, str):
        return _whole_characters(value)
    return "" if value is None else str(value).lower()


def _whole_characters(text: str) -> str:
    """JSON can hold half an emoji, which UTF-8 cannot."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)
