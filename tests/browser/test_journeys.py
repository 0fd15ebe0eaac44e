"""The main paths through the app, by mouse and keyboard."""

import json
import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import contrastlens as cl
from tests.browser.driver import Tab
from tests.tables_for_tests import planted_table

PLANE = "Higher and further left"


def test_upload_slide_click_lasso_and_download(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.see("1,000 rows, 21 columns")
    tab.click("Find the patterns", "link")
    tab.see(PLANE)
    before = tab.pattern_count()

    tab.slide("Match at least", *["ArrowLeft"] * 6)
    expect(tab.main.get_by_role("button", name="Suggested limits")).to_be_enabled()
    tab.see(PLANE)
    everything = pd.read_csv(tab.download("Download all patterns"))
    assert len(everything) == tab.pattern_count() != before

    tab.click_marker()
    clicked = pd.read_csv(tab.download("Download the selection"))
    ((p, n),) = clicked[["positive_support", "negative_support"]].drop_duplicates().to_numpy()
    assert len(clicked) == len(
        everything.query("positive_support == @p and negative_support == @n")
    )
    tab.see(re.compile(rf"In {p + n} rows, .* Of these, {p} "))

    tab.click("Clear selection")
    tab.lasso_left_half()
    lassoed = pd.read_csv(tab.download("Download the selection"))
    inside = everything["negative_support"] <= lassoed["negative_support"].max()
    assert set(lassoed["pattern"]) == set(everything["pattern"][inside]) and not inside.all()

    tab.click("JSON", "radio")
    stored = json.loads(tab.download("Download all patterns").read_text())
    limits = cl.Constraints.from_dict(stored["settings"]["constraints"])
    expected = cl.find_patterns(
        cl.read_table(samples / "german_credit.csv").frame, "risk", "bad", limits
    )
    assert everything["pattern"].tolist() == expected.to_frame()["pattern"].tolist()


def test_fit_explain_what_if_and_score(tab, samples, tmp_path):
    tab.click("Penguins")  # four clicks from the first screen to an explained row
    tab.go("Model")
    tab.click("Fit the model")
    tab.see("Rules allowed (the")
    model = cl.RuleClassifier.load(tab.download("Download the model"))
    tab.go("Explain")
    frame = cl.read_table(samples / "penguins.csv").frame
    number = int(tab.main.get_by_role("heading", level=3).inner_text().split()[1].strip(":"))
    row = frame.iloc[[number - 1]]
    tab.see(cl.explain_row(model, row).sentence)
    tab.see("Starting point, before any rule")

    tab.click("What if", "tab")
    value = 32.0 if row["bill_length_mm"].item() > 44 else 58.0
    box = tab.main.get_by_role("spinbutton", name="bill_length_mm")
    box.fill(str(value))
    box.press("Enter")
    edited = cl.explain_row(model, row.assign(bill_length_mm=value))
    expect(tab.main.get_by_test_id("stMetricValue")).to_have_text(f"{edited.probability:.1%}")
    assert abs(edited.probability - cl.explain_row(model, row).probability) > 0.01

    tab.click("Smallest change", "tab")
    tab.see(cl.smallest_changes(model, row)[0].sentence)

    new = frame.iloc[::7, ::-1].drop(columns="species")
    new.to_csv(tmp_path / "new.csv", index=False)
    tab.go("Score a new file")
    tab.upload(tmp_path / "new.csv")
    scored = pd.read_csv(tab.download("Download as CSV"))
    np.testing.assert_allclose(scored["probability"], model.predictions(new)["probability"])
    assert scored["reason_1"].notna().all()

    for rows in (10, 20):  # a later file replaces the earlier one
        new.head(rows).to_csv(tmp_path / f"first_{rows}.csv", index=False)
        tab.upload(tmp_path / f"first_{rows}.csv")
        tab.see(f"Predictions for first_{rows}.csv")
        assert len(pd.read_csv(tab.download("Download as CSV"))) == rows


def test_the_class_box_follows_the_outcome_column(tab, tmp_path):
    flags = pd.DataFrame(
        {name: np.arange(60) < ones for name, ones in (("a", 7), ("b", 13), ("c", 21))}
    )
    (flags * 1).to_csv(tmp_path / "flags.csv", index=False)
    tab.upload(tmp_path / "flags.csv")
    for name, ones in flags.sum().items():
        tab.choose("Outcome column", name)
        expect(tab.main.get_by_role("combobox", name="Class to set")).to_have_value(
            f"1 ({ones} rows)"
        )


def test_a_refresh_and_a_saved_analysis_keep_the_work(tab, context, app_url, tmp_path):
    tab.click("German credit")
    tab.go("Patterns")
    tab.see(PLANE)
    tab.slide("Purity", "ArrowRight", "ArrowRight")
    tab.click(re.compile("Pin$"))
    tab.see("Unpin")
    count = tab.pattern_count()

    tab.page.reload()
    tab.see("Unpin")
    assert tab.pattern_count() == count

    tab.go("Save and hand over")
    saved = tmp_path / "work.contrastlens"
    saved.write_bytes(tab.download("Save the analysis").read_bytes())
    other = Tab(context, app_url)
    other.see("Or try a sample")
    other.upload(saved)
    other.go("Patterns")
    other.see("Unpin")
    assert other.pattern_count() == count


def test_two_tabs_keep_to_their_own_data(tab, context, app_url, tmp_path):
    planted_table(0).to_csv(tmp_path / "planted.csv", index=False)
    other = Tab(context, app_url)
    other.upload(tmp_path / "planted.csv")
    tab.click("Tic-tac-toe")
    for each in (tab, other):  # no waiting in between, so that both search at once
        each.page.get_by_role("link", name="Find the patterns").click()
    ours = pd.read_csv(tab.download("Download all patterns"))["pattern"]
    theirs = pd.read_csv(other.download("Download all patterns"))["pattern"]
    assert ours.str.match("top|middle|bottom").all()
    assert theirs.str.contains(r"c\d|size").all()
    expect(tab.page.get_by_text("planted")).to_have_count(0)
