"""Dates as people write them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, matches
from contrastlens.schema.parsing.ambiguity import Parsed, Readings
from contrastlens.schema.remembered import Facts

FIRST_YEAR = 1950  # of the century in which a two-digit year is placed

# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # juin or juillet
}
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_TIME = (
    r"(?:(?:t|,? +|:| at )(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>z|(?:utc|gmt)(?:[-+]\d\d?(?::?\d\d)?)?|[-+]\d\d(?::?\d\d)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)\.?",
        r"(?P<one>\d\d?)(?P<mark>[-/.]) ?(?P<two>\d\d?)(?P=mark) ?(?P<year>\d{4})",
        rf"(?P<one>\d\d?)/(?P<two>\d\d?)/{_YEAR}",
        # Short parts with points or hyphens are more often versions and scores: 1.2.10, 3-1-10.
        rf"(?P<one>\d\d)(?P<mark>[-.])(?P<two>\d\d)(?P=mark){_YEAR}",
        rf"{_DAY}(?: de |[-/ ])?{_NAME}(?: de |, |[-/ ])?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
        r"(?P<year>\d{4})[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<year>(?:19|20)\d\d)[-/](?P<month>\d\d)",
        r"(?P<month>\d\d?)/(?P<year>(?:19|20)\d\d)",
        rf"{_NAME}[-/ ](?P<year>\d{{4}})",
    )
]
_ISO = r"^[12]\d{3}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d{1,6})?)?Z?)?$"
_SERIAL = re.compile(r"[1-7]\d{4}([.,]\d+)?")  # a spreadsheet's day counts from 1927 to 2119
_SERIAL_ZERO = datetime(1899, 12, 30)
_EPOCH, _TICK, _NOT_A_TIME = datetime(1970, 1, 1), timedelta(microseconds=1), -(2**63)
_OFFSET = re.compile(r"([-+])(\d\d?):?(\d\d)?$")
_ASSUMPTIONS = {
    "serial": "plain numbers were read as a spreadsheet's day counts.",
    "short year": f"two-digit years were taken to lie from {FIRST_YEAR} to {FIRST_YEAR + 99}.",
    "no day": "months were read as their first day.",
    "offset": "times were converted to UTC.",
    "unix": "plain numbers were read as Unix times, in UTC.",
}


@dataclass(frozen=True)
class Dates(Parsed):
    """A column's distinct texts as dates: first with the month leading, second with the day."""

    traits: frozenset[str]  # of the assumptions, "zone", "named offset" and "points"
    unit: str = ""  # of Unix times

    @property
    def facts(self) -> Facts:
        if self.unit:
            return {"zone": "UTC", "unit": self.unit, "held_as": "number"}
        return {"zone": "UTC"} if "zone" in self.traits else {}

    def finish(self, name: str, values: NDArray[Any], cells: Cells, notes: Notes) -> NDArray[Any]:
        for trait, clause in _ASSUMPTIONS.items():
            if trait in self.traits:
                notes.about(name, clause, warn=trait == "short year")
        return values


def parse_date(text: str, traits: set[str]) -> tuple[datetime | None, datetime | None]:
    """The date if the month comes first and if the day does. Adds the text's traits."""
    text = " ".join(text.lower().split())
    if _SERIAL.fullmatch(text):
        traits.add("serial")
        moment = _SERIAL_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        return moment, moment
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if found is None:
        return None, None
    parts = found.groupdict()
    if "one" in parts:
        one, two = int(parts["one"]), int(parts["two"])
        month_first, day_first = _moment(parts, one, two), _moment(parts, two, one)
    else:
        month = _MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["month"])
        month_first = day_first = _moment(parts, month, int(parts.get("day", 1)))
    if month_first or day_first:
        traits.update(_traits(parts))
    return month_first, day_first


def _traits(parts: dict[str, str]) -> list[str]:
    zone = parts["zone"] or ""
    tests = {
        "short year": len(parts["year"]) == 2,
        "no day": "day" not in parts and "one" not in parts,
        "zone": zone,
        "offset": zone.strip("+-:0zutcgm"),
        "named offset": zone[:3].isalpha() and zone[3:],
        "points": "one" in parts and parts.get("mark") == ".",
    }
    return [trait for trait, holds in tests.items() if holds]


def _moment(parts: dict[str, str], month: int, day: int) -> datetime | None:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = FIRST_YEAR + (year - FIRST_YEAR) % 100
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"] and hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    micro = int((parts["fraction"] or "")[:6].ljust(6, "0"))
    try:
        return datetime(year, month, day, hour, minute, second, micro) - _offset(parts["zone"])
    except (ValueError, OverflowError):
        return None


def _offset(zone: str | None) -> timedelta:
    if not zone or not (found := _OFFSET.search(zone)):
        return timedelta(0)
    minutes = int(found[2]) * 60 + int(found[3] or 0)
    return timedelta(minutes=-minutes if found[1] == "-" else minutes)


def is_date(text: str) -> bool:
    return any(parse_date(text, set()))


def read_dates(texts: pa.Array) -> Dates:
    """Read each distinct text. ISO dates are converted in bulk, and the rest one by one."""
    ticks = np.full((2, len(texts)), _NOT_A_TIME)
    pending = np.ones(len(texts), dtype=bool)
    iso = matches(pc.match_substring_regex(texts, _ISO))
    with suppress(pa.ArrowInvalid):  # one of them is a 30 February
        moments = pc.ascii_rtrim(texts.filter(iso), "Z").cast(pa.timestamp("us"))
        ticks[:, iso] = moments.cast(pa.int64()).to_numpy()
        pending = ~iso
    traits = {"zone"} if (iso & matches(pc.ends_with(texts, "Z"))).any() else set()
    for position, text in zip(
        np.flatnonzero(pending), texts.filter(pending).to_pylist(), strict=True
    ):
        for way, moment in enumerate(parse_date(text, traits)):
            if moment:
                ticks[way, position] = (moment - _EPOCH) // _TICK
    month_first, day_first = ticks.view("datetime64[us]")
    return Dates(Readings(month_first, day_first), frozenset(traits))
