"""Columns that all but give the outcome away, alone or together with another."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from contrastlens.findings.key.candidates import Floats, positions_of, threshold
from contrastlens.findings.key.spread import Spread
from contrastlens.findings.key.tally import rate_of
from contrastlens.items.conditions import Condition
from contrastlens.items.features import Feature, Features
from contrastlens.items.matrix import Counts, Mask
from contrastlens.schema.spelling import name_words

_FEWEST_ROWS = 20
_MISTAKES_LEFT = 0.05  # of those made by always guessing the larger class
_CERTAIN = 0.99
_SHARE_OF_CLASS = 0.1
_RARE_CLASS = 0.2
_AGAINST_LUCK = 1000  # to one, that another column tells something
_MOST_STATUSES = 6
_MOST_CODES = 50
_MOST_PAIRED_ROWS = 20_000
_MOST_PAIRS = 400
_KNOWN_LATE = re.compile("status|closed?|end(ed)?|updated|modified|last|cancel\\w*|resolved")


@dataclass(frozen=True)
class Leaks:
    """A sentence for each suspect column, and for those of them that start set aside."""

    suspects: dict[str, str]
    set_aside: dict[str, str]


def find_leaks(features: Features, is_target: Mask, counts: Counts | None = None) -> Leaks:
    """A column that may be a true cause is only set aside if the table has something else to say.

    One that restates the outcome, such as a final status, always is.
    """
    weights = np.ones(len(is_target)) if counts is None else counts
    if weights.sum() < 2 * _FEWEST_ROWS:
        return Leaks({}, {})
    is_rare = is_target if 2 * (weights @ is_target) <= weights.sum() else ~is_target
    spreads = [Spread.of(feature, is_rare, counts) for feature in features]
    suspects: dict[str, str] = {}
    restating = set()
    for spread in sorted(spreads, key=lambda it: len(it.feature.inputs)):
        inputs = spread.feature.inputs
        if suspects.keys().isdisjoint(inputs) and (sentence := _suspicion(spread)):
            suspects[_known_later(inputs)] = sentence
            if _restates(spread):
                restating.add(_known_later(inputs))
    suspects |= dict(
        _dates_with_others([it for it in features if it.name not in suspects], is_rare)
    )
    others = [it for it in spreads if suspects.keys().isdisjoint(it.feature.inputs)]
    if suspects and any(it.best_gain() > math.log(_AGAINST_LUCK * len(others)) for it in others):
        return Leaks(suspects, suspects)
    return Leaks(suspects, {name: why for name, why in suspects.items() if name in restating})


def _suspicion(spread: Spread) -> str | None:
    inputs, total = spread.feature.inputs, spread.total
    name = _known_later(inputs)
    company = "".join(f"together with {other!r}" for other in inputs if other != name)
    mistakes = _fewest_mistakes(spread)
    if mistakes <= _MISTAKES_LEFT * total[0]:
        return (
            f"Column {name!r} {company or 'alone'} tells the class of "
            f"{total.sum() - mistakes:,.0f} of the {total.sum():,.0f} rows."
        )
    if total[0] > _RARE_CLASS * total.sum() and not company:
        return None
    enough = max(_FEWEST_ROWS, _SHARE_OF_CLASS * total[0] * (1 + 4 * bool(company)))
    marks = [it for it in _marks(spread) if rate_of(it[1]) >= _CERTAIN and it[1][0] >= enough]
    if not marks:
        return None
    condition, count = max(marks, key=lambda mark: mark[1][0])
    return (
        f"Column {name!r} gives a {'' if company else 'rare '}class away: {count[0]:,.0f} of the "
        f"{count.sum():,.0f} rows with {condition.label()} are in it."
    )


def _fewest_mistakes(spread: Spread) -> float:
    if spread.is_nominal:
        return float(spread.counts.min(axis=1).sum() + spread.blanks.min())
    below, above = spread.sides()
    return float((below.min(axis=1) + above.min(axis=1)).min() + spread.blanks.min())


def _marks(spread: Spread) -> Iterator[tuple[Condition, Floats]]:
    """What a field looks like once the outcome has filled it in. A measurement's tail is not."""
    feature, values, counts = spread.feature, spread.values, spread.counts
    yield feature.blank(), spread.blanks
    yield feature.not_blank(), counts.sum(axis=0)
    if feature.is_categorical:
        for rank in np.flatnonzero(counts[:, 0] >= _FEWEST_ROWS):
            yield feature.among([feature.levels[int(values[rank])]]), counts[rank]
    elif len(values) == 2 and np.isfinite(values).all():
        yield from ((feature.among([value]), it) for value, it in zip(values, counts, strict=True))
    elif len(values) > 2 and np.isfinite(values).all():
        below, above = spread.sides()
        gaps = {0, len(values) - 2} if len(feature.inputs) == 1 else set()
        if len(feature.inputs) > 1:  # one date before the other
            gaps = {int(np.searchsorted(values, 0, side)) - 1 for side in ("left", "right")}
        for gap in gaps & set(range(len(values) - 1)):
            low, high = values[gap], values[gap + 1]
            yield threshold(feature, "low", low, high), below[gap]
            yield threshold(feature, "high", low, high), above[gap]


