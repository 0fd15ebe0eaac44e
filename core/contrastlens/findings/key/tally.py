"""How many rows of each class a pattern matches, counted on bitsets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.compiled import kernel, popcount
from contrastlens.findings.key.candidates import Candidate, Floats
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, pack, unpack

Itemset = tuple[int, ...]  # ascending positions in Tally.candidates
Rows = NDArray[np.intp]


class Tally:
    """Candidates on weighted rows. A count is a pair on the last axis: the class, and the rest.

    Rows of the class come first. A row stands once for each binary digit of its weight, in a word
    of rows that share that digit, so that weights cost the kernel one shift a word.
    """

    def __init__(self, typed: pd.DataFrame, is_target: Mask, weights: Floats) -> None:
        units, self._unit = _as_whole_units(weights)
        layers = [
            (np.flatnonzero((units >> digit & 1 == 1) & (is_target == side)), digit, side)
            for side in (True, False)
            for digit in range(int(units.max()).bit_length())
        ]
        padded = [np.pad(rows, (0, -len(rows) % 64), constant_values=-1) for rows, _, _ in layers]
        words = [len(rows) // 64 for rows in padded]
        self.rows: Rows = np.concatenate(padded)
        self._shifts = np.repeat([digit for _, digit, _ in layers], words).astype(np.int64)
        self._class_words = sum(words[: len(layers) // 2])
        self._typed = typed.iloc[self.rows]
        self._counts: dict[Itemset, Floats] = {}
        self.everyone = pack(self.rows >= 0)
        self.candidates: list[Candidate] = []
        self.bits: Bits = np.empty((0, len(self.everyone)), dtype=np.uint64)
        self.n_searched: int | None = None
        self.total = self.count(())
        self.base_rate = self.rate(())

    def add(self, candidates: Sequence[Candidate]) -> range:
        """Returns their positions."""
        matrix = ItemMatrix.from_conditions([it.condition for it in candidates], self._typed)
        self.bits = np.vstack([self.bits, matrix.bits & self.everyone])
        self.candidates += candidates
        return range(len(self.candidates) - len(candidates), len(self.candidates))

    def keep(self, items: Sequence[int]) -> None:
        """Settles the candidates that are searched. Any added later are variants of them."""
        self.bits, self._counts, self.n_searched = self.bits[list(items)], {}, len(items)
        self.candidates = [self.candidates[item] for item in items]

    def cover(self, pattern: Itemset) -> Bits:
        rows = self.everyone
        for item in pattern:
            rows = rows & self.bits[item]
        return rows

    def count(self, pattern: Itemset) -> Floats:
        if pattern not in self._counts:
            self._counts[pattern] = self.sizes(self.cover(pattern)[None])[0]
        return self._counts[pattern]

    def rate(self, pattern: Itemset) -> float:
        return float(rate_of(self.count(pattern)))

    def sizes(self, covers: Bits) -> Floats:
        return np.asarray(self._count(self.everyone[None], covers)[0])

    def extensions(self, covers: Bits) -> Floats:
        """The count of each searched candidate within each of these sets of rows."""
        return self._count(self.bits[: self.n_searched], covers)

    def members(self, cover: Bits) -> tuple[Rows, Floats]:
        """The rows in a cover, and a count for each. A heavy row can come several times."""
        slots = np.flatnonzero(unpack(cover, len(self.rows)))
        words = slots // 64
        counts = np.zeros((len(slots), 2))
        counts[np.arange(len(slots)), (words >= self._class_words) * 1] = 2.0 ** self._shifts[words]
        return self.rows[slots], counts * self._unit

    def _count(self, bits: Bits, covers: Bits) -> Floats:
        return np.asarray(_count_pairs(bits, covers, self._shifts, self._class_words) * self._unit)


def rate_of(counts: Floats) -> Any:
    """The share of the class; 0 where there is no row."""
    return counts[..., 0] / np.maximum(counts[..., 0] + counts[..., 1], 1e-300)


def warm_up() -> None:
    word = np.zeros((1, 1), dtype=np.uint64)
    _count_pairs(word, word, np.zeros(1, dtype=np.int64), 0)


def _as_whole_units(weights: Floats) -> tuple[NDArray[np.int64], float]:
    """Whole weights stay exact. Others keep four binary digits, since each digit is a copy."""
    if (weights == np.floor(weights)).all():
        return weights.astype(np.int64), 1.0
    unit = float(weights[weights > 0].min()) / 8
    fraction, exponent = np.frexp(weights / unit)
    return np.ldexp(np.round(fraction * 16), exponent - 4).astype(np.int64), unit


@kernel
def _count_pairs(
    bits: Bits, covers: Bits, shifts: NDArray[np.int64], class_words: int
) -> NDArray[np.int64]:
    counts = np.empty((len(bits), len(covers), 2), dtype=np.int64)
    for item in range(len(bits)):
        for part in range(len(covers)):
            for side in range(2):
                start, stop = (class_words, len(shifts)) if side else (0, class_words)
                # Slices that start at 0 let the loop compile to vector instructions.
                has, within = bits[item, start:stop], covers[part, start:stop]
                shift = shifts[start:stop]
                rows = 0
                for word in range(len(has)):
                    rows += popcount(has[word] & within[word]) << shift[word]
                counts[item, part, side] = rows
    return counts
