"""The Binarize page."""

import pandas as pd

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
