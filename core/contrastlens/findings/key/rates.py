"""A class as the outcome: each group of rows has its rate."""

from functools import cached_property
from typing import Any

import numpy as np

from contrastlens.findings.key.finding import Finding
from contrastlens.findings.key.outcome import Outcome
from contrastlens.names import PlainNames
from contrastlens.validation.worth import Observations
from contrastlens.wording import percent, percents, points

_OF_MISTAKES = {
    "all": ("are predicted wrongly", "are predicted rightly"),
    "misses": ("are missed", "are caught"),
    "false alarms": ("are false alarms", "raise no alarm"),
}


class Rates(Outcome):
    @cached_property
    def shown(self) -> Observations:
        return self.rows.structure.outcomes(self.rows.is_target ^ self.is_other_side)

    @property
    def whole(self) -> str:
        return "the class"

    def texts(self, *values: float, are_sides: bool = False) -> list[str]:
        return percents(*values, is_fine=are_sides)

    def change(self, value: float) -> str:
        return points(value)

    def measure(self, names: PlainNames) -> str:
        return f"the share of {self._plain(names) or f'“{self._name}”'}"

    def heading(self, names: PlainNames) -> str:
        if self.rows.question.predicted is not None and not self.is_other_side:
            return f"Where is {names.column(self.rows.question.predicted)} wrong?"
        return f"What sets {self._plain(names) or f'“{self._name}”'} apart?"

    def summary(self, names: PlainNames) -> str:
        comma = "," * bool(self.rows.question.within)
        return (
            f"{percent(self.overall)} of the {self.all_rows(names)}{comma}{self.saying(names)[1]}."
        )

    def covered(self, names: PlainNames) -> str:
        return f"those {self.totals.sum():,.0f}"

    def saying(self, names: PlainNames) -> tuple[str, str]:
        question, name = self.rows.question, self._name
        if question.predicted is not None:
            return "", f" {_OF_MISTAKES[question.mistakes][self.is_other_side]}"
        if plain := self._plain(names):
            return "", f" are {plain}"
        column = self.rows.condition.column
        if not name.startswith(f"{column} "):
            return "", f" are “{name}”"
        return "", f" have {names.column(column)} {name[len(column) + 1 :].removeprefix('is ')}"

    def columns(self, findings: tuple[Finding, ...]) -> dict[str, Any]:
        rates = np.array([it.value for it in findings])
        low, high = np.reshape([it.interval for it in findings], (-1, 2)).T
        return {
            "positive_support": np.array([it.positive_support for it in findings], dtype=np.int64),
            "negative_support": np.array([it.negative_support for it in findings], dtype=np.int64),
            "confidence": rates,
            "low": low,
            "high": high,
            "lift": rates / self.overall,
            "class_share": np.array([it.share for it in findings]),
        }

    @property
    def _name(self) -> str:
        return self.rows.other_name if self.is_other_side else self.rows.target_name

    def _plain(self, names: PlainNames) -> str:
        return names.other if self.is_other_side else names.target
