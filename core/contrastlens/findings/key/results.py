"""Key findings with their numbers on all the rows, as tables and as sentences."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from contrastlens import notebook
from contrastlens.findings.key.drivers import Driver, driver_of
from contrastlens.items.conditions import Condition, describe, describe_in_words, typed_for
from contrastlens.items.features import Feature
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.labelled import Labelled
from contrastlens.validation.structure import RowStructure
from contrastlens.wording import percent, plural


class Step(NamedTuple):
    """The rows that are left once this condition is added to those before it."""

    condition: Condition
    rows: int
    rate: float


@dataclass(frozen=True, eq=False)
class Finding:
    """One finding. Its conditions stand in the order in which they narrow the rows best."""

    conditions: tuple[Condition, ...]
    positive_support: int
    negative_support: int
    class_share: float
    interval: tuple[float, float]
    groups: int  # that its rows come from; without groups, its rows
    steps: tuple[Step, ...]
    mask: Mask = field(repr=False)

    @property
    def rows(self) -> int:
        return self.positive_support + self.negative_support

    @property
    def confidence(self) -> float:
        return self.positive_support / self.rows

    @property
    def interval_in_words(self) -> str:
        low, high = map(percent, self.interval)
        if low == high:
            low, high = (f"{end:.1%}" for end in self.interval)
        return f"{low} to {high}"

    @property
    def share_in_words(self) -> str:
        return percent(self.confidence) if self.negative_support else "All"

    def __str__(self) -> str:
        return describe(self.conditions)


@dataclass(frozen=True, eq=False, repr=False)
class KeyFindings:
    """A few findings, the most telling first. ``str()`` gives them as sentences.

    Attributes
    ----------
    notes : list of str
        What was set aside or left out, and why there are fewer findings than were asked for.
    set_aside : dict
        The reason for each column that was set aside because it gives the outcome away.
    """

    findings: tuple[Finding, ...]
    notes: list[str]
    set_aside: Mapping[str, str]
    rows: Labelled
    structure: RowStructure
    telling: tuple[Feature, ...]  # the columns that matter alone, most first
    is_other_side: bool = False

    def __len__(self) -> int:
        return len(self.findings)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __getitem__(self, position: int) -> Finding:
        return self.findings[position]

    def __repr__(self) -> str:
        numbered = [
            f"{place}. {self.sentence(finding)} {self.evidence(finding)}"
            for place, finding in enumerate(self, start=1)
        ]
        return "\n".join([self.summary(), *numbered, *self.notes])

    def _repr_html_(self) -> str:
        base = self.rows.base_rate
        bars = notebook.Bars(
            [(self.sentence(it), base, it.confidence, self.evidence(it)) for it in self]
        )
        return notebook.cell(self.summary(), bars, notes=self.notes)

    def to_frame(self) -> pd.DataFrame:
        """One row a finding.

        Returns
        -------
        DataFrame
            ``pattern``, ``length``, ``positive_support``, ``negative_support``, ``confidence`` with
            its 95% interval ``low`` to ``high``, ``lift``, ``class_share``, ``coverage`` (the share
            of the class in this finding or an earlier one) and, if rows hang together, ``groups``.
        """
        counted = {"length": [len(it.conditions) for it in self]}
        for name in ("positive_support", "negative_support"):
            counted[name] = [getattr(finding, name) for finding in self]
        confidence = np.array([finding.confidence for finding in self])
        low, high = np.reshape([finding.interval for finding in self], (-1, 2)).T
        frame = pd.DataFrame(
            {
                "pattern": pd.array([str(finding) for finding in self], dtype="str"),
                **{name: np.array(column, dtype=np.int64) for name, column in counted.items()},
                "confidence": confidence,
                "low": low,
                "high": high,
                "lift": confidence / self.rows.base_rate,
                "class_share": np.array([finding.class_share for finding in self]),
                "coverage": np.array(self._coverage),
            }
        )
        if self.structure.groups is None:
            return frame
        return frame.assign(groups=np.array([finding.groups for finding in self], dtype=np.int64))

    def matches(self, table: Any) -> Mask:
        """Booleans, rows by findings, for any table that has the columns which they use."""
        typed = typed_for([it for finding in self for it in finding.conditions], table)
        masks = [_all_hold(finding.conditions, typed) for finding in self]
        return np.array(masks, dtype=bool).reshape(len(self), len(typed)).T

    def class_name(self, names: PlainNames = REAL_NAMES) -> str:
        """Reads after "are": a plain name as it is, a value in quotes."""
        plain = names.other if self.is_other_side else names.target
        return plain or f"“{self.rows.target_name}”"

    def summary(self, names: PlainNames = REAL_NAMES) -> str:
        rows = plural(sum(self.rows.class_sizes), "row")
        overall = f"{percent(self.rows.base_rate)} of the {rows} are {self.class_name(names)}."
        if not self.findings:
            return f"{overall} Nothing sets them apart by more than chance would."
        these = "This finding covers" if len(self) == 1 else f"These {len(self)} findings cover"
        return f"{overall} {these} {percent(self._coverage[-1])} of them."

    def sentence(self, finding: Finding, names: PlainNames = REAL_NAMES) -> str:
        where = describe_in_words(finding.conditions, names)
        return f"{finding.share_in_words} are {self.class_name(names)} where {where}."

    def evidence(self, finding: Finding) -> str:
        return (
            f"That is {finding.positive_support:,} of {self.basis(finding)} (likely "
            f"{finding.interval_in_words}), and {percent(finding.class_share)} of the class."
        )

    def basis(self, finding: Finding) -> str:
        """As in "320 rows from 40 customers"."""
        if self.structure.groups is None:
            return plural(finding.rows, "row")
        return f"{plural(finding.rows, 'row')} from {self.structure.counted(finding.groups)}"

    @cached_property
    def drivers(self) -> list[Driver]:
        """The columns that matter most alone, each with its rate by value or bin."""
        counts = self.rows.counts
        weights = np.ones(len(self.rows.is_target)) if counts is None else counts.astype(float)
        return [driver_of(feature, self.rows.is_target, weights) for feature in self.telling]

    @cached_property
    def _coverage(self) -> list[float]:
        covered = np.logical_or.accumulate([finding.mask for finding in self])
        in_class = self.rows.class_sizes[0]
        return [self.rows.total(mask & self.rows.is_target) / in_class for mask in covered]


def measure(
    conditions: Sequence[Condition], typed: pd.DataFrame, rows: Labelled, structure: RowStructure
) -> Finding | None:
    """None if a subset is as pure on all the rows, which a sample or weights can hide."""
    matrix = ItemMatrix.from_conditions(conditions, typed)

    def count(items: Sequence[int]) -> tuple[int, int]:
        mask = matrix.matches(items)
        return rows.total(mask & rows.is_target), rows.total(mask)

    everything = range(len(conditions))
    hits, size = count(everything)
    subsets = (subset for length in everything for subset in combinations(everything, length))
    if any(others * size >= hits * larger for others, larger in map(count, subsets)):
        return None

    def surplus(items: Sequence[int]) -> float:
        found, matched = count(items)
        return found - matched * rows.base_rate

    order: list[int] = []
    steps = []
    for _ in everything:
        order.append(max(set(everything) - set(order), key=lambda it: surplus([*order, it])))
        found, matched = count(order)
        steps.append(Step(conditions[order[-1]], matched, found / matched))
    mask = matrix.matches(everything)
    (low,), (high,) = structure.intervals(mask, rows.is_target)
    return Finding(
        tuple(step.condition for step in steps),
        hits,
        size - hits,
        hits / rows.class_sizes[0],
        (float(low), max(float(high), hits / size)),  # rounding can leave it below 100%
        structure.n_groups(mask),
        tuple(steps),
        mask,
    )


def _all_hold(conditions: Sequence[Condition], typed: pd.DataFrame) -> Mask:
    return ItemMatrix.from_conditions(conditions, typed).matches(range(len(conditions)))
