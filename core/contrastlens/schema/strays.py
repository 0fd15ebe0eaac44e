"""Telling a column with a few slips from one that only looks like numbers or dates."""

from collections.abc import Callable
from itertools import islice

import numpy as np
import pyarrow.compute as pc

from contrastlens.notes import Notes, Remedy
from contrastlens.schema.cells import Cells, Mask, matches
from contrastlens.wording import quote

FEW = 10  # distinct values: up to here a column may as well be categories
PROBE = 100  # distinct texts that are tried before all of them are


def some(probe: list[str], test: Callable[[str], object]) -> bool:
    """Whether enough texts pass to make reading all of them worth the time."""
    needed = 1 + len(probe) // 20
    return len(list(islice(filter(test, probe), needed))) == needed


def has_few_strays(cells: Cells, filled: Mask, readable: Mask) -> bool:
    """Whether the unreadable texts are slips, rather than categories such as "3+" or codes."""
    strays = filled & ~readable
    if strays.any():  # a lone dash or point is a way to write nothing, however often
        strays &= ~matches(pc.match_substring_regex(cells.texts, r"^[-–—.*]+$"))
    values, words = readable.sum(), strays.sum()
    if not values or not words:
        return bool(values)
    count = cells.counts[strays].sum()
    share = count / cells.counts[readable | strays].sum()
    if share <= 0.01 or (count == 1 and values >= 3):
        return True
    if values <= FEW:  # as categories they lose nothing
        return bool(share <= 0.05 and not _matching(cells, strays, "[0-9]").any())
    codes = _matching(cells, strays, "[A-Z].*[0-9]|[0-9][A-Z]")  # A/5 21171, V27, 12B
    is_remark = values > PROBE and words <= FEW  # such as "pending", however often
    return bool(is_remark or (share <= 0.5 and codes.sum() <= FEW))


def _matching(cells: Cells, among: Mask, pattern: str) -> Mask:
    return matches(pc.match_substring_regex(cells.texts.filter(among), pattern))


def note_near_miss(
    name: str, kind: str, cells: Cells, filled: Mask, readable: Mask, notes: Notes
) -> None:
    share = cells.counts[readable].sum() / cells.counts[filled].sum()
    if share >= 0.5:
        example = cells.texts[int(np.argmax(filled & ~readable))].as_py()
        notes.about(
            name,
            f"most cells are {kind}s, but ones such as {quote(example)} made it text; "
            f"if they are {kind}s all the same, set the column's type to {kind}.",
            warn=bool(share >= 0.8),
            remedy=Remedy.read_as(kind, name),
        )
