"""The rule model of an analysis: what it is trained on, and how it reads new files."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from contrastlens.analyses.workflow import SEED, Workflow
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.decisions import threshold_for_capacity, threshold_for_costs
from contrastlens.model.evaluation.folds import Evaluation, evaluate
from contrastlens.model.evaluation.sentences import doubt_sentence
from contrastlens.model.scorecard import Floats


@dataclass(frozen=True)
class Flagging:
    """How the analyst chose the threshold. It is applied again when the model's size changes."""

    way: Literal["balance", "costs", "capacity", "chance"]
    percent: int
    capacity: int
    missed: float = 5.0
    false_alarm: float = 1.0


def count_classes(work: Workflow) -> int:
    return work.rows.table[work.target].nunique() if work.rows.condition.operator == "=" else 2


def labels(work: Workflow) -> pd.Series:
    """The target's own values where the model tells them all apart, else the class and the rest."""
    rows = work.rows
    own = rows.table[work.target]
    is_split = rows.condition.operator != "="
    if is_split or (own.nunique() > 2 and not work.modelling.get("all_classes")):
        return pd.Series(rows.labels, index=own.index, name=work.target, dtype="str")
    # A column of whole numbers is read as floats if it has blanks.
    return own.astype("int64") if own.dtype.kind == "f" and (own % 1 == 0).all() else own


def estimator(work: Workflow, **settings: Any) -> RuleClassifier:
    y, candidates = labels(work), work.modelling.get("candidates", "mined")
    if candidates != "mined":
        if not work.usable_pins:
            raise InputError(
                "No pattern is pinned; pin some on the Patterns page, or let the model find "
                "its own."
            )
        settings["patterns" if candidates == "pinned" else "extra_patterns"] = work.usable_pins
    binarizer = Binarizer(**work.column_settings)
    return RuleClassifier(
        binarizer=binarizer.set_params(exclude=[*binarizer.exclude, *work.forbidden_columns]),
        positive=y[work.rows.is_target].iloc[0] if y.nunique() == 2 else None,
        random_state=SEED,
        **settings,
    )


def fit(work: Workflow, **control: Any) -> RuleClassifier:
    """The full model."""
    return estimator(work).fit(work.rows.features, labels(work), groups=work.structure, **control)


def cross_validate(work: Workflow, **control: Any) -> Evaluation:
    return evaluate(
        estimator(work), work.rows.features, labels(work), groups=work.structure, **control
    )


def full_model(work: Workflow) -> RuleClassifier | None:
    """What ``fit`` gave for the model in use, if that is still at hand."""
    return work.recall("model", "fit") if work.model_origin == "these settings" else None


def evaluation_of(work: Workflow) -> Evaluation | None:
    return work.recall("model", "evaluation") if work.model_origin == "these settings" else None


def doubt_about(work: Workflow, model: RuleClassifier) -> str | None:
    """A warning if the model failed its test. It is kept, since judging it ranks every row."""
    if (evaluation := evaluation_of(work)) is None:
        return None
    size = model.max_rules
    return work.remember("model", f"doubt {size}", lambda: doubt_sentence(evaluation, size))


def set_size(work: Workflow, size: int) -> Workflow:
    full, flagging = full_model(work), flagging_of(work)
    assert full is not None and work.model is not None
    sized = work.replace(model=full.with_size(size).with_threshold(work.model.threshold))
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


def known_outcomes(work: Workflow, model: RuleClassifier) -> pd.Series | None:
    """Each row's actual class (blank where unknown), if the table has the model's classes."""
    y = labels(work)
    if model.target_name_ not in (None, work.target) or not y.isin(model.classes_).all():
        return None
    return y.astype(object).reindex(work.table.frame.index)
