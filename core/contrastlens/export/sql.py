"""Patterns and the model's score as standard SQL, for a table typed as ``read_table`` types it."""

from collections.abc import Iterable, Sequence

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, format_value, merge_bounds
from contrastlens.mining.patterns import PatternSet
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.scorecard import Label, Scorecard

DEFAULT_TABLE = "data"

# A column of booleans has these values as text, but a database may hold it as 1 and 0.
_BOOLEANS = {"True": ("True", "true", "1"), "False": ("False", "false", "0")}


def patterns_sql(
    patterns: PatternSet | Iterable[Sequence[Condition]], table: str = DEFAULT_TABLE
) -> str:
    """One ``SELECT`` for each pattern, which returns the rows that it matches.

    Parameters
    ----------
    patterns : PatternSet, or sequences of Condition
    table : str, default="data"
        The table's name. Blanks must be NULL in it, and dates either dates or ISO text.
    """
    note = ""
    if isinstance(patterns, PatternSet):
        conditions = patterns.matrix.conditions
        if conditions is None:
            conditions = tuple(Condition(label, "=", 1.0) for label in patterns.matrix.labels)
        if not patterns.complete:
            note = f"-- Incomplete search ({patterns.stop_reason}): more patterns may exist.\n"
        patterns = ([conditions[item] for item in itemset] for itemset in patterns.itemsets())
    return note + "".join(
        f"SELECT * FROM {_name(table)} WHERE {_conjunction(pattern)};\n" for pattern in patterns
    )


def model_sql(model: RuleClassifier, table: str = DEFAULT_TABLE) -> str:
    """One ``SELECT`` that adds a fitted model's result to every row of a table.

    With two classes the new columns are ``model_score`` (the log-odds of the class of interest),
    ``model_probability`` and ``model_prediction``. With more, each class has its own
    ``model_score_<class>`` and ``model_probability_<class>``.

    Parameters
    ----------
    model : RuleClassifier
    table : str, default="data"
        As for :func:`patterns_sql`.
    """
    cards = model.scorecards_
    if model.threshold_ is None:
        scores = [_name(f"model_score_{format_value(card.label)}") for card in cards]
        results = _results_of_several(cards, scores)
    else:
        scores = ["model_score"]
        (other,) = (label for label in model.fitted_.classes.labels if label != cards[0].label)
        chance = _chance("model_score")
        results = [
            f"{chance} AS model_probability",
            f"CASE WHEN {chance} >= {model.threshold_!r} THEN {_label(cards[0].label)} "
            f"ELSE {_label(other)} END AS model_prediction",
        ]
    inner = ",\n".join(
        f"{_score(card)}\n    AS {name}" for card, name in zip(cards, scores, strict=True)
    )
    outer = ",\n  ".join(results)
    return (
        f"SELECT scored.*,\n  {outer}\nFROM (\n  SELECT source.*,\n{inner}\n"
        f"  FROM {_name(table)} AS source\n) AS scored;\n"
    )


def _score(card: Scorecard) -> str:
    terms = [
        f"+ CASE WHEN {_conjunction(rule.conditions)} THEN {rule.weight!r} ELSE 0 END"
        for rule in card.rules
    ]
    return "\n".join(f"    {term}" for term in [repr(card.base), *terms])


def _chance(score: str) -> str:
    return f"1 / (1 + EXP(-{score}))"


def _results_of_several(cards: Sequence[Scorecard], scores: list[str]) -> list[str]:
    total = " + ".join(map(_chance, scores))
    results, choices = [], []
    for position, (card, score) in enumerate(zip(cards, scores, strict=True)):
        name = _name(f"model_probability_{format_value(card.label)}")
        results.append(f"{_chance(score)} / ({total}) AS {name}")
        if beats := [f"{score} >= {later}" for later in scores[position + 1 :]]:
            choices.append(f"WHEN {' AND '.join(beats)} THEN {_label(card.label)}")
    return [
        *results,
        f"CASE {' '.join(choices)} ELSE {_label(cards[-1].label)} END AS model_prediction",
    ]


def _label(label: Label) -> str:
    return str(label).upper() if isinstance(label, bool) else _literal(label)


def _conjunction(pattern: Sequence[Condition]) -> str:
    return " AND ".join(map(_test, merge_bounds(pattern))) or "1 = 1"


def _test(condition: Condition) -> str:
    column, operator = _name(condition.column), condition.operator
    values = condition.values
    if operator in ("=", "!=") and values[0] in _BOOLEANS:
        column, values = f"CAST({column} AS VARCHAR(5))", _BOOLEANS[values[0]]
        operator = "in" if operator == "=" else "not in"
    literals = [_literal(value) for value in values]
    match operator:
        case "between":
            return f"{column} > {literals[0]} AND {column} <= {literals[1]}"
        case "outside":
            return f"({column} <= {literals[0]} OR {column} > {literals[1]})"
        case "in" | "not in":
            return f"{column} {operator.upper()} ({', '.join(literals)})"
        case "missing":
            return f"{column} IS NULL"
        case "not missing":
            return f"{column} IS NOT NULL"
    return f"{column} {'<>' if operator == '!=' else operator} {literals[0]}"


def _name(identifier: str) -> str:
    return _quote(identifier, '"')


def _literal(value: Value) -> str:
    if isinstance(value, pd.Timestamp):
        # In full, so that it also sorts rightly against shorter ISO text, as SQLite keeps dates.
        return _quote(value.isoformat(sep=" ", timespec="microseconds"), "'")
    return _quote(value, "'") if isinstance(value, str) else format_value(value)


def _quote(text: str, mark: str) -> str:
    if "\0" in text:
        raise InputError(f"SQL cannot hold the NUL character in {text!r}.")
    return mark + text.replace(mark, 2 * mark) + mark
