"""Files that are not tables, wrong settings and the limits."""

import gzip
import io
import json
import random
import zipfile

import pandas as pd
import pytest

from contrastlens.tables import ReadOptions, limits, read_table
from tests.tables.reading import read, refusal

TABLE = b"a,b,c\n" + b"1,2,3\n" * 50


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n,,\n", "is empty"),
        (gzip.compress(b""), "is empty"),
        (b"a,b,c\n", "no rows"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"<!DOCTYPE html>\n<html>", "web page"),
        (b'[{"a": 1, "b": 2},\n{"a": 3, "b"', "JSON"),
        (random.Random(0).randbytes(5000), "neither text"),
        (gzip.compress(TABLE)[:-12], "damaged"),
        (b"a,b\n1," + b"x" * 200_000, "line 2 is longer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_not_a_table(data, words):
    assert words in refusal(data)


def test_messages_name_the_file(tmp_path):
    assert refusal(b"", name="a.csv") == "Cannot read 'a.csv': the file is empty."
    assert "'gone.csv': there is no such file" in refusal(tmp_path / "gone.csv")
    assert "folder" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("setting", "value", "words"),
    [
        ("encoding", "klingon", "no encoding"),
        ("encoding", "base64", "no encoding"),
        ("delimiter", "ab", "one character"),
        ("header_row", -1, "header row"),
        ("skip_rows", 3, "rows to skip"),
        ("decimal", ";", "decimal"),
        ("ragged", "drop", "ragged"),
        ("column_types", {"a": "float"}, "'float'"),
        ("like", {"a": "text"}, "'a'"),
        ("separator", ";", "no setting"),
    ],
)
def test_wrong_settings(setting, value, words):
    assert words in refusal(TABLE, **{setting: value})


def test_options_survive_json_and_hold_only_what_is_set():
    options = read(TABLE, like={"a": ("1", "2")}).options
    copy = ReadOptions(**json.loads(json.dumps(options.to_dict())))
    assert (copy, hash(copy)) == (options, hash(options))
    given = ReadOptions(delimiter="tab", header_row=0, day_first=False, sheet="", blanks=[])
    assert given.to_dict() == {"delimiter": "\t", "header_row": 0, "day_first": False}


@pytest.mark.parametrize(
    ("limit", "size", "words"),
    [("MAX_ROWS", 50, "49 rows"), ("MAX_COLUMNS", 3, "2 columns"), ("MAX_CELLS", 150, "149 cells")],
)
def test_limits_on_shape(monkeypatch, limit, size, words):
    files = (TABLE, pd.read_csv(io.BytesIO(TABLE)).to_parquet())
    monkeypatch.setattr(limits, limit, size)
    assert all(read_table(data).frame.shape == (50, 3) for data in files)
    monkeypatch.setattr(limits, limit, size - 1)
    assert all(words in refusal(data) for data in files)


def test_reading_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    assert "10 rows" in refusal(TABLE + b"1,2,3\n" * 50_000 + b'"never reached')


def test_reading_stops_at_the_limit_on_columns():
    assert "20,000 columns" in refusal((b"1," * 30_000 + b"1\n") * 3 + b'"never reached')


def test_the_unpacked_size_counts(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", TABLE * 100)
    for data in (TABLE * 100, gzip.compress(TABLE * 100), file.getvalue()):
        assert "limit" in refusal(data)
