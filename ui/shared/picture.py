"""Downloading a figure as a picture for a slide. The user's own browser draws it."""

import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from plotly.offline import get_plotlyjs

WIDTH = 904  # of the figure, inside the margins of picture.js

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_USUAL_HEIGHT = 400  # with a title and a key, this fills a slide


def offer_picture(
    build: Callable[[], go.Figure],
    file_name: str,
    title: str,
    *,
    subtitle: str = "",
    key: str = "",
    label: str = "Picture",
    **button: Any,
) -> None:
    """A button that saves a PNG: the title, the subtitle, the figure, and a key in words.

    The texts are plain. ``build`` is called on a click, and its figure is drawn on white,
    ``WIDTH`` wide and at its own height. Each button on a page needs a ``file_name`` of its own.
    """
    button = {"type": "tertiary", "help": "Download as a picture for a slide", **button}
    texts = {"title": title, "subtitle": subtitle, "key": key, "file_name": file_name}
    with st.container(width="content"):  # a fragment alone would stretch
        _offer(build, texts, label, button)


@st.fragment
def _offer(
    build: Callable[[], go.Figure], texts: dict[str, str], label: str, button: dict[str, Any]
) -> None:
    with st.container(gap=None):
        if not st.button(label, f"picture_{texts['file_name']}", icon=":material/image:", **button):
            return
        figure = go.Figure(build())
        figure.update_layout(template="plotly_white", height=figure.layout.height or _USUAL_HEIGHT)
        st.components.v2.component("picture", js=_SCRIPT)(
            data={
                "request": secrets.token_hex(8),
                "figure": figure.to_json(),
                **texts,
                "plotly": get_plotlyjs(),
            },
            width="content",
        )
