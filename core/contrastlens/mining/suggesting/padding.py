"""Whether a condition earns its place in a pattern, or only pads it."""

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import gain_if_higher, pair
from contrastlens.items.matrix import Mask
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.suggesting.matching import MatchCounter, Positions

# On a long table nearly everything beats luck, so a condition must also matter to its pattern.
_SHARE_OF_PATTERN = 0.05


def luck(n_items: int) -> float:
    """About the most gain that the best of so many conditions has by chance."""
    return max(prices.of_choice(n_items), prices.MARGIN)


def is_padded(patterns: PatternSet, positions: Positions, classes: MatchCounter) -> Mask:
    """Which patterns have a condition that tells little among the rows that the others match.

    ``classes`` counts the target rows and the other rows. A required item is never padding.
    """
    counts = pair(patterns.positive_support[positions], patterns.negative_support[positions])
    own = gain_if_higher(counts, (patterns.n_positive, patterns.n_negative))
    price = np.maximum(luck(patterns.matrix.n_items), _SHARE_OF_PATTERN * own)
    required = [item for group in patterns.require for item in group]
    lengths = patterns.lengths[positions]
    # A few rows can make each condition look needed, and still be luck as a whole.
    padded: Mask = own < (lengths - len(patterns.require)) * luck(patterns.matrix.n_items)
    for place in range(lengths.max(initial=0)):
        open_ = np.flatnonzero(~padded & (lengths > place))
        items = patterns.items[patterns.offsets[positions[open_]] + place]
        open_ = open_[~np.isin(items, required)]
        wider = classes.count(patterns, positions[open_], without=place)
        padded[open_] = gain_if_higher(counts[open_], wider.T) < price[open_]
    return padded
