"""Choosing a file's decimal mark and day order, and saying so where it made a difference."""

from collections.abc import Sequence

import numpy as np

from contrastlens.notes import Notes, Remedy
from contrastlens.schema.cells import Cells, Mask
from contrastlens.schema.description import Description
from contrastlens.schema.kinds.base import Measured
from contrastlens.schema.parsing.ambiguity import Convention, Parsed, Readings
from contrastlens.schema.parsing.dates import Dates
from contrastlens.schema.parsing.numbers import Numbers
from contrastlens.schema.remembered import Facts
from contrastlens.wording import quote


def find_conventions(
    columns: Sequence[Parsed], mark: str | None, day_first: bool | None, is_continental: bool
) -> dict[str, Convention]:
    """By kind, from what is given and from the evidence of all columns."""
    numbers = [column.readings for column in columns if isinstance(column, Numbers)]
    dates = [column for column in columns if isinstance(column, Dates)]
    has_commas = is_continental and any(map(_has_thousands_comma, numbers))
    decimal = Convention.of(numbers, None if mark is None else mark == ",", default=has_commas)
    usual = is_continental or decimal.second or any("points" in it.traits for it in dates)
    order = Convention.of((column.readings for column in dates), day_first, usual)
    return {"number": decimal, "date": order}


def choose_way(
    name: str,
    cells: Cells,
    kind: Measured,
    readings: Readings,
    convention: Convention,
    like: Description | None,
    notes: Notes,
) -> tuple[bool, Facts]:
    """Whether to read a column the second way, and what to remember of that."""
    assert kind.ways is not None
    trained = like and (like.day_first if like.decimal is None else like.decimal == ",")
    if trained is not None and not convention.certain:
        convention = Convention(bool(trained), certain=True)
    proven = readings.own_choice is not None
    second = convention.second if readings.own_choice is None else readings.own_choice
    *ways, setting = kind.ways
    way, ambiguous = ways[second], readings.ambiguous
    other = _setting(kind, not second)
    remedy = Remedy.reading(f"Read {kind.name}s {ways[not second]}", **other)

    def example(among: Mask) -> str:
        return quote(cells.texts[int(among.argmax())].as_py())

    if readings.evidence[not second]:
        contrary = np.isnan(readings.second if second else readings.first) & readings.readable
        clause = f"{example(contrary)} was read {ways[not second]}, the only way it can be"
        if readings.evidence[second] or ambiguous.any():
            clause += f", but others {way}; check them, and set {setting} if need be."
        else:
            clause += ", unlike the rest of the file."
        notes.about(name, clause, warn=True, remedy=remedy if ambiguous.any() else None)
    elif second != convention.second:
        clause = f"the {kind.name}s only make sense {way}, unlike the rest of the file."
        notes.about(name, clause, warn=True)
    elif ambiguous.any() and not proven and not convention.certain:
        clause = f"{example(ambiguous)} can be read two ways and was read {way}; "
        notes.about(name, clause + f"if wrong, set {setting}.", warn=True, remedy=remedy)
    elif readings.evidence[second] or ambiguous.any():
        is_ordinary = kind.name == "number" and not second and not _has_thousands_comma(readings)
        if not is_ordinary:
            notes.about(name, f"the {kind.name}s were read {way}.")
    if not (any(readings.evidence) or ambiguous.any() or convention.is_given):
        return second, {}
    return second, _setting(kind, second)


def _setting(kind: Measured, second: bool) -> Facts:
    return {"decimal": ".,"[second]} if kind.name == "number" else {"day_first": second}


def _has_thousands_comma(numbers: Readings) -> bool:
    """Whether some text is like 1,234, which a decimal comma would make smaller."""
    return bool((abs(numbers.first) > abs(numbers.second)).any())
