"""A random typed table gives the same values, and the same predictions, from every format."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrastlens import RuleClassifier, read_table
from tests.tables.typed_tables import FORMATS, TIMES, kind_of, seeded, typed_tables

IN_A_PROCESS = ["xlsx", "stata", "spss", "sas"]  # which takes a moment to start


def meanings(cells, column=None):
    def meaning(value):
        match kind_of(cells.name):
            case "tags":
                return value if column is None else column.split(value)
            case "truth":
                return str(value).lower()
            case "zoned":
                return value.tz_convert(None) if value.tz else value
        return value

    return [None if no else meaning(it) for it, no in zip(cells, cells.isna(), strict=True)]


def check(form, data):
    write, kinds = FORMATS[form]
    frame = data.draw(typed_tables(kinds))
    # Only the file can say whether 1,234 is more than a thousand.
    settings = {"decimal": ","} if form == "continental" else {}
    table = read_table(write(frame), **settings)
    for name, cells in frame.items():
        assert meanings(table.frame[name], table.schema[name]) == meanings(cells), name

    X = frame.drop(columns="y")
    trained_on = data.draw(st.sampled_from([X, table.frame[X.columns]]))
    model = RuleClassifier(max_rules=8, max_length=1, random_state=0).fit(trained_on, frame["y"])
    model = RuleClassifier.from_json(model.to_json())
    expected = model.predict_proba(trained_on)
    assert np.ptp(expected[:, 0]) > 0
    rows = data.draw(st.lists(st.integers(0, len(frame) - 1), min_size=1, max_size=8))
    batch = frame.iloc[rows].reset_index(drop=True)
    new = read_table(write(batch), like=model.column_types_, **settings).frame
    for route in (new, batch, read_table(batch.to_parquet(), like=model.column_types_).frame):
        np.testing.assert_array_equal(model.predict_proba(route), expected[rows])


@pytest.mark.parametrize("form", [it for it in FORMATS if it not in IN_A_PROCESS])
@seeded(8 * TIMES)
@given(st.data())
def test_formats_read_here(form, data):
    check(form, data)


@pytest.mark.parametrize("form", IN_A_PROCESS)
@seeded(2 * TIMES)
@given(st.data())
def test_formats_read_in_a_process(form, data):
    check(form, data)
