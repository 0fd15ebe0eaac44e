"""Days, weekdays and months as arithmetic on a date's ISO text.

The databases share no date function, but all of them print a date as ``2024-01-31 08:30:00+01``.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from contrastlens.export.sql.checks import iso_text
from contrastlens.export.sql.quoting import given
from contrastlens.schema import Column

TICKS_PER_SECOND = {"s": 1, "ms": 1_000, "us": 1_000_000, "ns": 1_000_000_000}

_YEARS_AHEAD = 10  # for which a zone's changes of the clock are spelled out
_FIRST_YEAR, _LAST_YEAR = 1970, 2050
# Days since 1970 of the year _y, month _m and day _d. A leap day counts from March on.
_DAYS = (
    "365 * _y + FLOOR((12 * _y + _m - 3) / 48.0) - FLOOR((12 * _y + _m - 3) / 1200.0)"
    " + FLOOR((12 * _y + _m - 3) / 4800.0) + FLOOR((367 * _m - 362) / 12.0)"
    " - CASE WHEN _m > 2 THEN 2 ELSE 0 END + _d - 719528"
)
# The minutes of _suffix.
_OFFSET = (
    "CASE SUBSTR(_suffix, 1, 1) WHEN '-' THEN -1 ELSE 1 END * (60 * CAST('0' || "
    "SUBSTR(_suffix, 2, 2) AS INTEGER) + CAST('0' || SUBSTR(_suffix, 4, 2) AS INTEGER))"
)


def day_number(column: Column, cell: str) -> str:
    """Days since 1970, by the calendar of the column's zone."""
    if column.held_as == "number":
        minutes = _whole(f"{cell} / {60.0 * TICKS_PER_SECOND[column.unit]}")
        return _whole(f"{given(f'_utc + {_zone_offset(column)}', _utc=minutes)} / 1440.0")
    if not column.zone:
        return _whole(_days_of(iso_text(cell)))
    return _whole(f"{_local_minutes(column, cell)} / 1440.0")


def weekday(column: Column, cell: str) -> str:
    return f"/* weekday, 1 is Monday */ (({day_number(column, cell)} + 7000003) % 7 + 1)"


def month(column: Column, cell: str) -> str:
    if not column.zone and column.held_as != "number":
        return f"/* month */ {_digits(iso_text(cell), 6, 2)}"
    # With the leap days that centuries skip put back, every four years have 1,461 days.
    century = "FLOOR((4 * _day + 3) / 146097.0)"
    julian = _whole(f"_day + {century} - FLOOR({century} / 4.0)")
    since_march = f"FLOOR((4 * {julian} + 3) % 1461 / 4.0)"
    number = f"({_whole(f'(5 * {since_march} + 2) / 153.0')} + 2) % 12 + 1"
    return f"/* month */ {given(number, _day=f'{day_number(column, cell)} + 719468')}"


def utc_seconds(cell: str, own_offset: float) -> str:
    """Since 1970. A time without an offset is taken to be so many minutes ahead of UTC."""
    iso = iso_text(cell)
    length = f"LENGTH({iso}) - LENGTH({_after_clock(iso)}) - 17"
    seconds = f"SUBSTR({iso}, 18, CASE WHEN {length} > 0 THEN {length} ELSE 0 END)"
    minutes = _with_clock(
        f"_clock - CASE WHEN _suffix = '' THEN {own_offset:g} ELSE {_OFFSET} END", iso
    )
    return f"(60 * {_whole(minutes)} + CAST('0' || {seconds} AS DECIMAL(18, 6)))"


def _days_of(iso: str) -> str:
    return given(_DAYS, _y=_digits(iso, 1, 4), _m=_digits(iso, 6, 2), _d=_digits(iso, 9, 2))


def _local_minutes(column: Column, cell: str) -> str:
    """Minutes since 1970 on the zone's clock. A time without an offset is on that clock already."""
    converted = given(f"_utc + {_zone_offset(column)}", _utc=f"_clock - {_OFFSET}")
    return _with_clock(f"CASE WHEN _suffix = '' THEN _clock ELSE {converted} END", iso_text(cell))


def _with_clock(expression: str, iso: str) -> str:
    """Gives an expression _clock, in minutes since 1970, and _suffix, such as +0100 or Z."""
    padded = f"{iso} || ' 00:00'"
    clock = (
        f"1440 * {_whole(_days_of(iso))} + 60 * {_digits(padded, 12, 2)} + {_digits(padded, 15, 2)}"
    )
    return given(expression, _clock=clock, _suffix=f"REPLACE({_after_clock(iso)}, ':', '')")


def _after_clock(iso: str) -> str:
    return f"LTRIM(SUBSTR({iso}, 17), ':. 0123456789')"


def _zone_offset(column: Column) -> str:
    """By how many minutes the column's zone is ahead at the minute _utc."""
    first = _FIRST_YEAR if column.low is None else column.low.year - 1
    last = _LAST_YEAR if column.high is None else column.high.year + _YEARS_AHEAD
    first, last = (min(max(year, _FIRST_YEAR), _LAST_YEAR) for year in (first, last))
    return _offsets(column.zone or "UTC", first, last)


@lru_cache(maxsize=32)
def _offsets(zone: str, first_year: int, last_year: int) -> str:
    utc = pd.date_range(str(first_year), str(last_year + 1), freq="30min", unit="s")
    offsets = (
        utc.tz_localize("UTC").tz_convert(zone).tz_localize(None) - utc
    ).total_seconds() // 60
    minutes = utc.to_numpy().astype(np.int64) // 60
    changes = (np.flatnonzero(np.diff(offsets)) + 1).tolist()
    cases = "".join(f"WHEN _utc < {minutes[at]} THEN {offsets[at - 1]:.0f} " for at in changes)
    return f"CASE {cases}ELSE {offsets[-1]:.0f} END" if cases else f"({offsets[-1]:.0f})"


def _digits(iso: str, start: int, count: int) -> str:
    return f"CAST(SUBSTR({iso}, {start}, {count}) AS INTEGER)"


def _whole(number: str) -> str:
    return f"CAST(FLOOR({number}) AS BIGINT)"
