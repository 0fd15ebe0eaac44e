import csv
import io
import json
import tempfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens import Binarizer, Condition, Constraints
from contrastlens.analyses.workflow import Workflow
from contrastlens.export import blocks, sheets
from contrastlens.export.patterns import encode_patterns
from contrastlens.files import write_atomically
from contrastlens.items.conditions import describe
from tests.tables_for_tests import AWKWARD, MORE_AWKWARD, mixed_table, select_by_print

LIMITS = Constraints(min_support=8, min_growth=3, max_length=3)


@pytest.mark.parametrize(
    "binarizer",
    [
        Binarizer(),
        Binarizer(numeric="intervals", method="frequency", rare_share=0.1),
        Binarizer(method="width", n_bins=5, negation=False),
    ],
)
def test_each_printed_pattern_selects_its_stated_supports(binarizer, tmp_path):
    table = mixed_table()
    found = cl.find_patterns(table, "outcome", "bad", LIMITS, binarizer=binarizer)
    cl.export_patterns(found, tmp_path / "p.csv")
    exported, is_bad = pd.read_csv(tmp_path / "p.csv"), table["outcome"] == "bad"
    assert len(exported) == len(found)
    for name in ("tiny", "huge", "when", "who"):
        assert exported["pattern"].str.contains(name).any()
    for line in exported.itertuples():
        rows = select_by_print(line.pattern.removeprefix("'"), table)
        supports = (rows & is_bad).sum(), (rows & ~is_bad).sum()
        assert supports == (line.positive_support, line.negative_support), line.pattern


def test_json_and_excel_hold_every_pattern_and_the_settings(tmp_path):
    found = cl.find_patterns(mixed_table(), "outcome", "bad", LIMITS, max_patterns=40)
    frame = found.to_frame()
    cl.export_patterns(found, tmp_path / "p.json", {"target": "outcome"})
    stored = json.loads((tmp_path / "p.json").read_text(), parse_constant=pytest.fail)
    assert stored["settings"]["constraints"]["min_support"] == 8
    assert (stored["settings"]["complete"], stored["settings"]["target"]) == (False, "outcome")
    assert [line["p_value"] for line in stored["patterns"]] == frame["p_value"].tolist()
    items = [Condition.from_dict(item) for item in stored["items"]]
    rebuilt = [describe(items[i] for i in line["items"]) for line in stored["patterns"]]
    assert rebuilt == frame["pattern"].tolist()

    cl.export_patterns(found, tmp_path / "p.xlsx")
    book = pd.read_excel(tmp_path / "p.xlsx", sheet_name=None, engine="openpyxl")
    assert book["Patterns"]["pattern"].tolist() == frame["pattern"].tolist()
    assert dict(book["Settings"].to_numpy())["stop_reason"] == "pattern limit"


def test_text_stays_text_in_excel():
    texts = [*AWKWARD, *MORE_AWKWARD, "{=SUM(A1)}", "http://example.org", "007"]
    content = sheets.to_excel({"T": pd.DataFrame({"=name": texts})})
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(content))["T"].iter_rows()]
    assert [cell.value for cell in cells] == ["=name", *texts]
    assert all(cell.data_type == "s" and cell.hyperlink is None for cell in cells)


def test_csv_has_a_byte_order_mark_and_no_formulas():
    texts = ["=1+1", " @x", "-2+3", "+cmd", "-5", "é", "a\r=b", None]
    content = sheets.to_csv(pd.DataFrame({"=h": texts, "n": -1.5}))
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    assert [row[0] for row in rows] == [
        "'=h",
        "'=1+1",
        "' @x",
        "'-2+3",
        "'+cmd",
        "-5",
        "é",
        "a\r=b",
        "",
    ]
    assert rows[1][1] == "-1.5"


@pytest.mark.parametrize("columns", [["text"], ["text", "n"], ["n", "text"]])
def test_csv_has_no_formula_where_excel_splits_at_semicolons(columns):
    harmful = ["a;=2+2", 'a;"=2+2', "a; @x;b", "a,b;+c", "a\n=b", "a;-1+b"]
    frame = pd.DataFrame({"text": [*harmful, "a;b", "1;-5"], "n": 1})[columns]
    text = sheets.to_csv(frame.rename(columns={"text": "t;=1"}), for_excel=False).decode()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=";") for cell in row]
    assert {cell for cell in cells if cell.lstrip()[:1] in tuple("=+-@")} <= {"-5"}
    read = pd.read_csv(io.StringIO(text)).iloc[:, columns.index("text")].tolist()
    assert read[-2:] == ["a;b", "1;-5"] and [it.replace("'", "") for it in read[:-2]] == harmful


