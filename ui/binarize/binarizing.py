"""The controls of the Conditions page."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.search import named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import format_value
from contrastlens.items.matrix import pack
from contrastlens.items.plans import NO_CUT, ColumnPlan
from contrastlens.items.summary import summarise_items
from contrastlens.items.typed_lists import values_in
from contrastlens.plots.columns import column_figure
from contrastlens.wording import plural
from ui.load import meaning
from ui.shared import charts, state, tables
from ui.shared.text import literal

_METHODS = {
    "mdlp": "Where the classes differ (MDLP)",
    "frequency": "Equal frequency",
    "width": "Equal width",
}
_OWN_METHODS = {"table": "Like the other columns", **_METHODS, "typed": "At my own cuts"}
_STYLES = {"thresholds": "Thresholds (age > 30)", "intervals": "Intervals (30 < age ≤ 40)"}
_SWITCHES = {
    "negation": (
        "Allow “is not”",
        "Negation: adds conditions such as “housing is not rent”. Patterns can be shorter, and "
        "there are more of them.",
    ),
    "sets": ("Sets of categories", "Such as “month in {mar, sep, oct}”."),
    "guess_kinds": (
        "Scales, tags and codes",
        "Recognises rating scales, bands such as 25-34, several tags in a cell, and numbers that "
        "are only codes or ids.",
    ),
    "derived": (
        "Weekdays, months, days between",
        "They are made from the date columns, where they tell something about the class.",
    ),
    "round_cuts": ("Round cuts", "50 in place of 49.3, where that does as well."),
}
_MOST_BINS = 50


def choose_settings(work: Workflow) -> None:
    settings = Binarizer(**work.item_settings).get_params()  # unfitted, as fitting may fail

    def edit(name: str, value: Any) -> None:
        state.change(editing.set_binarizing, **{name: value})

    def setting(name: str) -> dict[str, Any]:
        return state.bound(f"binarizer_{name}", settings[name], partial(edit, name))

    def number(name: str, low: int, high: int) -> dict[str, Any]:
        key = f"binarizer_{name}"
        return state.bound_number(key, settings[name], partial(edit, name), low, high)

    def choice(name: str, labels: dict[str, str]) -> dict[str, Any]:
        return state.bound_choice(f"binarizer_{name}", labels, settings[name], partial(edit, name))

    method, bins, style = st.columns([2, 1, 2], vertical_alignment="bottom")
    method.selectbox(
        "Cut numbers and dates",
        help="MDLP cuts only where the mix of classes really changes. Equal frequency gives bins "
        "with the same number of rows, and equal width bins of the same span.",
        **choice("method", _METHODS),
    )
    is_mdlp = settings["method"] == "mdlp"
    if is_mdlp:
        bins.number_input(
            "Forced cuts",
            help="Rounds of cutting to do even where the classes barely differ. 1 cuts every "
            "column at least once, which helps when the class is very small.",
            **number("forced_levels", 0, 3),
        )
    else:
        bins.number_input("Bins", **number("n_bins", 2, _MOST_BINS))
    style.selectbox("Write them as", **choice("numeric", _STYLES))
    with st.container(horizontal=True):
        for name, (label, example) in _SWITCHES.items():
            st.toggle(label, help=example, **setting(name))


def show_totals(work: Workflow) -> None:
    used = {name for item in work.binarizer.conditions_ for name in item.inputs}
    st.markdown(
        f"**{plural(work.matrix.n_items, 'condition')}** on {len(used):,} of the "
        f"{plural(len(work.binarizer.schema_), 'column')}."
    )


def choose_column(work: Workflow) -> ColumnPlan:
    plans = work.binarizer.columns_

    def label(name: str) -> str:
        plan = plans[name]
        return name + (
            " (left out)" if plan.left_out else " (no cut alone)" * (plan.remark == NO_CUT)
        )

    first = next((name for name, plan in plans.items() if plan.cuts), next(iter(plans)))
    shown = st.session_state.get("shown_column")
    name = st.selectbox(
        "Column",
        **state.bound_choice(
            "column",
            {name: label(name) for name in plans},
            shown if shown in plans else first,
            lambda name: st.session_state.update(shown_column=name),
        ),
    )
    st.session_state["shown_column"] = name  # so that editing its cuts does not move on to another
    return plans[name]


def edit_column(work: Workflow, plan: ColumnPlan) -> None:
    def use(is_used: bool) -> None:
        state.change(editing.set_column_use, plan.name, is_used)

    if plan.derived:
        st.caption(literal(f"Made from {' and '.join(plan.inputs)}."))
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.toggle("Use this column", **state.bound("is_used", not plan.left_out, use))
            with st.popover(f"Type: {plan.kind}"):
                meaning.edit(work, plan.name, *(st.container() for _ in range(3)))
    if plan.left_out:
        st.caption(literal(f"Left out: {plan.left_out}."))
    elif plan.is_measured:
        _edit_cuts(work, plan, lambda cuts: state.change(editing.set_cuts, plan.name, cuts))
    if plan.remark == NO_CUT:
        st.info(
            "Alone, this column has no cut that separates the classes, so patterns do not cut it. "
            "Findings and the model may still cut it, together with other columns. To use it in "
            "patterns, type a cut."
        )
    elif plan.remark:
        st.info(literal(f"{plan.remark}."))


def show_histogram(work: Workflow, plan: ColumnPlan) -> None:
    charts.show(column_figure(named_rows(work), plan, work.binarizer.schema_, work.names))


def show_lists(work: Workflow, plan: ColumnPlan) -> None:
    own, every_item, every_column = st.tabs(["This column", "All conditions", "All columns"])
    matrix, conditions = work.matrix, work.matrix.conditions or ()
    p = matrix.support(matrix.bits & pack(work.search_rows.is_target))
    matched = matrix.support(matrix.bits)
    labels = [condition.label(work.names) for condition in conditions]
    items = pd.DataFrame(
        {"condition": labels, "positive_support": p, "negative_support": matched - p}
    ).assign(confidence=lambda frame: frame["positive_support"] / matched)
    of_plan = set(plan.conditions)
    with own:
        is_own = [condition in of_plan for condition in conditions]
        tables.show_patterns(items.loc[is_own], named_rows(work), list(items.columns))
        for condition in (it for it in plan.conditions if it.is_long):
            with st.expander(literal(f"The members of {condition.label(work.names)}")):
                st.text(", ".join(condition.values))
    with every_item:
        tables.show_patterns(items, named_rows(work), list(items.columns))
    every_column.dataframe(summarise_items(work.binarizer), hide_index=True)


def _edit_cuts(work: Workflow, plan: ColumnPlan, set_cuts: Callable[[Any], None]) -> None:
    own = work.binarizing.get("cuts", {}).get(plan.name, "table")
    method, _, bins = own.partition(":") if isinstance(own, str) else ("typed", "", "")
    cuts = [format_value(cut) for cut in plan.cuts]
    st.selectbox(
        "Cut this column",
        **state.bound_choice(
            "own_method",
            _OWN_METHODS,
            method,
            lambda new: set_cuts({"table": None, "typed": cuts}.get(new, new)),
        ),
    )
    if method in ("frequency", "width"):
        n_bins = int(bins or work.binarizer.n_bins)
        edit_bins = state.bound_number(
            "own_bins", n_bins, lambda new: set_cuts(f"{method}:{new}"), 2, _MOST_BINS
        )
        st.number_input("Bins for this column", **edit_bins)
    like = work.binarizer.schema_.get(plan.name, plan.kind)
    st.multiselect(
        "Cuts",
        cuts,
        select_all=False,
        accept_new_options=True,
        wrap=True,
        placeholder=f"Type a {plan.kind}, or several",
        help="Type a value, or several with commas between them, and press Enter. Click × to "
        "remove one.",
        **state.bound_list("cuts", cuts, lambda typed: set_cuts(values_in(typed, like))),
    )
