"""The settings that override the reader's guesses."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from contrastlens.errors import InputError

KINDS = ("number", "date", "text", "code")
DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "space"}
_DELIMITERS = {name: mark for mark, name in DELIMITER_NAMES.items()} | {"\\t": "\t"}
_CHOICES: dict[str, tuple[object, ...]] = {
    "quote": ('"', "'", "none"),
    "decimal": (".", ","),
    "day_first": (True, False),
    "ragged": ("error", "pad", "skip"),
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
    ragged : {"error", "pad", "skip"}, optional
        What to do with a row that has the wrong number of cells. The default is "error".
    column_types : mapping of str to {"number", "date", "text", "code"}, optional
        A code is text kept as written: case matters, and ``NA`` is a value.
    like : mapping, optional
        A model's columns, each with "number", "date" or the text values that the model knows.
        They are read that way without a fresh guess. Names that the file lacks are ignored.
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
    like: Mapping[str, str | Sequence[str]] | None = None

    def __post_init__(self) -> None:
        for name, value in self.to_dict().items():
            _check(name, value)
        for field in fields(self):
            object.__setattr__(self, field.name, _tidy(field.name, getattr(self, field.name)))

    def __hash__(self) -> int:
        return hash(tuple(self.to_dict()))  # the mappings are unhashable; == tells them apart

    def to_dict(self) -> dict[str, Any]:
        """The settings that are set, fit for JSON and for ``read_table(source, **settings)``."""
        settings = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: _plain(value) for name, value in settings.items() if _is_set(value)}


def _is_set(value: object) -> bool:
    return value is not None and not (isinstance(value, Sequence | Mapping) and not value)


def _is_count(value: object) -> bool:
    return type(value) is int and value >= 0


def _plain(value: object) -> object:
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
        return (value,) if isinstance(value, str) else tuple(map(str, value))
    if name == "skip_rows":
        return tuple(value)
    if name == "delimiter":
        return _DELIMITERS.get(value, value)
    return str(value) if name == "sheet" else _plain(value)


def _check(name: str, value: Any) -> None:
    label = name.replace("_", " ")
    if name in _CHOICES and value not in _CHOICES[name]:
        choices = ", ".join(map(repr, _CHOICES[name]))
        raise InputError(f"The {label} setting must be one of {choices}, not {value!r}.")
    if name in ("header_row", "footer_rows") and not _is_count(value):
        raise InputError(f"The {label} must be a whole number from 0 up, not {value!r}.")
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
    if name in ("column_types", "like") and not isinstance(value, Mapping):
        raise InputError(f"The {label} setting must map column names to types.")
    if name == "column_types":
        for column, kind in value.items():
            if kind not in KINDS:
                raise InputError(
                    f"The type of {column!r} must be number, date, text or code, not {kind!r}."
                )
    if name == "like":
        for column, kind in value.items():
            if kind not in ("number", "date") and not isinstance(kind, list):
                raise InputError(f"{column!r} must be like a number, a date or a list of values.")
