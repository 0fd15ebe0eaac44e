"""How each kind of column is recognised, printed and stored."""

import json
from datetime import UTC, date, datetime, time, timedelta, timezone

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from contrastlens import InputError, read_table
from contrastlens.schema import Column, Schema
from contrastlens.schema.conforming import conform, read_value
from contrastlens.schema.describing import describe
from contrastlens.schema.parsing.orders import natural_order
from contrastlens.schema.values import format_value, restore_value, store_value


def read(values, name="x", **options):
    text = pd.DataFrame({name: values, "other": "v"}).to_csv(index=False)
    return read_table(text.encode(), header_row=1, **options)


def described(values, name="x"):
    return Schema.of(pd.DataFrame({name: values}))[name]


@pytest.mark.parametrize(
    ("kind", "text", "value", "printed"),
    [
        ("time", "6:05", time(6, 5), "06:05"),
        ("time", "12:30:07 AM", time(0, 30, 7), "00:30:07"),
        ("time", "7 pm", time(19), "19:00"),
        ("duration", "30 days", pd.Timedelta(days=30), "30 days"),
        ("duration", "1 day, 2:00:00", pd.Timedelta(hours=26), "1 day 2 h"),
        ("duration", "-1 days +23:00:00", pd.Timedelta(hours=-1), "-1 h"),
        ("duration", "1h 30m", pd.Timedelta(minutes=90), "1 h 30 min"),
        ("duration", "P1WT0.25S", pd.Timedelta(days=7, seconds=0.25), "7 days 0.25 s"),
        ("duration", "49:10", pd.Timedelta(hours=49, minutes=10), "2 days 1 h 10 min"),
        ("date", "2024/03/01 1:00:07 PM GMT+1", pd.Timestamp("2024-03-01 12:00:07"), None),
        ("date", "2024/03/01 1:00:07 AM GMT-5:30", pd.Timestamp("2024-03-01 06:30:07"), None),
        ("date", "1709294407", pd.Timestamp("2024-03-01 12:00:07"), None),
        ("date", "1709294407500", pd.Timestamp("2024-03-01 12:00:07.5"), None),
    ],
)
def test_a_value_is_read_printed_and_stored_exactly(kind, text, value, printed):
    assert read_value(text, kind, "") == value
    assert format_value(value) == (printed or str(value))
    assert read_value(format_value(value), kind, "") == value
    assert restore_value(json.loads(json.dumps(store_value(value)))) == value


@pytest.mark.parametrize(("kind", "text"), [("duration", "30"), ("time", "24:30"), ("time", "7")])
def test_a_value_that_could_mean_anything_is_refused(kind, text):
    with pytest.raises(InputError, match=f"is no {kind}"):
        read_value(text, kind, "a cut")


@pytest.mark.parametrize(
    ("form", "kind", "then"),
    [
        ("{}:15", "time", "text"),
        ("{} days", "duration", "number"),
        ("{}0:15:00", "duration", "text"),
        ("{} h 5 min", "duration", "text"),
        ("{} min", "number", "number"),
        ("{} m", "number", "number"),
        ("2024/03/{} 1:00:07 PM GMT+1", "date", "text"),
    ],
)
def test_a_file_gets_the_new_kinds_and_its_first_edition_does_not(form, kind, then):
    texts = [form.format(n) for n in range(2, 22)]
    assert read(texts).column_types["x"] == kind
    assert read(texts, edition=1).column_types["x"] == then


