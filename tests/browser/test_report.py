"""The report's form, offline, against the library."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contrastlens as cl
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.report_form import form_data
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.names import REAL_NAMES
from tests.conftest import ROOT
from tests.model.every_kind import (
    JOBS,
    every_kind,
    fitted_on,
    linked_rules,
    model_of_every_kind,
    with_rules,
)
from tests.tables.typed_tables import seeded, typed_tables

EXPORT = ROOT / "core/contrastlens/export"
FORM = re.search(
    r'(?s)<div id="try-it">.*?(?=<script>)', (EXPORT / "report_model.html").read_text()
)[0]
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
  const output = document.querySelector("output");
  return [output.textContent, output.dataset.value, ...bars.map((bar) => bar.dataset.part)];
}"""
STANDING = re.compile(r", (among the \w+ (?:tenth|third)|the \w+ value)")


def as_typed(value, unit):
    if isinstance(value, list):
        return ";".join(value)
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.strftime("%Y-%m-%d" if unit == "date" else "%Y-%m-%dT%H:%M:%S")
    return str(value / pd.Timedelta(1, unit) if isinstance(value, pd.Timedelta) else value)


@pytest.fixture
def compare(browser, tmp_path):
    def compare(model, X, rows, whole=False):
        data = form_data(model, X, REAL_NAMES)
        if whole:
            table = X.head(60).assign(y=np.resize(["a", "b"], 60)).to_parquet()
            limits = cl.Constraints(min_support=0.5, max_length=1)
            work = Workflow(table, "t.parquet", "y", "a", constraints=limits, model=model)
            (tmp_path / "report.html").write_text(cl.html_report(work, rows=[]), "utf-8")
            page.goto((tmp_path / "report.html").as_uri())
        else:  # the rest of the report takes ten times as long
            page.set_content(FORM)
            page.add_script_tag(path=EXPORT / "report_form.js")
            page.evaluate("(it) => tryIt(JSON.parse(it), document.body)", json.dumps(data))
        fields = data["fields"]
        units = {it["title"]: it["unit"] if it.get("scale") else it["editor"] for it in fields}
        expected = model.predictions(X, 0).get("probability")
        expected = model.predict(X) if expected is None else expected.to_numpy()
        for position in rows:
            row = X.iloc[[position]]
            values = {name: as_typed(it.iloc[0], units.get(name, "s")) for name, it in row.items()}
            values["job"] = next((name[4:] for name in JOBS if values.get(name) == "1"), None)
            text, value, *parts = page.evaluate(TRY, values)
            top = explain_row(model, row).waterfalls[0]
            assert float(value) == pytest.approx(expected[position], rel=1e-12)
            assert top.label is not None or text == top.yardstick.at(top.place)
            moves = np.diff([at for _, at in top.by_column()])
            assert list(map(float, parts)) == pytest.approx(moves, abs=top.yardstick.negligible)
            said = [page.locator("#try-it").text_content(), " ".join(t for t, _ in top.by_column())]
            assert STANDING.findall(said[0]) == STANDING.findall(said[1])
        assert errors == [] and page.locator("#try-it b").count() == 0
        return page

    with browser.new_context(offline=True) as offline:
        page, errors = offline.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        yield compare


def test_every_kind_of_column(compare):
    X, _ = every_kind()
    model = model_of_every_kind()
    kinds = {column.kind for column in model.columns_}
    assert kinds == {"number", "text", "ordered", "date", "time", "duration", "tags"}
    page = compare(model, X, range(30), whole=True)
    page.get_by_label("town").select_option("<b>Bath</b>")
    assert "<b>Bath</b>" in page.locator("#try-it").inner_text()
    compare(with_rules(model, X, linked_rules()), X, range(10))


def test_several_classes_and_a_model_of_format_1(compare, samples):
    X = pd.read_csv(samples / "penguins.csv")
    y = X.pop("species")
    compare(cl.RuleClassifier(random_state=0, n_jobs=1).fit(X, y), X, range(3, 344, 62))

    X = pd.read_csv(ROOT / "tests/model/version_1_predictions.csv", parse_dates=["opened"])
    compare(cl.RuleClassifier.load(ROOT / "tests/model/version_1.json"), X, range(5))


@pytest.mark.slow
def test_any_typed_table(compare):
    @seeded(12)
    @given(typed_tables(), st.booleans())
    def agrees(table, is_amount):
        model, X = fitted_on(table, is_amount)
        compare(model, X, range(12))

    agrees()


def hours(number):
    return pd.Timedelta(number, "h")


@pytest.mark.parametrize("unit", ["${:.2f}".format, hours])
def test_an_amount_a_code_for_blank_and_a_row_out_of_scope(compare, unit):
    age = np.resize([-999, 20, 30, 50, 60], 200)
    X = cl.read_table(
        pd.DataFrame({"age": age}).to_csv(index=False).encode(), blanks=["-999"]
    ).frame
    y = pd.Series(np.select([age < 0, age > 40], [0.5, 61.5], 12.25)).map(unit)
    model = cl.RuleRegressor(random_state=0, n_jobs=1).fit(X, y)
    model = model.fitted_within([cl.Condition("age", "<=", 70.0)])
    page = compare(model, X, range(5), whole=unit is not hours)
    form = page.locator("#try-it")
    assert unit is hours or "only about rows where age is at most 70" in page.inner_text("body")
    assert "not one of them" not in form.inner_text()
    page.evaluate(TRY, {"age": "80"})
    assert "not one of them" in form.inner_text()
    assert page.evaluate(TRY, {"age": "-999"}) == page.evaluate(TRY, {"age": None})
