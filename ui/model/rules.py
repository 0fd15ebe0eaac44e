"""The model's rules, and how many there are."""

from functools import partial

import streamlit as st
from streamlit import column_config as config

from contrastlens.analyses import modelling
from contrastlens.analyses.explaining import names_for
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.sheets import to_csv
from contrastlens.items.conditions import describe_briefly
from contrastlens.model.evaluation.results import Tested
from contrastlens.model.evaluation.sentences import gain_sentence
from contrastlens.model.explaining.yardsticks import yardsticks_of
from contrastlens.model.loading import Model, threshold_of
from contrastlens.model.regressor import RuleRegressor
from contrastlens.model.scorecard import Scorecard
from contrastlens.names import PlainNames
from contrastlens.plots.explaining import colours_on
from contrastlens.plots.model import MOST_RULE_BARS, rules_figure
from contrastlens.wording import plural
from ui.shared import charts, jobs, state, tables
from ui.shared.downloads import download
from ui.shared.text import literal


def show_rules(work: Workflow, model: Model, evaluation: Tested | None) -> None:
    if model.rules_.empty:
        st.info("This model has no rules.")
        st.text("\n".join(model.notes_))
        return
    names = names_for(work)
    sticks = yardsticks_of(model, names)
    _show_size(work, model, evaluation)
    at = 0
    if len(sticks) > 1:
        at = st.selectbox(
            "Rules for", range(len(sticks)), format_func=lambda at: sticks[at].name, width=240
        )
    card, stick = model.scorecards_[at], sticks[at]
    if card.rules:
        colours = colours_on(model, stick, work.rows.target_name)
        if is_cut := len(card.rules) > MOST_RULE_BARS:
            st.caption(f"The {MOST_RULE_BARS} largest effects of {len(card.rules)} are drawn.")
        charts.show(rules_figure(card, stick, colours, names))
        with st.expander(f"All {plural(len(card.rules), 'rule')} as a table", expanded=is_cut):
            _show_table(model, card, stick.name, names)
    else:
        st.caption("At this size, no rule is about this class.")
    if model.notes_:
        st.expander("Notes on the fit").text("\n".join(model.notes_))
    with st.container(horizontal=True):
        download("Download the model", model.to_json, "model.json")
        download("Download the rules", lambda: to_csv(model.rule_table()), "rules.csv")
        st.button("Discard the model", on_click=_discard, icon=":material/delete:", type="tertiary")


def _show_size(work: Workflow, model: Model, evaluation: Tested | None) -> None:
    n_rules, full = model.sizes_[-1], modelling.full_model(work)
    text = "Each rule that fits a row raises or lowers its odds."
    if isinstance(model, RuleRegressor):
        base = model.amount_.text(model.scorecards_[0].base)
        text = f"A row starts at {base}, and each rule that fits it adds or takes away."
    if full is not None and full.sizes_[-1] > n_rules and evaluation is not None:
        size, n_full = model.max_rules, full.sizes_[-1]
        text += f" {gain_sentence(evaluation, size, n_full, threshold_of(model), work.names)}"
    if work.model_origin != "these settings":
        st.caption(text)
        return
    choice, remark = st.columns([1, 2.8], vertical_alignment="center")
    remark.caption(literal(text))
    with choice:
        _choose_size(work, n_rules, full)


def _choose_size(work: Workflow, n_rules: int, full: Model | None) -> None:
    if full is None:  # a saved analysis holds only the model in use
        if jobs.result("fit", "model", partial(modelling.fit, work), "Fit other sizes"):
            st.rerun()
        return
    marks = {full.sizes_[-1]: " (full)", full.compact().sizes_[-1]: " (compact)"}
    sizes = sorted({*full.sizes_[1:], n_rules})
    labels = {size: plural(size, "rule") + marks.get(size, "") for size in sizes}
    st.selectbox(
        "Number of rules",
        label_visibility="collapsed",
        **state.bound_choice("size", labels, n_rules, partial(state.change, modelling.set_size)),
    )


def _show_table(model: Model, card: Scorecard, name: str, names: PlainNames) -> None:
    rules = model.rules_
    columns = {
        "rule": config.TextColumn("Rule", width=tables.RULE_WIDTH),
        "support": config.NumberColumn("Rows matched", help="Support, in the training rows"),
    }
    if isinstance(model, RuleRegressor):
        rules["weight"] = rules["weight"].map(model.amount_.change)
        rules["mean"] = [model.amount_.text(mean, rough=True) for mean in rules["mean"]]
        columns |= {"weight": config.TextColumn("Adds"), "mean": config.TextColumn("Their mean")}
    else:
        rules = rules[rules["class"] == card.label].drop(columns="class")
        rules["confidence"] *= 100
        columns |= {
            "weight": config.NumberColumn("Weight", format="%+.2f", help="Added to the log-odds"),
            "odds_multiplier": config.NumberColumn("Odds ×", format="%.2f"),
            "hits": config.NumberColumn(name, help=f"Of those, the {literal(name)} rows"),
            "confidence": config.NumberColumn("Purity", format="%.0f%%", help="Confidence"),
        }
    rules["rule"] = [describe_briefly(rule.conditions, names) for rule in card.rules]
    st.dataframe(rules, hide_index=True, column_config=columns, **tables.wrapping(rules["rule"]))
    long = {
        part.label(names): part for rule in card.rules for part in rule.conditions if part.is_long
    }
    for label, part in long.items():
        with st.popover(literal(label), type="tertiary"):
            st.text(str(part))


def _discard() -> None:
    state.change(Workflow.replace, model=None, model_origin="file")
    state.current().forget("model")
