"""From a finding to limits under which the exact search gives it."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens import Condition
from contrastlens.analyses import editing
from contrastlens.analyses.exploring import explore, leave
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.inspection import position_of
from contrastlens.items.features import usable_features

OWN_CUT = Condition("size", ">", 61.5)
OWN_SET = Condition("shop", "in", ("a", "c", "f"))


@pytest.fixture(scope="module")
def work():
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "size": random.integers(100, size=900),
            "shop": random.choice(list("abcdef"), 900),
            "visit": pd.Timestamp("2024-01-01")
            + pd.to_timedelta(random.integers(700, size=900), "D"),
        }
    )
    chance = 0.1 + 0.3 * (table["size"] > 60) + 0.3 * table["shop"].isin(OWN_SET.values)
    chance = np.where(table["visit"].dt.day_of_week == 6, 0.9, chance)
    table["y"] = np.where(random.random(900) < chance, "yes", "no")
    return editing.open_file(table.to_csv(index=False).encode(), "visits.csv")


def is_a_result(work):
    return position_of(work.search(), work.explored) is not None


def test_a_finding_with_new_items_is_a_result_also_after_saving(work, tmp_path):
    features = usable_features(work.rows.features)
    weekend = features["weekday of visit"].among(["Saturday", "Sunday"])
    for finding in [(OWN_CUT, OWN_SET), (weekend,), (Condition("size", "between", (70, 90)),)]:
        explored = explore(work.replace(forbid=("shop",)), finding)
        assert explored.explored == finding and not explored.require and is_a_result(explored)
        cl.save_analysis(explored, tmp_path / "saved.contrastlens")
        reopened = Workflow.of(cl.load_analysis(tmp_path / "saved.contrastlens"))
        assert reopened.explored == finding and is_a_result(reopened)
        assert reopened.search().to_frame().equals(explored.search().to_frame())


def test_exploring_again_or_leaving_takes_the_items_back(work):
    twice = explore(explore(work, [OWN_CUT]), [OWN_SET])
    assert str(OWN_CUT) not in twice.matrix.labels
    assert leave(twice) == work


def test_a_finding_with_a_purer_part_is_required_whole(work):
    explored = explore(work, [OWN_CUT, Condition("shop", "=", "b")])
    assert explored.require and is_a_result(explored)
    assert leave(explored) == work


def test_a_finding_that_only_just_beats_its_part_is_a_result():
    rows = [("x", "u", "yes")] * 3000 + [("x", "v", "no")] + [("z", "u", "no")] * 3000
    data = pd.DataFrame(rows, columns=["a", "b", "y"]).to_csv(index=False).encode()
    finding = [Condition("a", "=", "x"), Condition("b", "=", "u")]
    assert is_a_result(explore(Workflow(data, "t.csv", "y", "yes"), finding))


def test_a_finding_that_matches_nothing_is_refused(work):
    with pytest.raises(cl.InputError, match="matches no row"):
        explore(work, [Condition("size", ">", 1000)])
