"""``key_differences``: where the outcome of two sides differs more, or less, than elsewhere."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.control import Cancel, OnProgress
from contrastlens.errors import InputError
from contrastlens.evidence import prices
from contrastlens.findings.differences.dates import before_and_after, z_of_sides
from contrastlens.findings.differences.kinds import Sorting, one_sided, sortings_of
from contrastlens.findings.differences.mix import Baseline, baseline_of
from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.findings.differences.sides import Sides
from contrastlens.findings.differences.votes import votes_of_events, votes_of_gaps
from contrastlens.findings.engine.search import DEFAULT_SIZE, Found, Search, find_rules
from contrastlens.findings.key.search import outcome_of
from contrastlens.findings.listing import Group, all_hold
from contrastlens.findings.preparing import prepare
from contrastlens.items.conditions import Condition
from contrastlens.items.features import Features, usable_features
from contrastlens.items.matrix import Mask
from contrastlens.items.scope import Choice
from contrastlens.notes import Note
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import Mistakes, Question
from contrastlens.validation.structure import Groups
from contrastlens.wording import quoted

_SIDE = "\0side"  # a name that no column has


def key_differences(
    table: Any,
    target: str,
    positive: object = None,
    size: int = DEFAULT_SIZE,
    *,
    by: str,
    sides: Sequence[object] | None = None,
    randomized: bool = False,
    per: str | None = None,
    against: object = None,
    predicted: str | None = None,
    mistakes: Mistakes = "all",
    predicted_from: float = 0.5,
    within: Sequence[Condition] = (),
    forbid: Sequence[Choice] = (),
    allow: Sequence[str] = (),
    groups: Groups = None,
    counts: str | ArrayLike | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> KeyDifferences:
    """Say how an outcome differs between two sides, why, and where more or less than elsewhere.

    Parameters
    ----------
    table, target, positive, size
        As for :func:`key_findings`.
    by : str
        The column that tells the sides apart.
    sides : pair, optional
        The first and the second side, each given like ``positive``. By default they are the
        column's two values, or before and after the date at which the outcome moved most.
    randomized : bool, default=False
        Whether the sides were assigned at random. Only then do the sentences claim a cause.
    per, against, predicted, mistakes, predicted_from, within
        As for :func:`find_patterns`.
    forbid, allow, groups, counts, progress, cancel
        As for :func:`key_findings`.

    Returns
    -------
    KeyDifferences
    """
    search = Search(size, progress=progress, cancel=cancel)
    pooled = Question(
        target,
        positive,
        within=within,
        against=against,
        per=per,
        predicted=predicted,
        mistakes=mistakes,
        predicted_from=predicted_from,
        groups=groups,
        counts=counts,
    )
    question = replace(pooled, by=by, sides=sides, randomized=randomized)
    rows = with_sides(question, table).ask(table)
    ready = prepare(rows, forbid, allow)
    found = find_differences(
        rows, ready.features, replace(search, forbid=ready.forbidden), ready.set_aside
    )
    return replace(found, notes=[*ready.warnings, *found.notes, *ready.notes])


def with_sides(question: Question, table: Any) -> Question:
    """If none are given, a column of dates or numbers is cut where the outcome moved most."""
    if question.sides is not None:
        return question
    rows = replace(question, by=None).ask(table, warn=False)
    is_usable = question.by in rows.features.columns
    return (
        replace(question, sides=before_and_after(rows, str(question.by))) if is_usable else question
    )


def find_differences(
    rows: Labelled, features: Features, search: Search, set_aside: Mapping[str, str]
) -> KeyDifferences:
    assert rows.is_second is not None
    sides = Sides(outcome_of(rows), rows.is_second)
    for name, side in zip(rows.side_names or (), sides.split(sides.everywhere), strict=True):
        if not sides.outcome.sizes @ side:
            raise InputError(f"Column {rows.question.per!r} is 0 in every row of “{name}”.")
    columns = search.allowed(features)
    sortings: list[Sorting] = []
    for done, feature in enumerate(columns):
        search.report(0.1 * done / len(columns), "Comparing the kinds of rows")
        sortings += sortings_of(feature, sides, len(columns))
    restating = list(dict.fromkeys(it.column for it in sortings if it.restates_side))
    uneven = list(dict.fromkeys(it.column for it in sortings if it.is_uneven))
    sortings = [it for it in sortings if it.column not in restating]
    features = features.select(it.name for it in features if it.name not in restating)
    # A group of several conditions that merely grew would pass for a change in each of them.
    needs_rules = any(it.is_uneven for it in sortings)
    combined = _by_rules(features, sides, search.within(0.1, 0.55)) if needs_rules else []
    baseline = baseline_of([*sortings, *combined], sides)
    votes = (
        votes_of_events(sides, baseline, sortings)
        if sides.are_trials
        else votes_of_gaps(sides, baseline)
    )
    rules = find_rules(
        features, votes, search.within(0.55 if needs_rules else 0.1, 1), both_ways=True
    ).rules
    masks = [all_hold(rule.conditions, features.typed) for rule in rules]
    sides = replace(sides, excess=_excess(sides, baseline, masks))
    findings = [
        _checked(rule, mask, sides, baseline) for rule, mask in zip(rules, masks, strict=True)
    ]
    return KeyDifferences(
        tuple(filter(None, findings)),
        _notes(rows, restating, uneven),
        set_aside,
        sides,
        baseline,
        tuple(one_sided(sortings, sides)),
        z_of_sides(rows),
    )


def _by_rules(features: Features, sides: Sides, search: Search) -> list[Sorting]:
    """The key findings of both sides together, each as a way of sorting rows.

    The side takes part in the search, so that no column that goes with it stands in for it.
    """
    side = usable_features(pd.DataFrame({_SIDE: sides.is_second}, index=features.inputs.index))
    inputs = features.inputs.assign(**{_SIDE: side.inputs[_SIDE].array})
    with_side = replace(features, by_name={**side.by_name, **features.by_name}, inputs=inputs)
    rules = find_rules(with_side, sides.outcome.votes, replace(search, size=DEFAULT_SIZE)).rules
    named = (tuple(it for it in rule.conditions if it.column != _SIDE) for rule in rules)
    price = prices.of_choice(len(rules))
    return [
        Sorting.of(conditions, all_hold(conditions, features.typed) * 1, sides, price)
        for conditions in dict.fromkeys(filter(None, named))
    ]


def _excess(sides: Sides, baseline: Baseline, masks: list[Mask]) -> float:
    """How much more rows of trials vary than their trials would, once all is allowed for."""
    if not sides.are_trials:
        return 1.0
    parts = np.unique(np.column_stack([sides.is_second, *masks]), axis=0, return_inverse=True)[1]
    sizes, residuals = sides.outcome.sizes, sides.values - baseline.expected
    totals = np.bincount(parts, sizes).clip(1e-300)
    means, rates = (np.bincount(parts, sizes * it) / totals for it in (residuals, sides.values))
    by_luck = np.maximum(rates * (1 - rates), sides.outcome.overall * (1 - sides.outcome.overall))
    free = sides.outcome.shown.counts.sum() - baseline.n_fitted - len(totals) + 2
    return (
        max(float(sizes @ ((residuals - means[parts]) ** 2 / by_luck[parts]) / free), 1)
        if free > 0
        else 1.0
    )


def _checked(rule: Found, mask: Mask, sides: Sides, baseline: Baseline) -> Group | None:
    """The votes trust the baseline and the noise. This test compares the group's own two sides."""
    beyond = sides.against_elsewhere(sides.values - baseline.expected, mask)
    if not prices.pays(beyond.gain, rule.price):
        return None
    return Group(rule.conditions, mask, rule.stand_ins)


def _notes(rows: Labelled, restating: list[str], uneven: list[str]) -> list[str]:
    notes: list[str] = []
    if rows.question.randomized and uneven:
        text = (
            f"The sides differ in {quoted(uneven)} by more than a random assignment would give, so "
            "the difference may have other causes. Or was that recorded after the assignment?"
        )
        notes.append(Note(text, "not random", uneven))
    if restating:
        text = (
            f"Left out because it merely changes with the side: {quoted(restating)}. Its effect, "
            "if any, cannot be told from anything else that changed."
        )
        notes.append(Note(text, "restates the side", restating))
    return notes
