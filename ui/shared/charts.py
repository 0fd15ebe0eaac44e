"""Showing a figure."""

import plotly.graph_objects as go
import streamlit as st


def show(figure: go.Figure, *, static: bool = False, key: str | None = None) -> None:
    config = {"staticPlot": static, "displayModeBar": False}
    st.plotly_chart(figure, config=config, height=figure.layout.height, key=key)
