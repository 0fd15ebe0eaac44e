"""Subjects, ids and empty blocks are known by how they behave; where unsure, the page asks."""

import uuid

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses import asking, editing, findings
from contrastlens.items.features import usable_features
from contrastlens.validation.blocks import ask_about_block
from contrastlens.validation.groups import ask_about_groups, guess_groups
from contrastlens.validation.structure import RowStructure


def opened(table, positive="True"):
    work = editing.open_file(table.to_csv(index=False).encode(), "table.csv")
    return editing.set_target(work, table.columns[-1], positive)


def subjects(ids, rng, n=120, each=6):
    """The outcome is a coin toss for each subject."""
    table = pd.DataFrame({"甲": ids, "x": rng.integers(50, 100, n * each)})
    return table.assign(y=(rng.random(n) < 0.4).repeat(each))


def test_people_with_one_row_for_each_course_are_groups_in_any_language():
    table = subjects([f"Alumno {n // 6}" for n in range(720)], np.random.default_rng(0))
    table.insert(1, "materia", list("ABCDEF") * 120)
    work = opened(table.sample(frac=1, random_state=0))
    assert work.group == "甲" and not len(findings.story_of(work).found)


@pytest.mark.parametrize(
    "spell", [lambda n: f"{300 + n // 6}_{n % 6}", lambda n: str(uuid.UUID(int=n // 6 * 7**40))]
)
def test_replicates_and_hashes_are_groups(spell):
    rng = np.random.default_rng(0)
    table = subjects(list(map(spell, range(720))), rng)
    for name in "pqrs":
        table.insert(1, name, (rng.normal(size=120).repeat(6) + rng.normal(0, 0.1, 720)).round(2))
    work = opened(table)
    assert (work.group, work.structure.n_groups()) == ("甲", 120)
    assert not len(findings.story_of(work).found)


def test_where_it_is_unsure_the_page_asks_if_much_hangs_on_it():
    rng = np.random.default_rng(0)
    table = subjects([f"K{n // 6}" for n in range(720)], rng)
    work = opened(table)
    (note,) = work.row_notes
    assert work.group is None and "720 rows are worth about 120" in note
    answered = asking.apply_remedy(work, note.remedy)
    assert answered.group == "甲" and not answered.row_notes
    assert not opened(table.assign(y=rng.random(720) < 0.4)).row_notes


@pytest.mark.parametrize("name", ["branch", "Filiale"])
def test_a_category_with_many_values_is_left_alone(name):
    rng = np.random.default_rng(0)
    branch = rng.integers(0, 400, 8000)
    table = pd.DataFrame({name: [f"B{n}" for n in branch], "Land": branch % 5})
    assert guess_groups(table) is None
    assert ask_about_groups(table, rng.random(8000) < rng.random(400)[branch]) is None


def test_a_unique_rising_number_is_an_id_and_a_measurement_or_a_year_is_not():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "Jahr": np.arange(1700, 2000),
            "Kennung": np.roll(49_000 + rng.integers(1, 4, 300).cumsum(), 100),
            "Preis": np.sort(rng.choice(900_000, 300, replace=False)),
        }
    )
    assert list(usable_features(table).left_out) == ["Kennung"]


def accounts(code):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.integers(0, 100, (3000, 8)) * 1.0).add_prefix("m")
    table["bad"] = rng.random(3000) < np.where(table["m0"] > 60, 0.6, 0.15)
    table.iloc[:240, :8] = code
    return table


@pytest.mark.parametrize(("code", "word"), [(0, "0"), (-9, "-9"), (np.nan, "blank")])
def test_an_empty_block_is_offered_to_be_set_aside(code, word):
    work = opened(accounts(code))
    (note,) = work.row_notes
    assert note.startswith(f"240 rows are {word} in") and work.structure.groups is None
    kept = asking.apply_remedy(work, note.remedy)
    lost = 2760 - len(kept.rows.table)
    assert kept.rows.positions.min() >= 240 and not kept.row_notes
    assert f"drops {lost} other rows" in note if code == 0 else not lost


def test_an_empty_block_leaves_the_model_its_rules():
    table = accounts(0)
    model = cl.RuleClassifier(random_state=0).fit(table.iloc[:, :8], table["bad"])
    assert "m0" in model.rules_.to_string()


def test_rows_of_zeros_in_a_sparse_table_are_no_block():
    counts = np.random.default_rng(0).poisson(0.4, (2000, 6))
    assert ask_about_block(pd.DataFrame(counts).add_prefix("word")) is None


@pytest.mark.parametrize("seed", range(8))
def test_one_huge_group_spoils_no_part_and_no_interval(seed):
    rng = np.random.default_rng(seed)
    groups = np.append(np.zeros(6000, dtype=int), np.arange(1, 501).repeat(4))
    y, structure = rng.random(8000) < 0.3, RowStructure(8000, groups)
    for split in (structure.hold_out(y, seed=seed), *structure.folds(y, seed=seed)):
        assert min(structure.take(part).n_groups() for part in split) >= 99
    (low,), (high,) = structure.intervals(rng.random(8000) < 0.5, y)
    assert 0.22 < low < high < 0.38


def test_one_huge_group_that_follows_no_rule_spoils_neither_the_model_nor_its_test():
    rng = np.random.default_rng(0)
    groups = np.append(np.zeros(3000, dtype=int), np.arange(1, 301).repeat(4))
    X = pd.DataFrame({"x": rng.random(4200).round(3), "z": rng.random(4200).round(3)})
    y = rng.random(4200) < np.select([groups == 0, X["x"] > 0.6], [0.8, 0.6], 0.15)
    tested = cl.evaluate(cl.RuleClassifier(random_state=0), X, y, 3, peers=False, groups=groups)
    assert tested.scores()["auc"].iloc[0] > 0.68


def test_groups_are_named_only_where_they_differ_from_rows():
    structure = RowStructure(4, np.array([0, 0, 1, 2]), noun="customer")
    assert structure.source(np.arange(4) < 3) == "from 2 customers"
    assert structure.source(np.arange(4) > 0) == RowStructure(4).source(np.arange(4) > 0) == ""


def test_a_trend_runs_along_no_date_that_is_set_aside_or_left_out():
    rng = np.random.default_rng(0)
    complained = rng.random(600) < 0.3
    churn = rng.random(600) < np.where(complained, 0.8, 0.15)
    end = pd.Timestamp("2024-12-31")
    table = pd.DataFrame(
        {
            "joined": end - pd.to_timedelta(rng.integers(400, 1200, 600), "D"),
            "complained": complained,
            "last_billed": end - pd.to_timedelta(churn * rng.integers(31, 360, 600), "D"),
            "churn": churn,
        }
    )
    work = opened(table)
    assert list(work.set_aside) == ["last_billed"]
    assert work.timeline.trend(complained).words() == "steady along joined"
    assert asking.leave_out(work, "joined").timeline is None
    amount = opened(table.assign(churn=rng.normal(50 + 20 * complained, 5)), "")
    assert amount.timeline.trend(complained).periods["rate"].between(65, 75).all()
