"""Which rows of an analysis are worth explaining."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from contrastlens.analyses import explaining, modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.yardsticks import Yardstick
from contrastlens.model.scorecard import Codes, Floats, Matcher

TELLING = "Telling cases"

_CLEAR = 0.75  # the quantile among the rows of a class: a clear case, but no freak


@dataclass(frozen=True, eq=False)
class ScoredRows:
    """Every row of the table. ``rankings`` hold positions, the best example first."""

    model: RuleClassifier
    yardstick: Yardstick
    places: Floats
    predicted: pd.Series
    actual: pd.Series | None
    rankings: dict[str, Codes]
    low_example: int


def score_rows(work: Workflow, model: RuleClassifier) -> ScoredRows:
    """Kept until the model's size or threshold changes. The predictions are not held out."""
    scored: ScoredRows | None = work.recall("model", "scored")
    stick = explaining.yardstick_of(work, model)
    if scored is None or scored.model is not model or scored.yardstick.name != stick.name:
        scored = _score(work, model, stick)
        work.keep("model", "scored", scored)
    return scored


def _score(work: Workflow, model: RuleClassifier, stick: Yardstick) -> ScoredRows:
    typed, _ = model.conform(work.table.frame)
    places = stick.place(Matcher(typed).scores(model.scorecards_))
    predicted, actual = (
        model.predictions(typed, 0)["prediction"],
        modelling.known_outcomes(work, model),
    )
    known = predicted if actual is None else actual
    is_wrong = (known.notna() & (known != predicted)).to_numpy()
    is_flagged = (predicted == stick.label).to_numpy()
    chances = np.sort(model.predict_proba(typed), axis=1)
    margins = chances[:, -1] - chances[:, -2]
    if stick.threshold is not None:
        margins = np.abs(expit(places) - stick.threshold)
    rankings = {
        TELLING: _near(places, _CLEAR, is_flagged & ~is_wrong, is_flagged),
        "Highest": np.argsort(-places, kind="stable"),
        "Lowest": np.argsort(places, kind="stable"),
        "Borderline": np.argsort(margins, kind="stable"),
        "Wrong": np.argsort(-margins * is_wrong - is_wrong, kind="stable")[: is_wrong.sum()],
    }
    low = _near(places, 0.5, ~is_flagged & ~is_wrong)[0]
    return ScoredRows(model, stick, places, predicted, actual, rankings, int(low))


def _near(places: Floats, quantile: float, *choices: Mask) -> Codes:
    """The rows of the first choice that has any, by their distance from its quantile."""
    rows = np.flatnonzero(next((it for it in choices if it.any()), places == places.max()))
    ranked = rows[np.argsort(places[rows], kind="stable")]
    return ranked[np.argsort(np.abs(np.arange(len(rows)) - quantile * len(rows)), kind="stable")]
