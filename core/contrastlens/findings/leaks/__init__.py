"""Columns that all but give the outcome away."""

from dataclasses import dataclass

from contrastlens.findings.leaks.amounts import leaks_of_amount
from contrastlens.findings.leaks.classes import leaks_of_class
from contrastlens.findings.leaks.leak import Leak as Leak
from contrastlens.items.features import Features
from contrastlens.notes import Note
from contrastlens.questions.labelled import Labelled


@dataclass(frozen=True)
class Leaks:
    found: tuple[Leak, ...]

    @property
    def suspects(self) -> dict[str, Note]:
        return {it.column: it.note for it in self.found}

    @property
    def set_aside(self) -> dict[str, Note]:
        return {it.column: it.note for it in self.found if it.is_set_aside}

    @property
    def causes(self) -> tuple[Leak, ...]:
        """Those that are set aside but may be true, and so deserve a line before the findings."""
        return tuple(it for it in self.found if it.is_set_aside and it.may_be_cause)


def find_leaks(features: Features, rows: Labelled) -> Leaks:
    """``features`` are those of ``rows``. Compared sides share their outcome, and so its leaks."""
    by_column: dict[str, Leak] = {}
    for leak in (leaks_of_amount if rows.is_amount else leaks_of_class)(features, rows):
        by_column.setdefault(leak.column, leak)
    return Leaks(tuple(by_column.values()))
