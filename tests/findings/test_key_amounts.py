"""Key findings of an amount, on tables whose story is known."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from tests.findings.test_key_findings import noisy, one, patterns


@pytest.fixture(scope="module")
def insured():
    rng, table = noisy(1500, columns=3)
    table["smoker"] = rng.choice(["yes", "no"], 1500, p=[0.2, 0.8])
    table["bmi"] = rng.integers(18, 45, 1500)
    smokes = table["smoker"] == "yes"
    base = np.select([smokes & (table["bmi"] > 30), smokes], [42_000, 21_000], 8000)
    return table.assign(charges=base + rng.gamma(2, 2000, 1500).round(2) - 4000)


def test_the_figures_are_those_of_the_rows(insured):
    found, charges = cl.key_findings(insured, "charges"), insured["charges"]
    assert patterns(found) == [one("smoker = yes"), one("smoker = yes", "bmi > 30")]
    for line, rows in zip(found.to_frame().itertuples(), found.matches(insured).T, strict=True):
        own = charges[rows]
        assert (line.rows, line.median) == (len(own), own.median())
        assert (line.mean, line.share) == pytest.approx((own.mean(), own.sum() / charges.sum()))
        assert (line.high - line.low) / 2 == pytest.approx(1.96 * own.sem(), rel=0.05)
    mean, overall = (f"{round(it, -1):,.0f}" for it in (found[0].value, charges.mean()))
    assert (
        found.sentence(found[0])
        == f"Where smoker is “yes”, charges average {mean} ({overall} overall)."
    )


def test_the_low_side(insured):
    found = cl.key_findings(insured, "charges", other_side=True)
    assert patterns(found)[0] == one("smoker = no") and found[0].value < insured["charges"].mean()


@pytest.mark.parametrize("kind", ["skewed", "zeros", "negative", "counts", "rating", "duration"])
def test_every_shape_of_amount_finds_its_group_and_nothing_in_noise(kind):
    rng, table = noisy(3000, columns=3)

    def amounts(lift):
        return {
            "skewed": rng.lognormal(3, 1.2, 3000) * (1 + 2 * lift),
            "zeros": (rng.random(3000) < 0.1 + 0.3 * lift) * rng.gamma(1, 200, 3000),
            "negative": rng.normal(-50 + 30 * lift, 30, 3000),
            "counts": rng.poisson(0.5 + lift, 3000),
            "rating": rng.binomial(4, 0.5 + 0.25 * lift, 3000) + 1,
            "duration": pd.to_timedelta(rng.gamma(2, 1800, 3000).round() * (1 + lift), "s"),
        }[kind]

    found = cl.key_findings(table.assign(y=amounts((table["c0"] == "p").to_numpy())), "y")
    assert patterns(found) == [one("c0 = p")]
    assert (" min" in found.sentence(found[0])) == (kind == "duration")
    assert not len(cl.key_findings(table.assign(y=amounts(0)), "y"))


@pytest.mark.parametrize("where", ["p", "q"])
def test_a_few_huge_rows_neither_make_a_finding_nor_hide_one(where):
    rng, table = noisy(300, columns=2)
    table["y"] = rng.gamma(4, 25, 300)
    huge = table.index[table["c0"] == where][:4]
    table.loc[huge, "y"] = 1e7
    assert not len(cl.key_findings(table, "y"))
    found = cl.key_findings(table.assign(y=table["y"] + 150 * (table["c0"] == "p")), "y")
    assert patterns(found) == [one("c0 = p")]
    assert "without the table's 4 huge rows, 2" in found.evidence(found[0])


def test_an_amount_per_another_is_a_ratio_of_sums():
    rng, table = noisy(2000, columns=2)
    table["visits"] = rng.geometric(0.05, 2000)
    table["orders"] = rng.binomial(table["visits"], np.where(table["c1"] == "r", 0.3, 0.1))
    found, inside = cl.key_findings(table, "orders", per="visits"), table[table["c1"] == "r"]
    assert patterns(found) == [one("c1 = r")]
    assert found[0].value == pytest.approx(inside["orders"].sum() / inside["visits"].sum())
    assert "orders per visits is 30%" in found.sentence(found[0])


def test_counts_and_groups_are_heeded(insured):
    counted = insured.head(400).assign(n=np.arange(400) % 3 + 1)
    expanded = counted.loc[counted.index.repeat(counted["n"])].drop(columns="n")
    columns = ["pattern", "rows", "mean", "share"]
    pd.testing.assert_frame_equal(
        cl.key_findings(counted, "charges", size=2, counts="n").to_frame()[columns],
        cl.key_findings(expanded, "charges", size=2, groups=False).to_frame()[columns],
    )
    rng, people = noisy(100)
    visits = people.assign(who=range(100), y=rng.gamma(2, 50, 100)).loc[np.repeat(range(100), 20)]
    assert len(cl.key_findings(visits, "y", groups=False))
    assert not len(cl.key_findings(visits, "y", groups="who"))
