"""The rows in focus, while a question narrows them down."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, describe_in_words, typed_for
from contrastlens.items.matrix import Mask
from contrastlens.notes import Note
from contrastlens.validation.splitting import Counts
from contrastlens.wording import plural


def rows_within(frame: pd.DataFrame, conditions: Sequence[Condition]) -> Mask:
    """Which rows of a raw table meet all the conditions."""
    mask = np.ones(len(frame), dtype=bool)
    for condition in conditions:  # one by one, since two may take a column for different kinds
        mask &= condition.matches(typed_for([condition], frame)[condition.column])
    return mask


class Focus:
    """Starts with the rows that meet the conditions, and says which are set aside after that."""

    def __init__(self, frame: pd.DataFrame, within: Sequence[Condition]) -> None:
        self.frame, self.mask = frame, rows_within(frame, within)
        self.where = f" where {describe_in_words(within)}" if within else ""
        self.counts: Counts | None = None
        self.notes: list[Note] = []
        if not self.mask.any():
            raise InputError(f"There is no row{self.where}.")

    def set_aside(self, rows: Mask, which: str, column: str) -> None:
        if not (number := np.count_nonzero(rows & self.mask)):
            return
        self.mask = self.mask & ~rows
        if not self.mask.any():
            raise InputError(f"No row{self.where} is left once those {which} are set aside.")
        text = f"{plural(number, 'row')} {which} {'is' if number == 1 else 'are'} set aside."
        self.notes.append(Note(text, kind="rows set aside", columns=(column,)))

    def set_aside_blanks(self, cells: pd.Series) -> None:
        self.set_aside(cells.isna().to_numpy(), f"with a blank {cells.name!r}", str(cells.name))

    def say(self, text: str, kind: str = "outcome") -> None:
        self.notes.append(Note(text, kind))
