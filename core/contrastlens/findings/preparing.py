"""What the library's findings and differences share: a table's columns, ready for a search."""

from collections.abc import Sequence
from typing import NamedTuple

from contrastlens.findings.engine.search import Search
from contrastlens.findings.leaks import find_leaks
from contrastlens.items.features import Features, usable_features
from contrastlens.items.scope import Choice, as_choices
from contrastlens.questions.labelled import Labelled
from contrastlens.schema.frames import require_columns
from contrastlens.wording import plural


class Prepared(NamedTuple):
    features: Features
    forbidden: set[str]
    set_aside: dict[str, str]
    warnings: list[str]  # of leaks
    notes: list[str]


def prepare(rows: Labelled, forbid: Sequence[Choice], allow: Sequence[str]) -> Prepared:
    forbidden, allowed = as_choices(forbid), [str(name) for name in as_choices(allow)]
    columns = rows.features.columns
    require_columns(allowed, columns)
    # A printed condition has its column in it; anything else is a mistyped column.
    printed = [it for it in forbidden if isinstance(it, str) and it not in columns]
    require_columns([it for it in printed if not any(f"{c} " in it for c in columns)], columns)
    features = usable_features(
        rows.features,
        rows.is_target,
        sample_weight=rows.counts,
        exclude=[name for name in columns if name in (*forbidden, rows.structure.column)],
    )
    leaks = find_leaks(features, rows)
    set_aside = {name: str(why) for name, why in leaks.set_aside.items() if name not in allowed}
    warnings = [
        f"{why} It is set aside; allow=[{name!r}] puts it back."
        if name in set_aside
        else f"{why} If it is known only after the outcome, forbid it."
        for name, why in leaks.suspects.items()
        if name not in allowed
    ]
    notes = [
        *filter(None, [rows.question.scope()]),
        *rows.notes,
        *rows.structure.notes,
        *features.notes,
    ]
    return Prepared(features, {*map(str, forbidden), *set_aside}, set_aside, warnings, notes)


def why_no_more(n_found: int, search: Search, features: Features) -> list[str]:
    if n_found >= search.size:
        return []
    if n_found:
        return ["A further finding would add little, or nothing beyond chance."]
    return [
        f"Nothing stands out from chance among {plural(len(search.allowed(features)), 'column')}."
    ]
