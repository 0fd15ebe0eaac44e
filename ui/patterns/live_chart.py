"""A figure that is redrawn in place, for a chart that follows sliders.

``st.plotly_chart`` takes a changed chart off the page and draws it twice, so it blinks and lags.
"""

from collections.abc import Callable
from pathlib import Path

import plotly.graph_objects as go
import plotly.io
import streamlit as st
from plotly.offline import get_plotlyjs

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def show(
    figure: go.Figure, key: str, identity: str, on_select: Callable[[list[int]], object]
) -> None:
    """``on_select`` gets the ``customdata`` of the points that are clicked or lassoed.

    A new ``identity`` clears the selection, and one that was made under another is dropped.
    """

    def select() -> None:
        selected = st.session_state[key]["selected"]
        if selected["of"] == identity:
            on_select(selected["points"])

    plain = figure.to_dict()
    plain["layout"].pop("template", None)  # the browser makes one from the app's theme
    lacks_plotly = st.session_state.get(key, {}).get("lacks_plotly")
    mount = st.components.v2.component("live_chart", js=_SCRIPT, isolate_styles=False)
    mount(
        key=key,
        data={
            "figure": plotly.io.to_json(plain, validate=False),
            "height": figure.layout.height,
            "identity": identity,
            "plotly": get_plotlyjs() if lacks_plotly else None,
        },
        on_selected_change=select,
        on_lacks_plotly_change=lambda: None,
    )
