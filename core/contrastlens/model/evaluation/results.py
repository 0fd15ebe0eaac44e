"""What cross-validation found, and the tables that are read from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata
from sklearn.metrics import precision_recall_curve, roc_curve

from contrastlens.errors import InputError
from contrastlens.items.matrix import Mask
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Codes, Floats, decide
from contrastlens.schema.frames import listing

RULES = "Rule model"

_SIZES = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200)
_MOST_POINTS = 500  # of one curve


@dataclass(frozen=True, eq=False)
class FoldPrediction:
    """One model's probabilities for the rows of one fold, and what it chose without them."""

    probabilities: Floats
    threshold: float
    n_rules: int = 0


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Out-of-fold predictions. Every method is cheap: none fits anything.

    The methods share three arguments. ``size`` caps the rule model in each fold, as
    ``with_size`` does; None is the default model. ``threshold`` replaces the one that each fold
    chose. ``model`` is one of ``models``.

    F1 and the curves are those of the class of interest. With several classes, F1 and AUC are
    means over the classes, and there is a curve for each against the rest.

    Attributes
    ----------
    truth, folds : ndarray
        The number of each row's class, and of the fold in which it was scored.
    held_out : bool
        False if patterns were picked beforehand, which makes the rule model's figures optimistic.
    """

    classes: Classes
    truth: Codes
    folds: Codes
    held_out: bool
    max_rules: int
    paths: Sequence[Sequence[FoldPrediction]]  # by fold, then by size
    peers: Mapping[str, Sequence[FoldPrediction]]  # by name, then by fold

    @property
    def models(self) -> list[str]:
        return [RULES, *self.peers]

    @property
    def sizes(self) -> list[int]:
        """The caps on the size curve. The methods take any other size too."""
        return [*(size for size in _SIZES if size < self.max_rules), self.max_rules]

    @property
    def n_folds(self) -> int:
        return len(self.paths)

    def source(self) -> str:
        """Which rows the figures come from, as a sentence or two."""
        split = f"The {len(self.truth):,} rows were split into {self.n_folds} parts"
        if self.held_out:
            return (
                f"{split}, and each part was scored by a model whose cuts, rules, weights and "
                "threshold were learned from the other parts only."
            )
        return (
            "These figures are not held out: the picked patterns were chosen with all rows in "
            f"view, so the rule model looks better than it will on new rows. {split}, and the "
            "weights were fitted without the part that was scored."
        )

    def probabilities(self, model: str = RULES, size: int | None = None) -> Floats:
        """Rows by classes, in the order of X."""
        probabilities = np.empty((len(self.truth), len(self.classes.values)))
        for fold, part in enumerate(self._parts(model, size)):
            probabilities[self.folds == fold] = part.probabilities
        return probabilities

    def thresholds(self, model: str = RULES, size: int | None = None) -> Floats:
        """Each fold's own threshold. With several classes it has no effect."""
        return np.array([part.threshold for part in self._parts(model, size)])

    def scores(self, size: int | None = None, threshold: float | None = None) -> pd.DataFrame:
        """A line per model: f1, auc, accuracy, precision, recall, and the mean threshold.

        AUC is the mean over the folds. The others count all rows together, as ``confusion`` does.
        """
        lines = [{"model": name} | self._measure(name, size, threshold) for name in self.models]
        return pd.DataFrame(lines)

    def size_curve(self, threshold: float | None = None) -> pd.DataFrame:
        """A line per cap in ``sizes``: max_rules, the mean number of rules, and the scores."""
        lines = [
            {"max_rules": size, "rules": np.mean([p.n_rules for p in self._parts(RULES, size)])}
            | self._measure(RULES, size, threshold)
            for size in self.sizes
        ]
        return pd.DataFrame(lines)

    def confusion(
        self, size: int | None = None, threshold: float | None = None, model: str = RULES
    ) -> pd.DataFrame:
        """Counts of rows: the actual class down, the predicted one across."""
        return pd.DataFrame(
            self._confusion(model, size, threshold),
            index=pd.Index(self.classes.names, name="actual"),
            columns=pd.Index(self.classes.names, name="predicted"),
        )

    def roc(self, size: int | None = None) -> pd.DataFrame:
        """Columns: model, class, false_positive_rate, true_positive_rate, threshold."""

        def curve(is_target: Mask, chances: Floats) -> dict[str, Floats]:
            false, true, cuts = roc_curve(is_target, chances)
            rates = {"false_positive_rate": false, "true_positive_rate": true}
            return rates | {"threshold": cuts.clip(max=1)}

        return self._curves(curve, size)

    def precision_recall(self, size: int | None = None) -> pd.DataFrame:
        """Columns: model, class, recall, precision, threshold."""

        def curve(is_target: Mask, chances: Floats) -> dict[str, Floats]:
            precision, recall, cuts = precision_recall_curve(is_target, chances)
            return {"recall": recall[:-1], "precision": precision[:-1], "threshold": cuts}

        return self._curves(curve, size)

    def calibration(self, size: int | None = None, n_bins: int = 10) -> pd.DataFrame:
        """Columns: model, class, predicted, observed, rows; a line per occupied probability bin."""

        def curve(is_target: Mask, chances: Floats) -> dict[str, Any]:
            bins = np.minimum((chances * n_bins).astype(np.intp), n_bins - 1)
            rows = np.bincount(bins)
            occupied = rows > 0
            return {
                "predicted": np.bincount(bins, chances)[occupied] / rows[occupied],
                "observed": np.bincount(bins, is_target)[occupied] / rows[occupied],
                "rows": rows[occupied],
            }

        return self._curves(curve, size)

    def _parts(self, model: str, size: int | None) -> Sequence[FoldPrediction]:
        if model not in self.models:
            raise InputError(f"There is no model {model!r}; there is {listing(self.models)}.")
        if model != RULES:
            return self.peers[model]
        most = self.max_rules if size is None else max(size, 0)
        return [[part for part in path if part.n_rules <= most][-1] for path in self.paths]

    def _confusion(self, model: str, size: int | None, threshold: float | None) -> Codes:
        cutoffs = self.thresholds(model, size)[self.folds] if threshold is None else threshold
        predicted = decide(self.probabilities(model, size), self.classes.positive, cutoffs)
        n = len(self.classes.values)
        return np.bincount(self.truth * n + predicted, minlength=n * n).reshape(n, n)

    def _measure(self, model: str, size: int | None, threshold: float | None) -> dict[str, Any]:
        counts, scored = self._confusion(model, size, threshold), self.classes.scored
        right, actual, predicted = counts.diagonal(), counts.sum(axis=1), counts.sum(axis=0)
        # Pooling the folds would mix models with different bases, which biases AUC downwards.
        aucs = [
            _auc(self.truth[self.folds == fold] == code, part.probabilities[:, code])
            for fold, part in enumerate(self._parts(model, size))
            for code in scored
        ]
        cutoff = self.thresholds(model, size).mean() if threshold is None else threshold
        return {
            "f1": (2 * right / (actual + predicted))[scored].mean(),
            "auc": np.mean(aucs),
            "accuracy": right.sum() / counts.sum(),
            "precision": (right / np.maximum(predicted, 1))[scored].mean(),
            "recall": (right / actual)[scored].mean(),
            "threshold": np.nan if self.classes.positive is None else cutoff,
        }

    def _curves(
        self, curve: Callable[[Mask, Floats], dict[str, Any]], size: int | None
    ) -> pd.DataFrame:
        frames = []
        for model in self.models:
            probabilities = self.probabilities(model, size)
            for code in self.classes.scored:
                points = curve(self.truth == code, probabilities[:, code])
                frame = pd.DataFrame({"model": model, "class": self.classes.names[code], **points})
                shown = np.linspace(0, len(frame) - 1, min(len(frame), _MOST_POINTS)).round()
                frames.append(frame.take(shown.astype(np.intp)))
        return pd.concat(frames, ignore_index=True)


def _auc(is_target: Mask, chances: Floats) -> float:
    """By ranks: ``roc_auc_score`` spends so long on checks that the size curve would lag."""
    n_target, n_other = int(is_target.sum()), int((~is_target).sum())
    return float((rankdata(chances)[is_target].mean() - (n_target + 1) / 2) / n_other)
