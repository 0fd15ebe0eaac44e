"""What the report says, and what it keeps to itself."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from contrastlens import Condition
from contrastlens.analyses import asking, editing, modelling
from contrastlens.export.report import html_report
from contrastlens.model.classifier import RuleClassifier
from contrastlens.names import PlainNames


@pytest.fixture(scope="module")
def work():
    random, n = np.random.default_rng(0), 600
    customer = np.repeat(np.arange(n // 3), 3)
    months = random.integers(1, 60, n // 3)[customer]
    table = pd.DataFrame(
        {
            "order_id": [f"ORD-{at:05}" for at in range(n)],
            "customer_id": [f"CUS-{at:05}" for at in customer],
            "tenure": months,
            "plan": random.choice(["basic", "plus"], n),
            "churn": np.where(
                random.random(n // 3)[customer] < 0.1 + 0.7 * (months < 20), "y", "n"
            ),
        }
    )
    work = editing.open_file(table.to_csv(index=False).encode(), "orders.csv")
    work = work.replace(names=PlainNames("churners", columns={"tenure": "months with us"}))
    return work.replace(model=modelling.fit(work), model_origin="these settings")


def brief_of(report):
    """The text before the appendix."""
    body = report[report.index("<body>") : report.index('<h2 id="appendix"')]
    text = re.sub(r"<script.*?</script>|<[^>]+>", " ", body, flags=re.DOTALL)
    return " ".join(html.unescape(text).split())


def test_a_brief_in_plain_names_that_lists_no_ids(work):
    report = html_report(work, evaluation=modelling.cross_validate(work))
    assert not re.search(r"(ORD|CUS)-\d{5}", report)
    brief = brief_of(report)
    parts = [
        "What sets churners apart",
        "Where months with us is at most",
        "The effect of months with us",
        "Why a row with a high chance",
        "The main reason is that months with us is",
        "Of 100 rows that it flags",
        "Tested on customers held out whole",
        "with no id or number",
    ]
    places = [brief.index(part) for part in parts]
    assert places == sorted(places) and "tenure" not in brief


def test_rows_are_shown_only_as_asked(work):
    chosen = work.replace(report_rows=(6,))
    assert "Why row 7 gets" in (brief := brief_of(html_report(chosen))) and "1 row chosen" in brief
    brief = brief_of(html_report(chosen, rows=[]))
    assert "gets its prediction" not in brief and "No single row is shown" in brief


def test_without_a_model_or_with_one_for_other_columns(work):
    brief = brief_of(html_report(work.replace(model=None, model_origin="file")))
    assert "Columns that matter most alone" in brief and "Try it" not in brief
    X = pd.DataFrame({"dose": np.arange(100)})
    foreign = RuleClassifier(1, random_state=0).fit(X, X["dose"] > 50)
    brief = brief_of(html_report(work.replace(model=foreign, model_origin="file")))
    assert "Try it" in brief and "What drives" not in brief and "not tested" in brief


@pytest.mark.parametrize("name", ["Patient's ID", 'the "record" id', "file\\id"])
def test_no_id_is_shown_whatever_its_column_is_called(name):
    table = pd.DataFrame({"g": list("aaab") * 50, "y": ["yes", "yes", "no", "no"] * 50})
    table[name] = [f"00{4711 + 7 * at}" for at in range(199)] + ["12"]
    work = editing.set_target(editing.open_file(table.to_csv(index=False).encode(), "t.csv"), "y")
    assert "004711" in " ".join(work.table.warnings)
    body = html_report(work).partition("<body>")[2]
    assert not re.search(r"\b00\d{4}\b", body) and "1 warning from reading" in body
    pinned = work.replace(pins=((Condition(name, "=", "004711"),),))
    assert f"does name values of {name}" in brief_of(html_report(pinned))


def test_it_says_its_question_and_rows_and_leads_with_the_pins(work):
    work = work.replace(model=None, pins=((Condition("tenure", "<=", 10),),))
    inside = asking.look_inside(work, [Condition("plan", "=", "plus")])
    brief, (P, N) = brief_of(html_report(inside)), inside.rows.class_sizes
    assert f"Only rows where plan is “plus”. {P + N} rows, with {P} churners" in brief
    assert brief.index("months with us is at most 10. Of these") < brief.rindex("Key findings")
