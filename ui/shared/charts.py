"""Showing a figure."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

_UNNEEDED_TOOLS = ["autoScale2d", "zoomIn2d", "zoomOut2d", "select2d", "sendChartToCloud"]


def show(figure: go.Figure, *, static: bool = False, tools: bool = False, **options: Any) -> None:
    config = {
        "staticPlot": static,
        "displaylogo": False,
        "displayModeBar": tools,
        "modeBarButtonsToRemove": _UNNEEDED_TOOLS,
    }
    st.plotly_chart(figure, config=config, height=figure.layout.height, **options)