def test_a_few_times_or_terms_stay_categories():
    assert read(["08:00", "16:00"] * 9).column_types["x"] == "text"
    assert read(["7 days", "30 days"] * 9).column_types["x"] == "text"


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("reason_id", np.arange(200) % 20, "code"),
        ("ZIP Code", np.arange(200) % 70 + 90_000, "code"),
        ("branch_id", np.arange(2000) % 100, "code"),
        ("patient_nbr", np.arange(2000) % 100 * 9001, "id"),
        ("customerid", np.arange(200) % 150, "id"),
        ("education_num", np.arange(200) % 16, "number"),
        ("visit_no", np.arange(200) % 5 + 1, "number"),
        ("claim_number", np.arange(200) % 60, "number"),
        ("paid", np.arange(200), "number"),
        ("created_at", 1_600_000_000 + np.arange(200) * 9999, "date"),
        ("revenue", 1_600_000_000 + np.arange(200) * 9999, "number"),
        ("sub_grade", ["B1", "A2", "A1", "C5"], "ordered"),
        ("seat", ["B1", "A2", "A1", "C5"], "text"),
        ("x", ["a;b", "b", "b;a", "a", "c;a"], "tags"),
        ("x", ["Tea, Jam", "Jam", "Oil, Tea", "Tea", "Jam, Oil"], "tags"),
        ("x", [["a", "b"], [], None, ["b"]], "tags"),
        ("x", ["['a', 'b']", "[]", "['b']"], "tags"),
        ("x", [f"{city}, {land}" for city in "ABCD" for land in "XYZ"], "text"),
        ("x", ["Yes, often", "Yes, rarely", "No"], "text"),
        ("x", pd.Categorical(["b", "a", "c"], ["c", "b", "a"], ordered=True), "ordered"),
        ("x", [*map(str, range(30)), "?"], "number"),
        ("x", ["10001", "10002", "10003"], "text"),
        ("x", ["2024-01-05", "2024-02-05", None], "date"),
        ("x", pd.period_range("2024-01", periods=3, freq="M"), "date"),
        ("x", [date(2024, 1, 5), date(9999, 12, 31)], "date"),
        ("x", [time(5), None, np.nan], "time"),
        ("x", pd.array([1, None], dtype=pd.ArrowDtype(pa.duration("s"))), "duration"),
        ("x", [{"a": 1}, {"a": 2}], "text"),
    ],
)
def test_a_frame_s_column_is_recognised_and_its_description_stored(name, values, kind):
    column = described(values, name)
    assert column.kind == kind
    assert Column.from_dict(json.loads(json.dumps(column.to_dict()))) == column


def test_the_analyst_overrules_a_guess():
    codes = np.arange(200) % 20
    assert read(codes, "reason_id").schema["reason_id"].kind == "code"
    for kind in ("number", "ordered", "id"):
        table = read(codes, "reason_id", column_types={"reason_id": kind})
        assert table.schema["reason_id"].kind == kind
    assert read(codes, column_types={"x": "ordered"}).schema["x"].order[9:11] == ("9", "10")


def test_a_column_that_was_changed_after_reading_is_described_as_it_is_now():
    frame = read([1, -999, 3, 4], blanks=[-999]).frame
    assert Schema.of(frame)["x"].blanks == ("-999",)
    assert Schema.of(frame.fillna(-999))["x"].blanks == ()
    assert Schema.of(frame.assign(x=list("abab")))["x"].kind == "text"


@pytest.mark.parametrize(
    "order",
    [
        ("Under 18", "18-24", "25 to 34", "35–64", "65+"),
        ("Less than $10,000", "$10,000 - $49,999", "$50k or more"),
        ("[0-10)", "[10-20)", "[90-100)"),
        ("< 6 months", "6-12 months", "1-2 years", "10+ years"),
        ("0", "1", "2", "3+"),
        ("Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"),
        ("very_dissatisfied", "somewhat_dissatisfied", "somewhat_satisfied", "very_satisfied"),
        ("Never", "Rarely", "Sometimes", "Often", "Always"),
        ("1 - Poor", "2 - Fair", "3 - Good", "4 - Excellent"),
        ("Low", "Medium", "High", "Very High"),
        ("high school", "bachelor", "master", "PhD"),
    ],
)
def test_bands_and_scales_give_their_own_order(order):
    assert natural_order(sorted([*order, "Prefer not to say"])) == order


@pytest.mark.parametrize(
    "values",
    [
        ("1-0", "2-1", "0-3"),
        ("0-10", "5-15", "20-30"),
        ("Store 1", "Store 2", "Store 3"),
        ("2 Main St", "4 Oak Ave", "7 Elm Rd"),
        ("low", "high", "blue"),
        ("2011-12", "2012-13", "2013-14"),
    ],
)
def test_other_categories_have_none(values):
    assert natural_order(values) == ()


def test_an_order_can_be_given():
    table = read(["b", "a", "c", "?!"], orders={"x": ["C", "a", "b"]})
    assert table.schema["x"].order == ("c", "a", "b")
    assert any("the order lacks '?!'" in note for note in table.notes)
    with pytest.raises(InputError, match="has none of its values"):
        read(["b", "a"], orders={"x": ["low", "high"]})
    with pytest.raises(InputError, match="each once"):
        read(["b", "a"], orders={"x": ["a", "a"]})


