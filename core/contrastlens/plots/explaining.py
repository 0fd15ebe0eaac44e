"""Figures that explain: a row by column and by rule, and the model by column."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.special import logit

from contrastlens.model.amounts import Amount
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.effects import ColumnEffect
from contrastlens.model.explaining.explanation import THIS_ROW, Way
from contrastlens.model.explaining.yardsticks import Quantity, Yardstick
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Label
from contrastlens.plots import style
from contrastlens.wording import percent

Colours = tuple[str, str]  # of what speaks for a class, and of what speaks against it

MOST_COLUMNS = 10

_CHANCE_TICKS = np.array([50, 10, 90, 1, 99, 25, 75, 3, 97, 0.1, 99.9, 0.01, 99.99, 40, 60]) / 100
_AXIS_LETTERS = 70
_TICK_GAP = 0.16  # as a share of the axis


def class_colours(names: Sequence[str], of_interest: str) -> dict[str, Colours]:
    """For each class, the colour of what speaks for it and of what speaks against it."""
    if len(names) == 2:
        pair = (style.TARGET, style.OTHER)
        return {name: pair if name == of_interest else (pair[1], pair[0]) for name in names}
    ordered = sorted(names, key=lambda name: name != of_interest)
    own = style.SERIES[:-1]
    return {name: (own[at % len(own)], style.NEUTRAL) for at, name in enumerate(ordered)}


def colours_for(classes: Classes, label: Label, of_interest: str) -> Colours:
    """``of_interest`` names the class that leads when there are several."""
    names, positive = classes.names, classes.positive
    colours = class_colours(names, of_interest if positive is None else names[positive])
    return colours[dict(zip(classes.labels, names, strict=True))[label]]


def colours_on(model: RuleModel, yardstick: Yardstick, of_interest: str) -> Colours:
    if yardstick.label is None:
        return style.TARGET, style.OTHER
    return colours_for(model.fitted_.classes, yardstick.label, of_interest)


def way_figure(way: Way, stick: Yardstick, colours: Colours, is_narrow: bool = False) -> go.Figure:
    """From the start to the row, a bar for each reason.

    For a class the axis is in log-odds and labelled in chances, so a stronger reason has a longer
    bar wherever it starts.
    """
    stops = np.array([place for _, place in way])
    moves, start, end = np.diff(stops), stops[0], stops[-1]
    figure = labelled_bars(
        [*(text for text, _ in way), THIS_ROW],
        _capital(stick.title),
        label_width=30 if is_narrow else 48,
        font_size=12 if is_narrow else 14,
        base=[start, *stops],
        x=[0, *moves, 0],
        marker_color=[style.NEUTRAL, *(colours[it] for it in (moves < 0).tolist()), style.NEUTRAL],
    )
    lines = np.asarray(figure.data[0].y)
    figure.add_scatter(
        x=np.repeat(stops, 3),
        y=np.column_stack([lines[:-1], lines[1:], np.full(len(stops), np.nan)]).ravel(),
        mode="lines",
        line={"color": style.NEUTRAL, "width": 1},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=[start, end],
        y=lines[[0, -1]],
        yaxis="y2",
        mode="markers",
        marker={"symbol": "diamond", "size": 14, "color": [style.NEUTRAL, style.PATTERN]},
        hoverinfo="skip",
    )
    # In a column of their own, the figures neither cover a bar nor leave a narrow chart.
    texts = [*map(style.literal, [stick.at(start), *map(stick.move, stops, stops[1:])])]
    texts.append(f"<b>{style.literal(stick.at(end))}</b>")
    beside = {"side": "right", "overlaying": "y", "matches": "y", "automargin": True}
    beside |= {"tickvals": lines, "ticktext": texts, "showgrid": False, "zeroline": False}
    figure.update_layout(yaxis2=beside | {"tickfont": {"size": 14}}, margin_r=10)
    if stick.threshold is not None and 0 < stick.threshold < 1:
        stops = np.append(stops, logit(stick.threshold))
        figure.add_vline(
            stops[-1],
            line={"dash": "dash", "color": style.NEUTRAL, "width": 1},
            annotation_text=f"threshold {stick.text(stick.threshold)}",
            annotation_position="top",
        )
    margin = 0.06 * (np.ptp(stops) or stick.scale)
    axis = _axis(stick, stops.min() - margin, stops.max() + margin)
    return figure.update_xaxes(axis, zeroline=False, showgrid=True, tickangle=0)


def way_key(stick: Yardstick) -> str:
    """For a picture that has no page around it."""
    key = f"Each bar is what one column does to the {stick.title}: to the right it raises it."
    return key + " The dashed line is where the prediction changes." * bool(stick.threshold)


def importance_figure(effects: Sequence[ColumnEffect]) -> go.Figure:
    """Each column's share of all that the columns do to the rows' scores."""
    whole = sum(it.importance for it in effects) or 1
    shares = [(it.title, it.importance / whole) for it in effects]
    if len(shares) > MOST_COLUMNS + 1:
        rest = shares[MOST_COLUMNS:]
        shares[MOST_COLUMNS:] = [(f"all {len(rest)} others", sum(share for _, share in rest))]
    figure = labelled_bars(
        [title for title, _ in shares],
        "Share of the model's reasons",
        label_width=30,
        x=[share for _, share in shares],
        marker_color=style.PATTERN,
        text=[percent(share) for _, share in shares],
        textposition="outside",
        cliponaxis=False,
    )
    widest = max((share for _, share in shares), default=1)
    return figure.update_xaxes(range=[0, 1.2 * widest], showticklabels=False, showgrid=False)


def effect_figure(
    column: ColumnEffect, stick: Yardstick, colours: Colours, beside: Sequence[ColumnEffect] = ()
) -> go.Figure:
    """Where each level takes a row from the start, on one scale with ``beside``."""
    levels, start, title = column.levels, stick.start, _capital(stick.title)
    sizes = [level.effect for level in levels]
    details = [f"{it.label}: {percent(it.share)} of the rows" for it in levels]
    bar: dict[str, Any] = {
        "marker_color": [colours[size < 0] for size in sizes],
        "text": [style.literal(stick.at(start + size)) for size in sizes],
        "textposition": "outside",
        "cliponaxis": False,
    }
    ends = [0, *sizes, *(level.effect for other in beside for level in other.levels)]
    margin = 0.25 * max(np.ptp(ends), 0.2 * stick.scale)
    axis = {"range": [min(ends) - margin, max(ends) + margin], "showgrid": False, "zeroline": True}
    overall = style.literal(f"{stick.at(start)} overall")
    axis |= {"tickvals": [0], "ticktext": [overall], "zerolinecolor": style.NEUTRAL}
    if not column.is_ordered:
        figure = labelled_bars([it.label for it in levels], title, 30, details, x=sizes, **bar)
        return figure.update_xaxes(axis)
    figure = style.new_figure(280, column.title, title, showlegend=False, bargap=0.04)
    places = list(range(len(levels)))
    hover = [style.literal(detail, 60) for detail in details]
    # Where the values would run into each other, only some bars show theirs; all do on hover.
    texts = bar.pop("text")
    step = -(-len(texts) * max(map(len, texts)) // _AXIS_LETTERS)
    labelled = np.linspace(0, places[-1], places[-1] // step + 1).round()
    bar["text"] = [text * (at in labelled) for at, text in enumerate(texts)]
    hover = [f"{text}<br>{detail}" for text, detail in zip(texts, hover, strict=True)]
    figure.add_bar(x=places, y=sizes, hovertext=hover, hoverinfo="text", **bar)
    width = max(_AXIS_LETTERS // len(levels), 10)
    figure.update_xaxes(tickvals=places, ticktext=[style.literal(it.label, width) for it in levels])
    return figure.update_yaxes(axis)


def effect_key(stick: Yardstick) -> str:
    return f"Each bar leads to the {stick.title} of a row that is average in all else."


def labelled_bars(
    labels: Sequence[str],
    x_title: str,
    label_width: int = 72,
    details: Sequence[str] | None = None,
    font_size: int = 12,
    **bar: Any,
) -> go.Figure:
    """Horizontal bars, each with as much room as its label needs."""
    wrapped = [style.literal(label, label_width, 3) for label in labels]
    rooms = np.array([16 + (font_size + 2) * (text.count("<br>") + 1) for text in wrapped])
    middles = rooms.cumsum() - rooms / 2
    figure = style.new_figure(90 + int(rooms.sum()), x_title, showlegend=False)
    hover = [style.literal(label, 60, 8) for label in details or labels]
    figure.add_bar(y=middles, width=20, orientation="h", hovertext=hover, hoverinfo="text", **bar)
    return figure.update_yaxes(
        tickvals=middles,
        ticktext=wrapped,
        tickfont_size=font_size,
        ticklabelstandoff=6,
        range=[rooms.sum(), 0],
        showgrid=False,
        zeroline=False,
    )


def _axis(stick: Yardstick, low: float, high: float) -> dict[str, Any]:
    """As many round values as do not crowd each other."""
    if isinstance(stick, Quantity):
        return amount_axis(stick.amount, low, high)
    kept: list[float] = []
    for tick in logit(_CHANCE_TICKS).tolist():
        if low <= tick <= high and all(abs(tick - it) > _TICK_GAP * (high - low) for it in kept):
            kept.append(tick)
    texts = [style.literal(stick.at(tick)) for tick in kept]
    return {"range": [low, high], "tickvals": kept, "ticktext": texts}


def amount_axis(amount: Amount, low: float, high: float) -> dict[str, Any]:
    """Ticks are evenly spaced, and for a duration in whole minutes, hours or days."""
    least = (high - low) / 4
    units = [it for it in (60, 3600, 86_400) if amount.unit.is_duration and it < 2 * least]
    unit = max(units, default=1)
    steps = unit * 10.0 ** np.floor(np.log10(least / unit)) * np.array([2, 5, 10])
    step = steps[steps > least][0]
    ticks = (step * np.arange(np.ceil(low / step), high / step)).tolist()
    texts = [style.literal(amount.text(tick)) for tick in ticks]
    return {"range": [low, high], "tickvals": ticks, "ticktext": texts}


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
