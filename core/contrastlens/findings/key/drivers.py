"""The columns that matter most alone, each with the class's rate by value or bin."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from contrastlens.findings.key.candidates import Floats, by_category, cumulative, positions_of
from contrastlens.findings.key.luck import split_gain
from contrastlens.findings.key.spread import Spread
from contrastlens.items.conditions import format_value
from contrastlens.items.features import Feature
from contrastlens.items.matrix import Mask
from contrastlens.names import PlainNames

LONGEST_LABEL = 22

_MOST_BARS = 6
_MOST_BINS = 5
_LEAST_SHARE = 0.02  # of the rows in a bin; the rate of a smaller one would be mostly luck


@dataclass(frozen=True, eq=False)
class Driver:
    """``rates`` has ``value``, ``rows`` and ``rate``, in the order in which they are shown."""

    feature: Feature
    rates: pd.DataFrame

    def title(self, names: PlainNames) -> str:
        return self.feature.condition("missing").title(names)


def driver_of(feature: Feature, is_target: Mask, weights: Floats) -> Driver:
    if feature.is_categorical:
        bars, labels = _category_bars(feature, is_target, weights)
    else:
        bars, labels = _number_bars(feature, is_target, weights)
    labels.append("(blank)")
    bars = np.where(feature.cells.isna(), len(labels) - 1, bars)
    rows, hits = (np.bincount(bars, it, len(labels)) for it in (weights, weights * is_target))
    rates = pd.DataFrame({"value": labels, "rows": rows.astype(int), "rate": hits / rows.clip(1)})
    is_shown = rows > 0
    is_shown[-1] = rows[-1] >= 0.005 * rows.sum()
    return Driver(feature, rates[is_shown].reset_index(drop=True))


def _category_bars(
    feature: Feature, is_target: Mask, weights: Floats
) -> tuple[np.ndarray, list[str]]:
    size, names = len(feature.levels), [format_value(level) for level in feature.levels]
    rows, hits = by_category(feature, weights), by_category(feature, weights * is_target)
    if feature.is_ordered:
        ranked = len(feature.order)
        runs = np.array_split(np.arange(ranked), min(ranked, _MOST_BARS))
        runs += [np.array([code]) for code in range(ranked, size)]
        labels = [" to ".join(dict.fromkeys([names[run[0]], names[run[-1]]])) for run in runs]
        bar_of_code = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
        return bar_of_code[feature.codes], labels
    counts = np.column_stack([hits, rows - hits])
    most_telling = np.argsort(-split_gain(counts, counts.sum(axis=0)), kind="stable")
    named = most_telling if size <= _MOST_BARS else most_telling[: _MOST_BARS - 1]
    named = named[np.argsort(-hits[named] / rows[named].clip(1), kind="stable")]
    bar_of_code = np.full(size, len(named))
    bar_of_code[named] = np.arange(len(named))
    labels = [*(names[code] for code in named), f"({size - len(named):,} others)"]
    return bar_of_code[feature.codes], labels


def _number_bars(
    feature: Feature, is_target: Mask, weights: Floats
) -> tuple[np.ndarray, list[str]]:
    positions = positions_of(feature)
    values, below = cumulative(positions, weights)
    if len(values) <= _MOST_BINS:
        firsts = [feature.cells.iloc[int((positions == value).argmax())] for value in values]
        bars = np.searchsorted(values, positions).clip(max=max(len(values) - 1, 0))
        return bars, [format_value(value) for value in firsts]
    edges = _edges(below)
    # Equal shares can hide what makes the column matter, such as a thin tail.
    spread = Spread.of(feature, is_target, weights)
    best = spread.values[split_gain(spread.sides()[0], spread.total - spread.blanks).argmax()]
    gap = int(np.searchsorted(values, best).clip(max=len(values) - 2))
    if not any(below[low] - 0.05 <= below[gap] <= below[high - 1] + 0.05 for low, high in edges):
        room = 0.1 * min(below[gap], 1 - below[gap])
        low, high = np.searchsorted(below, [below[gap] - room, below[gap] + room])
        edges.append((int(low), int(np.clip(high, low + 1, len(values) - 1))))
    cuts = sorted({feature.cut_between(values[low], values[high]) for low, high in edges})
    bars = sum((feature.above(cut).matches(feature.cells) * 1 for cut in cuts), 0 * is_target)
    return bars, _bin_labels([format_value(cut) for cut in cuts])


def _edges(below: Floats) -> list[tuple[int, int]]:
    """Ranges of ranks around equal shares, with room for a round cut. A crowded value is alone."""
    edges: list[tuple[int, int]] = []
    start, last = 0.0, len(below) - 1
    for bins_left in range(_MOST_BINS, 1, -1):
        step = max((1 - start) / bins_left, _LEAST_SHARE)
        low, high = np.searchsorted(below, [start + 0.75 * step, start + 1.25 * step])
        if low == last and not edges:  # nearly all rows have the highest value
            low = high = last - 1
        if low >= last or (edges and 1 - below[low] < _LEAST_SHARE):
            break
        edges.append((int(low), int(np.clip(high, low + 1, last))))
        start = below[(low + edges[-1][1] - 1) // 2]
    return edges


def _bin_labels(cuts: Sequence[str]) -> list[str]:
    inner = [f"over {low} to {high}" for low, high in pairwise(cuts)]
    if any(len(label) > LONGEST_LABEL for label in inner):
        inner = [f"up to {cut}" for cut in cuts[1:]]
    return [f"up to {cuts[0]}", *inner, f"over {cuts[-1]}"]
