"""Small files whose question could not be asked, each with its right answer."""

import io

import pandas as pd
import pytest

from contrastlens.cli import main


@pytest.mark.parametrize(
    ("file", "flags", "conditions", "hits", "rows"),
    [
        ("outcome_x_or_blank", [], {"hours > 50"}, 78, 121),
        ("rating_outcome", [], {"wait > 25"}, 103, 152),
        (
            "rating_outcome",
            ["--positive", "Dissatisfied", "--positive", "Very dissatisfied"],
            {"wait > 25"},
            103,
            152,
        ),
        (
            "two_column_tautology",
            ["--predicted", "y_pred"],
            {"camera = rear", "lux <= 200"},
            35,
            56,
        ),
    ],
)
def test_the_first_finding(data_dir, capsys, file, flags, conditions, hits, rows):
    assert main(["findings", str(data_dir / "cases" / f"{file}.csv"), *flags]) == 0
    first = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0]
    assert set(first["pattern"].split(" AND ")) == conditions
    assert (first["positive_support"], first["negative_support"]) == (hits, rows - hits)
