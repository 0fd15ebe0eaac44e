"""Making each condition exact where that matters, and round or short where it does not."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from contrastlens.findings.key.candidates import SHORT_SET, among, positions_of, threshold
from contrastlens.findings.key.scoring import Scorer
from contrastlens.findings.key.tally import Itemset, rate_of

_NOISE = 2.0  # a log-likelihood this much lower is as good: the best cut is about that lucky
_SLACK = 0.01  # of what the finding adds, or of what is left unexplained if that is less


def polish(
    scorer: Scorer, findings: Sequence[Itemset], settled: Collection[Itemset] = ()
) -> list[Itemset]:
    polished = list(findings)
    for place, finding in enumerate(findings):
        for item in () if finding in settled else finding:
            others = polished[:place] + polished[place + 1 :]
            rest = tuple(other for other in polished[place] if other != item)
            slot = _Slot(scorer, others, rest, item)
            polished[place] = slot.filled_by(slot.neatest())
    return polished


class _Slot:
    """One condition's place in a finding, with all else held still."""

    def __init__(self, scorer: Scorer, others: list[Itemset], rest: Itemset, item: int) -> None:
        self._scorer, self._tally = scorer, scorer.tally
        self._others, self._rest, self._item = others, rest, item
        self._candidate = self._tally.candidates[item]
        adds, unexplained = self._gain(item), -scorer.fit([*others, self.filled_by(item)])
        self._slack = _NOISE + _SLACK * max(min(adds, unexplained), 0)

    def filled_by(self, item: int) -> Itemset:
        return tuple(sorted((*self._rest, item)))

    def neatest(self) -> int:
        if self._candidate.side in ("low", "high") and not self._candidate.is_fixed:
            return self._roundest_cut()
        return self._shortest_set() if self._candidate.members else self._item

    def _roundest_cut(self) -> int:
        candidate, tally = self._candidate, self._tally
        values, matched = self._counts_at_every_cut()
        if len(values) < 2:
            return self._item
        gains, stands_out = self._scorer.gains(self._scorer.parts(self._others), matched)
        gains = np.where(stands_out, gains, -np.inf)
        best, counts = int(gains.argmax()), matched.sum(axis=1)
        is_good = gains >= gains[best] - self._slack
        if rate_of(counts[best]) == 1:  # "no exceptions" is worth more than a round number
            is_good &= counts[:, 1] == 0
        bad = np.flatnonzero(~is_good)
        low, high = bad[bad < best].max(initial=-1) + 1, bad[bad > best].min(initial=len(gains))
        good = np.flatnonzero(is_good)
        widest_first = [(good[0], good[-1] + 1), (low, high), (best, best + 1)]
        cuts = [
            threshold(candidate.feature, candidate.side, values[first], values[last])
            for first, last in widest_first
        ]
        # Two findings that cut a column at nearly the same place should name the same number.
        used = [
            item
            for item in sorted({item for finding in self._others for item in finding})
            if item >= len(self._scorer.prices)  # polished already
            and (tally.candidates[item].feature, tally.candidates[item].side)
            == (candidate.feature, candidate.side)
        ]
        fresh = tally.add([replace(candidate, condition=cut) for cut in cuts])
        least = gains[best] - self._slack - 1e-6
        most_exceptions = counts[good, 1].max() + 1e-6
        options = [
            it for it in (*used, *fresh) if tally.count(self.filled_by(it))[1] <= most_exceptions
        ]
        return next((item for item in options if self._does(item, least)), self._item)

    def _counts_at_every_cut(self) -> tuple[np.ndarray, np.ndarray]:
        """The column's values where the rest holds, and a count by part for each gap."""
        positions = positions_of(self._candidate.feature)
        covers = self._scorer.parts(self._others).covers & self._tally.cover(self._rest)
        members = [self._tally.members(cover) for cover in covers]
        found = positions[np.concatenate([rows for rows, _ in members])]
        values = np.unique(found[np.isfinite(found)])
        by_value = np.zeros((max(len(values), 1), len(covers), 2))
        for part, (rows, counts) in enumerate(members):
            is_known = ~np.isnan(positions[rows])
            ranks = np.searchsorted(values, positions[rows[is_known]]).clip(max=len(by_value) - 1)
            np.add.at(by_value[:, part], ranks, counts[is_known])
        if self._candidate.side == "low":
            return values, by_value.cumsum(axis=0)[:-1]
        return values, by_value[::-1].cumsum(axis=0)[::-1][1:]

    def _shortest_set(self) -> int:
        """Drops the listed categories that make no difference."""
        candidate, item = self._candidate, self._item
        least = self._gain(item) - self._slack
        members = set(candidate.members)
        listed = min(members, set(range(len(candidate.feature.levels))) - members, key=len)
        while 1 < len(listed) <= SHORT_SET:
            codes = sorted(listed)
            shorter = self._tally.add(
                [among(candidate.feature, [*members ^ {it}], candidate.log_tries) for it in codes]
            )
            best = max(shorter, key=self._gain)
            if not self._does(best, least):
                break
            dropped = {codes[shorter.index(best)]}
            item, members, listed = best, members ^ dropped, listed - dropped
        return item

    def _gain(self, item: int) -> float:
        fit = self._scorer.fit
        return fit([*self._others, self.filled_by(item)]) - fit(self._others)

    def _does(self, item: int, least_gain: float) -> bool:
        findings = [*self._others, self.filled_by(item)]
        return self._gain(item) >= least_gain and self._scorer.is_sound(findings)
