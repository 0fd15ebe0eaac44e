"""The app's defaults from end to end. benchmarks/checks.py runs the same on many more tables."""

import pandas as pd
import pytest

from benchmarks.checks import study
from benchmarks.grouped_tables import customers
from contrastlens.analyses import editing, modelling
from contrastlens.analyses.findings import story_of


def test_noise_among_customers_passes_no_check():
    tables = [customers(1, "uneven"), customers(2, "uneven", varies=True)]
    runs = pd.DataFrame(map(study, tables))
    assert runs["auc"].mean() == pytest.approx(0.5, abs=0.06)
    assert not runs["confirmed"].any() and not runs["found"].any()


def test_the_same_noise_passes_all_if_rows_are_taken_singly():
    auc, confirmed, found = study(customers(0, n_customers=100), by_row=True)
    assert auc > 0.8 and confirmed and found


def test_a_planted_pattern_is_found_and_confirmed():
    auc, confirmed, found = study(customers(0, "uneven", planted=True), planted=True)
    assert auc > 0.7 and confirmed and found


def opened(data_dir, name, **roles):
    work = editing.open_file((data_dir / "cases" / name).read_bytes(), name)
    return editing.set_roles(work, **roles)


@pytest.mark.parametrize(
    ("name", "roles", "words"),
    [
        ("repeated_customers.csv", {}, "customers held out whole"),
        ("oversampled.csv", {}, "copies kept together"),
        ("drift.csv", {"time": "opened"}, "later rows by opened"),
    ],
)
def test_cases_that_flattered_the_model(data_dir, name, roles, words):
    evaluation = modelling.cross_validate(opened(data_dir, name, **roles), peers=False)
    assert evaluation.measure()["auc"] == pytest.approx(0.5, abs=0.06)
    assert words in evaluation.tested_on()


def test_the_case_with_counts(data_dir):
    assert opened(data_dir, "counts.csv").likely_count == "count"
    work = editing.set_target(opened(data_dir, "counts.csv", count="count"), "bought", "yes")
    for frame in (story_of(work).to_frame(), work.search().to_frame()):
        first = frame.loc[0, ["pattern", "positive_support", "negative_support"]]
        assert first.tolist() == ["channel = web", 2706, 309]
