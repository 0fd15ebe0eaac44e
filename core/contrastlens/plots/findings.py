"""Pictures of key findings. Each draws a rate or a mean against the overall one."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from contrastlens.findings.key.amounts import Amounts
from contrastlens.findings.key.drivers import LONGEST_LABEL, Driver
from contrastlens.findings.key.finding import Finding
from contrastlens.findings.key.results import KeyFindings
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.plots import style
from contrastlens.plots.gauges import colour_of
from contrastlens.validation.timeline import Trend
from contrastlens.wording import percent, plural

_OVERALL = {"color": style.NEUTRAL, "width": 1.5, "dash": "dot"}
_NO_MARGIN = {"l": 0, "r": 0, "t": 0, "b": 0}
_BINS = 30


def findings_figure(found: KeyFindings, names: PlainNames = REAL_NAMES) -> go.Figure:
    """All the findings for a slide: each sentence over its bar."""
    labels = [f"{at}. {found.sentence(it, names)}" for at, it in enumerate(found, start=1)]
    values, (lows, highs) = (
        np.array([it.value for it in found]),
        np.transpose([it.interval for it in found]),
    )
    figure = _labelled_bars(labels, values, [colour_of(found)] * len(found), 115, 1.3 * highs.max())
    figure.update_traces(
        error_x={"array": highs - values, "arrayminus": values - lows, "color": "#222"}
    )
    _write_beside(
        figure,
        np.maximum(highs, found.outcome.overall),
        [f"{found.outcome.texts(it.value)[0]} in {plural(it.rows, 'row')}" for it in found],
    )
    for place in range(len(found)):
        figure.add_shape(
            type="line",
            x0=found.outcome.overall,
            x1=found.outcome.overall,
            y0=place - 0.2,
            y1=place + 0.24,
            line={"color": "#222", "width": 2, "dash": "dot"},
        )
    return figure


def build_up_figure(
    found: KeyFindings, finding: Finding, names: PlainNames = REAL_NAMES
) -> go.Figure:
    """From all rows to the finding, one condition at a time."""
    steps, outcome = finding.steps, found.outcome
    labels = ["All rows", *(it.condition.in_words(names) for it in steps)]
    labels[2:] = [f"and {label}" for label in labels[2:]]
    values = [outcome.overall, *(step.rate for step in steps)]
    rows = [sum(found.rows.class_sizes), *(step.rows for step in steps)]
    colours = [style.NEUTRAL, *[colour_of(found)] * len(steps)]
    figure = _labelled_bars(labels, values, colours, 60, 1.6 * max(values))
    joint = "in" if found.rows.is_amount else "of"
    _write_beside(
        figure,
        values,
        [
            f"{text} {joint} {plural(size, 'row')}"
            for text, size in zip(outcome.texts(*values), rows, strict=True)
        ],
    )
    return figure


def overlap_figure(found: KeyFindings) -> go.Figure:
    """What each finding covers: pale where an earlier one does too, and solid where it adds."""
    ends, places = np.array(found.coverage), list(range(1, len(found) + 1))
    added, shares = np.diff(ends, prepend=0), np.array([it.share for it in found])
    figure = style.new_figure(
        26 + 20 * len(found), margin=_NO_MARGIN | {"b": 20}, barmode="overlay", showlegend=False
    )
    for lengths, opacity, name in ((shares, 0.3, "in all"), (added, 1, "added")):
        hints = [f"{percent(it)} {name}" for it in lengths]
        marker = {"color": colour_of(found), "opacity": opacity}
        figure.add_bar(
            x=lengths,
            base=ends - lengths,
            y=places,
            orientation="h",
            marker=marker,
            hovertext=hints,
            hoverinfo="text",
        )
    _write_beside(figure, ends, [f"+{percent(it)}" for it in added], places)
    figure.update_xaxes(range=[0, 1.15], tickvals=[0, 0.5, 1], tickformat=".0%", showgrid=True)
    return figure.update_yaxes(tickvals=places, range=[len(found) + 0.5, 0.5], showgrid=False)


def spread_figure(found: KeyFindings, finding: Finding, amounts: Amounts) -> go.Figure:
    """How an amount is spread in the finding's rows and in the others. The ends hold all beyond."""
    values = np.unique(amounts.tame)
    edges = np.linspace(values[0], values[-1], _BINS + 1)
    if len(values) <= _BINS or not (values % 1).any():  # whole numbers must not straddle a bin
        step = (
            np.ceil((values[-1] - values[0]) / _BINS / np.diff(values).min())
            * np.diff(values).min()
        )
        edges = (
            np.arange(values[0] - step / 2, values[-1] + step, step)
            if step * 2 * _BINS > np.ptp(values)
            else edges
        )
    figure = style.new_figure(190, margin=_NO_MARGIN | {"t": 25}, barmode="overlay", bargap=0.05)
    for rows, name, colour in (
        (~finding.mask, "Other rows", style.NEUTRAL),
        (finding.mask, "This finding", colour_of(found)),
    ):
        sizes = np.histogram(amounts.tame[rows], edges, weights=amounts.sizes[rows])[0]
        figure.add_bar(
            x=(edges[1:] + edges[:-1]) / 2,
            y=sizes / sizes.sum(),
            name=name,
            marker_color=colour,
            opacity=0.6,
            hoverinfo="y",
        )
    figure.update_yaxes(tickformat=".0%")
    return figure.update_xaxes(_ticks(found, values[0], values[-1]))


