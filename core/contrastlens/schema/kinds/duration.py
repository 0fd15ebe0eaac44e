"""Lengths of time. A typed column is timedelta64[us]."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Mask, matches, trimmed
from contrastlens.schema.description import Description
from contrastlens.schema.kinds.base import Clocked, Floats
from contrastlens.schema.parsing.ambiguity import Parsed, Readings
from contrastlens.schema.parsing.numbers import are_measurements, read_numbers
from contrastlens.schema.parsing.spans import read_clock_times, read_durations
from contrastlens.schema.parsing.units import DAY, seconds_in
from contrastlens.schema.remembered import Facts
from contrastlens.schema.strays import FEW, has_few_strays, some
from contrastlens.wording import quote

_LOOKS_LIKE = re.compile(r"-?(\d+:\d\d|[\d.]+ ?[wdhms]|PT?\d)", re.IGNORECASE)
_ONE_UNIT = re.compile(r"-?[\d.]+ ?([a-z]+)", re.IGNORECASE)
_LONGEST = 9e12  # seconds that microseconds can hold


@dataclass(frozen=True)
class _Durations(Parsed):
    unit: str = ""

    @property
    def facts(self) -> Facts:
        return {"unit": self.unit} if self.unit else {}


class Duration(Clocked):
    name, turn, editor = "duration", 10, "text"
    meaning = "a length of time, such as 30 days or 1:30:00"
    value_type = pd.Timedelta
    round_seconds = (
        *(days * DAY for days in (100, 10, 5, 1)),
        *(21_600, 3600, 1800, 600, 300, 60, 10, 1, 0.1, 1e-3),
    )

    def holds(self, dtype: Any, inferred: str) -> bool:
        return dtype.kind == "m" or inferred in ("timedelta", "timedelta64")

    def typed(self, cells: pd.Series) -> pd.Series:
        return pd.to_timedelta(cells).dt.as_unit("us")

    def guess_from_text(
        self, name: str, cells: Cells, filled: Mask, probe: list[str], notes: Notes, edition: int
    ) -> Parsed | None:
        if edition == 1 or not some(probe, _LOOKS_LIKE.match):
            return None
        seconds = np.where(filled, read_durations(cells.texts), np.nan)
        readable = ~np.isnan(seconds)
        if not has_few_strays(cells, filled, readable):
            return None
        if not np.isnan(read_clock_times(cells.texts.filter(readable))).any():
            return None
        spelled = [text for text in probe if _LOOKS_LIKE.match(text)]
        found = [_ONE_UNIT.fullmatch(text) for text in spelled]
        units = {seconds_in(match[1]) if match else None for match in found}
        if units == {DAY} and not any(text[-1].isupper() for text in spelled):
            are_many = are_measurements(seconds[readable] / DAY)
            return _Durations(Readings(seconds, seconds), "days") if are_many else None
        # In one other unit they are plain numbers, and a few such as "50:50" are categories.
        is_mixed = None in units or (len(units) > 1 and all(map(str.islower, spelled)))
        if not is_mixed or (len(probe) <= FEW and not all(" days " in it for it in spelled)):
            return None
        if all(text.count(":") == 1 for text in spelled):
            clause = f"values such as {quote(spelled[0])} were read as hours and minutes."
            notes.about(name, clause, warn=True)
        return _Durations(Readings(seconds, seconds))

    def parse(self, cells: Cells, like: Description | None, edition: int) -> Parsed:
        seconds = read_durations(cells.texts)
        is_bare = matches(pc.match_substring_regex(cells.texts, r"^-?[\d.]+(e[-+]?\d+)?$"))
        # A spreadsheet holds a duration as a number of days.
        unit = (like and seconds_in(like.unit)) or (cells.stored_numbers is not None and DAY)
        if unit and is_bare.any():
            bare = read_numbers(cells).readings.first * unit
            seconds = np.where(is_bare, bare.round(3), seconds)
        return _Durations(Readings(seconds, seconds))

    def adopt(self, cells: pd.Series, facts: Facts, column: Description) -> pd.Series | None:
        if cells.dtype == np.float64 and (unit := seconds_in(facts.get("unit") or column.unit)):
            return pd.Series(self.array(cells.to_numpy() * unit), cells.index, name=cells.name)
        return super().adopt(cells, facts, column)

    def array(self, values: NDArray[Any]) -> Any:
        fits = np.abs(values) < _LONGEST
        ticks = np.round(np.where(fits, values, 0) * 1e6).astype(np.int64).view("timedelta64[us]")
        return np.where(fits, ticks, np.timedelta64("NaT", "us"))

    def format(self, value: Any) -> str:
        days, hours, minutes, seconds, milli, micro, _ = abs(value).components
        fraction = f".{milli:03}{micro:03}".rstrip("0").rstrip(".")
        parts = [f"{days} day{'s' * (days != 1)}", f"{hours} h", f"{minutes} min"]
        parts.append(f"{seconds}{fraction} s")
        spelled = " ".join(part for part in parts if not part.startswith("0 ")) or "0 s"
        return f"-{spelled}" if value.days < 0 else spelled

    def restore(self, text: str) -> pd.Timedelta:
        return self.from_number(read_durations(trimmed([text]))[0])

    def to_numbers(self, cells: pd.Series) -> Floats:
        return np.asarray(cells.to_numpy() / np.timedelta64(1, "s"))

    def to_number(self, value: Any) -> float:
        return float(value.to_timedelta64() / np.timedelta64(1, "s"))

    def from_number(self, number: float, zone: str = "") -> pd.Timedelta:
        return pd.Timedelta(np.timedelta64(round(number * 1e6), "us"))


KIND = Duration()
