"""Tables on the page: the user's rows, and patterns with their numbers."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config as config

from contrastlens.export.sheets import to_csv
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import plural
from ui.shared.downloads import download
from ui.shared.text import literal, quoted

_MOST_CELLS = 100_000
_MOST_ROWS = 1000
_ROW_HEIGHT = 33
_CHARACTER_WIDTH = 6.6
RULE_WIDTH, _NARROW_RULE_WIDTH = 480, 300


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


def show_patterns(frame: pd.DataFrame, rows: Labelled, columns: list[str], **options: Any) -> Any:
    """The named columns of a table of patterns, in an analyst's words."""
    shown = _with_readable_holdout(frame)
    width = _NARROW_RULE_WIDTH if "held_out" in shown and len(columns) > 6 else RULE_WIDTH
    shares = [name for name in ("confidence", "coverage", "overlap") if name in shown]
    shown = shown.assign(**{name: 100 * shown[name] for name in shares})
    return st.dataframe(
        shown[[name for name in columns if name in shown]],
        hide_index=True,
        column_config=_pattern_columns(rows, width),
        **wrapping(shown["pattern" if "pattern" in columns else "dropped"], width),
        **options,
    )


def wrapping(texts: pd.Series, width: int = RULE_WIDTH) -> dict[str, Any]:
    """Arguments for a table whose rows are tall enough to show nearly all of these texts whole."""
    longest = texts.str.len().quantile(0.9) if len(texts) else 0
    lines = min(1 + int(longest * _CHARACTER_WIDTH // width), 4)
    # Streamlit wraps text only in rows taller than 4 rem.
    row_height = _ROW_HEIGHT if lines == 1 else max(62, 14 + 20 * lines)
    return {"row_height": row_height, "height": min(row_height * len(texts), 620) + _ROW_HEIGHT + 2}


def _with_readable_holdout(frame: pd.DataFrame) -> pd.DataFrame:
    if "confirmed" not in frame:
        return frame
    ranges = frame[["held_out_confidence", "held_out_low", "held_out_high"]].to_numpy()
    texts = [
        f"{c:.0%} ({low:.0%} to {high:.0%})" if c >= 0 else "no rows" for c, low, high in ranges
    ]
    tests = frame[["corrected_p_value", "confirmed"]].to_numpy()
    verdicts = [f"{'✓' if is_confirmed else '✗'} {p:.2g}" for p, is_confirmed in tests]
    return frame.assign(held_out=texts, confirmed=verdicts)


def _pattern_columns(rows: Labelled, width: int) -> dict[str, Any]:
    target, other = quoted(rows.target_name), quoted(rows.other_name)

    def number(label: str, meaning: str, form: str = "localized") -> Any:
        return config.NumberColumn(label, help=meaning, format=form)

    return {
        "rank": config.NumberColumn("#", width=30),
        "pattern": config.TextColumn("Pattern", width=width),
        "dropped": config.TextColumn("Without"),
        "length": number("Conditions", "Two bounds on one column count as two."),
        "positive_support": number(rows.target_name, f"{target} rows matched (positive support)"),
        "negative_support": number(rows.other_name, f"{other} rows matched (negative support)"),
        "confidence": number(
            "Purity", f"Share of matching rows that are {target} (confidence)", "%.1f%%"
        ),
        "lift": number("Lift", "Purity as a multiple of the share in the whole table", "%.1f×"),
        "chi2": number("Chi-square", "Strength of the association in the searched rows", "%.1f"),
        "p_value": number(
            "p (uncorrected)",
            "In-sample and not corrected for the search, so it overstates the evidence. "
            "Hold out rows for a fair test.",
            "%.1e",
        ),
        "added_rows": number("Adds", f"{target} rows that no pattern above it matches"),
        "coverage": config.ProgressColumn(
            "Covered",
            help=f"Share of all {target} rows matched by this pattern or one above it",
            format="%.0f%%",
            min_value=0,
            max_value=100,
            width=110,
        ),
        "similar_patterns": number("Similar", "Patterns folded under it: nearly the same rows"),
        "overlap": number(
            "Overlap", "Of the rows that either matches, the share that both do", "%.0f%%"
        ),
        "held_out": config.TextColumn(
            "Held-out purity", help="On rows that the search never saw, with a 95% interval"
        ),
        "confirmed": config.TextColumn(
            "p (corrected)",
            help="Fisher's test on the held-out rows, corrected (Holm) for all patterns found. "
            "✓ means confirmed: at most 0.05.",
        ),
    }


def show_text(frame: pd.DataFrame) -> None:
    """A small table whose long cells wrap. Its cells are Markdown, so they are made literal."""
    cells = frame.map(lambda text: "  \n".join(map(literal, str(text).split("\n"))))
    st.table(cells, hide_index=True, border="horizontal")
