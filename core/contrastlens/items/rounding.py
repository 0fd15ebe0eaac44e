"""Round cuts, where a round one does as well."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from contrastlens.evidence.likelihood import BIT, gain
from contrastlens.items.cuts import Counts, Tally
from contrastlens.schema.kinds.base import MOST_ROUNDINGS
from contrastlens.schema.values import Value

_FREE = 1.5 * BIT  # well within what chance decides of a cut's place
_FREE_SHARE = 0.01  # of the cut's gain, which matters in a long table
_MOST_SHARE = 0.15  # of the gain, which matters for a weak cut
MOST_MOVED = 0.2  # of the rows on a cut's smaller side may change sides


def round_cuts(tally: Tally, cuts: Sequence[Value]) -> tuple[Value, ...]:
    """Ascending cuts, each rounded as far as the rows between its neighbours allow."""
    if not len(tally.values):
        return tuple(cuts)
    kind, rounded = tally.kind, list(cuts)
    numbers = kind.to_numbers(tally.values)
    running = np.vstack([np.zeros_like(tally.counts[:1]), tally.counts.cumsum(axis=0)])

    def below(cut: Value) -> Counts:
        return np.asarray(running[np.searchsorted(numbers, kind.to_number(cut), side="right")])

    for at, cut in enumerate(cuts):
        start = below(rounded[at - 1]) if at else running[0]
        whole = (below(cuts[at + 1]) if at + 1 < len(cuts) else running[-1]) - start
        for candidates in islice(kind.rounder(cut), MOST_ROUNDINGS):
            if cut in candidates:
                break
            losses = [_loss(whole, below(cut) - start, below(it) - start) for it in candidates]
            if min(losses, default=np.inf) < np.inf:
                rounded[at] = candidates[int(np.argmin(losses))]
                break
    return tuple(rounded)


def _loss(whole: Counts, before: Counts, after: Counts) -> float:
    """The gain lost by moving a cut, given the rows below it. Infinite if that is too many."""
    old, new = np.stack([before, whole - before]), np.stack([after, whole - after])
    if abs(after.sum() - before.sum()) > MOST_MOVED * old.sum(axis=1).min():
        return np.inf
    is_pure = np.count_nonzero(old, axis=1) == 1
    if (np.count_nonzero(new, axis=1)[is_pure] > 1).any():
        return np.inf  # a rule with no exceptions keeps none
    had, has = gain([before, after], whole)
    loss = float(had - has)
    return loss if loss <= min(_FREE + _FREE_SHARE * had, _MOST_SHARE * had) else np.inf
