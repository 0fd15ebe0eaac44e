"""What cross-validation found, and the tables that are read from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import precision_recall_curve, roc_curve

from contrastlens.errors import InputError
from contrastlens.items.matrix import Mask
from contrastlens.model.labels import Classes
from contrastlens.model.learning.training import SIZES
from contrastlens.model.measures import by_chance, mean_auc
from contrastlens.model.scorecard import Codes, Floats, decide
from contrastlens.schema.frames import listing

RULES = "Rule model"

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
        The number of each row's class, and of the fold in which it was scored. With ``time``,
        only the later rows are here. A row with a count is here once for each fold that has some.
    counts : ndarray
        How many rows each of those stands for.
    held_out_words : str
        How rows were held out, to follow "Tested on".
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
    counts: Floats
    n_independent: float
    held_out_words: str
    peer_rows: int | None  # the most of a class that the peers learned from, if that left some out

    @property
    def models(self) -> list[str]:
        return [RULES, *self.peers]

    @property
    def sizes(self) -> list[int]:
        """The caps on the size curve. The methods take any other size too."""
        return [*(size for size in SIZES if size < self.max_rules), self.max_rules]

    @property
    def n_folds(self) -> int:
        return len(self.paths)

    def source(self) -> str:
        """Which rows the figures come from, as a sentence or two."""
        n_rows = round(self.counts.sum())
        if self.n_folds == 1:
            split = f"The latest {n_rows:,} rows were set apart"
            scored, others = "they were", "the earlier rows"
        else:
            split = f"The {n_rows:,} rows were split into {self.n_folds} parts"
            scored, others = "each part was", "the other parts"
        if self.held_out:
            return (
                f"{self.tested_on()} {split}, and {scored} scored by a model whose cuts, rules, "
                f"weights and threshold were learned from {others} only."
            )
        return f"{self.tested_on()} {split}, and the weights were fitted on {others} only."

    def tested_on(self) -> str:
        """The same in brief."""
        if self.held_out:
            return f"Tested on {self.held_out_words}."
        return (
            "These figures are not held out: the picked patterns were chosen with all rows in "
            "view, so the rule model looks better than it will on new rows."
        )

    def peer_note(self) -> str:
        """Empty, unless the peers learned from a sample."""
        if self.peer_rows is None:
            return ""
        return f"The other models learned from at most {self.peer_rows:,} rows of each class."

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
        lines = [{"model": name} | self.measure(size, threshold, name) for name in self.models]
        return pd.DataFrame(lines)

    def measure(
        self, size: int | None = None, threshold: float | None = None, model: str = RULES
    ) -> dict[str, Any]:
        """One line of ``scores``."""
        counts, scored = self._confusion(model, size, threshold), self.classes.scored
        right, actual, predicted = counts.diagonal(), counts.sum(axis=1), counts.sum(axis=0)
        cutoff = self.thresholds(model, size).mean() if threshold is None else threshold
        probabilities = self.probabilities(model, size)
        return {
            "f1": (2 * right / (actual + predicted))[scored].mean(),
            "auc": mean_auc(self.truth, probabilities, self.counts, self.folds, scored),
            "accuracy": right.sum() / counts.sum(),
            "precision": (right / np.maximum(predicted, 1))[scored].mean(),
            "recall": (right / actual)[scored].mean(),
            "threshold": np.nan if self.classes.positive is None else cutoff,
        }

    def flagged(self, size: int | None = None, threshold: float | None = None) -> float:
        """The share of the rows that the rule model gives the first class with a scorecard."""
        counts = self._confusion(RULES, size, threshold)
        return float(counts[:, self.classes.scored[0]].sum() / counts.sum())

    def size_curve(self, threshold: float | None = None) -> pd.DataFrame:
        """A line per cap in ``sizes``: max_rules, the mean number of rules, and the scores."""
        lines = [
            {"max_rules": size, "rules": np.mean([p.n_rules for p in self._parts(RULES, size)])}
            | self.measure(size, threshold)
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
