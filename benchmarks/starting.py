"""How long ``contrastlens findings`` takes on a sample, against importing pandas and numba.

python -m benchmarks.starting
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

_SAMPLES = Path(__file__).parents[1] / "sample_data"
_ROUNDS = 7


def seconds_of(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    print("| Sample | Findings, s | Import of pandas and numba, s | Ratio |\n|---|--:|--:|--:|")
    for sample in sorted(_SAMPLES.glob("*.csv")):
        command = ("-m", "contrastlens", "findings", str(sample))
        seconds_of(*command)  # fills the cache of compiled code
        pairs = [
            (seconds_of(*command), seconds_of("-c", "import pandas, numba")) for _ in range(_ROUNDS)
        ]
        ours, floor = map(statistics.median, zip(*pairs, strict=True))
        print(f"| {sample.stem} | {ours:.2f} | {floor:.2f} | {ours / floor:.1f} |")


if __name__ == "__main__":
    main()
