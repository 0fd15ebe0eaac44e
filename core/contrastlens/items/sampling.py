"""Fewer rows that stand for a long table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.evidence.likelihood import Floats
from contrastlens.items.matrix import Counts

ROWS_FOR_A_GUESS = 5000  # about how rows hang together


def draw(weights: NDArray[Any], size: int) -> Counts:
    """How often each row is among ``size`` draws in proportion to its weight.

    Draws fall at even distances along the rows in a fixed random order, so a heavy row always
    gets its share, and neither a sorted nor a periodic table misleads.
    """
    order = np.random.RandomState(0).permutation(len(weights))
    running = weights[order].cumsum()
    taken = np.empty(len(weights), dtype=np.int64)
    taken[order] = np.diff(np.rint(running * (size / running[-1])), prepend=0)
    return taken


def thin(
    counts: NDArray[Any], most: int, classes: NDArray[Any] | None = None
) -> tuple[Counts, Floats]:
    """At most ``most`` of the rows that ``counts`` stand for, or so many of each class.

    Returns each row's count in the sample, and how many rows of the table each of those stands for.
    """
    taken, strides = counts.astype(np.int64), np.ones(len(counts))
    codes = np.zeros(len(counts), dtype=np.intp) if classes is None else classes.astype(np.intp)
    totals = np.bincount(codes, counts)
    for code in np.flatnonzero(totals > most):
        own = codes == code
        taken[own], strides[own] = draw(counts[own], most), totals[code] / most
    return taken, strides


def some_rows(n_rows: int, most: int, counts: NDArray[Any] | None = None) -> NDArray[np.intp]:
    """Rising positions of at most so many rows. A row with a count can come several times."""
    taken, _ = thin(np.ones(n_rows) if counts is None else counts, most)
    return np.repeat(np.arange(n_rows), taken)


def thin_votes(votes: Floats, most: int) -> tuple[NDArray[np.intp], Floats]:
    """The positions of at most so many rows, and votes for them that stand for all the rows.

    A row is drawn by how far it can move a rate, so heavy rows and a rare class are kept. The
    votes are then worth less, by the luck that drawing adds.
    """
    weights = votes.sum(axis=1)
    if len(rows := np.flatnonzero(weights)) <= most:
        return rows, votes[rows]
    rate = votes[:, 0].sum() / weights.sum()
    surplus = votes[:, 0] - rate * weights
    sway = np.abs(surplus) + weights * np.abs(surplus).sum() / weights.sum()
    chances = (most * sway / sway.sum()).clip(1e-300, 1)
    is_sure = chances == 1
    chances[~is_sure] *= (most - is_sure.sum()) / chances[~is_sure].sum()
    chances = chances.clip(max=1)
    rows = np.flatnonzero(draw(chances, round(chances.sum())) | is_sure)
    added_luck = surplus**2 @ (1 / chances - 1) / (weights.sum() * rate * (1 - rate))
    return rows, votes[rows] / (chances[rows, None] * (1 + added_luck))
