"""Workbooks, Parquet and ARFF."""

import io
import sys
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from contrastlens.tables import limits
from tests.tables.reading import cells, read, refusal, says

ORDERS = {
    "name": ["José", "Anna"],
    "price": [1.125, 20],
    "day": [pd.Timestamp("2024-01-02"), pd.Timestamp("2024-03-04")],
    "paid": ["TRUE", "FALSE"],
}
ROWS = [
    list(ORDERS),
    ["José", 1.125, date(2024, 1, 2), True],
    ["Anna", 20, datetime(2024, 3, 4), False],
]


def workbook(merge=(), hide=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == hide else "visible"
        for row in rows:
            sheet.append(row)
        for span in merge:
            sheet.merge_cells(span)
    book.save(file := io.BytesIO())
    return file.getvalue()


def parquet(**columns):
    pq.write_table(pa.table(columns), file := io.BytesIO(), row_group_size=2)
    return file.getvalue()


def test_the_sheet_with_the_table_is_guessed_and_can_be_set():
    data = workbook(About=[["A note"]] * 30, Orders=ROWS, Old=ROWS * 3, hide="Old")
    table = read(data)
    assert (cells(table), table.warnings) == (ORDERS, [])
    assert (table.format, table.options.sheet) == ("xlsx", "Orders")
    assert table.sheets == ["About", "Orders", "Old"]
    assert read(data, sheet="old").options.sheet == read(data, sheet=3).options.sheet == "Old"
    assert "'About', 'Orders' and 'Old'" in refusal(data, sheet="New")


def test_xls():
    table = read(Path(__file__).with_name("orders.xls").read_bytes())
    assert (cells(table), table.format) == (ORDERS, "xls")


def test_a_table_away_from_the_corner_under_a_merged_title():
    rows = [
        [],
        [None, "Orders of 2024"],
        [],
        *([None, *row] for row in ROWS),
        [None, "Total", 21.125],
    ]
    table = read(workbook(Orders=rows, merge=["B2:E2"]))
    assert cells(table) == ORDERS
    assert (table.options.header_row, table.options.footer_rows) == (4, 1)


def test_cells_merged_downwards_fill_their_rows():
    rows = [["team", "n"], ["red", 1], [None, 2], ["blue", 3], [None, 4]]
    assert cells(read(workbook(S=rows, merge=["A2:A3"])))["team"] == ["red", "red", "blue", None]


def test_stored_numbers_are_not_reread_by_the_convention_of_typed_ones():
    rows = [
        ["x", "code"],
        [1.125, "007"],
        ["2,5", "012"],
        ["3,5", 120],
        ["#DIV/0!", "#N/A"],
        [1, 5],
    ]
    assert cells(read(workbook(S=rows)))["x"][:3] == [1.125, 2.5, 3.5]
    assert cells(read(workbook(S=rows[:4])))["code"] == ["007", "012", "120"]


def test_error_cells_are_blank_and_named():
    rows = [["id", "x"], [1, 1.5], [2, "#DIV/0!"], [3, "#N/A"], [4, "=1+1"], [5, 2]]
    table = read(workbook(Notes=[["#REF!"]], S=rows))
    assert cells(table)["x"] == [1.5, None, None, None, 2]
    assert says(table.warnings, "2 cells (B3 and B4)", "'#DIV/0!' and '#N/A'")
    assert says(table.warnings, "1 cell (B5)", "formula")


def test_a_formula_is_named_only_if_its_result_is_an_error():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "x"])
        for row, result in enumerate([2, "#VALUE!", 3], 1):
            sheet.write(row, 0, row)
            sheet.write_formula(row, 1, "=IF(A1<2,1,2)", None, result)
    assert read(file.getvalue()).warnings == [
        "1 cell (B3) held an error ('#VALUE!') and became blank."
    ]


def test_bad_workbooks():
    assert "damaged" in refusal(workbook(S=ROWS)[:-100])
    assert "damaged" in refusal(Path(__file__).with_name("orders.xls").read_bytes()[:2000])
    assert "empty" in refusal(workbook(S=[]))
    assert "no rows" in refusal(workbook(S=ROWS[:1]))


def test_a_cell_in_the_far_corner_does_not_end_the_process():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(file := io.BytesIO())
    assert "too many cells" in refusal(file.getvalue())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit on memory")
