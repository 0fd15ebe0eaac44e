"""The time of `read_table` on a million rows, as a multiple of another checkout's.

    python -m benchmarks.reading ../release/core

The tables are invented: one has few distinct values in each column, and one mostly distinct ones.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd


def tables(rows: int) -> dict[str, pd.DataFrame]:
    rng = np.random.default_rng(0)

    def counts(most: int) -> pd.Series:
        return pd.Series(rng.integers(0, most, rows))

    repeating = {f"count_{n}": counts(3**n) for n in range(1, 8)}
    repeating |= {f"word_{n}": "kind " + counts(2**n).astype(str) for n in range(1, 8)}
    distinct = {
        "customer": "C" + counts(10**9).astype(str),
        "score": rng.normal(size=rows),
        "bytes": counts(10**9),
        "seen": pd.Timestamp("2020") + pd.to_timedelta(counts(10**8), "s"),
        "price": (counts(10**5) / 100).map("${:,.2f}".format),
    }
    return {"repeating": pd.DataFrame(repeating), "distinct": pd.DataFrame(distinct)}


def measure(path: Path, core: str | None) -> tuple[float, float]:
    """The time on the clock and on the processors."""
    sys.path[:0] = [core] if core else []
    from contrastlens import read_table  # only now, so that it comes from `core`

    clock, processors = time.perf_counter(), time.process_time()
    read_table(path)
    return time.perf_counter() - clock, time.process_time() - processors


def compare(path: Path, core: str, runs: int) -> str:
    """The two take turns, so that other work on the machine slows both alike."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as first, ProcessPoolExecutor(1, spawn) as second:
        turns = ((first, None), (second, core))
        times = [
            [pool.submit(measure, path, it).result() for pool, it in turns] for _ in range(runs)
        ]
    own, other = np.min(times, axis=0)
    clock, processors = own / other
    return f"{path.name:20}{own[0]:9.2f}{other[0]:9.2f}{clock:9.2f}{processors:11.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Time read_table against another checkout.")
    parser.add_argument("core", help="the core folder of the other checkout")
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    print(f"{'file':20}{'seconds':>9}{'other':>9}{'ratio':>9}{'CPU ratio':>11}")
    with tempfile.TemporaryDirectory() as folder:
        for name, frame in tables(arguments.rows).items():
            frame.to_csv(text := Path(folder, f"{name}.csv"), index=False)
            frame.to_parquet(typed := Path(folder, f"{name}.parquet"))
            for path in (text, typed):
                print(compare(path, arguments.core, arguments.runs))


if __name__ == "__main__":
    main()
