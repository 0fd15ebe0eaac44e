"""The next question: look inside, step back, leave a column out, ask about the model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from contrastlens.analyses import editing
from contrastlens.analyses.analysis import QUESTION_FIELDS, choices
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.findings.differences.dates import before_and_after
from contrastlens.findings.inspection import Pattern
from contrastlens.items.conditions import Condition, describe_briefly, format_value
from contrastlens.items.outcomes import guess_target, likely_targets
from contrastlens.notes import Remedy
from contrastlens.questions.amounts import Floats
from contrastlens.questions.classes import as_tuple, order_of
from contrastlens.questions.focus import rows_within
from contrastlens.questions.narrowing import parts_of_dates
from contrastlens.schema.frames import kind_of, typed
from contrastlens.schema.parsing.orders import calendar_order
from contrastlens.wording import listed

_ROLES = {"group", "time", "count"}
MOST_VALUES = 1000  # of a column are offered in a list


class QuestionPart(NamedTuple):
    """One choice in a question, and the edit that takes it back."""

    words: str
    undo: Callable[[Workflow], Workflow]
    action: str = "Take back"


def steps_of(work: Workflow) -> list[Pattern]:
    """The conditions of ``within``, grouped as they were added."""
    ends = [0, *accumulate(work.trail)]
    ends += range(ends[-1] + 1, len(work.within) + 1)
    return [step for start, end in pairwise(ends) if (step := tuple(work.within[start:end]))]


def look_inside(work: Workflow, conditions: Sequence[Condition]) -> Workflow:
    """Make the rows that meet these conditions the table."""
    step = tuple(it for it in dict.fromkeys(conditions) if it not in work.within)
    return _with_steps(work, [*steps_of(work), step]) if step else work


def step_back(work: Workflow, place: int = -1) -> Workflow:
    """Take one step of the trail back, by default the last."""
    steps = steps_of(work)
    if place >= len(steps) or not steps:  # a second click, before the page was drawn again
        return work
    del steps[place]
    return _with_steps(work, steps)


def leave_out(work: Workflow, *columns: str) -> Workflow:
    """Keep columns out of findings, patterns and the model."""
    own = {*columns}
    if work.require:
        own |= {str(it) for it in work.binarizer.conditions_ if own & {it.column, *it.inputs}}
    is_marked = any(own & {it.column, *it.inputs} for it in work.explored)
    return work.replace(
        forbid=tuple(dict.fromkeys([*work.forbid, *columns])),
        require=tuple(choice for choice in work.require if choice not in own),
        explored=() if is_marked else work.explored,
    )


def put_back(work: Workflow, *columns: str) -> Workflow:
    work = work.replace(forbid=tuple(choice for choice in work.forbid if choice not in columns))
    excluded = work.binarizing.get("exclude", [])
    others = [name for name in excluded if name not in columns]
    return work if others == excluded else editing.set_binarizing(work, exclude=others)


def set_predicted(work: Workflow, column: str | None) -> Workflow:
    """Make a prediction's mistakes the outcome, or with None the outcome itself again."""
    if (
        column is not None
        and (target := predicted_target(work, column, work.target)) != work.target
    ):
        work = editing.set_target(work, target)
    return editing.set_question(
        work, predicted=column, mistakes="all", predicted_from=0.5, own_predictions=b""
    )


def predicted_target(work: Workflow, column: str, first_choice: str) -> str:
    """The column that has the labels that ``column`` predicts. Numbers can predict any."""
    frame = work.frame
    labels = frame[column].dropna().unique()
    if kind_of(frame[column]) != "text" or len(labels) <= 2:  # yes and no are in many a column
        return first_choice
    others = [first_choice, *likely_targets(frame.drop(columns=column), work.file_name)]
    return next((name for name in others if frame[name].isin(labels).any()), first_choice)


def ask_about_mistakes(work: Workflow, predictions: Floats, threshold: float | None) -> Workflow:
    """Where is the analysis's own model wrong? It has one held-out prediction for each row."""
    rows, column = work.rows, np.full(len(work.frame), np.nan)
    column[rows.positions] = predictions if rows.per is None else predictions * rows.per
    return editing.set_question(
        work,
        predicted=work.own_column,
        own_predictions=column.astype("<f8").tobytes(),
        mistakes="all",
        predicted_from=0.5 if threshold is None else threshold,
    )


def compare_by(work: Workflow, column: str | None) -> Workflow:
    """Compare the column's two commonest values, or before and after the outcome moved most."""
    if column is None:
        return editing.set_question(work, by=None, sides=None, randomized=False)
    cells, values = typed(work.frame[column]), count_values(work, column).index
    if len(values) < 2:
        raise InputError(f"Column {column!r} has only one value in these rows, so it has no sides.")
    if column == work.target:  # as when a second file has just been opened
        others = work.frame.drop(columns=column)
        work = editing.set_target(work, guess_target(others, work.file_name))
    if work.second_data and column == work.frame.columns[-1]:
        sides = list(cells.iloc[[0, -1]])
    elif kind_of(cells) == "text" or len(values) == 2:
        rising = [*map(format_value, cells.drop_duplicates().sort_values())]
        in_turn = order_of(cells) or calendar_order(rising)
        sides = [value for value in dict.fromkeys([*in_turn, *values]) if value in values[:2]]
    else:
        pooled = editing.set_question(work, by=None, sides=None).rows
        sides = list(before_and_after(pooled, column) or sorted(values[:2]))
    return editing.set_question(work, by=column, sides=tuple(sides), randomized=False)


