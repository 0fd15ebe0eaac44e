"""A short list of findings of any kind: a sequence, sentences, and the rows that each matches."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from contrastlens import notebook
from contrastlens.items.conditions import Condition, describe, describe_in_words, typed_for
from contrastlens.items.matrix import Mask
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.labelled import Labelled


@dataclass(frozen=True, eq=False)
class Group:
    """The rows that meet some conditions."""

    conditions: tuple[Condition, ...]
    mask: Mask = field(repr=False)
    stand_ins: Mapping[Condition, Sequence[Condition]] = field(repr=False)  # on twin columns

    def __str__(self) -> str:
        return describe(self.conditions)


One = TypeVar("One", bound=Group)


@dataclass(frozen=True, eq=False, repr=False)
class Listing(ABC, Generic[One]):
    findings: tuple[One, ...]
    notes: list[str]
    set_aside: Mapping[str, str]

    @property
    @abstractmethod
    def rows(self) -> Labelled: ...

    @abstractmethod
    def heading(self, names: PlainNames = REAL_NAMES) -> str:
        """The question."""

    @abstractmethod
    def summary(self, names: PlainNames = REAL_NAMES) -> str: ...

    @abstractmethod
    def claim(self, finding: One, names: PlainNames = REAL_NAMES) -> tuple[str, str, str]:
        """What follows "Where …,": the words before its main figure, that figure, and the rest."""

    @abstractmethod
    def facts(self, finding: One) -> list[str]:
        """Its size and its interval, in a few words each."""

    @abstractmethod
    def _columns(self) -> dict[str, Any]:
        """Of ``to_frame``, after the pattern and its length."""

    @abstractmethod
    def span(self, finding: One) -> tuple[float, float]:
        """The two values that it compares."""

    def asides(self, names: PlainNames = REAL_NAMES) -> list[str]:
        """Sentences that follow the findings."""
        return []

    def sentence(self, finding: One, names: PlainNames = REAL_NAMES) -> str:
        where = describe_in_words(finding.conditions, names)
        return f"Where {where}, {''.join(self.claim(finding, names))}"

    def evidence(self, finding: One) -> str:
        return f"{'; '.join(self.facts(finding))}."

    def to_frame(self) -> pd.DataFrame:
        """One row a finding: ``pattern``, ``length`` and the figures."""
        patterns = pd.array([str(finding) for finding in self], dtype="str")
        lengths = np.array([len(it.conditions) for it in self], dtype=np.int64)
        return pd.DataFrame({"pattern": patterns, "length": lengths, **self._columns()})

    def matches(self, table: Any) -> Mask:
        """Booleans, rows by findings, for any table that has the columns which they use."""
        typed = typed_for([it for finding in self for it in finding.conditions], table)
        masks = [all_hold(finding.conditions, typed) for finding in self]
        return np.array(masks, dtype=bool).reshape(len(self), len(typed)).T

    def __len__(self) -> int:
        return len(self.findings)

    def __iter__(self) -> Iterator[One]:
        return iter(self.findings)

    def __getitem__(self, position: int) -> One:
        return self.findings[position]

    def __repr__(self) -> str:
        numbered = [
            f"{place}. {self.sentence(finding)} {self.evidence(finding)}"
            for place, finding in enumerate(self, start=1)
        ]
        return "\n".join([self.summary(), *numbered, *self.asides(), *self.notes])

    def _repr_html_(self) -> str:
        spans = np.reshape([self.span(it) for it in self], (-1, 2))
        low = spans.min(initial=0)
        spans = (spans - low) / (spans.max(initial=0) - low or 1)
        lines = [
            (self.sentence(it), ends[0], ends[1], self.evidence(it))
            for it, ends in zip(self, spans, strict=True)
        ]
        return notebook.cell(
            self.summary(), notebook.Bars(lines), notes=[*self.asides(), *self.notes]
        )


def all_hold(conditions: Sequence[Condition], typed: pd.DataFrame) -> Mask:
    """``typed`` has the derived columns too."""
    return np.asarray(np.all([it.matches(typed[it.column]) for it in conditions], axis=0))
