"""The model's rules, and how many there are."""

from functools import partial

import streamlit as st
from streamlit import column_config as config

from contrastlens.analyses import modelling
from contrastlens.analyses.explaining import names_for
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.sheets import to_csv
from contrastlens.items.conditions import describe_briefly
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.results import Evaluation
from contrastlens.model.evaluation.sentences import gain_sentence
from contrastlens.model.explaining.phrases import ClassWords
from contrastlens.model.scorecard import Scorecard
from contrastlens.names import PlainNames
from contrastlens.plots.explaining import colours_for
from contrastlens.plots.model import MOST_RULE_BARS, rules_figure
from contrastlens.wording import plural
from ui.shared import charts, jobs, state, tables
from ui.shared.downloads import download
from ui.shared.text import literal


def show_rules(work: Workflow, model: RuleClassifier, evaluation: Evaluation | None) -> None:
    if model.rules_.empty:
        st.info("This model has no rules.")
        st.text("\n".join(model.notes_))
        return
    classes, names = model.fitted_.classes, names_for(work)
    words, cards = (
        ClassWords(classes, names),
        dict(zip(classes.scored, model.scorecards_, strict=True)),
    )
    _show_size(work, model, evaluation)
    code = classes.scored[0]
    if len(cards) > 1:
        code = st.selectbox("Rules for", list(cards), format_func=words.name, width=240)
    card, name = cards[code], words.name(code)
    if card.rules:
        colours = colours_for(classes, card.label, work.rows.target_name)
        charts.show(rules_figure(card, name, colours, names))
        is_cut = len(card.rules) > MOST_RULE_BARS
        with st.expander(f"All {plural(len(card.rules), 'rule')} as a table", expanded=is_cut):
            _show_table(model, card, name, names)
    else:
        st.caption("At this size, no rule is about this class.")
    if model.notes_:
        st.expander("Notes on the fit").text("\n".join(model.notes_))
    with st.container(horizontal=True):
        download("Download the model", model.to_json, "model.json")
        download("Download the rules", lambda: to_csv(model.rule_table()), "rules.csv")
        st.button("Discard the model", on_click=_discard, icon=":material/delete:", type="tertiary")


def _show_size(work: Workflow, model: RuleClassifier, evaluation: Evaluation | None) -> None:
    n_rules, full = model.sizes_[-1], modelling.full_model(work)
    text = "Each rule that fits a row raises or lowers its odds."
    if full is not None and full.sizes_[-1] > n_rules and evaluation is not None:
        size, n_full = model.max_rules, full.sizes_[-1]
        text += f" {gain_sentence(evaluation, size, n_full, model.threshold, work.names)}"
    if work.model_origin != "these settings":
        st.caption(text)
        return
    choice, remark = st.columns([1, 4], vertical_alignment="center")
    remark.caption(literal(text))
    with choice:
        _choose_size(work, n_rules, full)


def _choose_size(work: Workflow, n_rules: int, full: RuleClassifier | None) -> None:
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


def _show_table(model: RuleClassifier, card: Scorecard, name: str, names: PlainNames) -> None:
    rules = model.rules_[model.rules_["class"] == card.label].drop(columns="class")
    rules["rule"] = [describe_briefly(rule.conditions, names) for rule in card.rules]
    st.dataframe(
        rules.assign(confidence=100 * rules["confidence"]),
        hide_index=True,
        **tables.wrapping(rules["rule"]),
        column_config={
            "rule": config.TextColumn("Rule", width=tables.RULE_WIDTH),
            "weight": config.NumberColumn("Weight", format="%+.2f", help="Added to the log-odds"),
            "odds_multiplier": config.NumberColumn("Odds ×", format="%.2f"),
            "support": config.NumberColumn("Rows matched", help="Support, in the training rows"),
            "hits": config.NumberColumn(name, help=f"Of those, the {literal(name)} rows"),
            "confidence": config.NumberColumn("Purity", format="%.0f%%", help="Confidence"),
        },
    )
    long = {
        part.label(names): part for rule in card.rules for part in rule.conditions if part.is_long
    }
    for label, part in long.items():
        with st.popover(literal(label), type="tertiary"):
            st.text(str(part))


def _discard() -> None:
    state.change(Workflow.replace, model=None, model_origin="file")
    state.current().forget("model")
