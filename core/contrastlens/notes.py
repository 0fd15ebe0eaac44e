"""Notes are sentences for people that carry data for programs, so that no code reads English."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from contrastlens.wording import quoted


@dataclass(frozen=True)
class Remedy:
    """A button's label, and the settings of an ``Analysis`` that pressing it changes.

    ``Remedy("Read the day first", {"reading": {"day_first": True}})``. A mapping adds to the
    one that is there; any other value takes the place of the old one.
    """

    label: str
    changes: Mapping[str, Any]

    @classmethod
    def reading(cls, label: str, **settings: Any) -> Self:
        """One that changes arguments of ``read_table``."""
        return cls(label, {"reading": settings})

    @classmethod
    def read_as(cls, kind: str, column: str) -> Self:
        return cls.reading(f"Read as {kind}{'s' * (kind != 'text')}", column_types={column: kind})

    def applied_to(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The new values of those settings that change."""
        return _merged({name: settings.get(name) for name in self.changes}, self.changes)


class Note(str):
    """A sentence that also says what ``kind`` of thing it reports, and about which ``columns``."""

    kind: str
    columns: tuple[str, ...]
    remedy: Remedy | None

    def __new__(
        cls, text: str, kind: str = "", columns: Iterable[str] = (), remedy: Remedy | None = None
    ) -> Self:
        note = super().__new__(cls, text)
        note.kind, note.columns, note.remedy = kind, tuple(columns), remedy
        return note

    @classmethod
    def of(cls, text: str) -> "Note":
        """Any sentence as a note. One that was stored as plain text is of no kind."""
        return text if isinstance(text, Note) else cls(text)

    def reworded(self, text: str) -> "Note":
        return Note(text, self.kind, self.columns, self.remedy)


class Notes:
    """Collects notes in order. What holds for many columns is said once, with one remedy."""

    def __init__(self) -> None:
        self._notes: dict[tuple[str, bool], Note] = {}

    def add(
        self, sentence: str, *, warn: bool = False, kind: str = "", remedy: Remedy | None = None
    ) -> None:
        self._notes.setdefault((sentence, warn), Note(sentence, kind, (), remedy))

    def warn(self, sentence: str, *, kind: str = "", remedy: Remedy | None = None) -> None:
        self.add(sentence, warn=True, kind=kind, remedy=remedy)

    def about(
        self,
        columns: str | Iterable[str],
        clause: str,
        *,
        warn: bool = False,
        kind: str = "",
        remedy: Remedy | None = None,
    ) -> None:
        """Note a clause that continues "In 'column', "."""
        earlier = self._notes.get((clause, warn), Note(clause))
        if earlier.remedy and remedy:
            remedy = Remedy(remedy.label, _merged(earlier.remedy.changes, remedy.changes))
        more = [columns] if isinstance(columns, str) else columns
        self._notes[clause, warn] = Note(clause, kind, (*earlier.columns, *more), remedy)

    def sentences(self, *, only_warnings: bool = False) -> list[Note]:
        return [
            note.reworded(f"In {quoted(note.columns)}, {note}") if note.columns else note
            for (_, warn), note in self._notes.items()
            if warn or not only_warnings
        ]


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(old)
    for name, value in new.items():
        are_mappings = isinstance(value, Mapping) and isinstance(old.get(name), Mapping)
        merged[name] = _merged(old[name], value) if are_mappings else value
    return merged
