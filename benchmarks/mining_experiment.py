"""The paper's Experiment 1: growth 9, with the lower bound (LB) or the negative-conservative
pruning (NC), in static or dynamic order. It runs the paper's algorithm, on one thread."""

import plotly.graph_objects as go

from benchmarks import mining_cases
from benchmarks.mining_timing import Settings, Timing, print_header, print_row, time_mine

_VARIANTS = {
    f"{pruning} {order}": {
        "order": order,
        "lower_bound": "LB" in pruning,
        "negative_conservative": "NC" in pruning,
    }
    for pruning, order in (
        ("NC", "static"),
        ("NC", "dynamic"),
        ("LB", "static"),
        ("LB", "dynamic"),
        ("LB+NC", "dynamic"),
    )
}


def experiment(settings: Settings) -> None:
    print("Seconds (and thousands of nodes).\n")
    print_header("Case", *_VARIANTS)
    results = {}
    for case in settings.chosen(mining_cases.minimal_cases(settings.data)):
        if case.constraints.growth:
            row = results[case.name] = [
                time_mine(case, settings, engine="links", n_jobs=1, **switches)
                for switches in _VARIANTS.values()
            ]
            print_row(case.name, *(f"{t} ({t.nodes / 1e3:,.0f})" if t.complete else t for t in row))
    settings.output.mkdir(parents=True, exist_ok=True)
    _plot(results).write_html(path := settings.output / "experiment_1.html")
    print(f"\nThe plot is in {path}.")


def _plot(results: dict[str, list[Timing]]) -> go.Figure:
    figure = go.Figure()
    for column, variant in enumerate(_VARIANTS):
        timings = [row[column] for row in results.values()]
        figure.add_bar(
            name=variant,
            x=list(results),
            y=[timing.seconds for timing in timings],
            hovertext=[f"{timing.nodes:,} nodes" for timing in timings],
            marker_pattern_shape=["" if timing.complete else "/" for timing in timings],
        )
    return figure.update_layout(
        title="Experiment 1: pruning and order (hatched bars reached the time limit)",
        yaxis={"title": "Seconds", "type": "log"},
        template="plotly_white",
    )
