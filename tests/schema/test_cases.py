"""Small tables whose right pattern is known, from the file to the pattern as it prints."""

import pandas as pd
import pytest

from contrastlens import Binarizer, Constraints, find_patterns, read_table
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.questions.question import label_rows


@pytest.mark.parametrize(
    ("file", "target", "growth", "pattern", "rows"),
    [
        ("durations.csv", "y", 9, "wait > 30 days", (307, 0)),
        ("durations.parquet", "y", 9, "wait > 30 days", (307, 0)),
        ("time_of_day.csv", "severe", 9, "time <= 05:59", (37, 0)),
        ("unix_seconds.csv", "funded", 9, "launched_at > 2021-06-01", (34, 0)),
        ("two_dates.csv", "missed", 1, "days from booked to visit > 20", (254, 171)),
        ("multi_select.csv", "returned", 9, "bought includes Toys", (52, 0)),
        ("numeric_codes.csv", "lost", 9, "reason_id in {3, 11, 17}", (54, 3)),
        ("open_ended_date.csv", "y", 9, "ends > 2099-12-31", (49, 2)),
        ("ordered.csv", "left", 9, "fair_price <= Disagree AND age_band >= 45-54", (143, 10)),
    ],
)
def test_the_planted_pattern_has_the_most_support(data_dir, file, target, growth, pattern, rows):
    table = read_table(data_dir / "cases" / file).frame
    limits = Constraints(min_support=5, min_growth=growth, max_length=2)
    found = find_patterns(
        table, target, "yes", limits, binarizer=Binarizer(**RICH_ITEMS)
    ).to_frame()
    best = found.loc[found["positive_support"].idxmax()]
    assert (best["pattern"], best["positive_support"], best["negative_support"]) == (pattern, *rows)


def test_a_class_of_durations_is_split_in_its_unit():
    table = pd.DataFrame({"wait": pd.to_timedelta(range(60), "D"), "x": 1})
    assert label_rows(table, "wait", "> 30 days").class_sizes == (29, 31)
