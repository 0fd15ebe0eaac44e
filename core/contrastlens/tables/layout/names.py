"""Giving each column a name of its own."""

import re
from collections.abc import Collection, Sequence

from contrastlens.notes import Notes
from contrastlens.schema.cells import PADDING
from contrastlens.schema.spelling import compose, fold
from contrastlens.wording import listed, quote, quoted


def is_numbered(name: str) -> bool:
    """Whether this is what a column without a name gets called."""
    return bool(re.fullmatch(r"column_\d+", name))


def unique_names(header: Sequence[str], known: Collection[str], notes: Notes) -> list[str]:
    """Tidy names, with empty and repeated ones replaced, and spelled as a model knows them."""
    written = [compose(" ".join(name.strip(PADDING).split())) for name in header]
    absent = {fold(name): name for name in set(known).difference(written)}
    names = [name if name in known else absent.pop(fold(name), name) for name in written]
    if respelled := [old for old, new in zip(written, names, strict=True) if old != new]:
        notes.add(f"Matched {quoted(respelled)} to the model's columns despite case or spacing.")
    taken, seen = set(names), set()
    next_suffix: dict[str, int] = {}
    unnamed, renamed = [], []
    for position, name in enumerate(names):
        if not name or name in seen:
            new = stem = name or f"column_{position + 1}"
            while new in taken:
                next_suffix[stem] = next_suffix.get(stem, 1) + 1
                new = f"{stem}_{next_suffix[stem]}"
            taken.add(new)
            names[position] = new
            if name:
                renamed.append(f"{quote(name)} to {quote(new)}")
            else:
                unnamed.append(new)
        seen.add(name)
    if unnamed:
        notes.add(f"Called the columns without a name {quoted(unnamed)}.")
    if renamed:
        notes.add(f"Renamed repeats of a column name: {listed(renamed, most=6)}.")
    return names
