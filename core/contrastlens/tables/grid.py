"""Cells as text, before anything is known about them."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.schema.cells import THREADS, Cells, trimmed
from contrastlens.tables import limits

Indices = NDArray[np.int64]

SAMPLE = 200  # rows, and columns, by which a layout is judged
_BATCH = 50_000  # cells held as Python strings at a time


class Batch(NamedTuple):
    """Consecutive rows: their trimmed cells end to end, and each row's width and line."""

    cells: pa.DictionaryArray
    widths: Indices
    lines: Indices


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, of any lengths, with their cells trimmed and laid end to end."""

    texts: pa.Array  # what the cells hold, perhaps with repeats; the first is empty
    codes: NDArray[np.int32]  # the position of each cell's text
    starts: Indices
    widths: Indices
    extents: Indices  # the widths without trailing empty cells
    lines: Indices  # where each row starts in the file, from 1
    empty_rows: int  # between the first row and the last
    unit: str  # what the user calls a row's place: "line" or "row"

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Sequence[str]]], unit: str = "line") -> "Grid":
        """Collect rows, each given with its line number."""
        return cls.of_batches(_in_batches(rows), unit)

    @classmethod
    def of_batches(cls, batches: Iterable[Batch], unit: str) -> "Grid":
        """Collect batches of rows, and stop early at the limits."""
        texts, codes = [trimmed([""])], []
        widths, lines = [], []
        rows = cells = known = 0
        for batch in chain([_batch([], [], [])], batches):
            rows, cells = rows + len(batch.widths), cells + len(batch.cells)
            limits.check_progress(rows, cells, int(batch.widths.max(initial=0)))
            known += len(texts[-1])
            texts.append(batch.cells.dictionary)
            codes.append(batch.cells.indices.to_numpy() + known)
            widths.append(batch.widths)
            lines.append(batch.lines)
        return cls._without_empty_rows(
            pa.concat_arrays(texts),
            np.concatenate(codes),
            np.concatenate(widths),
            np.concatenate(lines),
            unit,
        )

    @classmethod
    def _without_empty_rows(
        cls, texts: pa.Array, codes: NDArray[np.int32], widths: Indices, lines: Indices, unit: str
    ) -> "Grid":
        starts, extents = np.cumsum(widths) - widths, widths.copy()
        is_empty = pc.binary_length(texts).to_numpy() == 0
        open_ended = np.arange(len(widths))
        while len(open_ended):
            open_ended = open_ended[is_empty[codes[starts[open_ended] + extents[open_ended] - 1]]]
            extents[open_ended] -= 1
            open_ended = open_ended[extents[open_ended] > 0]
        kept = np.flatnonzero(extents)
        empty = int(kept[-1] - kept[0] + 1 - len(kept)) if len(kept) else 0
        return cls(
            texts, codes, starts[kept], widths[kept], extents[kept], lines[kept], empty, unit
        )

    def __len__(self) -> int:
        return len(self.starts)

    def row(self, index: int) -> list[str]:
        """A row without its trailing empty cells."""
        start = self.starts[index]
        return list(self.texts.take(self.codes[start : start + self.extents[index]]).to_pylist())

    def column(self, position: int, rows: Indices) -> pa.Array:
        """The cells at one position, empty for a row that is too short."""
        return self.texts.take(self._codes_at(position, self.starts[rows], self.widths[rows]))

    def columns(self, count: int, rows: Indices) -> Iterator[Cells]:
        """The first columns of some rows. Arrow and numpy let the threads run side by side."""
        starts, widths = self.starts[rows], self.widths[rows]

        def encode(position: int) -> Cells:
            used = pa.array(self._codes_at(position, starts, widths)).dictionary_encode()
            cells = Cells(self.texts.take(used.dictionary), used.indices.to_numpy())
            return cells.respelled(cells.texts)

        with ThreadPoolExecutor(THREADS) as pool:
            yield from pool.map(encode, range(count))

    def _codes_at(self, position: int, starts: Indices, widths: Indices) -> NDArray[np.int32]:
        codes = self.codes.take(starts + position, mode="clip")
        codes[widths <= position] = 0
        return codes


def _in_batches(rows: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Batch]:
    cells: list[str] = []
    widths, lines = [], []
    for line, row in rows:
        cells += row or [""]
        widths.append(len(row) or 1)
        lines.append(line)
        if len(cells) > _BATCH:
            yield _batch(cells, widths, lines)
            cells, widths, lines = [], [], []
    yield _batch(cells, widths, lines)


def _batch(cells: list[str], widths: list[int], lines: list[int]) -> Batch:
    return Batch(
        trimmed(cells).dictionary_encode(), np.array(widths, np.int64), np.array(lines, np.int64)
    )


def commonest(values: Indices) -> int:
    """The most frequent value; of several, the one that comes first."""
    counts = np.bincount(values)
    return int(values[np.argmax(counts[values] == counts.max())])
