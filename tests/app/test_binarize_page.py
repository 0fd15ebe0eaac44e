"""The Conditions page."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.items.settings import RICH_ITEMS
from contrastlens.items.typed_lists import values_in
from tests.schema.tables import table_of_every_kind
from tests.tables_for_tests import mixed_table


def test_cuts_can_be_typed_and_columns_put_back(app):
    app.upload(mixed_table().assign(ticket=[f"t{i}" for i in range(600)])).go("binarize")
    app.set("selectbox", "Column", "when").set("selectbox", "Cut this column", "frequency")
    cuts = app.widget("multiselect", "Cuts").value
    assert len(cuts) == 3
    app.set("multiselect", "Cuts", cuts[:1])
    assert app.work.binarizer.cuts_["when"] == (pd.Timestamp(cuts[0]),)
    app.set("selectbox", "Column", "ticket")
    assert "looks like an id" in app.text
    app.set("toggle", "Use this column", True)
    assert not app.work.binarizer.left_out_


@pytest.mark.parametrize(
    ("typed", "kind", "values"),
    [
        ("12, 18, 60", "number", ["12", "18", "60"]),
        ("12,18,60", "number", ["12", "18", "60"]),
        ("12 18 60", "number", ["12", "18", "60"]),
        ("1,000, 2,500; 7", "number", ["1,000", "2,500", "7"]),
        ("1,000", "number", ["1,000"]),
        ("Jan 5, 2024", "date", ["Jan 5, 2024"]),
        ("2024-01-05 10:00, 2024-03-01", "date", ["2024-01-05 10:00", "2024-03-01"]),
        ("2 days, 30 days", "duration", ["2 days", "30 days"]),
        ("12, old", "number", ["12, old"]),
    ],
)
def test_several_values_in_one_entry(typed, kind, values):
    assert values_in([typed], kind) == values


def test_a_column_without_a_cut_alone_says_so_and_takes_several_cuts_at_once(app):
    app.upload(mixed_table().assign(age=np.arange(600) % 80)).go("binarize")
    assert "Alone, this column has no cut" in app.set("selectbox", "Column", "age").text
    app.widget("multiselect", "Cuts").set_value(["12, 18, 60"])
    assert app.run().work.binarizer.cuts_["age"] == (12, 18, 60)


def test_a_column_of_every_kind_is_shown_and_its_kind_overruled(app):
    table, _ = table_of_every_kind(0, 200)
    table = table[["clock", "wait", "bought", "booked", "visit", "reason_id"]]
    is_late = table["visit"] - table["booked"] > pd.Timedelta(days=20)
    table = table.assign(ends=["9999-12-31", "2024-05-01", "2024-06-01", None] * 50, target=is_late)
    app.upload(table).change(binarizing=dict(RICH_ITEMS)).go("binarize")
    for name in ("clock", "bought", "ends", "days from booked to visit", "wait"):
        assert app.set("selectbox", "Column", name).at.get("plotly_chart") and not app.at.error
    app.set("selectbox", "Cut this column", "frequency")
    assert len(app.work.binarizer.cuts_["wait"]) == 3
    app.set("selectbox", "Column", "reason_id").set("selectbox", "Read it as", "number")
    assert "reason_id" in app.work.binarizer.cuts_
    app.set("toggle", "Weekdays", False)
    assert not any(
        item.derived and item.inputs != ("bought",) for item in app.work.matrix.conditions
    )


def test_too_few_stored_bins_are_named_and_can_be_mended(app):
    app.upload(mixed_table()).change(binarizing={"method": "width", "n_bins": 1}).go("binarize")
    assert "The number of bins must be from 2" in app.text
    assert app.set("number_input", "Bins", 3).work.binarizer.n_bins == 3 and not app.at.error
