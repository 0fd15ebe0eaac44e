"""The columns that matter most alone, each with the outcome by value or bin."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, gain, rate_of
from contrastlens.findings.key.outcome import Outcome
from contrastlens.items.conditions import format_value
from contrastlens.items.cuts import grid
from contrastlens.items.features import Feature
from contrastlens.names import PlainNames

LONGEST_LABEL = 22

_MOST_BARS = 6
_LEAST_SHARE = 0.005  # of the rows in a bar of blanks; a smaller one would show mostly luck

Bars = tuple[NDArray[Any], list[str]]  # each row's, and their labels


@dataclass(frozen=True, eq=False)
class Driver:
    """``rates`` has ``value``, ``rows`` and ``rate`` (or mean), in the order in which they show."""

    feature: Feature
    rates: pd.DataFrame

    def title(self, names: PlainNames) -> str:
        return self.feature.condition("missing").title(names)


def driver_of(feature: Feature, outcome: Outcome) -> Driver:
    bars, labels = (_category_bars if feature.is_categorical else _number_bars)(
        feature, outcome.votes
    )
    labels.append("(blank)")
    bars = np.where(feature.cells.isna(), len(labels) - 1, bars)
    rows, totals, sizes = (
        np.bincount(bars, it, len(labels))
        for it in (outcome.shown.counts, outcome.totals, outcome.sizes)
    )
    is_shown = sizes > 0
    is_shown[-1] &= rows[-1] >= _LEAST_SHARE * rows.sum()
    rates = pd.DataFrame({"value": labels, "rows": rows.astype(int)})[is_shown]
    return Driver(
        feature, rates.assign(rate=totals[is_shown] / sizes[is_shown]).reset_index(drop=True)
    )


def _category_bars(feature: Feature, votes: Floats) -> Bars:
    size, names = len(feature.levels), [format_value(level) for level in feature.levels]
    if feature.is_ordered:
        ranked = len(feature.order)
        runs = np.array_split(np.arange(ranked), min(ranked, _MOST_BARS))
        runs += [np.array([code]) for code in range(ranked, size)]
        labels = [" to ".join(dict.fromkeys([names[run[0]], names[run[-1]]])) for run in runs]
        bar_of_code = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
        return bar_of_code[feature.codes], labels
    by_level = _by_code(feature.codes + 1, votes, size + 1)[1:]
    most_telling = np.argsort(-gain(by_level, by_level.sum(axis=0)), kind="stable")
    named = most_telling if size <= _MOST_BARS else most_telling[: _MOST_BARS - 1]
    named = named[np.argsort(-rate_of(by_level[named]), kind="stable")]
    bar_of_code = np.full(size, len(named))
    bar_of_code[named] = np.arange(len(named))
    labels = [*(names[code] for code in named), f"({size - len(named):,} others)"]
    return bar_of_code[feature.codes], labels


def _number_bars(feature: Feature, votes: Floats) -> Bars:
    """Cut where the outcome changes most, so that no thin tail or peak is hidden."""
    is_known = np.isfinite(numbers := feature.numbers)
    edges = grid(numbers, votes.sum(axis=1))
    ends = [*edges, numbers[is_known].max(initial=-np.inf)]
    bins = np.searchsorted(edges, numbers)
    if len(ends) < _MOST_BARS:
        firsts = [feature.cells.iloc[int((numbers == end).argmax())] for end in ends]
        return bins, [format_value(value) for value in firsts]
    running = _by_code(bins[is_known] + 1, votes[is_known], len(ends) + 1).cumsum(axis=0)
    chosen = [0, len(ends)]
    for _ in range(_MOST_BARS - 2):
        gains = np.full(len(ends), -1.0)
        for start, stop in pairwise(chosen):
            part, whole = running[start + 1 : stop] - running[start], running[stop] - running[start]
            gained, size = gain(part, whole), part.sum(axis=1)
            is_wide = np.minimum(size, whole.sum() - size) > running[-1].sum() / _MOST_BARS**2
            is_worth = is_wide | (gained > prices.of_cut(len(edges)) + prices.MARGIN)
            gains[start + 1 : stop] = np.where(is_worth, gained, -0.5)
        if gains.max() >= 0 or len(chosen) == 2:
            chosen = sorted([*chosen, int(gains.argmax())])
    cuts = sorted({feature.cut_between(ends[at - 1], ends[at]) for at in chosen[1:-1]})
    bars = np.sum([feature.above(cut).matches(feature.cells) for cut in cuts], axis=0)
    labels = _bin_labels([format_value(cut) for cut in cuts])
    for bar, cells in feature.cells[is_known].groupby(bars[is_known]):
        if cells.min() == cells.max():
            labels[int(str(bar))] = format_value(cells.iloc[0])
    return bars, labels


def _by_code(codes: NDArray[Any], votes: Floats, size: int) -> Floats:
    return np.column_stack([np.bincount(codes, side, size) for side in votes.T])


def _bin_labels(cuts: Sequence[str]) -> list[str]:
    inner = [f"over {low} to {high}" for low, high in pairwise(cuts)]
    if any(len(label) > LONGEST_LABEL for label in inner):
        inner = [f"up to {cut}" for cut in cuts[1:]]
    return [f"up to {cuts[0]}", *inner, f"over {cuts[-1]}"]
