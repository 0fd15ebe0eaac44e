"""How much longer ``contrastlens mine`` takes while its kernels are not yet compiled."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.mining_timing import Settings, print_header, print_row

_TABLE = Path(__file__).parent.parent / "sample_data" / "german_credit.csv"
_CLASS = ("--target", "risk", "--positive", "bad")


def first_run(settings: Settings) -> None:
    """Seconds for the whole command with an empty cache, and then with the cache that it left."""
    _run(os.environ.get("NUMBA_CACHE_DIR", ""))  # so that Python's own files are compiled and read
    print_header("First run", "Second run", "Ratio")
    for _ in range(settings.repeats):
        with tempfile.TemporaryDirectory() as cache:
            (first, output), (second, same_output) = _run(cache), _run(cache)
        if output != same_output:
            raise SystemExit("The first run and the second print different patterns.")
        print_row(f"{first:.1f}", f"{second:.1f}", f"{first / second:.1f}")


def _run(cache: str) -> tuple[float, bytes]:
    started = time.perf_counter()
    process = subprocess.run(
        [sys.executable, "-m", "contrastlens", "mine", str(_TABLE), *_CLASS],
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - started, process.stdout
