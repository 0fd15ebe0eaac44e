"""``key_findings``: from a raw table to the few findings that tell its story."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from contrastlens.control import Cancel, OnProgress
from contrastlens.findings.engine.search import DEFAULT_SIZE, Search, find_rules
from contrastlens.findings.key.amounts import Amounts
from contrastlens.findings.key.measuring import measure
from contrastlens.findings.key.outcome import Outcome
from contrastlens.findings.key.rates import Rates
from contrastlens.findings.key.results import KeyFindings
from contrastlens.findings.preparing import prepare, why_no_more
from contrastlens.items.conditions import Condition
from contrastlens.items.features import Features
from contrastlens.items.scope import Choice
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import Mistakes, Question
from contrastlens.validation.structure import Groups

_MOST_DRIVERS = 6


def key_findings(
    table: Any,
    target: str,
    positive: object = None,
    size: int = DEFAULT_SIZE,
    *,
    forbid: Sequence[Choice] = (),
    allow: Sequence[str] = (),
    groups: Groups = None,
    counts: str | ArrayLike | None = None,
    other_side: bool = False,
    within: Sequence[Condition] = (),
    against: object = None,
    per: str | None = None,
    predicted: str | None = None,
    mistakes: Mistakes = "all",
    predicted_from: float = 0.5,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> KeyFindings:
    """Find a few short patterns that together tell what sets a class apart, or drives an amount.

    Parameters
    ----------
    table, target, positive
        As for :func:`find_patterns`. Without ``positive``, findings say where an amount is high.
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
        Describe the rest instead of the class, or where an amount is low.
    within, against, per, predicted, mistakes, predicted_from
        As for :func:`find_patterns`.
    progress, cancel
        As for :func:`mine`, but cancelling raises ``Stopped``.

    Returns
    -------
    KeyFindings
    """
    question = Question(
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
    search = Search(size, progress=progress, cancel=cancel)
    rows = question.ask(table)
    ready = prepare(rows, forbid, allow)
    search = replace(search, forbid=ready.forbidden)
    found = find_key_findings(rows, ready.features, search, ready.set_aside, other_side)
    return replace(found, notes=[*ready.warnings, *found.notes, *ready.notes])


def find_key_findings(
    rows: Labelled,
    features: Features,
    search: Search,
    set_aside: Mapping[str, str],
    other_side: bool = False,
) -> KeyFindings:
    outcome = outcome_of(rows, other_side)
    answer = find_rules(features, outcome.votes, search)
    measured = (measure(rule, features.typed, outcome) for rule in answer.rules)
    findings = tuple(finding for finding in measured if finding)
    notes = why_no_more(len(findings), search, features)
    telling = tuple(features[name] for name in answer.telling[:_MOST_DRIVERS])
    return KeyFindings(findings, notes, set_aside, outcome, telling)


def outcome_of(rows: Labelled, other_side: bool = False) -> Outcome:
    return (Amounts if rows.is_amount else Rates)(rows, other_side)
