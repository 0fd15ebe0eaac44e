"""What RuleClassifier and RuleRegressor share. All that is fitted is in one `Fitted`."""

import copy
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from contrastlens.control import Cancel, OnProgress, Progress
from contrastlens.errors import InputError
from contrastlens.files import read_bytes, write_atomically
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import Mask
from contrastlens.model import frames, storage
from contrastlens.model.explaining import shapley
from contrastlens.model.explaining.background import Background
from contrastlens.model.learning.fitting import Recipe, learn
from contrastlens.model.rows import Outcomes
from contrastlens.model.scorecard import Floats, Matcher, Scorecard, columns_of
from contrastlens.model.settings import check_settings, check_whole
from contrastlens.model.storage import Fitted
from contrastlens.questions.focus import rows_within
from contrastlens.schema import Column, Schema
from contrastlens.schema.frames import as_frame, has_names, named_by_position

_CONFORMED = "contrastlens.conformed"


class RuleModel(BaseEstimator):  # type: ignore[misc]
    """A base and a short list of weighted rules, which add up to each row's score."""

    _OUTCOME: ClassVar[type]
    _SAVED: ClassVar[tuple[str, ...]] = ("max_rules", "max_length", "negation", "refine_cuts")

    fitted_: Fitted
    max_rules: int
    random_state: int | None
    n_jobs: int | None

    def read_outcomes(self, frame: pd.DataFrame, y: Any, sample_weight: Any, per: Any) -> Outcomes:
        """These arguments of ``fit``, checked."""
        raise NotImplementedError

    def predictions(self, X: Any, top_reasons: int = 3) -> pd.DataFrame:
        raise NotImplementedError

    def explain(self, X: Any) -> pd.DataFrame:
        """For each row and scorecard, a line for the base and one for each matching rule.

        ``row`` is the position in X, and the index repeats X's own. The ``contribution`` values
        of a row and class add up to its score. The base is the rule "(every row)".
        """
        return frames.contribution_frame(self._typed(X), self.scorecards_, self.rule_table())

    def rule_table(self) -> pd.DataFrame:
        """``rules_`` with each base as the rule "(every row)": enough to recompute any score."""
        return frames.rule_frame(self._checked, with_base=True)

    def conform(self, X: Any) -> tuple[pd.DataFrame, list[str]]:
        """The columns in use, typed as in training, and notes on cells that did not fit.

        Columns that have names are found by them; order and extra columns do not matter. The other
        methods give the notes as warnings, except for a frame that came from here.
        """
        fitted, frame = self._checked, as_frame(X)
        if not (has_names(X) and (fitted.has_names or _is_conformed(X))):
            frame = named_by_position(frame, fitted.inputs, type(self).__name__)
        typed, notes = self.schema_.conform(frame)
        typed.attrs[_CONFORMED] = True
        return typed, notes

    def is_within(self, X: Any) -> Mask:
        """Which rows meet ``within_``. A condition whose column X lacks is taken to hold."""
        frame = as_frame(X)
        tested = [it for it in self.within_ if set(it.inputs) <= set(frame.columns)]
        return rows_within(frame, tested)

    def fitted_within(self, conditions: Iterable[Condition]) -> Self:
        """A fitted copy which remembers that its training rows were chosen by these conditions."""
        changed = copy.copy(self)
        changed.fitted_ = replace(self._checked, within=tuple(conditions))
        return changed

    def with_size(self, max_rules: int) -> Self:
        """A fitted copy: the best model of at most so many rules, without mining again."""
        check_whole("max_rules", max_rules, least=0)
        stages = tuple(stage for stage in self._checked.stages if stage.n_rules <= max_rules)
        changed = copy.copy(self)
        changed.max_rules = min(max_rules, self.max_rules)
        changed.fitted_ = replace(self.fitted_, stages=stages)
        return changed

    def compact(self) -> Self:
        """A fitted copy with the fewest rules that did about as well in inner cross-validation."""
        stages = self._checked.stages
        return self.with_size(next((it for it in stages if it.is_enough), stages[-1]).n_rules)

    def to_json(self) -> str:
        """The fitted model as versioned JSON."""
        return storage.encode(self._checked, {key: getattr(self, key) for key in self._SAVED})

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The reverse of ``to_json``. Raises ``InputError`` for any other content."""
        return cls.restored(*storage.decode(text))

    @classmethod
    def restored(cls, fitted: Fitted, settings: Mapping[str, Any]) -> Self:
        if not isinstance(fitted.outcome, cls._OUTCOME):
            raise InputError(
                f"This model is no {cls.__name__}; open it with contrastlens.load_model."
            )
        model = cls(**{key: settings[key] for key in cls._SAVED if key in settings})
        check_settings(model)
        model.fitted_ = fitted
        return model

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write ``to_json`` to a file, whole or not at all."""
        write_atomically(path, self.to_json().encode())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file written by ``save``."""
        return cls.from_json(read_bytes(path))

    @property
    def typical_score_(self) -> float | pd.Series:
        return shapley.typical_score(self._checked)

    @property
    def scorecards_(self) -> tuple[Scorecard, ...]:
        return self._checked.stages[-1].scorecards

    @property
    def rules_(self) -> pd.DataFrame:
        return frames.rule_frame(self._checked, with_base=False)

    @property
    def sizes_(self) -> tuple[int, ...]:
        return tuple(stage.n_rules for stage in self._checked.stages)

    @property
    def schema_(self) -> Schema:
        return self._checked.schema.select(columns_of(self.fitted_.stages[-1]))

    @property
    def columns_(self) -> tuple[Column, ...]:
        return tuple(self.schema_.values())

    @property
    def column_types_(self) -> dict[str, str | tuple[str, ...]]:
        return self.schema_.as_types()

    @property
    def target_name_(self) -> str | None:
        return self._checked.outcome.column

    @property
    def within_(self) -> tuple[Condition, ...]:
        return self._checked.within

    @property
    def notes_(self) -> list[str]:
        return list(self._checked.notes)

    @property
    def n_features_in_(self) -> int:
        return len(self._checked.inputs)

    @property
    def feature_names_in_(self) -> NDArray[np.object_]:
        if not self._checked.has_names:
            raise AttributeError("The model was fitted on a table without column names.")
        return np.array(self.fitted_.inputs, dtype=object)

    def _fit(
        self, X: Any, progress: OnProgress | None, cancel: Cancel | None, **given: Any
    ) -> Self:
        def report(fraction: float, message: str) -> None:
            if progress:
                progress(Progress(fraction, message))

        recipe = Recipe.of(self)
        rows = recipe.read(X, **given)
        stages, notes = learn(recipe, rows, self.random_state, self.n_jobs, cancel, report)
        schema = rows.features.schema
        self.fitted_ = Fitted(
            rows.outcome,
            rows.class_rows(),
            tuple(schema),
            has_names(X),
            schema.select(columns_of(*stages)),
            stages,
            tuple(notes),
            Background.count(rows.features.inputs, stages, rows.weights),
        )
        report(1.0, "Done")
        return self

    @property
    def _checked(self) -> Fitted:
        if "fitted_" not in vars(self):
            check_is_fitted(self)
        return self.fitted_

    def _typed(self, X: Any) -> pd.DataFrame:
        typed, notes = self.conform(X)
        for note in () if _is_conformed(X) else notes:
            warnings.warn(note, UserWarning, stacklevel=3)
        return typed

    def _scores(self, typed: pd.DataFrame) -> Floats:
        return Matcher(typed).scores(self.scorecards_)

    def _as_html(self) -> str:
        return frames.model_html(self.fitted_, getattr(self, "threshold_", None))

    @property
    def _repr_html_(self) -> Callable[[], str]:
        return self._as_html if "fitted_" in vars(self) else super()._repr_html_

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        """Jupyter prefers this, and scikit-learn's own shows only the settings."""
        if "fitted_" not in vars(self):
            return dict(super()._repr_mimebundle_(**options))
        return {"text/plain": repr(self), "text/html": self._as_html()}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.input_tags.categorical = True
        return tags


def _is_conformed(X: Any) -> bool:
    return isinstance(X, pd.DataFrame) and _CONFORMED in X.attrs
