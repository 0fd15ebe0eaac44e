import numpy as np
import pandas as pd
import pytest

from contrastlens.model.classifier import RuleClassifier


@pytest.fixture(scope="session")
def loans():
    """Numbers, text, dates and blanks, with an outcome that depends on all of them."""
    random, n = np.random.default_rng(0), 900
    X = pd.DataFrame(
        {
            "loan_id": np.arange(n) + 5000,
            "age": random.integers(18, 40, n),
            "rate": random.integers(10, 40, n) / 10,
            "housing": random.choice(["own", "rent", "parents' flat"], n),
            "opened": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 20, n), "D"),
            "noise": random.normal(size=n),
        },
        index=random.permutation(n) + 100,
    )
    X.loc[random.random(n) < 0.15, "rate"] = np.nan
    X.loc[random.random(n) < 0.05, "housing"] = None
    score = (
        -3.0
        + 4.5 * ((X["age"] <= 27) & (X["housing"] == "rent"))
        + 2.0 * (X["rate"] > 3)
        + 2.5 * X["rate"].isna()
        + 1.5 * (X["opened"] > "2024-01-13")
    )
    is_bad = random.random(n) < 1 / (1 + np.exp(-score))
    return X, pd.Series(np.where(is_bad, "bad", "good"), index=X.index, name="risk")


@pytest.fixture(scope="session")
def loan_model(loans):
    return RuleClassifier(positive="bad", random_state=0, n_jobs=1).fit(*loans)


@pytest.fixture(scope="session")
def penguins(samples):
    X = pd.read_csv(samples / "penguins.csv")
    return X, X.pop("species")


@pytest.fixture(scope="session")
def penguin_model(penguins):
    return RuleClassifier(random_state=0, n_jobs=1).fit(*penguins)


@pytest.fixture(params=["two classes", "three classes"])
def fitted(request):
    """A model and the rows that it was fitted on."""
    names = (
        ("loan_model", "loans") if request.param == "two classes" else ("penguin_model", "penguins")
    )
    model, (X, y) = map(request.getfixturevalue, names)
    return model, X, y
