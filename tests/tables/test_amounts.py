"""Numbers as labs and logs write them: limits, mixed units, thousands and millions."""

import random

import numpy as np
import pytest

from contrastlens import RuleClassifier, read_table
from contrastlens.questions.amounts import Unit
from contrastlens.schema.cells import Cells, trimmed
from contrastlens.schema.parsing.numbers import parse_number, read_numbers
from tests.tables.reading import cells, read_column, says

MANY = [str(n) for n in range(100, 130)]


def values(written, **overrides):
    return cells(read_column(written, **overrides))["x"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["<1.0", "1.1", "2.5", "7.5", ">60"], [0.9, 1.1, 2.5, 7.5, 60.1]),
        (["< 0,05", "0,1", "0,25"], [0.049, 0.1, 0.25]),
        (["0", "1", "2", "≥3"], [0, 1, 2, 3]),
        (["<=-2", "1", "2", "3", ">= 4"], [-2, 1, 2, 3, 4]),
        (["<5"] * 90 + ["6", "7"], [4.9] * 90 + [6, 7]),
        (["<0.5 mg/L", "1.5 mg/L", "2 mg/L", "3 mg/L"], [0.49, 1.5, 2, 3]),
        ([*MANY, "130+"], list(range(100, 131))),
        (["900 MB", "1.1 GB", "20MB", "512 kb"], [900, 1100, 20, 0.512]),
        (["500 g", "1.5 kg", "2 Kg", "3 kg"], [0.5, 1.5, 2, 3]),
        (["1.8 m", "175 cm", "160cm", "6 ft"], [180, 175, 160, 182.88]),
        (["5 mW", "2 W", "3 W", "1 MW"], [0.005, 2, 3, 1e6]),
        (["900", "1.8K", "2M", "12k", "3B"], [900, 1800, 2e6, 12_000, 3e9]),
        (["900", "1.8 K", "2 K"], [900, 1800, 2000]),
        (["800k", "1.5m", "950"], [800_000, 1_500_000, 950]),
        (["$1.2M", "$900", "$3 bn", "5 USD"], [1_200_000, 900, 3e9, 5]),
        (["15ms", "2.5ms", "40ms"], [15, 2.5, 40]),
        (["1.5s", "2s", "30s"], [1.5, 2, 30]),
        (["≦5", "7.5", "8", "=>9", "6"], [5, 7.5, 8, 9, 6]),
        (["90 mg/dL", "1.2 g/L", "85.5mg/dl"], [90, 120, 85.5]),
        (["1.5 V", "500 mV", "3 V"], [1.5, 0.5, 3]),
        (["273.5 K", "300 K", "310 K"], [273.5, 300, 310]),
    ],
)
def test_read_as_what_they_mean(written, expected):
    table = read_column(written)
    assert (cells(table)["x"], table.warnings) == (expected, [])
    like = table.schema
    assert [values([text], like=like)[0] for text in written[-5:]] == expected[-5:]


@pytest.mark.parametrize(
    "written",
    [
        ["<=50K", ">50K"],
        ["<30", ">30", "NO"],
        ["<5", "5-10", "10-20", ">20"],
        ["2K", "4K", "8K"],
        ["< 1 year", "1 year", *(f"{n} years" for n in range(2, 10)), "10+ years"],
        ["6 months", "1 year", "2 years"],
        ["20s", "30s", "40s", "50s"],
        ["1h", "6h", "24h"],
        ["+4930123456", "+4930123457"],
        [*MANY, *(f"PC 17{n}" for n in range(12))],
        [*MANY, *(f"{n}B" for n in range(12))],
    ],
)
def test_names_that_look_like_amounts_are_left_alone(written):
    assert values(written) == written


def test_mostly_numbers_are_numbers_whatever_stands_among_them():
    remarks = [f"see note {letter}" for letter in "abcdefghijkl"] + ["10-20", "ca. 5"] * 4
    table = read_column(MANY + remarks)
    assert cells(table)["x"] == [*range(100, 130), *[None] * 20]
    assert says(table.warnings, "20 cells", "became blank")


def test_prices_in_bulk_are_those_read_one_by_one():
    rng = random.Random(0)
    pieces = ["1", "0", "25", "500", "500", ",", ",", ".", "."]
    digits = {"".join(rng.choices(pieces, k=rng.randint(1, 7))) for _ in range(2000)}
    for form in ("${}", "{} €", "{}%", "{}"):
        texts = [form.format(it) for it in sorted(digits)]
        readings = read_numbers(Cells.of(trimmed(texts))).readings
        expected = np.array([parse_number(it)[:2] for it in texts]).T
        np.testing.assert_array_equal([readings.first, readings.second], expected)


def test_many_numbers_beside_one_frequent_remark_are_numbers():
    table = read_column([n / 4 for n in range(150)] + ["pending"] * 300)
    assert table.frame["x"].count() == 150 and says(table.warnings, "'pending'", "blank")


def test_a_few_numbers_beside_an_answer_are_a_scale():
    column = read_column(["10", "2", "1", "Don't know"] * 5).schema["x"]
    assert (column.kind, column.order) == ("ordered", ("1", "2", "10"))


def test_new_data_is_put_in_the_unit_of_training():
    like = read_column(["1.5 kg", "2 kg", "3 kg"]).schema
    new = read_column(["500 g", "250 g", "9 cm"], like=like)
    assert cells(new)["x"] == [0.5, 0.25, None]
    assert says(new.warnings, "'9 cm'")
    unaware = read_column(["500.5 g", "250 g", "100 g"]).frame
    assert like.conform(unaware)[0]["x"].tolist() == [0.5005, 0.25, 0.1]


@pytest.mark.parametrize(
    ("written", "value", "plain", "rough"),
    [
        ("${}", 32_054.2, "$32,054", "$32,050"),
        ("{} €", -12.34, "-€12.34", "-€12.34"),
        ("{} CHF", 0.0042, "0.0042 CHF", "0.0042 CHF"),
        ("{}%", 8.9049, "8.9%", "8.9%"),
        ("{} MB", 499.96, "500 MB", "500 MB"),
        ("{} days 01:00:00", 7500, "2 h 5 min", "2 h 5 min"),
        ("{}", 1.23456e-12, "1.23e-12", "1.23e-12"),
    ],
)
def test_an_amount_is_printed_in_the_terms_of_its_column(written, value, plain, rough):
    table = read_column(map(written.format, MANY))
    for frame in (table.frame[5:], table.schema.conform(table.frame)[0]):
        unit = Unit.of(frame["x"])
        assert (unit.format(value), unit.format(value, rough=True)) == (plain, rough)


def test_a_value_under_the_limit_scores_as_a_low_one(data_dir):
    train = read_table(data_dir / "cases" / "limit_values_few.csv").frame
    model = RuleClassifier(random_state=0).fit(train[["crp"]], train["admitted"])
    new = read_table(b"crp\n<1.0\n1.1\n>60\n", like=model.column_types_).frame
    under, low, over = model.predict_proba(new)[:, 1]
    assert under == low < 0.2 < 0.5 < over


def test_cases(data_dir):
    def frame(name):
        return read_table(data_dir / "cases" / name).frame

    assert frame("limit_values_few.csv")["crp"].notna().all()
    for name, rows, outcome, expected in (
        ("limit_values_many.csv", "crp > 30", "admitted", (49, 54)),
        ("mixed_units.csv", "size > 500", "failed", (49, 57)),
    ):
        outcomes = frame(name).query(rows)[outcome]
        assert ((outcomes == "yes").sum(), len(outcomes)) == expected