def compare_with_file(work: Workflow, data: bytes, file_name: str) -> Workflow:
    """The outcome stays, and the two files are its sides."""
    both = editing.set_second_file(work, data, file_name)
    source = both.frame.columns[-1]
    if work.target in both.frame.columns:
        both = editing.set_target(both, work.target, work.positive)
    return compare_by(both, source)


def sizes_in_focus(work: Workflow) -> pd.Series:
    """How many rows each row in focus stands for. The question need not have an answer."""
    sizes = pd.to_numeric(work.frame[work.count], errors="coerce") if work.count else 1
    return pd.Series(sizes, work.frame.index)[rows_within(work.frame, work.within)]


def cells_to_narrow_by(work: Workflow) -> dict[str, pd.Series]:
    """The table's columns and the parts of its dates, with the target last."""
    parts = work.remember("table", "parts of dates", lambda: parts_of_dates(work.frame))
    cells = {str(name): column for name, column in work.frame.items() if name != work.target}
    return (
        cells
        | {name: it.cells for name, it in parts.items()}
        | {work.target: work.frame[work.target]}
    )


def count_values(work: Workflow, column: str) -> pd.Series:
    """The rows in focus that have each value, by its spelling, the commonest first."""
    sizes = sizes_in_focus(work)
    cells = work.frame[column] if column in work.frame else cells_to_narrow_by(work)[column]
    counts = sizes.groupby(typed(cells)[sizes.index], observed=True).sum()
    commonest = counts.sort_values(ascending=False, kind="stable").head(MOST_VALUES)
    return commonest.set_axis([format_value(value) for value in commonest.index])


def parts_of(work: Workflow, most_left_out: int = 1) -> list[QuestionPart]:
    """All that the question says besides its outcome. Many left-out columns are one part."""
    name, ask = work.names.column, editing.set_question
    parts = []
    if work.against:
        against = listed(as_tuple(work.against), "or")
        parts.append(QuestionPart(f"against {against}", partial(ask, against=None)))
    if work.per:
        parts.append(QuestionPart(f"per {name(work.per)}", partial(ask, per=None)))
    if work.predicted:
        kind = "mistakes" if work.mistakes == "all" else work.mistakes
        words = f"{kind} of {name(work.predicted)}"
        if not work.positive:
            words = replace(work.question, per=None).amount_name(work.names)
        parts.append(QuestionPart(words, partial(set_predicted, column=None)))
    if work.by:
        sides = " vs ".join(listed(as_tuple(side), "or") for side in work.sides or ())
        parts.append(
            QuestionPart(
                f"{name(work.by)}: {sides or 'two sides'}", partial(compare_by, column=None)
            )
        )
    for place, step in enumerate(steps_of(work)):
        parts.append(
            QuestionPart(describe_briefly(step, work.names), partial(step_back, place=place))
        )
    columns = list(dict.fromkeys([*work.left_out, *work.binarizing.get("exclude", [])]))
    for group in [columns] if len(columns) > most_left_out else [[it] for it in columns]:
        words = f"without {listed([name(it) for it in group])}"
        parts.append(QuestionPart(words, partial(_put_back_all, columns=group), "Put back"))
    return parts


def summary(work: Workflow) -> str:
    """The question in a few words."""
    outcome, values = work.names.column(work.target), listed(as_tuple(work.positive), "or")
    if values:
        outcome += f" {values}" if values[0] in "<>(" else f" = {values}"
    return "; ".join([outcome, *(part.words for part in parts_of(work))])


def apply_remedy(work: Workflow, remedy: Remedy) -> Workflow:
    """Each change goes through the edit that keeps the later settings valid."""
    changes = remedy.applied_to(choices(work))
    if "reading" in changes:
        work = editing.set_reading(work, changes.pop("reading"))
    if "within" in changes:  # a further step, which replaces none
        given = changes.pop("within")
        work = look_inside(
            work, [it if isinstance(it, Condition) else Condition.from_dict(it) for it in given]
        )
    if "forbid" in changes:
        work = leave_out(work, *changes.pop("forbid"))
    for column in changes.pop("allowed_leaks", ()):
        work = editing.set_leak_use(work, column, True)
    if roles := {name: changes.pop(name) for name in _ROLES & changes.keys()}:
        work = editing.set_roles(work, **roles)
    if asked := {name: changes.pop(name) for name in QUESTION_FIELDS if name in changes}:
        work = editing.set_question(work, **asked)
    return work.replace(**changes)


def _put_back_all(work: Workflow, columns: Sequence[str]) -> Workflow:
    return put_back(work, *columns)


def _with_steps(work: Workflow, steps: list[Pattern]) -> Workflow:
    within = tuple(condition for step in steps for condition in step)
    return editing.set_question(work, within=within, trail=tuple(map(len, steps)))
