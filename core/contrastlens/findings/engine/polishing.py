"""Making a cut exact where that matters, and round where it does not."""

from collections.abc import Iterator, Sequence

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.engine.axes import Line, Rule, Term
from contrastlens.findings.engine.judging import Judge
from contrastlens.findings.engine.scanning import gains_between, votes_by_rank

_SLACK = 0.01  # of what the rule adds, or of what is left unexplained if that is less


def moved_ends(
    judge: Judge,
    term: Term,
    end: str,
    rest: Rule,
    others: Sequence[Rule],
    round_like: Sequence[Rule] | None,
) -> Iterator[Term]:
    """The term with its "low" or "high" end at the best place, or at round ones nearly as good.

    ``round_like`` asks for the latter, and holds the rules that are round already.
    """
    line, is_low, now = term.axis, end == "low", getattr(term, end)
    if not isinstance(line, Line) or line.is_fixed or np.isinf(now):
        return

    def at(cut: float) -> Term:
        return term._replace(low=cut) if is_low else term._replace(high=cut)

    standing, rows = judge.standing(others), judge.mask([*rest, at(-np.inf if is_low else np.inf)])
    ranks, running = votes_by_rank(line.in_order, line.positions, rows, judge.votes, standing)
    if len(values := line.positions[ranks]) < 2:
        return
    gaps = np.arange(1, len(values))
    lows, highs = (gaps, np.full_like(gaps, len(values))) if is_low else (0 * gaps, gaps)
    gains = gains_between(running, lows, highs, standing)
    if round_like is None:
        yield at(values[gains.argmax()])
        return
    best = int((np.searchsorted(values, now, side="right") - 1).clip(0, len(gains) - 1))
    slack = _SLACK * min(gains[best], judge.unexplained([*others, rest | {term}]))
    is_good = gains >= gains[best] - prices.MARGIN - max(slack, 0)
    against = (running[highs, :, 1] - running[lows, :, 1]).sum(axis=1)
    if against[best] < 1e-9:  # "no exceptions" is worth more than a round number
        is_good &= against < 1e-9
    for cut in _round_cuts(line, values, is_good, best, round_like):
        gap = int(np.searchsorted(values, cut, side="right")) - 1
        if 0 <= gap < len(gains) and is_good[gap]:
            yield at(cut)


def _round_cuts(
    line: Line, values: Floats, is_good: np.ndarray, best: int, others: Sequence[Rule]
) -> Iterator[float]:
    """The plainest first. Two rules that cut at nearly the same place name the same number."""
    terms = (it for rule in others for it in rule if it.axis is line)
    yield from sorted(cut for it in terms for cut in (it.low, it.high))
    good, bad = np.flatnonzero(is_good), np.flatnonzero(~is_good)
    near = bad[bad < best].max(initial=-1) + 1, bad[bad > best].min(initial=len(is_good))
    for low, high in ((good[0], good[-1] + 1), near, (best, best + 1)):
        yield line.plainest(values[low], values[high])
