"""The rarer questions: several classes, a ratio, a prediction's mistakes, and two sides."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from contrastlens.analyses import asking, editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.questions.amounts import AMOUNT_KINDS
from contrastlens.questions.classes import as_tuple, parse_split
from contrastlens.schema.frames import kind_of
from ui.question.outcome import set_class, value_labels
from ui.shared import state
from ui.shared.uploading import upload_box

_MISTAKES = {"all": "All mistakes", "misses": "Misses", "false alarms": "False alarms"}
_ERRORS = {"all": "Size of the error", "misses": "Too low", "false alarms": "Too high"}


def offer_more(work: Workflow) -> None:
    box = st.popover("More", key="more_questions", on_change="rerun")
    if not box.open:
        return
    with box, st.container(width=520):
        if work.positive:
            _choose_classes(work)
        else:
            _choose_per(work)
        _choose_sides(work)
        _choose_prediction(work)
        st.multiselect(
            "Leave out columns",
            list(dict.fromkeys([*work.left_out, *_free_columns(work)])),
            placeholder="None",
            select_all=False,
            **state.bound_list("left_out", work.left_out, _leave_out),
        )


def _choose_classes(work: Workflow) -> None:
    labels = value_labels(asking.count_values(work, work.target))
    chosen = [value for value in as_tuple(work.positive) if value in labels]
    if len(labels) <= 2 and not work.against:
        return
    left, right = st.columns(2)
    left.multiselect(
        "Several values as one class",
        labels,
        select_all=False,
        **state.bound_list("several", chosen, lambda new: set_class(_values(new or chosen))),
    )
    against = list(as_tuple(work.against))
    right.multiselect(
        "Against",
        list(dict.fromkeys([*(value for value in labels if value not in chosen), *against])),
        placeholder="All the rest",
        select_all=False,
        **state.bound_list("against", against, lambda new: _ask(against=_values(new) or None)),
    )


def _choose_per(work: Workflow) -> None:
    numbers = [name for name in _free_columns(work) if kind_of(work.frame[name]) in AMOUNT_KINDS]
    hint = "Row; or a column, as in orders per visit"
    _choose_column("Per", "per", numbers, work.per, hint, lambda name: _ask(per=name))


def _choose_sides(work: Workflow) -> None:
    files = {work.frame.columns[-1]: "the two files"} if work.second_data else {}
    _choose_column(
        "Compare two sides, by",
        "by",
        [*files, *_free_columns(work), *filter(None, [work.time])],
        work.by,
        "A column such as the arm of a test, or a date",
        lambda name: state.change(asking.compare_by, name),
        format_func=lambda name: files.get(name, name),
    )
    if work.by is None or work.sides is None:
        if not work.second_data:
            with st.expander("Or compare with a second file", type="compact"):
                compare = partial(state.change, asking.compare_with_file)
                upload_box("other_side", "A table with the same columns", compare)
        return
    first, second = work.sides
    is_measured = kind_of(work.frame[work.by]) != "text"
    left, right = st.columns(2, vertical_alignment="bottom")
    if is_measured and isinstance(first, str) and (split := parse_split(first)):
        left.text_input(
            "The first side ends with",
            **state.bound("cut", split[1], lambda cut: _ask(sides=(f"<= {cut}", f"> {cut}"))),
        )
    else:
        labels = value_labels(asking.count_values(work, work.by))
        labels |= {it: " or ".join(as_tuple(it)) for it in work.sides if it not in labels}

        def choose(one: Any, other: Any) -> None:
            _ask(sides=(second, first) if one == other else (one, other))

        left.selectbox(
            "From", **state.bound_choice("first", labels, first, lambda it: choose(it, second))
        )
        right.selectbox(
            "To", **state.bound_choice("second", labels, second, lambda it: choose(first, it))
        )
    st.checkbox(
        "The sides were assigned at random",
        help="Only then can a difference be called an effect.",
        **state.bound("randomized", work.randomized, lambda it: _ask(randomized=it)),
    )


def _choose_prediction(work: Workflow) -> None:
    _choose_column(
        "Where is a prediction wrong?",
        "predicted",
        _free_columns(work),
        work.predicted,
        "A column of any model's labels, chances or amounts",
        lambda name: state.change(asking.set_predicted, name),
    )
    if work.predicted is None:
        return
    kinds = _MISTAKES if work.positive else _ERRORS
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.radio(
            "Which mistakes",
            horizontal=True,
            label_visibility="collapsed",
            **state.bound_choice("mistakes", kinds, work.mistakes, lambda it: _ask(mistakes=it)),
        )
        cells = work.asked_frame[work.predicted]
        if work.positive and kind_of(cells) == "number" and (cells % 1).any():
            percent = round(100 * work.predicted_from)
            st.number_input(
                "Class from (%)",
                width=110,
                **state.bound_number(
                    "predicted_from", percent, lambda it: _ask(predicted_from=it / 100), 1, 99
                ),
            )


def _choose_column(
    label: str,
    key: str,
    columns: Iterable[str],
    chosen: str | None,
    hint: str,
    on_change: state.OnChange,
    **options: Any,
) -> None:
    st.selectbox(
        label,
        list(dict.fromkeys([*columns, *filter(None, [chosen])])),
        index=None,
        placeholder=hint,
        **options,
        **state.bound_clearable(f"{key}_column", chosen, on_change),
    )


def _free_columns(work: Workflow) -> list[str]:
    taken = {*work.question.columns, work.group, work.time}
    return [name for name in work.frame.columns if name not in taken]


def _values(chosen: list[str]) -> Any:
    return chosen[0] if len(chosen) == 1 else tuple(chosen)


def _ask(**changes: Any) -> None:
    state.change(editing.set_question, **changes)


def _leave_out(columns: list[str]) -> None:
    def edit(work: Workflow) -> Workflow:
        return asking.leave_out(asking.put_back(work, *set(work.left_out) - {*columns}), *columns)

    state.change(edit)
