"""Fitting the model, and listing its rules."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit import column_config as config

from contrastlens.analyses import modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.sheets import to_csv
from contrastlens.model.classifier import RuleClassifier
from contrastlens.plots.model import class_colours, rules_figure
from ui.shared import charts, jobs, state, tables
from ui.shared.text import literal, quoted

_CANDIDATES = {
    "mined": "Let the model find its own",
    "pinned": "Only my pinned patterns",
    "both": "Its own and my pinned ones",
}


def choose_options(work: Workflow) -> None:
    def option(name: str, default: object) -> dict[str, Any]:
        def edit(value: object) -> None:
            chosen = {**work.modelling, name: value}
            if value == default:
                del chosen[name]
            state.change(Workflow.replace, modelling=chosen)

        return state.bound(name, work.modelling.get(name, default), edit)

    if work.forbid or work.require:
        barred = (
            f"It leaves out the columns that you forbade ({', '.join(work.forbidden_columns)}). "
        )
        st.caption(
            literal(barred * bool(work.forbidden_columns))
            + " Step 3's limits, and its choices of single conditions, do not apply here."
        )
    if work.usable_pins or "candidates" in work.modelling:
        st.radio(
            "Rules to choose from",
            list(_CANDIDATES),
            format_func=_CANDIDATES.__getitem__,
            horizontal=True,
            **option("candidates", "mined"),
        )
    if (classes := modelling.count_classes(work)) > 2:
        st.toggle(
            f"Tell all {classes:,} classes apart, not just {quoted(work.rows.target_name)}",
            **option("all_classes", False),
        )


def fit_on_request(work: Workflow) -> RuleClassifier | None:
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
        state.change(Workflow.replace, model=model, model_origin="these settings")
        jobs.start("evaluation", "model", partial(modelling.cross_validate, work))
        st.rerun()
    return work.current_model


def colours_of(work: Workflow, model: RuleClassifier) -> dict[str, tuple[str, str]]:
    classes = model.fitted_.classes
    of_interest = (
        work.rows.target_name if classes.positive is None else classes.names[classes.positive]
    )
    return class_colours(classes.names, of_interest)


def show_rules(work: Workflow, model: RuleClassifier) -> None:
    if model.notes_:
        with st.expander("Notes on the fit", expanded=model.rules_.empty):
            st.text("\n".join(model.notes_))
    if model.rules_.empty:
        st.info("This model has no rules: it gives every row the overall share of the class.")
        return
    classes = model.fitted_.classes
    cards = {
        classes.names[code]: card
        for code, card in zip(classes.scored, model.scorecards_, strict=True)
    }
    name = (
        st.selectbox("Rules for", list(cards), width=320) if len(cards) > 1 else next(iter(cards))
    )
    st.caption(
        f"Each rule that a row matches raises or lowers its odds of {quoted(name)}. "
        "The counts come from the training rows."
    )
    chart, table = st.tabs(["Strongest rules", f"All {len(cards[name].rules)} as a table"])
    with chart:
        charts.show(rules_figure(cards[name], name, colours_of(work, model)[name]))
    with table:
        rules = model.rules_[model.rules_["class"] == cards[name].label].drop(columns="class")
        st.dataframe(
            rules.assign(confidence=100 * rules["confidence"]),
            hide_index=True,
            **tables.wrapping(rules["rule"]),
            column_config={
                "rule": config.TextColumn("Rule", width=tables.RULE_WIDTH),
                "weight": config.NumberColumn(
                    "Weight", format="%+.2f", help="Added to the log-odds"
                ),
                "odds_multiplier": config.NumberColumn("Odds ×", format="%.2f"),
                "support": config.NumberColumn("Rows matched", help="Support"),
                "hits": config.NumberColumn(name, help=f"Of those, the {literal(name)} rows"),
                "confidence": config.NumberColumn("Purity", format="%.0f%%", help="Confidence"),
            },
        )
    with st.container(horizontal=True):
        tables.download("Download the model", model.to_json, "model.json")
        tables.download("Download the rules", lambda: to_csv(model.rule_table()), "rules.csv")
        st.button("Discard the model", on_click=_discard, icon=":material/delete:", type="tertiary")


def _discard() -> None:
    state.change(Workflow.replace, model=None, model_origin="file")
    state.current().forget("model")
