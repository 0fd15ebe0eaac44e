"""JSON, and the files of Stata, SPSS and SAS."""

import gzip
import json
from datetime import date
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from tests.tables.reading import cells, read, refusal, says

PLANS = pd.DataFrame({"plan": ["é", "b", None], "seats": [4, 1, 2], "fee": [1.125, None, 3.0]})
EXPECTED = {"plan": ["é", "b", None], "seats": [4, 1, 2], "fee": [1.125, None, 3]}


@pytest.mark.parametrize(
    "content",
    [
        PLANS.to_json(orient="records", indent=2),
        PLANS.to_json(orient="records", lines=True).replace("\n", "\r\n\r\n"),
        gzip.compress(PLANS.to_json(orient="records", lines=True).encode("utf-16")),
        PLANS.to_json(orient="split"),
        PLANS.to_json(orient="columns"),
        PLANS.to_json(orient="table", index=False),
        json.dumps(PLANS.to_dict("list")),
        json.dumps({"status": "ok", "result": {"rows": PLANS.to_dict("records")}}),
        json.dumps([list(PLANS), *PLANS.to_numpy().tolist()]),
    ],
    ids=range(9),
)
def test_the_usual_layouts_of_json(content):
    table = read(content)
    assert (cells(table), table.format, table.warnings) == (EXPECTED, "json", [])


def test_nested_records_become_columns_and_no_digit_is_lost():
    table = read(
        '{"id": 9007199254740993, "at": {"city": "Rome"}, "parts": [{"a": 1}], "tags": ["x"]}\n'
        '{"id": 9007199254740995, "at": null, "note": "half \\ud83d", "tags": ["x", "y"]}\n'
    )
    found = cells(table)
    assert [str(it) for it in found["id"]] == ["9007199254740993", "9007199254740995"]
    assert (found["at.city"], found["note"]) == (["Rome", None], [None, "half \ufffd"])
    assert "at" not in found
    assert table.column_types["tags"] == "tags"
    assert says(table.warnings, "'parts'", "left out")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"a": 1}\n{"a": 2}\n{"a": ', "line 3"),
        ('[{"a": 1}, 5]', "Entry 2"),
        ('[["a", "b"], [1]]', "Row 1"),
        ('{"a": {"b": 1}, "a.b": 2}\n{"c": 1}', "two values"),
    ],
)
def test_json_that_is_no_table_is_refused_with_its_place(content, cause):
    assert cause in refusal(content)


SURVEY = pd.DataFrame(
    {
        "mood": [3.0, 1.0, 2.0, None, 3.0],
        "age": [31.0, 45.0, 99.0, 28.5, 60.0],
        "city": ["Köln", "Oslo", "", "Oslo", "Köln"],
        "seen": [date(2024, 1, day) for day in range(1, 6)],
    }
)
LABELS = {"mood": {1: "low", 2: "fair", 3: "high"}, "age": {99: "refused"}}


def written(tmp_path, writer, **options):
    path = tmp_path / "file"
    getattr(pyreadstat, writer)(SURVEY, path, column_labels={"mood": "How are you?"}, **options)
    return path.read_bytes()


@pytest.mark.parametrize(("writer", "form"), [("write_dta", "stata"), ("write_sav", "spss")])
def test_values_take_their_labels(tmp_path, writer, form):
    table = read(written(tmp_path, writer, variable_value_labels=LABELS))
    assert cells(table) == {
        "mood": ["high", "low", "fair", None, "high"],
        "age": [31, 45, 99, 28.5, 60],
        "city": ["Köln", "Oslo", None, "Oslo", "Köln"],
        "seen": list(pd.date_range("2024-01-01", periods=5)),
    }
    assert (table.format, table.labels) == (form, {"mood": "How are you?"})
    assert says(table.warnings, "'age'", "99 is 'refused'")


def test_spss_declares_order_and_codes_for_unknown(tmp_path):
    options = {"variable_measure": {"mood": "ordinal"}, "missing_ranges": {"age": [99]}}
    data = written(tmp_path, "write_sav", variable_value_labels=LABELS, **options)
    table = read(data)
    assert list(table.schema["mood"].order) == ["low", "fair", "high"]
    assert cells(table)["age"][2] is None
    assert cells(read(data, column_types={"mood": "number"}))["mood"][:3] == [3, 1, 2]
    assert "SPSS file is damaged" in refusal(data[:300])


@pytest.mark.parametrize("writer", ["write_xport", "write_sas7bdat"])
def test_sas_says_when_its_labels_are_elsewhere(tmp_path, writer):
    if not hasattr(pyreadstat, writer):
        pytest.skip("this pyreadstat cannot write such a file")
    table = read(written(tmp_path, writer, variable_format={"mood": "MOODS", "age": "BEST12."}))
    assert (cells(table)["mood"], table.format) == ([3, 1, 2, None, 3], "sas")
    assert says(table.warnings, "of 'mood' are", "sas7bcat")


def test_sas_takes_its_labels_from_a_catalog_in_the_same_archive():
    table = read(Path(__file__).with_name("moods_sas.zip").read_bytes())
    assert cells(table) == {"mood": ["high", "low", "fair", None], "age": [31, 45, 28, 60]}
    assert table.warnings == []
