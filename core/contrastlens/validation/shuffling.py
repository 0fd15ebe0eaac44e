"""Labels that mean nothing, but hang together within groups as the real ones do."""

from typing import NamedTuple

import numpy as np

from contrastlens.items.matrix import Mask
from contrastlens.validation.splitting import Codes, Counts, Random, draw

_FEWEST_TO_SWAP = 20
_MOST_SIZE_BANDS = 10


class Shuffled(NamedTuple):
    """New labels. ``rows`` is None if they are for the same rows as before.

    A counted row is split between the classes, so then ``rows`` holds positions, most of them
    twice, with their new ``counts``.
    """

    is_target: Mask
    rows: Codes | None = None
    counts: Counts | None = None


def shuffle_counts(is_target: Mask, counts: Counts, random: Random) -> Shuffled:
    in_class = draw(counts, int(counts[is_target].sum()), random)
    return _split_rows(in_class, counts)


def shuffle_groups(
    is_target: Mask, groups: Codes, counts: Counts | None, random: Random
) -> Shuffled:
    """Each group takes the labels of another, stretched to its own size."""
    sizes = np.bincount(groups, counts).astype(np.int64)
    rates = np.bincount(groups, is_target if counts is None else is_target * counts) / sizes
    if np.isin(rates, (0, 1)).all():
        labels = random.permutation(rates == 1)[groups]
        return Shuffled(labels, None, counts)
    # A small group's rate is mostly luck, so it would make a large group look too uniform.
    in_class = np.rint(rates[_partners_of_like_size(sizes, random)] * sizes).astype(np.int64)
    if counts is not None:
        return _split_rows(random.binomial(counts, (in_class / sizes)[groups]), counts)
    order = np.lexsort((random.permutation(len(groups)), groups))
    place = np.empty(len(groups), dtype=np.int64)
    place[order] = np.arange(len(groups)) - np.repeat(sizes.cumsum() - sizes, sizes)
    return Shuffled(place < in_class[groups])


def _partners_of_like_size(sizes: Counts, random: Random) -> Codes:
    by_size = np.lexsort((random.permutation(len(sizes)), sizes))
    n_bands = min(max(len(sizes) // _FEWEST_TO_SWAP, 1), _MOST_SIZE_BANDS)
    partners = np.empty(len(sizes), dtype=np.intp)
    for band in np.array_split(by_size, n_bands):
        partners[band] = random.permutation(band)
    return partners


def _split_rows(in_class: Counts, counts: Counts) -> Shuffled:
    both = np.column_stack([counts - in_class, in_class])
    rows, is_target = np.nonzero(both)
    return Shuffled(is_target == 1, rows, both[rows, is_target])
