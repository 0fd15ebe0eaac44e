"""The scikit-learn classifier: a short weighted list of mined rules."""

import copy
import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any, Self

import pandas as pd
from numpy.typing import NDArray
from scipy.special import logit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from contrastlens.control import Cancel, OnProgress, Progress
from contrastlens.files import read_bytes, write_atomically
from contrastlens.items.binarizer import Binarizer
from contrastlens.model import frames, storage
from contrastlens.model.attributes import FittedAttributes
from contrastlens.model.explaining import shapley
from contrastlens.model.explaining.background import Background
from contrastlens.model.learning.fitting import Recipe, learn
from contrastlens.model.learning.itemsets import Picks
from contrastlens.model.learning.training import DEFAULT_MAX_RULES
from contrastlens.model.scorecard import Floats, Matcher, columns_of, decide, to_probabilities
from contrastlens.model.settings import check_settings, check_whole
from contrastlens.model.storage import Fitted
from contrastlens.schema.frames import as_frame, has_names, named_by_position

_CONFORMED = "contrastlens.conformed"
_SAVED_SETTINGS = ("max_rules", "max_length", "negation", "refine_cuts", "threshold")


class RuleClassifier(FittedAttributes, ClassifierMixin, BaseEstimator):  # type: ignore[misc]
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
    notes_ : list of str
        Columns left out, and a warning if the model has no rules or only doubtful ones.
    """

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

        def report(fraction: float, message: str) -> None:
            if progress:
                progress(Progress(fraction, message))

        recipe = Recipe.of(self)
        rows = recipe.read(X, y, sample_weight, groups)
        stages, notes = learn(recipe, rows, self.random_state, self.n_jobs, cancel, report)
        schema = rows.features.schema
        self.fitted_ = Fitted(
            rows.classes,
            rows.class_rows(),
            tuple(schema),
            has_names(X),
            schema.select(columns_of(*stages)),
            stages,
            tuple(notes),
            Background.count(rows.features.inputs, stages, rows.structure.counts),
        )
        report(1.0, "Done")
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """The class of each row. Of two classes, ``threshold_`` decides."""
        probabilities = self.predict_proba(X)
        return self.classes_[decide(probabilities, self.fitted_.classes.positive, self._cutoff)]

    def predict_proba(self, X: Any) -> Floats:
        """The probability of each class. It does not depend on the threshold."""
        scores = Matcher(self._typed(X)).scores(self.scorecards_)
        return to_probabilities(scores, self.fitted_.classes.positive)

    def decision_function(self, X: Any) -> Floats:
        """Each class's score; of two, the log-odds by which ``classes_[1]`` wins or loses."""
        scores = Matcher(self._typed(X)).scores(self.scorecards_)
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
        matcher, classes = Matcher(typed), self.fitted_.classes
        probabilities = to_probabilities(matcher.scores(self.scorecards_), classes.positive)
        predicted = decide(probabilities, classes.positive, self._cutoff)
        return frames.prediction_frame(
            matcher, self.scorecards_, classes, probabilities, predicted, top_reasons
        ).set_axis(typed.index)

    def explain(self, X: Any) -> pd.DataFrame:
        """For each row and class, a line for the base and one for each matching rule.

        ``row`` is the position in X, and the index repeats X's own. The ``contribution`` values
        of a row and class add up to its log-odds. The base is the rule "(every row)".
        """
        return frames.contribution_frame(self._typed(X), self.scorecards_, self.rule_table())

    def explain_columns(self, X: Any, label: object = None) -> pd.DataFrame:
        """Each column's part in each row's log-odds: Shapley values against the training rows.

        A row's parts and ``typical_score_`` add up to its log-odds of ``label``: by default
        ``positive_``, or with several classes the row's predicted class.
        """
        return shapley.column_frame(self._checked, self._typed(X), label)

    def rule_table(self) -> pd.DataFrame:
        """``rules_`` with each base as the rule "(every row)": enough to recompute any score."""
        fitted = self._checked
        return frames.rule_frame(self.scorecards_, fitted.classes, fitted.class_rows, True)

    def conform(self, X: Any) -> tuple[pd.DataFrame, list[str]]:
        """The columns in use, typed as in training, and notes on cells that did not fit.

        Columns that have names are found by them; order and extra columns do not matter. The other
        methods give the notes as warnings, except for a frame that came from here.
        """
        fitted, frame = self._checked, as_frame(X)
        if not (has_names(X) and (fitted.has_names or _is_conformed(X))):
            frame = named_by_position(frame, fitted.inputs, "RuleClassifier")
        typed, notes = self.schema_.conform(frame)
        typed.attrs[_CONFORMED] = True
        return typed, notes

    def with_threshold(self, threshold: float | None) -> Self:
        """A fitted copy with another threshold. None restores the one chosen in training."""
        check_is_fitted(self)
        changed = copy.copy(self)
        changed.threshold = threshold
        check_settings(changed)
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
        return storage.encode(self._checked, {key: getattr(self, key) for key in _SAVED_SETTINGS})

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The reverse of ``to_json``. Raises ``InputError`` for any other content."""
        fitted, settings = storage.decode(text)
        model = cls(**{key: settings[key] for key in _SAVED_SETTINGS if key in settings})
        check_settings(model)
        model.fitted_ = fitted
        model.positive = model.positive_
        return model

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write ``to_json`` to a file, whole or not at all."""
        write_atomically(path, self.to_json().encode())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file written by ``save``."""
        return cls.from_json(read_bytes(path))

    @property
    def _repr_html_(self) -> Callable[[], str]:
        if "fitted_" not in vars(self):
            return super()._repr_html_  # type: ignore[no-any-return]
        return partial(frames.model_html, self.fitted_, self.threshold_)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        """Jupyter prefers this, and scikit-learn's own shows only the settings."""
        if "fitted_" not in vars(self):
            return dict(super()._repr_mimebundle_(**options))
        return {"text/plain": repr(self), "text/html": self._repr_html_()}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.input_tags.categorical = True
        return tags

    def _typed(self, X: Any) -> pd.DataFrame:
        typed, notes = self.conform(X)
        for note in () if _is_conformed(X) else notes:
            warnings.warn(note, UserWarning, stacklevel=3)
        return typed


def _is_conformed(X: Any) -> bool:
    return isinstance(X, pd.DataFrame) and _CONFORMED in X.attrs
