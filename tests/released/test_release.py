"""What users stored with a release gives the same results today. Never rewrite these files."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.cli import main

FOLDER = Path(__file__).parent / "0.1.0"
COUNTED = ["pattern", "positive_support", "negative_support"]

each_analysis = pytest.mark.parametrize("name", ["times", "codes", "blanks", "zones", "visits"])


def stored(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def opened(name):
    return cl.load_analysis(FOLDER / f"{name}.contrastlens")


@pytest.fixture
def beside_its_file(name, tmp_path, monkeypatch):
    work = opened(name)
    (tmp_path / work.file_name).write_bytes(work.data)
    monkeypatch.chdir(tmp_path)


@each_analysis
@pytest.mark.parametrize("is_saved_again", [False, True])
def test_an_analysis_has_the_same_patterns_and_probabilities(name, is_saved_again, tmp_path):
    work, expected = opened(name), stored(name)
    if is_saved_again:
        cl.save_analysis(work, tmp_path / "again.contrastlens")
        work = cl.load_analysis(tmp_path / "again.contrastlens")
    patterns = work.search()
    assert patterns.to_frame()[COUNTED].to_numpy().tolist() == expected["patterns"]
    probabilities = work.current_model.predict_proba(work.table.frame)[:, 1]
    np.testing.assert_allclose(probabilities, expected["probabilities"], atol=1e-11)
    if work.holdout:
        assert work.check(patterns)["held_out_positive"].tolist() == expected["held_out_positive"]


# The release misread the other files: durations, zones, and blanks written as -999.0.
@pytest.mark.parametrize("name", ["codes"])
def test_a_printed_command_finds_the_same_patterns(name, beside_its_file):
    assert main(shlex.split(stored(name)["command"])[1:]) == 0
    assert pd.read_csv("patterns.csv")[COUNTED].to_numpy().tolist() == stored(name)["patterns"]


@pytest.mark.parametrize("name", ["codes", "visits"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_printed_python_finds_the_same_patterns(name, beside_its_file):
    scope = {}
    exec(stored(name)["python"], scope)
    assert scope["patterns"].to_frame()[COUNTED].to_numpy().tolist() == stored(name)["patterns"]


def test_a_model_fitted_on_a_frame_has_the_same_probabilities(tmp_path):
    (tmp_path / "zones.parquet").write_bytes(opened("zones").data)
    model = cl.RuleClassifier.load(FOLDER / "frame_model.json")
    probabilities = model.predict_proba(pd.read_parquet(tmp_path / "zones.parquet"))[:, 1]
    np.testing.assert_allclose(probabilities, stored("frame_model_probabilities"), atol=1e-11)


def test_patterns_json_keeps_its_fields(tmp_path):
    cl.export_patterns(opened("codes").search(), tmp_path / "patterns.json")
    now = json.loads((tmp_path / "patterns.json").read_text(encoding="utf-8"))
    then = stored("patterns")
    assert (now["items"], now["patterns"]) == (then["items"], then["patterns"])


def test_findings_json_keeps_its_fields(tmp_path, samples):
    then = json.loads((FOLDER.parent / "0.2.0" / "findings.json").read_text(encoding="utf-8"))
    assert main(["findings", str(samples / "penguins.csv"), "-o", str(tmp_path / "f.json")]) == 0
    now = json.loads((tmp_path / "f.json").read_text(encoding="utf-8"))
    assert now.keys() >= then.keys() and now["findings"][0].keys() >= then["findings"][0].keys()
    table = cl.read_table(samples / "penguins.csv").frame
    for finding in then["findings"]:
        conditions = [cl.Condition.from_dict(it) for it in finding["conditions"]]
        applied = cl.inspect_pattern(conditions, table, "species", then["class"])
        assert applied.positive_support == finding["positive_support"]