def driver_figure(found: KeyFindings, driver: Driver, drivers: Sequence[Driver] = ()) -> go.Figure:
    """One column's rate or mean by value or bin, on the same scale as these other columns."""
    rates, base = driver.rates, found.outcome.overall
    places, sign = (
        list(range(len(rates))),
        -1 if found.is_other_side and found.rows.is_amount else 1,
    )
    figure = style.new_figure(
        10 + 20 * len(rates), margin=_NO_MARGIN | {"l": 140}, showlegend=False
    )
    figure.add_bar(
        x=rates["rate"],
        y=places,
        orientation="h",
        marker_color=[
            colour_of(found) if sign * (it - base) > 0 else style.NEUTRAL for it in rates["rate"]
        ],
        hovertext=[
            f"{style.literal(value, 40)}: {plural(rows, 'row')}"
            for value, rows in zip(rates["value"], rates["rows"], strict=True)
        ],
        hoverinfo="text",
    )
    texts = [found.outcome.texts(rate)[0] for rate in rates["rate"]]
    _write_beside(figure, rates["rate"].clip(lower=base).tolist(), texts)  # clear of the line
    figure.add_vline(base, line=_OVERALL, layer="below")
    all_rates = np.concatenate([[0], *(each.rates["rate"] for each in (driver, *drivers))])
    room = (0.1 + 0.07 * max(map(len, texts))) * np.ptp(all_rates)
    figure.update_xaxes(visible=False, range=[all_rates.min(), all_rates.max() + room])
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
        line_color=colour_of(found),
        error_y={
            "array": periods["high"] - periods["rate"],
            "arrayminus": periods["rate"] - periods["low"],
            "thickness": 1,
            "width": 0,
        },
        hovertext=[plural(rows, "row") for rows in periods["rows"]],
        hoverinfo="text",
    )
    figure.add_scatter(
        x=middles,
        y=periods["overall"],
        name="Overall",
        mode="lines",
        line=_OVERALL,
        hoverinfo="skip",
    )
    drawn = periods[["low", "high", "overall"]].to_numpy(float)
    return figure.update_yaxes(
        _ticks(found, min(np.nanmin(drawn), 0), np.nanmax(drawn)), rangemode="tozero"
    )


def _labelled_bars(
    labels: list[str],
    values: Sequence[float] | np.ndarray,
    colours: list[str],
    letters: int,
    right: float,
) -> go.Figure:
    """Bars from zero, each under its label."""
    left = min(0, *values)
    figure = style.new_figure(10 + 72 * len(labels), margin=_NO_MARGIN, showlegend=False)
    figure.add_bar(
        x=values,
        y=list(range(len(labels))),
        width=0.3,
        orientation="h",
        marker_color=colours,
        hoverinfo="skip",
    )
    for place, label in enumerate(labels):
        text = style.literal(label, letters, 2)
        figure.add_annotation(
            text=text,
            x=left,
            y=place - 0.17,
            xanchor="left",
            yanchor="bottom",
            align="left",
            showarrow=False,
        )
    figure.update_xaxes(visible=False, range=[left, max(right, -0.6 * left)])
    return figure.update_yaxes(visible=False, range=[len(labels) - 0.7, -0.75])


def _write_beside(
    figure: go.Figure,
    ends: Sequence[float] | np.ndarray,
    texts: list[str],
    places: list[int] | None = None,
) -> None:
    figure.add_scatter(
        x=np.clip(ends, 0, None),
        y=places or list(range(len(texts))),
        text=[f" {style.literal(text)}" for text in texts],
        mode="text",
        textposition="middle right",
        cliponaxis=False,
        hoverinfo="skip",
    )


def _ticks(found: KeyFindings, low: float, high: float) -> dict[str, object]:
    """A few round values in the outcome's own terms."""
    unit = found.rows.unit
    if not found.rows.is_amount or unit.is_share:
        return {"tickformat": ".0%" if high > 0.05 else ".1%"}
    if not unit.is_duration:
        return {}
    ticks = np.linspace(low, high, 4)
    return {"tickvals": ticks, "ticktext": [unit.format(it) for it in ticks]}


def _cut_short(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
