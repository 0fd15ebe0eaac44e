"""Numbers as people write them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Floats, Mask, as_floats, matches
from contrastlens.schema.description import Description
from contrastlens.schema.parsing import units
from contrastlens.schema.parsing.ambiguity import Parsed, Readings
from contrastlens.schema.remembered import Facts
from contrastlens.schema.spelling import NARROW
from contrastlens.schema.strays import FEW, PROBE
from contrastlens.wording import quote

_EXACT = 2**53  # up to here a float holds every integer
_SIDES = {"<": -1, ">": 1}  # of the limits that leave out their own number
_UNIT = rf"%|‰|°[CF]?|[gmBsh]|(?i:{units.GLUED})s?(?:/\w+)?| [^\W\d_][^\s\d]{{0,11}}"
_DECORATED = re.compile(
    r"(?:(?P<limit>[<>]=?|=[<>]|[≤≥≦≧~≈]) ?)?"
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{units.CURRENCY})? ?(?P<inner>[-+(])?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]{0,400}[0-9.])?)(?P<power>[eE][-+]?[0-9]+)?"
    r"(?P<times>(?(before) ?(?:[kKmMB]|bn|[mb]illion)|(?:[kKM]|bn)))?(?P<plus>\+)?(?P<minus>-)?"
    rf"(?: ?(?P<after>{units.CURRENCY}|%|°[CF]?)|(?P<unit>{_UNIT}))?(?P<close>\))?"
)
_PLAIN = re.compile(r"-?[0-9]{1,99}(\.[0-9]+)?")  # the commonest form, which needs no closer look
_GROUPING = str.maketrans("", "", ".,' ")
_TYPOGRAPHY = NARROW | str.maketrans("\xa0\u2009\u202f−–’￥", "   --'¥")


def _digits_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(rf"(?:\d+|{grouped}{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}


class Written(NamedTuple):
    """One text as a number, with a decimal point and with a decimal comma."""

    point: float = np.nan
    comma: float = np.nan
    unit: str = ""
    is_limit: bool = False  # as in <5, ≥3 and 10+
    is_short: bool = False  # as in 1.8K

    @property
    def is_readable(self) -> bool:
        return not (math.isnan(self.point) and math.isnan(self.comma))


@dataclass(frozen=True)
class Numbers(Parsed):
    """A column's distinct texts as numbers: first with a decimal point, second with a comma."""

    limits: Mask
    short: Mask  # written in thousands or millions
    converted: Mask  # from another unit
    unit: str = ""  # the currency, percent sign or unit that was left off
    lacks_unit: bool = False  # whether some numbers other than 0 came without it

    @property
    def facts(self) -> Facts:
        facts = {"unit": self.unit, "held_as": "abbreviated" * bool(self.short.any())}
        return {key: fact for key, fact in facts.items() if fact}

    def may_be_names(self, among: Mask) -> bool:
        """Whether they are all written as "36 months" and "4K" are."""
        if self.unit in ("", "%") or units.is_currency(self.unit):
            return not self.unit and bool(self.short[among].all())
        return not self.converted.any() or bool(units.seconds_in(self.unit))

    def finish(self, name: str, values: NDArray[Any], cells: Cells, notes: Notes) -> NDArray[Any]:
        if self.unit:
            mixed = ", which only some of them have" if self.lacks_unit else ""
            clause = f"the numbers were read without their {quote(self.unit)}{mixed}."
            notes.about(name, clause, warn=self.lacks_unit)
        for among, what in ((self.limits, "limits"), (self.short | self.converted, "amounts")):
            if len(found := np.flatnonzero(among & ~np.isnan(values))):
                text, value = cells.texts[found[0]].as_py(), f"{values[found[0]]:,.15g}"
                read = units.with_unit(value, self.unit)
                notes.about(name, f"{what} were converted, such as {quote(text)} to {read}.")
        return _narrowed(values, cells.texts)


