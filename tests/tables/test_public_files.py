"""Real files, byte for byte as they were published."""

import json

import pandas as pd
import pytest

from contrastlens.tables import read_table
from tests.tables.reading import cells


@pytest.mark.parametrize(
    ("file", "shape", "label", "value", "count", "numbers"),
    [
        ("titanic_train.csv", (891, 12), "Survived", 1, 342, 7),
        ("telco_churn.csv", (7043, 21), "Churn", "Yes", 1869, 4),
        ("emp_attrition.csv", (1470, 35), "Attrition", "Yes", 237, 26),
        ("winequality.csv", (6497, 13), "color", 0, 1599, 13),
        ("watermelon_gbk.csv", (17, 9), "好瓜", "是", 8, 2),
        ("hypothyroid.data", (3163, 26), "column_1", "hypothyroid", 151, 7),
        ("ai4i2020.csv", (10000, 14), "Machine failure", 1, 339, 12),
        ("loansData.csv", (2500, 15), "Loan.Length", "60 months", 548, 9),
        ("tiny_Endometrium_Uterus.csv", (183, 3002), "Tissue", "Endometrium", 61, 3001),
        ("Bank_Personal_Loan_Modelling.xlsx", (5000, 14), "Personal Loan", 1, 480, 14),
    ],
)
def test_messy(data_dir, file, shape, label, value, count, numbers):
    table = read_table(data_dir / "messy" / file)
    assert table.frame.shape == shape
    assert (table.frame[label] == value).sum() == count
    assert list(table.column_types.values()).count("number") == numbers
    assert len(table.warnings) == (file in ("watermelon_gbk.csv", "hypothyroid.data"))


@pytest.mark.parametrize(
    ("file", "settings"),
    [
        ("messy/titanic_train.csv", {"converters": {"Name": str.strip}}),
        ("messy/telco_churn.csv", {"na_values": [" "]}),
        ("messy/emp_attrition.csv", {}),
        ("messy/winequality.csv", {"sep": ";", "decimal": ","}),
        ("tables/adult.csv", {"na_values": ["?"]}),
        ("tables/mushroom.csv", {"na_values": ["?"]}),
    ],
)
def test_same_cells_as_pandas_when_it_is_told_the_form(data_dir, file, settings):
    expected = pd.read_csv(data_dir / file, **settings)
    pd.testing.assert_frame_equal(read_table(data_dir / file).frame, expected, rtol=1e-14)


def test_percentages_are_numbers_and_ranges_are_not_dates(data_dir):
    first = read_table(data_dir / "messy/loansData.csv").frame.iloc[0]
    assert (first["Interest.Rate"], first["FICO.Range"]) == (8.9, "735-739")


def test_csv_spectrum(data_dir):
    files = sorted((data_dir / "csv-spectrum/csvs").glob("*.csv"))
    assert files
    for file in files:
        rows = json.loads((file.parent.parent / "json" / f"{file.stem}.json").read_bytes())
        expected = {name: [row[name] or None for row in rows] for name in rows[0]}
        found = {
            name: [None if x is None else x if isinstance(x, str) else f"{x:g}" for x in column]
            for name, column in cells(read_table(file)).items()
        }
        assert found == expected, file.name
