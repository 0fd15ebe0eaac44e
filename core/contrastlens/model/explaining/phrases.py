"""How explanations word classes, chances and a row's values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Condition, Value, describe_in_words, format_value
from contrastlens.model.labels import Classes
from contrastlens.names import REAL_NAMES, PlainNames

APPLIES = "model_applies"  # the column that marks the rows that a model is about
OUTSIDE = "This row is not one of them, so its prediction may be far off."

_LONGEST_NUMBER = 10  # characters; a computed number has 17 digits that nobody reads


@dataclass(frozen=True)
class ClassWords:
    """The classes in sentences. Plain names are plurals, so they need other words around them."""

    classes: Classes
    names: PlainNames = REAL_NAMES

    def name(self, code: int) -> str:
        return self._plain(code) or self.classes.names[code]

    def event(self, code: int) -> str:
        """Follows "chance of" or "odds of"."""
        return f"being among the {self.name(code)}" if self._plain(code) else self.name(code)

    def chance_of(self, code: int) -> str:
        return f"chance of {self.event(code)}"

    def predicts(self, code: int, would: bool = False) -> str:
        verb, rest = ("count", "this row among the ") if self._plain(code) else ("predict", "")
        return f"{f'would {verb}' if would else f'{verb}s'} {rest}{self.name(code)}"

    def _plain(self, code: int) -> str:
        if self.classes.positive is None:
            return ""
        return self.names.target if code == self.classes.positive else self.names.other


def scope_note(within: Sequence[Condition], names: PlainNames = REAL_NAMES) -> str:
    """Empty for a model of all rows."""
    where = describe_in_words(within, names)
    return f"The model is only about rows where {where}." if within else ""


def chance_text(chance: float, beside: float | None = None) -> str:
    """A chance that never rounds to certainty, nor onto a threshold that it differs from.

    Near 0% and 100% it has more decimals, so that the steps there can be told apart.
    """
    doubt = min(chance, 1 - chance)
    if doubt < 1e-8:
        return "under 0.000001%" if chance < 0.5 else "over 99.999999%"
    least = max(-math.floor(math.log10(100 * doubt)), (doubt < 0.1) + (doubt < 0.01))
    for decimals in range(least, 7):
        rounded = round(100 * chance, decimals)
        if beside is None or np.sign(rounded - round(100 * beside, 9)) == np.sign(chance - beside):
            break
    return f"{np.format_float_positional(rounded, trim='-')}%"


def as_value(cell: Any) -> Value | None:
    """A typed cell as conditions hold it, or None for a blank."""
    if pd.isna(cell):
        return None
    value: Value = float(cell) if isinstance(cell, int | float | np.number) else cell
    return value


def values_of(typed: pd.DataFrame) -> dict[str, Value | None]:
    """The first row."""
    return {str(name): as_value(cells.iloc[0]) for name, cells in typed.items()}


def show(value: Value | None) -> str:
    return "blank" if value is None else format_value(value)


def say(value: Value | None) -> str:
    """``show`` for the middle of a sentence."""
    return f"“{value}”" if isinstance(value, str) else show_briefly(value)


def show_briefly(value: Value | None) -> str:
    if isinstance(value, float) and len(show(value)) > _LONGEST_NUMBER:
        value = float(f"{value:.6g}") if abs(value) < 1e4 else round(value, 2)
    return show(value)
