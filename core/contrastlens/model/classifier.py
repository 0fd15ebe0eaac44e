"""The scikit-learn classifier: a short weighted list of mined rules."""

import copy
from collections.abc import Mapping
from threading import Event
from typing import Any, Self

import pandas as pd
from numpy.typing import NDArray
from scipy.special import logit
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from contrastlens.control import Cancel, OnProgress
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.matrix import check_counts
from contrastlens.model import frames
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining import shapley
from contrastlens.model.labels import Classes, read_classes
from contrastlens.model.learning.itemsets import Picks
from contrastlens.model.learning.training import DEFAULT_MAX_RULES
from contrastlens.model.rows import Outcomes
from contrastlens.model.scorecard import Floats, Label, Matcher, decide
from contrastlens.model.settings import check_settings, check_whole
from contrastlens.model.storage import Fitted


class RuleClassifier(ClassifierMixin, RuleModel):  # type: ignore[misc]
    """L1 logistic regression on patterns mined from a raw table.

    Parameters
    ----------
    max_rules : int, default=50
        The most rules, over all classes. Inner cross-validation may choose fewer.
    max_length : int, default=5
        The most items in a mined rule.
    negation : bool, default=True
        Allow negated items. False also overrides ``binarizer``.
    binarizer : Binarizer, optional
        A template for the items. It is copied and fitted on the training rows.
    refine_cuts : bool, default=True
        Add finer cuts to the columns that are cut by MDLP. Cuts given by hand and the other
        methods are always used as they are. Unless the template sets one of ``sets``,
        ``guess_kinds``, ``derived`` and ``round_cuts``, this also switches all four on.
    positive : label, optional
        Of two classes, the one that weights, threshold and explanations speak of. By default
        ``classes_[1]``.
    patterns, extra_patterns : PatternSet or sequence of sequences of Condition, optional
        Candidates to use instead of mined ones, or besides them.
    threshold : float, optional
        Predict ``positive`` when its probability is at least this. By default the threshold with
        the best F1 in inner cross-validation. Of several classes the likeliest is predicted.
    random_state : int, optional
        Seeds the inner folds; nothing else is random.
    n_jobs : int, optional
        Threads; None means all cores. The model does not depend on it.

    Attributes
    ----------
    classes_ : ndarray
    positive_ : label or None
    threshold_ : float or None
        Both are None with more than two classes.
    typical_score_ : float or Series
        The mean log-odds of the training rows; with several classes, one for each.
    rules_ : DataFrame
        One line per rule: class, rule, weight, odds_multiplier, support (matching training rows),
        hits (those in the class) and confidence.
    scorecards_ : tuple of Scorecard
        The rules as data: one scorecard for two classes, otherwise one per class.
    sizes_ : tuple of int
        The numbers of rules that ``with_size`` can give, from 0 to this model's.
    schema_ : Schema
    columns_ : tuple of Column
        What the values mean in the columns that the rules use, which are all that new data needs.
    column_types_ : dict
        The same in the form that ``read_table(like=...)`` takes.
    class_names_ : list of str
        The classes as sentences name them.
    target_name_ : str or None
    within_ : tuple of Condition
        The conditions that chose the training rows, if a question was about some rows only.
    notes_ : list of str
        Columns left out, and a warning if the model has no rules or only doubtful ones.
    """

    _OUTCOME = Classes
    _SAVED = (*RuleModel._SAVED, "threshold")

    def __init__(
        self,
        max_rules: int = DEFAULT_MAX_RULES,
        *,
        max_length: int = 5,
        negation: bool = True,
        binarizer: Binarizer | None = None,
        refine_cuts: bool = True,
        positive: object = None,
        patterns: Picks | None = None,
        extra_patterns: Picks | None = None,
        threshold: float | None = None,
        random_state: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.max_rules = max_rules
        self.max_length = max_length
        self.negation = negation
        self.binarizer = binarizer
        self.refine_cuts = refine_cuts
        self.positive = positive
        self.patterns = patterns
        self.extra_patterns = extra_patterns
        self.threshold = threshold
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
    ) -> Self:
        """Cut, mine and weigh. Raises ``Stopped`` if ``cancel`` is set meanwhile.

        ``sample_weight`` says how many rows each row stands for, in whole numbers. ``groups`` is
        a column of X by name, or a value for each row; the inner folds keep each group whole.
        False says that the rows are independent.
        """
        if callable(sample_weight) or callable(groups) or isinstance(groups, Event):
            return self.fit(X, y, progress=sample_weight, cancel=groups or cancel)  # 0.1's order
        return self._fit(X, progress, cancel, y=y, sample_weight=sample_weight, groups=groups)

    def read_outcomes(self, frame: pd.DataFrame, y: Any, sample_weight: Any, per: Any) -> Outcomes:
        if per is not None:
            raise InputError("per goes with an amount, and so with RuleRegressor.")
        classes, codes = read_classes(y, len(frame), self.positive)
        if sample_weight is None:
            return Outcomes(classes, codes)
        counts = check_counts(sample_weight, len(frame), "sample_weight")
        if not counts.any():
            raise InputError("sample_weight must not be zero in every row.")
        if not counts.all():  # a class may have no other rows
            kept = pd.Series(classes.values[codes[counts > 0]], name=classes.column)
            classes, codes[counts > 0] = read_classes(kept, len(kept), self.positive)
        return Outcomes(classes, codes, counts)

    def predict(self, X: Any) -> NDArray[Any]:
        """The class of each row. Of two classes, ``threshold_`` decides."""
        probabilities = self.predict_proba(X)
        return self.classes_[decide(probabilities, self.fitted_.classes.positive, self._cutoff)]

    def predict_proba(self, X: Any) -> Floats:
        """The probability of each class. It does not depend on the threshold."""
        return self._checked.classes.link(self._scores(self._typed(X)))

    def decision_function(self, X: Any) -> Floats:
        """Each class's score; of two, the log-odds by which ``classes_[1]`` wins or loses."""
        scores = self._scores(self._typed(X))
        if self.fitted_.classes.positive is None:
            return scores
        margins: Floats = scores[:, 0] - logit(self._cutoff)
        return margins if self.fitted_.classes.positive else -margins

    def predictions(self, X: Any, top_reasons: int = 3) -> pd.DataFrame:
        """One line per row: prediction, probability, and reason_1 to reason_k as text.

        The probability is that of ``positive_``. With several classes it is that of the
        prediction, and each class has a column too.
        """
        check_whole("top_reasons", top_reasons, least=0)
        typed = self._typed(X)
        frame = frames.class_frame(self.fitted_, Matcher(typed), self._cutoff, top_reasons)
        return frame.set_axis(typed.index)

    def explain_columns(self, X: Any, label: object = None) -> pd.DataFrame:
        """Each column's part in each row's log-odds: Shapley values against the training rows.

        A row's parts and ``typical_score_`` add up to its log-odds of ``label``: by default
        ``positive_``, or with several classes the row's predicted class.
        """
        return shapley.column_frame(self._checked, self._typed(X), label)

    def with_threshold(self, threshold: float | None) -> Self:
        """A fitted copy with another threshold. None restores the one chosen in training."""
        check_is_fitted(self)
        changed = copy.copy(self)
        changed.threshold = threshold
        check_settings(changed)
        return changed

    @classmethod
    def restored(cls, fitted: Fitted, settings: Mapping[str, Any]) -> Self:
        model = super().restored(fitted, settings)
        model.positive = model.positive_
        return model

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
    def _cutoff(self) -> float:
        chosen = self.fitted_.stages[-1].threshold
        return chosen if self.threshold is None else float(self.threshold)
