"""The scikit-learn regressor: a short list of mined rules, each adding to an amount."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import RegressorMixin

from contrastlens.control import Cancel, OnProgress
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.matrix import check_counts
from contrastlens.items.rows import Rows
from contrastlens.model import frames
from contrastlens.model.amounts import Amount, read_amounts
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining import shapley
from contrastlens.model.learning.itemsets import Picks
from contrastlens.model.learning.training import DEFAULT_MAX_RULES
from contrastlens.model.rows import Outcomes
from contrastlens.model.scorecard import Floats, Matcher
from contrastlens.model.settings import check_whole
from contrastlens.questions.amounts import unit_per
from contrastlens.schema.frames import require_columns


class RuleRegressor(RegressorMixin, RuleModel):  # type: ignore[misc]
    """A LASSO on patterns mined from a raw table.

    A row's prediction is a base plus the weight of each rule that it matches, kept within the
    range of the training values. So an amount that is never negative is not predicted negative.
    Numbers are in the outcome's own unit, and those of a duration in seconds.

    Parameters
    ----------
    max_rules, max_length, negation, binarizer, refine_cuts, patterns, extra_patterns
    random_state, n_jobs
        As for ``RuleClassifier``.

    Attributes
    ----------
    typical_score_ : float
        The mean of the training rows, from which ``explain_columns`` starts.
    amount_ : Amount
        The outcome's name, unit and range.
    rules_ : DataFrame
        One line per rule: rule, weight, support (matching training rows) and their mean.
    scorecards_, sizes_, schema_, columns_, column_types_, target_name_, within_, notes_
        As for ``RuleClassifier``.
    """

    _OUTCOME = Amount

    def __init__(
        self,
        max_rules: int = DEFAULT_MAX_RULES,
        *,
        max_length: int = 5,
        negation: bool = True,
        binarizer: Binarizer | None = None,
        refine_cuts: bool = True,
        patterns: Picks | None = None,
        extra_patterns: Picks | None = None,
        random_state: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.max_rules = max_rules
        self.max_length = max_length
        self.negation = negation
        self.binarizer = binarizer
        self.refine_cuts = refine_cuts
        self.patterns = patterns
        self.extra_patterns = extra_patterns
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(
        self,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        groups: Any = None,
        progress: OnProgress | None = None,
        cancel: Cancel | None = None,
        *,
        per: Any = None,
    ) -> Self:
        """Cut, mine and weigh, as ``RuleClassifier.fit`` does. ``y`` holds numbers or durations.

        ``per`` is a column of X by name, or a value for each row. The model then predicts ``y``
        for one unit of it, and its means are ratios of sums. A ``sample_weight`` of whole numbers
        says how many rows each row stands for; one with fractions, how much each row weighs.
        """
        return self._fit(
            X, progress, cancel, y=y, sample_weight=sample_weight, groups=groups, per=per
        )

    def read_outcomes(self, frame: pd.DataFrame, y: Any, sample_weight: Any, per: Any) -> Outcomes:
        amount, values = read_amounts(y, len(frame))
        counts, sizes = None, None
        if (weights := Rows.of(len(frame), None, sample_weight).weights) is not None:
            if (weights % 1).any():
                sizes = weights
            else:
                counts = check_counts(weights, len(frame), "sample_weight")
        if per is not None:
            if isinstance(per, str):
                require_columns([per], frame.columns)
            other, units = read_amounts(
                frame[per] if isinstance(per, str) else per, len(frame), "per"
            )
            if units.min() < 0 or not units.any():
                raise InputError("per must hold numbers from 0 up, and not only 0.")
            unit = unit_per(amount.unit, other.unit, values, units)
            amount = replace(amount, unit=unit, per=other.column or "unit")
            values = values / np.where(units > 0, units, 1)
            sizes = units if sizes is None else units * sizes
        return Outcomes(amount, values, counts, sizes)

    @property
    def amount_(self) -> Amount:
        amount = self._checked.outcome
        assert isinstance(amount, Amount)
        return amount

    def predict(self, X: Any) -> Floats:
        """The amount that is expected for each row."""
        scores = self._scores(self._typed(X))[:, 0]
        return self.fitted_.outcome.link(scores)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """R squared. ``y`` may hold whatever ``fit`` takes."""
        return float(super().score(X, read_amounts(y, np.shape(X)[0])[1], sample_weight))

    def predictions(self, X: Any, top_reasons: int = 3) -> pd.DataFrame:
        """One line per row: prediction, and reason_1 to reason_k as text."""
        check_whole("top_reasons", top_reasons, least=0)
        typed = self._typed(X)
        return frames.amount_frame(self.fitted_, Matcher(typed), top_reasons).set_axis(typed.index)

    def explain_columns(self, X: Any) -> pd.DataFrame:
        """Each column's part in each row's prediction: Shapley values against the training rows.

        A row's parts and ``typical_score_`` add up to its prediction. Where the rules would
        leave the range of the training values, all parts shrink alike.
        """
        return shapley.column_frame(self._checked, self._typed(X))
