"""Noticing a table that was tallied: one row for each combination, with how often it occurs."""

import pandas as pd

from contrastlens.notes import Note, Remedy
from contrastlens.schema.vocabulary import COUNTS, Name
from contrastlens.validation.groups import value_codes
from contrastlens.wording import quote

_MOST_VALUES = 0.5  # of the rows; a column with more would tell them apart without any tallying


def guess_counts(frame: pd.DataFrame, target: str) -> str | None:
    """A column that is named as a count, where the other columns list each combination once."""
    for name, cells in frame.items():
        is_named = name != target and COUNTS.fullmatch(" ".join(Name.of(name).words))
        if not is_named or cells.dtype.kind not in "iu" or cells.min() < 0 or cells.max() < 2:
            continue
        others = pd.DataFrame({key: value_codes(it) for key, it in frame.items() if key != name})
        if others.max().max() < _MOST_VALUES * len(frame) and not others.duplicated().any():
            return str(name)
    return None


def ask_about_counts(name: str) -> Note:
    sentence = f"{quote(name)} may say how many rows each row stands for."
    return Note(sentence, "counts", [name], Remedy("Use it", {"count": name}))
