"""The attributes of a fitted RuleClassifier, which all follow from one `Fitted`."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from contrastlens.model import frames
from contrastlens.model.explaining import shapley
from contrastlens.model.scorecard import Label, Scorecard, columns_of
from contrastlens.model.storage import Fitted
from contrastlens.schema import Column, Schema


class FittedAttributes:
    fitted_: Fitted
    threshold: float | None

    @property
    def classes_(self) -> NDArray[Any]:
        return self._checked.classes.values

    @property
    def class_names_(self) -> list[str]:
        return self._checked.classes.names

    @property
    def positive_(self) -> Label | None:
        return None if self._checked.classes.positive is None else self.scorecards_[0].label

    @property
    def threshold_(self) -> float | None:
        return None if self._checked.classes.positive is None else self._cutoff

    @property
    def typical_score_(self) -> float | pd.Series:
        return shapley.typical_score(self._checked)

    @property
    def scorecards_(self) -> tuple[Scorecard, ...]:
        return self._checked.stages[-1].scorecards

    @property
    def rules_(self) -> pd.DataFrame:
        fitted = self._checked
        return frames.rule_frame(self.scorecards_, fitted.classes, fitted.class_rows, False)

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
        return self._checked.classes.column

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

    @property
    def _checked(self) -> Fitted:
        if "fitted_" not in vars(self):
            check_is_fitted(self)
        return self.fitted_

    @property
    def _cutoff(self) -> float:
        return (
            self.fitted_.stages[-1].threshold if self.threshold is None else float(self.threshold)
        )
