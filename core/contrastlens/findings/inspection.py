"""One pattern under the lens, whether it was mined or composed by hand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.findings.browse import brief_labels, filter_patterns
from contrastlens.findings.covers import Positions
from contrastlens.findings.means import with_means
from contrastlens.findings.shortlist import overlap
from contrastlens.items.conditions import Condition, describe, describe_briefly, describe_in_words
from contrastlens.items.matrix import ItemMatrix, Mask, pack
from contrastlens.mining import measures
from contrastlens.mining.patterns import PatternSet
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import label_rows
from contrastlens.wording import percent, plural

Pattern = tuple[Condition, ...]


@dataclass(frozen=True, eq=False)
class Inspection:
    """A pattern applied to a table. ``str()`` gives it as a sentence with its numbers."""

    conditions: Pattern
    _matrix: ItemMatrix
    _rows: Labelled
    _is_brief: bool = False

    @property
    def mask(self) -> Mask:
        """Which of the rows that have a target value match."""
        return self._matrix.matches(range(len(self.conditions)))

    @property
    def positive_support(self) -> int:
        return self._rows.total(self.mask & self._rows.is_target)

    @property
    def negative_support(self) -> int:
        return self._rows.total(self.mask & ~self._rows.is_target)

    def __str__(self) -> str:
        p, n = self.positive_support, self.negative_support
        mean = self._rows.mean(self.mask) if self._rows.is_amount else None
        return pattern_sentence(self.conditions, p, n, self._rows, mean)

    def matching_rows(self) -> pd.DataFrame:
        return self._rows.table[self.mask]

    def exceptions(self) -> pd.DataFrame:
        """The matching rows that are not of the class."""
        return self._rows.table[self.mask & ~self._rows.is_target]

    def without_each(self) -> pd.DataFrame:
        """The pattern's numbers with each condition dropped alone."""
        items = range(len(self.conditions))
        return self._numbers(items, [[item for item in items if item != gone] for gone in items])

    def path(self) -> pd.DataFrame:
        """Drop the conditions one after another, each time the one that is missed least."""
        kept = list(range(len(self.conditions)))
        dropped, remainders = [], []
        while kept:
            options = [[item for item in kept if item != gone] for gone in kept]
            best = int(self._numbers(kept, options)["confidence"].fillna(0).argmax())
            dropped.append(kept[best])
            kept = options[best]
            remainders.append(kept)
        return self._numbers(dropped, remainders)

    def overlapping(self, patterns: PatternSet, limit: int = 10) -> pd.DataFrame:
        """The other patterns that share most rows with this one, with ``overlap`` (Jaccard)."""
        if patterns.matrix.n_rows != len(self.mask):
            raise InputError("The patterns were mined on other rows than those inspected.")
        shared = overlap(patterns, np.arange(len(patterns)), self.mask)
        closest = np.argsort(-shared, kind="stable")[: limit + 1]
        others = [
            position
            for position in closest[shared[closest] > 0]
            if set(conditions_of(patterns, position)) != set(self.conditions)
        ]
        positions: Positions = np.array(others[:limit], dtype=np.int64)
        nearest = patterns.take(positions)
        frame = with_means(nearest.to_frame(), nearest, self._rows).assign(
            overlap=shared[positions]
        )
        return (
            frame.assign(pattern=brief_labels(nearest, self._rows.names))
            if self._is_brief
            else frame
        )

    def _describe(self, items: Sequence[int]) -> str:
        conditions = [self.conditions[item] for item in items]
        return (
            describe_briefly(conditions, self._rows.names)
            if self._is_brief
            else describe(conditions)
        )

    def _numbers(self, dropped: Sequence[int], remainders: list[list[int]]) -> pd.DataFrame:
        target_bits = pack(self._rows.is_target)
        covers = [self._matrix.cover(items) for items in remainders]
        p, n = (
            np.array([self._matrix.support(cover & rows) for cover in covers], dtype=np.int64)
            for rows in (target_bits, ~target_bits)
        )
        masks = (self._matrix.matches(items) for items in remainders)
        return pd.DataFrame(
            {
                "dropped": [self._describe([item]) for item in dropped],
                "pattern": [self._describe(items) for items in remainders],
                "positive_support": p,
                "negative_support": n,
                "confidence": measures.confidence(p, n, *self._rows.class_sizes),
                **_means(masks, self._rows),
            }
        )


