"""How the rows of a table hang together. Every check splits, shuffles and counts through this."""

import sys
import traceback
import warnings
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.evidence.likelihood import Floats
from contrastlens.items.matrix import Mask
from contrastlens.schema.frames import as_frame, require_columns
from contrastlens.validation import shuffling, splitting
from contrastlens.validation.copies import find_copies
from contrastlens.validation.groups import group_codes, guess_groups, noun_of
from contrastlens.validation.shuffling import Shuffled
from contrastlens.validation.splitting import Codes, Counts, Random, Split, Subset, Times
from contrastlens.validation.times import read_times
from contrastlens.validation.worth import Observations, without_crowds
from contrastlens.wording import plural, plural_of

Groups = str | ArrayLike | Literal[False] | None
Seed = int | Random | None

DEFAULT_SHARE = 0.3
_MOST_BANDS, _ROWS_A_BAND = 20, 10
_CLASSES = "\0class"  # a name that no column has
_DISTINCT_ROW = "distinct row"


@dataclass(frozen=True, eq=False)
class RowStructure:
    """Groups, times and counts, one for each row. ``RowStructure(n)`` is n independent rows.

    An ``outcome`` below has a value for each row: booleans or codes for classes, and floats for an
    amount, which may be ``per`` another. ``matches`` are booleans, one a row or patterns by rows.
    """

    n_rows: int
    groups: Codes | None = None  # from 0 up, without gaps
    column: str | None = None  # that the groups come from; it is no feature
    noun: str = "row"
    times: Times | None = None
    time_column: str | None = None
    counts: Counts | None = None
    first_copy: tuple[int, int] = (0, 0)  # its row in the whole table from 0, and the original's

    def take(self, rows: Mask | Codes | Subset) -> "RowStructure":
        chosen = rows.rows if isinstance(rows, Subset) else np.arange(self.n_rows)[rows]
        counts = None if self.counts is None else self.counts[chosen]
        return replace(
            self,
            n_rows=len(chosen),
            groups=None if self.groups is None else pd.factorize(self.groups[chosen])[0],
            times=None if self.times is None else self.times[chosen],
            counts=rows.counts if isinstance(rows, Subset) else counts,
        )

    def without_time(self) -> "RowStructure":
        return replace(self, times=None, time_column=None)

    @property
    def has_copies(self) -> bool:
        return self.noun == _DISTINCT_ROW

    def n_groups(self, matches: Mask | None = None) -> int:
        """The groups among these rows; without groups, the rows."""
        chosen = np.ones(self.n_rows, dtype=bool) if matches is None else matches
        if self.groups is not None:
            return len(pd.unique(self.groups[chosen]))
        return int(chosen.sum() if self.counts is None else self.counts[chosen].sum())

    def counted(self, number: int) -> str:
        """As in "37 customers"."""
        return plural(number, self.noun)

    def source(self, matches: Mask) -> str:
        """As in "from 37 customers", or nothing if there are as many as rows."""
        groups = self.n_groups(matches)
        return f"from {self.counted(groups)}" if groups < self._counts[matches].sum() else ""

    @property
    def held_out_words(self) -> str:
        """Follows "Tested on"."""
        later = "later rows" + (f" by {self.time_column}" if self.time_column else "")
        rows = "rows held out at random" if self.times is None else later
        if self.groups is None:
            return rows
        if self.has_copies:
            return f"{rows}, with copies kept together"
        others = plural_of(self.noun)
        return f"{others} held out whole" if self.times is None else f"{rows}, of other {others}"

    @property
    def notes(self) -> list[str]:
        if self.groups is None:
            return []
        if self.has_copies:
            first, original = self.first_copy
            return [
                f"{self.n_rows - self.n_groups():,} rows are exact copies of others (the first is "
                f"row {first + 1:,}, of row {original + 1:,}). Checks keep copies together, and "
                "count them once."
            ]
        source = f" (by {self.column!r})" if self.column else ""
        return [
            f"The rows belong to {self.counted(self.n_groups())}{source}. Checks keep each "
            f"{self.noun}'s rows together, and count {plural_of(self.noun)}."
        ]

    def hold_out(self, outcome: ArrayLike, share: float = DEFAULT_SHARE, seed: Seed = 0) -> Split:
        """Both parts have every class, or an InputError says why they cannot."""
        if not 0 < share < 1:
            raise InputError(
                f"The share of rows to hold out must be between 0 and 1, not {share!r}."
            )
        codes, random = self._strata(outcome), _random(seed)
        if self.times is not None:
            split = splitting.split_by_time(self.times, self.groups, self.counts, share, random)
        elif self.groups is not None:
            is_held = splitting.hold_groups(*self._per_group(codes), share, random)
            split = Split.of(is_held[self.groups], self.counts)
        elif self.counts is not None:
            held = splitting.hold_counts(codes, self.counts, share, random)
            split = Split.of_counts(held, self.counts)
        else:
            split = Split.of(splitting.hold_rows(codes, share, random))
        if any(len(np.unique(codes[part.rows])) < len(np.unique(codes)) for part in split):
            if self.times is not None:
                raise InputError(
                    "Later rows cannot be held out, because one class has only early rows or "
                    "only late ones."
                )
            raise InputError(
                f"Rows cannot be held out, because one class has only one {self.noun}."
            )
        return split

    def folds(self, outcome: ArrayLike, n_folds: int = 5, seed: Seed = 0) -> list[Split]:
        """Stratified folds; fewer if there are fewer groups. With times, one: the latest rows."""
        codes = self._strata(outcome)
        if self.times is not None:
            return [self.hold_out(codes, DEFAULT_SHARE, seed)]
        if self.n_groups() < 2:
            raise InputError(f"Rows cannot be held out, because there is only one {self.noun}.")
        n_folds = min(n_folds, self.n_groups())
        if self.groups is not None:
            folds = splitting.deal(*self._per_group(codes), n_folds, _random(seed))[self.groups]
        elif self.counts is not None:
            parts = splitting.deal_counts(codes, self.counts, n_folds, _random(seed))
            return [Split.of_counts(held, self.counts) for held in parts]
        elif np.unique_counts(codes).counts.min() < n_folds:  # scikit-learn's would warn or refuse
            folds = splitting.deal(codes, np.ones_like(codes), n_folds, _random(seed))
        else:
            from sklearn.model_selection import StratifiedKFold

            splitter = StratifiedKFold(n_folds, shuffle=True, random_state=seed)
            return [
                Split(Subset(train), Subset(test)) for train, test in splitter.split(codes, codes)
            ]
        return [Split.of(folds == fold, self.counts) for fold in range(n_folds)]

    def shuffle(self, is_target: Mask, seed: Seed) -> Shuffled:
        random = _random(seed)
        if self.groups is not None:
            return shuffling.shuffle_groups(is_target, self.groups, self.counts, random)
        if self.counts is not None:
            return shuffling.shuffle_counts(is_target, self.counts, random)
        return Shuffled(random.permutation(is_target))

    @property
    def weights(self) -> Floats:
        """The rows' counts, but no group weighs more than five times the fifth largest."""
        return without_crowds(self.groups, self._counts)

    def evidence(self, outcome: ArrayLike, per: ArrayLike | None = None) -> Floats:
        """How many independent rows each row is worth. Tests on sums of these count groups."""
        return self.outcomes(outcome, per).worth

    def p_values(self, matches: Mask, outcome: ArrayLike, per: ArrayLike | None = None) -> Floats:
        """That a pattern's rate or mean is no higher than the other rows'; uncorrected."""
        return self.outcomes(outcome, per).p_values(np.atleast_2d(matches))

    def intervals(
        self, matches: Mask, outcome: ArrayLike, per: ArrayLike | None = None
    ) -> tuple[Floats, Floats]:
        """The 95% interval of each pattern's rate, mean or ratio of sums: lows and highs."""
        return self.outcomes(outcome, per).intervals(np.atleast_2d(matches))

    def outcomes(self, outcome: ArrayLike, per: ArrayLike | None = None) -> Observations:
        sizes = None if per is None else np.asarray(per, dtype=float)
        return Observations(np.asarray(outcome), sizes, self._counts, self.groups)

    @property
    def _counts(self) -> Floats:
        return np.ones(self.n_rows) if self.counts is None else self.counts.astype(float)

    def _strata(self, outcome: ArrayLike) -> Codes:
        """What every part gets its share of: classes, or bands of an amount."""
        values = np.asarray(outcome)
        if values.dtype.kind != "f":
            return values.astype(np.intp)
        is_free = self.groups is None and self.times is None
        n_bands = min(self.n_rows // _ROWS_A_BAND, _MOST_BANDS) if is_free else 0
        return np.argsort(np.argsort(values, kind="stable")) * n_bands // self.n_rows

    def _per_group(self, codes: Codes) -> tuple[Codes, Counts]:
        """Each group's rarest class, so that every part gets some of it, and its rows."""
        assert self.groups is not None
        rarity = np.argsort(np.argsort(-np.bincount(codes), kind="stable"))
        rarest = np.zeros(self.n_groups(), dtype=np.intp)
        np.maximum.at(rarest, self.groups, rarity[codes])
        return rarest, np.bincount(self.groups, self.counts).astype(np.int64)


def row_structure(
    table: Any,
    groups: Groups | RowStructure = None,
    time: str | ArrayLike | None = None,
    *,
    classes: ArrayLike | None = None,
    counts: Counts | None = None,
    warn: bool = True,
) -> RowStructure:
    """How these rows hang together. ``table`` is without the target; ``classes`` is the outcome.

    ``groups`` and ``time`` are each a column by name, or one value a row. With no ``groups``,
    copies are kept together and ids that repeat are warned of; False does neither. A structure
    is returned as it is.
    """
    if isinstance(groups, RowStructure):
        return groups
    frame = as_frame(table)
    structure = RowStructure(len(frame), counts=counts)
    if time is not None:
        cells, name = _column(frame, time, "time")
        structure = replace(structure, times=read_times(cells), time_column=name)
    if groups is False:
        return structure
    if groups is not None:
        cells, name = _column(frame, groups, "groups")
        codes, noun = group_codes(cells), noun_of(str(cells.name or ""))
        if not codes.any():
            raise InputError(f"All rows belong to one {noun}, so none can be held out.")
        return replace(structure, groups=codes, column=name, noun=noun)
    whole = frame if classes is None else frame.assign(**{_CLASSES: np.asarray(classes)})
    if warn and (likely := guess_groups(whole, _CLASSES)):
        warnings.warn(
            f"Column {likely!r} looks like an id that repeats. Rows of one {noun_of(likely)} are "
            f"not independent, which flatters every check: pass groups={likely!r}, or "
            "groups=False if they are.",
            UserWarning,
            stacklevel=_level_of_caller(),
        )
    copies = find_copies(frame, classes) if counts is None else None
    if copies is None:
        return structure
    first = int(pd.Index(copies).duplicated().argmax())
    # Rows without a class were dropped, but such an index still counts them.
    is_numbered = frame.index.dtype.kind == "i" and (np.diff(frame.index) > 0).all()
    numbers = frame.index if is_numbered else range(len(frame))
    example = int(numbers[first]), int(numbers[int((copies == copies[first]).argmax())])
    return replace(structure, groups=copies, noun=_DISTINCT_ROW, first_copy=example)


def _level_of_caller() -> int:
    """The first frame outside this package: Python shows a warning once for each line."""
    frames = [frame for frame, _ in traceback.walk_stack(sys._getframe(1))]
    is_ours = [frame.f_globals.get("__name__", "").startswith("contrastlens.") for frame in frames]
    return [*is_ours, False].index(False) + 1


def _column(frame: pd.DataFrame, given: Any, what: str) -> tuple[pd.Series, str | None]:
    if isinstance(given, str | int | np.integer):
        require_columns([str(given)], frame.columns)
        return frame[str(given)], str(given)
    if np.ndim(given) != 1 or len(given) != len(frame):
        raise InputError(
            f"{what} must be a column's name, or one value for each of the {len(frame):,} rows."
        )
    return given if isinstance(given, pd.Series) else pd.Series(np.asarray(given)), None


def _random(seed: Seed) -> Random:
    return seed if isinstance(seed, Random) else Random(seed)
