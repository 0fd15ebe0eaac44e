"""Dates and moments. A typed column is datetime64[us], with its zone unless that is UTC."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandas.api import types

from contrastlens.notes import Notes
from contrastlens.schema.arrow import zone_name
from contrastlens.schema.cells import Cells, Mask, matches
from contrastlens.schema.description import Description
from contrastlens.schema.kinds.base import Counting, Floats, Measured, Unknown
from contrastlens.schema.parsing.ambiguity import Readings
from contrastlens.schema.parsing.dates import Dates, is_date, read_dates
from contrastlens.schema.parsing.numbers import has_number, read_numbers
from contrastlens.schema.remembered import Facts
from contrastlens.schema.strays import PROBE, has_few_strays, note_near_miss, some
from contrastlens.schema.vocabulary import DAYS, MOMENTS, Name

_STEPS = ("D", "h", "min", "s", "ms", "us")
_RECENT_DATES = ((36_526, 49_310), (19_000_101, 20_991_231))  # day counts of 2000 to 2034
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_UNIX_SECONDS = (1e8, 4.2e9)  # 1973 to 2103
_RECENT_UNIX_SECONDS = (9.4e8, 2.1e9)  # 2000 to 2036
_LAST_SECOND = 253_402_300_800  # of the year 9999
NO_END, NO_START = pd.Timestamp("2099-12-31"), pd.Timestamp("1900-01-01")


class Date(Measured):
    name, turn, editor = "date", 30, "date"
    meaning = "a date or moment, also as a Unix time or a day count"
    value_type = pd.Timestamp
    comparisons = ("on or before", "after")
    axis = "date"
    ways = ("month first", "day first", "whether the day comes first")

    def holds(self, dtype: Any, inferred: str) -> bool:
        is_dated = types.is_datetime64_any_dtype(dtype) or isinstance(dtype, pd.PeriodDtype)
        return is_dated or inferred in ("date", "datetime", "datetime64", "period")

    def typed(self, cells: pd.Series) -> pd.Series:
        dates = _as_datetimes(cells).dt.as_unit("us")
        return pd.Series(dates.dt.tz_localize(None) if zone_of(dates) == "UTC" else dates)

    def facts(self, cells: pd.Series) -> Facts:
        zone = zone_of(_as_datetimes(cells))
        return {"zone": zone} if zone else {}

    def guess_from_text(
        self, name: str, cells: Cells, filled: Mask, probe: list[str], notes: Notes, edition: int
    ) -> Dates | None:
        if not some(probe, lambda text: not has_number(text) and is_date(text)):
            return None
        dates = read_dates(cells.texts)
        if edition == 1 and "named offset" in dates.traits:
            return None
        readable = dates.readings.readable & filled
        if "no day" in dates.traits:
            unread = cells.texts.filter(filled & ~readable)
            if matches(pc.match_substring_regex(unread, r"^\d{4}[-/]\d\d$")).any():
                return None  # seasons: 2011-12 passes for a month, but 2012-13 does not
        if has_few_strays(cells, filled, readable):
            return dates
        note_near_miss(name, "date", cells, filled, readable, notes)
        return None

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        if cells.dtype != np.float64 or not Name.of(cells.name).has(MOMENTS):
            return None
        unit = _unix_unit(cells.min(), cells.max(), _RECENT_UNIX_SECONDS)
        return {"unit": unit, "zone": "UTC", "held_as": "number"} if unit else None

    def parse(self, cells: Cells, like: Description | None, edition: int) -> Dates:
        is_plain = matches(pc.match_substring_regex(cells.texts, r"^-?\d+(\.\d+)?(e\+?\d+)?$"))
        if edition > 1 and is_plain.any():
            numbers = np.where(is_plain, read_numbers(cells).readings.first, np.nan)
            middle = float(np.nanmedian(numbers))
            if unit := (like and like.unit) or _unix_unit(middle, middle, _UNIX_SECONDS):
                moments = _from_unix(numbers, unit)
                others = read_dates(pc.if_else(is_plain, "", cells.texts))
                ways = (others.readings.first, others.readings.second)
                readings = Readings(*(np.where(is_plain, moments, way) for way in ways))
                return Dates(readings, others.traits | {"unix"}, unit)
        return read_dates(cells.texts)

    def adopt(self, cells: pd.Series, facts: Facts, column: Description) -> pd.Series | None:
        if cells.dtype == np.float64 and column.unit:
            return pd.Series(
                _from_unix(cells.to_numpy(), column.unit), cells.index, name=cells.name
            )
        if cells.dtype.kind != "M":
            return None
        zone, dates = None if column.zone in ("", "UTC") else column.zone, cells.dt
        if dates.tz is not None:
            local = dates.tz_localize(None) if column.edition == 1 else dates.tz_convert(zone)
        elif zone and facts.get("zone") == "UTC":
            local = dates.tz_localize("UTC").dt.tz_convert(zone)
        else:
            is_summer = np.ones(len(cells), dtype=bool)  # of an hour that comes twice, the first
            local = dates.tz_localize(zone, ambiguous=is_summer, nonexistent="shift_forward")
        return pd.Series(local)

    def format(self, value: Any) -> str:
        return str(value.isoformat(sep=" ")).removesuffix(" 00:00:00")

    def restore(self, text: str) -> pd.Timestamp:
        return pd.Timestamp(text)

    def comparable(self, cells: pd.Series) -> NDArray[Any]:
        return (cells if cells.dt.tz is None else cells.dt.tz_convert(None)).to_numpy()

    def encode(self, value: Any) -> Any:
        return value.to_datetime64()

    def to_numbers(self, cells: pd.Series) -> Floats:
        since = self.comparable(cells) - np.datetime64(0, "us")
        return np.asarray(since / np.timedelta64(1, "s"))

    def from_number(self, number: float, zone: str = "") -> pd.Timestamp:
        moment = pd.Timestamp(np.datetime64(round(number * 1e6), "us"))
        return moment if zone in ("", "UTC") else moment.tz_localize("UTC").tz_convert(zone)

    def step(self, distinct: pd.Series) -> float:
        return 1.0 if (self.to_numbers(distinct) % 86_400).any() else 86_400.0

    def cut_between(self, low: Any, high: Any) -> pd.Timestamp:
        middle = (low + (high - low) / 2).tz_localize(None)
        for step in _STEPS:
            for candidate in _in_zone_of(low, middle.floor(step), middle.ceil(step)):
                if low <= candidate < high:
                    return candidate
        earliest: pd.Timestamp = low
        return earliest

    def rounder(self, cut: Any) -> Iterator[Sequence[pd.Timestamp]]:
        clock, day = cut.tz_localize(None), pd.Timedelta(days=1)
        # Halfway to a stand-in such as 9999-12-31: stay well clear of the real dates to come.
        if not NO_START <= clock <= NO_END:
            yield _in_zone_of(cut, NO_START, NO_END)
        for period in (clock.to_period("Y"), clock.to_period("M")):
            starts = [period.start_time, (period + 1).start_time]
            yield _in_zone_of(cut, *(start - day for start in starts), *starts)
        for step in _STEPS:
            yield _in_zone_of(cut, clock.floor(step), clock.ceil(step))

    def unknowns(self, name: str, values: NDArray[Any], counting: Counting) -> list[Unknown]:
        first, last = np.fmin.reduce(values), np.fmax.reduce(values)
        decades = np.timedelta64(20 * 365, "D")
        if (
            last >= NO_END.to_datetime64()
            and not ((values < last) & (values > last - decades)).any()
        ):
            return [Unknown(self.format(pd.Timestamp(last)), "no end")]
        is_early = first <= NO_START.to_datetime64() or first == np.datetime64(0, "us")
        if is_early and not ((values > first) & (values < first + decades)).any():
            return [Unknown(self.format(pd.Timestamp(first)))]
        return []


def zone_of(dates: pd.Series) -> str:
    return zone_name(pa.timestamp("us", dates.dt.tz))


def may_be_dates(name: str, texts: pa.Array, values: Floats) -> bool:
    """Whether numbers look like 20240131, a spreadsheet's count of days, or Unix times."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if _unix_unit(low, high, _RECENT_UNIX_SECONDS):
        return Name.of(name).has(MOMENTS)
    recent = any(start <= low < high <= end for start, end in _RECENT_DATES)
    if not (recent or (low >= 10_000 and Name.of(name).has(DAYS))):
        return False
    return all(map(is_date, texts.filter(~np.isnan(values))[:PROBE].to_pylist()))


