"""The findings, each as a sentence beside its picture."""

from functools import partial

import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.findings import Story, explore, story_key, tell, the_rest_as_class
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.sheets import to_csv
from contrastlens.findings.key.results import Finding
from contrastlens.items.conditions import merge_bounds
from contrastlens.plots.findings import GAUGE_WIDTH, rate_gauge
from contrastlens.wording import percent
from ui.shared import jobs, state, steps
from ui.shared.downloads import download
from ui.shared.text import literal, quoted

CHOSEN = "chosen_finding"
_MOST_LEAKS = 3


def show_heading(work: Workflow) -> bool:
    """Returns whether the other side is wanted."""
    rows, names = work.rows, work.names
    target = literal(names.target) or quoted(rows.target_name)
    other = literal(names.other) or quoted(rows.other_name)
    with st.container(horizontal=True, vertical_alignment="center"):
        heading = st.empty()
        other_side = st.toggle("The other side", key="other_side", help=f"What marks out {other}")
        steps.link(steps.PATTERNS, "Next: all patterns")
    heading.header(f"What sets {other if other_side else target} apart?", anchor=False)
    return other_side


def current_story(work: Workflow, other_side: bool) -> Story | None:
    name = story_key(other_side)
    story: Story | None = jobs.result(name, "findings", partial(tell, work, other_side=other_side))
    if story is None and name not in st.session_state["jobs"]:
        st.button("Look again")
    return story


def show_summary(work: Workflow, story: Story) -> None:
    question = work.table.labels.get(work.target)
    meaning = f"{literal(work.target)} is {quoted(question)} " if question else ""
    st.markdown(meaning + literal(story.found.summary(work.names)))
    if not work.giveaways:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        warning = (
            "Set aside as giving the outcome away"
            if work.set_aside
            else "This all but gives the outcome away. Is it known beforehand?"
        )
        st.markdown(f":orange[:material/warning:] {warning}", width="content")
        for column, reason in list(work.giveaways.items())[:_MOST_LEAKS]:
            _offer_leak(work, column, reason)
        if len(work.giveaways) > _MOST_LEAKS:
            with st.popover(f"{len(work.giveaways) - _MOST_LEAKS} more", type="tertiary"):
                for column, reason in list(work.giveaways.items())[_MOST_LEAKS:]:
                    _offer_leak(work, column, reason)


def _offer_leak(work: Workflow, column: str, reason: str) -> None:
    name, is_aside = quoted(work.names.column(column)), column in work.set_aside
    if not is_aside and column not in (work.allowed_leaks or ()):
        label, edit, is_used = f"Leave out {name}", editing.set_column_use, False
    else:
        label = f"Put back {name}" if is_aside else f"Set {name} aside again"
        edit, is_used = editing.set_leak_use, is_aside
    st.button(
        label,
        key=f"leak_{column}",
        help=literal(reason),
        type="tertiary",
        icon=":material/undo:" if is_aside else ":material/block:",
        on_click=state.change,
        args=(edit, column, is_used),
    )


def show_findings(work: Workflow, story: Story) -> int | None:
    """Returns the place of the chosen one."""
    found = story.found
    patterns = [str(finding) for finding in found]
    chosen = st.session_state.get(CHOSEN)
    for place, finding in enumerate(found):
        with st.container(gap=None):
            st.markdown(_sentence(work, story, finding))
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.image(rate_gauge(found, finding), width=GAUGE_WIDTH)
                st.caption(_figures(story, place), width="stretch")
                is_chosen = patterns[place] == chosen
                st.button(
                    "Details",
                    key=f"details_{place}",
                    type="primary" if is_chosen else "secondary",
                    on_click=choose,
                    args=(None if is_chosen else patterns[place],),
                )
                _offer_exploring(work, story, place)
    return patterns.index(chosen) if chosen in patterns else None


def choose(pattern: str | None) -> None:
    st.session_state[CHOSEN] = pattern


def show_footnotes(work: Workflow, story: Story) -> None:
    found = story.found
    if not len(found):
        st.info("More rows, other columns or another class may tell more.")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(literal(" ".join([*found.notes, story.basis])), width="stretch")
        download("CSV", lambda: to_csv(story.to_frame()), "findings.csv", type="tertiary")
    if work.timeline and work.timeline.drift_note and not work.time:
        st.button(
            "The rate drifts over time: test on later rows",
            help=literal(work.timeline.drift_note),
            icon=":material/schedule:",
            on_click=state.change,
            args=(editing.set_roles,),
            kwargs={"time": work.timeline.column},
        )


def _sentence(work: Workflow, story: Story, finding: Finding) -> str:
    parts = [literal(it.in_words(work.names)) for it in merge_bounds(finding.conditions)]
    where = " and ".join(f"**{part}**" for part in parts)
    colour = "blue" if story.found.is_other_side else "orange"
    whom = literal(story.found.class_name(work.names))
    return f":{colour}[**{finding.share_in_words}**] are {whom} where {where}."


def _figures(story: Story, place: int) -> str:
    finding = story.found[place]
    size = ", ".join([story.found.basis(finding), *story.verdicts(place)])
    share = f"{percent(finding.class_share)} of the class; rate likely {finding.interval_in_words}"
    return f"{literal(size)}  \n{literal(share)}"


def _offer_exploring(work: Workflow, story: Story, place: int) -> None:
    other_side = story.found.is_other_side
    if other_side and the_rest_as_class(work) is None:
        return
    hint = "See it among all the patterns like it" + ". This makes the rest the class" * other_side
    if st.button("Explore", key=f"explore_{place}", help=f"{hint}."):
        state.change(explore, story.found[place], other_side)
        if "refusal" in st.session_state:
            st.rerun()
        st.switch_page(steps.PATTERNS.script, query_params={state.TOKEN: state.token()})
