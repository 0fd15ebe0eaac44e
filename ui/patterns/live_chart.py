"""A figure that is redrawn in place, for a chart that follows sliders.

``st.plotly_chart`` takes a changed chart off the page and draws it twice, so it blinks and lags.
"""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import plotly.graph_objects as go
import plotly.io
import streamlit as st
from plotly.offline import get_plotlyjs

from contrastlens.plots.plane_view import View, Window

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


class Selection(NamedTuple):
    """The ``customdata`` of points that were clicked or lassoed, in the figure of a window."""

    points: list[int]
    window: Window | None
    adds: bool


def view_of(key: str, identity: str, unknown: View) -> View:
    """The chart's size in the browser, and its zoom, which lasts as long as its ``identity``."""
    told = st.session_state.get(key, {}).get("view")
    if told:
        st.session_state[f"{key}_size"] = told["width"], told["height"]  # outlasts the page
    width, height = st.session_state.get(f"{key}_size", (unknown.width, unknown.height))
    return View(width, height, _window(told) if told and told["of"] == identity else None)


def show(
    figure: go.Figure,
    key: str,
    identity: str,
    view: View,
    height: int,
    on_pick: Callable[[Selection], object],
) -> None:
    """Shows the figure that was made for ``view``, which also draws what is selected.

    A pick that was made under another ``identity`` is dropped.
    """

    def pick() -> None:
        picked = st.session_state[key]["picked"]
        if picked and picked["of"] == identity:
            on_pick(Selection(picked["points"], _window(picked), picked["adds"]))

    plain = figure.to_dict()
    plain["layout"].pop("template", None)  # the browser makes one from the app's theme
    lacks_plotly = st.session_state.get(key, {}).get("lacks_plotly")
    mount = st.components.v2.component("live_chart", js=_SCRIPT, isolate_styles=False)
    mount(
        key=key,
        data={
            "figure": plotly.io.to_json(plain, validate=False),
            "height": height,
            "view": asdict(view),
            "identity": identity,
            "plotly": get_plotlyjs() if lacks_plotly else None,
        },
        on_picked_change=pick,
        on_view_change=lambda: None,
        on_lacks_plotly_change=lambda: None,
    )


def _window(told: dict[str, Any]) -> Window | None:
    return tuple(told["window"]) if told["window"] else None
