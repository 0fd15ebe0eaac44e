"""The waterfall from one side's value to the other's."""

import numpy as np
import plotly.graph_objects as go

from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.plots import style

WATERFALL_KEY = (
    "Purple is mix: other kinds of rows. Orange and blue are rate: the same kinds, higher or lower."
)


def waterfall_figure(
    found: KeyDifferences, names: PlainNames = REAL_NAMES, letters: int = 20
) -> go.Figure:
    parts, values, outcome = found.waterfall(names), found.values(), found.outcome
    steps = np.array([part.value for part in parts])
    levels = values[0] + np.append(0, steps.cumsum())
    labels = [found.side_names[0], *(part.label for part in parts), found.side_names[1]]
    places = list(range(len(labels)))
    figure = style.new_figure(
        12 + 40 * len(labels), margin={"l": 0, "r": 0, "t": 0, "b": 0}, showlegend=False
    )
    for place, level in enumerate(levels):
        figure.add_shape(
            type="line",
            x0=level,
            x1=level,
            y0=place,
            y1=place + 1,
            line={"color": style.NEUTRAL, "width": 1},
            layer="below",
        )
    figure.add_bar(
        x=steps,
        base=levels[:-1],
        y=places[1:-1],
        width=0.55,
        orientation="h",
        marker_color=[
            style.PATTERN if it.is_mix else style.TARGET if it.value > 0 else style.OTHER
            for it in parts
        ],
        hovertext=[style.literal(part.label, 40) for part in parts],
        hoverinfo="text",
    )
    # Dots, since bars from zero would dwarf the steps, and bars from elsewhere would mislead.
    figure.add_scatter(
        x=values,
        y=[0, places[-1]],
        mode="markers",
        marker={"size": 13, "color": style.NEUTRAL},
        hoverinfo="skip",
    )
    first, second = outcome.texts(*values, are_sides=True)
    texts = [
        f"<b>{style.literal(first)}</b>",
        *(style.literal(outcome.change(it).removesuffix(" points")) for it in steps),
        f"<b>{style.literal(second)}</b>",
    ]
    figure.add_scatter(
        x=[levels[0], *np.maximum(levels[:-1], levels[1:]), levels[-1]],
        y=places,
        text=[f"\u2003{text}" for text in texts],
        mode="text",
        textposition="middle right",
        cliponaxis=False,
        hoverinfo="skip",
    )
    span = np.ptp(levels) or 1
    figure.update_xaxes(
        visible=False, range=[levels.min() - 0.1 * span, levels.max() + span * 11 / letters]
    )
    ticks = [style.literal(label, letters, 2) for label in labels]
    return figure.update_yaxes(
        tickvals=places,
        ticktext=ticks,
        range=[len(labels) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
