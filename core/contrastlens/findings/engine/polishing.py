"""Making each cut exact where that matters, and round where it does not."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from contrastlens.evidence import prices
from contrastlens.findings.engine.axes import Line, Rule, Term
from contrastlens.findings.engine.judging import Judge
from contrastlens.findings.engine.scanning import gains_between

End = Literal["low", "high"]

_SLACK = 0.01  # of what the rule adds, or of what is left unexplained if that is less


def polished(
    judge: Judge,
    term: Term,
    rest: Rule,
    others: Sequence[Rule],
    is_sound: Callable[[Rule], bool],
    is_round: bool,
) -> Rule:
    """The rule of this term and the rest, with each end of the term moved."""
    ends: tuple[End, ...] = ("low", "high")
    for end in ends if isinstance(term.axis, Line) and not term.axis.is_fixed else ():
        if np.isfinite(getattr(term, end)):
            moved = [
                _with_end(term, end, cut) for cut in _cuts(judge, term, end, rest, others, is_round)
            ]
            term = next((it for it in moved if is_sound(rest | {it})), term)
    return rest | {term}


def _with_end(term: Term, end: End, cut: float) -> Term:
    return replace(term, low=cut) if end == "low" else replace(term, high=cut)


def _cuts(
    judge: Judge, term: Term, end: End, rest: Rule, others: Sequence[Rule], is_round: bool
) -> Iterator[float]:
    """Places for one end of a term that do about as well as the best one, the plainest first."""
    line, standing = term.axis, judge.standing(others)
    assert isinstance(line, Line)
    opened = _with_end(term, end, -np.inf if end == "low" else np.inf)
    rows = np.flatnonzero(judge.mask([*rest, opened]))
    positions = line.positions[rows]
    values, ranks = np.unique(positions, return_inverse=True)
    n_values, n_parts = len(values), len(standing.votes)
    if n_values < 2:
        return
    cells = (ranks + 1) * n_parts + standing.part_of[rows]
    by_value = [np.bincount(cells, it, (n_values + 1) * n_parts) for it in judge.votes[rows].T]
    running = np.stack(by_value, axis=-1).reshape(-1, n_parts, 2).cumsum(axis=0)
    gaps = np.arange(1, n_values)
    lows, highs = (gaps, np.full_like(gaps, n_values)) if end == "low" else (0 * gaps, gaps)
    gains = gains_between(running, lows, highs, standing)
    now = np.searchsorted(values, getattr(term, end), side="right") - 1
    best = int(now.clip(0, len(gains) - 1) if is_round else gains.argmax())
    if gains[best] == -np.inf:
        return
    if not is_round:
        yield values[best]
        return
    unexplained = judge.unexplained([*others, rest | {term}])
    is_good = gains >= gains[best] - prices.MARGIN - _SLACK * min(gains[best], unexplained)
    against = (running[highs, :, 1] - running[lows, :, 1]).sum(axis=1)
    if against[best] < 1e-9:  # "no exceptions" is worth more than a round number
        is_good &= against < 1e-9
    good, bad = np.flatnonzero(is_good), np.flatnonzero(~is_good)
    near = bad[bad < best].max(initial=-1) + 1, bad[bad > best].min(initial=len(gains))
    # Two rules that cut a column at nearly the same place should name the same number.
    named = sorted(
        cut for rule in others for it in rule if it.axis is line for cut in (it.low, it.high)
    )
    spans = ((good[0], good[-1] + 1), near, (best, best + 1))
    for cut in (*named, *(line.plainest(values[low], values[high]) for low, high in spans)):
        gap = int(np.searchsorted(values, cut, side="right")) - 1
        if 0 <= gap < len(gains) and is_good[gap]:
            yield cut