def parse_number(text: str) -> Written:
    found = _DECORATED.fullmatch(text if text.isascii() else text.translate(_TYPOGRAPHY))
    if found is None:
        return Written()
    limit, opening, sign, before, inner, digits, power, times, plus, minus, after, unit, closing = (
        found.groups("")
    )
    signs = opening + sign + inner + minus
    if len(signs) > 1 or (signs == "(") != bool(closing) or (before and (after or unit)):
        return Written()
    factor = 1 if signs in ("", "+") else -1
    values = [factor * _value(digits, power, "."), factor * _value(digits, power, ",")]
    if times:
        values = [units.scaled(value, units.MAGNITUDES[times.strip()]) for value in values]
    if side := _SIDES.get(limit):
        values = [_just_past(value, side) for value in values]
    point, comma = values
    return Written(point, comma, before or after or unit.strip(), bool(limit or plus), bool(times))


def _just_past(limit: float, side: int) -> float:
    """By one more decimal place, so that >60 meets "above 60" and <5 is told from 5."""
    if not math.isfinite(limit):
        return np.nan
    exact = Decimal(repr(limit)).normalize()
    return float(exact + Decimal(side).scaleb(min(int(exact.as_tuple().exponent), 0) - 1))


def _value(digits: str, power: str, decimal: str) -> float:
    if not _DIGITS[decimal].fullmatch(digits):
        return np.nan
    whole, _, fraction = digits.partition(decimal)
    if power and whole and not whole.isdigit():
        return np.nan  # nobody groups thousands before an exponent
    value = float(f"{whole.translate(_GROUPING)}.{fraction}{power}")
    return value if abs(value) < np.inf else np.nan


def has_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text)) or parse_number(text).is_readable


def are_measurements(values: Floats) -> bool:
    """Tell weights such as "71.5 kg" from categories such as "36 months" and "60 months"."""
    return len(values) > FEW or (len(values) > 2 and bool((values != values.round()).any()))


def is_number(text: str) -> bool:
    """Whether a text is a number and nothing else, unlike a heading such as 65+ or 5 kg."""
    if _PLAIN.fullmatch(text):
        return True
    read = parse_number(text)
    return read.is_readable and not (read.unit.isalpha() or read.is_limit or read.is_short)


def read_numbers(
    cells: Cells, word: Callable[[str], float | None] | None = None, like: Description | None = None
) -> Numbers:
    """Read each distinct text. Bare numbers and prices go in bulk, and the rest one by one.

    ``word`` gives the number that a text such as "inf" stands for.
    """
    texts = cells.texts
    point, comma = np.full((2, len(texts)), np.nan)
    pending = np.ones(len(texts), dtype=bool)
    for mark, own, other in ((".", point, comma), (",", comma, point)):
        if pending.any():
            pending &= ~_read_bare(texts, mark, own, other)
    beside = np.full(len(texts), "", dtype=object)
    if len(decorated := np.flatnonzero(pending)) > PROBE:
        *ways, beside[decorated] = _read_prices(texts.take(decorated))
        point[decorated], comma[decorated] = ways
        pending &= np.isnan(point) & np.isnan(comma)
    positions = np.flatnonzero(pending)
    limits, short = np.zeros((2, len(texts)), dtype=bool)
    written = [
        Written(value, value) if word and (value := word(text)) is not None else parse_number(text)
        for text in texts.take(positions).to_pylist()
    ]
    parts = zip(*written, strict=True)
    for whole, part in zip((point, comma, beside, limits, short), parts, strict=False):
        whole[positions] = part
    if cells.stored_numbers is not None:
        stored = matches(pc.is_in(texts, cells.stored_numbers))
        comma[stored] = point[stored]
    numbers = Numbers(Readings(point, comma), limits, short, np.zeros_like(short), cells.unit)
    return _in_one_unit(numbers, beside, cells, like) if any(beside[decorated]) else numbers


def _read_bare(texts: pa.Array, mark: str, own: Floats, other: Floats) -> Mask:
    """Fill in the numbers that have only digits and this decimal mark, and say which they were."""
    bare = matches(
        pc.match_substring_regex(texts, rf"^-?[0-9]+([{mark}][0-9]+)?([eE][-+]?[0-9]+)?$")
    )
    if not bare.any():
        return bare
    chosen = texts if bare.all() else texts.filter(bare)
    own[bare] = as_floats(chosen if mark == "." else pc.replace_substring(chosen, ",", "."))
    own[np.isinf(own)] = np.nan
    place = pc.find_substring(chosen, mark).to_numpy()
    where = np.flatnonzero(bare)
    other[where[place < 0]] = own[where[place < 0]]
    # With three digits after it, the mark may as well separate thousands.
    maybe = where[(place > 0) & (pc.binary_length(chosen).to_numpy() - place == 4)]
    if len(maybe):
        pattern = rf"^-?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}$"
        grouped = maybe[matches(pc.match_substring_regex(texts.take(maybe), pattern))]
        other[grouped] = np.round(own[grouped] * 1000)
    return bare


