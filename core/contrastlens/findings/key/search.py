"""``key_findings``: from a raw table to the few findings that tell its story."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.control import Cancel, OnProgress, Progress, raise_if_cancelled
from contrastlens.errors import InputError
from contrastlens.findings.key.candidates import Candidate, Floats, as_spoken, candidates_of
from contrastlens.findings.key.choosing import Chooser, most_telling_first
from contrastlens.findings.key.luck import Luck
from contrastlens.findings.key.results import KeyFindings, measure
from contrastlens.findings.key.scoring import Scorer, single_gains
from contrastlens.findings.key.spread import Spread
from contrastlens.findings.key.tally import Rows, Tally
from contrastlens.findings.leaks import find_leaks
from contrastlens.items.conditions import Value
from contrastlens.items.features import Feature, Features, usable_features
from contrastlens.items.matrix import Mask
from contrastlens.items.scope import Choice, as_choices
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import Question
from contrastlens.schema.frames import require_columns
from contrastlens.validation.structure import Groups, RowStructure
from contrastlens.wording import plural

DEFAULT_SIZE = 5

_MOST_ROWS = 100_000  # of each class are searched; all rows are counted afterwards
_MOST_COLUMNS = 150  # are combined: those that tell most alone
_MOST_DRIVERS = 6


def key_findings(
    table: Any,
    target: str,
    positive: object,
    size: int = DEFAULT_SIZE,
    *,
    forbid: Sequence[Choice] = (),
    allow: Sequence[str] = (),
    groups: Groups = None,
    counts: str | ArrayLike | None = None,
    other_side: bool = False,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> KeyFindings:
    """Find a few short patterns that together tell what sets a class apart.

    Parameters
    ----------
    table, target, positive
        As for :func:`find_patterns`.
    size : int, default=5
        The most findings. Fewer come back, or none, if no more can be told from luck.
    forbid : sequence of str or Condition
        Columns, or conditions as they print, that no finding may use.
    allow : sequence of str
        Columns to use even if they give the outcome away.
    groups : str or array, optional
        Rows of one group, such as a customer, are not independent: tests of luck count groups.
    counts : str or array, optional
        How many rows each row stands for.
    other_side : bool, default=False
        Describe the rest instead of the class.
    progress, cancel
        As for :func:`mine`, but cancelling raises ``Stopped``.

    Returns
    -------
    KeyFindings
    """
    rows = Question(target, positive, groups=groups, counts=counts).ask(table)
    structure = rows.structure
    forbid, allow = as_choices(forbid), [str(name) for name in as_choices(allow)]
    columns = rows.features.columns
    require_columns(allow, columns)
    # A printed condition has its column in it; anything else is a mistyped column.
    printed = [it for it in forbid if isinstance(it, str) and it not in columns]
    require_columns([it for it in printed if not any(f"{c} " in it for c in columns)], columns)
    features = usable_features(
        rows.features,
        rows.is_target,
        sample_weight=rows.counts,
        exclude=[name for name in columns if name in (*forbid, structure.column)],
    )
    leaks = find_leaks(features, rows)
    set_aside = {name: why for name, why in leaks.set_aside.items() if name not in allow}
    found = find_key_findings(
        rows,
        structure,
        features,
        size,
        forbid=forbid,
        set_aside=set_aside,
        other_side=other_side,
        progress=progress,
        cancel=cancel,
    )
    warnings = [
        f"{why} It is set aside; allow=[{name!r}] puts it back."
        if name in set_aside
        else f"{why} If it is known only after the outcome, forbid it."
        for name, why in leaks.suspects.items()
        if name not in allow
    ]
    notes = [*warnings, *found.notes, *rows.notes, *structure.notes, *features.notes]
    return replace(found, notes=notes)


def find_key_findings(
    rows: Labelled,
    structure: RowStructure,
    features: Features,
    size: int = DEFAULT_SIZE,
    *,
    forbid: Collection[Choice] = (),
    set_aside: Mapping[str, str],
    cuts: Mapping[str, Sequence[Value]] | None = None,
    other_side: bool = False,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> KeyFindings:
    if not isinstance(size, Integral) or size < 1:
        raise InputError(f"The number of findings must be a whole number from 1, not {size!r}.")

    def on_step(fraction: float, message: str, found: int = 0) -> None:
        raise_if_cancelled(cancel)
        if progress:
            progress(Progress(fraction, message, found))

    rows = _the_rest(rows) if other_side else rows
    banned = {*map(str, forbid), *set_aside}
    sample, weights, strides = _sample(rows.is_target, structure.evidence(rows.is_target))
    searched = features if len(sample) == len(rows.is_target) else features.take(sample)
    usable = [it for it in searched if banned.isdisjoint((it.name, *it.inputs))]
    is_target = rows.is_target[sample]

    candidates: list[Candidate] = []
    for done, feature in enumerate(combined := _most_promising(usable, is_target, weights)):
        on_step(0.25 * done / len(combined), "Looking at each column")
        candidates += candidates_of(feature, is_target, weights, (cuts or {}).get(feature.name))
    tally = Tally(searched.typed, is_target, weights)
    tally.add(candidates)
    telling = _keep_the_useful(tally, Luck(tally, len(usable), strides))
    scorer = Scorer(tally, Luck(tally, len(usable), strides), set(map(str, forbid)))
    chooser = Chooser(scorer, lambda part, n: on_step(0.3 + 0.7 * part, "Combining columns", n))
    chosen = chooser.choose(size)
    patterns = [
        [as_spoken(tally.candidates[item]) for item in finding]
        for finding in most_telling_first(scorer, chosen)
    ]
    findings = [it for p in patterns if (it := measure(p, features.typed, rows, structure))]
    notes = []
    if len(findings) < size:
        notes.append(
            "A further finding would add little, or nothing beyond chance."
            if findings
            else f"Nothing stands out from chance among {plural(len(usable), 'column')}."
        )
    drivers = tuple(features[feature.name] for feature in telling[:_MOST_DRIVERS])
    return KeyFindings(tuple(findings), notes, set_aside, rows, structure, drivers, other_side)


def _the_rest(rows: Labelled) -> Labelled:
    return replace(
        rows, is_target=~rows.is_target, target_name=rows.other_name, other_name=rows.target_name
    )


def _sample(is_target: Mask, weights: Floats) -> tuple[Rows, Floats, Floats]:
    """The rows to search, weights that keep the classes in proportion, and each class's stride."""
    classes = [np.flatnonzero(is_target), np.flatnonzero(~is_target)]
    strides = np.ceil([len(members) / _MOST_ROWS for members in classes])
    generator, scaled = np.random.RandomState(0), np.zeros(len(weights))
    for members, stride in zip(classes, strides, strict=True):
        chosen = generator.permutation(members)[:: int(stride)]
        scaled[chosen] = weights[chosen] * stride
    return np.flatnonzero(scaled), scaled[scaled > 0], strides


