"""The rule model of an analysis: what it is trained on, and how it reads new files."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from contrastlens.analyses.workflow import SEED, Workflow
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.decisions import threshold_for_capacity, threshold_for_costs
from contrastlens.model.evaluation.folds import evaluate
from contrastlens.model.evaluation.held_out import AmountEvaluation
from contrastlens.model.evaluation.results import Tested
from contrastlens.model.evaluation.sentences import doubt_sentence
from contrastlens.model.loading import Model
from contrastlens.model.regressor import RuleRegressor
from contrastlens.model.scorecard import Floats
from contrastlens.schema.frames import kind_of
from contrastlens.schema.remembered import recall, remember


@dataclass(frozen=True)
class Flagging:
    """How the analyst chose the threshold. It is applied again when the model's size changes."""

    way: Literal["balance", "costs", "capacity", "chance"]
    percent: int
    capacity: int
    missed: float = 5.0
    false_alarm: float = 1.0


def count_classes(work: Workflow) -> int:
    """That a model could tell apart."""
    is_own = work.rows.condition.operator == "=" and work.predicted is None
    return work.rows.table[work.target].nunique() if is_own else 2


def labels(work: Workflow) -> pd.Series:
    """The amounts; or the target's own classes if the model tells them all apart; or two sides."""
    rows = work.rows
    own = rows.table[work.target]
    if rows.amounts is not None:
        name = replace(rows.question, per=None).amount_name()
        values = pd.to_timedelta(rows.amounts, "s") if kind_of(own) == "duration" else rows.amounts
        return remember(pd.DataFrame({name: values}, own.index), {name: recall(own)})[name]
    is_split = rows.condition.operator != "=" or work.predicted is not None
    if is_split or (own.nunique() > 2 and not work.modelling.get("all_classes")):
        return pd.Series(rows.labels, index=own.index, name=rows.condition.column, dtype="str")
    # A column of whole numbers is read as floats if it has blanks.
    return own.astype("int64") if own.dtype.kind == "f" and (own % 1 == 0).all() else own


def estimator(work: Workflow, **settings: Any) -> Model:
    y, candidates = labels(work), work.modelling.get("candidates", "mined")
    if candidates != "mined":
        if not work.usable_pins:
            raise InputError(
                "No pattern is pinned; pin some on the Patterns page, or let the model find "
                "its own."
            )
        settings["patterns" if candidates == "pinned" else "extra_patterns"] = work.usable_pins
    binarizer = Binarizer(**work.column_settings)
    binarizer.set_params(exclude=[*binarizer.exclude, *work.forbidden_columns])
    settings |= {"binarizer": binarizer, "random_state": SEED}
    if work.rows.is_amount:
        return RuleRegressor(**settings)
    positive = y[work.rows.is_target].iloc[0] if y.nunique() == 2 else None
    return RuleClassifier(positive=positive, **settings)


def fit(work: Workflow, model: Model | None = None, **control: Any) -> Model:
    """The full model."""
    fitted = (model or estimator(work)).fit(**_training(work), **control)
    return fitted.fitted_within(work.within)


def cross_validate(work: Workflow, model: Model | None = None, **control: Any) -> Tested:
    return evaluate(model or estimator(work), **_training(work), **control)


def _training(work: Workflow) -> dict[str, Any]:
    per = {} if work.per is None else {"per": work.rows.table[work.per]}
    return {"X": work.rows.features, "y": labels(work), "groups": work.structure, **per}


def full_model(work: Workflow) -> Model | None:
    """What ``fit`` gave for the model in use, if that is still at hand."""
    return work.recall("model", "fit") if work.model_origin == "these settings" else None


def evaluation_of(work: Workflow) -> Tested | None:
    return work.recall("model", "evaluation") if work.model_origin == "these settings" else None


def held_out(work: Workflow) -> Floats | None:
    """The amount, or the chance of the class, that each row got from a model built without it.

    It is NaN for a row that was not tested.
    """
    if (evaluation := evaluation_of(work)) is None or work.model is None:
        return None
    values = evaluation.by_row(work.model.max_rules)
    if isinstance(evaluation, AmountEvaluation):
        return values
    wanted = labels(work)[work.rows.is_target].iloc[0]
    return values[:, list(evaluation.classes.values).index(wanted)]


def doubt_about(work: Workflow, model: Model) -> str | None:
    """A warning if the model failed its test. It is kept, since judging it ranks every row."""
    if (evaluation := evaluation_of(work)) is None:
        return None
    size = model.max_rules
    return work.remember("model", f"doubt {size}", lambda: doubt_sentence(evaluation, size))


def set_size(work: Workflow, size: int) -> Workflow:
    full = full_model(work)
    assert full is not None and work.model is not None
    if isinstance(full, RuleRegressor):
        return work.replace(model=full.with_size(size))
    sized = work.replace(model=full.with_size(size).with_threshold(work.model.threshold))
    flagging = flagging_of(work)
    return set_flagging(sized, flagging) if flagging.way == "capacity" else sized


def flagging_of(work: Workflow) -> Flagging:
    model = work.model
    assert model is not None
    first = Flagging(
        "balance" if model.threshold is None else "chance",
        min(max(round(100 * (model.threshold_ or 0)), 1), 99),
        max(sum(model.fitted_.class_rows) // 10, 1),
    )
    return work.recall("model", "flagging") or first


def set_flagging(work: Workflow, flagging: Flagging) -> Workflow:
    assert work.model is not None
    threshold = None
    if flagging.way == "costs":
        threshold = threshold_for_costs(flagging.missed, flagging.false_alarm)
    elif flagging.way == "capacity":
        chances = _chances(work, work.model)
        threshold = threshold_for_capacity(chances, work.rows.counts, flagging.capacity)
    elif flagging.way == "chance":
        threshold = flagging.percent / 100
    changed = work.replace(model=work.model.with_threshold(threshold))
    changed.keep("model", "flagging", flagging)
    return changed


def count_flagged(work: Workflow, model: RuleClassifier) -> int:
    return work.rows.total(_chances(work, model) >= (model.threshold_ or 0))


def _chances(work: Workflow, model: RuleClassifier) -> Floats:
    """Of the class of interest in the analysis's rows. They are kept until the rules change."""
    cards, chances = work.recall("model", "chances") or (None, None)
    if cards is not model.scorecards_:
        probabilities = model.predict_proba(model.conform(work.rows.features)[0])
        chances = probabilities[:, model.fitted_.classes.positive]
        work.keep("model", "chances", (model.scorecards_, chances))
    return np.asarray(chances)


def known_outcomes(work: Workflow, model: Model) -> pd.Series | None:
    """Each row's actual outcome (blank where unknown), if the table has what the model predicts.

    An amount is a number in the unit of the predictions.
    """
    y, rows = labels(work), work.rows
    if model.target_name_ not in (None, y.name):
        return None
    if isinstance(model, RuleClassifier):
        return y.astype(object).reindex(work.frame.index) if y.isin(model.classes_).all() else None
    if rows.amounts is None or model.amount_.per != work.per:
        return None
    per = 1 if rows.per is None else np.where(rows.per > 0, rows.per, np.nan)
    return pd.Series(rows.amounts / per, y.index, name=y.name).reindex(work.frame.index)
