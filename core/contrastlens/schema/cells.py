"""A column as text, before anything is known about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

# Besides spaces: the padding of fixed-width exports, DOS's end mark and zero-width characters.
PADDING = " \t\r\n\v\f\0\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
LIST_SEPARATOR = ";"
THREADS = min(pa.cpu_count(), 4)  # that work on columns side by side


@dataclass(frozen=True)
class Cells:
    """One column, as its distinct texts and the position of each row's text among them."""

    texts: pa.Array
    codes: NDArray[np.int32]
    stored_numbers: pa.Array | None = None  # texts that the file holds as numbers: no guess needed
    declared: str | None = None  # the kind that the file states
    zone: str = ""  # that of the file's times, which the texts give in UTC
    order: Sequence[str] = ()  # the order of the categories, if the file states one
    held_as: str = ""
    unit: str = ""  # if the file states one

    @classmethod
    def of(cls, cells: pa.Array, stored_numbers: pa.Array | None = None) -> "Cells":
        encoded = (cells.fill_null("") if cells.null_count else cells).dictionary_encode()
        return cls(encoded.dictionary, encoded.indices.to_numpy(), stored_numbers)

    def respelled(self, texts: pa.Array) -> "Cells":
        """With a new text for each old one. Those that are now equal become one."""
        distinct = Cells.of(texts)
        if len(distinct.texts) == len(texts):
            return replace(self, texts=distinct.texts)
        return replace(self, texts=distinct.texts, codes=distinct.codes[self.codes])

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        return np.bincount(self.codes, minlength=len(self.texts))


def trimmed(cells: Sequence[str | None] | pa.Array) -> pa.Array:
    return pc.utf8_trim(pa.array(cells, pa.large_string()), PADDING)


def matches(flags: pa.Array) -> Mask:
    """Arrow's booleans as a writable numpy mask, with null as False."""
    flags = flags.fill_null(False) if flags.null_count else flags
    return np.array(flags.to_numpy(zero_copy_only=False))


def as_floats(numerals: pa.Array) -> Floats:
    try:
        return np.asarray(numerals.cast(pa.float64()))
    except pa.ArrowInvalid:  # older releases refuse what is too large or too small, such as 1e999
        return np.array(numerals.to_pylist(), dtype=np.float64)
