"""A table with a column of every kind, each of which bears on the outcome."""

import copy
import datetime
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Condition
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.background import Background
from contrastlens.model.regressor import RuleRegressor
from contrastlens.model.scorecard import Rule
from contrastlens.schema.derived import DaysBetween, Month, Weekday

GRADES = ["low", "middling", "high", "top"]
JOBS = ["job_fixed", "job_free", "job_none", "job_temp"]


def every_kind(rows=2500, seed=0):
    random = np.random.default_rng(seed)
    booked = pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 200, rows), "D")
    stay, minute = random.integers(0, 40, rows), random.integers(0, 1440, rows)
    job, baskets = random.integers(0, 4, rows), random.random((rows, 4)) < 0.4
    baskets[~baskets.any(axis=1), 0] = True
    goods = np.array(["Books", "Food", "Music", "Toys"])
    X = pd.DataFrame(
        {
            "age": np.where(random.random(rows) < 0.1, np.nan, random.integers(18, 70, rows)),
            "town": random.choice(["Ayr", "<b>Bath</b>", "Cork", None], rows, p=[0.3] * 3 + [0.1]),
            "grade": pd.Categorical(random.choice(GRADES, rows), GRADES, ordered=True),
            "booked": booked,
            "visit": (booked + pd.to_timedelta(stay, "D")).where(random.random(rows) > 0.05),
            "seen": pd.Timestamp("2024-03-01", tz="America/New_York")
            + pd.to_timedelta(random.integers(0, 30 * 1440, rows), "min"),
            "clock": [datetime.time(*divmod(it, 60)) for it in minute.tolist()],
            "wait": pd.to_timedelta(random.integers(0, 60 * 24, rows), "h"),
            "bought": [";".join(goods[basket]) for basket in baskets],
            **{name: (job == at) * 1 for at, name in enumerate(JOBS)},
        }
    )
    causes = [
        (X["age"] > 50) | X["age"].isna(),
        X["town"] == "<b>Bath</b>",
        X["grade"] >= "high",
        (stay > 20) & (X["age"] <= 60),
        X["seen"].dt.day_of_week >= 5,
        minute < 480,
        X["wait"] > pd.Timedelta(days=30),
        baskets[:, 3],
        job == 3,
    ]
    score = 2.5 * np.sum(causes, axis=0) - 8.5 + random.logistic(size=rows)
    return X, pd.Series(np.where(score > 0, "bad", "good"), name="risk")


def with_rules(model, X, rules):
    """A model on the same columns with these rules, as if X had been its training rows."""
    stage = model.fitted_.stages[-1]
    weighed = tuple(Rule(tuple(rule), 1.5 - 0.9 * at, 1, 1) for at, rule in enumerate(rules))
    stage = replace(stage, scorecards=(replace(stage.scorecards[0], rules=weighed),))
    stages = (model.fitted_.stages[0], stage)
    changed = copy.copy(model)
    background = Background.count(model.conform(X)[0], stages)
    changed.fitted_ = replace(model.fitted_, stages=stages, background=background)
    return changed


@cache
def model_of_every_kind():
    return RuleClassifier(20, positive="bad", random_state=0, n_jobs=1).fit(*every_kind())


def fitted_on(table, is_amount):
    """A small model of one of ``typed_tables``, and its inputs."""
    X, y = table.drop(columns="y"), table["y"]
    if is_amount:
        noise = np.random.default_rng(0).random(len(y))
        return RuleRegressor(8, random_state=0, n_jobs=1).fit(X, 900 * (y == "yes") + noise), X
    return RuleClassifier(8, random_state=0, n_jobs=1).fit(X, y), X


def linked_rules():
    """Rules on the days between dates: beside other columns, in a chain, and on a blank."""

    def on(derived, operator, value=None):
        return Condition(derived.name, operator, value, derived)

    stay, since = DaysBetween(("booked", "visit")), DaysBetween(("visit", "seen"))
    return [
        [on(stay, ">", 20.0), Condition("age", "<=", 60.0)],
        [on(stay, "<=", 9.0), on(since, ">", -30.0), on(Weekday(("booked",)), "!=", "Monday")],
        [on(stay, "missing"), Condition("booked", ">", pd.Timestamp("2024-03-01"))],
        [on(Month(("seen",)), "=", "March"), on(Month(("visit",)), "in", ("April", "May"))],
        [Condition("age", ">", 30.0), Condition("age", "!=", 40.0)],
    ]
