"""An outcome that is a number or a duration: its unit, and where it is split."""

import math
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.rounding import MOST_MOVED
from contrastlens.schema.conforming import facts_of
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds import measured_kinds
from contrastlens.schema.kinds.base import MOST_ROUNDINGS
from contrastlens.schema.parsing.units import is_currency, with_unit
from contrastlens.schema.values import Value

Floats = NDArray[np.float64]

AMOUNT_KINDS = ("number", "duration")

_DIGITS = 3  # that are shown of a small number; a large one shows all of its whole ones
_SPANS = (("day", 86_400), ("h", 3600), ("min", 60), ("s", 1))


@dataclass(frozen=True)
class Unit:
    """How an amount is written. It is plain data, so that a model can store it."""

    symbol: str = ""  # a currency, "%", or a unit such as "kg"
    is_duration: bool = False  # in seconds
    is_share: bool = False  # 0.25 reads 25%

    @classmethod
    def of(cls, cells: pd.Series) -> "Unit":
        if kind_of(cells) == "duration":
            return cls(is_duration=True)
        return cls(str(facts_of(cells).get("unit") or ""))

    def format(self, value: float, *, signed: bool = False, rough: bool = False) -> str:
        """Rounded for reading: "$32,054", "4.25 kg", "2 h 5 min".

        ``rough`` also rounds whole digits, which a mean cannot vouch for: "$32,050".
        """
        if not math.isfinite(value):
            return "–"
        sign, size = "-" if value < 0 else "+" if signed and value > 0 else "", abs(value)
        if self.is_duration:
            return sign + _duration(size)
        if self.is_share:
            return f"{sign}{_number(100 * size)}%"
        number = _number(float(f"{size:.{_DIGITS}e}") if rough and size > 10**_DIGITS else size)
        if is_currency(self.symbol) and size >= 1 and "." in number:
            number = f"{size:.2f}"
        return with_unit(sign + number, self.symbol)


def numbers_of(column: pd.Series, role: str) -> Floats:
    """A typed column as floats, with durations in seconds. What is infinite counts as blank."""
    if (kind := kind_of(column)) not in AMOUNT_KINDS:
        raise InputError(f"Column {column.name!r} holds no numbers, so it cannot be {role}.")
    numbers = measured_kinds()[kind].to_numbers(column)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def unit_per(unit: Unit, other: Unit, amounts: Floats, per: Floats) -> Unit:
    """Orders among visits are a share, and so is one sum of money of another."""
    if unit == other and unit != Unit():
        return Unit(is_share=True)
    are_counts = unit == other and not (amounts % 1).any() and not (per % 1).any()
    return Unit(is_share=True) if are_counts and (amounts <= per).all() else unit


def round_split(column: pd.Series, weights: Floats | None = None, near: float = 0.5) -> Value:
    """A round value near a quantile of a typed column, with rows on both sides of it."""
    kind = measured_kinds()[kind_of(column)]
    numbers = kind.to_numbers(column)
    is_known = np.isfinite(numbers)
    distinct, codes = np.unique(numbers[is_known], return_inverse=True)
    if len(distinct) < 2:
        raise InputError(f"Column {column.name!r} has only one value, so nothing drives it.")
    below = np.bincount(codes, None if weights is None else weights[is_known]).cumsum()
    shares = np.append(0, below / below[-1])
    middle = int(np.abs(shares[1:-1] - near).argmin())
    share = shares[middle + 1]

    def moved(cut: Value) -> float:
        return float(abs(shares[np.searchsorted(distinct, kind.to_number(cut), "right")] - share))

    median: Value = kind.from_number(distinct[middle], facts_of(column).get("zone", ""))
    for candidates in islice(kind.rounder(median), MOST_ROUNDINGS):
        if moved(best := min(candidates, key=moved)) <= MOST_MOVED * min(share, 1 - share):
            cut: Value = math.floor(best) + 0.0 if _is_whole(column, distinct) else best
            return cut
    return median


def _is_whole(column: pd.Series, distinct: Floats) -> bool:
    return kind_of(column) == "number" and not (distinct % 1).any()


def _number(size: float) -> str:
    if size and not 1e-6 <= size < 1e15:  # nobody counts so many digits
        return f"{size:.{_DIGITS}g}"
    decimals = max(_DIGITS - 1 - math.floor(math.log10(size)), 0) if size else 0
    text = f"{size:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def _duration(seconds: float) -> str:
    """In its two largest units."""
    for (name, size), (next_name, next_size) in pairwise(_SPANS):
        whole, rest = divmod(round(seconds / next_size), size // next_size)
        if whole and seconds >= size - next_size / 2:
            first = f"{whole:,} {name}{'s' * (name == 'day' and whole != 1)}"
            return f"{first} {rest} {next_name}" if rest else first
    return f"{_number(seconds)} s"
