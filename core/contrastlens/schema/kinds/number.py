"""Amounts and counts. A typed column is float64, and infinity is a number."""

import math
import re
import sys
from collections.abc import Iterator, Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandas.api import types

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Mask, matches
from contrastlens.schema.description import Description
from contrastlens.schema.kinds.base import Counting, Floats, Measured, Unknown
from contrastlens.schema.parsing.numbers import Numbers, are_measurements, has_number, read_numbers
from contrastlens.schema.parsing.units import conversion, scaled, seconds_in
from contrastlens.schema.remembered import Facts
from contrastlens.schema.spelling import truth_of
from contrastlens.schema.strays import FEW, has_few_strays, note_near_miss, some
from contrastlens.schema.unknowns import unknown_numbers

_EXACT = Context(prec=700)  # room for any two floats, however far apart
_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)
_MOST_DECIMALS = 6


class Number(Measured):
    name, turn, editor = "number", 20, "number"
    meaning = "an amount, which can be cut"
    value_type = (float, int, np.floating, np.integer)
    ways = ("with a decimal point", "with a decimal comma", "the decimal mark")

    def holds(self, dtype: Any, inferred: str) -> bool:
        is_numeric = types.is_numeric_dtype(dtype) and not types.is_bool_dtype(dtype)
        return is_numeric or inferred in ("integer", "floating", "mixed-integer-float", "decimal")

    def typed(self, cells: pd.Series) -> pd.Series:
        if cells.dtype == np.float64:
            return cells
        if cells.dtype.kind == "f" and (size := getattr(cells.dtype, "itemsize", 8)) < 8:
            # Widen through the printed value: 0.1 must not become 0.100000001 and slip past a cut.
            narrow = cells.to_numpy(dtype=f"f{size}", na_value=np.nan)
            distinct, positions = np.unique(narrow, return_inverse=True)
            values = distinct.astype(str).astype(np.float64)[positions]
        else:
            values = cells.to_numpy(dtype=np.float64, na_value=np.nan)
        return pd.Series(values, index=cells.index, name=cells.name, copy=False)

    def guess_from_text(
        self, name: str, cells: Cells, filled: Mask, probe: list[str], notes: Notes, edition: int
    ) -> Numbers | None:
        if not some(probe, has_number):
            return None
        numbers = self.parse(cells, None, edition)
        readable = numbers.readings.readable & filled
        exact = readable & ~numbers.limits
        if numbers.may_be_names(exact) and not are_measurements(
            numbers.readings.settled(second=False)[exact]
        ):
            return None
        if 2 * exact.sum() <= readable.sum():  # classes, such as <=50K and >50K
            readable = exact
        elif exact.sum() <= FEW:  # a scale, such as 0, 1, 2 and 3+
            readable &= ~matches(pc.ends_with(cells.texts, "+"))
        if not has_few_strays(cells, filled, readable):
            note_near_miss(name, "number", cells, filled, readable, notes)
            return None
        return numbers

    def parse(self, cells: Cells, like: Description | None, edition: int) -> Numbers:
        is_flag = like is not None and bool(like.values) and set(like.values) <= {0, 1}

        def word(text: str) -> float | None:
            if edition > 1 and _INFINITY.fullmatch(text):
                return float(text)
            return truth_of(text) if is_flag else None

        return read_numbers(cells, word, like)

    def adopt(self, cells: pd.Series, facts: Facts, column: Description) -> pd.Series | None:
        if cells.dtype.kind == "m":
            unit = seconds_in(column.unit) or (
                column.edition == 1 and seconds_in(facts.get("unit"))
            )
            return pd.Series(cells.dt.total_seconds() / (unit or 1))
        if cells.dtype == np.float64 and (own := facts.get("unit")) and column.unit:
            factor = conversion(own, column.unit) or 1  # it was read without the model
            return cells if factor == 1 else cells.map(lambda value: scaled(value, factor))
        return super().adopt(cells, facts, column)

    def format(self, value: Any) -> str:
        return str(value + 0).removesuffix(".0")  # adding 0 turns -0.0 into 0.0

    def store(self, value: Any) -> Any:
        return value.item() if isinstance(value, np.generic) else value

    def restore(self, text: str) -> float:
        return float(text)

    def to_numbers(self, cells: pd.Series) -> Floats:
        return cells.to_numpy()

    def to_number(self, value: Any) -> float:
        return float(value)

    def from_number(self, number: float, zone: str = "") -> float:
        return float(number)

    def step(self, distinct: pd.Series) -> float:
        """The last decimal place in use, or for raw measurements a small part of their spread."""
        numbers = distinct.to_numpy()
        for decimals in range(_MOST_DECIMALS + 1):
            with np.errstate(over="ignore"):
                if (numbers.round(decimals) == numbers).all():
                    return float(f"1e-{decimals}")
        spread = np.ptp(np.quantile(numbers, [0.25, 0.75])) or abs(numbers.min())
        return float(f"1e{min(math.floor(math.log10(spread)) - 3, -1)}")

    def cut_between(self, low: Any, high: Any) -> float:
        low, high = float(low), float(high)
        if low <= 0 < high:
            return 0.0
        if high == np.inf:  # twice as far from 0 leaves room for a round cut
            high = min(2 * low, sys.float_info.max)
        elif low == -np.inf:
            low = max(2 * high or -1.0, -sys.float_info.max)
        middle = _EXACT.divide(_EXACT.add(Decimal(repr(low)), Decimal(repr(high))), 2)
        coarsest = Decimal(repr(max(abs(low), abs(high)))).adjusted()
        for exponent in range(coarsest, coarsest - 18, -1):
            sides = _either_side(middle, Decimal(1).scaleb(exponent))
            for candidate in sorted(sides, key=lambda cut: abs(cut - middle)):
                if low <= float(candidate) < high:
                    return float(candidate)
        return float(low)

    def rounder(self, cut: Any) -> Iterator[Sequence[float]]:
        exact = Decimal(repr(float(cut)))
        for exponent in range(exact.adjusted() + 1, exact.adjusted() - 18, -1):
            for step in (Decimal(1).scaleb(exponent), Decimal(5).scaleb(exponent - 1)):
                yield [float(near) + 0 for near in _either_side(exact, step)]

    def around(self, cut: Any, column: Description) -> list[Any]:
        if not np.isfinite(cut):
            return []
        step = Decimal(repr(column.step or 1))
        below, above = _either_side(Decimal(repr(float(cut))), step)
        near = [float(below - step), float(below), float(above)]
        return near if step == 1 else [*near, float(cut)]  # two cuts may be less than a step apart

    def unknowns(self, name: str, values: NDArray[Any], counting: Counting) -> list[Unknown]:
        return unknown_numbers(name, values, counting)


def _either_side(value: Decimal, step: Decimal) -> tuple[Decimal, Decimal]:
    below = _EXACT.multiply(_EXACT.divide(value, step).to_integral_value(ROUND_FLOOR), step)
    return below, _EXACT.add(below, step)


KIND = Number()