def test_excel_opens_on_a_sheet_for_people_and_keeps_the_first_for_programs():
    table = mixed_table().assign(cost=lambda it: np.where(it["outcome"] == "bad", "$90", "$10"))
    table = table.assign(shop=np.resize(["=north", "=north", "south"], len(table)))
    within = (Condition("shop", "=", "=north"),)
    data = table.drop(columns="outcome").to_csv(index=False).encode()
    work = Workflow(data, "t.csv", "cost", constraints=LIMITS, within=within)
    found = work.search()
    content = encode_patterns(found, ".xlsx", work.settings(), rows=work.rows)
    first = pd.read_excel(io.BytesIO(content), engine="openpyxl")
    assert list(first) == [*found.to_frame(), "mean", "within"] and len(first) == len(found) > 0

    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert "Only rows where shop is “=north”." in sheet["A2"].value
    line = {head.value: cell for head, cell in zip(sheet[3], sheet[4], strict=True)}
    assert (line["Purity"].value, line["Purity"].number_format) == (first["confidence"][0], "0.0%")
    assert line["Mean"].value == first["mean"][0] and '"$"' in line["Mean"].number_format
    assert line["In words"].value.startswith("In ") and "mean cost is $" in line["In words"].value
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A4", f"A3:G{3 + len(found)}")
    assert sheet.column_dimensions["A"].width > 50


def test_excel_continues_what_does_not_fit(monkeypatch):
    monkeypatch.setattr(sheets, "_ROWS_PER_SHEET", 3)
    frame = pd.DataFrame({"text": ["x" * 40_000, *"abcdef"], "ratio": np.inf})
    book = pd.read_excel(
        io.BytesIO(sheets.to_excel({"T": frame})), sheet_name=None, engine="openpyxl"
    )
    assert list(book) == ["T", "T 2", "T 3"]
    whole = pd.concat(book.values()).fillna("")
    assert (whole["text"] + whole["text (continued)"].astype(str)).tolist() == frame[
        "text"
    ].tolist()


def test_excel_continues_columns_past_the_last():
    frame = pd.DataFrame([range(16_390)]).add_prefix("c")
    book = openpyxl.load_workbook(io.BytesIO(sheets.to_excel({"T": frame})), read_only=True)
    assert book.sheetnames == ["T", "T, column 16385 on"]
    assert [cell for sheet in book for cell in list(sheet.values)[1]] == list(range(16_390))


def test_csv_is_spelled_as_pandas_spells_it(monkeypatch):
    monkeypatch.setattr(blocks, "_CELLS_PER_BLOCK", 1)
    few = pd.DataFrame(
        {
            "float": [1.0, 1e-20, np.inf, np.nan],
            "single": np.float32([0.1, 2, 3, np.nan]),
            "whole, or not": pd.array([2**62 + 1, 0, -1, None], "Int64"),
            "flag": pd.array([True, False, True, None], "boolean"),
            "text": ['say "a"', "a,b", "é\nb", None],
            "category": pd.Categorical(["a", "b,c", "a", None]),
            "day": pd.to_datetime(["2024-01-31"] * 3 + [None]),
            "wait": pd.to_timedelta(["1 days", "2h", "3s", None]),
        }
    )
    frame = pd.concat([few] * 600, ignore_index=True)
    frame.loc[2000, "day"] += pd.Timedelta("1s")
    for table in (frame, frame[["text"]], frame.head(0)):
        expected = table.to_csv(index=False, lineterminator="\n").encode()
        assert sheets.to_csv(table, for_excel=False) == expected


@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx"])
def test_writing_reports_progress_and_stops_without_leaving_files(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    found = cl.find_patterns(mixed_table(), "outcome", "bad", LIMITS, max_patterns=40)
    many, seen = found.take(np.zeros(150_000, int)), []
    with pytest.raises(cl.Stopped):
        encode_patterns(many, suffix, {}, progress=seen.append, cancel=lambda: len(seen) == 2)
    assert seen[0].fraction < seen[1].fraction < 1
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").write_bytes(b"old")
    monkeypatch.setattr("pathlib.Path.replace", fail)
    with pytest.raises(cl.InputError, match="No space left"):
        write_atomically(tmp_path / "out", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
