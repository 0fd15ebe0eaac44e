"""Invented customers with several rows each, whose outcome is luck unless a pattern is planted."""

from typing import Literal

import numpy as np
import pandas as pd

Sizes = Literal["equal", "uneven"]

PLANTED = "plan = max"


def customers(
    seed: int,
    sizes: Sizes = "equal",
    *,
    n_customers: int = 200,
    varies: bool = False,
    planted: bool = False,
) -> pd.DataFrame:
    """Eight rows a customer, or from one to a few hundred.

    If the outcome ``varies``, each customer has a chance of their own, and each row a toss.
    """
    rng = np.random.default_rng(seed)
    rows = np.full(n_customers, 8)
    if sizes == "uneven":
        rows = np.ceil(rng.lognormal(0.8, 1.5, n_customers)).clip(max=400).astype(int)
    people = pd.DataFrame(
        {
            "customer_id": 1000 + rng.permutation(n_customers),
            "age": rng.integers(18, 80, n_customers),
            "income": rng.integers(30, 200, n_customers) * 500,
            "tenure": rng.integers(1, 120, n_customers),
            "region": rng.choice(list("ABCDEF"), n_customers),
            "plan": rng.choice(["basic", "plus", "max"], n_customers),
        }
    )
    chance = np.where(people["plan"] == "max", 0.85, 0.15) if planted else np.full(len(rows), 0.35)
    own = rng.beta(chance, 1 - chance) if varies else rng.random(n_customers) < chance
    table = people.loc[people.index.repeat(rows)].reset_index(drop=True)
    table["spend"] = rng.gamma(3, 25, len(table)).round(2)
    table["churn"] = np.where(rng.random(len(table)) < own.repeat(rows), "yes", "no")
    return table
