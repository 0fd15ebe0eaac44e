"""Predictions for rows that each model was built without, whatever the kind of outcome."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.model.amounts import Amount
from contrastlens.model.labels import Classes
from contrastlens.model.learning.training import SIZES
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.wording import quoted

RULES = "Rule model"

Outcome = TypeVar("Outcome", Classes, Amount)


@dataclass(frozen=True, eq=False)
class FoldPrediction:
    """One model's probabilities or amounts for the rows of one fold, and what it chose."""

    values: Floats
    threshold: float
    n_rules: int = 0


@dataclass(frozen=True, eq=False)
class HeldOut(Generic[Outcome]):
    """Out-of-fold predictions. Every method is cheap: none fits anything.

    ``size`` caps the rule model in each fold, as ``with_size`` does; None is the default model.
    ``model`` is one of ``models``.

    Attributes
    ----------
    rows, truth, folds : ndarray
        Each scored row's position in X, its amount or the number of its class, and the fold in
        which it was scored. With ``time``, only the later rows are here. A row with a count is
        here once for each fold that has some.
    counts, weights : ndarray
        How many rows each of those stands for, and how much it counts in an error or an AUC.
    held_out_words : str
        How rows were held out, to follow "Tested on".
    held_out : bool
        False if patterns were picked beforehand, which makes the rule model's figures optimistic.
    """

    outcome: Outcome
    n_rows: int  # of X
    rows: Codes
    truth: NDArray[Any]
    folds: Codes
    counts: Floats
    weights: Floats
    paths: Sequence[Sequence[FoldPrediction]]  # by fold, then by size
    peers: Mapping[str, Sequence[FoldPrediction]]  # by name, then by fold
    held_out: bool
    max_rules: int
    n_independent: float
    held_out_words: str
    peer_rows: int | None  # the most (of a class) that the peers learned from, if not all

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
        if not self.held_out:
            return f"{self.tested_on()} {split}, and the weights were fitted on {others} only."
        last = " and weights" if isinstance(self.outcome, Amount) else ", weights and threshold"
        return (
            f"{self.tested_on()} {split}, and {scored} scored by a model whose cuts, rules{last} "
            f"were learned from {others} only."
        )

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
        each = "" if isinstance(self.outcome, Amount) else " of each class"
        return f"The other models learned from at most {self.peer_rows:,} rows{each}."

    def by_row(self, size: int | None = None) -> Floats:
        """The rule model's held-out prediction for each row of X; NaN where it has none.

        For classes, it has a column of probabilities for each.
        """
        values = self._values(RULES, size)
        totals = np.bincount(self.rows, self.counts, self.n_rows)
        shares = self.counts / totals[self.rows]
        means = np.zeros((self.n_rows, values.shape[1]))
        np.add.at(means, self.rows, shares[:, None] * values)
        means[totals == 0] = np.nan
        return means[:, 0] if isinstance(self.outcome, Amount) else means

    def measure(
        self, size: int | None = None, threshold: float | None = None, model: str = RULES
    ) -> dict[str, Any]:
        """One line of ``scores``."""
        raise NotImplementedError

    def scores(self, size: int | None = None, threshold: float | None = None) -> pd.DataFrame:
        """A line per model."""
        lines = [{"model": name} | self.measure(size, threshold, name) for name in self.models]
        return pd.DataFrame(lines)

    def size_curve(self, threshold: float | None = None) -> pd.DataFrame:
        """A line per cap in ``sizes``: max_rules, the mean number of rules, and the scores."""
        lines = [
            {"max_rules": size, "rules": np.mean([p.n_rules for p in self._parts(RULES, size)])}
            | self.measure(size, threshold)
            for size in self.sizes
        ]
        return pd.DataFrame(lines)

    def _values(self, model: str, size: int | None) -> Floats:
        values = np.empty((len(self.truth), len(self.outcome.labels)))
        for fold, part in enumerate(self._parts(model, size)):
            values[self.folds == fold] = part.values
        return values

    def _parts(self, model: str, size: int | None) -> Sequence[FoldPrediction]:
        if model not in self.models:
            raise InputError(f"There is no model {model!r}; there is {quoted(self.models)}.")
        if model != RULES:
            return self.peers[model]
        most = self.max_rules if size is None else max(size, 0)
        return [[part for part in path if part.n_rules <= most][-1] for path in self.paths]


class AmountEvaluation(HeldOut[Amount]):
    """``scores`` has r2, and in the outcome's unit mae (the typical error) and rmse.

    All rows count together. The model of size 0 guesses the mean of its training rows.
    """

    def predictions(self, model: str = RULES, size: int | None = None) -> Floats:
        """One for each of ``truth``."""
        return self._values(model, size)[:, 0]

    def measure(
        self, size: int | None = None, threshold: float | None = None, model: str = RULES
    ) -> dict[str, Any]:
        misses = self.predictions(model, size) - self.truth
        squared, spread = (
            self._mean(misses**2),
            self._mean((self.truth - self._mean(self.truth)) ** 2),
        )
        r2 = 1 - squared / spread if spread else np.nan
        return {"r2": r2, "mae": self._mean(np.abs(misses)), "rmse": squared**0.5}

    def calibration(self, size: int | None = None, n_bins: int = 10) -> pd.DataFrame:
        """The rule model's rows in bands of like predictions, with about as many rows in each.

        Columns: predicted, observed (their means), low, high (80% lie between them), rows.
        """
        predicted, lines = self.predictions(size=size), []
        edges = self._quantiles(predicted, np.arange(1, n_bins) / n_bins, self.weights)
        bands = np.searchsorted(edges, predicted)
        for own in (bands == band for band in np.unique(bands)):
            truth, weights = self.truth[own], self.weights[own]
            means = (np.average(it, weights=weights) for it in (predicted[own], truth))
            ends = self._quantiles(truth, np.array([0.1, 0.9]), weights)
            lines.append((*means, *ends, round(self.counts[own].sum())))
        return pd.DataFrame(lines, columns=["predicted", "observed", "low", "high", "rows"])

    def _mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self.weights))

    @staticmethod
    def _quantiles(values: Floats, shares: Floats, weights: Floats) -> Floats:
        return np.quantile(values, shares, weights=weights, method="inverted_cdf")
