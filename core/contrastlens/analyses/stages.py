"""Results that are kept for as long as the settings stand from which they follow."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Literal, Self, TypeVar, cast

from contrastlens.analyses.analysis import QUESTION_FIELDS, Analysis, choices

Stage = Literal[
    "file",
    "table",
    "question",
    "rows",
    "split",
    "columns",
    "findings",
    "items",
    "scope",
    "patterns",
    "model",
]
Result = TypeVar("Result")

_FILES = ("file_name", "data", "second_file_name", "second_data")

# Each stage follows from an earlier one and from its own settings.
_INPUTS: dict[Stage, tuple[Stage, tuple[str, ...]]] = {
    "table": ("file", ("reading",)),
    "question": ("table", QUESTION_FIELDS),
    "rows": ("question", ("amount_split",)),
    "split": ("rows", ("holdout",)),
    "columns": ("split", ("column_settings",)),
    "findings": ("columns", ("forbid", "allowed_leaks", "preferred")),
    "items": ("columns", ("binarizing", "cuts_as_needed")),
    "scope": ("items", ("require", "forbid", "allowed_leaks")),
    "patterns": ("scope", ("constraints",)),
    "model": (
        "question",
        ("column_settings", "modelling", "model_pins", "left_out", "allowed_leaks"),
    ),
}


def kept_with(stage: Stage) -> Callable[[Callable[[Any], Result]], Callable[[Any], Result]]:
    def decorate(compute: Callable[[Any], Result]) -> Callable[[Any], Result]:
        @wraps(compute)
        def remembered(self: "Staged") -> Result:
            return self.remember(stage, compute.__name__, lambda: compute(self))

        return remembered

    return decorate


@dataclass(frozen=True, eq=False)
class Staged(Analysis):
    """An analysis that keeps results by stage. `Workflow` computes them."""

    _results: dict[tuple[Stage, str], Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, analysis: Analysis) -> Self:
        return analysis if isinstance(analysis, cls) else cls(**choices(analysis))

    def replace(self, **changes: Any) -> Self:
        """A copy with other settings, which keeps every result that they do not touch."""
        changed = type(self)(**choices(self) | changes)
        # The model comes last, because its inputs are looked up in the table.
        for key, result in sorted(self._results.copy().items(), key=lambda it: it[0][0] == "model"):
            if changed.shares(key[0], self):
                changed._results[key] = result
        is_outdated = "model" not in changes and not changed.shares("model", self)
        if is_outdated and changed.model_origin == "these settings":
            return self.replace(**changes, model=changed.model, model_origin="earlier settings")
        return changed

    def without_results(self, keeping: Stage) -> Self:
        """A light copy, with only the results of one stage."""
        light = type(self)(**choices(self))
        light._results.update(self.results_of(keeping))
        return light

    def results_of(self, stage: Stage) -> dict[tuple[Stage, str], Any]:
        return {key: it for key, it in list(self._results.items()) if key[0] == stage}

    def adopt(self, stage: Stage, other: "Staged") -> None:
        """Take over the other's results of one stage, if they hold here too."""
        if self.shares(stage, other):
            self._results.update(other.results_of(stage))

    def shares(self, stage: Stage, other: "Staged") -> bool:
        """Whether both have the same inputs to this stage."""
        if stage == "file":
            return all(getattr(self, name) == getattr(other, name) for name in _FILES)
        earlier, settings = _INPUTS[stage]
        is_same = all(getattr(self, name) == getattr(other, name) for name in settings)
        return is_same and self.shares(earlier, other)

    def remember(self, stage: Stage, name: str, compute: Callable[[], Result]) -> Result:
        if (stage, name) not in self._results:
            self._results[stage, name] = compute()
        return cast(Result, self._results[stage, name])

    def recall(self, stage: Stage, name: str) -> Any:
        return self._results.get((stage, name))

    def has_reached(self, stage: Stage) -> bool:
        return any(key[0] == stage for key in list(self._results))

    def keep(self, stage: Stage, name: str, result: object) -> None:
        self._results[stage, name] = result

    def forget(self, stage: Stage) -> None:
        for key in [key for key in list(self._results) if key[0] == stage]:
            del self._results[key]
