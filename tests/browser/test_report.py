"""The report's form, offline, against the library."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.explaining.explanation import explain_row
from tests.conftest import ROOT
from tests.model.every_kind import JOBS, every_kind, linked_rules, model_of_every_kind, with_rules

# Sets each field as a reader would, and reads the result off the page.
TRY = """(values) => {
  for (const field of document.querySelectorAll(".field")) {
    const value = values[field.firstChild.textContent.replace(/ \\(.*/, "")];
    for (const box of field.querySelectorAll("input, select")) {
      const tag = box.nextSibling?.textContent;
      if (box.type === "checkbox") box.checked = (value ?? "(blank)").split(";").includes(tag);
      else box.value = value ?? (box.tagName === "SELECT" ? "(blank)" : "");
    }
  }
  document.querySelector(".field").dispatchEvent(new Event("input", { bubbles: true }));
  const bars = [...document.querySelectorAll(".reason:not(.stop)")];
  return [document.querySelector("output").dataset.value, ...bars.map((bar) => bar.dataset.part)];
}"""


def as_typed(value):
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.strftime("%Y-%m-%dT%H:%M" if value.tz else "%Y-%m-%d")
    return str(value / pd.Timedelta(days=1) if isinstance(value, pd.Timedelta) else value)


@pytest.fixture
def compare(browser, tmp_path):
    def compare(model, X, y, rows):
        data = X.head(200).assign(outcome=y).to_parquet()
        limits = cl.Constraints(min_support=0.5, max_length=1)
        work = Workflow(data, "t.parquet", "outcome", y.iloc[0], constraints=limits, model=model)
        (tmp_path / "report.html").write_text(cl.html_report(work, rows=[]), "utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        chances = model.predictions(X, 0)["probability"].to_numpy()
        for position in rows:
            row = X.iloc[[position]]
            values = {name: as_typed(cells.iloc[0]) for name, cells in row.items()}
            values["job"] = next((name[4:] for name in JOBS if values.get(name) == "1"), None)
            chance, *parts = map(float, page.evaluate(TRY, values))
            top = explain_row(model, row).waterfalls[0]
            assert chance == pytest.approx(chances[position], abs=1e-12)
            assert parts == pytest.approx(np.diff([at for _, at in top.by_column()]), abs=1e-9)
        assert errors == [] and page.locator("#try-it b").count() == 0
        return page

    with browser.new_context(offline=True) as offline:
        page, errors = offline.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        yield compare


def test_every_kind_of_column(compare):
    X, y = every_kind()
    model = model_of_every_kind()
    kinds = {column.kind for column in model.columns_}
    assert kinds == {"number", "text", "ordered", "date", "time", "duration", "tags"}
    page = compare(model, X, y, range(50))
    page.get_by_label("town").select_option("<b>Bath</b>")
    assert "<b>Bath</b>" in page.locator("#try-it").inner_text()
    compare(with_rules(model, X, linked_rules()), X, y, range(10))


def test_several_classes_and_a_model_of_format_1(compare, samples):
    X = pd.read_csv(samples / "penguins.csv")
    y = X.pop("species")
    compare(cl.RuleClassifier(random_state=0, n_jobs=1).fit(X, y), X, y, range(3, 344, 62))

    X = pd.read_csv(ROOT / "tests/model/version_1_predictions.csv", parse_dates=["opened"])
    y = pd.Series(np.resize(["bad", "good"], len(X)))
    compare(cl.RuleClassifier.load(ROOT / "tests/model/version_1.json"), X, y, range(5))
