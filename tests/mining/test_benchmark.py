import shlex
import sys

import pytest

from benchmarks import mining

ONE_CASE = ["--only", "tic_tac_toe growth", "--repeats", "1", "--time-limit", "0.2"]


@pytest.fixture(autouse=True)
def without_public_data(monkeypatch):
    monkeypatch.delenv("CONTRASTLENS_DATA", raising=False)


@pytest.mark.slow
def test_the_benchmark_runs_on_the_samples(tmp_path, capsys):
    mining.main(["speed", "engines", "experiment", *ONE_CASE, "--output", str(tmp_path)])
    assert capsys.readouterr().out.count("| tic_tac_toe growth 9 |") == 3
    assert "LB dynamic" in (tmp_path / "experiment_1.html").read_text(encoding="utf-8")


def test_an_outside_miner_with_another_count_is_reported():
    command = shlex.join([sys.executable, "-c", "print({min_support}, 0.5)"])
    with pytest.raises(SystemExit, match="13 patterns, where"):
        mining.main(["speed", *ONE_CASE, "--time-limit", "60", "--outside", command])