def _read_prices(texts: pa.Array) -> tuple[Floats, Floats, NDArray[np.object_]]:
    """What `parse_number` gives for the likes of $1,234.50 and 12,5 %, and NaN for the rest."""
    is_price = pc.match_substring_regex(texts, r"^[$€£]?[0-9.,]{1,30}$|^[0-9.,]{1,30} ?[%€]$")
    digits = pc.if_else(is_price, pc.utf8_trim(texts, "$€£% "), "")
    point, comma = np.full((2, len(texts)), np.nan)
    for way, mark, thousands in ((point, ".", ","), (comma, ",", ".")):
        form = rf"^(\d+|[1-9]\d{{0,2}}([{thousands}]\d{{3}})+)([{mark}]\d+)?$"
        fits = matches(pc.match_substring_regex(digits, form))
        plain = pc.replace_substring(digits.filter(fits), thousands, "")
        way[fits] = as_floats(pc.replace_substring(plain, mark, "."))
    return point, comma, pc.utf8_trim(texts, "0123456789., ").to_numpy(zero_copy_only=False)


def _in_one_unit(
    numbers: Numbers, beside: NDArray[np.object_], cells: Cells, like: Description | None
) -> Numbers:
    """Convert to the unit of training, or else the commonest. What cannot be is unreadable."""
    codes, spellings = pd.factorize(beside)
    readable, is_bare = numbers.readings.readable, beside == ""
    rows = np.bincount(codes, cells.counts * (readable & ~is_bare))
    has_bare = bool((readable & is_bare & (numbers.readings.first != 0)).any())
    is_abbreviated = numbers.short.any() or (like and like.held_as == "abbreviated")
    doubtful = () if is_abbreviated else ("m", "B")  # which are also metres and bytes
    if not (main := like and like.unit):
        main = spellings[rows.argmax()]
        is_rare = rows.sum() < cells.counts[readable & is_bare].sum()
        is_magnitude = main in units.MAGNITUDES and main not in doubtful and (has_bare or like)
        if is_magnitude or (is_rare and not units.is_currency(main)):
            main = ""
    each = [
        None if unit in doubtful and not main else units.conversion(unit, main) if unit else 1
        for unit in spellings
    ]
    factors = np.array(each, dtype=float)[codes]
    readings, converted = numbers.readings.without(np.isnan(factors)), (factors < 1) | (factors > 1)
    for way in (readings.first, readings.second):
        way[converted] = list(map(units.scaled, way[converted], factors[converted]))
    return Numbers(readings, numbers.limits, numbers.short, converted, main, has_bare)


def altered_codes(texts: pa.Array, values: Floats) -> list[str]:
    """The texts that would not survive as numbers: with a leading zero or plus, or too long."""
    altered = matches(pc.starts_with(texts, "0")) & (values >= 1)
    altered |= matches(pc.starts_with(texts, "+")) & (values >= 1e7)  # telephone numbers
    if (long := np.abs(values) >= _EXACT).any():
        altered |= long & matches(pc.match_substring_regex(texts, r"^[-+]?[0-9]+$"))
    found = texts.filter(altered).to_pylist() if altered.any() else []
    return [text for text in found if text[1:2].isdigit()]  # not 0.5e3


def _narrowed(values: Floats, texts: pa.Array) -> NDArray[np.float64 | np.int64]:
    """As int64 if every value is whole, taking the digits that a float loses from the texts."""
    if not np.isfinite(values).all() or (values % 1).any():
        return values
    if (np.abs(values) < _EXACT).all():
        return values.astype(np.int64)
    try:
        return np.asarray(texts.cast(pa.int64()))
    except pa.ArrowInvalid:
        return values
