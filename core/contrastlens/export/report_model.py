"""The report's parts about the model: what drives it, example rows, and its quality."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from contrastlens.analyses import explaining, modelling
from contrastlens.analyses.picking import TELLING, score_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.export import explanations
from contrastlens.export.report_form import form_data
from contrastlens.model.evaluation.held_out import AmountEvaluation
from contrastlens.model.evaluation.results import Tested
from contrastlens.model.evaluation.sentences import quality_sentence
from contrastlens.model.explaining.effects import ColumnEffect
from contrastlens.model.explaining.explanation import RowExplanation, explain_row
from contrastlens.model.explaining.phrases import scope_note
from contrastlens.model.explaining.yardsticks import Yardstick, yardsticks_of
from contrastlens.model.loading import Model
from contrastlens.names import PlainNames
from contrastlens.plots import style
from contrastlens.plots.explaining import (
    colours_on,
    effect_figure,
    effect_key,
    importance_figure,
    way_figure,
)
from contrastlens.plots.model import quality_figure
from contrastlens.wording import listed, percent

_LEADING_COLUMNS = 3
_SCORES = {"f1": "F1", "auc": "AUC", "accuracy": "Accuracy", "mae": "Typical error", "r2": "R²"}


@dataclass(frozen=True, eq=False)
class Drivers:
    summary: str
    importance: go.Figure
    columns: list[tuple[ColumnEffect, go.Figure]]
    key: str
    in_order: list[str]


@dataclass(frozen=True, eq=False)
class Example:
    name: str
    is_chosen: bool
    explanation: RowExplanation
    picture: go.Figure
    steps: pd.DataFrame


def about_the_model(
    work: Workflow, evaluation: Tested | None, rows: Sequence[int] | None
) -> dict[str, Any]:
    """The names that the templates report_model*.html use."""
    model = work.current_model
    parts: dict[str, Any] = dict.fromkeys(["effects", "form", "quality"])
    parts |= {"model": model, "examples": [], "colours": (style.TARGET, style.OTHER)}
    if model is None:
        if rows is not None and len(rows):
            raise InputError("Rows can be explained only if the analysis has a model.")
        return parts
    names = explaining.names_for(work)
    stick = parts["yardstick"] = explaining.yardstick_of(work, model)
    parts["scorecards"] = zip(yardsticks_of(model, names), model.scorecards_, strict=True)
    parts["model_scope"] = scope_note(model.within_, names)
    fits = can_score(work, model)
    if len(chosen := work.report_rows if rows is None else rows):
        parts["examples"] = chosen_examples(work, model, chosen)
    elif rows is None and fits:
        parts["examples"] = unnamed_examples(work, model)
    if evaluation := evaluation or modelling.evaluation_of(work):
        parts["quality"] = quality(model, evaluation, names)
    if model.columns_:
        effects = drivers(work, model, stick) if fits else None
        X = work.rows.features if fits else None
        parts |= {
            "effects": effects,
            "form": form_data(model, X, names, effects.in_order if effects else ()),
            "colours": colours_on(model, stick, work.rows.target_name),
        }
    return parts


def can_score(work: Workflow, model: Model) -> bool:
    """A model from a file may need columns that this table lacks."""
    return all(column.name in work.rows.features for column in model.columns_)


def drivers(work: Workflow, model: Model, stick: Yardstick) -> Drivers | None:
    effects = explaining.effects_of(work, model, stick)
    if not (whole := sum(it.importance for it in effects)):
        return None
    leading, colours = effects[:_LEADING_COLUMNS], colours_on(model, stick, work.rows.target_name)
    titles, share = listed(it.title for it in leading), sum(it.importance for it in leading) / whole
    summary = f"It goes by {titles}."
    if len(effects) > len(leading):
        summary = f"Of its reasons, {percent(share)} come from {titles}, which weigh most."
    return Drivers(
        summary,
        importance_figure(effects),
        [(it, effect_figure(it, stick, colours, leading)) for it in leading],
        effect_key(stick),
        [name for it in effects for name in it.columns],
    )


def chosen_examples(work: Workflow, model: Model, rows: Sequence[int]) -> list[Example]:
    return [
        _example(work, model, explaining.row_of(work, row), f"row {row + 1:,}", is_chosen=True)
        for row in rows
    ]


def unnamed_examples(work: Workflow, model: Model) -> list[Example]:
    """A telling row at each end."""
    scored = score_rows(work, model)
    ends = {"high": scored.rankings[TELLING][0], "low": scored.low_example}
    if scored.places[ends["high"]] <= scored.places[ends["low"]]:
        return []
    picks = {f"a row with a {end} {scored.yardstick.title}": at for end, at in ends.items()}
    return [
        _example(work, model, explaining.row_of(work, at), name, is_chosen=False)
        for name, at in picks.items()
    ]


def quality(model: Model, evaluation: Tested, names: PlainNames) -> dict[str, Any]:
    size, threshold = model.max_rules, getattr(model, "threshold", None)
    scores = evaluation.scores(size, threshold).set_index("model").rename_axis("Model")
    shown = scores.map("{:.3f}".format)
    if isinstance(evaluation, AmountEvaluation):
        confusion = None
        shown["mae"] = scores["mae"].map(evaluation.outcome.text)
    else:
        counts = evaluation.confusion(size, threshold)
        confusion = counts.add_prefix("Predicted ").reset_index(names="Actual")
    return {
        "sentence": quality_sentence(evaluation, size, threshold, names),
        "picture": quality_figure(evaluation, size, threshold, names),
        "evaluation": evaluation,
        "scores": shown.filter(list(_SCORES)).rename(columns=_SCORES).reset_index(),
        "confusion": confusion,
    }


def _example(
    work: Workflow, model: Model, row: pd.DataFrame, name: str, is_chosen: bool
) -> Example:
    names = explaining.names_for(work)
    explanation = explain_row(model, row, names)
    top = explanation.waterfalls[0]
    colours = colours_on(model, top.yardstick, work.rows.target_name)
    picture = way_figure(top.by_column(), top.yardstick, colours)
    return Example(name, is_chosen, explanation, picture, explanations.steps_frame(top, names))