def _most_promising(features: list[Feature], is_target: Mask, weights: Floats) -> list[Feature]:
    if len(features) <= _MOST_COLUMNS:
        return features
    gains = np.array([Spread.of(feature, is_target, weights).best_gain() for feature in features])
    return [features[at] for at in np.sort(np.argsort(-gains, kind="stable")[:_MOST_COLUMNS])]


def _keep_the_useful(tally: Tally, luck: Luck) -> list[Feature]:
    """Drops candidates with the same rows as another. Returns the columns that matter alone."""
    gains = single_gains(tally)
    best: dict[str, int] = {}
    for item in np.argsort(-gains, kind="stable").tolist():
        best.setdefault(tally.candidates[item].feature.name, item)
    rank = {name: place for place, name in enumerate(best)}
    telling = [tally.candidates[it].feature for it in best.values() if luck.is_beaten_by((it,))]

    def preference(item: int) -> tuple[float, int]:
        candidate = tally.candidates[item]
        return candidate.effort, rank[candidate.feature.name]

    # "No internet service" can be a value of seven columns; the most telling one should say it.
    by_rows: dict[bytes, int] = {}
    for item in sorted(range(len(gains)), key=preference):
        by_rows.setdefault(tally.bits[item].tobytes(), item)
    tally.keep(sorted(by_rows.values()))
    return telling
