"""A fitted model as versioned JSON. Reading a file never runs anything from it."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, restore_value, store_value
from contrastlens.model.explaining.background import Background
from contrastlens.model.inputs import Column, suits
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Label, Rule, Scorecard, Stage
from contrastlens.schema.frames import Kind

FORMAT = "contrastlens-model"
VERSION = 2

_LARGEST_WEIGHT = 500  # whose odds multiplier is still a finite number


@dataclass(frozen=True, eq=False)
class Fitted:
    """All that a model needs to predict and explain. The last stage is the one in use."""

    classes: Classes
    class_rows: tuple[int, ...]
    inputs: tuple[str, ...]
    has_names: bool
    columns: tuple[Column, ...]
    stages: tuple[Stage, ...]
    notes: tuple[str, ...]
    background: Background | None  # a file of format 1 has none


def encode(fitted: Fitted, settings: Mapping[str, Any]) -> str:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "settings": settings,
        "target": fitted.classes.column,
        "classes": [_store_label(label) for label in fitted.classes.labels],
        "positive": fitted.classes.positive,
        "class_rows": fitted.class_rows,
        "inputs": fitted.inputs,
        "has_names": fitted.has_names,
        "notes": fitted.notes,
        "columns": [_store_column(column) for column in fitted.columns],
        "stages": [_store_stage(stage) for stage in fitted.stages],
        "background": fitted.background and fitted.background.to_dict(fitted.stages),
    }
    return json.dumps(document, allow_nan=False, default=store_value) + "\n"


def decode(text: str | bytes) -> tuple[Fitted, dict[str, Any]]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError("This is not a Contrastlens model file, or it is cut short.") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This is not a Contrastlens model file.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"This model file has format version {version}, but this Contrastlens reads only "
            f"up to {VERSION}; upgrade it."
        )
    try:
        _require(type(version) is int and version >= 1)
        return _restore(document), dict(document["settings"])
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise InputError("This model file is damaged; save the model again.") from error


def _store_label(label: Label) -> Any:
    if not isinstance(label, Label):
        raise InputError(f"A model with labels of type {type(label).__name__} cannot be saved.")
    return store_value(label)


def _store_column(column: Column) -> dict[str, Any]:
    return dict(vars(column))


def _store_stage(stage: Stage) -> dict[str, Any]:
    def store_rule(rule: Rule) -> dict[str, Any]:
        return vars(rule) | {"conditions": [part.to_dict() for part in rule.conditions]}

    cards = [
        {"base": card.base, "rules": [store_rule(rule) for rule in card.rules]}
        for card in stage.scorecards
    ]
    return {"threshold": stage.threshold, "loss": stage.loss, "scorecards": cards}


def _restore(document: Mapping[str, Any]) -> Fitted:
    classes = _restore_classes(document)
    class_rows = tuple(map(_count, document["class_rows"]))
    inputs = tuple(map(_text, document["inputs"]))
    columns = tuple(map(_restore_column, document["columns"]))
    kinds = {column.name: column.kind for column in columns}
    stages = tuple(_restore_stage(stage, classes, kinds) for stage in document["stages"])
    _require(len(class_rows) == len(classes.values) and min(class_rows) > 0)
    _require(stages[0].n_rules == 0 and kinds.keys() <= set(inputs))
    notes = tuple(map(_text, document["notes"]))
    has_names, counted = bool(document["has_names"]), document.get("background")
    background = None if counted is None else Background.from_dict(counted, stages)
    return Fitted(classes, class_rows, inputs, has_names, columns, stages, notes, background)


def _restore_classes(document: Mapping[str, Any]) -> Classes:
    labels = [
        label if isinstance(label, bool | int | float | str) else restore_value(label)
        for label in document["classes"]
    ]
    positive, target = document["positive"], document["target"]
    _require(len(set(labels)) == len(labels) >= 2)
    _require(_count(positive) < 2 if len(labels) == 2 else positive is None)
    is_mixed = len(set(map(type, labels))) > 1
    values = pd.Series(labels, dtype=object if is_mixed else None).to_numpy()
    return Classes(np.array(values), positive, None if target is None else _text(target))


def _restore_column(data: Mapping[str, Any]) -> Column:
    low, high, step = (
        None if data[key] is None else restore_value(data[key]) for key in ("low", "high", "step")
    )
    name, kind, values = (
        _text(data["name"]),
        data["kind"],
        tuple(map(restore_value, data["values"])),
    )
    bounds = tuple(bound for bound in (low, high) if bound is not None)
    _require(kind in get_args(Kind) and suits(Condition(name, "in", values + bounds), kind))
    if isinstance(low, str) or isinstance(high, str) or not isinstance(step, float | None):
        raise TypeError("A range is made of numbers or dates.")
    _require(not bounds if step is None else len(bounds) == 2 and _number(step) > 0)
    return Column(name, kind, values, low, high, step, bool(data["has_blanks"]))


def _restore_stage(data: Mapping[str, Any], classes: Classes, kinds: Mapping[str, Kind]) -> Stage:
    cards = tuple(
        Scorecard(
            classes.labels[code],
            _number(card["base"]),
            tuple(_restore_rule(rule, kinds) for rule in card["rules"]),
        )
        for code, card in zip(classes.scored, data["scorecards"], strict=True)
    )
    _require(0 <= data["threshold"] <= 1)
    return Stage(cards, _number(data["threshold"]), _number(data["loss"]))


def _restore_rule(data: Mapping[str, Any], kinds: Mapping[str, Kind]) -> Rule:
    conditions = tuple(map(Condition.from_dict, data["conditions"]))
    rule = Rule(conditions, _number(data["weight"]), _count(data["support"]), _count(data["hits"]))
    _require(bool(conditions) and all(suits(part, kinds[part.column]) for part in conditions))
    _require(0 < rule.support >= rule.hits and abs(rule.weight) < _LARGEST_WEIGHT)
    return rule


def _text(value: Any) -> str:
    _require(isinstance(value, str))
    return str(value)


def _count(value: Any) -> int:
    _require(type(value) is int and value >= 0)
    return int(value)


def _number(value: Any) -> float:
    _require(math.isfinite(value))
    return float(value)


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError("The parts of the file do not agree.")
