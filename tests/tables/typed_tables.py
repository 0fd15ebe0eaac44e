"""Random typed tables for Hypothesis, and every format that can hold them.

`typed_tables()` draws a frame whose columns are named for their kind, such as ``date_2``, and
whose last column ``y`` depends on the others. `FORMATS` writes it.
"""

import io
import json
import os
import tempfile
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyreadstat
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

WORDS = [
    "red",
    "None",
    "a,b",
    "c;d",
    'say "hi"',
    "O'Brien",
    "Zoë",
    "東京",
    "50% off",
    "a\\b",
    "x y",
]
TAGS = ["Books", "Toys", "Toys & games", "Food", "Café"]
ZONES = ["Australia/Sydney", "America/Los_Angeles", "UTC"]
N_ROWS = 120
TIMES = int(
    os.environ.get("CONTRASTLENS_EXAMPLES", "1")
)  # for a longer search than CI has time for

_MOMENTS = st.datetimes(datetime(1930, 1, 1), datetime(2060, 1, 1)).map(
    lambda it: it.replace(microsecond=0, fold=0)
)
_VALUES = {
    "whole": st.integers(-(10**6), 10**6),
    "decimal": st.integers(-(10**7), 10**7).map(lambda it: it / 1000),
    "float": st.floats(-1e12, 1e12).map(lambda it: float(f"{it:.15g}") if abs(it) > 1e-30 else 0.0),
    "text": st.sampled_from(WORDS),
    "code": st.integers(1, 999).map("{:05}".format),
    "truth": st.booleans(),
    "date": st.dates(date(1930, 1, 1), date(2060, 1, 1)).map(pd.Timestamp),
    "moment": _MOMENTS,
    "zoned": _MOMENTS,
    "time": st.integers(0, 86_399).map(lambda it: time(it // 3600, it // 60 % 60, it % 60)),
    "duration": st.integers(86_400, 10**7).map(lambda it: timedelta(seconds=it)),
    "tags": st.lists(st.sampled_from(TAGS), min_size=1, max_size=3, unique=True).map(tuple),
}
KINDS = tuple(_VALUES)


def seeded(examples):
    """The same examples in every run."""
    quiet = list(HealthCheck)
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=quiet,
    )


def kind_of(name):
    return name.partition("_")[0]


@st.composite
def typed_tables(draw, kinds=KINDS):
    rng, columns, score = np.random.default_rng(draw(st.integers(0, 999))), {}, 0
    for number, kind in enumerate(draw(st.lists(st.sampled_from(kinds), min_size=2, max_size=6))):
        size = 2 if kind == "truth" else 5 if kind in ("text", "tags") else 12
        pool = draw(st.lists(_VALUES[kind], min_size=size, max_size=size, unique=True))
        picks = rng.permutation(np.resize(range(size), N_ROWS))
        is_blank = rng.random(N_ROWS) < draw(st.sampled_from([0, 0.1]))
        values = sorted(map(list, pool) if kind == "tags" else pool)
        cells = pd.Series(
            [None if no else values[it] for it, no in zip(picks, is_blank, strict=True)]
        )
        if kind == "zoned":
            cells = cells.dt.tz_localize("UTC").dt.tz_convert(draw(st.sampled_from(ZONES)))
        columns[f"{kind}_{number}"] = cells
        score = score + np.where(is_blank, 0.5, picks >= size / 2)
    return pd.DataFrame(columns | {"y": np.where(score > np.mean(score), "yes", "no")})


def _mapped(frame, **by_kind):
    changed = {
        name: cells.map(by_kind[kind_of(name)], na_action="ignore")
        for name, cells in frame.items()
        if kind_of(name) in by_kind
    }
    return frame.assign(**changed)


def _csv(frame, **dialect):
    return _mapped(frame, tags=str).to_csv(index=False, **dialect).encode()


def _json(frame):
    records = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return json.dumps(records, default=str).encode()


def _xlsx(frame):
    _mapped(frame, tags=str, duration=str).to_excel(file := io.BytesIO(), index=False)
    return file.getvalue()


def _arff(frame):
    def cell(value):
        text = str(value).replace("\\", "\\\\").replace("'", "\\'")
        return "?" if pd.isna(value) else text if isinstance(value, int | float) else f"'{text}'"

    types = dict.fromkeys(["whole", "decimal", "float"], "numeric")
    types |= dict.fromkeys(["date", "moment"], "date 'yyyy-MM-dd HH:mm:ss'")
    header = [f"@attribute {name} {types.get(kind_of(name), 'string')}" for name in frame]
    rows = [",".join(map(cell, row)) for row in frame.astype(object).to_numpy()]
    return "\n".join(["@relation r", *header, "@data", *rows]).encode()


def _statistics(writer, start, **formats):
    """Each format comes with the seconds in one step of its numbers."""

    def seconds(value):
        if isinstance(value, time):
            return 3600 * value.hour + 60 * value.minute + value.second
        span = value if isinstance(value, timedelta) else value - pd.Timestamp(start).as_unit("s")
        return span.total_seconds()

    def write(frame):
        raw = {kind: lambda it, n=step: seconds(it) / n for kind, (_, step) in formats.items()}
        declared = {name: formats[kind_of(name)][0] for name in frame if kind_of(name) in formats}
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "file")
            writer(_mapped(frame, **raw), str(path), variable_format=declared)
            return path.read_bytes()

    return Format(write, ("whole", "decimal", "float", "text", "code", *formats))


class Format(NamedTuple):
    write: Callable[[pd.DataFrame], bytes]
    kinds: tuple[str, ...] = KINDS


def _without(*kinds):
    return tuple(kind for kind in KINDS if kind not in kinds)


FORMATS = {
    "csv": Format(_csv),
    "continental": Format(lambda frame: _csv(frame, sep=";", decimal=",")),
    "json": Format(_json),
    "parquet": Format(lambda frame: frame.to_parquet()),
    "arff": Format(_arff, _without("tags")),
    "xlsx": Format(_xlsx, _without("zoned")),
    "stata": _statistics(
        pyreadstat.write_dta,
        "1960",
        date=("%td", 86_400),
        moment=("%tc", 1e-3),
        time=("%tcHH:MM:SS", 1e-3),
    ),
    "spss": _statistics(
        pyreadstat.write_sav,
        "1582-10-14",
        date=("ADATE10", 1),
        moment=("DATETIME20", 1),
        time=("TIME8", 1),
        duration=("DTIME11", 1),
    ),
    "sas": _statistics(
        pyreadstat.write_xport,
        "1960",
        date=("DATE9.", 86_400),
        moment=("DATETIME19.", 1),
        time=("TIME8.", 1),
        duration=("TIME12.", 1),
    ),
}
