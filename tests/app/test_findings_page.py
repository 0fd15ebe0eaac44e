"""The Findings page, and the command that prints the same."""

import io
import json
import threading

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses import editing
from contrastlens.analyses.findings import tell
from contrastlens.cli import main
from ui.shared import jobs


@pytest.fixture
def orders():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "placed": pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(1500) // 5, "D"),
            "plan": rng.choice(["basic", "plus"], 1500),
            "street": [f"Street {it}" for it in rng.integers(0, 40, 1500)],
        }
    )
    is_risky = table["street"].str[7:].astype(int) < 12
    is_lost = rng.random(1500) < np.select([is_risky, table["plan"] == "basic"], [0.9, 0.4], 0.03)
    return table.assign(
        status=np.where(is_lost, "gone", "here"), churn=np.where(is_lost, "yes", "no")
    )


def test_a_leak_goes_back_with_one_click_and_the_other_side_with_another(app, orders):
    app.upload(orders).go("findings")
    assert "Set aside" in app.text and "**plan is “basic”**" in app.text
    assert "**status is" not in app.text and "steady along placed" in app.text
    assert "**status is “gone”**" in app.click("Put back").text
    assert "**status is" not in app.click("Set ").text
    assert "What sets “churn = no” apart?" in app.set("toggle", "The other side", True).heading
    assert "**plan is “plus”**" in app.text


def test_a_long_set_shows_its_members_on_demand(app, orders):
    app.upload(orders).go("findings").click("Details")
    assert set(app.at.dataframe[0].value["Value"]) == {f"Street {it}" for it in range(12)}


def test_exploring_the_other_side_makes_it_the_class(app, orders):
    app.upload(orders).go("findings").set("toggle", "The other side", True)
    app.click("Details").click("Explore")
    assert app.work.positive == "no"
    patterns = app.go("patterns").search.patterns
    assert set(app.work.explored) in [
        set(cl.conditions_of(patterns, i)) for i in range(len(patterns))
    ]


def test_noise_gets_one_sentence(app, orders):
    app.upload(orders.assign(churn=orders["churn"].sample(frac=1, random_state=0).array))
    assert "No group of rows stands out by more than chance" in app.go("findings").text


def test_the_search_can_be_stopped_and_started_again(app, orders, monkeypatch):
    has_begun = threading.Event()

    def hold(job, progress):
        if not has_begun.is_set():
            has_begun.set()
            job._stopped.wait(timeout=120)

    monkeypatch.setattr(jobs.Job, "_report", hold)
    app.upload(orders).go("findings", wait=False)
    assert has_begun.wait(timeout=120)
    assert "Stopped." in app.click("Stop").text
    assert "findings cover" in app.click("Look again").text


@pytest.fixture
def command(orders, tmp_path, capsys):
    orders.to_csv(tmp_path / "orders.csv", index=False)

    def run(*flags):
        assert main(["findings", str(tmp_path / "orders.csv"), *map(str, flags)]) == 0
        return capsys.readouterr()

    return run


def test_the_command_guesses_the_task_and_agrees_with_the_library(command, orders):
    out, said = command()
    assert "taken to be 'churn'" in said and "--allow" in said and "Where plan is “basic”" in said
    expected = cl.key_findings(orders, "churn", "yes").to_frame()
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out))[expected.columns], expected)
    assert "status = gone" in command("--allow", "status").out
    assert "plan" not in command("--forbid", "plan").out


def test_the_command_tests_on_later_rows(command, tmp_path):
    assert (
        "Tested on later rows by placed"
        in command("--time", "placed", "-o", tmp_path / "f.json").err
    )
    first = json.loads((tmp_path / "f.json").read_text(encoding="utf-8"))["findings"][0]
    assert first["confirmed"] and first["trend"] == "steady"
    assert first["conditions"][0]["column"] == "street"
    assert 100 < first["held_out_positive"] + first["held_out_negative"] < 170


def test_typed_cuts_are_used_and_their_column_can_still_be_left_out(orders):
    table = orders[["plan", "churn"]].assign(risk=orders["street"].str[7:].astype(int))
    work = editing.set_cuts(
        editing.open_file(table.to_csv(index=False).encode(), "t.csv"), "risk", [9]
    )
    assert "risk <= 9" in map(str, tell(work).found)
    without = editing.set_column_use(work, "risk", False)
    assert list(map(str, tell(without).found)) == ["plan = basic"]
