"""Groups, copies, counts and drift are found unasked, and only where they are."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from benchmarks.grouped_tables import customers
from contrastlens.validation.copies import find_copies
from contrastlens.validation.counts import guess_counts
from contrastlens.validation.groups import guess_groups
from contrastlens.validation.structure import RowStructure, row_structure
from contrastlens.validation.timeline import find_timeline


@pytest.mark.parametrize(
    ("name", "spelling", "noun"),
    [
        ("customer_id", int, "customers"),
        ("PatientNbr", int, "patients"),
        ("custid", float, "customers"),
        ("machine", "press {}".format, "machines"),
        ("company_key", int, "companies"),
        ("ID", int, "groups"),
        ("loan_id", int, "loans"),
        ("patient_code", int, "patients"),
        ("username", "anon{}".format, "users"),
        ("Kunde", "K-{}".format, "groups"),
    ],
)
def test_an_id_that_repeats_is_found(name, spelling, noun):
    table = customers(0, "uneven")
    table[name] = table.pop("customer_id").map(spelling)
    assert guess_groups(table.sample(frac=1, random_state=0), "churn") == name
    assert row_structure(table, name).counted(2) == f"2 {noun}"


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("region", lambda rng: rng.integers(0, 40, 2000).astype(str)),
        ("store_id", lambda rng: rng.integers(0, 30, 2000)),
        ("reason_id", lambda rng: rng.integers(0, 300, 2000)),
        ("branch", lambda rng: [f"B{n}" for n in rng.integers(0, 300, 2000)]),
        ("customers", lambda rng: rng.integers(0, 300, 2000)),
        ("patient_age", lambda rng: rng.integers(0, 90, 2000)),
        ("subject", lambda rng: rng.choice(["maths", "art", "music"], 2000)),
        (
            "company",
            lambda rng: [f"firm {n}" if n < 60 else "none" for n in rng.random(2000) * 600 // 1],
        ),
        ("customer_id", lambda rng: [*range(1990), *range(10)]),
    ],
)
def test_a_category_or_a_measure_is_no_group(name, values):
    rng = np.random.default_rng(0)
    assert guess_groups(pd.DataFrame({name: values(rng), "x": rng.random(2000)})) is None


def test_a_leading_column_is_known_by_what_is_fixed_within_it():
    table = customers(0).rename(columns={"customer_id": "kunde"})
    assert guess_groups(table) == "kunde"
    assert guess_groups(table.drop(columns="kunde")) is None


def test_of_nested_ids_the_person_is_taken():
    assert guess_groups(customers(0).assign(order_id=np.arange(1600) // 2)) == "customer_id"


def test_a_call_without_groups_warns_of_them(recwarn):
    table = customers(0)
    cl.hold_out(table, "churn", "yes", groups=False)
    cl.hold_out(table, "churn", "yes", groups="customer_id")
    assert not recwarn
    with pytest.warns(UserWarning, match="pass groups='customer_id'") as caught:
        cl.hold_out(table, "churn", "yes")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("has_new_ids", [False, True])
def test_copies_stay_together_and_are_named(samples, has_new_ids):
    loans = pd.read_csv(samples / "german_credit.csv")
    table = pd.concat([loans, loans[loans["risk"] == "bad"]])
    table = table.assign(loan_id=range(len(table))) if has_new_ids else table
    search, held = cl.hold_out(table, "risk", "bad")
    assert not set(search.index) & set(held.index)
    assert "row 1,001, of row 2)" in row_structure(table.reset_index(drop=True)[1:]).notes[0]
    assert (
        row_structure(table)
        .notes[0]
        .startswith("300 rows are exact copies of others (the first is row 1,001, of row 2).")
    )


@pytest.mark.parametrize("n_columns", [3, 12, 16])
def test_equal_rows_of_categories_are_natural(n_columns):
    rng = np.random.default_rng(0)
    leaning = rng.choice([0.1, 0.9], (1500, 1))  # alike columns make equal rows far more common
    votes = pd.DataFrame(rng.random((1500, n_columns)) < leaning)
    assert votes.duplicated().sum() > 300 and find_copies(votes) is None


def accounts(rng, rows=2000):
    table = pd.DataFrame(rng.integers(1, 100, (rows, 8))).add_prefix("m")
    return table.assign(bad=rng.random(rows) < np.where(table["m0"] > 60, 0.6, 0.15))


@pytest.mark.parametrize("share_bad", [0, 0.4])
def test_a_crowd_of_equal_rows_is_no_oversampling(share_bad):
    rng = np.random.default_rng(0)
    table = accounts(rng)
    table.iloc[:200, :8], table.iloc[:200, 8] = -9, rng.random(200) < share_bad
    assert find_copies(table.iloc[:, :8], table["bad"]) is None
    table = pd.concat([table, table[200:500]])
    copies = find_copies(table.iloc[:, :8], table["bad"])
    assert copies.tolist() == [*range(2000), *range(200, 500)]


def test_equal_rows_with_different_outcomes_are_no_copies():
    rng = np.random.default_rng(0)
    profiles = accounts(rng, 100).loc[np.arange(100).repeat(30)]
    outcome = profiles.pop("bad")
    assert find_copies(profiles, outcome) is not None
    assert find_copies(profiles, rng.random(3000) < 0.1) is None


def raises_an_alarm(frame, target):
    return bool(guess_groups(frame) or guess_counts(frame, target)) or (
        find_copies(frame) is not None
    )


def test_the_samples_raise_no_alarm(samples):
    frames = [cl.read_table(path).frame for path in samples.glob("*.csv")]
    assert len(frames) >= 4 and not any(raises_an_alarm(frame, "") for frame in frames)


def test_the_analysts_tables_raise_no_alarm(data_dir):
    tasks = pd.read_csv(data_dir / "analyst/tasks.csv").to_numpy()
    alarms = [raises_an_alarm(cl.read_table(data_dir / file).frame, y) for file, y, _ in tasks]
    assert alarms == [False] * 14


def test_a_tallied_table_is_noticed():
    table = customers(0)
    tallied = table.groupby(["region", "plan", "churn"]).size().reset_index(name="Freq")
    assert guess_counts(tallied, "churn") == "Freq"
    assert guess_counts(table.rename(columns={"tenure": "count"}), "churn") is None


def timeline_of(chance, rng):
    dates = pd.DataFrame({"opened": pd.date_range("2024", periods=3000, freq="3h", tz="CET")})
    order = rng.permutation(3000)
    y = rng.random(3000) < chance
    return find_timeline(dates.iloc[order], y[order], RowStructure(3000)), order


def test_drift_is_noted_and_luck_is_not():
    rng = np.random.default_rng(0)
    assert "drifts along 'opened'" in timeline_of(np.linspace(0.2, 0.4, 3000), rng)[0].drift_note
    assert not any(timeline_of(0.3, rng)[0].drift_note for _ in range(20))


@pytest.mark.parametrize(
    ("acts", "occurs", "verdict"),
    [
        (slice(None), slice(None), "steady"),
        (slice(1800, None), slice(None), "new"),
        (slice(None), slice(2000, None), "new"),
        (slice(2000), slice(None), "fading"),
        (slice(None), slice(1000, 2000), "fading"),
    ],
)
def test_a_pattern_is_steady_new_or_fading(acts, occurs, verdict):
    rng = np.random.default_rng(0)
    matches, effect = np.zeros(3000, dtype=bool), np.zeros(3000)
    matches[occurs], effect[acts] = (rng.random(3000) < 0.2)[occurs], 0.4
    timeline, order = timeline_of(np.linspace(0.15, 0.3, 3000) + effect * matches, rng)
    trend = timeline.trend(matches[order])
    assert trend.verdict == verdict
    assert trend.periods["rows"].tolist() == matches.reshape(8, -1).sum(axis=1).tolist()
    assert trend.periods["start"][0] == pd.Timestamp("2024", tz="CET")


@pytest.mark.parametrize(("factor", "other_side"), [(2, False), (0.5, True)])
@pytest.mark.parametrize(("until", "verdict"), [(3000, "steady"), (1500, "fading")])
def test_an_amount_has_a_trend_of_means(factor, other_side, until, verdict):
    rng = np.random.default_rng(0)
    dates = pd.DataFrame({"sold": pd.date_range("2024", periods=3000, freq="3h")})
    matches = rng.random(3000) < 0.2
    price = rng.lognormal(3, 0.5, 3000) * np.where(matches & (dates.index < until), factor, 1)
    trend = find_timeline(dates, price, RowStructure(3000)).trend(matches, other_side)
    assert trend.words() == f"{verdict} along sold"
    assert trend.periods["rate"][0] == pytest.approx(price[:375][matches[:375]].mean())
