"""From columns of text to a typed frame."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.notes import Notes, Remedy
from contrastlens.schema.blanks import DEFAULT_BLANKS, NA_AS_CODE
from contrastlens.schema.categories import (
    are_all_apart,
    merge_spellings,
    note_lookalikes,
    note_respelled,
)
from contrastlens.schema.cells import LIST_SEPARATOR, Cells, Mask, matches, trimmed
from contrastlens.schema.conventions import choose_way, find_conventions
from contrastlens.schema.description import EDITION, Description
from contrastlens.schema.guess import Guess, guess_type
from contrastlens.schema.kinds import categorical_kinds, measured_kinds
from contrastlens.schema.kinds.base import Measured, Unknown
from contrastlens.schema.parsing.ambiguity import Convention, Parsed
from contrastlens.schema.remembered import remember
from contrastlens.schema.spelling import compose, match_known, match_numbers
from contrastlens.schema.unknowns import note_unknowns, unknown_texts
from contrastlens.wording import plural, quote, quoted


@dataclass(frozen=True)
class Settings:
    """What is known before any text is read. See `ReadOptions` for the meanings."""

    kinds: Mapping[str, str] = field(default_factory=dict)
    like: Mapping[str, Description] = field(default_factory=dict)
    blanks: tuple[str, ...] = DEFAULT_BLANKS
    column_blanks: Mapping[str, Sequence[str]] = field(default_factory=dict)
    orders: Mapping[str, Sequence[str]] = field(default_factory=dict)
    decimal: str | None = None
    day_first: bool | None = None
    is_continental: bool = False  # written where the comma is decimal and the day comes first
    edition: int = EDITION


@dataclass(frozen=True, eq=False)
class Read:
    """A typed frame, which remembers how it was read, and what was decided on the way."""

    frame: pd.DataFrame
    kinds: dict[str, str]
    decimal: str
    day_first: bool


@dataclass(frozen=True)
class _Decided:
    """A column whose kind is decided, though not yet the conventions of its file."""

    name: str
    cells: Cells
    filled: Mask
    kind: str
    parsed: Parsed | None
    like: Description | None
    by_value: tuple[str, ...]  # the blanks that also match in another spelling
    facts: dict[str, Any]
    unknowns: list[Unknown] = field(default_factory=list)


def read_columns(cells: Mapping[str, Cells], settings: Settings, notes: Notes) -> Read:
    _check_names("A type is", settings.kinds, cells)
    _check_names("Blanks are", settings.column_blanks, cells)
    _check_names("An order is", settings.orders, cells)
    columns = [_decide(name, column, settings, notes) for name, column in cells.items()]
    parsed = [column.parsed for column in columns if column.parsed]
    conventions = find_conventions(
        parsed, settings.decimal, settings.day_first, settings.is_continental
    )
    arrays = {
        column.name: _categories(column, notes)
        if column.parsed is None
        else _measures(column, column.parsed, conventions.get(column.kind), notes)
        for column in columns
    }
    note_unknowns({it.name: it.unknowns for it in columns}, settings.column_blanks, notes)
    kinds = {column.name: column.kind for column in columns}
    tally = Counter(kinds.values())
    notes.add("Column types: " + ", ".join(f"{n:,} {kind}" for kind, n in tally.items()) + ".")
    frame = remember(pd.DataFrame(arrays), {column.name: column.facts for column in columns})
    decimal = "," if conventions["number"].second else "."
    return Read(frame, kinds, decimal, conventions["date"].second)


def read_texts(cells: pd.Series, settings: Settings, notes: Notes) -> pd.Series:
    """Read a frame's column as if a file held it."""
    name = str(cells.name)
    texts = trimmed(pa.chunked_array(pa.array(cells.astype("str"))).combine_chunks())
    stored = None
    if cells.dtype != "str" and not isinstance(cells.dtype, pd.CategoricalDtype):
        stored = trimmed([str(cell) for cell in cells if isinstance(cell, float | np.floating)])
    read = read_columns({name: Cells.of(texts, stored)}, settings, notes).frame
    return read[name].set_axis(cells.index)


