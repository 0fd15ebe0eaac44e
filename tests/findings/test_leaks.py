"""Columns that give the outcome away."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.findings.leaks import find_leaks
from contrastlens.items.features import usable_features
from contrastlens.questions.question import Question

ROWS = 3000


@pytest.fixture
def bookings():
    rng = np.random.default_rng(0)
    deposit = rng.choice(["none", "full"], ROWS)
    arrival = pd.Timestamp("2022-01-01") + pd.to_timedelta(rng.integers(0, 730, ROWS), "D")
    canceled = rng.random(ROWS) < np.where(deposit == "none", 0.25, 0.05)
    shift = np.where(canceled, -rng.integers(1, 200, ROWS), rng.integers(0, 8, ROWS))
    return pd.DataFrame(
        {
            "deposit": deposit,
            "status_date": arrival + pd.to_timedelta(shift, "D"),
            "arrival": arrival,
            "canceled": canceled,
        }
    )


def findings(table, **options):
    return cl.key_findings(table, "canceled", True, groups=False, **options)


LEAKS = {
    "a copy": lambda y: np.where(y, "Canceled", "Stayed"),
    "an amount": lambda y: y * np.arange(1, ROWS + 1) * 1.5,
    "a blank": lambda y: pd.Series(np.arange(ROWS) % 7).where(y),
    "one of several causes": lambda y: (y & (np.arange(ROWS) % 4 == 0)) * 1,
}


@pytest.mark.parametrize("make", LEAKS.values(), ids=LEAKS)
def test_a_leak_is_named_set_aside_and_put_back(bookings, make):
    table = bookings[["deposit", "canceled"]].assign(after=make(bookings["canceled"]))
    found = findings(table)
    assert list(found.set_aside) == ["after"] and "'after'" in found.notes[0]
    assert list(map(str, found)) == ["deposit = none"]
    assert any("after" in str(it) for it in findings(table, allow=["after"]))


def test_a_status_date_leaks_together_with_another_date(bookings):
    found = findings(bookings)
    assert list(found.set_aside) == ["status_date"] and "'arrival'" in found.notes[0]
    assert list(map(str, found)) == ["deposit = none"]


def test_a_status_date_leaks_together_with_a_year_and_a_month(bookings):
    arrival = bookings.pop("arrival").dt
    found = findings(bookings.assign(year=arrival.year, month=arrival.month_name()))
    assert list(found.set_aside) == ["status_date"]
    assert "'year' and 'month'" in found.notes[0]


def test_the_only_thing_to_tell_stays_with_a_warning_unless_it_restates_the_outcome():
    wait = np.arange(200) % 60
    table = pd.DataFrame({"wait": wait, "other": np.arange(200) % 7, "canceled": wait > 30})
    found = findings(table)
    assert list(map(str, found)) == ["wait > 30"] and not found.set_aside
    assert "known only after the outcome" in found.notes[0]
    assert list(findings(table.assign(wait=np.where(wait > 30, "a", "b"))).set_aside) == ["wait"]


def test_the_pure_tail_of_a_measurement_is_no_leak(bookings):
    price = np.arange(ROWS) % 500
    table = bookings[["deposit"]].assign(price=price, canceled=bookings["canceled"] | (price > 480))
    found = findings(table)
    assert not found.set_aside and "price > 480" in map(str, found)


def leaks_in(table, target, positive=None, **question):
    rows = Question(target, positive, groups=False, **question).ask(table)
    return find_leaks(usable_features(rows.features, rows.is_target), rows)


def with_a_driver(rate, rows=1500):
    rng = np.random.default_rng(1)
    seats = rng.integers(1, 100, rows)
    won = rng.random(rows) < rate * np.where(seats > 60, 1.6, 0.6)
    return pd.DataFrame({"seats": seats, "noise": rng.normal(size=rows), "won": won}), won, rng


RESTATING = {
    "filled in for most": lambda y, rng: np.where(
        y & (rng.random(len(y)) < 0.8), rng.integers(100, 9000, len(y)), np.nan
    ),
    "a range": lambda y, rng: np.where(
        y, rng.choice([8, 9], len(y)), rng.choice([1, 2, 6, 7, 10], len(y))
    ),
    "scattered codes": lambda y, rng: rng.choice([2, 4, 6], len(y)) + y,
    "a set": lambda y, rng: np.where(
        y, rng.choice(list("aeiou"), len(y)), rng.choice(list("bcdfghj"), len(y))
    ),
    "a last date": lambda y, rng: (
        pd.Timestamp("2024-12-31") - pd.to_timedelta(y * rng.integers(31, 600, len(y)), "D")
    ),
}


@pytest.mark.parametrize("rate", [0.05, 0.4, 0.6])
@pytest.mark.parametrize("make", RESTATING.values(), ids=RESTATING)
def test_a_column_that_restates_the_class_is_caught_in_any_shape(make, rate):
    table, won, rng = with_a_driver(rate)
    leaks = leaks_in(table.assign(after=make(won, rng)), "won", True)
    assert list(leaks.set_aside) == ["after"] and not leaks.causes


@pytest.mark.parametrize(
    ("cell", "clause"), [(np.nan, "ratio is blank"), (np.inf, "ratio is above 100")]
)
def test_a_leak_is_told_in_words(cell, clause):
    won = np.arange(200) % 3 == 0
    table = pd.DataFrame({"ratio": np.where(won, cell, np.arange(200) % 91), "won": won})
    assert f"67 of the 67 rows where {clause} are" in leaks_in(table, "won", True).suspects["ratio"]


def test_what_may_be_a_cause_is_one_line_with_a_way_back():
    table, won, rng = with_a_driver(0.42)
    ever = won | (rng.random(len(won)) < 0.06)
    (cause,) = leaks_in(table.assign(ever=ever * 1), "won", True).causes
    assert (str(cause.condition), cause.rows) == ("ever = 1", ever.sum())
    assert cause.mean == pytest.approx(won[ever].mean())
    assert cause.note.remedy.changes == {"allowed_leaks": ("ever",)}


def test_classes_that_differ_in_everything_and_exact_rules_are_left_alone():
    rng = np.random.default_rng(0)
    is_big = np.arange(150) < 50
    gaps = {"petal": 12, "stem": 10, "sepal": 3, "leaf": 2}
    plants = pd.DataFrame({name: rng.normal(gap * is_big) for name, gap in gaps.items()})
    assert not leaks_in(plants.assign(big=is_big), "big", True).found
    a, c = rng.integers(0, 100, 2000), rng.choice(["u", "v"], 2000, p=[0.93, 0.07])
    assert not leaks_in(pd.DataFrame({"a": a, "c": c, "y": (a > 70) & (c == "u")}), "y", True).found


def test_a_sample_does_not_make_a_rare_class_look_pure():
    rows = np.arange(400_000)
    table = pd.DataFrame({"flag": (rows < 60) * 1, "y": (rows < 40) | (rows % 4000 == 99)})
    assert not leaks_in(table, "y", True).found


@pytest.fixture
def sales():
    rng = np.random.default_rng(0)
    carat, smoker = rng.lognormal(0, 0.5, ROWS).round(2), rng.random(ROWS) < 0.2
    price = (3000 * carat**1.7 * (1 + 3 * smoker) * rng.lognormal(0, 0.1, ROWS)).round()
    other = rng.integers(1, 500, ROWS) * 1.0
    return pd.DataFrame({"carat": carat, "smoker": smoker, "other": other, "price": price})


FORMS = {
    "its logarithm": lambda t: np.log(t.price).round(2),
    "its bands": lambda t: pd.qcut(t.price, 4, labels=list("qazw")).astype(str),
    "a flag": lambda t: (t.price > 20_000) * 1,
    "filled in above a bar": lambda t: t.other.where(t.price > 5000) % 7,
    "another currency": lambda t: t.price * (1.1 + t.other / 50_000),
    "a total": lambda t: t.price + 20 * t.other,
    "a price per unit": lambda t: (t.price / t.carat).round(2),
}


@pytest.mark.parametrize("make", FORMS.values(), ids=FORMS)
def test_an_amount_in_another_form_is_set_aside_and_its_drivers_stay(sales, make):
    table = sales.assign(after=make(sales), other=20 * sales.other)
    assert list(leaks_in(table, "price").set_aside) == ["after"]


def test_the_parts_of_a_total_are_set_aside_despite_slips(sales):
    total = sales.price + 10 * sales.other + 500 * (np.arange(ROWS) % 100 == 0)
    leaks = leaks_in(sales.assign(other=10 * sales.other, total=total), "total")
    assert set(leaks.set_aside) == {"price", "other"}


def test_leaks_of_a_ratio_and_of_compared_sides(sales):
    table = sales.assign(rate=(sales.price / sales.other).round(1), log=np.log(sales.price))
    assert set(leaks_in(table, "price", per="other").set_aside) == {"rate", "log"}
    assert list(leaks_in(table.drop(columns="rate"), "price", by="smoker").set_aside) == ["log"]


def test_a_driver_that_parts_an_amount_into_clusters_is_no_band(sales):
    fee = 100 + 80 * sales.smoker + np.random.default_rng(1).normal(0, 5, ROWS)
    assert not leaks_in(sales.drop(columns="price").assign(fee=fee), "fee").found


def test_a_measurement_that_all_but_fixes_an_amount_may_be_its_cause(sales):
    fare = 3 * sales.other + np.random.default_rng(1).normal(0, 12, ROWS)
    table = sales[["other", "carat"]].assign(fare=fare)
    assert [it.is_set_aside for it in leaks_in(table, "fare").found] == [False]
    (cause,) = leaks_in(table.assign(far=sales.other + 100 * sales.carat), "fare").causes
    assert (str(cause.condition), cause.mean) == ("other > 200", pytest.approx(1050, abs=15))
