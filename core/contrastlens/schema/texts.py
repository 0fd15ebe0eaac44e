"""From columns of text to a typed frame."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.notes import Notes, counted, quote, quoted
from contrastlens.schema.blanks import DEFAULT_BLANKS, NA_AS_CODE
from contrastlens.schema.categories import merge_spellings, note_lookalikes, respell_as_known
from contrastlens.schema.guess import Guess, guess_type
from contrastlens.schema.parsing.ambiguity import Convention, Readings
from contrastlens.schema.parsing.dates import FIRST_YEAR, Dates, read_dates
from contrastlens.schema.parsing.numbers import Numbers, narrowed, read_numbers
from contrastlens.schema.spelling import compose
from contrastlens.tables.grid import Cells, Mask, matches, trimmed
from contrastlens.tables.options import ReadOptions

_WAYS = {
    "number": ("with a decimal point", "with a decimal comma", "the decimal mark"),
    "date": ("month first", "day first", "whether the day comes first"),
}
_DATE_TRAITS = {
    "serial": "plain numbers were read as a spreadsheet's day counts.",
    "short year": f"two-digit years were taken to lie from {FIRST_YEAR} to {FIRST_YEAR + 99}.",
    "no day": "months were read as their first day.",
    "zone": "times were converted to UTC.",
}


@dataclass(frozen=True)
class _Column:
    """A column whose type is decided, though not yet the conventions of its file."""

    name: str
    cells: Cells
    filled: Mask
    kind: str
    parsed: Numbers | Dates | None
    known: Sequence[str] | None  # the values that a model has seen
    fixed: bool  # whether a model decided the type


def type_columns(
    cells: Mapping[str, Cells], options: ReadOptions, notes: Notes
) -> tuple[pd.DataFrame, ReadOptions]:
    """The typed frame, and the options with types, blanks and conventions filled in."""
    _check_names(options.column_types or {}, cells)
    options = replace(options, blanks=options.blanks or DEFAULT_BLANKS)
    blanks = trimmed(["", *(options.blanks or ())])
    columns = [_decide(name, column, blanks, options, notes) for name, column in cells.items()]
    conventions = _conventions(columns, options)
    arrays = {
        column.name: _text(column, notes)
        if column.parsed is None
        else _ordered(column, column.parsed, conventions[column.kind], notes)
        for column in columns
    }
    types = {column.name: column.kind for column in columns}
    tally = Counter(types.values())
    notes.add("Column types: " + ", ".join(f"{n:,} {kind}" for kind, n in tally.items()) + ".")
    return pd.DataFrame(arrays), replace(
        options,
        column_types=types,
        decimal="," if conventions["number"].second else ".",
        day_first=conventions["date"].second,
    )


def convert(cells: pd.Series, kind: str) -> pd.Series:
    """Read text as numbers or dates, as `read_table` would.

    Parameters
    ----------
    cells : Series
        Text, or any values that print as such.
    kind : {"number", "date"}

    Returns
    -------
    Series
        With the same index and name. What cannot be read is blank.
    """
    if kind not in _WAYS:
        raise InputError(f"Text can be converted to number or date, not to {kind!r}.")
    texts = trimmed(pa.chunked_array(pa.array(cells.astype("str"))).combine_chunks())
    stored = None
    if cells.dtype != "str":
        stored = trimmed([str(cell) for cell in cells if isinstance(cell, float | np.floating)])
    options = ReadOptions(column_types={"cells": kind})
    frame, _ = type_columns({"cells": Cells.of(texts, stored)}, options, Notes())
    return pd.Series(frame["cells"].to_numpy(copy=True), index=cells.index, name=cells.name)


def _check_names(wanted: Mapping[str, str], present: Mapping[str, Cells]) -> None:
    for name in wanted:
        if name not in present:
            close = get_close_matches(str(name), list(present), n=1)
            hint = f"did you mean {quote(close[0])}?" if close else f"it has {quoted(present)}."
            raise InputError(f"A type is set for {quote(str(name))}, which the file lacks; {hint}")


def _decide(
    name: str, cells: Cells, blanks: pa.Array, options: ReadOptions, notes: Notes
) -> _Column:
    filled = ~matches(pc.is_in(cells.texts, blanks))
    default_blanks = options.blanks == DEFAULT_BLANKS
    like = (options.like or {}).get(name)
    known = None if like is None or isinstance(like, str) else [str(value) for value in like]
    if known is not None:
        filled |= matches(pc.is_in(cells.texts, trimmed([value for value in known if value])))
        guess = Guess("text")
    elif kind := like or (options.column_types or {}).get(name) or cells.declared:
        guess = Guess(str(kind))
    else:
        guess = guess_type(name, cells, filled, notes, maybe_na=default_blanks)
    if guess.kind == "code" and default_blanks:
        filled |= matches(pc.is_in(cells.texts, trimmed(NA_AS_CODE)))
    parsed = guess.parsed
    if parsed is None and guess.kind in _WAYS:
        parsed = read_numbers(cells) if guess.kind == "number" else read_dates(cells.texts)
    if not filled.all():
        if parsed is not None:
            parsed = replace(parsed, readings=parsed.readings.without(~filled))
        if spellings := sorted(filter(None, cells.texts.filter(~filled).to_pylist())):
            notes.about(name, f"read {quoted(spellings)} as blank.")
    return _Column(name, cells, filled, guess.kind, parsed, known, fixed=like is not None)


def _conventions(columns: list[_Column], options: ReadOptions) -> dict[str, Convention]:
    numbers = [c.parsed.readings for c in columns if isinstance(c.parsed, Numbers)]
    dates = [c.parsed for c in columns if isinstance(c.parsed, Dates)]
    # Semicolons are what spreadsheets write where the comma is decimal and the day comes first.
    continental = options.delimiter == ";"
    has_commas = any(map(_has_thousands_comma, numbers))
    given = None if options.decimal is None else options.decimal == ","
    decimal = Convention.of(numbers, given, default=continental and has_commas)
    day_first = continental or decimal.second or any("points" in column.traits for column in dates)
    order = Convention.of((column.readings for column in dates), options.day_first, day_first)
    return {"number": decimal, "date": order}


def _text(column: _Column, notes: Notes) -> Any:
    cells, filled = column.cells, column.filled
    values = [compose(text) for text in cells.texts.filter(filled).to_pylist()]
    changes: dict[str, str] = {}
    if column.known is not None:
        changes = respell_as_known(column.name, values, column.known, notes)
    elif column.kind == "text":
        counts: Counter[str] = Counter()
        for value, count in zip(values, cells.counts[filled].tolist(), strict=True):
            counts[value] += count
        changes = merge_spellings(column.name, counts, notes)
        note_lookalikes(column.name, counts, notes)
    distinct = np.full(len(filled), None)
    distinct[filled] = [changes.get(value, value) for value in values]
    return pd.array(pa.array(distinct, pa.large_string()).take(cells.codes), dtype="str")


def _ordered(
    column: _Column, parsed: Numbers | Dates, convention: Convention, notes: Notes
) -> NDArray[Any]:
    """The values of a column of numbers or dates."""
    cells, readings = column.cells, parsed.readings
    values = readings.settled(second=_choose_way(column, readings, convention, notes))
    if (strays := column.filled & ~readings.readable).any():
        notes.about(
            column.name,
            f"{counted(cells.counts[strays].sum(), 'cell')} that held no {column.kind} "
            f"({quoted(cells.texts.filter(strays).to_pylist())}) became blank"
            + ("." if column.fixed else "; to keep such cells, set the column's type to text."),
            warn=True,
        )
    if isinstance(parsed, Dates):
        for trait, clause in _DATE_TRAITS.items():
            if trait in parsed.traits:
                notes.about(column.name, clause, warn=trait == "short year")
        return values[cells.codes]
    if parsed.unit:
        mixed = ", which only some of them have" if parsed.lacks_unit else ""
        clause = f"the numbers were read without their {quote(parsed.unit)}{mixed}."
        notes.about(column.name, clause, warn=parsed.lacks_unit)
    return narrowed(values, cells.texts)[cells.codes]


def _choose_way(column: _Column, readings: Readings, convention: Convention, notes: Notes) -> bool:
    """Whether to read a column the second way, saying so wherever it made a difference."""
    proven = readings.own_choice is not None
    second = convention.second if readings.own_choice is None else readings.own_choice
    *ways, setting = _WAYS[column.kind]
    way, ambiguous = ways[second], readings.ambiguous

    def example(among: Mask) -> str:
        return quote(column.cells.texts[int(among.argmax())].as_py())

    if readings.evidence[not second]:
        contrary = np.isnan(readings.second if second else readings.first) & readings.readable
        clause = f"{example(contrary)} was read {ways[not second]}, the only way it can be"
        if readings.evidence[second] or ambiguous.any():
            clause += f", but others {way}; check them, and set {setting} if need be."
        else:
            clause += ", unlike the rest of the file."
        notes.about(column.name, clause, warn=True)
    elif second != convention.second:
        clause = f"the {column.kind}s only make sense {way}, unlike the rest of the file."
        notes.about(column.name, clause, warn=True)
    elif ambiguous.any() and not proven and not convention.certain:
        clause = f"{example(ambiguous)} can be read two ways and was read {way}; "
        notes.about(column.name, clause + f"if wrong, set {setting}.", warn=True)
    elif readings.evidence[second] or ambiguous.any():
        is_ordinary = column.kind == "number" and not second and not _has_thousands_comma(readings)
        if not is_ordinary:
            notes.about(column.name, f"the {column.kind}s were read {way}.")
    return second


def _has_thousands_comma(numbers: Readings) -> bool:
    """Whether some text is like 1,234, which a decimal comma would make smaller."""
    return bool((abs(numbers.first) > abs(numbers.second)).any())
