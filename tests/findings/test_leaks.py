"""Columns that give the outcome away."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl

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
