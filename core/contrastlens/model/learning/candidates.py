"""A bounded pool of candidate rules for one scorecard: single items, mined and picked patterns."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from contrastlens.control import Cancel
from contrastlens.items.conditions import Condition
from contrastlens.items.cuts import Counts
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, count, pack
from contrastlens.items.sampling import draw
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines.database import build_database
from contrastlens.mining.running.collecting import Arrays
from contrastlens.mining.running.watch import Watch
from contrastlens.mining.search import MAX_PATTERNS
from contrastlens.mining.suggesting.probing import Prober
from contrastlens.model.learning.itemsets import Itemsets
from contrastlens.model.learning.kernels import cover_sums
from contrastlens.model.scorecard import Codes, Floats

# The longer the patterns, the fewer items they are drawn from. That bounds the work by counts
# alone, so a fit is the same on any machine.
_ITEMS_BY_LENGTH = {2: 600, 3: 60, 5: 20}
_ODDS_RATIOS = (2, 5, 20)
_LEAST_SHARE = 0.05
_LEAST_ROWS = 2
_MOST_PER_SEARCH = 200
_MOST_WORK = 10**12  # never reached within the bounds on items and rows
_MOST_MINED_ROWS = 2048  # of each side
# A candidate's penalty is multiplied by its cost. There are far more long patterns than short ones,
# so more of them look good by luck; and the plain penalty would all but bar narrow ones.
_LENGTH_COST = 0.4
_NEGATION_PERCENT = 3
_SET_PERCENT = 15
_TWIN_PERCENT = 3  # times the odds of a likeness, so that the model says a thing through one column
_NARROWNESS_POWER = 0.125
_NEGATIONS = ("!=", "not in", "outside", "not missing")


@dataclass(frozen=True, eq=False)
class Candidates:
    """Patterns that match different rows. A sign says whether one raises the score."""

    itemsets: Itemsets
    covers: Bits  # words by candidates
    signs: Floats
    costs: Floats


def mine_patterns(
    matrix: ItemMatrix, surplus: Floats, max_length: int, cancel: Cancel | None
) -> Itemsets:
    """The strongest minimal patterns of two items or more, for and against a class.

    The class is that of the rows with a surplus, and a row counts by the size of its own.
    """
    parts: list[Itemsets] = []
    if not matrix.n_items or not surplus.min() < 0 < surplus.max():
        return Itemsets.join(parts)
    assert matrix.counts is not None
    taken = np.zeros(len(surplus), dtype=np.int64)
    for side in (surplus > 0, surplus < 0):
        taken[side] = draw(np.abs(surplus[side]), min(matrix.counts[side].sum(), _MOST_MINED_ROWS))
    rows = np.repeat(np.arange(len(taken)), taken)
    matrix, is_target = matrix.with_counts(None).take_rows(rows), surplus[rows] > 0
    prober = Prober(_MOST_WORK, Watch(cancel=cancel))
    imbalance = np.abs(2 * count(matrix.bits).astype(np.int64) - len(rows))
    for side in (is_target, ~is_target):
        n_side, ranking = int(side.sum()), _rank_items(matrix, side)
        tables = [_allowed(n_side, len(side) - n_side, ratio) for ratio in _ODDS_RATIOS]
        for items, length in _searches(ranking, imbalance, max_length):
            narrowed = ItemMatrix(matrix.bits[items], matrix.n_rows, ("",) * len(items))
            database = build_database(narrowed, side)
            for allowed in tables:
                found = prober.search(database, allowed, length, MAX_PATTERNS).arrays(len(items))
                parts.append(_best_patterns(found, items, n_side, len(side)))
    return Itemsets.join(parts)


def strongest(
    itemsets: Itemsets, matrix: ItemMatrix, target: Floats, rows: Floats, most: int
) -> Itemsets:
    """At most so many itemsets, chosen without holding the rows of more."""
    if len(itemsets) <= most:
        return itemsets
    evidence = []
    for start in range(0, len(itemsets), most):
        batch = itemsets.take(np.arange(start, min(start + most, len(itemsets))))
        evidence.append(_weighed_evidence(batch.covers(matrix.bits), target, rows)[1])
    return itemsets.take(np.sort(_best(_merit(np.concatenate(evidence), itemsets.lengths), most)))


def pool(
    itemsets: Itemsets,
    matrix: ItemMatrix,
    target: Floats,
    rows: Floats,
    likeness: Mapping[str, float],
) -> Candidates:
    """Of patterns that split the rows alike, keep the shortest, then the plainest."""
    itemsets = itemsets.distinct()
    covers = itemsets.covers(matrix.bits)
    support, evidence = _weighed_evidence(covers, target, rows)
    extras = np.array(
        [_extra_cost(item, likeness) for item in matrix.conditions or ()], dtype=np.int64
    )
    percents = np.diff(np.append(0, np.cumsum(extras[itemsets.items]))[itemsets.offsets])
    costs = 1 + _LENGTH_COST * (itemsets.lengths - 1) + percents / 100

    # A pattern and its opposite make the same model. The narrower one leaves a more typical base.
    every_row = pack(np.ones(matrix.n_rows, dtype=bool))
    splits = np.where(covers[:, :1] & np.uint64(1), covers ^ every_row, covers)
    first: dict[bytes, int] = {}
    for position in np.lexsort((support, costs)):
        if evidence[position] != 0:
            first.setdefault(splits[position].tobytes(), position)
    kept = np.fromiter(first.values(), np.intp, len(first))
    shares = support[kept] / rows.sum()
    return Candidates(
        itemsets.take(kept),
        np.ascontiguousarray(covers[kept].T),
        np.sign(evidence[kept]),
        costs[kept] * (4 * shares * (1 - shares)) ** _NARROWNESS_POWER,
    )


def _extra_cost(item: Condition, likeness: Mapping[str, float]) -> int:
    is_bound = item.scale is not None and item.scale.span(set(item.values))
    is_set = item.operator in ("in", "not in") and not is_bound
    alike = min(likeness.get(item.column, 0), 0.999)
    for_twin = round(_TWIN_PERCENT * alike / (1 - alike))
    return _SET_PERCENT * is_set + _NEGATION_PERCENT * (item.operator in _NEGATIONS) + for_twin


def _weighed_evidence(covers: Bits, target: Floats, rows: Floats) -> tuple[Floats, Floats]:
    by_word = np.ascontiguousarray(covers.T)
    support, hits = cover_sums(by_word, rows), cover_sums(by_word, rows * target)
    evidence = _evidence(support, hits, rows.sum(), (rows * target).sum())
    return support, np.where(np.abs(evidence) < 1e-4, 0, evidence)  # less is rounding


def _allowed(n_side: int, n_other: int, odds_ratio: int) -> Counts:
    least = max(_LEAST_ROWS, math.ceil(_LEAST_SHARE * n_side))
    limits = Constraints(least, min_growth=Fraction(n_side, n_other) * odds_ratio)
    return limits.allowed(n_side, n_other)


def _searches(ranking: Codes, imbalance: Counts, max_length: int) -> Iterator[tuple[Codes, int]]:
    """The items of each search, and the length of its patterns."""
    widths: dict[int, int] = {}
    for length, width in _ITEMS_BY_LENGTH.items():
        length = max_length if length == max(_ITEMS_BY_LENGTH) else min(length, max_length)
        widths[length] = max(widths.get(length, 0), min(width, len(ranking)))
    longest_by_width = {width: length for length, width in widths.items() if length > 1 and width}
    # Two columns that tell nothing alone show best in halves, so these take turns in the pairs.
    turns = np.minimum(np.arange(len(ranking)), imbalance[ranking].argsort(kind="stable").argsort())
    for_pairs = ranking[turns.argsort(kind="stable")]
    for width, length in longest_by_width.items():
        yield np.sort((for_pairs if length == 2 else ranking)[:width]), length


def _best_patterns(found: Arrays, items: Codes, n_side: int, n_rows: int) -> Itemsets:
    own_items, offsets, hits, others = found
    patterns = Itemsets(items.astype(np.int32)[own_items], offsets)
    lengths, hits = patterns.lengths, hits.astype(np.int64)
    merit = _merit(_evidence(hits + others, hits, n_rows, n_side), lengths)
    longer = np.flatnonzero(lengths > 1)
    return patterns.take(longer[_best(merit[longer], _MOST_PER_SEARCH)])


def _rank_items(matrix: ItemMatrix, side: Mask) -> Codes:
    """Items that favour this side first, taking turns so that no column crowds out the rest."""
    hits = count(matrix.bits & pack(side))
    evidence = _evidence(count(matrix.bits), hits, len(side), side.sum())
    assert matrix.conditions is not None
    taken: Counter[str] = Counter()
    for item in np.argsort(-evidence, kind="stable"):
        column = matrix.conditions[item].column
        taken[column] += 1
        evidence[item] /= taken[column] if evidence[item] > 0 else 1
    ranking = np.argsort(-evidence, kind="stable")
    return ranking[hits[ranking] >= max(_LEAST_ROWS, _LEAST_SHARE * side.sum())]


def _evidence(
    support: Counts | Floats, hits: Counts | Floats, n_rows: float, n_target: float
) -> Floats:
    """The root of chi-square up to a constant, negative for a pattern against the class."""
    surplus = hits - support * n_target / n_rows
    return np.asarray(surplus * n_rows / np.sqrt(np.maximum(support * (n_rows - support), 1)))


def _merit(evidence: Floats, lengths: Counts) -> Floats:
    """What decides which patterns are kept when there are too many."""
    return np.asarray(np.abs(evidence) / (1 + 0.15 * (lengths - 1)))


def _best(merit: Floats, most: int) -> Codes:
    return np.argsort(-merit, kind="stable")[:most]