def convert(cells: pd.Series, kind: str) -> pd.Series:
    """Read text as numbers or dates, as `read_table` would.

    Parameters
    ----------
    cells : Series
        Text, or any values that print as such.
    kind : {"number", "date", "time", "duration"}

    Returns
    -------
    Series
        With the same index and name. What cannot be read is blank.
    """
    if kind not in measured_kinds():
        raise InputError(f"Text can be converted to number or date, not to {kind!r}.")
    read = read_texts(cells, Settings(kinds={str(cells.name): kind}), Notes())
    return pd.Series(read.array.copy(), index=cells.index, name=cells.name)


def blank_values(blanks: Sequence[str], kind: Measured, *, second: bool = False) -> NDArray[Any]:
    """What some blanks are as values of a kind, in the form that its ``parse`` gives."""
    readings = kind.parse(Cells.of(trimmed(blanks)), None, EDITION).readings
    return np.asarray(readings.settled(second=second)[readings.readable])


def _check_names(what: str, wanted: Mapping[str, Any], present: Mapping[str, Cells]) -> None:
    for name in wanted:
        if name not in present:
            close = get_close_matches(str(name), list(present), n=1)
            hint = f"did you mean {quote(close[0])}?" if close else f"it has {quoted(present)}."
            raise InputError(f"{what} set for {quote(str(name))}, which the file lacks; {hint}")


def _decide(name: str, cells: Cells, settings: Settings, notes: Notes) -> _Decided:
    like = settings.like.get(name)
    if like and like.separator and cells.held_as == "list":
        cells = replace(
            cells, texts=pc.replace_substring(cells.texts, LIST_SEPARATOR, like.separator)
        )
    edition = min(settings.edition, like.edition if like else EDITION)
    own = [*settings.column_blanks.get(name, ()), *(like.blanks if like else ())]
    filled = ~_among(cells.texts, ["", *settings.blanks, *own])
    default_blanks = settings.blanks == DEFAULT_BLANKS
    if not default_blanks:
        own += [blank for blank in settings.blanks if blank not in DEFAULT_BLANKS]
    stated = "ordered" if name in settings.orders else settings.kinds.get(name)
    if like and like.kind in categorical_kinds():
        filled |= _among(cells.texts, [str(it) for it in like.values if it])
    if kind := (like and like.kind) or stated or cells.declared:
        guess = Guess(kind)
    else:
        guess = guess_type(name, cells, filled, notes, maybe_na=default_blanks, edition=edition)
    if guess.kind == "code" and default_blanks and not like:
        filled |= _among(cells.texts, NA_AS_CODE) & ~_among(cells.texts, own)
    parsed = guess.parsed
    if parsed is None and guess.kind in measured_kinds():
        parsed = measured_kinds()[guess.kind].parse(cells, like, edition)
    by_value = tuple(dict.fromkeys(own)) if edition > 1 or settings.column_blanks else ()
    if parsed is None and by_value:
        filled &= np.array([not it for it in match_numbers(cells.texts.to_pylist(), by_value)])
    if parsed is not None and not filled.all():
        parsed = replace(parsed, readings=parsed.readings.without(~filled))
    _note_blanks(name, cells.texts, ~filled, notes)
    # Moments are converted to the zone of training, which may be none.
    zone = cells.zone and ((like.zone or "UTC") if like else cells.zone)
    facts = {
        "kind": guess.kind,
        "stated": bool(like or stated or guess.kind == "tags"),
        "blanks": by_value,
        "zone": zone,
        "order": tuple(settings.orders.get(name) or (like.order if like else cells.order)),
        "separator": like and like.separator,
        "held_as": cells.held_as or (like and like.held_as),
        "edition": edition if edition < EDITION else None,
    }
    facts = {key: fact for key, fact in facts.items() if fact}
    facts.update(parsed.facts if parsed else {})
    if name in settings.orders:
        _check_order(name, settings.orders[name], cells.texts.filter(filled).to_pylist(), notes)
    return _Decided(name, cells, filled, guess.kind, parsed, like, by_value, facts)


