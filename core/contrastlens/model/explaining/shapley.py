"""Exact Shapley values of a model's log-odds, by input column, against its training rows.

Set a row beside one training row. A rule can match a mix of the two only if each of its columns
passes in one of them. It then matches just when the *a* columns that pass only in the row are
taken from the row, and the *b* that pass only in the training row are not. Each of the former
earns (a-1)! b! / (a+b)! of the rule's weight, and each of the latter loses a! (b-1)! / (a+b)!.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import comb

from contrastlens.errors import InputError
from contrastlens.items.conditions import Comparable, format_value
from contrastlens.items.matrix import Mask
from contrastlens.model.amounts import Amount
from contrastlens.model.explaining.background import Background, KindMatcher, Kinds, RuleTally
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Floats, Matcher, Rule, Scorecard
from contrastlens.wording import quoted

if TYPE_CHECKING:  # the model file stores the background
    from contrastlens.model.storage import Fitted

NO_BACKGROUND = (
    "This model was saved without the counts of its training rows, so it explains by rule only; "
    "fit it again for reasons by column."
)
_PAIRS_AT_ONCE = 1 << 20

Share = tuple[Rule, str]  # a column within a rule


def column_frame(fitted: "Fitted", typed: pd.DataFrame, label: object = None) -> pd.DataFrame:
    """Rows by columns: amounts, or log-odds of ``label``, else as ``explain_columns`` says."""
    background, cards = background_of(fitted), fitted.stages[-1].scorecards
    index, sign = card_of(fitted, label)
    is_own = label is None and len(cards) > 1
    chosen = Matcher(typed).scores(cards).argmax(axis=1) if is_own else index
    positions = {name: position for position, name in enumerate(typed.columns)}
    parts = np.zeros((len(positions), len(typed)))
    for index, card in enumerate(cards):
        rows = np.broadcast_to(chosen == index, len(typed))
        for _, name, part in card_parts(card, background, KindMatcher(typed.loc[rows])):
            parts[positions[name], rows] += sign * part
    if isinstance(fitted.outcome, Amount):
        start = mean_score(cards[0], background)
        parts *= kept_share(fitted.outcome, Matcher(typed).scores(cards)[:, 0], start)
    return pd.DataFrame(parts.T, index=typed.index, columns=typed.columns)


def kept_share(amount: Amount, scores: Floats, start: float) -> Floats:
    """Of the way from the start to a score, since a prediction stays in the amount's range."""
    kept = amount.link(scores)
    return np.divide(kept - start, scores - start, out=np.ones_like(scores), where=kept != scores)


def typical_score(fitted: "Fitted") -> "float | pd.Series[float]":
    if fitted.background is None:
        raise AttributeError(NO_BACKGROUND)
    scores = [mean_score(card, fitted.background) for card in fitted.stages[-1].scorecards]
    return scores[0] if len(scores) == 1 else pd.Series(scores, index=fitted.classes.values)


def background_of(fitted: "Fitted") -> Background:
    if fitted.background is None:
        raise InputError(NO_BACKGROUND)
    return fitted.background


def mean_score(card: Scorecard, background: Background) -> float:
    return card.base + sum(rule.weight * background.share(rule.conditions) for rule in card.rules)


def head_starts(card: Scorecard, background: Background, start: float) -> dict[Share, float]:
    """What each part gains if the way starts at ``start``, and not at the mean score.

    Clear cases pull a mean of log-odds further than a share. The columns make the cases clear,
    so they share the gap by the variance of their parts, as if their rules moved together.
    """
    spreads: dict[Share, float] = {}
    by_column: dict[str, float] = defaultdict(float)
    for rule in card.rules:
        whole = background.tallies[rule.conditions][0]
        variances = whole.rows @ _kind_shares(whole, whole.kinds) ** 2 / whole.rows.sum()
        for name, variance in zip(whole.split.columns, variances, strict=True):
            spreads[rule, name] = abs(rule.weight) * math.sqrt(variance) + 1e-12
            by_column[name] += spreads[rule, name]
    gap, total = mean_score(card, background) - start, sum(it**2 for it in by_column.values())
    return {share: gap * it * by_column[share[1]] / total for share, it in spreads.items()}


def card_of(fitted: "Fitted", label: object) -> tuple[int, int]:
    """The scorecard of a class, by default the first; and -1 if it scores the other of two."""
    if label is None:
        return 0, 1
    code, positive = class_code(fitted.classes, label), fitted.classes.positive
    return (code, 1) if positive is None else (0, 1 if code == positive else -1)


def class_code(classes: Classes, label: object) -> int:
    """The number of a class, given as itself or as it prints."""
    labels = classes.labels
    for code, known in enumerate(labels):
        if label == known or format_value(label) == format_value(known):
            return code
    raise InputError(
        f"The model has no class {format_value(label)!r}; it has {quoted(classes.names)}."
    )


def card_parts(
    card: Scorecard, background: Background, rows: KindMatcher
) -> Iterator[tuple[Rule, str, Floats]]:
    """For each column of each rule, the log-odds that it gives each row through that rule."""
    for rule in card.rules:
        tallies = background.tallies[rule.conditions]
        shares = sum(_shares(tally, rows) for tally in tallies)
        for name, share in zip(tallies[0].split.columns, np.asarray(shares), strict=True):
            yield rule, name, rule.weight * share


def _shares(tally: RuleTally, rows: KindMatcher) -> Floats:
    """Columns by rows. Rows of one kind have the same shares, which are worked out once."""
    kinds, codes = rows.kinds(tally.split, is_own=True)
    shares = np.empty((len(kinds.passed), len(tally.split.columns)))
    step = max(_PAIRS_AT_ONCE // len(tally.rows), 1)
    for start in range(0, len(shares), step):
        some = slice(start, start + step)
        shares[some] = _kind_shares(tally, Kinds(kinds.passed[some], kinds.days[some]))
    return np.asarray(shares.T.take(codes, axis=1))


def _kind_shares(tally: RuleTally, kinds: Kinds) -> Floats:
    bits = 1 << np.arange(len(tally.split.columns))
    own, theirs = kinds.passed[:, None], tally.kinds.passed[None, :]
    can_match = ((own | theirs) == bits.sum()) & _spans_hold(tally, kinds)
    a, b = np.bitwise_count(own & ~theirs), np.bitwise_count(theirs & ~own)
    sizes = np.arange(len(bits) + 1)
    weights = can_match * (tally.rows / tally.rows.sum()) / comb(sizes[:, None], sizes)[a + b, a]
    gains = (weights / a.clip(min=1)) @ (theirs.T & bits == 0)
    losses = (weights / b.clip(min=1)).sum(axis=1, keepdims=True)
    shares: Floats = np.where(own & bits, gains, -losses)
    return shares


def _spans_hold(tally: RuleTally, kinds: Kinds) -> Mask:
    """Kinds of row by kinds of training row: whether the days between their dates pass."""
    split = tally.split
    days = dict(zip(split.dated(is_own=True), kinds.days.T[:, :, None], strict=True))
    days |= zip(split.dated(is_own=False), tally.kinds.days.T[:, None, :], strict=True)
    holds = np.ones((len(kinds.passed), len(tally.rows)), dtype=bool)
    for span in split.spans:
        start, end = span.inputs
        between = days[end] - days[start]
        holds &= span.passes(Comparable(between, ~np.isnan(between), None))
    return holds
