"""Rates over time: whether the class drifts, and whether a pattern is steady, new or fading."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from contrastlens.items.matrix import Mask
from contrastlens.validation.evidence import Floats
from contrastlens.validation.splitting import Codes
from contrastlens.validation.structure import RowStructure
from contrastlens.validation.times import date_columns, read_times
from contrastlens.wording import percent

Verdict = Literal["steady", "new", "fading"]

_MOST_PERIODS = 8
_FEWEST_ROWS_A_PERIOD = 50
_MOST_DATE_COLUMNS = 5
_DRIFT_P = 0.001
_DRIFT_RATIO = 1.3  # of odds; a long table makes any difference significant
_BEYOND_LUCK = 3.0  # standard errors, allowing for the several cuts in time that are tried
_RARER = 4


@dataclass(frozen=True, eq=False)
class Trend:
    """A pattern over time.

    ``periods`` has ``start``, ``end``, the matching ``rows``, their class ``rate`` with its
    interval ``low`` to ``high`` (blank if none match), and the ``overall`` rate of that period.
    """

    column: str
    verdict: Verdict
    periods: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Timeline:
    """Labelled rows in periods of about equal size."""

    moments: pd.Series
    is_target: Mask
    structure: RowStructure

    @property
    def column(self) -> str:
        return str(self.moments.name)

    @property
    def drift_note(self) -> str | None:
        """A sentence, if the class rate changes over time by more than luck."""
        if self.drift_p_value > _DRIFT_P:
            return None
        rates = self._rates(np.ones_like(self.is_target))
        low, high = rates.min(), rates.max()
        if high * (1 - low) < _DRIFT_RATIO * low * (1 - high):
            return None
        return (
            f"The class rate drifts along {self.column!r}, between {percent(low)} and "
            f"{percent(high)}, so rows held out at random may flatter the results."
        )

    @cached_property
    def drift_p_value(self) -> float:
        hits, rows = self._worth(self.is_target), self._worth(np.ones_like(self.is_target))
        rate = hits.sum() / rows.sum()
        if len(rows) < 2 or not 0 < rate < 1:
            return 1.0
        chi2 = ((hits - rate * rows) ** 2 / rows).sum() / (rate * (1 - rate))
        return float(chdtrc(len(rows) - 1, chi2))

    def trend(self, matches: Mask) -> Trend:
        numbers = range(self._period.max() + 1)
        within = np.array([matches & (self._period == number) for number in numbers])
        low, high = self.structure.intervals(within, self.is_target)
        by_time = np.argsort(self._times, kind="stable")[: (self._period >= 0).sum()]
        edges = np.searchsorted(self._period[by_time], [*numbers, len(numbers)])
        periods = {
            "start": self.moments.iloc[by_time[edges[:-1]]].array,
            "end": self.moments.iloc[by_time[edges[1:] - 1]].array,
            "rows": self._sum(matches, self.structure.counts).astype(np.int64),
            "rate": self._rates(matches),
            "low": low,
            "high": high,
            "overall": self._rates(np.ones_like(matches)),
        }
        return Trend(self.column, self._verdict(matches), pd.DataFrame(periods))

    def _verdict(self, matches: Mask) -> Verdict:
        """Compares the rows before and after each boundary that leaves a quarter on both sides."""
        sides = (self.is_target, ~self.is_target)
        cells = np.array([self._worth(m & side) for m in (matches, ~matches) for side in sides])
        n_periods = cells.shape[1]
        margin = max(n_periods // 4, 1)
        halves = [
            (cells[:, :cut].sum(axis=1), cells[:, cut:].sum(axis=1))
            for cut in range(margin, n_periods - margin + 1)
        ]
        if any(_is_far_weaker(late, early) for early, late in halves):
            return "fading"
        return "new" if any(_is_far_weaker(early, late) for early, late in halves) else "steady"

    @cached_property
    def _times(self) -> Floats:
        return read_times(self.moments)

    @cached_property
    def _period(self) -> Codes:
        """From 0 up, or -1 for an undated row. Rows of one moment share a period."""
        is_dated, counts = ~np.isnan(self._times), self.structure.counts
        _, moment_of = np.unique(self._times[is_dated], return_inverse=True)
        rows = np.bincount(moment_of, None if counts is None else counts[is_dated])
        n_periods = min(max(rows.sum() // _FEWEST_ROWS_A_PERIOD, 2), _MOST_PERIODS)
        places = (rows.cumsum() - rows / 2) * n_periods // rows.sum()
        period = np.full(len(is_dated), -1, dtype=np.intp)
        period[is_dated] = np.unique(places, return_inverse=True)[1][moment_of]
        return period

    @cached_property
    def _evidence(self) -> Floats:
        return self.structure.evidence(self.is_target)

    def _sum(self, rows: Mask, weights: np.ndarray | None) -> Floats:
        values = rows if weights is None else rows * weights
        return np.bincount(self._period + 1, values)[1:].astype(float)

    def _worth(self, rows: Mask) -> Floats:
        return self._sum(rows, self._evidence)

    def _rates(self, matches: Mask) -> Floats:
        rows = self._sum(matches, self.structure.counts)
        hits = self._sum(matches & self.is_target, self.structure.counts)
        return hits / np.where(rows > 0, rows, np.nan)


def find_timeline(frame: pd.DataFrame, is_target: Mask, structure: RowStructure) -> Timeline | None:
    """Along the time column, or else along the date on which the class drifts most."""
    names = [structure.time_column] if structure.time_column else date_columns(frame)
    timelines = [Timeline(frame[name], is_target, structure) for name in names[:_MOST_DATE_COLUMNS]]
    drifting = [timeline for timeline in timelines if timeline.drift_note]
    return min(drifting, key=lambda it: it.drift_p_value, default=next(iter(timelines), None))


def _is_far_weaker(cells: Floats, other: Floats) -> bool:
    """Whether a pattern is much rarer, or has under half the effect. Cells are p, n, P-p, N-n."""
    matched, other_matched = cells[:2].sum(), other[:2].sum()
    expected = other_matched * cells.sum() / other.sum()
    spread = np.sqrt((matched + other_matched) * cells.sum() / other.sum())
    if matched * _RARER < expected and expected - matched > _BEYOND_LUCK * spread:
        return True
    (effect, variance), (other_effect, other_variance) = _log_odds(cells), _log_odds(other)
    is_beyond_luck = other_effect - effect > _BEYOND_LUCK * np.sqrt(variance + other_variance)
    # Where a rule has no exceptions, the odds ratio only reflects the number of rows.
    return bool(is_beyond_luck and _gap(cells) < _gap(other) and effect < other_effect / 2)


def _log_odds(cells: Floats) -> tuple[float, float]:
    smoothed = cells + 0.5
    return float(np.log(smoothed) @ [1, -1, -1, 1]), float((1 / smoothed).sum())


def _gap(cells: Floats) -> float:
    p, n, rest_p, rest_n = cells + 0.5
    return float(p / (p + n) - rest_p / (rest_p + rest_n))
