import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses import editing
from contrastlens.analyses.exploring import explore
from contrastlens.analyses.search import PatternSearch
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.inspection import conditions_of, inspect_on, position_of
from contrastlens.findings.means import split_steps
from contrastlens.items.conditions import format_value


def orders():
    random = np.random.default_rng(0)
    shop, size = random.choice(list("abc"), 300), random.integers(1, 9, 300)
    return pd.DataFrame(
        {
            "shop": shop,
            "size": size,
            "visits": random.integers(0, 5, 300),
            "times": random.integers(1, 4, 300),
            "cost": (random.lognormal(5, 0.5, 300) * size * np.where(shop == "a", 3, 1)).round(2),
        }
    )


def work_on(table, **question):
    limits = cl.Constraints(5, min_growth=2, max_length=3)
    return Workflow(table.to_parquet(), "t.parquet", "cost", constraints=limits, **question)


@pytest.mark.parametrize("question", [{}, {"per": "visits"}, {"count": "times", "holdout": 0.3}])
def test_each_patterns_mean_is_that_of_its_rows(question):
    work = work_on(orders(), **question)
    search = PatternSearch.run(work)
    means = search.frame(np.arange(len(search.patterns)))["mean"]
    assert len(means) > 1
    for at, mean in enumerate(means):
        rows = inspect_on(conditions_of(search.patterns, at), work.search_rows).matching_rows()
        if work.count:
            rows = rows.loc[rows.index.repeat(rows["times"])]
        size = rows["visits"].sum() if work.per else len(rows)
        assert mean == pytest.approx(rows["cost"].sum() / size)


@pytest.mark.parametrize(
    ("recode", "least"),
    [
        (lambda cost: cost, 10),
        (lambda cost: pd.to_timedelta(cost.round(), "s"), 8),
        (lambda cost: cost.where(cost > cost.quantile(0.85), 0), 3),
        (lambda cost: np.ceil(5 * cost.rank(pct=True)), 4),
    ],
)
def test_every_step_of_the_split_can_be_chosen_and_is_round(recode, least):
    table = orders()
    work = work_on(table.assign(cost=recode(table["cost"])))
    steps = split_steps(work.rows)
    assert len(steps) >= least and work.rows.condition.value in steps
    for step in steps:
        assert editing.set_split(work, f"> {format_value(step)}").rows.condition.value == step
        assert work.rows.unit.is_duration or len(format_value(step).strip("0")) <= 3


@pytest.mark.parametrize(
    ("finding", "side"),
    [
        ([cl.Condition("shop", "=", "a"), cl.Condition("size", ">", 5)], ">"),
        ([cl.Condition("shop", "!=", "a"), cl.Condition("size", "<=", 1)], "<="),
    ],
)
def test_a_finding_leads_to_the_split_that_it_separates_and_is_found_there(finding, side):
    work = explore(work_on(orders()), finding)
    assert work.rows.condition.operator == side and work.rows.base_rate < 0.25
    assert work.rows.is_target[inspect_on(finding, work.rows).mask].mean() > 0.7
    assert position_of(work.search(), work.explored) is not None
