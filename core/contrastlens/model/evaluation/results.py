"""What cross-validation found for classes, and the tables that are read from it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import precision_recall_curve, roc_curve

from contrastlens.items.matrix import Mask
from contrastlens.model.amounts import Amount
from contrastlens.model.evaluation.held_out import RULES, AmountEvaluation, HeldOut
from contrastlens.model.labels import Classes
from contrastlens.model.measures import by_chance, mean_auc
from contrastlens.model.scorecard import Codes, Floats, decide

_MOST_POINTS = 500  # of one curve


class Evaluation(HeldOut[Classes]):
    """``scores`` has f1, auc, accuracy, precision, recall, and the mean threshold.

    AUC is the mean over the folds. The others count all rows together, as ``confusion`` does.
    ``threshold`` replaces the one that each fold chose.

    F1 and the curves are those of the class of interest. With several classes, F1 and AUC are
    means over the classes, and there is a curve for each against the rest.
    """

    @property
    def classes(self) -> Classes:
        return self.outcome

    def probabilities(self, model: str = RULES, size: int | None = None) -> Floats:
        """Rows by classes, in the order of X."""
        return self._values(model, size)

    def thresholds(self, model: str = RULES, size: int | None = None) -> Floats:
        """Each fold's own threshold. With several classes it has no effect."""
        return np.array([part.threshold for part in self._parts(model, size)])

    def measure(
        self, size: int | None = None, threshold: float | None = None, model: str = RULES
    ) -> dict[str, Any]:
        counts, scored = self._confusion(model, size, threshold), self.classes.scored
        right, actual, predicted = counts.diagonal(), counts.sum(axis=1), counts.sum(axis=0)
        cutoff = self.thresholds(model, size).mean() if threshold is None else threshold
        probabilities = self.probabilities(model, size)
        return {
            "f1": (2 * right / (actual + predicted))[scored].mean(),
            "auc": mean_auc(self.truth, probabilities, self.weights, self.folds, scored),
            "accuracy": right.sum() / counts.sum(),
            "precision": (right / np.maximum(predicted, 1))[scored].mean(),
            "recall": (right / actual)[scored].mean(),
            "threshold": np.nan if self.classes.positive is None else cutoff,
        }

    def flagged(self, size: int | None = None, threshold: float | None = None) -> float:
        """The share of the rows that the rule model gives the first class with a scorecard."""
        counts = self._confusion(RULES, size, threshold)
        return float(counts[:, self.classes.scored[0]].sum() / counts.sum())

    def confusion(
        self, size: int | None = None, threshold: float | None = None, model: str = RULES
    ) -> pd.DataFrame:
        """Counts of rows: the actual class down, the predicted one across."""
        return pd.DataFrame(
            self._confusion(model, size, threshold),
            index=pd.Index(self.classes.names, name="actual"),
            columns=pd.Index(self.classes.names, name="predicted"),
        )

    def gains(self, size: int | None = None) -> pd.DataFrame:
        """Columns: model, class, flagged, found, threshold; for the rule model only.

        Taking rows from the likeliest down, ``flagged`` is the share of all rows so far, and
        ``found`` that of the class.
        """

        def curve(is_target: Mask, chances: Floats) -> dict[str, Floats]:
            cuts, hits, others = by_chance(is_target, chances, self.counts)
            return {
                "flagged": np.append(0, (hits + others).cumsum()) / self.counts.sum(),
                "found": np.append(0, hits.cumsum()) / hits.sum(),
                "threshold": np.append(1, cuts),
            }

        return self._curves(curve, size, [RULES])

    def roc(self, size: int | None = None) -> pd.DataFrame:
        """Columns: model, class, false_positive_rate, true_positive_rate, threshold."""

        def curve(is_target: Mask, chances: Floats) -> dict[str, Floats]:
            false, true, cuts = roc_curve(is_target, chances, sample_weight=self.counts)
            rates = {"false_positive_rate": false, "true_positive_rate": true}
            return rates | {"threshold": cuts.clip(max=1)}

        return self._curves(curve, size)

    def precision_recall(self, size: int | None = None) -> pd.DataFrame:
        """Columns: model, class, recall, precision, threshold."""

        def curve(is_target: Mask, chances: Floats) -> dict[str, Floats]:
            precision, recall, cuts = precision_recall_curve(
                is_target, chances, sample_weight=self.counts
            )
            return {"recall": recall[:-1], "precision": precision[:-1], "threshold": cuts}

        return self._curves(curve, size)

    def calibration(self, size: int | None = None, n_bins: int = 10) -> pd.DataFrame:
        """Columns: model, class, predicted, observed, rows; a line per occupied probability bin."""

        def curve(is_target: Mask, chances: Floats) -> dict[str, Any]:
            bins = np.minimum((chances * n_bins).astype(np.intp), n_bins - 1)
            rows = np.bincount(bins, self.counts)
            occupied = rows > 0
            return {
                "predicted": np.bincount(bins, self.counts * chances)[occupied] / rows[occupied],
                "observed": np.bincount(bins, self.counts * is_target)[occupied] / rows[occupied],
                "rows": rows[occupied].astype(np.int64),
            }

        return self._curves(curve, size)

    def _confusion(self, model: str, size: int | None, threshold: float | None) -> Codes:
        cutoffs = self.thresholds(model, size)[self.folds] if threshold is None else threshold
        predicted = decide(self.probabilities(model, size), self.classes.positive, cutoffs)
        n = len(self.classes.values)
        cells = np.bincount(self.truth * n + predicted, self.counts, n * n)
        return cells.astype(np.intp).reshape(n, n)

    def _curves(
        self,
        curve: Callable[[Mask, Floats], dict[str, Any]],
        size: int | None,
        models: Sequence[str] = (),
    ) -> pd.DataFrame:
        frames = []
        for model in models or self.models:
            probabilities = self.probabilities(model, size)
            for code in self.classes.scored:
                points = curve(self.truth == code, probabilities[:, code])
                frame = pd.DataFrame({"model": model, "class": self.classes.names[code], **points})
                shown = np.linspace(0, len(frame) - 1, min(len(frame), _MOST_POINTS)).round()
                frames.append(frame.take(shown.astype(np.intp)))
        return pd.concat(frames, ignore_index=True)


Tested = Evaluation | AmountEvaluation


def evaluation_of(outcome: Classes | Amount, **fields: Any) -> Tested:
    if isinstance(outcome, Amount):
        return AmountEvaluation(outcome, **fields)
    return Evaluation(outcome, **fields)
