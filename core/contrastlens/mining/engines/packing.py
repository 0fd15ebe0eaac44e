"""The paper's database reduction, on bitsets: close up the rows that still matter at a node.

The packed bitsets go into unused blocks after those that they come from, so a node's ancestors
keep theirs. Rows stay in order, and the search below the node takes the same course either way.
"""

import numpy as np

from contrastlens.compiled import popcount, step
from contrastlens.mining.engines.blocks import ROWS, WORDS, Bits, gather, store, zero
from contrastlens.mining.engines.rows import Numbers, Span


@step
def plan(kept: Bits, shifts: Bits, span: Span, first: int, places: Numbers) -> Span:
    """The span, from block ``first``, of the rows in ``kept``. Notes where each word's rows go."""
    place = first * ROWS
    for word in range(span.first * WORDS, span.weighted * WORDS):
        places[word] = place
        place += popcount(kept[word])
    weighted = max(first + 1, (place + ROWS - 1) // ROWS)
    place = weighted * ROWS
    for word in range(span.weighted * WORDS, span.end * WORDS):
        if shifts[word] != shifts[word - 1]:  # the rows of a word have one weight
            place = (place + 63) // 64 * 64
        places[word] = place
        place += popcount(kept[word])
    return Span(first, weighted, (place + ROWS - 1) // ROWS)


@step
def move(
    source: Bits, out: Bits, chosen: Numbers, kept: Bits, places: Numbers, old: Span, new: Span
) -> None:
    """Pack the chosen bitsets as planned. ``out`` needs one word to spare after the new span."""
    for index in chosen:
        for block in range(new.first, new.end):
            store(out, index, block, zero())
    for word in range(old.first * WORDS, old.end * WORDS):
        mask, to, offset = kept[word], np.uint64(places[word] >> 6), np.uint64(places[word] & 63)
        for index in chosen:
            bits = gather(source[np.uint64(index), np.uint64(word)], mask)
            row = out[np.uint64(index)]
            row[to] |= bits << offset
            row[to + np.uint64(1)] = bits >> np.uint64(1) >> (np.uint64(63) - offset)


@step
def move_shifts(shifts: Bits, out: Bits, kept: Bits, places: Numbers, old: Span) -> None:
    for word in range(old.weighted * WORDS, old.end * WORDS):
        if kept[word]:
            last = places[word] + popcount(kept[word]) - 1
            out[places[word] >> 6] = out[last >> 6] = shifts[word]
