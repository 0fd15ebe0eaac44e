"""The settings that override the reader's guesses."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from contrastlens.errors import InputError
from contrastlens.schema import Column
from contrastlens.schema.description import EDITION
from contrastlens.schema.kinds import all_kinds, measured_kinds
from contrastlens.schema.table import Types
from contrastlens.schema.values import format_value

KINDS = tuple(all_kinds())
DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "space"}
_DELIMITERS = {name: mark for mark, name in DELIMITER_NAMES.items()} | {"\\t": "\t"}
_CHOICES: dict[str, tuple[object, ...]] = {
    "quote": ('"', "'", "none"),
    "decimal": (".", ","),
    "day_first": (True, False),
    "baskets": (True, False),
    "ragged": ("error", "pad", "skip"),
    "edition": tuple(range(1, EDITION + 1)),
}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. A setting that is None or empty is guessed.

    Parameters
    ----------
    encoding : str, optional
        Any of Python's text encodings, such as ``"cp1252"``.
    delimiter : str, optional
        One character, or "comma", "semicolon", "tab", "pipe" or "space".
    quote : {'"', "'", "none"}, optional
        The mark around cells that hold a delimiter or a line break.
    sheet : str, optional
        The name of a workbook's sheet, or its number counted from 1.
    header_row : int, optional
        The line or sheet row, counted from 1, that holds the column names; 0 if none does.
    footer_rows : int, optional
        How many non-empty rows at the end, such as totals, are not data.
    skip_rows : sequence of int, optional
        Other lines or sheet rows that are not data, such as one of units. ``[0]`` keeps them all.
    decimal : {".", ","}, optional
        The decimal mark of numbers that can be read either way, such as ``1.234``.
    day_first : bool, optional
        The order of dates that can be read either way, such as ``01/02/2024``.
    blanks : sequence of str, optional
        The spellings that mean blank, in place of the default list. An empty cell always does.
        They match by value: -999 is also ``-999.0``.
    ragged : {"error", "pad", "skip"}, optional
        What to do with a row that has the wrong number of cells. The default is "error".
    column_types : mapping of str to str, optional
        "number", "date", "time", "duration", "text", "code", "ordered", "tags" or "id".
        A code is text kept as written: case matters, and ``NA`` is a value.
    like : mapping, optional
        A model's ``column_types_``, a schema, or columns each with "number", "date" or a list of
        text values. They are read that way without a fresh guess. Names that the file lacks are
        ignored.
    column_blanks : mapping of str to sequence, optional
        Further values that mean blank, each in one column only.
    orders : mapping of str to sequence of str, optional
        The categories of a column from low to high.
    name_rows : int, optional
        How many rows, from the header row down, hold the column names or their question texts.
    baskets : bool, optional
        Whether each line is a set of items. Each item then becomes a column of yes and no.
    edition : int, optional
        1 reads as release 0.1 did, which an analysis saved by it needs.
    """

    encoding: str | None = None
    delimiter: str | None = None
    quote: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    footer_rows: int | None = None
    skip_rows: Sequence[int] | None = None
    decimal: str | None = None
    day_first: bool | None = None
    blanks: Sequence[str] | None = None
    ragged: str | None = None
    column_types: Mapping[str, str] | None = None
    like: Mapping[str, Any] | None = None
    column_blanks: Mapping[str, Sequence[str]] | None = None
    orders: Mapping[str, Sequence[str]] | None = None
    name_rows: int | None = None
    baskets: bool | None = None
    edition: int | None = None

    def __post_init__(self) -> None:
        for name, value in self.to_dict().items():
            _check(name, value)
        for field in fields(self):
            object.__setattr__(self, field.name, _tidy(field.name, getattr(self, field.name)))

    def __hash__(self) -> int:
        return hash(tuple(self.to_dict()))  # the mappings are unhashable; == tells them apart

    @cached_property
    def like_columns(self) -> dict[str, Column]:
        return {name: _column(name, like) for name, like in (self.like or {}).items()}

    def to_dict(self) -> dict[str, Any]:
        """The settings that are set, fit for JSON and for ``read_table(source, **settings)``."""
        settings = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: _plain(value) for name, value in settings.items() if _is_set(value)}


