"""Which rows have which items, one bit each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from contrastlens.errors import InputError
from contrastlens.items.conditions import EVERY_ROW, Comparable, Condition, describe, typed_for
from contrastlens.schema.frames import map_columns

Bits = NDArray[np.uint64]
Mask = NDArray[np.bool_]
Counts = NDArray[np.int64]

MOST_ROWS = 1_000_000_000  # that counts may add up to: the kernels keep supports in 31 bits

_CONDITIONS_KEY = "contrastlens.conditions"
_CELLS_PER_BLOCK = 1 << 24  # bounds the memory of unpacked copies


def pack(mask: Mask) -> Bits:
    """Pack the last axis: row r is bit ``r % 64`` of word ``r // 64``. Spare bits are 0."""
    packed = np.packbits(mask, axis=-1, bitorder="little")
    padded = np.zeros((*mask.shape[:-1], -(-mask.shape[-1] // 64) * 8), dtype=np.uint8)
    padded[..., : packed.shape[-1]] = packed
    return padded.view(np.uint64)


def unpack(bits: Bits, n_rows: int) -> Mask:
    as_bytes = np.ascontiguousarray(bits).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=n_rows, bitorder="little").view(np.bool_)


def count(bits: Bits) -> Counts:
    """The number of set bits along the last axis."""
    return np.asarray(np.bitwise_count(bits).sum(axis=-1, dtype=np.int64))


def check_counts(counts: ArrayLike, n_rows: int, name: str = "counts") -> Counts:
    """How many rows each row stands for, as whole numbers from 0. Errors start with ``name``."""
    given = np.asarray(counts)
    if given.shape != (n_rows,):
        raise InputError(
            f"{name} must have one value for each of the {n_rows:,} rows, not shape {given.shape}."
        )
    numbers = pd.to_numeric(pd.Series(given), errors="coerce").to_numpy(float, na_value=np.nan)
    faults = {
        "a number in every row": ~np.isfinite(numbers) | (given.dtype.kind in "mM"),
        "no negative number": numbers < 0,
        "whole numbers, since fractional weights are not supported": numbers != np.floor(numbers),
    }
    for wanted, wrong in faults.items():
        if wrong.any():
            row = int(wrong.argmax())
            value = "is blank" if pd.isna(given[row]) else f"has {given[row]}"
            raise InputError(f"{name} must hold {wanted}, but row {row + 1:,} {value}.")
    if numbers.sum() > MOST_ROWS:
        raise InputError(f"{name} may add up to {MOST_ROWS:,} rows, not {numbers.sum():,.0f}.")
    return numbers.astype(np.int64)


class _StoredConditions(dict[str, dict[str, Any]]):
    """Conditions by label, for ``DataFrame.attrs``, which pandas copies at every operation."""

    def __deepcopy__(self, memo: object) -> "_StoredConditions":
        return self


@dataclass(frozen=True, eq=False)
class ItemMatrix:
    """A 0/1 table with one bitset per item, and the items' conditions where they are known.

    With ``counts``, a row stands for that many equal rows. ``n_rows`` and every position still
    refer to the rows as stored; ``n_counted``, ``support`` and ``class_sizes`` honour the counts.
    """

    bits: Bits  # items x words
    n_rows: int
    labels: tuple[str, ...]
    conditions: tuple[Condition, ...] | None = None
    counts: Counts | None = None

    @classmethod
    def from_conditions(cls, conditions: Sequence[Condition], typed: pd.DataFrame) -> "ItemMatrix":
        bits = np.empty((len(conditions), -(-len(typed) // 64)), dtype=np.uint64)

        def fill(job: tuple[pd.Series, list[int]]) -> None:
            cells = Comparable.of(job[0])
            for item in job[1]:
                bits[item] = pack(conditions[item].passes(cells))

        jobs = []
        for column, group in groupby(range(len(conditions)), lambda item: conditions[item].column):
            items = list(group)
            cells = typed[column] if column in typed else conditions[items[0]].cells_in(typed)
            jobs.append((cells, items))
        map_columns(fill, jobs, len(typed))
        return cls(bits, len(typed), tuple(map(str, conditions)), tuple(conditions))

    @classmethod
    def from_table(cls, conditions: Sequence[Condition], table: pd.DataFrame) -> "ItemMatrix":
        """Apply conditions to a raw table, reading each column as its conditions imply."""
        return cls.from_conditions(conditions, typed_for(conditions, table))

    @classmethod
    def coerce(cls, X: "ItemMatrix | pd.DataFrame | ArrayLike") -> "ItemMatrix":
        """Take any 0/1 table as it is given. A frame from ``to_frame`` keeps its conditions."""
        if isinstance(X, ItemMatrix):
            return X
        cells = np.asarray(cast(Any, X).toarray() if hasattr(type(X), "toarray") else X)
        if cells.ndim != 2:
            raise InputError(f"X must be a table of 0 and 1, but has {cells.ndim} dimensions.")
        labels = tuple(f"x{item}" for item in range(cells.shape[1]))
        conditions = None
        if isinstance(X, pd.DataFrame):
            labels = tuple(map(str, X.columns))
            stored = X.attrs.get(_CONDITIONS_KEY, {})
            if all(label in stored for label in labels):
                conditions = tuple(Condition.from_dict(stored[label]) for label in labels)
        return cls(pack(_as_mask(cells, labels).T), len(cells), labels, conditions)

    @property
    def n_items(self) -> int:
        return len(self.labels)

    @property
    def n_counted(self) -> int:
        """How many rows the table stands for."""
        return self.n_rows if self.counts is None else int(self.counts.sum())

    def with_counts(self, counts: ArrayLike | None) -> "ItemMatrix":
        """The same table, in which each row stands for this many; None makes each count once."""
        return replace(self, counts=None if counts is None else check_counts(counts, self.n_rows))

    def support(self, rows: Bits) -> Counts:
        """How many rows these bitsets stand for, along the last axis."""
        if self.counts is None:
            return count(rows)
        return np.asarray(sum(count(rows & has) << digit for digit, has in enumerate(self._digits)))

    def class_sizes(self, is_target: Mask) -> tuple[int, int]:
        """How many target rows and other rows the table stands for."""
        P = int(np.count_nonzero(is_target) if self.counts is None else self.counts @ is_target)
        return P, self.n_counted - P

    @cached_property
    def _digits(self) -> list[Bits]:
        """For each binary digit, the rows whose count has it."""
        assert self.counts is not None
        n_digits = int(self.counts.max(initial=1)).bit_length()
        return [pack(self.counts >> digit & 1 == 1) for digit in range(n_digits)]

    def cover(self, itemset: Iterable[int]) -> Bits:
        """The rows that have all these items, packed."""
        rows = pack(np.ones(self.n_rows, dtype=bool))
        for item in itemset:
            rows &= self.bits[item]
        return rows

    def matches(self, itemset: Iterable[int]) -> Mask:
        return unpack(self.cover(itemset), self.n_rows)

    def describe(self, itemset: Iterable[int]) -> str:
        if self.conditions is None:
            return " AND ".join(self.labels[item] for item in itemset) or EVERY_ROW
        return describe(self.conditions[item] for item in itemset)

    def take_rows(self, rows: Mask | NDArray[np.intp]) -> "ItemMatrix":
        """The same items on the rows of a mask, or on rows by position in the order given."""
        positions = np.flatnonzero(rows) if rows.dtype == bool else rows
        bits = np.empty((self.n_items, -(-len(positions) // 64)), dtype=np.uint64)
        step = max(_CELLS_PER_BLOCK // max(self.n_rows, 1), 1)
        for start in range(0, self.n_items, step):
            block = unpack(self.bits[start : start + step], self.n_rows)
            bits[start : start + step] = pack(block.take(positions, axis=1))
        counts = None if self.counts is None else self.counts[positions]
        return replace(self, bits=bits, n_rows=len(positions), counts=counts)

    def take_items(self, items: Sequence[int]) -> "ItemMatrix":
        labels = tuple(self.labels[item] for item in items)
        conditions = self.conditions and tuple(self.conditions[item] for item in items)
        return replace(self, bits=self.bits[list(items)], labels=labels, conditions=conditions)

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(
            unpack(self.bits, self.n_rows).T, columns=list(self.labels), copy=False
        )
        if self.conditions is not None:
            frame.attrs[_CONDITIONS_KEY] = _StoredConditions(
                (str(condition), condition.to_dict()) for condition in self.conditions
            )
        return frame


def _as_mask(cells: NDArray[Any], labels: Sequence[str]) -> Mask:
    if cells.dtype == bool:
        return cells
    if cells.dtype == object:
        cells = np.where(pd.isna(cells), np.nan, cells)  # pd.NA refuses to be compared
    ones: Mask = cells == 1
    valid = (ones | (cells == 0)).all(axis=0)
    if not valid.all():
        raise InputError(
            f"X must hold only 0 and 1, but column {labels[int(valid.argmin())]!r} has other "
            "values; use Binarizer or find_patterns on a raw table."
        )
    return ones
