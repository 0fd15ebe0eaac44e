"""The model's options, and fitting it."""

from functools import partial
from typing import Any

import streamlit as st

from contrastlens.analyses import modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.loading import Model
from contrastlens.wording import listed
from ui.shared import jobs, state
from ui.shared.text import literal, quoted

_CANDIDATES = {
    "mined": "Let the model find its own",
    "pinned": "Only my pinned patterns",
    "both": "Its own and my pinned ones",
}


def choose_options(work: Workflow) -> None:
    def option(name: str, default: object) -> tuple[Any, state.OnChange]:
        def edit(value: object) -> None:
            chosen = {**work.modelling, name: value}
            if value == default:
                del chosen[name]
            state.change(Workflow.replace, modelling=chosen)

        return work.modelling.get(name, default), edit

    if remarks := _remarks(work):
        st.caption(literal(" ".join(remarks)))
    if work.usable_pins or "candidates" in work.modelling:
        st.radio(
            "Rules to choose from",
            horizontal=True,
            **state.bound_choice("candidates", _CANDIDATES, *option("candidates", "mined")),
        )
    if (classes := modelling.count_classes(work)) > 2:
        st.toggle(
            f"Tell all {classes:,} classes apart, not just {quoted(work.rows.target_name)}",
            **state.bound("all_classes", *option("all_classes", False)),
        )


def fit_on_request(work: Workflow) -> Model | None:
    """The model to show, if there is one that goes with the current settings."""
    if work.model_origin == "these settings":
        return work.model
    if work.model is not None:
        is_loaded = work.model_origin == "file"
        st.info(
            "This model was loaded from a file."
            if is_loaded
            else "The data or settings changed. Fit again."
        )
    model = jobs.result(
        "fit", "model", partial(modelling.fit, work), "Fit the model", type="primary"
    )
    if model is not None:
        state.change(Workflow.replace, model=model.compact(), model_origin="these settings")
        jobs.start("evaluation", "model", partial(modelling.cross_validate, work))
        st.rerun()
    return work.current_model


def _remarks(work: Workflow) -> list[str]:
    remarks = []
    if forbidden := [name for name in work.forbidden_columns if name in work.forbid]:
        remarks.append(f"It leaves out the columns that you forbade ({listed(forbidden)}).")
    if work.set_aside:
        remarks.append(f"It leaves out what gives the outcome away ({listed(work.set_aside)}).")
    if work.require or len(forbidden) < len(work.forbid):
        remarks.append("The Patterns page's choices of single conditions do not apply here.")
    return remarks
