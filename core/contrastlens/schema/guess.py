"""Guessing a column's kind from its distinct texts."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from contrastlens.notes import Notes, Remedy
from contrastlens.schema.blanks import NA_AS_CODE, is_short_code, na_is_a_place
from contrastlens.schema.categories import case_is_all_there_is
from contrastlens.schema.cells import Cells, Mask, trimmed
from contrastlens.schema.kinds import measured_kinds
from contrastlens.schema.kinds.date import may_be_dates
from contrastlens.schema.parsing.ambiguity import Parsed
from contrastlens.schema.parsing.numbers import Numbers, altered_codes
from contrastlens.schema.spelling import are_booleans
from contrastlens.schema.strays import FEW, PROBE
from contrastlens.schema.vocabulary import CODES, ID_WORDS, VERSIONS, Name
from contrastlens.wording import quote, quoted

_MOST_DOTTED_CODES = 5000  # distinct texts; more are measurements


@dataclass(frozen=True)
class Guess:
    kind: str
    parsed: Parsed | None = None


def guess_type(
    name: str, cells: Cells, filled: Mask, notes: Notes, *, maybe_na: bool, edition: int
) -> Guess:
    """The kind of a column, of whose distinct texts `filled` marks those that are not blank."""
    if not filled.any():
        return Guess("text")
    spread = np.flatnonzero(filled)[:: 1 + filled.sum() // PROBE]
    probe: list[str] = cells.texts.take(spread).to_pylist()
    is_boolean = len(probe) <= 2 * FEW and are_booleans(probe) and not "".join(probe).isdigit()
    for kind in () if is_boolean else measured_kinds().values():
        if parsed := kind.guess_from_text(name, cells, filled, probe, notes, edition):
            if isinstance(parsed, Numbers):
                return _numbers_or_codes(name, cells, filled, parsed, notes)
            return Guess(kind.name, parsed)
    if case_is_all_there_is(probe):
        notes.about(
            name,
            f"{quoted(probe)} were kept apart; to merge them, set the column's type to text.",
            warn=True,
            remedy=Remedy.reading("Merge them", column_types={name: "text"}),
        )
        return Guess("code")
    if maybe_na and not is_boolean and pc.index(cells.texts, "NA").as_py() >= 0:
        return _with_na(name, probe, notes)
    return Guess("text")


def _numbers_or_codes(
    name: str, cells: Cells, filled: Mask, numbers: Numbers, notes: Notes
) -> Guess:
    values = numbers.readings.settled(second=False)
    values[~filled | np.isinf(values)] = np.nan
    codes = altered_codes(cells.texts, values)
    if codes and not (values % 1 > 0).any():
        # Codes tend to be of one length, so a mix may be numbers with a slip.
        lengths = pc.binary_length(cells.texts.filter(~np.isnan(values)))
        notes.about(
            name,
            f"values such as {quote(codes[0])} were kept as codes; "
            "if they are amounts, set the column's type to number.",
            warn=pc.count_distinct(lengths).as_py() > 1,
            remedy=Remedy.read_as("number", name),
        )
        # Among digits NA is a blank, as it is in text but not in codes.
        return Guess("text" if pc.is_in(cells.texts, trimmed(NA_AS_CODE)).true_count else "code")
    if codes := codes or _dotted_codes(name, cells):
        notes.about(
            name,
            f"values such as {quote(codes[0])} were read as numbers; "
            "if they are codes, set the column's type to code.",
            warn=True,
            remedy=Remedy.read_as("code", name),
        )
    if may_be_dates(name, cells.texts, values):
        clause = "the numbers may stand for dates; if so, set the column's type to date."
        notes.about(name, clause, warn=True, remedy=Remedy.read_as("date", name))
    return Guess("number", numbers)


def _dotted_codes(name: str, cells: Cells) -> list[str]:
    """Texts such as 1.10, where the column also has 1.1 or its name speaks of codes."""
    if len(cells.texts) > _MOST_DOTTED_CODES or cells.stored_numbers is cells.texts:
        return []
    padded = cells.texts.filter(pc.match_substring_regex(cells.texts, r"^\d+\.\d*[1-9]0$"))
    if not len(padded):
        return []
    if not Name.of(name).ends_in(ID_WORDS | CODES | VERSIONS | {"ref"}):
        padded = padded.filter(pc.is_in(pc.ascii_rtrim(padded, "0"), cells.texts))
    return list(padded.to_pylist())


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
            remedy=Remedy.reading("Keep NA as a value", column_types={name: "code"}),
        )
    return Guess("text")
