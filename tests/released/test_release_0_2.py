"""What users stored with 0.2.0, or wrote against it, works today. Never rewrite these files."""

import inspect
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.cli import main
from contrastlens.cli.arguments import build_parsers
from tests.conftest import ROOT

FOLDER = Path(__file__).parent / "0.2.0"
COUNTED = ["pattern", "positive_support", "negative_support"]

each_analysis = pytest.mark.parametrize(
    "name", [path.stem for path in sorted(FOLDER.glob("*.contrastlens"))]
)


def stored(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def opened(name):
    return cl.load_analysis(FOLDER / f"{name}.contrastlens")


@pytest.fixture
def beside_its_files(name, tmp_path, monkeypatch):
    work = opened(name)
    (tmp_path / work.file_name).write_bytes(work.data)
    if work.second_data:
        (tmp_path / work.second_file_name).write_bytes(work.second_data)
    monkeypatch.chdir(tmp_path)


@each_analysis
@pytest.mark.parametrize("is_saved_again", [False, True])
def test_an_analysis_opens_whole(name, is_saved_again, tmp_path):
    work, expected = opened(name), stored(name)
    if is_saved_again:
        cl.save_analysis(work, tmp_path / "again.contrastlens")
        work = cl.load_analysis(tmp_path / "again.contrastlens")
    patterns, model, table = work.search(), work.current_model, work.table.frame
    assert patterns.to_frame()[COUNTED].to_numpy().tolist() == expected["patterns"]
    assert set(expected["set_aside"]) <= set(work.all_forbidden)
    np.testing.assert_allclose(
        model.predict_proba(table)[:, 1], expected["probabilities"], atol=1e-11
    )
    assert model.predict(table).tolist() == expected["predictions"]
    pd.testing.assert_frame_equal(
        model.explain_columns(table.head(3)), pd.DataFrame(expected["parts"]), atol=1e-11
    )
    if work.holdout:
        assert work.check(patterns)["held_out_positive"].tolist() == expected["held_out_positive"]


@each_analysis
def test_a_printed_command_finds_the_same_patterns(name, beside_its_files):
    assert main(shlex.split(stored(name)["command"])[1:]) == 0
    assert pd.read_csv("patterns.csv")[COUNTED].to_numpy().tolist() == stored(name)["patterns"]


@each_analysis
def test_printed_python_finds_the_same_patterns(name, beside_its_files):
    scope = {}
    exec(stored(name)["python"], scope)
    assert scope["patterns"].to_frame()[COUNTED].to_numpy().tolist() == stored(name)["patterns"]


@pytest.mark.parametrize(
    "name", sorted(stored("surface")["names"].keys() - {"InputError", "Stopped"})
)
def test_a_public_name_keeps_its_arguments(name):
    then, now = stored("surface")["names"][name], inspect.signature(getattr(cl, name)).parameters
    assert list(now)[: len(then["positional"])] == then["positional"]
    assert set(then["keyword"]) <= set(now)


def test_flags_and_routes_stay():
    surface, parsers = stored("surface"), build_parsers()
    for command, flags in surface["flags"].items():
        assert set(flags) <= {it for a in parsers[command]._actions for it in a.option_strings}
    assert set(surface["routes"]) <= {path.stem for path in (ROOT / "pages").glob("*.py")}