def test_a_workbook_that_expands_beyond_the_memory_does_not_end_the_process(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_MEMORY", 150_000_000)
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.add_worksheet().write_column(0, 0, ["x" * 30_000] * 8_000)  # stored only once
    assert "too many cells" in refusal(file.getvalue())
    assert cells(read(workbook(Orders=ROWS))) == ORDERS


def test_parquet():
    table = read(
        parquet(
            whole=[1, 2, 3],
            real=[1.125, float("nan"), 0.1 + 0.2],
            single=pa.array([0.1, 0.2, None], pa.float32()),
            exact=[Decimal("1.250"), None, Decimal("2.500")],
            long=[2**53 + 1, None, 2**53],
            flag=[True, False, None],
            word=pa.array(["Yes", "yes ", "No"]).dictionary_encode(),
            day=[date(2024, 1, 2), None, date(2024, 1, 3)],
            moment=[datetime(2024, 1, 2, 3, tzinfo=UTC), None, None],
            nothing=[None] * 3,
            nested=[[[1]], [[2]], []],
        ),
        decimal=",",
    )
    assert cells(table) == {
        "whole": [1, 2, 3],
        "real": [1.125, None, 0.1 + 0.2],
        "single": [0.1, 0.2, None],
        "exact": [1.25, None, 2.5],
        "long": [str(2**53 + 1), None, str(2**53)],
        "flag": ["true", "false", None],
        "word": ["Yes", "Yes", "No"],
        "day": [pd.Timestamp("2024-01-02"), None, pd.Timestamp("2024-01-03")],
        "moment": [pd.Timestamp("2024-01-02 03:00"), None, None],
        "nothing": [None] * 3,
    }
    assert says(table.warnings, "'nested'")
    assert len(table.warnings) == 1


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_parquet_with_delta_encoded_text(encoding, monkeypatch):
    words = ["a" * 5000 + end for end in "bcdefg"]
    options = {"use_dictionary": False, "column_encoding": {"word": encoding}}
    pq.write_table(pa.table({"word": words, "n": range(6)}), file := io.BytesIO(), **options)
    assert cells(read(file.getvalue()))["word"] == words
    monkeypatch.setattr(limits, "MAX_BYTES", 25_000)
    assert "limit" in refusal(file.getvalue())


def test_parquet_with_int96_dates_and_records():
    days = [datetime(9999, 12, 31), datetime(1500, 1, 2)]
    table = pa.table({"end": days, "at": [{"city": "Rome"}, None]})
    pq.write_table(table, file := io.BytesIO(), use_deprecated_int96_timestamps=True)
    assert cells(read(file.getvalue())) == {"end": days, "at.city": ["Rome", None]}


def test_bad_parquet():
    assert "damaged" in refusal(parquet(a=[1, 2])[:-9])
    assert "no rows" in refusal(parquet(a=pa.array([], pa.int64())))


ARFF = """% A comment
@RELATION 'some people'
@attribute 'full name' string
@attribute weight REAL
@attribute grade {1, 2,'N, A'}
@attribute born date "yyyy-MM-dd"

@data
"""


def test_arff():
    rows = (
        "'O\\'Brien, Pat',1.125,2,2001-02-03\n% more\n\"5%\", ?, 'N, A', ? % why\n{0 'x, y', 3 ?}\n"
    )
    table = read(ARFF + rows)
    assert cells(table) == {
        "full name": ["O'Brien, Pat", "5%", "x, y"],
        "weight": [1.125, None, 0],
        "grade": ["2", "N, A", "1"],
        "born": [pd.Timestamp("2001-02-03"), None, None],
    }
    assert (table.format, table.warnings) == ("arff", [])


@pytest.mark.parametrize(
    ("declared", "written"),
    [
        ('"yy-MM-dd HH"', "24-02-03 16"),
        ("\"dd/MM/yyyy'T'hh:mm a\"", "03/02/2024T04:00 PM"),
        ("'EEE d MMM yyyy H'", "Sat 3 Feb 2024 16"),
        ("yyyyMMddHH % compact", "2024020316"),
    ],
)
def test_arff_dates_follow_their_declared_format(declared, written):
    table = read(f"@relation r\n@attribute day date {declared}\n@data\n'{written}'\n?\n")
    assert (cells(table), table.warnings) == ({"day": [pd.Timestamp("2024-02-03 16:00"), None]}, [])


@pytest.mark.parametrize("gap", ["\t", " ", ",\t"])
def test_arff_with_tabs_or_spaces(gap):
    table = read(ARFF + gap.join(["'Pat Lee'", "1.5", "'N, A'", "?"]) + " % why\n")
    assert cells(table) == {
        "full name": ["Pat Lee"],
        "weight": [1.5],
        "grade": ["N, A"],
        "born": [None],
    }


@pytest.mark.parametrize(
    ("rows", "words"), [("a,1,2\n", "Line 9 has 3"), ("{7 1}\n", "line 9"), ("", "no rows")]
)
def test_bad_arff(rows, words):
    assert words in refusal(ARFF + rows)
