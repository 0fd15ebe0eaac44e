"""The statements that select a pattern's rows, and that score a table."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.control import Cancel, OnProgress
from contrastlens.export.blocks import TEXT, as_bytes, blocks, joined, side_by_side
from contrastlens.export.sql.conditions import Translator
from contrastlens.export.sql.quoting import comment, distinct_names, name, text
from contrastlens.items.conditions import Condition
from contrastlens.mining.patterns import PatternSet
from contrastlens.model.amounts import Amount
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.phrases import APPLIES, scope_note
from contrastlens.model.scorecard import Label, Scorecard
from contrastlens.schema import Column
from contrastlens.schema.values import format_value

DEFAULT_TABLE = "data"

_FOR = comment("For SQLite (3.38 or later), DuckDB and PostgreSQL.")
_CHECK = comment("The rest stops with an error at a cell that it would misread.")
_MOST_CHECKED = 1000  # statements; in a longer script, the first checks the table for all


def patterns_sql(
    patterns: PatternSet | Iterable[Sequence[Condition]],
    table: str = DEFAULT_TABLE,
    *,
    schema: Mapping[str, Column] | None = None,
    within: Sequence[Condition] = (),
) -> str:
    """One ``SELECT`` for each pattern, which returns the rows that it matches.

    Parameters
    ----------
    patterns : PatternSet, or sequences of Condition
    table : str, default="data"
        The table's name, or ``schema.table``. Its numbers and dates must be typed as such.
    schema : Schema, optional
        A table's ``schema``, for conditions that were made by hand or restored. It gives them the
        spellings and blanks that found conditions carry with them.
    within : sequence of Condition, optional
        What every selected row must meet besides, as the rows of the search did.
    """
    if isinstance(patterns, PatternSet):
        return b"".join(encode_statements(patterns, table, schema=schema, within=within)).decode()
    translator = Translator(table, (schema or {}).values())
    return "".join(_statement(translator, [*within, *it]) for it in patterns)


def encode_statements(
    patterns: PatternSet,
    table: str = DEFAULT_TABLE,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    *,
    schema: Mapping[str, Column] | None = None,
    within: Sequence[Condition] = (),
) -> Iterator[bytes]:
    """``patterns_sql`` of many patterns, a block at a time."""
    if not patterns.complete:
        yield f"-- Incomplete search ({patterns.stop_reason}): more patterns may exist.\n".encode()
    matrix, translator = patterns.matrix, Translator(table, (schema or {}).values())
    conditions = matrix.conditions or [Condition(label, "=", 1.0) for label in matrix.labels]
    is_long = len(patterns) > _MOST_CHECKED
    used = {item: conditions[item] for item in pc.unique(patterns.items).to_pylist()}
    for itemset in (patterns.take(slice(1)) if is_long else patterns).itemsets():
        own = [*within, *(conditions[item] for item in itemset)]
        yield _statement(translator, own, used.values() if is_long else ()).encode()
    if not is_long:
        return
    tests = [translator.test(it) if item in used else "" for item, it in enumerate(conditions)]
    texts, rest = pa.array(tests, TEXT), patterns.take(slice(1, None))
    start = f"SELECT * FROM {translator.table} WHERE "
    start += f"{translator.conjunction(within)} AND " * bool(within)
    for rows in blocks(len(rest), int(rest.lengths.max()), progress, cancel):
        block = rest.take(rows)
        where = joined(texts.take(block.items), block.offsets, " AND ")
        where = pc.if_else(block.lengths == 0, translator.conjunction(()), where)
        yield as_bytes(side_by_side([start, where, ";\n"]))


def _statement(
    translator: Translator, conditions: Sequence[Condition], also_checked: Iterable[Condition] = ()
) -> str:
    where = translator.conjunction(conditions)
    if check := translator.check([*conditions, *also_checked]):
        where = f"({where}) = {_CHECK} {check}"  # with AND, a database could skip the check
    return f"SELECT * FROM {translator.table} WHERE {where} {_FOR};\n"


def model_sql(model: RuleModel, table: str = DEFAULT_TABLE) -> str:
    """One ``SELECT`` that adds a fitted model's result to every row of a table.

    With two classes the new columns are ``model_score`` (the log-odds of the class of interest),
    ``model_probability`` and ``model_prediction``. With more, each class has its own
    ``model_score_<class>`` and ``model_probability_<class>``. An amount has ``model_score`` and
    ``model_prediction``, a duration in seconds. A model of some rows only marks them in
    ``model_applies``. A name that a database could not tell from another gets a number.

    Parameters
    ----------
    model : RuleClassifier or RuleRegressor
    table : str, default="data"
        As for :func:`patterns_sql`.
    """
    cards, outcome = model.scorecards_, model.fitted_.outcome
    tested = [part for card in cards for it in card.rules for part in it.conditions]
    taken = [column for it in [*tested, *model.within_] for column in it.inputs]

    def names(stem: str, is_each: bool = len(cards) > 1) -> list[str]:
        wanted = [f"{stem}_{format_value(it.label)}" for it in cards] if is_each else [stem]
        return [name(it) if is_each else it for it in distinct_names(wanted, taken)]

    scores, translator = names("model_score"), Translator(table, model.columns_)
    chances: list[str] = []
    if isinstance(outcome, Amount):
        prediction = _amount(outcome, scores[0])
    elif len(cards) > 1:
        chances, prediction = _results_of_several(cards, scores)
    else:
        (other,) = (label for label in outcome.labels if label != cards[0].label)
        chances = [_chance(scores[0])]
        prediction = (
            f"CASE WHEN {chances[0]} >= {model.threshold_!r} THEN {_label(cards[0].label)} "
            f"ELSE {_label(other)} END"
        )
    outer = [f"{it} AS {to}" for it, to in zip(chances, names("model_probability"), strict=False)]
    outer.append(f"{prediction} AS {names('model_prediction', False)[0]}")
    inner = [f"{_score(it, translator)}\n    AS {to}" for it, to in zip(cards, scores, strict=True)]
    if model.within_:
        inner.append(
            f"    {comment(scope_note(model.within_))}\n"
            f"    COALESCE({translator.conjunction(model.within_)}, FALSE) "
            f"AS {names(APPLIES, False)[0]}"
        )
    check = translator.check([*tested, *model.within_])
    where = f"  WHERE {_CHECK}\n    {check}\n" * bool(check)
    results, sums = ",\n  ".join(outer), ",\n".join(inner)
    return (
        f"SELECT {_FOR}\n  scored.*,\n  {results}\nFROM (\n  SELECT *,\n{sums}\n"
        f"  FROM {translator.table}\n{where}) AS scored;\n"
    )


def _amount(amount: Amount, score: str) -> str:
    unit = "seconds" if amount.unit.is_duration else amount.unit.symbol
    return (
        f"{comment(amount.name + f', in {unit}' * bool(unit))} "
        f"CASE WHEN {score} < {amount.low!r} THEN {amount.low!r} "
        f"WHEN {score} > {amount.high!r} THEN {amount.high!r} ELSE {score} END"
    )


def _score(card: Scorecard, translator: Translator) -> str:
    terms = [
        f"+ CASE WHEN {translator.conjunction(rule.conditions)} THEN {rule.weight!r} ELSE 0 END"
        for rule in card.rules
    ]
    base = f"CAST({card.base!r} AS DOUBLE PRECISION)"  # or the sum would be a decimal
    return "\n".join(f"    {term}" for term in [base, *terms])


def _chance(score: str) -> str:
    return f"1 / (1 + EXP(-{score}))"


def _results_of_several(cards: Sequence[Scorecard], scores: list[str]) -> tuple[list[str], str]:
    """Each class's probability, and the likeliest class."""
    total = " + ".join(map(_chance, scores))
    choices = []
    for position, (card, score) in enumerate(zip(cards, scores, strict=True)):
        if beats := [f"{score} >= {later}" for later in scores[position + 1 :]]:
            choices.append(f"WHEN {' AND '.join(beats)} THEN {_label(card.label)}")
    chances = [f"{_chance(score)} / ({total})" for score in scores]
    return chances, f"CASE {' '.join(choices)} ELSE {_label(cards[-1].label)} END"


def _label(label: Label) -> str:
    if isinstance(label, bool):
        return str(label).upper()
    return text(label) if isinstance(label, str) else format_value(label)
