"""The Conditions page."""

import pandas as pd

from contrastlens.items.settings import RICH_ITEMS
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
