"""What the report says, and what it keeps to itself."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from contrastlens.analyses import editing, modelling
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
        "are churners where months with us is at most",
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
