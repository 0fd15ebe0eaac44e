import numpy as np
import pytest

import contrastlens as cl
from contrastlens.mining.reach import best_reach
from contrastlens.plots import markers as markers_module
from contrastlens.plots.markers import merge_patterns
from contrastlens.plots.plane import plane_figure
from contrastlens.questions.question import label_rows
from tests.tables_for_tests import mixed_table


def plane_of(limits):
    table = mixed_table()
    found = cl.find_patterns(
        table, "outcome", "bad", limits, binarizer=cl.Binarizer(forced_levels=2)
    )
    markers = merge_patterns(found)
    figure = plane_figure(found, markers, label_rows(table, "outcome", "bad"))
    return found, markers, {trace.name: trace for trace in figure.data}


def test_each_marker_stands_for_the_patterns_on_its_point():
    found, markers, traces = plane_of(cl.Constraints(8, 12, 2, 10.83, 3))
    drawn = traces["Patterns"]
    assert len(drawn.x) < len(found)
    for x, y, marker, hover in zip(
        drawn.x, drawn.y, drawn.customdata, drawn.hovertext, strict=True
    ):
        here = (found.negative_support == x) & (found.positive_support == y)
        assert (here == (markers.of_pattern == marker)).all()
        assert hover.startswith(f"<b>{here.sum()} pattern")
    assert {"No association", "Row limits", "Purity", "Evidence"} <= set(traces)


def test_the_region_follows_the_edge_of_what_qualifies():
    limits = cl.Constraints(8, 12, 2, 10.83)
    found, _, traces = plane_of(limits)
    region = traces["Meets your limits"]
    allowed = limits.allowed(found.n_positive, found.n_negative)
    assert list(region.x[1:-1]) == allowed[list(region.y[1:-1])].tolist()
    assert (min(region.y), max(region.x)) == (int(np.argmax(allowed >= 0)), 12)


def test_the_best_reach_is_drawn_in_sight_and_named_by_whether_it_is_proved():
    found, markers, _ = plane_of(cl.Constraints(8, 12, 2, 10.83, 3))
    rows = label_rows(mixed_table(), "outcome", "bad")
    reach = best_reach(found.matrix, found.is_target, 3)
    figure = plane_figure(found, markers, rows, reach=reach)
    (line,) = figure.select_traces({"name": "Best possible"})
    best = line.y[np.searchsorted(line.x, found.negative_support, side="right") - 1]
    assert (found.positive_support <= best).all() and best.max() < figure.layout.yaxis.range[1]
    stopped = best_reach(found.matrix, found.is_target, 3, cancel=lambda: True)
    figure = plane_figure(found, markers, rows, reach=stopped)
    assert {"Best found", "Best possible"} & {trace.name for trace in figure.data} == {"Best found"}


def test_patterns_without_exceptions_spread_out_by_length():
    found, _, traces = plane_of(cl.Constraints(8, 0, max_length=4))
    assert set(traces["Patterns"].x) == set(found.lengths) and len(set(found.lengths)) > 1


@pytest.mark.parametrize("most", [1, 9, 50])
def test_too_many_points_are_binned_and_none_is_lost(monkeypatch, most):
    monkeypatch.setattr(markers_module, "MOST_MARKERS", most)
    found, markers, _ = plane_of(cl.Constraints(8, min_growth=2, max_length=3))
    assert most / 2 < len(markers.table) <= most
    assert markers.table["count"].sum() == len(found)
    own = markers.table.iloc[markers.of_pattern]
    assert ((own.x_low <= found.negative_support) & (found.negative_support <= own.x_high)).all()
    assert ((own.y_low <= found.positive_support) & (found.positive_support <= own.y_high)).all()
    places = set(
        zip(markers.of_pattern, found.negative_support, found.positive_support, strict=True)
    )
    assert set(markers.table[["x", "y"]].itertuples(name=None)) <= places


def test_a_window_parts_the_markers_inside_it_and_loses_none_outside(monkeypatch):
    monkeypatch.setattr(markers_module, "MOST_MARKERS", 30)
    found, merged, _ = plane_of(cl.Constraints(8, min_growth=2, max_length=3))
    inside = (found.negative_support <= 12) & (found.positive_support <= 40)
    parted = merge_patterns(found, window=(0, 12, 0, 40))
    points = set(zip(found.negative_support[inside], found.positive_support[inside], strict=True))
    assert len(set(parted.of_pattern[inside])) == len(points) > len(set(merged.of_pattern[inside]))
    assert parted.table["count"].sum() == len(found)


def test_the_shortlist_keeps_its_exact_places_among_binned_points(monkeypatch):
    monkeypatch.setattr(markers_module, "MOST_MARKERS", 4)
    found, _, _ = plane_of(cl.Constraints(8, min_growth=2, max_length=3))
    chosen = [0, 5, len(found) - 1]
    markers = merge_patterns(found, chosen)
    figure = plane_figure(found, markers, label_rows(mixed_table(), "outcome", "bad"), chosen)
    (rings,) = figure.select_traces({"name": "Shortlist"})
    assert rings.x.tolist() == found.negative_support[chosen].tolist()
    assert rings.y.tolist() == found.positive_support[chosen].tolist()
