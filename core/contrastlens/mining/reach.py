"""The best that any pattern up to a length can reach: the edge of the support plane."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from contrastlens.control import Cancel, OnProgress
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines.database import Groups, build_database
from contrastlens.mining.frontier import Counts
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.running.collecting import Arrays
from contrastlens.mining.running.watch import Halted, Watch
from contrastlens.mining.suggesting.probing import Prober

_ALLOWANCE = 2_000_000_000  # a few seconds
_MOST_PER_PASS = 200_000  # by then a fresh start from the better curve is cheaper


@dataclass(frozen=True, eq=False)
class Reach:
    """Patterns that no other beats on both counts, from the purest to the broadest."""

    corners: PatternSet
    max_length: int | None
    is_proved: bool
    proved_length: int  # no pattern this short lies beyond the curve

    def including(self, patterns: PatternSet) -> "Reach":
        """A curve that is not proved may lie below patterns that a search has found."""
        return self if self.is_proved else replace(self, corners=_merged(self.corners, patterns))


def best_reach(
    matrix: ItemMatrix,
    is_target: Mask,
    max_length: int | None,
    require: Groups = (),
    *,
    allowance: int = _ALLOWANCE,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Reach:
    """Mine for patterns that beat the curve so far, length by length, until there are none.

    A pattern that beats the curve has a minimal part that does, so an empty search is a proof.
    If the allowance of work runs out, or on cancelling, the curve so far is returned.
    """
    P, N = matrix.class_sizes(is_target)
    db, watch = build_database(matrix, is_target, require, N), Watch(None, cancel, progress)
    prober, longest = Prober(allowance, watch, share=1), max_length or max(matrix.n_items, 1)
    nothing = np.zeros(0, dtype=np.int64)
    arrays = Arrays(nothing.astype(np.int32), np.zeros(1, dtype=np.int64), nothing, nothing)
    corners, proved, length = PatternSet(*arrays, matrix, is_target, Constraints()), 0, 1
    with suppress(Halted):
        while proved < longest and not prober.exhausted:
            watch.report(proved / longest, "Looking for the best that patterns can reach")
            probe = prober.search(db, _beating(corners, P, N), length, _MOST_PER_PASS)
            found = PatternSet(*probe.arrays(matrix.n_items), matrix, is_target, Constraints())
            corners = _merged(corners, found)
            # One step past a proved length, whatever beats the curve is minimal, and so was found.
            if probe.complete and (length == proved + 1 or not probe.found):
                has_paid = corners.lengths.max(initial=0) == length
                proved, length = length, length + 1 if has_paid else longest
    return Reach(corners, max_length, proved >= longest, proved)


def _beating(corners: PatternSet, P: int, N: int) -> Counts:
    """For each p, the largest n that would improve on these corners and on the whole table."""
    fewest = np.append(corners.negative_support, N)
    allowed: Counts = fewest[np.searchsorted(corners.positive_support, np.arange(P + 1))] - 1
    allowed[0] = -1
    return allowed


def _merged(corners: PatternSet, others: PatternSet) -> PatternSet:
    """Ties go to the corners, and then to the shorter."""
    others = others.take(_unbeaten(others))
    both = replace(
        corners,
        items=np.append(corners.items, others.items),
        offsets=np.append(corners.offsets, corners.offsets[-1] + others.offsets[1:]),
        positive_support=np.append(corners.positive_support, others.positive_support),
        negative_support=np.append(corners.negative_support, others.negative_support),
    )
    return both.take(_unbeaten(both))


def _unbeaten(patterns: PatternSet) -> Counts:
    order = np.lexsort((-patterns.positive_support, patterns.negative_support))
    most_so_far = np.maximum.accumulate(patterns.positive_support[order])
    return order[np.diff(most_so_far, prepend=0) > 0]
