"""Times of day and durations as people write them, in seconds. NaN is what cannot be read."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.schema.cells import Floats, Mask, as_floats, matches

LAST_SECOND = 86_399.999_999  # of a day

_NUMBER = r"\d+(?:\.\d+)?"
_UNITS = {
    "weeks": ("weeks?|wks?|w", 604_800),
    "days": ("days?|d", 86_400),
    "hours": ("hours?|hrs?|h", 3600),
    "minutes": ("minutes?|mins?|m", 60),
    "seconds": ("seconds?|secs?|s", 1),
    "millis": ("ms", 1e-3),
}
_SECONDS = r"(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?"
_CLOCK_TIME = (
    rf"(?i)^(?P<hours>\d\d?)(?::(?P<minutes>[0-5]\d){_SECONDS})? ?(?:(?P<half>[ap])\.?m\.?)?$"
)
_WORDED = "(?i)^(?P<sign>-)?" + "".join(
    rf"(?:(?P<{unit}>{_NUMBER}) ?(?:{words}),? ?)?" for unit, (words, _) in _UNITS.items()
)
_ISO = (
    rf"^(?P<sign>-)?P(?:(?P<weeks>{_NUMBER})W)?(?:(?P<days>{_NUMBER})D)?"
    rf"(?:T(?:(?P<hours>{_NUMBER})H)?(?:(?P<minutes>{_NUMBER})M)?(?:(?P<seconds>{_NUMBER})S)?)?$"
)
# As Python and pandas print them: in "-1 days +23:00:00" only the days are negative.
_CLOCKED = (
    r"^(?:(?P<days>-?\d+) days?,? \+?|(?P<sign>-))?(?P<hours>\d+):(?P<minutes>[0-5]\d)" + _SECONDS
)


def read_clock_times(texts: pa.Array) -> Floats:
    parts = pc.extract_regex(texts, _CLOCK_TIME)
    hours, half = _numbers(parts, "hours"), pc.utf8_lower(pc.struct_field(parts, "half"))
    is_am, is_pm = matches(pc.equal(half, "a")), matches(pc.equal(half, "p"))
    is_valid = np.where(is_am | is_pm, hours <= 12, (hours < 24) & _has(parts, "minutes"))
    hours = np.where(is_am | is_pm, hours % 12 + 12 * is_pm, hours)
    seconds = 3600 * hours + 60 * _numbers(parts, "minutes") + _numbers(parts, "seconds")
    return np.where(is_valid, np.minimum(seconds, LAST_SECOND), np.nan)


def read_durations(texts: pa.Array) -> Floats:
    seconds = np.full(len(texts), np.nan)
    for form in (_CLOCKED + "$", _WORDED + "$", _ISO):
        pending = np.isnan(seconds)
        parts = pc.extract_regex(texts.filter(pending), form)
        units = [unit for unit in _UNITS if f"<{unit}>" in form]
        total = sum(_numbers(parts, unit) * _UNITS[unit][1] for unit in units)
        is_found = np.any([_has(parts, unit) for unit in units], axis=0)
        seconds[pending] = np.where(is_found, np.where(_has(parts, "sign"), -1, 1) * total, np.nan)
    return seconds


def _has(parts: pa.StructArray, name: str) -> Mask:
    return matches(pc.not_equal(pc.struct_field(parts, name), ""))


def _numbers(parts: pa.StructArray, name: str) -> Floats:
    """0 where the part is left out."""
    digits = pc.if_else(_has(parts, name), pc.struct_field(parts, name), "0")
    return as_floats(digits)
