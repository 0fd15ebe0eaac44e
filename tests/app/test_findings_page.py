"""The Findings page, and the command that prints the same."""

import io
import json
import threading

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses import asking, editing, storage
from contrastlens.analyses.findings import tell
from contrastlens.cli import main
from contrastlens.export.findings import marked_table
from tests.conftest import ROOT
from ui.shared import jobs

FINDINGS_2 = ROOT / "tests" / "export" / "findings_version_2.json"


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


def test_a_column_is_left_out_from_a_finding_and_a_twin_swapped_in(app, orders):
    twins = orders.drop(columns=["status", "street"]).assign(tier=orders["plan"].str.upper())
    app.upload(twins).go("findings").click("Details").click("tier is")
    assert "**tier is “BASIC”**" in app.text and "**plan is" not in app.text
    saved = cl.load_analysis(storage.to_bytes(app.work))
    assert str(tell(saved).found[0]) == "tier = BASIC"
    assert "**plan is “basic”**" in app.click("Details").click("Leave out “tier”").text
    assert app.work.left_out == ["tier"]


def test_each_class_has_its_findings_on_one_screen(app):
    app.click("Penguins").go("findings").set("toggle", "Each class", True)
    assert all(f"are “{it}”" in app.text for it in ("Adelie", "Gentoo", "Chinstrap"))
    assert "“Gentoo”" in app.click("Gentoo").heading


def test_an_amount_and_its_low_side(app):
    app.click("Flat rents").go("findings")
    assert "rent averages €1,036" in app.text and "**area_m2 is above" in app.text
    app.set("toggle", "The low side", True).click("Details")
    assert "low rent" in app.heading and "**area_m2 is at most" in app.text
    assert app.click("Explore").work.explored[0].column == "area_m2"


def test_the_table_gets_a_column_for_each_finding(orders):
    work = editing.open_file(orders.to_csv(index=False).encode(), "t.csv")
    work = asking.look_inside(work, [cl.Condition("plan", "=", "plus")])
    marked, inside = marked_table(work, tell(work)), orders[orders["plan"] == "plus"]
    assert marked.columns[0].startswith("Finding 1: street in {")
    assert marked.iloc[:, 0].tolist() == (inside["street"].str[7:].astype(int) < 12).tolist()
    assert marked["street"].tolist() == inside["street"].tolist()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".sql", ".json", ".html", ".contrastlens"])
def test_a_comparison_goes_into_every_file(samples, tmp_path, suffix):
    out = tmp_path / f"out{suffix}"
    flags = ["--by", "month", "--sides", "March", "April", "-o", str(out)]
    assert main(["compare", str(samples / "shop_visits.csv"), *flags]) == 0
    if suffix == ".contrastlens":
        text = str(tell(cl.load_analysis(out)).found)
    else:
        text = (
            pd.read_excel(out, engine="calamine").to_string()
            if suffix == ".xlsx"
            else out.read_text("utf-8")
        )
    assert "phone" in text and "card" in text
    if suffix == ".json":
        written, kept = json.loads(text), json.loads(FINDINGS_2.read_text("utf-8"))
        assert written.keys() == kept.keys() and written["version"] == kept["version"] == 2
        assert written["findings"][0].keys() == kept["findings"][0].keys()


def test_two_files_or_a_date_are_compared_and_no_sides_are_refused(orders, tmp_path, capsys):
    late = orders["placed"] > "2024-06-30"
    table = orders.drop(columns="status").assign(churn=orders["churn"].mask(late, "no"))
    table.loc[late & (table.index % 9 == 0), "churn"] = "yes"
    for name, rows in (("all", table), ("old", table[~late]), ("new", table[late])):
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
    whole, old, new = (str(tmp_path / f"{name}.csv") for name in ("all", "old", "new"))
    assert main(["compare", whole, "--by", "placed"]) == 0
    assert "for “up to 2024-0" in capsys.readouterr().err
    assert main(["compare", old, "--versus", new, "--target", "churn"]) == 0
    assert "merely changes with the side: 'placed'" in capsys.readouterr().err
    assert main(["compare", whole]) != 0 and "--by" in capsys.readouterr().err


def test_a_finding_about_the_date_has_no_trend_along_it(orders):
    in_may = (orders["placed"].dt.month == 5) & (orders.index % 5 > 0)
    table = orders[["placed", "plan"]].assign(churn=orders["churn"].mask(in_may, "yes"))
    lines = tell(editing.open_file(table.to_csv(index=False).encode(), "t.csv")).to_frame()
    assert lines["trend"].isna().tolist() == lines["pattern"].str.contains("placed").tolist()
    assert lines["trend"].isna().any() and "steady" in set(lines["trend"])


def test_rows_are_chosen_by_the_month_of_a_date(app, orders, command):
    year = orders.assign(
        placed=pd.Timestamp("2024-01-01") + pd.to_timedelta(orders.index // 3, "D")
    )
    in_july = (year["placed"].dt.month == 7).sum()
    app.upload(year.drop(columns="status")).go("findings").run(only_rows=True)
    app.widget("selectbox", "Only rows where").set_value("month of placed")
    app.run(only_rows=True).widget("button", "July").click()
    assert f"of the {in_july} rows where month of placed is July" in app.run(only_rows=True).text
    assert (
        "rows where weekday of placed is Sunday"
        in command("--within", "weekday of placed = Sunday").err
    )
