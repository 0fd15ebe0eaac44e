"""Whether a pattern's conditions do more than the luckiest of all that were tried."""

import math
from collections.abc import Collection
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import ndtri_exp

from contrastlens.findings.key.candidates import Floats
from contrastlens.findings.key.tally import Itemset, Tally, rate_of
from contrastlens.mining.measures import log_likelihood

_RISK_BY_LENGTH = (0.02, 0.005, 0.002)  # that noise gives a finding
_RISK_OF_PADDING = 0.02  # that a finding gets a condition by luck
_LEAST_POINTS = 0.03
_LEAST_ODDS = 1.25
_LEAST_ODDS_ALONE = 1.1
_CONTINUITY = np.array([-0.5, 0.5])


def split_gain(part: Floats, whole: Floats) -> Any:
    """The log-likelihood gained by giving a part of the rows a rate of its own."""
    return _log_likelihood(part) + _log_likelihood(whole - part) - _log_likelihood(whole)


class Luck:
    """Bonferroni's correction of a one-sided likelihood-ratio test, over every way to choose.

    ``strides`` says, for each class, how many rows a sampled row stands for. It is still only one
    row of evidence.
    """

    def __init__(self, tally: Tally, n_columns: int, strides: Floats) -> None:
        self._strides = strides
        self._inflation = float(np.average(strides, weights=1 / tally.total))  # of a gain by chance
        self._tally, self._log_columns = tally, math.log(max(n_columns, 1))
        self._verdicts: dict[Itemset, bool] = {}
        self.least_gain = self._inflation * _gain_at(math.log(_RISK_OF_PADDING) - self._log_columns)

    def is_beaten_by(self, pattern: Itemset) -> bool:
        """Whether it is purer than each of its subsets, the empty one too, by more than luck."""
        if pattern not in self._verdicts:
            subsets = (it for size in range(len(pattern)) for it in combinations(pattern, size))
            self._verdicts[pattern] = all(self._beats(pattern, subset) for subset in subsets)
        return self._verdicts[pattern]

    def is_added_beyond(self, gain: float, pattern: Itemset, listed: Collection[Itemset]) -> bool:
        """Whether its gain to a list is more than luck among the columns that are new there."""
        candidates = self._tally.candidates
        known = {candidates[item].feature.name for finding in listed for item in finding}
        new = [item for item in pattern if candidates[item].feature.name not in known]
        log_tries = self._log_tries(new) if new else self._log_columns
        return gain >= self._inflation * _gain_at(math.log(_RISK_OF_PADDING) - log_tries)

    def _beats(self, pattern: Itemset, subset: Itemset) -> bool:
        part = self._tally.count(pattern) + _CONTINUITY * self._strides
        whole = self._tally.count(subset)
        if part[0] <= 0 or part[1] > whole[1] or not self._is_clearly_purer(part, whole, subset):
            return False
        risk = _RISK_OF_PADDING if subset else _RISK_BY_LENGTH[len(pattern) - 1]
        log_chance = math.log(risk) - self._log_tries(set(pattern) - set(subset))
        gain = split_gain(part / self._strides, whole / self._strides)
        return bool(gain >= _gain_at(log_chance))

    def _is_clearly_purer(self, part: Floats, whole: Floats, subset: Itemset) -> bool:
        """In a long table, trimming a few odd rows is beyond luck, yet not worth a condition."""
        rate, before, overall = rate_of(part), rate_of(whole), self._tally.base_rate
        odds = _LEAST_ODDS if subset else _LEAST_ODDS_ALONE
        points = min(_LEAST_POINTS, 0.2 * overall, 0.2 * (1 - overall)) if subset else 0
        return bool(rate * (1 - before) > odds * before * (1 - rate) and rate > before + points)

    def _log_tries(self, items: Collection[int]) -> float:
        each = [self._tally.candidates[item].log_tries + self._log_columns for item in items]
        return max(sum(each) - math.lgamma(len(items) + 1), *each)  # order does not matter


def _gain_at(log_chance: float) -> float:
    return float(ndtri_exp(log_chance)) ** 2 / 2


def _log_likelihood(counts: Floats) -> Any:
    counts = counts.clip(0)  # rounding can leave a hair below 0
    return log_likelihood(counts[..., 0], counts[..., 1])
