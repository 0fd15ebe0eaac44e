"""From a fit to an explanation and a scored file, by mouse and keyboard."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import contrastlens as cl
from tests.browser.driver import LAPTOP, PROJECTOR


def test_fit_explain_what_if_and_score(tab, samples, tmp_path):
    tab.click("Penguins")  # four clicks from the first screen to an explained row
    tab.go("Model")
    tab.click("Fit the model")
    tab.see("Tested on")
    model = cl.RuleClassifier.load(tab.download("Download the model"))
    tab.go("Explain")
    frame = cl.read_table(samples / "penguins.csv").frame
    number = int(tab.main.get_by_role("heading", level=3).inner_text().split()[1].strip(":"))
    row = frame.iloc[[number - 1]]
    tab.see(cl.explain_row(model, row).sentence)
    chart = tab.main.locator(".js-plotly-plot").first
    expect(chart.get_by_text("All rows")).to_be_visible()
    for size in (PROJECTOR, LAPTOP):
        tab.resize(size)
        expect(chart).to_be_in_viewport(ratio=1)
    expect(chart.locator(".shapelayer path")).to_have_count(1)  # the threshold
    strongest = cl.explain_row(model, row).waterfalls[0].reasons[0]
    assert tab.download("Picture").read_bytes().startswith(b"\x89PNG")
    tab.toggle("The rules behind these reasons")
    tab.see(f"matches {strongest.rules[0][0].support} training rows")
    tab.click("Rule by rule", "tab")
    tab.see("Starting point, before any rule")

    tab.click("What if", "tab")
    value = 32.0 if row["bill_length_mm"].item() > 44 else 58.0
    box = tab.main.get_by_role("spinbutton", name="bill_length_mm")
    box.fill(str(value))
    box.press("Enter")
    edited = cl.explain_row(model, row.assign(bill_length_mm=value))
    end = edited.waterfalls[0].yardstick.text(edited.probability)
    expect(tab.main.get_by_test_id("stMetricValue")).to_have_text(end)
    assert abs(edited.probability - cl.explain_row(model, row).probability) > 0.01

    tab.click("Smallest change", "tab")
    tab.see(cl.smallest_changes(model, row)[0].sentence)

    tab.go("Flagged rows")
    listed = pd.read_csv(tab.download("CSV"))
    tab.main.locator(".dvn-scroller").click(position={"x": 100, "y": 88}, delay=100)
    tab.see(f"Row {listed['row'][1]}: predicted")  # the second line's button
    tab.go("Save and hand over")
    assert "Findings" in pd.read_excel(tab.download("Findings for Excel"), None)

    new = frame.iloc[::7, ::-1].drop(columns="species")
    new.to_csv(tmp_path / "new.csv", index=False)
    tab.go("Score a new file")
    tab.upload(tmp_path / "new.csv")
    scored = pd.read_csv(tab.download("Download as CSV"))
    np.testing.assert_allclose(scored["probability"], model.predictions(new)["probability"])
    assert scored["reason_1"].equals(model.predictions(new)["reason_1"].reset_index(drop=True))
    assert scored["why_1"].str.match(r"\w+ is |no column").all()

    for rows in (10, 20):  # a later file replaces the earlier one
        new.head(rows).to_csv(tmp_path / f"first_{rows}.csv", index=False)
        tab.upload(tmp_path / f"first_{rows}.csv")
        tab.see(f"Predictions for first_{rows}.csv")
        assert len(pd.read_csv(tab.download("Download as CSV"))) == rows
