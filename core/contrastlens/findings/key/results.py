"""Key findings, as tables and as sentences."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from contrastlens.findings.key.drivers import Driver, driver_of
from contrastlens.findings.key.finding import Finding
from contrastlens.findings.key.outcome import Outcome
from contrastlens.findings.listing import Listing
from contrastlens.items.features import Feature
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import percent, plural


@dataclass(frozen=True, eq=False, repr=False)
class KeyFindings(Listing[Finding]):
    """A few findings, the most telling first. ``str()`` gives them as sentences.

    For a class, ``to_frame()`` has ``pattern``, ``length``, ``positive_support``,
    ``negative_support``, ``confidence`` with its 95% interval ``low`` to ``high``, ``lift``,
    ``class_share``, ``coverage`` (the share of the class in this finding or an earlier one) and, if
    rows hang together, ``groups``. For an amount, ``rows``, ``mean``, ``low``, ``high``,
    ``median``, ``overall`` and ``share`` of the total come between the length and the coverage.

    Attributes
    ----------
    notes : list of str
        What was set aside or left out, and why there are fewer findings than were asked for.
    set_aside : dict
        The reason for each column that was set aside because it gives the outcome away.
    """

    outcome: Outcome
    telling: tuple[Feature, ...]  # the columns that matter alone, most first

    @property
    def rows(self) -> Labelled:
        return self.outcome.rows

    @property
    def is_other_side(self) -> bool:
        return self.outcome.is_other_side

    @cached_property
    def drivers(self) -> list[Driver]:
        """The columns that matter most alone, each with its rate or mean by value or bin."""
        return [driver_of(feature, self.outcome) for feature in self.telling]

    @cached_property
    def coverage(self) -> list[float]:
        """The share that each finding and those before it have together."""
        covered = np.logical_or.accumulate([finding.mask for finding in self])
        return [self.outcome.share(mask) for mask in covered]

    def heading(self, names: PlainNames = REAL_NAMES) -> str:
        return self.outcome.heading(names)

    def summary(self, names: PlainNames = REAL_NAMES) -> str:
        overall = self.outcome.summary(names)
        if not self.findings:
            return f"{overall} No group of rows stands out by more than chance would."
        these = "This finding covers" if len(self) == 1 else f"These {len(self)} findings cover"
        return f"{overall} {these} {percent(self.coverage[-1])} of {self.outcome.covered(names)}."

    def claim(self, finding: Finding, names: PlainNames = REAL_NAMES) -> tuple[str, str, str]:
        outcome, elsewhere = self.outcome, self.outcome.mean(~finding.mask)
        before, after = outcome.saying(names)
        if outcome.is_small(finding.value, elsewhere):
            value, other = outcome.texts(finding.value, elsewhere)
            return before, value, f"{after} ({other} elsewhere): real but small."
        value, overall = outcome.texts(finding.value, outcome.overall)
        is_all = outcome.shown.is_class and finding.value == 1
        return before, "all" if is_all else value, f"{after} ({overall} overall)."

    def facts(self, finding: Finding) -> list[str]:
        outcome = self.outcome
        size = f"{plural(finding.rows, 'row')} {self.rows.structure.source(finding.mask)}".strip()
        share = f"{percent(finding.share)} of {outcome.whole}{self._adds(finding)}"
        return [f"{size}, {share}", outcome.likely(*finding.interval), *outcome.facts(finding)]

    def span(self, finding: Finding) -> tuple[float, float]:
        return self.outcome.overall, finding.value

    def _adds(self, finding: Finding) -> str:
        """How it overlaps the findings before it."""
        place = self.findings.index(finding)
        for number, earlier in enumerate(self.findings[:place], start=1):
            if not (finding.mask & ~earlier.mask).any():
                return f" (all inside {number})"
        added = self.coverage[place] - (self.coverage[place - 1] if place else 0)
        return "" if percent(added) == percent(finding.share) else f" (adds {percent(added)})"

    def _columns(self) -> dict[str, Any]:
        columns = self.outcome.columns(self.findings) | {"coverage": np.array(self.coverage)}
        if self.rows.structure.groups is None:
            return columns
        return columns | {"groups": np.array([it.groups for it in self], dtype=np.int64)}
