"""What a number means in Stata, SPSS and SAS, by the format in which it is displayed."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from contrastlens.schema.parsing.units import DAY

_YEARS = 9000 * 365.25 * DAY  # in seconds; what lies further off is no date
# The months that followed a leap second, which Stata's %tC counts.
_LEAPS = (
    "1972-07 1973 1974 1975 1976 1977 1978 1979 1980 1981-07 1982-07 1983-07 1985-07 1988 1990 "
    "1991 1992-07 1993-07 1994-07 1996 1997-07 1999 2006 2009 2012-07 2015-07 2017"
)


@dataclass(frozen=True)
class Display:
    kind: str  # "date", "time", "duration", or "clock" for either of the last two
    seconds: float = 1  # in one step of the number
    per_year: int = 0  # steps, where they are parts of the calendar
    start: str = "1960-01-01"
    has_leaps: bool = False

    def convert(self, numbers: NDArray[np.float64]) -> tuple[pa.Array, NDArray[np.bool_]]:
        """Arrow's dates, times or durations, and which of the numbers can be one."""
        step = 365 * DAY / self.per_year if self.per_year else self.seconds
        fits = np.abs(numbers) < _YEARS / step
        numbers, start = np.where(fits, numbers, 0), np.datetime64(self.start, "us")
        # A float holds the seconds since 1582 only to some microseconds.
        ticks: Any = np.round(numbers * self.seconds * 1e3).astype("m8[ms]").astype("m8[us]")
        if self.kind == "duration" or (self.kind == "clock" and (numbers // DAY).any()):
            return pa.array(ticks), fits
        if self.kind != "date":
            return pa.array(ticks.view(np.int64) % (DAY * 10**6), pa.time64("us")), fits
        if self.per_year:
            years, part = np.divmod(numbers.astype(np.int64), self.per_year)
            year = start.astype("M8[Y]") + years.astype("m8[Y]")
            steps, unit = (7, "m8[D]") if self.per_year == 52 else (12 // self.per_year, "m8[M]")
            into = (steps * part).astype(unit)
            return pa.array((year + into).astype("M8[us]")), fits
        if self.has_leaps:
            leaps = np.array(_LEAPS.split(), "M8[us]")
            leaps += np.arange(len(leaps)).astype("m8[s]")
            ticks -= np.searchsorted(leaps, start + ticks, side="right").astype("m8[s]")
        return pa.array(start + ticks), fits


_DISPLAYS = {
    "stata": {
        r"%-?t?d.*": Display("date", DAY),
        r"%-?t[cC]([HhMSsAa:._]|[Aa]\.?[Mm]\.?)+": Display("time", 1e-3),
        r"%-?tc.*": Display("date", 1e-3),
        r"%-?tC.*": Display("date", 1e-3, has_leaps=True),
        **{
            rf"%-?t{letter}.*": Display("date", per_year=count)
            for letter, count in (("w", 52), ("m", 12), ("q", 4), ("h", 2))
        },
    },
    "spss": {
        r"([AEJS]?DATE|QYR|MOYR|WKYR|DATETIME|YMDHMS)[\d.]*": Display("date", start="1582-10-14"),
        r"TIME[\d.]*": Display("clock"),
        r"[DM]TIME[\d.]*": Display("duration"),
    },
    "sas": {
        r"(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)|NLDATM[A-Z]*|EURDFDT"
        r"|([BE]|IS)8601(D[NTXZ]|LX))[\d.]*": Display("date"),
        r"(DATE|DAY|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYMON|MONYY|MONNAME|MONTH|YEAR"
        r"|DOWNAME|JULDAY|JULIAN|PDJUL[GI]|QTRR?|WEEKDAY|(YY)?WEEK[UVW]|(WEEK|WORD)DAT[EX]|H(EB)?DATE"
        r"|NLDATE[A-Z]*|EURDF[A-Z]+|MINGUO|NENGO|([BE]|IS)8601DA)[\d.]*": Display("date", DAY),
        r"(TOD|TIMEAMPM|NLTIME|NLTIMAP|([BE]|IS)8601(T[MXZ]|LZ))[\d.]*": Display("time"),
        r"(TIME|HHMM)[\d.]*": Display("clock"),
        r"(HOUR|MMSS)[\d.]*": Display("duration"),
    },
}
_UNITS = {"DOLLAR": "$", "DOLLARX": "$", "EURO": "€", "EUROX": "€", "YEN": "¥", "PCT": "%"}


def display_of(program: str, format: str) -> Display | None:
    format = format if program == "stata" else format.upper()
    found = (it for pattern, it in _DISPLAYS[program].items() if re.fullmatch(pattern, format))
    return next(found, None)


def unit_of(format: str) -> str:
    return _UNITS.get(format.upper().rstrip("0123456789."), "")


def padded_width(format: str) -> int:
    """Of whole numbers that are displayed with leading zeros, as postcodes are, and otherwise 0."""
    found = re.fullmatch(r"[NZ](\d\d?)(?:\.0?)?|%0(\d\d?)\.0[fg]", format)
    return int(found[1] or found[2]) if found else 0
