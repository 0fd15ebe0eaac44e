"""A column as text, before anything is known about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

# Besides spaces: the padding of fixed-width exports, DOS's end mark and zero-width characters.
PADDING = " \t\r\n\v\f\0\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
LIST_SEPARATOR = ";"
_DAY = 86_400_000_000  # microseconds


@dataclass(frozen=True)
class Cells:
    """One column, as its distinct texts and the position of each row's text among them."""

    texts: pa.Array
    codes: NDArray[np.int32]
    stored_numbers: pa.Array | None = None  # texts that the file holds as numbers: no guess needed
    declared: str | None = None  # the kind that the file states
    zone: str = ""  # "UTC" if the file's times had a zone and were converted
    order: Sequence[str] = ()  # the order of the categories, if the file states one
    held_as: str = ""

    @classmethod
    def of(cls, cells: pa.Array, stored_numbers: pa.Array | None = None) -> "Cells":
        encoded = (cells.fill_null("") if cells.null_count else cells).dictionary_encode()
        return cls(encoded.dictionary, encoded.indices.to_numpy(), stored_numbers)

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        return np.bincount(self.codes, minlength=len(self.texts))


def trimmed(cells: Sequence[str | None] | pa.Array) -> pa.Array:
    return pc.utf8_trim(pa.array(cells, pa.large_string()), PADDING)


def matches(flags: pa.Array) -> Mask:
    """Arrow's booleans as a writable numpy mask, with null as False."""
    flags = flags.fill_null(False) if flags.null_count else flags
    return np.asarray(flags.to_numpy(zero_copy_only=False, writable=True))


def as_floats(numerals: pa.Array) -> NDArray[np.float64]:
    try:
        return np.asarray(numerals.cast(pa.float64()))
    except pa.ArrowInvalid:  # older releases refuse what is too large or too small, such as 1e999
        return np.array(numerals.to_pylist(), dtype=np.float64)


def from_arrow(column: pa.Array | pa.ChunkedArray) -> Cells | None:
    """A typed column of a file as text that reads back exactly. None for records and bytes."""
    column = pa.chunked_array([column]) if isinstance(column, pa.Array) else column
    is_list = hasattr(column.type, "value_field")
    try:
        if is_list:
            lists = column.cast(pa.large_list(pa.large_string()))
            column = pc.binary_join(lists, _text(LIST_SEPARATOR))
        elif pa.types.is_float16(column.type):
            column = column.cast(pa.float32())
        is_ordered = pa.types.is_dictionary(column.type) and column.type.ordered
        encoded = column.dictionary_encode().combine_chunks()
        texts = trimmed(_spelled(encoded.dictionary))
    except pa.ArrowException:
        return None
    # Nulls take the text at the end, and encoding once more merges what trimming made equal.
    distinct = Cells.of(pa.concat_arrays([texts, trimmed([""])]))
    codes = distinct.codes[encoded.indices.cast(pa.int64()).fill_null(len(texts)).to_numpy()]
    is_used = np.bincount(codes, minlength=len(distinct.texts)) > 0
    cells = Cells(distinct.texts.filter(is_used), (is_used.cumsum(dtype=np.int32) - 1)[codes])
    if is_list:
        return replace(cells, declared="tags", held_as="list")
    cells = _as_declared(cells, encoded.dictionary.type)
    return replace(cells, order=tuple(filter(None, texts.to_pylist()))) if is_ordered else cells


def _as_declared(cells: Cells, held: pa.DataType) -> Cells:
    if pa.types.is_floating(held):
        return replace(cells, stored_numbers=cells.texts, declared="number")
    if pa.types.is_decimal(held):
        return replace(cells, stored_numbers=cells.texts)
    if pa.types.is_timestamp(held) or pa.types.is_date(held):
        return replace(cells, declared="date", zone="UTC" if getattr(held, "tz", None) else "")
    if pa.types.is_duration(held):
        return replace(cells, declared="duration")
    if pa.types.is_boolean(held):
        return replace(cells, held_as="boolean")
    return replace(cells, declared="time") if pa.types.is_time(held) else cells


def _spelled(values: pa.Array) -> pa.Array:
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.timestamp("us"), safe=False)
    if pa.types.is_duration(values.type):
        ticks = values.cast(pa.duration("us"), safe=False).cast(pa.int64()).to_numpy()
        days, rest = np.divmod(ticks, _DAY)
        parts = (_spelled(pa.array(days)), _spelled(pa.array(rest, pa.time64("us"))))
        return pc.binary_join_element_wise(*parts, _text(" days "))
    texts = values.cast(pa.large_string())
    return pc.if_else(pc.is_nan(values), "", texts) if pa.types.is_floating(values.type) else texts


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())
