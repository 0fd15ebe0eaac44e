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
from contrastlens.model.loading import Model
from contrastlens.model.scorecard import Codes, Floats, Matcher

TELLING = "Telling cases"

_CLEAR = 0.75  # the quantile among the rows of a class: a clear case, but no freak
_NOTICEABLE = 0.05  # five points of a chance, or a twentieth of an amount


@dataclass(frozen=True, eq=False)
class ScoredRows:
    """Every row of the table. ``rankings`` hold those that the model is about, the best first."""

    model: Model
    yardstick: Yardstick
    places: Floats
    scores: Floats
    actual: pd.Series | None
    rankings: dict[str, Codes]
    low_example: int

    def outcome_at(self, position: int) -> str:
        """The actual one in words, or empty if it is not known."""
        if self.actual is None or pd.isna(actual := self.actual.iloc[position]):
            return ""
        return self.yardstick.name_of(actual)


def score_rows(work: Workflow, model: Model) -> ScoredRows:
    """Kept until the model's size or threshold changes. The predictions are not held out."""
    scored: ScoredRows | None = work.recall("model", "scored")
    stick = explaining.yardstick_of(work, model)
    if scored is None or scored.model is not model or scored.yardstick.name != stick.name:
        scored = _score(work, model, stick)
        work.keep("model", "scored", scored)
    return scored


def held_out_note(work: Workflow, scored: ScoredRows, position: int) -> str:
    """Empty unless the row's prediction in the test, which the flagged list gives, is another."""
    evaluation, held = modelling.evaluation_of(work), modelling.held_out(work)
    if evaluation is None or held is None or not evaluation.held_out:
        return ""
    stick = scored.yardstick
    final = stick.value(scored.places[position])
    for value in held[(work.rows.positions == position) & ~np.isnan(held)].tolist():
        crosses = stick.threshold and (value >= stick.threshold) != (final >= stick.threshold)
        if crosses or abs(value - final) > _NOTICEABLE * max(stick.scale, abs(final)):
            return (
                f"A model built without this row puts the {stick.title} at {stick.text(value)}; "
                "Flagged rows goes by that."
            )
    return ""


def _score(work: Workflow, model: Model, stick: Yardstick) -> ScoredRows:
    scores = Matcher(model.conform(work.frame)[0]).scores(model.scorecards_)
    places, actual = stick.place(scores), modelling.known_outcomes(work, model)
    is_about, is_high = model.is_within(work.frame), stick.leaning(scores) > 0
    rankings = {"Highest": _ranked(-places, is_about), "Lowest": _ranked(places, is_about)}
    if isinstance(model, RuleClassifier):
        margins, misses = _margins(model, scores), np.zeros(len(places))
        rankings["Borderline"] = _ranked(margins, is_about)
        if actual is not None:
            predicted = model.predict(model.conform(work.frame)[0])
            misses = (actual.notna() & (actual != predicted)).to_numpy() * (1 + margins)
        is_right = misses == 0
    else:
        misses = np.zeros(len(places)) if actual is None else np.abs(actual.to_numpy() - places)
        is_right = misses <= np.nanmedian(misses)
    rankings["Wrong" if stick.label is not None else "Furthest off"] = _ranked(
        -misses, is_about & (misses > 0)
    )
    telling = _near(places, _CLEAR, is_about & is_high & is_right, is_about & is_high, is_about)
    low = _near(places, 0.5, is_about & ~is_high & is_right, is_about)[0]
    return ScoredRows(model, stick, places, scores, actual, {TELLING: telling} | rankings, int(low))


def _margins(model: RuleClassifier, scores: Floats) -> Floats:
    """How far each row is from another prediction."""
    chances = model.fitted_.classes.link(scores)
    if model.threshold_ is None:
        return np.asarray(np.diff(np.sort(chances, axis=1)[:, -2:])[:, 0])
    return np.abs(expit(scores[:, 0]) - model.threshold_)


def _ranked(keys: Floats, rows: Mask) -> Codes:
    return np.flatnonzero(rows)[np.argsort(keys[rows], kind="stable")]


def _near(places: Floats, quantile: float, *choices: Mask) -> Codes:
    """The rows of the first choice that has any, by their distance from its quantile."""
    rows = _ranked(places, next((it for it in choices if it.any()), places == places.max()))
    return rows[np.argsort(np.abs(np.arange(len(rows)) - quantile * len(rows)), kind="stable")]
