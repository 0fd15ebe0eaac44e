"""How long the writers take for a million patterns, beside pandas' own CSV writer.

python -m benchmarks.exports
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from contrastlens import Binarizer, Constraints, find_patterns, read_table
from contrastlens.export.patterns import encode_patterns

_SAMPLE = Path(__file__).parent.parent / "sample_data" / "breast_cancer.csv"


def _timed(write: Callable[[], bytes | str]) -> tuple[float, float]:
    start = time.perf_counter()
    size = len(write())
    return time.perf_counter() - start, size / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patterns", type=int, default=1_000_000)
    parser.add_argument("--forms", nargs="+", default=["csv", "json", "sql", "xlsx"])
    arguments = parser.parse_args()
    table = read_table(_SAMPLE).frame
    target = str(table.columns[-1])
    patterns = find_patterns(
        table,
        target,
        table[target].iloc[0],
        Constraints(min_support=10, max_negative=2),
        binarizer=Binarizer(method="frequency", n_bins=12),
        max_patterns=arguments.patterns,
    )
    print(f"{len(patterns):,} patterns of {patterns.lengths.mean():.1f} conditions on average\n")
    print("| Writer | Seconds | MB | Against pandas |\n|---|---|---|---|")
    pandas_seconds, size = _timed(lambda: patterns.to_frame().to_csv(index=False))
    print(f"| `DataFrame.to_csv` | {pandas_seconds:.1f} | {size:.0f} | 1 |")
    for form in arguments.forms:
        seconds, size = _timed(partial(encode_patterns, patterns, f".{form}", {}))
        print(f"| {form} | {seconds:.1f} | {size:.0f} | {seconds / pandas_seconds:.2f} |")


if __name__ == "__main__":
    main()