def test_blanks_match_by_value_and_can_be_set_for_one_column():
    content = b"a,b,c,d\n-999.0,-999,-999.0,31/12/9999\n1.5,2,x,01/02/2024\n"
    blanks = {"a": [-999], "c": "-999", "d": ["9999-12-31"]}
    assert read_table(content, column_blanks=blanks).frame.iloc[0].isna().tolist() == [1, 0, 1, 1]
    assert read_table(content, blanks=["-999"]).frame.iloc[0].isna().tolist() == [1, 1, 1, 0]
    with pytest.raises(InputError, match="Blanks are set for 'e'"):
        read_table(content, column_blanks={"e": [0]})


@pytest.mark.parametrize(
    ("name", "values", "code"),
    [
        ("score", [*range(300, 850, 10), -999], "-999"),
        ("age", [*range(18, 90), 999], "999"),
        ("blood_pressure", [*range(40, 120), 0], "0"),
        ("ends", [*pd.date_range("2024-01-01", periods=9).astype(str), "9999-12-31"], "9999-12-31"),
        ("hours", range(1, 100), None),
        ("change", range(-1, 50), None),
        ("calls", [0] * 30 + list(range(1, 40)), None),
    ],
)
def test_likely_codes_for_unknown_are_pointed_out_and_kept(name, values, code):
    table = read(list(values), name)
    assert table.unknown_codes.get(name) == code
    assert any("may stand for" in warning for warning in table.warnings) == bool(code)
    assert table.frame[name].notna().all()
    notes = describe(pd.Series(table.frame[name].array, name=name)).notes
    assert [code in note for note in notes] == [True] * bool(code)


def test_ids_such_as_1_10_are_named():
    assert "'1.10' were read as numbers" in read(["1.1", "1.2", "1.10"]).warnings[0]
    assert "'2.10' were read as numbers" in read(["2.8", "2.9", "2.10"], "version").warnings[0]
    assert not read(["1.10", "1.25", "1.30"], "price").warnings


def test_infinity_is_a_number_in_a_file_as_in_a_frame():
    assert read([1.5, np.inf, -np.inf]).frame["x"].tolist() == [1.5, np.inf, -np.inf]


def test_mixed_offsets_are_one_line_of_time():
    zones = (UTC, timezone(timedelta(hours=2)))
    column = described([datetime(2024, 1, 1, 12, tzinfo=zone) for zone in zones])
    assert (column.low, column.high) == (pd.Timestamp(2024, 1, 1, 10), pd.Timestamp(2024, 1, 1, 12))


@pytest.mark.parametrize("new", [[True, False], ["TRUE", "no"], [1, 0]])
def test_booleans_are_the_numbers_of_a_flag(new):
    typed, notes = Schema([described([0, 1])]).conform(pd.DataFrame({"x": new}))
    assert typed["x"].tolist() == [1, 0] and not notes


def test_a_new_file_is_read_with_the_day_order_and_decimal_mark_of_training():
    schema = read_table(b"d;n\n25/01/2024;1,5\n26/01/2024;2,25\n").schema
    frame = read_table(b"d\tn\n01/02/2024\t1.234\n", like=schema.as_types()).frame
    assert frame.iloc[0].tolist() == [pd.Timestamp("2024-02-01"), 1234]
    typed, _ = schema.conform(pd.DataFrame({"d": ["01/02/2024"], "n": ["1.234"]}))
    assert typed.iloc[0].tolist() == frame.iloc[0].tolist()


@pytest.mark.parametrize(
    "damage", [{"kind": "magic"}, {"low": "a"}, {"step": 0}, {"zone": "Nowhere/City"}, {"unit": 3}]
)
def test_a_damaged_description_is_refused(damage):
    with pytest.raises((ValueError, TypeError, LookupError)):
        Column.from_dict(described([1, 2]).to_dict() | damage)


def test_long_integers_are_the_same_codes_in_a_frame_and_a_file():
    codes = [2**60, 2**60 + 1]
    for schema in (Schema([described(codes)]), read(codes).schema.select(["x"])):
        typed, notes = schema.conform(pd.DataFrame({"x": codes}))
        assert typed["x"].tolist() == [str(code) for code in codes] and not notes


@pytest.mark.parametrize("values", [["", " ", "a"], [[["a"]], [["b"]], []], ["['a']", "[]", None]])
@pytest.mark.parametrize("guess", [False, True])
def test_training_data_conforms_to_itself(values, guess):
    cells = pd.Series(values, name="x")
    found = describe(cells, guess=guess)
    pd.testing.assert_series_equal(conform(cells, found.column).cells, found.cells)
