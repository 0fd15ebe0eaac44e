"""Splitting tidy delimited text with array operations, several times faster than `csv`.

Tidy means one row to a line, and quotes only around whole cells or doubled inside them. The cells
are then exactly those that `csv` would give. Any other text is left to it.
"""

import csv
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.schema.cells import PADDING, THREADS
from contrastlens.tables import limits
from contrastlens.tables.grid import Batch, Grid, Indices

_BLOCK = 1 << 20  # bytes
_LF, _CR = b"\n\r"


class _Untidy(Exception):
    pass


def split_in_bulk(data: bytes, delimiter: str, quote: str) -> Grid | None:
    """The grid of UTF-8 text, or None if the text is not tidy."""
    if delimiter == " " or not delimiter.isascii():
        return None
    try:
        return Grid.of_batches(_batches(data, delimiter, quote), "line")
    except _Untidy:
        return None


def _batches(data: bytes, delimiter: str, quote: str) -> Iterator[Batch]:
    blocks, line = _blocks(data), 1
    with ThreadPoolExecutor(THREADS) as pool:
        # A few blocks at a time, so that a limit or an untidy line stops the work early.
        while some := list(islice(blocks, 4 * THREADS)):
            for cells, widths in pool.map(lambda block: _split(block, delimiter, quote), some):
                yield Batch(cells, widths, np.arange(line, line + len(widths)))
                line += len(widths)


def _blocks(data: bytes) -> Iterator[bytes]:
    """Whole lines, each with its line end."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        if end - start >= limits.MAX_LINE:
            raise _Untidy
        block = data[start:end]
        yield block if block.endswith(b"\n") else block + b"\n"
        start = end


def _split(block: bytes, delimiter: str, quote: str) -> tuple[pa.DictionaryArray, Indices]:
    """The trimmed cells of whole lines, and how many each line has."""
    codes = np.frombuffer(block, np.uint8)
    if b"\r" in block and block.count(b"\r") != block.count(b"\r\n"):
        raise _Untidy
    ends = np.flatnonzero((codes == ord(delimiter)) | (codes == _LF))
    has_quotes = quote != "none" and quote.encode() in block
    if has_quotes:
        ends = _outside_quotes(ends, codes, ord(delimiter), ord(quote))
    offsets = np.concatenate([[0], ends + 1])
    if np.diff(offsets).max() > csv.field_size_limit():
        raise _Untidy
    # Each cell still has the mark that ends it, which is trimmed along with the padding.
    cells = pa.LargeStringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(block))
    encoded = cells.dictionary_encode()
    texts = pc.utf8_trim(encoded.dictionary, PADDING + delimiter)
    if has_quotes:
        inner = pc.replace_substring(pc.utf8_slice_codeunits(texts, 1, -1), quote * 2, quote)
        texts = pc.if_else(pc.starts_with(texts, quote), pc.utf8_trim(inner, PADDING), texts)
    cells = pa.DictionaryArray.from_arrays(encoded.indices, texts, safe=False)
    return cells, np.diff(np.flatnonzero(codes[ends] == _LF), prepend=-1)


def _outside_quotes(
    marks: Indices, codes: NDArray[np.uint8], delimiter: int, quote: int
) -> Indices:
    """The delimiters and line ends that have an even number of quotes before them."""
    quotes = np.flatnonzero(codes == quote)
    inside = np.searchsorted(quotes, marks) % 2 == 1
    # Position -1 is the block's last line end, which stands in for the one before its first line.
    before_opening, after_closing = codes[quotes[::2] - 1], codes[quotes[1::2] + 1]
    if (
        (codes[marks[inside]] == _LF).any()
        or not np.isin(before_opening, [delimiter, _LF, quote]).all()
        or not np.isin(after_closing, [delimiter, _LF, _CR, quote]).all()
    ):
        raise _Untidy
    return np.asarray(marks[~inside])
