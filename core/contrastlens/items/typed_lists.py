"""Several values that were typed into one box."""

import re
from collections.abc import Iterable

from contrastlens.errors import InputError
from contrastlens.schema import Column
from contrastlens.schema.conforming import read_value

# A value may hold a comma or a space itself, so the surest separators are tried first.
_SEPARATORS = (r";", r";|,\s", r"[;,]", r"[;,\s]")


def values_in(entries: Iterable[str], like: Column | str) -> list[str]:
    """Each entry, taken apart no further than it must be to give values of a column or a kind.

    One that gives none stays whole, for the error to name.
    """
    return [value for entry in entries for value in _taken_apart(entry, like)]


def _taken_apart(entry: str, like: Column | str) -> list[str]:
    for separator in _SEPARATORS:
        parts = [part.strip() for part in re.split(separator, entry) if part.strip()]
        if all(_is_value(part, like) for part in parts):
            return parts
    return [entry]


def _is_value(text: str, like: Column | str) -> bool:
    try:
        read_value(text, like, "read")
    except InputError:
        return False
    return True
