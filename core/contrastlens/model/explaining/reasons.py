"""A row's reasons by column: from what all rows have on average to this one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.background import number_alike
from contrastlens.model.explaining.phrases import as_value, values_of
from contrastlens.model.explaining.shapley import background_of
from contrastlens.model.explaining.subjects import (
    Subject,
    SubjectParts,
    families_in_use,
    total,
    with_whole_families,
)
from contrastlens.model.explaining.yardsticks import Yardstick, yardsticks_of
from contrastlens.model.scorecard import Matcher, Rule
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema import Column

MOST_REASONS = 6
NO_REASON = "no column speaks for it more than in an average row"

_WORTH_SAYING = 0.2  # as a share of the strongest reason on either side


@dataclass(frozen=True)
class Reason:
    """How far one column moves a row from the average.

    Attributes
    ----------
    columns : tuple of str
        Several for a family of dummies, for the days between two dates, and for "all others".
    text : str
        Such as "tenure is 1, among the lowest tenth".
    contribution : float
        In log-odds, or in the unit of an amount. It does not depend on the order of reasons.
    rules : tuple of (Rule, float)
        The rules that it acts through, strongest first, each with its share of ``contribution``.
        A rule that the row misses counts too, if training rows match it.
    before, after : float
        The chance of the class, or the amount.
    others : tuple of Reason
        The reasons that "all others" stands for.
    """

    columns: tuple[str, ...]
    text: str
    contribution: float
    rules: tuple[tuple[Rule, float], ...] = ()
    before: float = 0.0
    after: float = 0.0
    others: tuple["Reason", ...] = ()


def row_reasons(
    parts: SubjectParts,
    yardstick: Yardstick,
    typed: pd.DataFrame,
    columns: Mapping[str, Column],
    names: PlainNames,
) -> list[Reason]:
    """Of a frame of one row, strongest first."""
    row, reasons, least = values_of(typed), [], yardstick.negligible
    for subject, by_rule in parts.on(yardstick).items():
        shares = [(rule, part.item()) for rule, part in by_rule.items() if abs(part) > least]
        shares.sort(key=lambda pair: -abs(pair[1]))
        if abs(part := total(by_rule).item()) > least:
            text = subject.clause(row, columns, names)
            reasons.append(Reason(subject.columns, text, part, tuple(shares)))
    return sorted(reasons, key=lambda reason: -abs(reason.contribution))


def at_a_glance(reasons: Sequence[Reason], yardstick: Yardstick) -> tuple[Reason, ...]:
    """The strongest few, with the strongest in each direction, then the others as one."""
    shown = list(reasons)
    if len(reasons) > MOST_REASONS + 1:
        firsts = {reason.contribution > 0: reason for reason in reversed(reasons)}.values()
        kept = list(dict.fromkeys([*firsts, *reasons]))[:MOST_REASONS]
        others = tuple(reason for reason in reasons if reason not in kept)
        columns = tuple(name for reason in others for name in reason.columns)
        rest = sum(reason.contribution for reason in others)
        shown = [reason for reason in reasons if reason in kept]
        shown.append(Reason(columns, f"all {len(others)} others", rest, others=others))
    places = np.cumsum([yardstick.start, *(reason.contribution for reason in shown)])
    steps = zip(shown, pairwise(map(yardstick.value, places)), strict=True)
    return tuple(replace(it, before=before, after=after) for it, (before, after) in steps)


def in_sentences(
    reasons: Sequence[Reason], yardstick: Yardstick, is_upwards: bool
) -> Iterator[str]:
    """The reasons for a prediction that lies up or down from the start, and one against."""
    least = _WORTH_SAYING * max((abs(reason.contribution) for reason in reasons), default=0)
    helpful = [it for it in reasons if (it.contribution > 0) == is_upwards]
    against = [it for it in reasons if (it.contribution > 0) != is_upwards]
    if not helpful:
        yield "An average row gets the same prediction, and nothing in this one adds to that."
    else:
        yield f"The main reason is that {helpful[0].text}."
    if further := [it.text for it in helpful[1:3] if abs(it.contribution) >= least]:
        yield f"Also, {', and '.join(further)}."
    if against and abs(against[0].contribution) >= least:
        pull = f"{'lowers' if is_upwards else 'raises'} it most"
        does = pull if yardstick.label is None else "speaks most against it"
        yield f"What {does} is that {against[0].text}."


def top_reasons(
    model: RuleModel, X: Any, most: int = 3, towards: Yardstick | None = None
) -> pd.DataFrame:
    """For each row, as ``why_1`` and on, the columns that speak most for its prediction.

    With ``towards``, those that move it up that yardstick, whatever the prediction.
    """
    background, (typed, _) = background_of(model.fitted_), model.conform(X)
    scores = Matcher(typed).scores(model.scorecards_)
    typed = with_whole_families(typed, X, families_in_use(model))
    columns = {column.name: column for column in model.columns_}
    texts = np.full((most, len(typed)), "", dtype=object)
    texts[0] = NO_REASON
    for yardstick in [towards] if towards else yardsticks_of(model):
        leaning = np.ones(len(typed)) if towards else yardstick.leaning(scores)
        if not len(rows := np.flatnonzero(leaning)):
            continue
        own = typed.take(rows)
        by_subject = SubjectParts(model, background, own, yardstick.starts).on(yardstick)
        parts = np.array([total(by_rule) for by_rule in by_subject.values()])
        pushes = parts.reshape(len(parts), len(rows)) * leaning[rows]
        for rank, chosen in enumerate(np.argsort(-pushes, axis=0, kind="stable")[:most]):
            for at, subject in enumerate(by_subject):
                takers = np.flatnonzero((chosen == at) & (pushes[at] > yardstick.negligible))
                sizes, codes = np.unique(parts[at, takers], return_inverse=True)
                asides = [
                    f" ({yardstick.effect(size, named=not towards)})" for size in sizes.tolist()
                ]
                clauses = _clauses(subject, own.take(takers), columns)
                texts[rank, rows[takers]] = clauses + np.array(asides, dtype=object)[codes]
    why = {f"why_{rank + 1}": pd.array(line, dtype="str") for rank, line in enumerate(texts)}
    return pd.DataFrame(why, index=typed.index)


def _clauses(subject: Subject, typed: pd.DataFrame, columns: Mapping[str, Column]) -> np.ndarray:
    """Each distinct text is worded once."""
    cells = typed[typed.columns.intersection(list(subject.columns))]
    codes, examples = number_alike([pd.factorize(it)[0] for _, it in cells.items()])
    lines = cells.take(examples).itertuples(index=False, name=None)
    rows = (dict(zip(cells.columns, map(as_value, line), strict=True)) for line in lines)
    return np.array([subject.clause(row, columns, REAL_NAMES) for row in rows], dtype=object)[codes]
