"""A fitted model as versioned JSON. Reading a file never runs anything from it."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, restore_value, store_value
from contrastlens.model.amounts import Amount
from contrastlens.model.explaining.background import Background
from contrastlens.model.labels import Classes
from contrastlens.model.rows import suits
from contrastlens.model.scorecard import Label, Rule, Scorecard, Stage
from contrastlens.questions.amounts import AMOUNT_KINDS, Unit
from contrastlens.schema import Column, Schema

FORMAT = "contrastlens-model"
VERSION = 3  # which only a model of an amount, or of some rows, needs

_SLACK = 0.07  # of what the full model gains on the base rate
_LARGEST_WEIGHT = 500  # whose odds multiplier is still a finite number


@dataclass(frozen=True, eq=False)
class Fitted:
    """All that a model needs to predict and explain. The last stage is the one in use."""

    outcome: Classes | Amount
    class_rows: tuple[int, ...]  # for an amount, one number
    inputs: tuple[str, ...]
    has_names: bool
    schema: Schema  # of the columns that any stage reads
    stages: tuple[Stage, ...]
    notes: tuple[str, ...]
    background: Background | None  # a file of format 1 has none
    within: tuple[Condition, ...] = ()

    @property
    def n_rows(self) -> int:
        return sum(self.class_rows)

    @property
    def classes(self) -> Classes:
        if isinstance(self.outcome, Amount):
            raise InputError(f"This model predicts {self.outcome.name}, which has no classes.")
        return self.outcome


def encode(fitted: Fitted, settings: Mapping[str, Any]) -> str:
    document = {
        "format": FORMAT,
        "version": VERSION if fitted.within or isinstance(fitted.outcome, Amount) else 2,
        "settings": settings,
        **store_outcome(fitted.outcome),
        "class_rows": fitted.class_rows,
        "inputs": fitted.inputs,
        "has_names": fitted.has_names,
        "notes": fitted.notes,
        "columns": [column.to_dict() for column in fitted.schema.values()],
        "stages": [_store_stage(stage) for stage in fitted.stages],
        "background": fitted.background and fitted.background.to_dict(fitted.stages),
    }
    if fitted.within:
        document["within"] = [
            it.to_dict() | {"columns": [column.to_dict() for column in it.sources]}
            for it in fitted.within
        ]
    return json.dumps(document, allow_nan=False, default=store_value) + "\n"


def decode(text: str | bytes) -> tuple[Fitted, dict[str, Any]]:
    try:
        document = json.loads(text, parse_constant=int)  # which refuses NaN: none is ever written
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
    except (LookupError, TypeError, ValueError, OverflowError, AttributeError) as error:
        raise InputError("This model file is damaged; save the model again.") from error


def store_outcome(outcome: Classes | Amount) -> dict[str, Any]:
    if isinstance(outcome, Amount):
        amount = vars(outcome) | {"source": outcome.source.to_dict(), "unit": vars(outcome.unit)}
        return {"target": outcome.column, "amount": amount}
    labels = [_store_label(label) for label in outcome.labels]
    return {"target": outcome.column, "classes": labels, "positive": outcome.positive}


def restore_outcome(document: Mapping[str, Any]) -> Classes | Amount:
    if "amount" not in document:
        return _restore_classes(document)
    data = document["amount"]
    source, per = Column.from_dict(data["source"]), data["per"]
    _require(source.kind in AMOUNT_KINDS and data["low"] <= data["high"])
    unit = Unit(**data["unit"])
    _text(unit.symbol)
    return Amount(source, unit, per and _text(per), _number(data["low"]), _number(data["high"]))


def _store_label(label: Label) -> Any:
    if not isinstance(label, Label):
        raise InputError(f"A model with labels of type {type(label).__name__} cannot be saved.")
    return store_value(label)


def _store_stage(stage: Stage) -> dict[str, Any]:
    def store_rule(rule: Rule) -> dict[str, Any]:
        given = {key: it for key, it in vars(rule).items() if it is not None}
        return given | {"conditions": [part.to_dict() for part in rule.conditions]}

    cards = [
        {"base": card.base, "rules": [store_rule(rule) for rule in card.rules]}
        for card in stage.scorecards
    ]
    return vars(stage) | {"scorecards": cards}


def _restore(document: Mapping[str, Any]) -> Fitted:
    outcome = restore_outcome(document)
    class_rows = tuple(map(_count, document["class_rows"]))
    inputs = tuple(map(_text, document["inputs"]))
    schema = Schema(map(Column.from_dict, document["columns"]))
    stages = _restore_stages(document["stages"], outcome, schema, document["version"])
    _require(len(class_rows) == len(outcome.labels) and min(class_rows) > 0)
    _require(stages[0].n_rules == 0 and set(schema) <= set(inputs))
    notes = tuple(map(_text, document["notes"]))
    has_names, counted = document["has_names"], document.get("background")
    _require(isinstance(has_names, bool))
    background = None if counted is None else Background.from_dict(counted, stages)
    for tally in chain(*background.tallies.values()) if background else ():
        _require(tally.kinds.passed.ndim == 1)
    within = tuple(
        replace(Condition.from_dict(it), sources=tuple(map(Column.from_dict, it["columns"])))
        for it in document.get("within", ())
    )
    return Fitted(outcome, class_rows, inputs, has_names, schema, stages, notes, background, within)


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


def _restore_stages(
    stored: Sequence[Mapping[str, Any]], outcome: Classes | Amount, schema: Schema, version: int
) -> tuple[Stage, ...]:
    if version == 1:  # it did not mark the compact model, but its losses show it
        base, full = stored[0]["loss"], stored[-1]["loss"]
        stored = [{**it, "is_enough": it["loss"] <= full + _SLACK * (base - full)} for it in stored]
    return tuple(_restore_stage(stage, outcome, schema) for stage in stored)


def _restore_stage(data: Mapping[str, Any], outcome: Classes | Amount, schema: Schema) -> Stage:
    cards = tuple(
        Scorecard(
            outcome.labels[code],
            _number(card["base"]),
            tuple(_restore_rule(rule, schema) for rule in card["rules"]),
        )
        for code, card in zip(outcome.scored, data["scorecards"], strict=True)
    )
    for rule in (rule for card in cards for rule in card.rules):
        is_amount = isinstance(outcome, Amount)
        _require(rule.mean is not None if is_amount else abs(rule.weight) < _LARGEST_WEIGHT)
    _require(0 <= data["threshold"] <= 1 and isinstance(data["is_enough"], bool))
    return Stage(cards, _number(data["threshold"]), _number(data["loss"]), data["is_enough"])


def _restore_rule(data: Mapping[str, Any], schema: Schema) -> Rule:
    conditions = tuple(_restore_condition(part, schema) for part in data["conditions"])
    rule = Rule(conditions, _number(data["weight"]), _count(data["support"]), _count(data["hits"]))
    _require(bool(conditions) and 0 < rule.support >= rule.hits)
    return replace(rule, mean=_number(data["mean"])) if "mean" in data else rule


def _restore_condition(data: Mapping[str, Any], schema: Schema) -> Condition:
    condition = Condition.from_dict(data)
    sources = tuple(schema[name] for name in condition.inputs)
    _require(all(suits(condition, column) for column in sources))
    return replace(condition, sources=sources)


def _text(value: Any) -> str:
    _require(isinstance(value, str))
    return str(value)


def _count(value: Any) -> int:
    _require(type(value) is int and 0 <= value < 2**63)
    return int(value)


def _number(value: Any) -> float:
    _require(math.isfinite(value))
    return float(value)


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError("The parts of the file do not agree.")