def _unix_unit(low: float, high: float, seconds: tuple[float, float]) -> str:
    fitting = (u for u, n in _PER_SECOND.items() if seconds[0] <= low / n <= high / n <= seconds[1])
    return next(fitting, "")


def _from_unix(numbers: Floats, unit: str) -> NDArray[Any]:
    is_moment = np.abs(numbers / _PER_SECOND[unit]) < _LAST_SECOND
    ticks = np.round(np.where(is_moment, numbers, 0) * (1e6 / _PER_SECOND[unit])).astype(np.int64)
    return np.where(is_moment, ticks.view("datetime64[us]"), np.datetime64("NaT", "us"))


def _as_datetimes(cells: pd.Series) -> pd.Series:
    if cells.dtype == object:
        cells = cells.infer_objects()
    if isinstance(cells.dtype, pd.PeriodDtype):
        return pd.Series(cells.dt.start_time)
    if cells.dtype.kind == "M":
        return cells
    moments = cells.map(lambda cell: cell.start_time if isinstance(cell, pd.Period) else cell)
    with suppress(ValueError, TypeError):
        return pd.to_datetime(moments)
    return pd.to_datetime(moments, utc=True)  # the offsets differ


def _in_zone_of(model: pd.Timestamp, *clocks: pd.Timestamp) -> list[pd.Timestamp]:
    return [
        clock.tz_localize(model.tz, ambiguous=True, nonexistent="shift_forward")
        for clock in clocks
        if 1 < clock.year < 9999 or (model.tz is None and 1 <= clock.year <= 9999)
    ]


KIND = Date()
