"""An amount is explained, changed and scored in its own unit; and so is a model of some rows."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses.scoring import read_for, score_table
from contrastlens.cli import main
from contrastlens.model.explaining.reasons import top_reasons
from contrastlens.plots.explaining import way_figure

NORTH = cl.Condition("region", "=", "north")


@pytest.fixture(scope="module")
def claims():
    random = np.random.default_rng(0)
    X = pd.DataFrame(
        {
            "smoker": random.choice(["no", "yes"], 600, p=[0.8, 0.2]),
            "age": random.integers(20, 40, 600),
            "region": random.choice(["north", "south"], 600),
        }
    )
    y = 1000 + 20_000 * (X["smoker"] == "yes") + 5000 * (X["age"] > 30) + random.integers(0, 9, 600)
    return X, y.map("${:,}".format).rename("cost"), y.mean()


@pytest.fixture(scope="module")
def model(claims):
    return cl.RuleRegressor(random_state=0, n_jobs=1).fit(*claims[:2])


def person(smoker="yes", age=25, **more):
    return pd.DataFrame({"smoker": [smoker], "age": [age], **more})


def test_the_reasons_lead_from_the_mean_to_the_prediction(model, claims):
    explanation, (predicted,) = cl.explain_row(model, person()), model.predict(person())
    (top,) = explanation.waterfalls
    assert top.reasons[0].before == pytest.approx(claims[2])
    assert top.reasons[-1].after == pytest.approx(predicted) == explanation.value
    assert [it.contribution for it in top.reasons[:2]] == pytest.approx(
        model.explain_columns(person())[["smoker", "age"]].iloc[0].tolist()
    )
    assert explanation.sentence == (
        f"The model predicts ${predicted:,.0f} for cost, against a mean of ${claims[2]:,.0f}. "
        "The main reason is that smoker is “yes”."
    )
    why = top_reasons(model, pd.concat([person(), person("no")]))["why_1"]
    assert why.str.extract(r"“(\w+)” \((.)\$[\d,]+\)").to_numpy().tolist() == [
        ["yes", "+"],
        ["no", "-"],
    ]


def test_they_still_add_up_where_the_prediction_is_kept_in_range(model, database):
    kept = model.with_size(model.max_rules)
    kept.fitted_ = replace(kept.fitted_, outcome=replace(model.amount_, low=2000.0, high=22_000.0))
    for row, end in ((person(age=35), 22_000), (person("no"), 2000)):
        (top,) = cl.explain_row(kept, row).waterfalls
        assert top.by_column()[-1][1] == pytest.approx(end) == top.by_rule()[-1][1]
        total = kept.explain_columns(row).sum(axis=None) + kept.typical_score_
        assert total == pytest.approx(end)
        database.store(row.assign(region="north"))
        assert database.select(cl.model_sql(kept))["model_prediction"].item() == end


@pytest.mark.parametrize("wanted", [None, 500, 4000, "$7,000", 24_000, 90_000])
def test_the_smallest_change_reaches_a_value_with_the_fewest_edits(model, claims, wanted):
    rows = pd.DataFrame(itertools.product(["no", "yes"], range(20, 40)), columns=["smoker", "age"])
    goal, (now,) = {None: claims[2], "$7,000": 7000}.get(wanted, wanted), model.predict(person())
    reaching = rows[(model.predict(rows) - goal) * (goal - now) >= 0]
    edits = (reaching != person().iloc[0]).sum(axis=1)
    changes = cl.smallest_changes(model, person(), wanted=wanted)
    assert {len(it.edits) for it in changes} == ({edits.min()} if len(edits) else set())
    for change in changes:
        after = person(**{it.column: it.new for it in change.edits})
        assert change.label == model.predict(after)[0]
        assert change.sentence.endswith(f"would predict ${change.label:,.0f} for cost.")


def test_the_commands(model, tmp_path, capsys):
    model.save(saved := str(tmp_path / "model.json"))
    person().to_csv(new := str(tmp_path / "new.csv"), index=False)
    assert main(["predict", saved, new]) == 0
    assert float(capsys.readouterr().out.splitlines()[1].split(",")[0]) == model.predict(person())
    assert main(["explain", saved, new, "--row", "1", "--reach", "$24,000"]) == 0
    assert "If age were 31 instead of 25, the model would predict $2" in capsys.readouterr().out
    assert main(["explain", saved, new, "--row", "1", "--reach", "much"]) == 2


def test_a_row_that_the_model_is_not_about_is_marked_everywhere(model, database):
    model, scope = model.fitted_within([NORTH]), "only about rows where region is “north”."
    rows = pd.concat([person(region=[it]) for it in ("north", "south", None)], ignore_index=True)
    notes = [cl.explain_row(model, rows.iloc[[at]]).notes for at in range(3)]
    assert [scope in "".join(it) for it in notes] == [False, True, True]

    def score(frame):
        return score_table(model, read_for(model, frame.to_csv(index=False).encode(), "new.csv"))

    scored, (note,) = score(rows)
    assert scored["model_applies"].tolist() == [True, False, False]
    assert scope in note and "2 of 3 rows" in note
    assert score(rows[:1])[1] == []
    assert "no column 'region'" in score(person())[1][0]

    database.store(rows)
    assert scope in cl.model_sql(model)
    assert database.select(cl.model_sql(model))["model_applies"].tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("outcome", "per", "wanted", "said"),
    [
        (lambda it: pd.to_timedelta(30 + 120 * it, "min"), None, "1 h", "2 h 30 min for y"),
        (lambda it: 1 + 5 * it, np.full(600, 10), "20%", "60% for y per unit"),
        (lambda it: 1e-12 * (1 + it), None, 1.5e-12, "2e-12 for y"),
    ],
)
def test_durations_shares_and_tiny_amounts(claims, outcome, per, wanted, said):
    X = claims[0][["smoker"]]
    y = outcome(1 * (X["smoker"] == "yes")).rename("y")
    model = cl.RuleRegressor(random_state=0, n_jobs=1).fit(X, y, per=per)
    explanation = cl.explain_row(model, person())
    assert said in explanation.sentence and "reason is that smoker" in explanation.sentence
    (change,) = cl.smallest_changes(model, person(), wanted=wanted)
    assert change.edits[0].new == "no"
    (top,) = explanation.waterfalls
    ticks = way_figure(top.by_column(), top.yardstick, ("red", "blue")).layout.xaxis.ticktext
    assert 1 <= len(set(ticks)) == len(ticks) <= 4


def test_a_model_without_rules_predicts_the_mean(model, claims, database):
    bare = model.with_size(0)
    assert cl.explain_row(bare, person()).value == pytest.approx(claims[2])
    assert cl.smallest_changes(bare, person(), wanted=1) == []
    database.store(person())
    assert database.select(cl.model_sql(bare))["model_prediction"][0] == pytest.approx(claims[2])
