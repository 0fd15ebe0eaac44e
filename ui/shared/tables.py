"""Tables on the page: the user's rows, and patterns with their numbers."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config as config

from contrastlens.export.headings import Heading, for_people, pattern_headings
from contrastlens.export.sheets import to_csv
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import plural
from ui.shared.downloads import download
from ui.shared.text import literal

_MOST_CELLS = 100_000
_MOST_ROWS = 1000
_ROW_HEIGHT = 33
_CHARACTER_WIDTH = 6.6
RULE_WIDTH, _LEAST_RULE_WIDTH = 480, 200
_ROOM, _ROOM_ON_A_PROJECTOR = "room_for_tables", 630
_TICK_WIDTH = 36
_FORMATS = {
    "count": "localized",
    "share": "%.1f%%",
    "times": "%.1f×",
    "number": "%.1f",
    "p": "%.1e",
}


def show_rows(frame: pd.DataFrame, download_as: str | None = None, height: int = 320) -> None:
    """Rows of the user's table, numbered from 1 as the Explain page numbers them."""
    shown = first_rows(frame)
    height = min(height, _ROW_HEIGHT * (len(shown) + 1) + 3)
    st.dataframe(shown, height=height, placeholder="")  # by default a blank reads "None"
    size = f"{plural(len(frame), 'row')}, {plural(frame.shape[1], 'column')}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            size
            + (f"; the first {len(shown):,} rows are shown." if len(shown) < len(frame) else ".")
        )
        if download_as:
            download("Download these rows", lambda: to_csv(frame), download_as, type="tertiary")


def first_rows(frame: pd.DataFrame) -> pd.DataFrame:
    shown = frame.head(min(_MOST_ROWS, max(_MOST_CELLS // max(frame.shape[1], 1), 20)))
    return shown.set_axis(pd.Index(shown.index + 1, name=None))


def set_room(width: int) -> None:
    """Streamlit does not know how wide the page is, but a component can tell."""
    st.session_state[_ROOM] = width


def show_patterns(
    frame: pd.DataFrame, rows: Labelled, columns: list[str], inset: int = 0, **options: Any
) -> Any:
    """The named columns of a table of patterns, in an analyst's words.

    The pattern takes the width that the numbers, and ``inset`` pixels around the table, leave.
    """
    headings, shown = pattern_headings(rows), for_people(frame)
    shown = shown[[name for name in columns if name in shown]]
    shares = [name for name in shown.columns if headings[name].form == "share"]
    shown = shown.assign(**{name: 100 * shown[name] for name in shares})
    text = next(name for name in shown.columns if headings[name].form == "sentence")
    widths = {name: _width(name, headings[name]) for name in shown.columns.drop(text)}
    room = st.session_state.get(_ROOM, _ROOM_ON_A_PROJECTOR) - inset - _TICK_WIDTH
    widths[text] = max(room - sum(widths.values()), _LEAST_RULE_WIDTH)
    return st.dataframe(
        shown.style.format({"mean": headings["mean"].spell}) if "mean" in shown else shown,
        hide_index=True,
        column_config={name: _column(name, headings[name], it) for name, it in widths.items()},
        **wrapping(shown[text], widths[text]),
        **options,
    )


def _width(name: str, heading: Heading) -> int:
    return {"rank": 34, "coverage": 112}.get(name, 14 + int(_CHARACTER_WIDTH * heading.characters))


def _column(name: str, heading: Heading, width: int) -> Any:
    common: dict[str, Any] = {"width": width, "help": literal(heading.meaning) or None}
    if name == "coverage":
        return config.ProgressColumn(heading.title, format="%.0f%%", max_value=100, **common)
    if heading.is_text:
        return config.TextColumn(heading.title, **common)
    return config.NumberColumn(heading.title, format=_FORMATS.get(heading.form), **common)


def wrapping(texts: pd.Series, width: int = RULE_WIDTH) -> dict[str, Any]:
    """Arguments for a table whose rows are tall enough to show nearly all of these texts whole."""
    longest = texts.str.len().quantile(0.9) if len(texts) else 0
    lines = min(1 + int(longest * _CHARACTER_WIDTH // width), 4)
    # Streamlit wraps text only in rows taller than 4 rem.
    row_height = _ROW_HEIGHT if lines == 1 else max(62, 14 + 20 * lines)
    return {"row_height": row_height, "height": min(row_height * len(texts), 620) + _ROW_HEIGHT + 2}


def show_text(frame: pd.DataFrame) -> None:
    """A small table whose long cells wrap. Its cells are Markdown, so they are made literal."""
    cells = frame.map(lambda text: "  \n".join(map(literal, str(text).split("\n"))))
    st.table(cells, hide_index=True, border="horizontal")