def inspect_pattern(
    conditions: Sequence[Condition],
    table: pd.DataFrame,
    target: str,
    positive: object,
    *,
    counts: str | ArrayLike | None = None,
) -> Inspection:
    """Apply any conjunction of conditions to a table.

    Parameters
    ----------
    conditions : sequence of Condition
        Your own, or a mined pattern's from :func:`conditions_of`.
    table, target, positive, counts
        As for :func:`find_patterns`.

    Returns
    -------
    Inspection
    """
    return inspect_on(conditions, label_rows(table, target, positive, counts))


def inspect_on(conditions: Sequence[Condition], rows: Labelled, brief: bool = False) -> Inspection:
    """With ``brief``, its tables are for the screen: with plain names, and long sets cut short."""
    matrix = ItemMatrix.from_table(conditions, rows.features).with_counts(rows.counts)
    return Inspection(tuple(conditions), matrix, rows, brief)


def conditions_of(patterns: PatternSet, position: int) -> Pattern:
    """The conditions of one mined pattern."""
    if patterns.matrix.conditions is None:
        raise InputError("These patterns come from a plain 0/1 table and have no conditions.")
    return tuple(patterns.matrix.conditions[item] for item in patterns.itemset(position))


def position_of(patterns: PatternSet, conditions: Pattern) -> int | None:
    """Where the pattern with these conditions stands, if it is among them."""
    is_same = filter_patterns(patterns, items=list(map(str, conditions)), lengths=[len(conditions)])
    return int(is_same.argmax()) if is_same.any() else None


def compare(own: Sequence[Pattern], rows: Labelled) -> pd.DataFrame:
    """The numbers of patterns that need not come from one search, such as pinned ones."""
    inspections = [inspect_on(conditions, rows) for conditions in own]
    p = np.array([each.positive_support for each in inspections], dtype=np.int64)
    n = np.array([each.negative_support for each in inspections], dtype=np.int64)
    return pd.DataFrame(
        {
            "pattern": [describe_briefly(conditions, rows.names) for conditions in own],
            "positive_support": p,
            "negative_support": n,
            "confidence": measures.confidence(p, n, *rows.class_sizes),
            "lift": measures.lift(p, n, *rows.class_sizes),
            **_means((each.mask for each in inspections), rows),
        }
    )


def _means(masks: Iterable[Mask], rows: Labelled) -> dict[str, list[float]]:
    return {"mean": [rows.mean(mask) for mask in masks]} if rows.is_amount else {}


def pattern_sentence(
    conditions: Sequence[Condition], p: int, n: int, rows: Labelled, mean: float | None = None
) -> str:
    what = describe_in_words(conditions, rows.names) or "no condition is needed"
    if p + n == 0:
        return f"There is no row in which {what}."
    called = rows.names.target or f"“{rows.target_name}”"
    verb = "are" if p != 1 else "is among the" if rows.names.target else "is"
    amount = ""
    if mean is not None:
        own, overall = map(rows.unit.format, (mean, rows.mean()))
        amount = f" Their mean {rows.amount_name} is {own} ({overall} overall)."
    return (
        f"In {plural(p + n, 'row')}, {what}. Of these, {p:,} ({percent(p / (p + n))}) "
        f"{verb} {called}, against "
        f"{percent(rows.base_rate)} overall. That is "
        f"{percent(p / rows.class_sizes[0])} of all {rows.target_rows}.{amount}"
    )
