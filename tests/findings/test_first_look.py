"""The first patterns of a new analysis: the table's story, or a word that it is noise."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.analyses import editing
from contrastlens.analyses.search import PatternSearch
from contrastlens.findings.browse import brief_labels


def first_look(table):
    return PatternSearch.run(editing.open_file(table.to_csv(index=False).encode(), "table.csv"))


def random_columns(random, rows):
    columns = {f"f{k}": random.choice(list("abcde"), rows) for k in range(6)}
    return pd.DataFrame(columns | {f"x{k}": random.normal(size=rows).round(2) for k in range(4)})


@pytest.mark.parametrize("rows_each", [1, 6])
def test_noise_is_named_and_a_signal_is_not(rows_each):
    """With several rows each, the table is one of customers whose outcome never varies."""
    named = 0
    for seed in range(10):
        random = np.random.default_rng(seed)
        table = random_columns(random, 300).assign(customer_id=range(300))
        luck = random.random(300)
        copies = np.repeat(np.arange(300), rows_each)
        named += bool(first_look(table.assign(y=luck < 0.3).iloc[copies]).noise_note)
    assert named >= 9
    signal = table.assign(y=luck < np.where(table["f0"] == "a", 0.7, 0.2))
    assert first_look(signal.iloc[copies]).noise_note is None


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("main_driver_hidden.csv", ["hobby in {h1, h2}", "damage = major"]),
        ("exact_rule.csv", ["a > 70 AND c = u"]),
        ("zero_patterns.csv.gz", ["stays > 1"]),
        ("leak_one_line.csv", ["deposit = none"]),
        ("ordered.csv", ["fair_price <= Disagree AND age_band >= 45-54"]),
    ],
)
def test_the_shortlist_tells_the_story_of_each_case(data_dir, file, expected):
    search = PatternSearch.run(editing.open_file((data_dir / "cases" / file).read_bytes(), file))
    assert search.shortlist.to_frame()["pattern"].tolist() == expected
    assert search.noise_note is None


def test_a_long_set_has_a_short_label_and_an_exact_export(data_dir):
    work = editing.open_file((data_dir / "cases" / "many_categories.csv").read_bytes(), "a.csv")
    first = PatternSearch.run(work).shortlist.patterns.take([0])
    assert len(brief_labels(first, work.names)[0]) < 80 < len(first.describe(0))
