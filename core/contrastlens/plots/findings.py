"""Pictures of key findings. Each draws a rate against the overall rate."""

from collections.abc import Sequence

import plotly.graph_objects as go

from contrastlens.findings.key.drivers import LONGEST_LABEL, Driver
from contrastlens.findings.key.results import Finding, KeyFindings
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.plots import style
from contrastlens.validation.timeline import Trend
from contrastlens.wording import percent, plural

GAUGE_WIDTH = 190

_OVERALL = {"color": style.NEUTRAL, "width": 1.5, "dash": "dot"}


def rate_gauge(found: KeyFindings, finding: Finding) -> str:
    """A small SVG: the rate as a bar, its interval, and the overall rate. All share one scale."""
    top = min(1.1 * max(each.interval[1] for each in found), 1)
    base, rate, low, high = (
        round(1 + (GAUGE_WIDTH - 2) * share / top, 1)
        for share in (found.rows.base_rate, finding.confidence, *finding.interval)
    )
    colour = _colour(found)
    anchor = "start" if base < 35 else "end" if base > GAUGE_WIDTH - 35 else "middle"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{GAUGE_WIDTH}" height="32" '
        f'viewBox="0 0 {GAUGE_WIDTH} 32" role="img" font-family="sans-serif" font-size="10.5">'
        f'<rect y="3" width="{GAUGE_WIDTH}" height="14" fill="{style.NEUTRAL}" opacity="0.15"/>'
        f'<rect y="3" width="{rate}" height="14" fill="{colour}" opacity="0.4"/>'
        f'<rect x="{base}" y="3" width="{rate - base:.1f}" height="14" fill="{colour}"/>'
        f'<path d="M{low} 6v8m0-4H{high}m0-4v8" fill="none" stroke="#222" stroke-width="1.3"/>'
        f'<path d="M{base} 0v21" stroke="{style.NEUTRAL}" stroke-width="2"/>'
        f'<text x="{base}" y="31" text-anchor="{anchor}" fill="{style.NEUTRAL}">'
        f"{percent(found.rows.base_rate)} overall</text></svg>"
    )


def build_up_figure(
    found: KeyFindings, finding: Finding, names: PlainNames = REAL_NAMES
) -> go.Figure:
    """From all rows to the finding, one condition at a time."""
    steps, base = finding.steps, found.rows.base_rate
    labels = ["All rows", *(it.condition.in_words(names) for it in steps)]
    labels[2:] = [f"and {label}" for label in labels[2:]]
    rates = [base, *(step.rate for step in steps)]
    rows = [sum(found.rows.class_sizes), *(step.rows for step in steps)]
    figure = style.new_figure(10 + 68 * len(labels), margin={"l": 0, "r": 0, "t": 0, "b": 0})
    figure.add_bar(
        x=rates,
        y=list(range(len(labels))),
        width=0.32,
        orientation="h",
        marker_color=[style.NEUTRAL, *[_colour(found)] * len(steps)],
        text=[f"{percent(rate)} of {size:,}" for rate, size in zip(rates, rows, strict=True)],
        textposition="outside",
        constraintext="none",
        hoverinfo="skip",
    )
    for place, label in enumerate(labels):
        figure.add_annotation(
            text=style.literal(label, 50, 2),
            x=0,
            y=place - 0.16,
            xanchor="left",
            yanchor="bottom",
            align="left",
            showarrow=False,
        )
    figure.update_xaxes(visible=False, range=[0, 1.5 * max(rates)])
    return figure.update_yaxes(visible=False, range=[len(labels) - 0.7, -0.7])


def driver_figure(found: KeyFindings, driver: Driver, drivers: Sequence[Driver] = ()) -> go.Figure:
    """One column's rate by value or bin, on the same scale as these other columns."""
    rates, base = driver.rates, found.rows.base_rate
    places = list(range(len(rates)))
    figure = style.new_figure(10 + 20 * len(rates), margin={"l": 140, "r": 0, "t": 0, "b": 0})
    figure.add_bar(
        x=rates["rate"],
        y=places,
        orientation="h",
        marker_color=[_colour(found) if it > base else style.NEUTRAL for it in rates["rate"]],
        hovertext=[
            f"{style.literal(value, 40)}: {plural(rows, 'row')}"
            for value, rows in zip(rates["value"], rates["rows"], strict=True)
        ],
        hoverinfo="text",
    )
    figure.add_scatter(
        x=rates["rate"].clip(lower=base),  # clear of the line
        y=places,
        text=[f" {percent(rate)}" for rate in rates["rate"]],
        mode="text",
        textposition="middle right",
        hoverinfo="skip",
    )
    figure.update_layout(showlegend=False)
    figure.add_vline(base, line=_OVERALL, layer="below")
    top = max(each.rates["rate"].max() for each in (driver, *drivers))
    figure.update_xaxes(visible=False, range=[0, 1.25 * top])
    labels = [style.literal(_cut_short(value)) for value in rates["value"]]
    figure.update_yaxes(tickvals=places, ticktext=labels, range=[len(rates) - 0.5, -0.5])
    return figure.update_yaxes(showgrid=False, zeroline=False)


def trend_figure(found: KeyFindings, trend: Trend) -> go.Figure:
    periods = trend.periods
    middles = periods["start"] + (periods["end"] - periods["start"]) / 2
    figure = style.new_figure(190, margin={"l": 0, "r": 5, "t": 25, "b": 0})
    figure.add_scatter(
        x=middles,
        y=periods["rate"],
        name="This finding",
        mode="lines+markers",
        line_color=_colour(found),
        error_y={
            "array": periods["high"] - periods["rate"],
            "arrayminus": periods["rate"] - periods["low"],
            "thickness": 1,
            "width": 0,
        },
        hovertext=[plural(rows, "row") for rows in periods["rows"]],
        hoverinfo="y+text",
    )
    figure.add_scatter(
        x=middles, y=periods["overall"], name="Overall", mode="lines", line=_OVERALL, hoverinfo="y"
    )
    return figure.update_yaxes(tickformat=".0%", rangemode="tozero")


def _colour(found: KeyFindings) -> str:
    return style.OTHER if found.is_other_side else style.TARGET


def _cut_short(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