def _restates(spread: Spread) -> bool:
    """A status, a field that is blank for one class, or an id."""
    feature, n_values = spread.feature, len(spread.values)
    if feature.inputs != (feature.name,):
        return False
    is_filled_in = spread.blanks.min() + spread.counts.sum(axis=0).min() <= (
        _MISTAKES_LEFT * spread.total[0]
    )
    is_status = spread.is_nominal and not feature.is_ordered and n_values <= _MOST_STATUSES
    return bool(is_filled_in or is_status or (spread.is_nominal and n_values > _MOST_CODES))


def _known_later(inputs: tuple[str, ...]) -> str:
    return max(reversed(inputs), key=lambda name: any(map(_KNOWN_LATE.fullmatch, name_words(name))))


def _dates_with_others(features: list[Feature], is_rare: Mask) -> Iterator[tuple[str, str]]:
    """A status date that comes before, or after, the period that other columns name."""
    stride = slice(None, None, -(-len(is_rare) // _MOST_PAIRED_ROWS))
    inputs = [feature for feature in features if feature.inputs == (feature.name,)]
    dates = [feature for feature in inputs if feature.cells.dtype.kind == "M"]
    if not dates:
        return
    is_rare = is_rare[stride]
    ranks = {it.name: pd.factorize(positions_of(it)[stride])[0] + 1 for it in inputs}
    periods = [name for name, codes in ranks.items() if 2 <= codes.max() <= 60]
    years = [it.name for it in inputs if it.name in periods and _holds_years(it)]
    keys: list[tuple[str, ...]] = [(name,) for name in periods]
    keys += [pair for pair in permutations(periods, 2) if pair[0] in years]
    for date in dates:
        when = positions_of(date)[stride]
        alone = _beyond_the_rest(when, is_rare, np.zeros(len(when), dtype=np.intp))
        for key in [key for key in keys if date.name not in key][:_MOST_PAIRS]:
            period = sum(ranks[name] * 61**place for place, name in enumerate(key))
            told = _beyond_the_rest(when, is_rare, np.asarray(period))
            is_spread = len(np.unique(np.asarray(period)[told])) >= 6
            if is_spread and told.sum() - alone.sum() >= max(0.5 * is_rare.sum(), _FEWEST_ROWS):
                yield (
                    date.name,
                    f"Column {date.name!r} together with {' and '.join(map(repr, key))} picks out "
                    f"{told.sum() / is_rare.sum():.0%} of one class, with hardly another row.",
                )
                break


def _holds_years(feature: Feature) -> bool:
    values = positions_of(feature)
    return bool(np.nanmin(values) >= 1900 and np.nanmax(values) <= 2200)


def _beyond_the_rest(when: Floats, is_rare: Mask, period: np.ndarray) -> Mask:
    """The rare class's rows that are earlier, or later, than the other rows of their period."""
    others = pd.Series(when[~is_rare]).groupby(period[~is_rare])
    has_enough = others.count() >= _FEWEST_ROWS
    first, last = (
        others.quantile(share)[has_enough].reindex(period).to_numpy()
        for share in (1 - _CERTAIN, _CERTAIN)
    )
    early, late = is_rare & (when < first), is_rare & (when > last)
    return np.asarray(max(early, late, key=np.sum))
