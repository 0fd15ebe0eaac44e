"""The command and the Python lines that give an analysis's patterns again."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from contrastlens import shells
from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.storage import SUFFIX
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, format_value
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.questions.classes import as_tuple
from contrastlens.questions.focus import rows_within
from contrastlens.questions.narrowing import read_condition

Flag = tuple[str, object]  # None is for a flag without a value

_ONLY_SAVED = "# The model's held-out predictions are not in the file, but in the saved analysis."


def reproduce_command(analysis: Analysis) -> str:
    """A ``contrastlens mine`` command to run beside the data, in sh, cmd or PowerShell.

    If two sides are compared, it is a ``contrastlens compare`` command.
    """
    work = Workflow.of(analysis)
    if work.own_predictions:
        return f"{_ONLY_SAVED}\n{shells.join(['contrastlens', _saved_name(work)])}"
    flags = [*_question_flags(work), *_reading_flags(work.reading)]
    others = {"time": work.time, "count": work.count, "versus": work.second_file_name or None}
    roles = [*group_flags(work), *_given(**others).items()]
    file = f"./{work.file_name}" if work.file_name.startswith("-") else work.file_name
    if work.by is not None:
        flags += [*(("forbid", name) for name in work.left_out), *roles, ("by", work.by)]
        flags += [*(("allow", name) for name in work.allowed_leaks or ())]
        flags += _item_flags({it: work.binarizing.get(it, ()) for it in ("include", "exclude")})
        sides = ["--sides", *map(str, work.sides)] if work.sides else []
        words = [*as_words(flags), *sides, *["--randomized"] * work.randomized]
        return shells.join(["contrastlens", "compare", file, *words, "-o", "differences.csv"])
    flags += [*choice_flags(work), *roles]
    flags += _given(holdout=work.holdout, split=work.rows.split).items()
    flags += limit_flags(work.limits.to_dict())
    return shells.join(["contrastlens", "mine", file, *as_words(flags), "-o", "patterns.csv"])


def reproduce_python(analysis: Analysis) -> str:
    """Python lines that end with the patterns in ``patterns``, or two sides' ``differences``."""
    work = Workflow.of(analysis)
    if work.own_predictions:
        line = f"patterns = load_analysis({_saved_name(work)!r}).search()"
        return "\n".join(["from contrastlens import load_analysis", "", _ONLY_SAVED, line])
    reader = "read_two_tables" if work.second_data else "read_table"
    files = filter(None, [work.file_name, work.second_file_name])
    lines = [f"table = {reader}({_arguments(work.reading, *files)}).frame"]
    names, asked = [reader], _question_arguments(work)
    if work.within:
        names.append("Condition")
        lines.append(f"within = [{', '.join(map(_as_python, work.within))}]")
        asked.append("within=within")
    task = f"{work.target!r}, {work.question.positive!r}"
    used, search = (_pattern_lines if work.by is None else _difference_lines)(work, task, asked)
    imports = f"from contrastlens import {', '.join(sorted([*names, *used]))}"
    return "\n".join([imports, "", *lines, *search])


def _pattern_lines(work: Workflow, task: str, asked: list[str]) -> tuple[list[str], list[str]]:
    """The names to import, and the lines."""
    names, lines = ["Constraints", "find_patterns"], []
    asked = [*asked, *_keywords(split=work.rows.split)]
    if work.holdout is not None:
        names += ["confirm", "hold_out"]
        split = _keywords(share=work.holdout, groups=work.group, time=work.time, counts=work.count)
        lines.append(f"table, held_out = hold_out(table, {', '.join([task, *split, *asked])})")
    lines.append(f"limits = Constraints({_arguments(_given(**work.limits.to_dict()))})")
    search = [f"table, {task}, limits"]
    if work.item_settings:
        names.append("Binarizer")
        lines.append(f"binarizer = Binarizer({_arguments(work.item_settings)})")
        search.append("binarizer=binarizer")
    chosen = {"require": list(work.require) or None, "forbid": list(work.all_forbidden) or None}
    search += [*_keywords(**chosen, counts=work.count), *asked]
    lines.append(f"patterns = find_patterns({', '.join(search)})")
    if work.holdout is None:
        return names, [*lines, "print(patterns.to_frame())"]
    check = [task, *_keywords(groups=work.group, counts=work.count), *asked]
    lines.append(f"checks = confirm(patterns, held_out, {', '.join(check)})")
    return names, [*lines, "print(patterns.to_frame().join(checks))"]


def _difference_lines(work: Workflow, task: str, asked: list[str]) -> tuple[list[str], list[str]]:
    sides = _keywords(by=work.by, sides=work.sides, randomized=work.randomized or None)
    forbid = [*work.left_out, *work.binarizing.get("exclude", ())]
    columns = _keywords(forbid=forbid or None, allow=list(work.allowed_leaks or ()) or None)
    given = [task, *sides, *asked, *columns, *_keywords(groups=work.group, counts=work.count)]
    call = f"differences = key_differences(table, {', '.join(given)})"
    return ["key_differences"], [call, "print(differences.to_frame())"]


