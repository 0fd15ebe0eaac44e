"""Rows that belong to customers, and one file against another."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.grouped_tables import customers


@pytest.mark.slow
def test_repeated_customers_are_noticed_and_counted(tab, tmp_path):
    visits = customers(0, planted=True)
    visits.to_csv(tmp_path / "visits.csv", index=False)
    tab.upload(tmp_path / "visits.csv")
    tab.see("The rows belong to 200 customers")
    expect(tab.main.get_by_role("button", name="Show the findings")).to_be_in_viewport(ratio=1)
    tab.click("Show the findings")
    tab.see("plan is “max”")
    tab.see(f"{(visits['plan'] == 'max').sum() // 8} customers")
    tab.go("Model")
    tab.click("Fit the model")
    tab.see("customers held out whole")
    tab.go("Load")
    tab.choose("What is one row?", "a case of its own")
    expect(tab.main.get_by_text("The rows belong to")).to_have_count(0)


@pytest.mark.slow
def test_what_sets_one_file_apart_from_another(tab, tmp_path):
    rng = np.random.default_rng(0)
    for name, by_card, own in (("north", 0.8, "till"), ("south", 0.3, "voucher")):
        paid = np.where(rng.random(400) < by_card, "card", "cash")
        sales = pd.DataFrame({"paid": paid, "price": rng.gamma(3, 9, 400).round(2), own: 1})
        sales.to_csv(tmp_path / f"{name}.csv", index=False)
    tab.upload(tmp_path / "north.csv")
    tab.click("Compare two files", role="tab")
    tab.upload(tmp_path / "south.csv")
    tab.see("Only 'north.csv' has 'till'")
    tab.see("Only 'south.csv' has 'voucher'")
    tab.click("Show the findings")
    tab.see("paid is “card”")
