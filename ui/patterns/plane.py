"""The support plane on the Patterns page, and the markers that are selected on it."""

import secrets
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from contrastlens.analyses.search import (
    PatternSearch,
    about_search,
    find_reach,
    is_whole_class,
    named_rows,
    reach_note,
    why_out_of_reach,
)
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.browse import brief_labels
from contrastlens.findings.inspection import inspect_on
from contrastlens.items.matrix import Mask
from contrastlens.mining.reach import Reach
from contrastlens.plots.markers import Markers, merge_patterns
from contrastlens.plots.plane import KEY, plane_figure
from contrastlens.plots.plane_view import View, Window
from contrastlens.wording import plural
from ui.patterns import live_chart, searching
from ui.shared import jobs, tables
from ui.shared.picture import WIDTH, offer_picture

ALL_PATTERNS = "All patterns"
SHARE_OF_PAGE = 2 / 3

_HEIGHT = 460  # 360 pixels or more inside the axes
_ON_A_LAPTOP = View(649, _HEIGHT)  # until the browser has told its size
_PICTURE_HEIGHT, _NAMED_IN_PICTURE = 340, 3  # with its title and key, it has the shape of a slide
# Without a pause, the browser would work through the rest of the page before it draws a new plane.
_HEAD_START_SECONDS = 0.13
_CHART, _WHOLE = "plane", "whole_plane"
_IN_BRIEF = (
    "Higher and further left is better. A number in a dot counts the patterns there; "
    "#1 is the first of the shortlist."
)
_HOW_TO_READ = (
    f"{KEY} Click a dot, or draw with the lasso, to list its patterns; with Shift, to add them. "
    "Zoom in to part those whose counts differ. Point at the line of the best to see what purity "
    "can be had with how many rows."
)


@dataclass
class Selection:
    """It lives with one search, so it can never point into another."""

    search: PatternSearch
    chosen: Mask | None = None
    changes: int = 0
    was_shown: bool = False
    # Streamlit keeps a widget's selection when its data changes, so keys must change with it.
    key: str = field(default_factory=lambda: secrets.token_hex(4))
    _merged: dict[tuple[Window | None, bool], Markers] = field(default_factory=dict)

    def markers(self, window: Window | None, may_spread: bool) -> Markers:
        if (window, may_spread) not in self._merged:
            ringed = self.search.shortlist.positions.tolist()
            merged = merge_patterns(self.search.patterns, ringed, window, may_spread)
            self._merged = {(window, may_spread): merged}
        return self._merged[window, may_spread]

    def choose(self, may_spread: bool, pick: live_chart.Selection) -> None:
        chosen = np.isin(self.markers(pick.window, may_spread).of_pattern, pick.points)
        if pick.adds and self.chosen is not None:
            chosen |= self.chosen
        self.clear()
        if chosen.any():
            self.chosen = chosen
            st.session_state["view"] = ALL_PATTERNS

    def clear(self) -> None:
        self.chosen = None
        self.changes += 1


def selection_of(work: Workflow, search: PatternSearch) -> Selection:
    return work.remember("patterns", "selection", lambda: Selection(search))


class Plane:
    """The plane of one search, as the user has it in sight."""

    def __init__(self, work: Workflow, search: PatternSearch) -> None:
        self.work, self.search, self.selection = work, search, selection_of(work, search)
        self.is_whole = bool(st.session_state.get(_WHOLE))
        # A star above “Best possible” would seem to prove that line wrong.
        self.why_no_star = why_out_of_reach(work, work.explored) if work.explored else None
        self.has_star = bool(work.explored) and not self.why_no_star
        self.may_spread = not self.is_whole and not self.has_star
        self.identity = f"{self.selection.key}_{self.is_whole}_{self.has_star}"
        self.view = live_chart.view_of(_CHART, self.identity, _ON_A_LAPTOP)
        self.markers = self.selection.markers(self.view.window, self.may_spread)

    def figure(self, reach: Reach | None, view: View) -> go.Figure:
        rows, patterns = named_rows(self.work), self.search.patterns
        return plane_figure(
            patterns,
            self.markers,
            rows,
            self.search.shortlist.positions.tolist(),
            reach=reach and reach.including(patterns),
            finding=inspect_on(self.work.explored, rows) if self.has_star else None,
            chosen=self.selection.chosen,
            whole=self.is_whole,
            view=view,
        )

    def leaders(self) -> list[str]:
        """A picture has no table below it, so it names the first of the shortlist itself."""
        first = self.search.patterns.take(self.search.shortlist.positions[:_NAMED_IN_PICTURE])
        labels = brief_labels(first, self.work.names)
        return [f"#{rank} {label}" for rank, label in enumerate(labels, start=1)]

    def notes(self, reach: Reach | None) -> str:
        notes = [reach_note(reach)] if reach and not self.markers.by_length else []
        if self.why_no_star:
            notes.append(f"Your finding has no star here: it {self.why_no_star}.")
        return " ".join(notes)


def figure_ahead(work: Workflow) -> go.Figure | None:
    """The plane, if it can be made before the page sends anything.

    The browser goes over the whole page for each batch that it gets, so one batch is quickest.
    """
    with suppress(Exception):  # the page comes to the same fault, and can say so
        search = searching.quick_search(work)
        if search and (reach := work.recall("scope", _reach_name(work))):
            plane = Plane(work, search)
            return plane.figure(reach, plane.view)
    return None


def show_plane(work: Workflow, search: PatternSearch, ahead: go.Figure | None, title: str) -> None:
    patterns, plane = search.patterns, Plane(work, search)
    selection = plane.selection
    if plane.view.height == _HEIGHT:  # not on the full screen
        tables.set_room(round(plane.view.width / SHARE_OF_PAGE))
    count = plural(0 if is_whole_class(patterns) else len(patterns), "pattern")
    count += "" if patterns.complete else " so far"
    tools = st.container(horizontal=True, vertical_alignment="center")
    tools.subheader(count, anchor=False, width="stretch", help=_HOW_TO_READ)
    tools.toggle("Whole plane", key=_WHOLE, persist_state="session")
    chart = st.container(height=_HEIGHT, border=False)
    below = st.container()
    with below:
        reach: Reach | None = jobs.result(_reach_name(work), "scope", partial(find_reach, work))
    with chart:
        figure = ahead or plane.figure(reach, plane.view)
        choose = partial(selection.choose, plane.may_spread)
        live_chart.show(figure, _CHART, plane.identity, plane.view, _HEIGHT, choose)
    if not selection.was_shown:
        selection.was_shown = True
        time.sleep(_HEAD_START_SECONDS)
    with below.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{_IN_BRIEF} {plane.notes(reach)}")
        if selection.chosen is not None:
            label = f"Clear selection ({selection.chosen.sum():,})"
            st.button(label, on_click=selection.clear, icon=":material/close:", type="tertiary")
    with tools:
        offer_picture(
            partial(plane.figure, reach, View(WIDTH, _PICTURE_HEIGHT, plane.view.window)),
            "plane.png",
            title,
            subtitle=f"{count} in {work.file_name}. {about_search(patterns, named_rows(work))}",
            key="\n".join([*plane.leaders(), f"{KEY} {plane.notes(reach)}"]),
        )


def _reach_name(work: Workflow) -> str:
    return f"reach_{work.limits.max_length}"