def _among(texts: pa.Array, wanted: Sequence[str]) -> Mask:
    return matches(pc.is_in(texts, trimmed(wanted)))


def _note_blanks(name: str, texts: pa.Array, are_blank: Mask, notes: Notes) -> None:
    if are_blank.any() and (spellings := sorted(filter(None, texts.filter(are_blank).to_pylist()))):
        notes.about(name, f"read {quoted(spellings)} as blank.")


def _check_order(name: str, order: Sequence[str], values: list[str], notes: Notes) -> None:
    unranked = [it for it, rank in zip(values, match_known(values, order), strict=True) if not rank]
    if values and len(unranked) == len(values):
        raise InputError(f"The order for {quote(name)} has none of its values: {quoted(values)}.")
    if unranked:
        notes.about(name, f"the order lacks {quoted(unranked)}, which no bound includes.")


def _categories(column: _Decided, notes: Notes) -> Any:
    cells, filled, kind = column.cells, column.filled, categorical_kinds()[column.kind]
    if column.like is None and are_all_apart(cells.texts):
        texts = cells.texts if filled.all() else pc.if_else(filled, cells.texts, None)
        return pd.array(texts.take(cells.codes), dtype="str")
    values = [compose(text) for text in cells.texts.filter(filled).to_pylist()]
    changes: dict[str, str] = {}
    if column.like is not None:
        known = kind.respell(values, column.like, are_numbers=cells.stored_numbers is cells.texts)
        changes = {old: new for old, new in zip(values, known, strict=True) if new and new != old}
        note_respelled(column.name, changes, notes)
    elif kind.merges_spellings:
        counts: Counter[str] = Counter()
        for value, count in zip(values, cells.counts[filled].tolist(), strict=True):
            counts[value] += count
        changes = merge_spellings(column.name, counts, notes)
        note_lookalikes(column.name, counts, notes)
        column.unknowns.extend(unknown_texts(counts))
    if changes:
        column.facts["spellings"] = changes
    distinct = np.full(len(filled), None)
    distinct[filled] = [changes.get(value, value) for value in values]
    return pd.array(pa.array(distinct, pa.large_string()).take(cells.codes), dtype="str")


def _measures(column: _Decided, parsed: Parsed, convention: Convention | None, notes: Notes) -> Any:
    name, cells, like, readings = column.name, column.cells, column.like, parsed.readings
    kind, second = measured_kinds()[column.kind], False
    if convention:
        second, facts = choose_way(name, cells, kind, readings, convention, like, notes)
        column.facts.update(facts)
    values = readings.settled(second=second)
    if (strays := column.filled & ~readings.readable).any():
        notes.about(
            name,
            f"{plural(cells.counts[strays].sum(), 'cell')} that held no {kind.name} "
            f"({quoted(cells.texts.filter(strays).to_pylist())}) became blank"
            + ("." if like else "; to keep such cells, set the column's type to text."),
            warn=True,
            kind="unreadable",
            remedy=None if like else Remedy.read_as("text", name),
        )
    if column.by_value:
        are_blank = np.isin(values, blank_values(column.by_value, kind, second=second))
        _note_blanks(name, cells.texts, are_blank, notes)
        values[are_blank] = None
    if not like and len(values):
        column.unknowns.extend(kind.unknowns(name, values, lambda: cells.counts))
    array = kind.array(parsed.finish(name, values, cells, notes)[cells.codes])
    if kind.name == "date" and (zone := column.facts.get("zone", "UTC")) != "UTC":
        return pd.DatetimeIndex(array, tz="UTC").tz_convert(zone).array
    return array
