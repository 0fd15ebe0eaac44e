"""Time and memory to load and binarize a long table, against a plain `pandas.read_csv`.

    CONTRASTLENS_DATA=... python -m benchmarks.loading

The table is adult, repeated. Each size runs in a fresh process, so that its peak memory is its own.
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import pandas as pd

TARGET = "income"
Result = TypeVar("Result")


def fastest(work: Callable[[], Result], runs: int) -> tuple[float, Result]:
    """The least time of several runs, and the last result."""
    times = []
    for run in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        if run < runs - 1:
            del result  # or it would count towards the next run's memory
    return min(times), result


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def measure(path: Path, runs: int, core: str | None) -> dict[str, object]:
    sys.path[:0] = [core] if core else []
    from contrastlens import Binarizer, read_table  # only now, so that it comes from `core`

    read, table = fastest(lambda: read_table(path), runs)
    features, target = table.frame.drop(columns=TARGET), table.frame[TARGET]
    binarizer = Binarizer()
    binarize, _ = fastest(lambda: binarizer.fit_matrix(features, target), runs)
    peak = peak_megabytes()
    plain, _ = fastest(lambda: pd.read_csv(path), runs)
    return {
        "code": "other" if core else "this",
        "rows": len(features),
        "items": len(binarizer.conditions_),
        "read_csv s": plain,
        "read_table s": read,
        "binarize s": binarize,
        "ratio": (read + binarize) / plain,
        "µs a row": (read + binarize) / len(features) * 1e6,
        "peak MB": round(peak),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Time loading and binarizing a long table.")
    parser.add_argument("--copies", type=int, nargs="+", default=[10, 20, 31])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--against", metavar="CORE", help="the core folder of another checkout")
    arguments = parser.parse_args()
    if not (data := os.environ.get("CONTRASTLENS_DATA")):
        parser.error("CONTRASTLENS_DATA must name the folder that holds tables/adult.csv")
    header, *rows = Path(data, "tables", "adult.csv").read_bytes().splitlines(keepends=True)
    results = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.csv")
        for copies in arguments.copies:
            with path.open("wb") as file:
                file.writelines([header, *rows * copies])
            for core in dict.fromkeys([None, arguments.against]):
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    results.append(pool.submit(measure, path, arguments.runs, core).result())
    figures = pd.DataFrame(results)
    print(figures.to_string(index=False, float_format="{:.2f}".format))
    if arguments.against:
        totals = figures.groupby("code")[["read_table s", "binarize s"]].sum()
        print("\nThis checkout's time as a multiple of the other's:")
        print((totals.loc["this"] / totals.loc["other"]).to_string(float_format="{:.2f}".format))


if __name__ == "__main__":
    main()
