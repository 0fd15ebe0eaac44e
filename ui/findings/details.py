"""One finding up close, and what can be done with it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.analyses import asking
from contrastlens.analyses.findings import Story, can_explore, explore, prefer
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.key.amounts import Amounts
from contrastlens.findings.key.results import KeyFindings
from contrastlens.findings.listing import Group
from contrastlens.items.conditions import format_value
from contrastlens.plots.findings import build_up_figure, spread_figure, trend_figure
from ui.findings.sentences import sentence
from ui.shared import charts, state, steps
from ui.shared.picture import offer_picture
from ui.shared.text import literal, quoted

_OPEN = "open_finding"


def offer_details(work: Workflow, story: Story, place: int) -> None:
    pattern = str(story.found[place])
    st.button(
        "Details", f"details_{place}", on_click=st.session_state.update, args=({_OPEN: pattern},)
    )
    if st.session_state.get(_OPEN) == pattern:
        _show_details(work, story, place)


def _close() -> None:
    st.session_state.pop(_OPEN, None)


@st.dialog("Details", width="large", on_dismiss=_close)
def _show_details(work: Workflow, story: Story, place: int) -> None:
    found, finding = story.found, story.found[place]
    st.markdown(sentence(work, found, place))
    st.caption(literal("; ".join(story.facts(place, work.names))))
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(found, KeyFindings):
            _offer_exploring(work, found, place)
            _offer_picture(work, found, place)
        for column in dict.fromkeys(name for it in finding.conditions for name in it.inputs):
            label = f"Leave out {quoted(work.names.column(column))}"
            _edit_button(label, asking.leave_out, column, icon=":material/block:")
    _show_stand_ins(work, finding)
    if isinstance(found, KeyFindings):
        _show_pictures(work, story, found, place)
    for condition in (it for it in finding.conditions if it.is_long):
        title = literal(condition.title(work.names))
        verb = "left out" if condition.operator == "not in" else "included"
        with st.expander(f"The {len(condition.values):,} values of {title} that are {verb}"):
            members = pd.DataFrame({"Value": list(map(format_value, condition.values))})
            st.dataframe(members, hide_index=True, height=250)


def _edit_button(label: str, edit: Callable[..., Workflow], *args: Any, **style: Any) -> None:
    """A callback would draw only the dialog again."""
    if st.button(label, **style):
        _close()
        state.change(edit, *args)
        st.rerun()


def _show_stand_ins(work: Workflow, finding: Group) -> None:
    for condition, stand_ins in finding.stand_ins.items():
        if stand_ins:
            with st.container(horizontal=True, vertical_alignment="center"):
                title = quoted(condition.title(work.names))
                st.markdown(f"About as good as {title}:", width="content")
                for other in stand_ins:
                    label, key = literal(other.in_words(work.names)), f"swap_{condition}_{other}"
                    _edit_button(
                        label,
                        prefer,
                        other.column,
                        key=key,
                        help="Swap it in",
                        icon=":material/swap_horiz:",
                    )


def _show_pictures(work: Workflow, story: Story, found: KeyFindings, place: int) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**How it builds up**")
        charts.show(build_up_figure(found, found[place], work.names), static=True)
    with right:
        if isinstance(found.outcome, Amounts):
            st.markdown(f"**The spread of {literal(found.rows.named(work.names).amount_name)}**")
            charts.show(spread_figure(found, found[place], found.outcome))
        if trend := story.trends.get(place):
            st.markdown(f"**Over time:** {literal(trend.words(work.names.column(trend.column)))}")
            charts.show(trend_figure(found, trend))


def _offer_exploring(work: Workflow, found: KeyFindings, place: int) -> None:
    other_side = found.is_other_side
    hint = "See it among all the patterns like it."
    hint += " This makes the rest the class." * (other_side and not found.rows.is_amount)
    if can_explore(work, other_side) and st.button("Explore", help=hint, type="primary"):
        _close()
        state.change(explore, found[place], other_side)
        if "refusal" in st.session_state:
            st.rerun()
        st.switch_page(steps.PATTERNS.script, query_params={state.TOKEN: state.token()})


def _offer_picture(work: Workflow, found: KeyFindings, place: int) -> None:
    finding, names = found[place], work.names
    offer_picture(
        partial(build_up_figure, found, finding, names),
        f"finding_{place + 1}.png",
        found.sentence(finding, names),
        subtitle=f"{work.question.scope(names)} {found.evidence(finding)}".strip(),
        key=f"Each bar is {found.outcome.measure(names)} once one more condition is added.",
        type="secondary",
    )