def _of_prediction(work: Workflow) -> dict[str, Any]:
    return _given(
        predicted=work.predicted,
        mistakes=None if work.mistakes == "all" else work.mistakes,
        predicted_from=None
        if work.predicted_from == Analysis.predicted_from
        else work.predicted_from,
    )


def _question_arguments(work: Workflow) -> list[str]:
    return _keywords(against=work.against, per=work.per, **_of_prediction(work))


def _question_flags(work: Workflow) -> Iterator[Flag]:
    question = work.question
    yield "amount" if work.rows.is_amount else "target", work.target
    yield from (("positive", value) for value in as_tuple(question.positive))
    yield from (("against", value) for value in as_tuple(question.against))
    for name, value in _given(per=work.per, **_of_prediction(work)).items():
        yield name, value.replace(" ", "-") if name == "mistakes" else value
    for condition in work.within:
        yield from (("within", text) for text in _as_texts(condition, work.frame))


def _as_texts(condition: Condition, frame: pd.DataFrame) -> list[str]:
    """As it prints if that reads back as the same rows, or else as plain data."""
    parts = [condition]
    if condition.operator == "between":
        low, high = condition.values
        parts = [Condition(condition.column, ">", low), Condition(condition.column, "<=", high)]
    with suppress(InputError):
        read = [read_condition(str(part), frame) for part in parts]
        if np.array_equal(rows_within(frame, read), rows_within(frame, [condition])):
            return list(map(str, parts))
    return [repr(condition.to_dict())]


def _as_python(condition: Condition) -> str:
    stored = condition.to_dict()
    if condition.derived or not all(isinstance(it, str | float | int) for it in condition.values):
        return f"Condition.from_dict({stored!r})"
    return f"Condition({condition.column!r}, {condition.operator!r}, {stored['value']!r})"


def _saved_name(work: Workflow) -> str:
    return Path(work.file_name).stem + SUFFIX


def _keywords(**named: Any) -> list[str]:
    return [f"{name}={value!r}" for name, value in _given(**named).items()]


def as_words(flags: Iterable[Flag]) -> list[str]:
    words = []
    for name, value in flags:
        flag, text = f"--{name.replace('_', '-')}", format_value(value)
        if value is None:
            words.append(flag)
        else:
            words += [flag, text] if text and text[0] != "-" else [f"{flag}={text}"]
    return words


def choice_flags(work: Workflow) -> list[Flag]:
    """Which conditions there are, and which must or must not be used."""
    return [
        *_item_flags(work.item_settings),
        *(("require", choice) for choice in work.require),
        *(("forbid", choice) for choice in (*work.forbid, *work.set_aside)),
    ]


def group_flags(work: Workflow) -> list[Flag]:
    if work.group is None:
        is_needed = work.structure.has_copies or work.likely_group
        return [("group", "copies")] if is_needed else []
    return [("group", work.group or "none")]


def limit_flags(limits: Mapping[str, object]) -> list[Flag]:
    return [(name, "none" if limit is None else limit) for name, limit in limits.items()]


def _given(**named: Any) -> dict[str, Any]:
    return {name: value for name, value in named.items() if value is not None}


def _arguments(named: Mapping[str, Any], *leading: object) -> str:
    return ", ".join([*map(repr, leading), *(f"{key}={value!r}" for key, value in named.items())])


def _reading_flags(reading: Mapping[str, Any]) -> Iterator[Flag]:
    for name, value in reading.items():
        if name == "day_first":
            yield "day_first" if value else "month_first", None
        elif name in ("blanks", "skip_rows"):
            yield from ((name.removesuffix("s"), each) for each in value)
        elif name == "column_types":
            yield from (("type", f"{column}={kind}") for column, kind in value.items())
        elif name in ("column_blanks", "orders"):
            flag = "order" if name == "orders" else "blank_in"
            yield from ((flag, f"{column}={it}") for column, own in value.items() for it in own)
        elif name == "like":
            yield from (("type", f"{column}={like['kind']}") for column, like in value.items())
        elif name == "baskets":
            yield "baskets" if value else "no_baskets", None
        else:
            yield name, "tab" if value == "\t" else value


def _item_flags(binarizing: Mapping[str, Any]) -> Iterator[Flag]:
    switches = [name for name in RICH_ITEMS if binarizing.get(name)]
    yield from ((name, None) for name in (["rich"] if switches == list(RICH_ITEMS) else switches))
    for name, value in binarizing.items():
        if name in RICH_ITEMS:
            continue
        if name == "extra":
            yield from (("condition", repr(condition)) for condition in value)
        elif name == "negation":
            yield from [] if value else [("no_negation", None)]
        elif name in ("include", "exclude"):
            yield from ((name, column) for column in value)
        elif name == "cuts":
            for column, cuts in (value or {}).items():
                text = cuts if isinstance(cuts, str) else ",".join(map(format_value, cuts))
                yield "cuts", f"{column}={text}"
        else:
            yield "bins" if name == "n_bins" else name, value
