"""A row's reasons by column: from the typical row to this one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.background import Background, number_alike
from contrastlens.model.explaining.phrases import (
    ClassWords,
    as_value,
    chance_text,
    values_of,
)
from contrastlens.model.explaining.shapley import background_of
from contrastlens.model.explaining.subjects import (
    Subject,
    families_in_use,
    subject_parts,
    total,
    with_whole_families,
)
from contrastlens.model.scorecard import Floats, Matcher, Rule, Scorecard, decide, to_probabilities
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema import Column
from contrastlens.wording import effect, listed, percent, plural

MOST_REASONS = 6
NO_REASON = "no column speaks for it more than in a typical row"
NEGLIGIBLE = 1e-9  # log-odds, below which a part is only rounding

_WORTH_SAYING = 0.2  # as a share of the strongest reason on either side


@dataclass(frozen=True)
class Reason:
    """How far one column moves a row from the typical one.

    Attributes
    ----------
    columns : tuple of str
        Several for a family of dummies, for the days between two dates, and for "all others".
    text : str
        Such as "tenure is 1".
    contribution : float
        In log-odds. Unlike ``before`` and ``after``, it does not depend on the order of reasons.
    rules : tuple of (Rule, float)
        The rules that it acts through, strongest first, each with its share of ``contribution``.
        A rule that the row misses counts too, if training rows match it.
    before, after : float
        The chance of the class.
    others : tuple of Reason
        The reasons that "all others" stands for.
    """

    columns: tuple[str, ...]
    text: str
    contribution: float
    rules: tuple[tuple[Rule, float], ...]
    before: float = 0.0
    after: float = 0.0
    others: tuple["Reason", ...] = ()


def row_reasons(
    card: Scorecard,
    background: Background,
    typed: pd.DataFrame,
    columns: Mapping[str, Column],
    names: PlainNames,
) -> list[Reason]:
    """Of a frame of one row, strongest first."""
    row, reasons = values_of(typed), []
    for subject, by_rule in subject_parts(card, background, typed).items():
        shares = [(rule, part.item()) for rule, part in by_rule.items() if abs(part) > NEGLIGIBLE]
        shares.sort(key=lambda pair: -abs(pair[1]))
        if abs(part := total(by_rule).item()) > NEGLIGIBLE:
            text = subject.clause(row, columns, names)
            reasons.append(Reason(subject.columns, text, part, tuple(shares)))
    return sorted(reasons, key=lambda reason: -abs(reason.contribution))


def at_a_glance(reasons: Sequence[Reason], start: float) -> tuple[Reason, ...]:
    """The strongest few, with the strongest in each direction, then the others as one."""
    shown = list(reasons)
    if len(reasons) > MOST_REASONS + 1:
        firsts = {reason.contribution > 0: reason for reason in reversed(reasons)}.values()
        kept = list(dict.fromkeys([*firsts, *reasons]))[:MOST_REASONS]
        others = tuple(reason for reason in reasons if reason not in kept)
        columns = tuple(name for reason in others for name in reason.columns)
        rest = sum(reason.contribution for reason in others)
        shown = [reason for reason in reasons if reason in kept]
        shown.append(Reason(columns, f"all {len(others)} others", rest, (), others=others))
    chances = expit(np.cumsum([start, *(reason.contribution for reason in shown)])).tolist()
    return tuple(
        replace(reason, before=chances[at], after=chances[at + 1])
        for at, reason in enumerate(shown)
    )


def in_sentences(reasons: Sequence[Reason], is_upwards: bool) -> Iterator[str]:
    """The reasons for a prediction that lies up or down from the typical row, and one against."""
    least = _WORTH_SAYING * max((abs(reason.contribution) for reason in reasons), default=0)
    helpful = [it for it in reasons if (it.contribution > 0) == is_upwards]
    against = [it for it in reasons if (it.contribution > 0) != is_upwards]
    if not helpful:
        yield "A typical row gets the same prediction, and nothing in this one adds to that."
    else:
        yield f"The main reason is that {helpful[0].text}."
    if further := [it.text for it in helpful[1:3] if abs(it.contribution) >= least]:
        yield f"Also, {listed(further)}."
    if against and abs(against[0].contribution) >= least:
        yield f"What speaks most against it is that {against[0].text}."


def start_note(model: RuleClassifier, index: int, typical: float, words: ClassWords) -> str:
    code, rows = words.classes.scored[index], model.fitted_.class_rows
    start, share = chance_text(float(expit(typical))), percent(rows[code] / sum(rows))
    note = f"A typical row has the average score of the {plural(sum(rows), 'training row')}"
    if start == share:
        return f"{note}, which gives a chance of {start}."
    return (
        f"{note}, which gives a chance of {start}. That differs from the {share} of them that are "
        f"{words.name(code)}, because very clear cases pull an average score further than a share."
    )


def top_reasons(model: RuleClassifier, X: Any, most: int = 3) -> pd.DataFrame:
    """For each row, as ``why_1`` and on, the columns that speak most for its prediction."""
    background, classes = background_of(model.fitted_), model.fitted_.classes
    typed, _ = model.conform(X)
    chances = to_probabilities(Matcher(typed).scores(model.scorecards_), classes.positive)
    predicted = decide(chances, classes.positive, model.threshold_ or 0)
    typed = with_whole_families(typed, X, families_in_use(model))
    columns = {column.name: column for column in model.columns_}
    texts = np.full((most, len(typed)), "", dtype=object)
    texts[0] = NO_REASON
    for code in np.unique(predicted):
        rows = np.flatnonzero(predicted == code)
        index = code if classes.positive is None else 0
        own, scored = typed.take(rows), classes.scored[index]
        by_subject = subject_parts(model.scorecards_[index], background, own)
        parts = np.array([total(by_rule) for by_rule in by_subject.values()])
        towards = parts.reshape(len(parts), len(rows)) * (1 if scored == code else -1)
        for rank, chosen in enumerate(np.argsort(-towards, axis=0, kind="stable")[:most]):
            for at, subject in enumerate(by_subject):
                takers = np.flatnonzero((chosen == at) & (towards[at] > NEGLIGIBLE))
                texts[rank, rows[takers]] = _clauses(
                    subject, own.take(takers), parts[at, takers], columns, classes.names[scored]
                )
    why = {f"why_{rank + 1}": pd.array(line, dtype="str") for rank, line in enumerate(texts)}
    return pd.DataFrame(why, index=typed.index)


def _clauses(
    subject: Subject, typed: pd.DataFrame, parts: Floats, columns: Mapping[str, Column], name: str
) -> np.ndarray:
    """Each distinct text is worded once."""
    cells = typed[typed.columns.intersection(list(subject.columns))]
    codes, examples = number_alike([parts, *(pd.factorize(it)[0] for _, it in cells.items())])
    lines = cells.take(examples).itertuples(index=False, name=None)
    rows = (dict(zip(cells.columns, map(as_value, line), strict=True)) for line in lines)
    texts = [
        f"{subject.clause(row, columns, REAL_NAMES)} ({effect(part)} of {name})"
        for row, part in zip(rows, parts[examples], strict=True)
    ]
    return np.array(texts, dtype=object)[codes]
