"""A scored file holds the input's cells as they came."""

import csv
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.cli import main

NEW = [
    ["phone", "ref", "zip", "crp", "day", "paid", "age", "weight"],
    ["+49008591615", "1.10", "00420", "<1.0", "31.01.2024", "Yes", "24", "71.5"],
    ["+49005812263", "3.20", "10115", "?", "01.02.2024", "yes", "59", ""],
    ["+49005812264", "1e3", "10117", "4.5", "", "NO", "60", "80"],
]


@pytest.fixture
def score(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    X = pd.DataFrame({"age": np.arange(200) % 50 + 20})
    cl.RuleClassifier(2, random_state=0, n_jobs=1).fit(X, X["age"] > 40).save("model.json")
    (tmp_path / "new.csv").write_text("".join(",".join(line) + "\n" for line in NEW))

    def score(output):
        assert main(["predict", "model.json", "new.csv", "-o", output]) == 0
        return tmp_path / output

    return score


def test_csv_has_every_cell_as_it_came(score):
    lines = list(csv.reader(score("out.csv").read_text("utf-8-sig").splitlines()))
    assert [line[2:] for line in lines] == NEW
    assert [line[0] for line in lines] == ["prediction", "False", "True", "True"]


def test_json_and_excel_have_numbers_only_where_that_loses_nothing(score):
    expected = [*NEW[1][:6], 24, 71.5]
    assert list(json.loads(score("out.json").read_text())[0].values())[2:] == expected
    sheet = openpyxl.load_workbook(score("out.xlsx")).active
    assert [cell.value for cell in sheet[2][2:]] == expected
