"""Numbers as people write them."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Mask, as_floats, matches
from contrastlens.schema.parsing.ambiguity import Parsed, Readings
from contrastlens.schema.remembered import Facts
from contrastlens.schema.spelling import NARROW
from contrastlens.schema.strays import FEW
from contrastlens.wording import quote

_EXACT = 2**53  # up to here a float holds every integer
_CURRENCY = (
    r"(?:US|[ACR]|AU|CA|HK|NZ)?\$|[€£¥₹₩₽₺₪₫฿₴₦₱¢元円]|zł|Kč|kr\.?"
    r"|USD|EUR|GBP|JPY|CHF|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL"
)
_UNIT = r"%|‰|°[CF]?|[km]?g|[kcm]m|ml| [^\W\d_][^\s\d]{0,11}"
_DECORATED = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{_CURRENCY})? ?(?P<inner>[-+(])?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.])?)(?P<power>[eE][-+]?[0-9]+)?"
    rf"(?P<minus>-)?(?: ?(?P<after>{_CURRENCY}|%|°[CF]?)|(?P<unit>{_UNIT}))?(?P<close>\))?"
)
_PLAIN = re.compile(r"-?[0-9]{1,99}(\.[0-9]+)?")  # the commonest form, which needs no closer look
_TYPOGRAPHY = NARROW | str.maketrans("\xa0\u2009\u202f−–’￥", "   --'¥")


def _digits_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(rf"(?:\d+|{grouped}{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}


@dataclass(frozen=True)
class Numbers(Parsed):
    """A column's distinct texts as numbers: first with a decimal point, second with a comma."""

    unit: str = ""  # the currency, percent sign or unit that was left off
    lacks_unit: bool = False  # whether some numbers other than 0 came without it

    @property
    def has_word_unit(self) -> bool:
        return self.unit not in ("", "%") and not re.fullmatch(_CURRENCY, self.unit)

    @property
    def facts(self) -> Facts:
        return {"unit": self.unit} if self.unit else {}

    def finish(self, name: str, values: NDArray[Any], cells: Cells, notes: Notes) -> NDArray[Any]:
        if self.unit:
            mixed = ", which only some of them have" if self.lacks_unit else ""
            clause = f"the numbers were read without their {quote(self.unit)}{mixed}."
            notes.about(name, clause, warn=self.lacks_unit)
        return _narrowed(values, cells.texts)


def parse_number(text: str) -> tuple[float, float, str]:
    """The value with a decimal point, the value with a decimal comma, and the unit."""
    found = _DECORATED.fullmatch(text if text.isascii() else text.translate(_TYPOGRAPHY))
    if found is None:
        return np.nan, np.nan, ""
    opening, sign, before, inner, digits, power, minus, after, unit, closing = found.groups("")
    signs = opening + sign + inner + minus
    if len(signs) > 1 or (signs == "(") != bool(closing) or (before and (after or unit)):
        return np.nan, np.nan, ""
    factor = 1 if signs in ("", "+") else -1
    point, comma = (factor * _value(digits, power, mark) for mark in ".,")
    return point, comma, before or after or unit.strip()


def _value(digits: str, power: str, decimal: str) -> float:
    if not _DIGITS[decimal].fullmatch(digits):
        return np.nan
    whole, _, fraction = digits.partition(decimal)
    if power and whole and not whole.isdigit():
        return np.nan  # nobody groups thousands before an exponent
    value = float(f"{re.sub('[^0-9]', '', whole)}.{fraction}{power}")
    return value if abs(value) < np.inf else np.nan


def has_number(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    point, comma, _ = parse_number(text)
    return not (math.isnan(point) and math.isnan(comma))


def are_measurements(readings: Readings) -> bool:
    """Tell weights such as "71.5 kg" from categories such as "36 months" and "60 months"."""
    values = readings.settled(second=False)[readings.readable]
    return len(values) > FEW or (len(values) > 2 and bool((values != values.round()).any()))


def is_number(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    point, comma, unit = parse_number(text)
    return not (np.isnan(point) and np.isnan(comma)) and not unit.isalpha()


def read_numbers(cells: Cells, word: Callable[[str], float | None] | None = None) -> Numbers:
    """Read each distinct text. Bare numbers are converted in bulk, and the rest one by one.

    ``word`` gives the number that a text such as "inf" stands for.
    """
    texts = cells.texts
    point, comma = np.full((2, len(texts)), np.nan)
    pending = np.ones(len(texts), dtype=bool)
    for mark, own, other in ((".", point, comma), (",", comma, point)):
        if pending.any():
            pending &= ~_read_bare(texts, mark, own, other)
    positions = np.flatnonzero(pending)
    units = np.full(len(texts), "", dtype=object)
    for position, text in zip(positions, texts.take(positions).to_pylist(), strict=True):
        if word and (value := word(text)) is not None:
            point[position] = comma[position] = value
        else:
            point[position], comma[position], units[position] = parse_number(text)
    if cells.stored_numbers is not None:
        stored = matches(pc.is_in(texts, cells.stored_numbers))
        comma[stored] = point[stored]
    readings = Readings(point, comma)
    return _with_one_unit(readings, units, cells) if any(units[positions]) else Numbers(readings)


def _read_bare(
    texts: pa.Array, mark: str, own: NDArray[np.float64], other: NDArray[np.float64]
) -> Mask:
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


def _with_one_unit(readings: Readings, units: NDArray[np.object_], cells: Cells) -> Numbers:
    """Keep the column's main unit. A number in another unit is not comparable, so unreadable."""
    readable = readings.readable
    plurals = {unit[:-1]: unit for unit in set(units) if len(unit) > 3 and unit.endswith("s")}
    units = np.array([plurals.get(unit, unit) for unit in units], dtype=object)
    tally: Counter[str] = Counter()
    for unit, count in zip(units[readable], cells.counts[readable], strict=True):
        tally[unit] += count
    bare = tally.pop("", 0)
    main, count = tally.most_common(1)[0] if tally else ("", 0)
    if count < bare and not re.fullmatch(_CURRENCY, main):
        main = ""
    lacks_unit = bool(main) and bool((readable & (units == "") & (readings.first != 0)).any())
    return Numbers(readings.without((units != "") & (units != main)), main, lacks_unit)


def altered_codes(texts: pa.Array, values: NDArray[np.float64]) -> list[str]:
    """The texts that would not survive as numbers: with a leading zero or with too many digits."""
    altered = matches(pc.starts_with(texts, "0")) & (values >= 1)
    if (long := np.abs(values) >= _EXACT).any():
        altered |= long & matches(pc.match_substring_regex(texts, r"^[-+]?[0-9]+$"))
    found = texts.filter(altered).to_pylist() if altered.any() else []
    return [text for text in found if text[1:2].isdigit()]  # not 0.5e3


def _narrowed(values: NDArray[np.float64], texts: pa.Array) -> NDArray[np.float64 | np.int64]:
    """As int64 if every value is whole, taking the digits that a float loses from the texts."""
    if not np.isfinite(values).all() or (values % 1).any():
        return values
    if (np.abs(values) < _EXACT).all():
        return values.astype(np.int64)
    try:
        return np.asarray(texts.cast(pa.int64()))
    except pa.ArrowInvalid:
        return values
