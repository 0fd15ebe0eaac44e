"""Random tables with a column of every kind, each of which bears on the class."""

from datetime import time

import numpy as np
import pandas as pd

RATINGS = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
TAGS = np.array(["Books", "Toys", "Toys & games", "50% off", "Food"])


def table_of_every_kind(seed, n_rows=400):
    """The columns, and a class that three of them decide, in turn over the seeds."""
    rng = np.random.default_rng(seed)

    def whole(stop):
        return rng.integers(stop, size=n_rows)

    def pick(values):
        return np.array(values, dtype=object)[whole(len(values))]

    booked = pd.Series(pd.Timestamp("2023-01-01") + pd.to_timedelta(whole(700), "D"))
    baskets = [rng.permutation(TAGS)[:size].tolist() for size in 1 + whole(3)]
    moments = pd.Timestamp("2024-03-01", tz="UTC") + pd.to_timedelta(whole(30 * 1440), "min")
    table = pd.DataFrame(
        {
            "ratio": np.where(whole(15) == 0, np.inf, whole(2000) / 1000),
            "narrow": (whole(10) / 10).astype(np.float32),
            "flag": whole(2),
            "truth": whole(2).astype(bool),
            "plan": pd.array(pick(["basic", "Pro", "it's NA", "NA"]), dtype="str"),
            "reason_id": whole(8) * 3,
            "view": pd.array(pick(RATINGS), dtype="str"),
            "grade": pd.Categorical(pick(list("CAB")), list("CAB"), ordered=True),
            "bought": ["; ".join(basket) for basket in baskets],
            "listed": [rng.permutation(TAGS)[:size].tolist() for size in 1 + whole(3)],
            "booked": booked,
            "visit": booked + pd.to_timedelta(whole(40), "D"),
            "at": moments.tz_convert("America/Los_Angeles"),
            "clock": [time(minute // 60, minute % 60) for minute in whole(1440)],
            "wait": pd.to_timedelta(whole(60 * 24), "h"),
            "created_at": 1_600_000_000 + whole(50_000_000),
        }
    )
    signals = [
        table["ratio"] > 1.2,
        table["visit"] - table["booked"] > pd.Timedelta(days=20),
        table["bought"].map(lambda cell: "Toys" in cell.split("; ")),
        table["at"] > pd.Timestamp("2024-03-15 12:00", tz="UTC"),
        table["reason_id"].isin([3, 12, 21]),
        table["clock"] < time(9),
        table["wait"] > pd.Timedelta(days=30),
        table["view"].isin(RATINGS[3:]),
        table["truth"],
        table["booked"].dt.day_of_week >= 4,
        table["listed"].map(lambda tags: "50% off" in tags),
        table["narrow"] <= np.float32(0.3),
        table["created_at"] > 1_630_000_000,
        table["grade"] > "C",
        table["plan"] == "NA",
        table["at"].dt.day_of_week >= 4,
        table["flag"] == 1,
        table["booked"].dt.month.isin([1, 4, 7, 8, 12]),
    ]
    score = sum(signals[(3 * seed + turn) % len(signals)].astype(int) for turn in range(3))
    for name in ("ratio", "reason_id", "view", "bought", "visit", "at", "clock", "wait"):
        table[name] = table[name].mask(whole(25) == 0)
    return table, np.where(score + rng.normal(0, 0.2, n_rows) > 1.5, "yes", "no")
