"""For every axis, the term that would add most to a list as the next condition of a rule."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import helper, kernel
from contrastlens.evidence.likelihood import Floats

Ints = NDArray[Any]
Flags = NDArray[np.bool_]

_LANES = 4
_PRIOR_ROWS = 10  # hold a small category back when categories are ranked


class Layout(NamedTuple):
    """All axes side by side. Axis a has the slots from ``starts[a]``, one for each bin from 0."""

    slots: Ints  # rows by axes
    starts: Ints
    is_ordered: Flags
    prices: Floats  # by slot, as ``Axis.prices``
    votes: Floats


class Standing(NamedTuple):
    """A list's parts: the rows of each rule that no stronger one has, and last the rest."""

    part_of: Ints
    votes: Floats
    fits: Floats  # each part's log-likelihood
    strengths: Floats  # how far each whole rule's rate is from the overall one; -1 for the rest
    base_rate: float
    low_price: float  # what a rule with a low rate pays besides; infinite if none is wanted


@kernel
def scan(layout: Layout, standing: Standing, rows: Flags) -> tuple[Floats, Flags]:
    """Each axis's best gain less its price, and which slots that term picks among these rows."""
    votes = np.zeros((layout.starts[-1], len(standing.votes), 2))
    listed, n_listed = np.empty(len(rows) + 1, dtype=np.uint32), 0
    for row in range(len(rows)):  # without a branch, which would be mispredicted
        listed[n_listed] = row
        n_listed += rows[row]
    for row in listed[:n_listed]:
        part, pro, con = standing.part_of[row], layout.votes[row, 0], layout.votes[row, 1]
        for axis in range(len(layout.is_ordered)):
            slot = layout.slots[row, axis]
            old_pro, old_con = votes[slot, part, 0], votes[slot, part, 1]
            votes[slot, part, 0], votes[slot, part, 1] = old_pro + pro, old_con + con
    worths = np.empty(len(layout.is_ordered))
    picked = np.zeros(len(votes), dtype=np.bool_)
    for axis in range(len(worths)):
        first, stop = layout.starts[axis], layout.starts[axis + 1]
        own, price, picks = votes[first:stop], layout.prices[first:stop], picked[first:stop]
        if layout.is_ordered[axis]:
            worths[axis] = _best_run(own, price, standing, picks)
        else:
            worths[axis] = _best_set(own, price, standing, picks)
    return worths, picked


@kernel
def votes_by_part(part_of: Ints, votes: Floats, n_parts: int) -> Floats:
    lanes = np.zeros((_LANES, n_parts, 2))  # so that no sum waits for the one before
    for row in range(len(part_of)):
        lanes[row % _LANES, part_of[row], 0] += votes[row, 0]
        lanes[row % _LANES, part_of[row], 1] += votes[row, 1]
    for lane in range(1, _LANES):
        for part in range(n_parts):
            lanes[0, part, 0] += lanes[lane, part, 0]
            lanes[0, part, 1] += lanes[lane, part, 1]
    sums: Floats = lanes[0]
    return sums


@kernel
def votes_by_rank(
    in_order: Ints, positions: Floats, rows: Flags, votes: Floats, standing: Standing
) -> tuple[Ints, Floats]:
    """One of these rows for each of their values, and the running totals of votes by part."""
    firsts, n_values = np.empty(len(in_order), dtype=np.int64), 0
    for row in in_order:
        if rows[row] and (n_values == 0 or positions[row] > positions[firsts[n_values - 1]]):
            firsts[n_values], n_values = row, n_values + 1
    running, rank = np.zeros((n_values + 1, len(standing.votes), 2)), 0
    for row in in_order:
        if rank < n_values and row == firsts[rank]:
            rank += 1
            for part in range(len(standing.votes)):
                running[rank, part, 0] = running[rank - 1, part, 0]
                running[rank, part, 1] = running[rank - 1, part, 1]
        if rows[row]:
            running[rank, standing.part_of[row], 0] += votes[row, 0]
            running[rank, standing.part_of[row], 1] += votes[row, 1]
    return firsts[:n_values], running


@kernel
def gains_between(running: Floats, lows: Ints, highs: Ints, standing: Standing) -> Floats:
    """What the rows between each pair of running totals would add to the list."""
    gains = np.empty(len(lows))
    for at in range(len(lows)):
        gains[at] = _gain(running, lows[at], highs[at], standing)
    return gains


@helper
def _best_run(votes: Floats, price: Floats, standing: Standing, picks: Any) -> float:
    n_bins = len(votes) - 1
    running = _running(votes, np.arange(1, n_bins + 1))
    surplus, weight = _surplus(running, standing)
    # The gain is dear, so a range starts from its quadratic approximation, and then each end moves.
    low, high, most = 0, n_bins, 0.0
    for start in range(1, n_bins):
        for stop in range(start + 1, n_bins):
            rise = surplus[stop] - surplus[start]
            promise = rise * rise / (weight[stop] - weight[start] + _PRIOR_ROWS)
            if promise > most and (rise > 0 or standing.low_price < np.inf):
                low, high, most = start, stop, promise
    best, best_low, best_high = -np.inf, 0, 0
    for turn in range(4):
        end = (0, n_bins, low, high)[turn]
        for other in range(n_bins + 1):
            start, stop = min(end, other), max(end, other)
            n_cuts = (start > 0) + (stop < n_bins)
            if start < stop and n_cuts == 1 + turn // 2:
                worth = _gain(running, start, stop, standing) - price[n_cuts]
                if worth > best + 1e-9:
                    best, best_low, best_high = worth, start, stop
    for at in range(best_low, best_high):
        picks[at + 1] = True
    return best


