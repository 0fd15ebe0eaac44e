"""HTML for a notebook's output cell. It needs no script, and users' text in it stays text."""

import html
from collections.abc import Iterable, Sequence

import pandas as pd

MOST_LINES = 20

_LEFT = 'style="text-align:left"'
_BAR_WIDTH = 200  # pixels
_UP, _DOWN, _STILL = "#D55E00", "#0072B2", "#8A8F98"  # as in the plots, which load Plotly


def cell(
    heading: str, *parts: "pd.DataFrame | Bars", notes: Iterable[str] = (), total: int | None = None
) -> str:
    """A heading, tables or bars, and notes. ``total`` counts lines of which only some are given."""
    body = [part.html if isinstance(part, Bars) else _table(part, total) for part in parts]
    small = [f"<p><small>{html.escape(note)}</small></p>" for note in notes]
    return f"<div><p><b>{html.escape(heading)}</b></p>{''.join([*body, *small])}</div>"


class Bars:
    """Lines of a label, a bar from ``start`` to ``end`` (both from 0 to 1) and a remark."""

    def __init__(self, lines: Sequence[tuple[str, float, float, str]]) -> None:
        self.html = f"<table>{''.join(_bar(*line) for line in lines)}</table>"


def _bar(label: str, start: float, end: float, remark: str) -> str:
    colour = _UP if end > start else _DOWN if end < start else _STILL
    left, width = _BAR_WIDTH * min(start, end), max(_BAR_WIDTH * abs(end - start), 3)
    bar = f"margin-left:{left:.0f}px;width:{width:.0f}px;height:1em;background:{colour}"
    return (
        f"<tr><td {_LEFT}>{html.escape(label)}</td>"
        f'<td style="width:{_BAR_WIDTH}px"><div style="{bar}"></div></td>'
        f"<td {_LEFT}>{html.escape(remark)}</td></tr>"
    )


def _table(frame: pd.DataFrame, total: int | None) -> str:
    if frame.empty:
        return ""
    shown, total = frame.head(MOST_LINES), len(frame) if total is None else total
    head = "".join(f"<th {_LEFT}>{html.escape(str(name))}</th>" for name in shown.columns)
    lines = "".join(
        f"<tr>{''.join(map(_value, line))}</tr>" for line in shown.itertuples(index=False)
    )
    more = f"<p><small>{len(shown):,} of {total:,} lines.</small></p>" * (len(shown) < total)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{lines}</tbody></table>{more}"


def _value(value: object) -> str:
    if isinstance(value, float):
        return f"<td>{value:,.0f}</td>" if abs(value) >= 1000 else f"<td>{value:.3g}</td>"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"<td>{value:,}</td>"
    return f"<td {_LEFT}>{html.escape(str(value))}</td>"