def _is_set(value: object) -> bool:
    return value is not None and not (isinstance(value, Sequence | Mapping) and not value)


def _is_count(value: object) -> bool:
    return type(value) is int and value >= 0


def _plain(value: object) -> object:
    if isinstance(value, Column):
        return value.to_dict()
    if isinstance(value, Types):
        return {name: _plain(value.schema.get(name, like)) for name, like in value.items()}
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return value


def _tidy(name: str, value: Any) -> object:
    """One form for each meaning, sharing nothing that the caller might change later."""
    if not _is_set(value):
        return None
    if name == "blanks":
        return tuple(_texts(value))
    if name in ("column_blanks", "orders"):
        return {str(column): _texts(texts) for column, texts in value.items()}
    if name == "skip_rows":
        return tuple(value)
    if name == "delimiter":
        return _DELIMITERS.get(value, value)
    return str(value) if name == "sheet" else _plain(value)


def _texts(values: Any) -> list[str]:
    is_one = isinstance(values, str) or not isinstance(values, Iterable)
    return [format_value(value) for value in ([values] if is_one else values)]


def _check(name: str, value: Any) -> None:
    label = name.replace("_", " ")
    if name in _CHOICES and value not in _CHOICES[name]:
        choices = ", ".join(map(repr, _CHOICES[name]))
        raise InputError(f"The {label} setting must be one of {choices}, not {value!r}.")
    if name in ("header_row", "footer_rows") and not _is_count(value):
        raise InputError(f"The {label} must be a whole number from 0 up, not {value!r}.")
    if name == "name_rows" and not (_is_count(value) and value):
        raise InputError(f"The {label} must be a whole number from 1 up, not {value!r}.")
    if name == "skip_rows" and not (isinstance(value, list) and all(map(_is_count, value))):
        raise InputError(f"The rows to skip must be a list of line numbers, not {value!r}.")
    if name == "blanks" and not isinstance(value, str | list):
        raise InputError(f"The blanks must be a list of spellings, not {value!r}.")
    if name == "delimiter":
        mark = _DELIMITERS.get(str(value), str(value))
        if len(mark) != 1 or mark in '"\r\n':
            raise InputError(f"The delimiter must be one character or 'tab', not {value!r}.")
    if name == "encoding":
        try:
            b"a".decode(codecs.lookup(str(value)).name, "ignore")
        except (LookupError, ValueError):
            raise InputError(
                f"There is no encoding called {value!r}; common ones are utf-8, utf-16 and cp1252."
            ) from None
    if name in ("column_types", "like", "column_blanks", "orders"):
        if not isinstance(value, Mapping):
            what = "types" if name in ("column_types", "like") else "lists of values"
            raise InputError(f"The {label} setting must map column names to {what}.")
        for column, setting in value.items():
            _check_column(name, column, setting)


def _check_column(name: str, column: str, setting: Any) -> None:
    if name == "column_types" and setting not in KINDS:
        raise InputError(
            f"The type of {column!r} must be one of {', '.join(KINDS)}, not {setting!r}."
        )
    if name == "orders" and not 2 <= len(set(_texts(setting))) == len(_texts(setting)):
        raise InputError(f"The order for {column!r} must list two or more values, each once.")
    if name == "like":
        try:
            _column(column, setting)
        except (ValueError, TypeError, LookupError):
            message = f"{column!r} must be like a number, a date or a list of values."
            raise InputError(message) from None


def _column(name: str, like: Any) -> Column:
    if isinstance(like, Mapping):
        return Column.from_dict({**like, "name": name})
    if isinstance(like, list):
        return Column(name, "text", tuple(map(str, like)))
    return Column(name, measured_kinds()[like].name)
