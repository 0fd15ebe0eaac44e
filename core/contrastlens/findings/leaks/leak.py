"""What is said of one column that gives the outcome away."""

from dataclasses import dataclass

import numpy as np

from contrastlens.evidence.likelihood import Floats
from contrastlens.items.conditions import Condition
from contrastlens.items.feature import Feature
from contrastlens.notes import Note, Remedy
from contrastlens.wording import quote

MOST_ROWS = 10_000  # are looked at, of each class or of an amount
EXACT = 0.95  # of the outcome; a column that tells as much restates it, but for slips


@dataclass(frozen=True)
class Leak:
    """One that may be a true cause has a ``condition``, with its ``rows`` and their ``mean``."""

    column: str
    sentence: str
    may_be_cause: bool = False
    is_set_aside: bool = True  # a cause stays in if no other column has anything to tell
    condition: Condition | None = None
    rows: int = 0
    mean: float = np.nan  # as `Labelled.mean` gives it

    @property
    def note(self) -> Note:
        name, columns = quote(self.column), (self.column,)
        remedy = (
            Remedy(f"Put back {name}", {"allowed_leaks": columns})
            if self.is_set_aside
            else Remedy(f"Leave out {name}", {"forbid": columns})
        )
        return Note(self.sentence, "cause" if self.may_be_cause else "leak", columns, remedy)


def values_of(feature: Feature) -> Floats:
    """Numbers, or the codes of categories, with NaN for blanks."""
    if feature.is_categorical:
        return np.where(feature.codes < 0, np.nan, feature.codes)
    return feature.numbers


def kind_of(feature: Feature) -> str:
    return "category" if feature.is_categorical else feature.kind
