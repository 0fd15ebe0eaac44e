"""Guessing a column's type from its distinct texts."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.notes import Notes, quote, quoted
from contrastlens.schema.blanks import NA_AS_CODE, is_short_code, na_is_a_place
from contrastlens.schema.categories import case_is_all_there_is
from contrastlens.schema.parsing.ambiguity import Readings
from contrastlens.schema.parsing.dates import Dates, is_date, read_dates
from contrastlens.schema.parsing.numbers import Numbers, altered_codes, parse_number, read_numbers
from contrastlens.schema.spelling import are_booleans
from contrastlens.tables.grid import Cells, Mask, matches, trimmed

_FEW = 10  # distinct values: up to here a column may as well be categories
_PROBE = 100  # distinct texts that are tried before all of them are
_RECENT_DATES = ((36_526, 49_310), (19_000_101, 20_991_231))  # day counts of 2000 to 2034
_DATE_NAME = re.compile(
    r"(?i:(?<![a-z])(date|datum|fecha|dob|day)(?![a-z]))|Date|_(at|on|dt)$|日期"
)


@dataclass(frozen=True)
class Guess:
    kind: str
    parsed: Numbers | Dates | None = None


def guess_type(name: str, cells: Cells, filled: Mask, notes: Notes, *, maybe_na: bool) -> Guess:
    """The type of a column, of whose distinct texts `filled` marks those that are not blank."""
    if not filled.any():
        return Guess("text")
    spread = np.flatnonzero(filled)[:: 1 + filled.sum() // _PROBE]
    probe: list[str] = cells.texts.take(spread).to_pylist()
    is_boolean = len(probe) <= 2 * _FEW and are_booleans(probe) and not "".join(probe).isdigit()
    if not is_boolean:
        if _some(probe, _has_number) and (guess := _as_number(name, cells, filled, notes)):
            return guess
        if _some(probe, _is_spelled_date) and (guess := _as_date(name, cells, filled, notes)):
            return guess
    if case_is_all_there_is(probe):
        notes.about(
            name,
            f"{quoted(probe)} were kept apart; to merge them, set the column's type to text.",
            warn=True,
        )
        return Guess("code")
    if maybe_na and not is_boolean and pc.index(cells.texts, "NA").as_py() >= 0:
        return _with_na(name, probe, notes)
    return Guess("text")


def _some(probe: list[str], test: Callable[[str], bool]) -> bool:
    """Whether enough texts pass to make reading all of them worth the time."""
    needed = 1 + len(probe) // 20
    return len(list(islice(filter(test, probe), needed))) == needed


def _has_number(text: str) -> bool:
    point, comma, _ = parse_number(text)
    return not (math.isnan(point) and math.isnan(comma))


def _is_spelled_date(text: str) -> bool:
    return not _has_number(text) and is_date(text)


def _as_number(name: str, cells: Cells, filled: Mask, notes: Notes) -> Guess | None:
    numbers = read_numbers(cells)
    readings = numbers.readings.without(~filled)
    if numbers.has_word_unit and not _are_measurements(readings):
        return None
    if not _has_few_strays(cells, filled, readings.readable):
        _note_near_miss(name, "number", cells, filled, readings.readable, notes)
        return None
    values = readings.settled(second=False)
    if codes := altered_codes(cells.texts, values):
        if not (values % 1 > 0).any():
            # Codes tend to be of one length, so a mix may be numbers with a slip.
            lengths = pc.binary_length(cells.texts.filter(readings.readable))
            notes.about(
                name,
                f"values such as {quote(codes[0])} were kept as codes; "
                "if they are amounts, set the column's type to number.",
                warn=pc.count_distinct(lengths).as_py() > 1,
            )
            # Among digits NA is a blank, as it is in text but not in codes.
            return Guess(
                "text" if pc.is_in(cells.texts, trimmed(NA_AS_CODE)).true_count else "code"
            )
        notes.about(
            name,
            f"values such as {quote(codes[0])} were read as numbers; "
            "if they are codes, set the column's type to code.",
            warn=True,
        )
    if _may_be_dates(name, cells.texts, values):
        clause = "the numbers may stand for dates; if so, set the column's type to date."
        notes.about(name, clause, warn=True)
    return Guess("number", numbers)


def _may_be_dates(name: str, texts: pa.Array, values: NDArray[np.float64]) -> bool:
    """Whether numbers look like 20240131, or like a spreadsheet's count of days."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    recent = any(start <= low < high <= end for start, end in _RECENT_DATES)
    if not (recent or (low >= 10_000 and _DATE_NAME.search(name))):
        return False
    return all(map(is_date, texts.filter(~np.isnan(values))[:_PROBE].to_pylist()))


def _are_measurements(readings: Readings) -> bool:
    """Tell weights such as "71.5 kg" from categories such as "36 months" and "60 months"."""
    values = readings.settled(second=False)[readings.readable]
    return len(values) > _FEW or (len(values) > 2 and bool((values % 1).any()))


def _as_date(name: str, cells: Cells, filled: Mask, notes: Notes) -> Guess | None:
    dates = read_dates(cells.texts)
    readable = dates.readings.readable & filled
    if "no day" in dates.traits:
        unread = cells.texts.filter(filled & ~readable)
        if matches(pc.match_substring_regex(unread, r"^\d{4}[-/]\d\d$")).any():
            return None  # seasons: 2011-12 passes for a month, but 2012-13 does not
    if _has_few_strays(cells, filled, readable):
        return Guess("date", dates)
    _note_near_miss(name, "date", cells, filled, readable, notes)
    return None


def _has_few_strays(cells: Cells, filled: Mask, readable: Mask) -> bool:
    """Whether the unreadable texts are slips, rather than categories such as "3+" or codes."""
    strays = filled & ~readable
    if strays.any():  # a lone dash or point is a way to write nothing, however often
        strays &= ~matches(pc.match_substring_regex(cells.texts, r"^[-–—.*]+$"))
    values, words = readable.sum(), strays.sum()
    if not values or not words:
        return bool(values)
    count = cells.counts[strays].sum()
    share = count / cells.counts[readable | strays].sum()
    if share <= 0.01 or (count == 1 and values >= 3):
        return True
    if words > _FEW:
        return False
    if matches(pc.match_substring_regex(cells.texts.filter(strays), "[0-9]")).any():
        return bool(values > _FEW and share <= 0.1)
    return bool(share <= (0.05 if values <= _FEW else 0.5 if words <= 2 else 0.2))


def _note_near_miss(
    name: str, kind: str, cells: Cells, filled: Mask, readable: Mask, notes: Notes
) -> None:
    share = cells.counts[readable].sum() / cells.counts[filled].sum()
    if share >= 0.5:
        example = cells.texts[int(np.argmax(filled & ~readable))].as_py()
        notes.about(
            name,
            f"most cells are {kind}s, but ones such as {quote(example)} made it text; "
            f"to make those blank instead, set the column's type to {kind}.",
            warn=bool(share >= 0.8),
        )


def _with_na(name: str, others: list[str], notes: Notes) -> Guess:
    if na_is_a_place(name, others):
        notes.about(
            name, "'NA' was kept as a place; if it means blank, set the column's type to text."
        )
        return Guess("code")
    if all(map(is_short_code, others)):
        notes.about(
            name,
            "'NA' was read as blank; if it is one of the codes, set the column's type to code.",
            warn=True,
        )
    return Guess("text")
