"""Explaining the model of an analysis, in the analysis's own words."""

from dataclasses import replace

import pandas as pd

from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.effects import ColumnEffect, column_effects
from contrastlens.model.explaining.yardsticks import Yardstick, yardsticks_of
from contrastlens.names import PlainNames


def names_for(work: Workflow) -> PlainNames:
    """A model from a file may be about another class than the one that the analyst named."""
    is_own = work.model_origin == "these settings"
    return work.names if is_own else replace(work.names, target="", other="")


def yardstick_of(work: Workflow, model: RuleModel) -> Yardstick:
    """Of several classes, that of the one that the analyst asks about."""
    sticks = yardsticks_of(model, names_for(work))
    return next((it for it in sticks if it.name == work.rows.target_name), sticks[0])


def effects_of(work: Workflow, model: RuleModel, stick: Yardstick) -> tuple[ColumnEffect, ...]:
    """Over the analysis's rows, and kept until the rules or the names change."""
    kept = work.remember("model", "effects", dict)
    key = (model.scorecards_, stick.card, tuple(work.names.columns.items()))
    if key not in kept:
        rows = work.rows
        kept[key] = column_effects(model, rows.features, stick, work.names, rows.counts)
    effects: tuple[ColumnEffect, ...] = kept[key]
    return effects


def row_of(work: Workflow, position: int) -> pd.DataFrame:
    frame = work.table.frame
    if not 0 <= position < len(frame):
        raise InputError(f"The table has no row {position + 1:,}; it has {len(frame):,}.")
    return frame.iloc[[position]]
