"""Numbers, codes, blanks, spellings and dates."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.schema.spelling import match_known
from contrastlens.tables import convert
from tests.tables.reading import cells, read, read_column, refusal, says


def values(written, **overrides):
    return cells(read_column(written, **overrides))["x"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["1.5", "-2", "+3", ".5", "1e-3", "2.5E+2", "7."], [1.5, -2, 3, 0.5, 0.001, 250, 7]),
        (["0,076", "1,234", "7,4"], [0.076, 1.234, 7.4]),
        (["1,234.5", "12,345,678", "1,000", "1,23,456"], [1234.5, 12345678, 1000, 123456]),
        (["1.234,5", "12.345.678", "1.001"], [1234.5, 12345678, 1001]),
        (["1 234,5", "2\xa0000", "3\u202f000,25"], [1234.5, 2000, 3000.25]),
        (["1'234.5", "2’000"], [1234.5, 2000]),
        (["$1,200.50", "-$3", "$-4", "($5.25)", "$ (6)"], [1200.5, -3, -4, -5.25, -6]),
        (["12,50 €", "3€", "-1.200,00 €"], [12.5, 3, -1200]),
        (["8.90%", "12 %", "0"], [8.9, 12, 0]),
        (["−1.5", "2.5-", "(3)", "１２．５"], [-1.5, -2.5, -3, 12.5]),
        (["71.5 kg", "80kg", "66 kg"], [71.5, 80, 66]),
        (["1 year", *(f"{n} years" for n in range(2, 13))], list(range(1, 13))),
        (["0.30000000000000004", "5e-324"], [0.1 + 0.2, 5e-324]),
    ],
)
def test_numbers(written, expected):
    table = read_column(written)
    assert (cells(table)["x"], table.warnings) == (expected, [])


@pytest.mark.parametrize(
    "written",
    [
        ["007", "012", "123"],
        ["007", "012", None],
        ["9007199254740993", "9007199254740992", None],
        ["123456789012345678901234", "1"],
        ["36 months", "60 months"],
        ["735-739", "715-719"],
        ["$5-$10", "=1+1", "<b>", "![x](y)"],
        ["0", "1", "2", "3+"] * 3,
        ["$1", "$2", "€3", "€4"],
        ["1.2.10", "1.3.11"],
        ["2010-11", "2011-12", "2012-13", "2009-10"],
        ["None", "none of these", "Na", "-", "Null"],
        ["F", "N", "T"],
        ["F", "N"],
        ["A", "a"],
        ["AA", "Aa", "aa"],
        ["EU", "NA", "APAC"],
        ["DE", "FR", "NA", "ZA"],
    ],
)
def test_kept_as_written(written):
    assert values(written) == written


def test_dtypes():
    frame = read("a,b,c,d,e,f\n1,1.0,1,x,2024-01-02,\n0,2.0,,,,\n").frame
    assert list(map(str, frame.dtypes)) == [
        "int64",
        "int64",
        "float64",
        "str",
        "datetime64[us]",
        "str",
    ]


def test_long_integers_are_exact_even_when_set_to_number():
    assert values(["9007199254740993", "1"], column_types={"x": "number"}) == [2**53 + 1, 1]


@pytest.mark.parametrize(
    ("written", "point", "comma"),
    [(["1.234", "5"], [1.234, 5], [1234, 5]), (["1,234", "5"], [1234, 5], [1.234, 5])],
)
def test_ambiguous_decimal_mark(written, point, comma):
    table = read_column(written)
    assert cells(table)["x"] == point
    assert says(table.warnings, written[0], "set the decimal mark")
    table = read_column(written, decimal=",")
    assert (cells(table)["x"], table.warnings) == (comma, [])


def test_other_columns_settle_the_decimal_mark():
    assert cells(read("a\tb\n1.234\t0,5\n2.000\t1,5\n"))["a"] == [1234, 2000]
    assert cells(read("a;b\n1.234;0.5\n2.000;1.5\n"))["a"] == [1.234, 2]
    assert cells(read("a;b\n1,234;x\n2,000;y\n"))["a"] == [1.234, 2]


def test_mixed_decimal_marks_are_flagged():
    table = read_column(["1.5", "2.25", "3,5"])
    assert cells(table)["x"] == [1.5, 2.25, 3.5]
    assert says(table.warnings, "'3,5'")


@pytest.mark.parametrize("stray", ["unknown", "1e999", "-", "5 kg", "15%", "1,2,3"])
def test_stray_words_become_blank_and_are_reported(stray):
    table = read_column([*range(20), stray, stray])
    assert cells(table)["x"] == [*range(20), None, None]
    assert says(table.warnings, "2 cells", repr(stray))


def test_a_number_too_small_for_a_float_is_zero():
    assert values(["0.5", "1e-999", "2"]) == [0.5, 0, 2]


def test_numbers_that_stay_text_are_flagged():
    written = ["1", "2", "3", "4", "5", "6+"] * 2
    assert says(read_column(written).warnings, "'6+'", "type to number")
    assert values(written, column_types={"x": "number"})[4:6] == [5, 6]


def test_blanks():
    assert values(["a", "?", "NA", "n/a", " ", "NULL", "#N/A", "none"]) == [
        "a",
        *[None] * 6,
        "none",
    ]
    assert values(["1", "-999", "", "2"], blanks=["-999"]) == [1, None, None, 2]
    assert values(["a", "?", "-"], blanks=["-"]) == ["a", "?", None]


def test_na_among_codes_can_be_set_either_way():
    assert values(["EU", "NA", "APAC", "?"]) == ["EU", "NA", "APAC", None]
    assert values(["EU", "NA", "APAC"], column_types={"x": "text"}) == ["EU", None, "APAC"]
    assert values(["EU", "NA", "APAC"], blanks=["NA"]) == ["EU", None, "APAC"]
    assert says(read_column(["QQ", "NA", "XY"]).warnings, "'NA'", "type to code")
    assert values(["QQ", "NA"], column_types={"x": "code"}) == ["QQ", "NA"]


def test_spellings_merge_into_the_commonest():
    table = read_column(["new  york", "New York", "New York ", "Rome", "Ｒｏｍｅ"])
    assert cells(table)["x"] == ["New York"] * 3 + ["Rome"] * 2
    assert says(table.notes, "'new  york' into 'New York'")


def test_codes_can_be_kept_apart_by_case():
    alleles = ["A", "a", "B", "A"]
    assert values(alleles) == ["A", "A", "B", "A"]
    assert says(read_column(alleles).warnings, "type to code")
    assert values(alleles, column_types={"x": "code"}) == alleles


def test_a_final_full_stop_is_pointed_out():
    assert says(read_column([">50K", ">50K.", "low"]).warnings, "'>50K.'")


def test_booleans():
    assert values(["Yes", "Yes ", "y", "TRUE", "1", "No", "false"]) == ["Yes"] * 5 + ["No"] * 2
    assert values(["WAHR", "FALSCH", "true"]) == ["WAHR", "FALSCH", "WAHR"]
    assert values(["0", "1"]) == [0, 1]


@pytest.mark.parametrize(
    "written",
    [
        *("2024-01-31", "2024/1/31", "2024.01.31", "31/01/2024", "1/31/2024", "31.1.2024"),
        *("31-01-2024", "31 Jan 2024", "31-Jan-24", "31JAN2024", "January 31st, 2024", "1/31/24"),
        *("Wed, 31 Jan 2024", "31. Januar 2024", "31 de enero de 2024", "2024年1月31日"),
        *("2024-01-31T00:00:00Z", "2024-01-31 02:00+02:00", "1/31/2024 12:00 AM"),
    ],
)
def test_date_spellings(written):
    assert values([written, "NA"]) == [pd.Timestamp("2024-01-31"), None]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("2024-01-31 13:05:09.25", "2024-01-31 13:05:09.25"),
        ("31/01/2024 1:05 pm", "2024-01-31 13:05"),
        ("2024-01-31T23:30:00.123456789-0130", "2024-02-01 01:00:00.123456"),
        ("Mar 2024", "2024-03-01"),
        ("2024-03", "2024-03-01"),
        ("31/12/65", "1965-12-31"),
        ("9999-12-31", "9999-12-31"),
    ],
)
def test_times_and_months(written, expected):
    assert values([written]) == [pd.Timestamp(expected)]


def test_ambiguous_day_and_month():
    written = ["01/02/2024", "03/04/2024"]
    assert says(read_column(written).warnings, "01/02/2024", "day comes first")
    for day_first, months in ((False, [1, 3]), (True, [2, 4])):
        table = read_column(written, day_first=day_first)
        assert (table.frame["x"].dt.month.tolist(), table.warnings) == (months, [])


def test_one_late_day_settles_the_order_for_the_file():
    table = read("a,b\n01/02/2024,03/04/2024\n05/06/2024,25/04/2024\n")
    assert (table.frame["a"].dt.month.tolist(), table.warnings) == ([2, 6], [])


def test_both_orders_in_one_column_are_flagged():
    assert says(read_column(["25/01/2024", "01/26/2024", "02/03/2024"]).warnings, "check them")


def test_an_impossible_date_is_reported():
    table = read_column(["2024-02-27", "2024-02-28", "2024-02-29", "2024-02-30"])
    assert table.frame["x"].isna().tolist() == [False, False, False, True]
    assert says(table.warnings, "2024-02-30")


@pytest.mark.parametrize("written", [["45322", "45323"], ["20240131", "20240201"]])
def test_dates_as_numbers_are_pointed_out_and_can_be_set(written):
    assert says(read_column(written).warnings, "type to date")
    expected = [pd.Timestamp("2024-01-31"), pd.Timestamp("2024-02-01")]
    assert values(written, column_types={"x": "date"}) == expected


def test_a_type_for_an_absent_column_is_refused():
    assert "did you mean 'age'" in refusal("age,b\n1,2\n", column_types={"aeg": "code"})


def test_a_model_fixes_the_types():
    like = {"n": "number", "d": "date", "zip": ["007", "12"], "area": ["NA", "x"], "gone": "date"}
    table = read("n,d,zip,area\nsome,soon,12,NA\n007,2024-01-02,99,?\n", like=like)
    assert cells(table) == {
        "n": [None, 7],
        "d": [None, pd.Timestamp("2024-01-02")],
        "zip": ["12", "99"],
        "area": ["NA", None],
    }
    assert says(table.warnings, "1 cell", "'some'")


def test_a_model_fixes_the_spellings():
    assert values(["a", "A", "a"], like={"x": ["A", "a"]}) == ["a", "A", "a"]
    assert values(["yes", "yes", "FALSE"], like={"x": ["No", "Yes"]}) == ["Yes", "Yes", "No"]
    assert values(["NA", "Na"], like={"x": ["Na", "K"]}) == [None, "Na"]


def test_a_model_knows_its_header():
    assert cells(read("5,7\n1,2\n", like={"5": "number", "7": "number"})) == {"5": [1], "7": [2]}
    assert list(read("AGE,other\n1,2\n", like={"Age": "number"}).frame) == ["Age", "other"]
    assert cells(read("a,b\n", like={"column_1": ["a"], "column_2": ["b"]}))["column_1"] == ["a"]
    assert len(read("a,b\nc,d\n", like={"column_1": ["a"], "column_2": ["b"]}).frame) == 2


def test_match_known():
    assert match_known(["yes ", "0", "maybe"], ["Yes", "No"]) == ["Yes", "No", None]
    assert match_known(["aa", "Aa"], ["AA", "Aa"]) == [None, "Aa"]
    assert match_known(["no", "false"], ["N", "S"]) == [None, None]


def test_convert():
    text = pd.Series(["$1,200.50", None, "x", " 3 "], index=[9, 9, 7, 6], name="price")
    expected = pd.Series([1200.5, np.nan, np.nan, 3], index=text.index, name="price")
    pd.testing.assert_series_equal(convert(text, "number"), expected)
    assert convert(pd.Series([1.125, "2,5", "3,5"]), "number").tolist() == [1.125, 2.5, 3.5]
    dates = convert(pd.Series(["31 Jan 2024", pd.Timestamp("2024-02-01"), "x"]), "date")
    assert dates.tolist() == [pd.Timestamp("2024-01-31"), pd.Timestamp("2024-02-01"), pd.NaT]
    for kind in ("number", "date"):
        assert convert(pd.Series([], dtype="str"), kind).empty
        assert convert(pd.Series([None]), kind).isna().all()
