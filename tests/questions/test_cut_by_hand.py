"""A question about some rows or classes gives the results of a file that holds only those."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contrastlens as cl
from contrastlens.analyses import asking, editing, modelling
from contrastlens.analyses.findings import tell
from tests.tables.typed_tables import seeded

N_ROWS = 500
SHOPS, CLASSES = ["east", "north", "south", "west"], ["apple", "pear", "plum", "quince"]
FIRST_DAY = pd.Timestamp("2024-01-01")


def table_of(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "shop": rng.choice(SHOPS, N_ROWS),
            "size": np.where(rng.random(N_ROWS) < 0.1, np.nan, rng.normal(50, 9, N_ROWS).round(1)),
            "day": FIRST_DAY + pd.to_timedelta(rng.integers(0, 200, N_ROWS), "D"),
            "ripe": rng.choice(["yes", "no"], N_ROWS),
            "weight": rng.random(N_ROWS).round(3),
        }
    )
    score = 2 * (table["ripe"] == "yes") + (table["weight"] > 0.5)
    picks = np.where(rng.random(N_ROWS) < 0.25, rng.integers(0, 4, N_ROWS), score)
    cost = (10 * score + rng.normal(30, 3, N_ROWS)).round(2)
    return table.assign(fruit=np.array(CLASSES)[picks]), cost


def day_after(days):
    day = FIRST_DAY + pd.Timedelta(days=days)
    return cl.Condition("day", ">", day), lambda table: table["day"] > day


def size_up_to(size):
    return cl.Condition("size", "<=", float(size)), lambda table: table["size"] <= size


def shop_other_than(shop):
    return cl.Condition("shop", "!=", shop), lambda table: table["shop"] != shop


STEPS = st.lists(
    st.one_of(
        st.integers(10, 80).map(day_after),
        st.integers(50, 65).map(size_up_to),
        st.sampled_from(SHOPS).map(shop_other_than),
        st.just((cl.Condition("size", "not missing"), lambda table: table["size"].notna())),
    ),
    min_size=1,
    max_size=3,
)


def opened(table, positive):
    work = editing.open_file(table.to_csv(index=False).encode(), "fruit.csv")
    return editing.set_target(work, "fruit", positive)


def results(work):
    model = modelling.fit(work)
    rules = model.rule_table().drop(columns="class", errors="ignore")
    return work.search().to_frame(), tell(work).to_frame(), rules


@pytest.mark.parametrize("kind", ["class", "several", "against", "amount"])
@seeded(4)
@given(seed=st.integers(0, 99), steps=STEPS, order=st.permutations(CLASSES))
def test_patterns_findings_and_model_are_those_of_the_cut_table(kind, seed, steps, order):
    table, cost = table_of(seed)
    positive = {"several": tuple(order[:2]), "amount": ""}.get(kind, order[0])
    if kind == "amount":
        table["fruit"] = cost
    asked, cut = opened(table, positive), table
    for condition, holds in steps:
        asked, cut = asking.look_inside(asked, [condition]), cut[holds(cut)]
    if kind == "against":
        asked, cut = editing.set_question(asked, against=order[1]), cut[cut.fruit.isin(order[:2])]
    if kind == "several":
        names = asked.rows.target_name, asked.rows.other_name
        positive, cut = names[0], cut.assign(fruit=np.where(cut.fruit.isin(positive), *names))
    assert asked.rows.positions.tolist() == cut.index.tolist()
    assert len(asked.search())
    for ours, by_hand in zip(results(asked), results(opened(cut, positive)), strict=True):
        pd.testing.assert_frame_equal(ours, by_hand)


@seeded(6)
@given(seed=st.integers(0, 99), steps=STEPS, order=st.permutations(CLASSES))
def test_the_library_takes_the_same_question(seed, steps, order):
    table, _ = table_of(seed)
    cut = table[np.all([holds(table) for _, holds in steps], axis=0) & table.fruit.isin(order[:2])]
    question = {"within": [condition for condition, _ in steps], "against": order[1]}
    for search in (cl.find_patterns, cl.key_findings, partial(cl.key_differences, by="ripe")):
        pd.testing.assert_frame_equal(
            search(table, "fruit", order[0], **question).to_frame(),
            search(cut, "fruit", order[0]).to_frame(),
        )
