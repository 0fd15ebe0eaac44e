"""The outcome over time: whether it drifts, and whether a pattern is steady, new or fading."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, gain, pair, rate_of
from contrastlens.items.matrix import Mask
from contrastlens.notes import Note, Remedy
from contrastlens.validation.splitting import Codes
from contrastlens.validation.structure import RowStructure
from contrastlens.validation.times import read_times
from contrastlens.validation.worth import Observations
from contrastlens.wording import percent, quote

Verdict = Literal["steady", "new", "fading"]

_MOST_PERIODS = 8
_FEWEST_ROWS_A_PERIOD = 50
_MOST_DATE_COLUMNS = 5
_DRIFT_RATIO = 1.3  # of odds; a long table makes any difference significant
_RARER = 4


@dataclass(frozen=True, eq=False)
class Trend:
    """A pattern over time.

    ``periods`` has ``start``, ``end``, the matching ``rows``, their class ``rate`` or mean with its
    interval ``low`` to ``high`` (blank if none match), and the ``overall`` one of that period.
    """

    column: str
    verdict: Verdict
    periods: pd.DataFrame

    def words(self, column: str | None = None) -> str:
        """As in "steady along joined". ``column`` is another name for the date."""
        verdict = "new of late" if self.verdict == "new" else self.verdict
        return f"{verdict} along {column or self.column}"


@dataclass(frozen=True, eq=False)
class Timeline:
    """Rows and their outcomes, in periods of about equal size."""

    moments: pd.Series
    outcomes: Observations

    @property
    def column(self) -> str:
        return str(self.moments.name)

    @property
    def drift_note(self) -> Note | None:
        """If the outcome changes over time by more than luck, and by enough to matter."""
        rates = rate_of(self._sums(self.outcomes.votes))
        low, high = rates.min(), rates.max()
        is_large = high * (1 - low) >= _DRIFT_RATIO * low * (1 - high)
        if not (is_large and prices.pays(self.drift_gain, prices.of_range(len(rates)))):
            return None
        what = f"The outcome drifts along {quote(self.column)}"
        if self.outcomes.is_class:
            shown = self.outcomes.means(self._in_period)
            what += f", between {percent(shown.min())} and {percent(shown.max())}"
        return Note(
            f"{what}, so rows held out at random may flatter the results.",
            "drift",
            [self.column],
            Remedy("Test on later rows", {"time": self.column}),
        )

    @cached_property
    def drift_gain(self) -> float:
        """Of the run of periods that differs most from the others."""
        votes = self._sums(self.outcomes.votes)
        runs = [votes[start:end].sum(axis=0) for start, end in combinations(range(len(votes)), 2)]
        return float(gain(runs, votes.sum(axis=0)).max()) if runs else 0.0

    def trend(self, matches: Mask, other_side: bool = False) -> Trend:
        """On the ``other_side``, the pattern stands for the rest, or for a low amount."""
        outcomes, within = self.outcomes, self._in_period & matches
        if other_side and outcomes.is_class:
            outcomes = replace(outcomes, values=~outcomes.values.astype(bool))
        low, high = outcomes.intervals(within)
        ends = self.moments[self._period >= 0].groupby(self._period[self._period >= 0])
        periods = {
            "start": ends.min().array,
            "end": ends.max().array,
            "rows": (within @ outcomes.counts).astype(np.int64),
            "rate": outcomes.means(within),
            "low": low,
            "high": high,
            "overall": outcomes.means(self._in_period),
        }
        return Trend(self.column, self._verdict(matches, other_side), pd.DataFrame(periods))

    def _verdict(self, matches: Mask, other_side: bool) -> Verdict:
        """Compares the rows before and after each boundary that leaves a quarter on both sides."""
        votes = self.outcomes.votes[:, :: -1 if other_side else 1]
        by_row = np.column_stack([votes, self.outcomes.worth])
        cells = np.stack([self._sums(by_row * side[:, None]) for side in (matches, ~matches)], 1)
        margin = max(len(cells) // 4, 1)
        halves = [
            (cells[:cut].sum(axis=0), cells[cut:].sum(axis=0))
            for cut in range(margin, len(cells) - margin + 1)
        ]
        price = prices.of_cut(len(halves))
        if any(_is_far_weaker(late, early, price) for early, late in halves):
            return "fading"
        is_new = any(_is_far_weaker(early, late, price) for early, late in halves)
        return "new" if is_new else "steady"

    @cached_property
    def _period(self) -> Codes:
        """From 0 up, or -1 for an undated row. Rows of one moment share a period."""
        times = read_times(self.moments)
        is_dated = ~np.isnan(times)
        _, moment_of = np.unique(times[is_dated], return_inverse=True)
        rows = np.bincount(moment_of, self.outcomes.counts[is_dated])
        n_periods = min(max(rows.sum() // _FEWEST_ROWS_A_PERIOD, 2), _MOST_PERIODS)
        places = (rows.cumsum() - rows / 2) * n_periods // rows.sum()
        period = np.full(len(is_dated), -1, dtype=np.intp)
        period[is_dated] = np.unique(places, return_inverse=True)[1][moment_of]
        return period

    @property
    def _in_period(self) -> Mask:
        return np.equal.outer(np.arange(self._period.max() + 1), self._period)

    def _sums(self, by_row: Floats) -> Floats:
        return np.column_stack([np.bincount(self._period + 1, it)[1:] for it in by_row.T])


def find_timeline(
    times: pd.DataFrame, outcome: ArrayLike, structure: RowStructure, per: ArrayLike | None = None
) -> Timeline | None:
    """Along that one of these columns of times on which the outcome drifts most."""
    outcomes = structure.outcomes(outcome, per)
    timelines = [Timeline(times[name], outcomes) for name in times.columns[:_MOST_DATE_COLUMNS]]
    drifting = [timeline for timeline in timelines if timeline.drift_note]
    return max(drifting, key=lambda it: it.drift_gain, default=next(iter(timelines), None))


def _is_far_weaker(now: Floats, then: Floats, price: float) -> bool:
    """Whether a pattern is much rarer, or has under half the effect.

    Each time has the votes for, the votes against and the rows, inside the pattern and outside.
    """
    rows_now, rows_then = now[:, 2], then[:, 2]
    if rate_of(rows_now) * _RARER < rate_of(rows_then):
        return prices.pays(gain(rows_now, rows_now + rows_then), price)
    votes = np.array([now, then])[..., :2] + 0.5
    effects, gaps = np.log(votes) @ pair(1, -1) @ pair(1, -1), rate_of(votes) @ pair(1, -1)
    gained = (effects[1] - effects[0]) ** 2 / (2 * (1 / votes).sum())
    # Where a rule has no exceptions, the odds ratio only reflects the number of rows.
    return bool(gaps[0] < gaps[1] and effects[0] < effects[1] / 2 and prices.pays(gained, price))