@helper
def _best_set(votes: Floats, price: Floats, standing: Standing, picks: Any) -> float:
    """One category, all but one, or those with the highest or the lowest rates."""
    surplus, weight = _surplus(votes, standing)
    n_bins = len(votes) - 1
    order, n_seen = np.empty(n_bins, dtype=np.int64), 0
    keys = np.empty(n_bins)
    for at in range(n_bins):
        keys[at] = -surplus[at + 1] / (weight[at + 1] + _PRIOR_ROWS)
    for at in _ranking(keys):
        if weight[at + 1] > 0:
            order[n_seen], n_seen = at + 1, n_seen + 1
    twice = np.empty(2 * n_seen, dtype=np.int64)  # so that "all but one" is a run too
    for at in range(2 * n_seen):
        twice[at] = order[at % n_seen]
    running = _running(votes, twice)
    best, best_start, best_size = -np.inf, 0, 0
    for at in range(n_seen):
        for start, size in ((at, 1), (0, at + 1), (at, n_seen - at), (at + 1, n_seen - 1)):
            if size == 1 or 0 < size < n_seen:
                worth = (
                    _gain(running, start, start + size, standing)
                    - price[_members(size, n_seen, n_bins)]
                )
                if worth > best + 1e-9:
                    best, best_start, best_size = worth, start, size
    for at in range(n_seen):
        picks[twice[best_start + at]] = at < best_size
    if _members(best_size, n_seen, n_bins) > best_size:
        for at in range(1, n_bins + 1):
            picks[at] |= weight[at] == 0
    return best


@helper
def _members(size: int, n_seen: int, n_bins: int) -> int:
    """Of a large set the others are listed, so the categories that these rows lack pass too."""
    return size + n_bins - n_seen if size > 1 and 2 * size > n_seen else size


@helper
def _gain(running: Floats, low: int, high: int, standing: Standing) -> float:
    """The rule takes its rows from the parts of weaker rules, and must stand out from the rest."""
    n_parts = len(standing.votes)
    pro = con = 0.0
    for part in range(n_parts):
        pro += running[high, part, 0] - running[low, part, 0]
        con += running[high, part, 1] - running[low, part, 1]
    if pro + con < 1e-9:
        return -np.inf
    lead = pro / (pro + con) - standing.base_rate
    price = 0.0 if lead > 0 else standing.low_price
    if price == np.inf:
        return -np.inf
    gain = pro = con = left_pro = left_con = 0.0
    for part in range(n_parts):
        if abs(lead) > standing.strengths[part]:
            taken_pro = running[high, part, 0] - running[low, part, 0]
            taken_con = running[high, part, 1] - running[low, part, 1]
            had_pro, had_con = standing.votes[part, 0], standing.votes[part, 1]
            left_pro, left_con = had_pro - taken_pro, had_con - taken_con
            if taken_pro + taken_con > 0:
                gain += _log_likelihood(left_pro, left_con) - standing.fits[part]
                pro, con = pro + taken_pro, con + taken_con
    if lead * (pro * left_con - con * left_pro) < 0:
        return -np.inf
    return gain + _log_likelihood(pro, con) - price


@helper
def _log_likelihood(pro: float, con: float) -> float:
    if pro <= 1e-9 or con <= 1e-9:
        return 0.0
    return pro * math.log(pro / (pro + con)) + con * math.log(con / (pro + con))


@helper
def _running(votes: Floats, order: Ints) -> Floats:
    running = np.zeros((len(order) + 1, votes.shape[1], 2))
    for at in range(len(order)):
        for part in range(votes.shape[1]):
            for side in range(2):
                running[at + 1, part, side] = running[at, part, side] + votes[order[at], part, side]
    return running


@helper
def _surplus(votes: Floats, standing: Standing) -> tuple[Floats, Floats]:
    """The votes for, beyond those that the list expects; and all votes."""
    surplus, weight = np.zeros(len(votes)), np.zeros(len(votes))
    for part in range(votes.shape[1]):
        rate = standing.votes[part, 0] / max(
            standing.votes[part, 0] + standing.votes[part, 1], 1e-9
        )
        for at in range(len(votes)):
            cast = votes[at, part, 0] + votes[at, part, 1]
            surplus[at] += votes[at, part, 0] - rate * cast
            weight[at] += cast
    return surplus, weight


@helper
def _ranking(keys: Floats) -> Ints:
    """Shell's sort: numba takes seconds to compile ``argsort``, and users wait for this kernel."""
    order, gap = np.arange(len(keys)), len(keys)
    while gap > 1:
        gap = gap // 3 + (gap > 2) if gap > 2 else 1
        for at in range(gap, len(keys)):
            while at >= gap and keys[order[at - gap]] > keys[order[at]]:
                order[at], order[at - gap] = order[at - gap], order[at]
                at -= gap
    return order
