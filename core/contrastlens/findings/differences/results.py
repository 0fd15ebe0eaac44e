"""A difference in figures and sentences: the whole, its mix and rate, and where it lies."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from contrastlens.evidence.intervals import Z
from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.differences.kinds import Segment
from contrastlens.findings.differences.mix import Baseline
from contrastlens.findings.differences.sides import Gap, Sides
from contrastlens.findings.key.outcome import Outcome
from contrastlens.findings.listing import Group, Listing
from contrastlens.items.conditions import Condition, describe_briefly, describe_in_words
from contrastlens.items.matrix import Mask
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import listed, percent, percents, plural

_MOST_KINDS = 3
_LEAST_PART = 0.05  # of all that moved, for a kind of rows to be named
_LARGE_PART = 0.2  # of a finding's lead; if the mix moves its figures by more, that is said


class Part(NamedTuple):
    """One step of the waterfall."""

    label: str
    value: float
    is_mix: bool


@dataclass(frozen=True, eq=False, repr=False)
class KeyDifferences(Listing[Group]):
    """How two sides differ. ``str()`` gives it in sentences.

    ``to_frame()`` has ``pattern``, ``length``, the first side's ``rows_a`` and ``value_a``, the
    second's ``rows_b`` and ``value_b``, their ``difference`` with its 95% interval ``low`` to
    ``high``, the difference ``elsewhere``, and the finding's ``part`` of the whole difference.

    Attributes
    ----------
    difference, mix, rate : float
        The second side's value less the first's, and its two parts: from other kinds of rows, and
        from the same kinds behaving differently.
    interval : (float, float)
    notes : list of str
    """

    sides: Sides
    baseline: Baseline
    one_sided: tuple[Segment, ...]
    z: float  # standard errors that the whole's interval reaches

    @property
    def outcome(self) -> Outcome:
        return self.sides.outcome

    @property
    def rows(self) -> Labelled:
        return self.outcome.rows

    @property
    def side_names(self) -> tuple[str, str]:
        assert self.rows.side_names
        return self.rows.side_names

    @property
    def difference(self) -> float:
        return self.gap().value

    @property
    def interval(self) -> tuple[float, float]:
        return self.gap().interval(self.z)

    @property
    def rate(self) -> float:
        return sum(self._rate_parts)

    @property
    def mix(self) -> float:
        return self.difference - self.rate

    def gap(self, mask: Mask | None = None) -> Gap:
        return self.sides.gap(self.outcome.by_row, self.sides.everywhere if mask is None else mask)

    def values(self, mask: Mask | None = None) -> tuple[float, float]:
        """On the first side and on the second."""
        first, second = self.sides.split(self.sides.everywhere if mask is None else mask)
        return self.outcome.mean(first), self.outcome.mean(second)

    def span(self, finding: Group) -> tuple[float, float]:
        return self.values(finding.mask)

    def waterfall(self, names: PlainNames = REAL_NAMES) -> list[Part]:
        """The steps from the first side's value to the second's. They add up to the difference."""
        parts = [
            Part(f"Mix of {listed(c.title(names) for c in it.conditions)}", it.part, True)
            for it in self.shifts
        ]
        other_mix = self.mix - sum(part.value for part in parts)
        if abs(other_mix) > 1e-9 * self._moved:
            parts.append(Part("Other mix" if parts else "Mix", other_mix, True))
        labels = [
            f"{at}.\xa0{describe_briefly(it.conditions, names)}" for at, it in enumerate(self, 1)
        ]
        labels.append("Rate elsewhere" if labels else "Rate")
        return parts + [Part(*step, False) for step in zip(labels, self._rate_parts, strict=True)]

    @cached_property
    def shifts(self) -> list[Segment]:
        """The kinds of rows whose growth or decline accounts for much of the mix."""
        shifts = self.baseline.shifts(self.sides)[:_MOST_KINDS]
        return [it for it in shifts if abs(it.part) > _LEAST_PART * self._moved]

    def heading(self, names: PlainNames = REAL_NAMES) -> str:
        return heading_of(self.rows)

    def summary(self, names: PlainNames = REAL_NAMES) -> str:
        return " ".join([self.headline(names), *self.reasons(names)])

    def headline(self, names: PlainNames = REAL_NAMES) -> str:
        outcome, (first, second), (low, high) = self.outcome, self.side_names, self.interval
        before, after = outcome.texts(*self.values(), are_sides=True)
        measure = re.sub("^the ", "The ", outcome.measure(names))
        said = f"{measure} is {before} for “{first}” and {after} for “{second}”: "
        said += f"{outcome.change(self.difference)} ({self._likely(low, high)})."
        if self.z > Z:
            said += " It moved most at this point, and the interval allows for that choice."
        if not low * high > 0:
            return f"{said} That is within chance."
        said += " That is real but small." * outcome.is_small(*self.values())
        cause = f" As the sides were assigned at random, “{second}” causes it."
        return said + cause * self._is_causal

    def reasons(self, names: PlainNames = REAL_NAMES) -> list[str]:
        """On mix and rate, and on a difference that is even."""
        said = [f"No shift in the kinds of rows stands out (mix: {self.outcome.change(self.mix)})."]
        is_uneven = any(it.is_uneven for it in self.baseline.effects)
        if is_mixed := bool(
            self.shifts or (is_uneven and abs(self.mix) > _LEAST_PART * self._moved)
        ):
            said = [*self._mix_and_rate(names), *(self._shift(it, names) for it in self.shifts)]
        if not self.findings:
            start = "Like for like, the" if is_mixed else "The"
            said.append(f"{start} difference is the same everywhere, as far as the rows can tell.")
        return said

    def asides(self, names: PlainNames = REAL_NAMES) -> list[str]:
        def own(kind: Segment) -> str:
            value = self.outcome.texts(self.outcome.mean(kind.mask))[0]
            where = describe_in_words(kind.conditions, names)
            return f"{where} ({percent(max(kind.shares))} of it, at {value})"

        by_side = ([own(it) for it in self.one_sided if it.shares[side]] for side in (0, 1))
        return [
            f"Only “{name}” has rows where {listed(kinds, 'or', _MOST_KINDS + 1)}."
            for name, kinds in zip(self.side_names, by_side, strict=True)
            if kinds
        ]

    def claim(self, finding: Group, names: PlainNames = REAL_NAMES) -> tuple[str, str, str]:
        change, other = self.outcome.change, self._opposite(finding)
        inside, outside = self.gap(finding.mask).value, self.gap(~finding.mask).value
        before, after = self.outcome.texts(*self.values(finding.mask), are_sides=True)
        said = f" (from {before} to {after}), against {change(outside)} "
        said += f"where {other.in_words(names)}" if other else "elsewhere"
        alike = [self.sides.gap(self._residuals, it).value for it in (finding.mask, ~finding.mask)]
        mixed = max(abs(inside - alike[0]), abs(outside - alike[1]))
        if mixed > _LARGE_PART * abs(alike[0] - alike[1]):
            said += ". Like for like, it is {} against {}".format(*map(change, alike))
        subject = f"“{self.side_names[1]}” brings " if self._is_causal else "the difference is "
        return subject, change(inside), f"{said}."

    def facts(self, finding: Group) -> list[str]:
        first, second = map(self.rows.total, self.sides.split(finding.mask))
        source, change = self.rows.structure.source(finding.mask), self.outcome.change
        part = self._rate_parts[self.findings.index(finding)]
        return [
            f"{first:,} and {plural(second, 'row')} {source}".strip(),
            self._likely(*self.gap(finding.mask).interval(Z)),
            f"adds {change(part)} to the whole difference",
        ]

    def _columns(self) -> dict[str, Any]:
        rows = np.reshape(
            [[*map(self.rows.total, self.sides.split(it.mask))] for it in self], (-1, 2)
        )
        values = np.reshape([self.values(it.mask) for it in self], (-1, 2))
        low, high = np.reshape([self.gap(it.mask).interval(Z) for it in self], (-1, 2)).T
        return {
            "rows_a": rows[:, 0].astype(np.int64),
            "value_a": values[:, 0],
            "rows_b": rows[:, 1].astype(np.int64),
            "value_b": values[:, 1],
            "difference": values[:, 1] - values[:, 0],
            "low": low,
            "high": high,
            "elsewhere": np.array([self.gap(~it.mask).value for it in self]),
            "part": np.array(self._rate_parts[:-1]),
        }

    @cached_property
    def _residuals(self) -> Floats:
        return self.outcome.by_row - self.baseline.expected

    @cached_property
    def _rate_parts(self) -> list[float]:
        """Each finding's, and the rest's. A row counts once, for the smallest that it matches."""
        left, own = self.sides.everywhere, {}
        for finding in sorted(self, key=lambda it: self.outcome.sizes @ it.mask):
            own[finding], left = left & finding.mask, left & ~finding.mask
        masks = [*(own[finding] for finding in self), left]
        parts = [
            self.sides.gap(self._residuals, it).value * np.mean(self.sides.shares(it))
            for it in masks
        ]
        return [float(part) for part in np.nan_to_num(parts)]

    @property
    def _moved(self) -> float:
        return abs(self.mix) + sum(map(abs, self._rate_parts))

    @property
    def _is_causal(self) -> bool:
        is_doubted = any(getattr(note, "kind", "") == "not random" for note in self.notes)
        return self.rows.question.randomized and not is_doubted

    def _mix_and_rate(self, names: PlainNames) -> list[str]:
        if abs(self.rate) < _LEAST_PART * self._moved and not self.findings:
            return ["All of it is mix: the same kinds of rows behave alike, in other shares."]
        low, high = self.sides.gap(self._residuals, self.sides.everywhere).interval(Z)
        mix, rate = map(self.outcome.change, (self.mix, self.rate))
        doubt = "" if low * high > 0 or self.findings else ", which is within chance"
        said = f"Of that, {mix} is mix (other kinds of rows) and {rate} is rate (the same kinds "
        is_reversed = bool(low * high > 0 > self.rate * self.difference)
        return [f"{said}behave differently){doubt}.", *[self._reversal(names)] * is_reversed]

    def _shift(self, kind: Segment, names: PlainNames) -> str:
        first, second = percents(*kind.shares)
        inside, outside = self.outcome.texts(*map(self.outcome.mean, (kind.mask, ~kind.mask)))
        verb = "grew" if kind.shares[1] > kind.shares[0] else "shrank"
        whole = names.column(self.rows.question.per or "") or "the rows"
        return (
            f"Those where {describe_in_words(kind.conditions, names)} {verb} from {first} to "
            f"{second} of {whole}; they are at {inside}, and the others at {outside}."
        )

    def _reversal(self, names: PlainNames) -> str:
        for sorting in (it for it in self.baseline.effects if it.is_uneven and it.column):
            gaps = [
                self.gap(sorting.kinds == it).value
                for it in np.flatnonzero(sorting.sizes.all(axis=1))
            ]
            if all(gap * self.difference < 0 for gap in gaps):
                title = names.column(sorting.column)
                return f"The whole moves against every part: in each {title} it is the reverse."
        return "Like for like, it goes the other way."

    def _likely(self, low: float, high: float) -> str:
        ends = [self.outcome.change(end) for end in (low, high)]
        return f"likely {ends[0].removesuffix(' points')} to {ends[1].removesuffix(' points')}"

    def _opposite(self, finding: Group) -> Condition | None:
        """The other value, if the finding is one of a column's two."""
        condition, *more = finding.conditions
        levels = condition.scale.levels if condition.scale and not more else ()
        if (
            condition.operator != "="
            or len(levels) != 2
            or condition.derived
            or self.rows.table[condition.column].hasnans
        ):
            return None
        return Condition(condition.column, "=", levels[levels[0] == condition.value])


def heading_of(rows: Labelled) -> str:
    return "Where does “{1}” differ from “{0}”?".format(*rows.side_names or ())
