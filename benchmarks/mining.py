"""The miner's benchmarks: ``python -m benchmarks.mining PART [PART ...]``.

They use the public data sets in the folder that CONTRASTLENS_DATA names, or else the sample tables.
Every part checks its results, and times are meant to be compared within one run.
"""

import argparse
import os
import platform
import re
from pathlib import Path

import numba
from llvmlite import binding

from benchmarks import (
    mining_experiment,
    mining_first_run,
    mining_limits,
    mining_peers,
    mining_speed,
)
from benchmarks.mining_timing import Settings
from contrastlens import Constraints, count_jumping, mine

PARTS = {
    "speed": mining_speed.speed,
    "first-run": mining_first_run.first_run,
    "long": mining_speed.long_tables,
    "engines": mining_speed.engines,
    "jumping": mining_speed.jumping,
    "limits": mining_limits.limits,
    "experiment": mining_experiment.experiment,
    "peers": mining_peers.peers,
}
_OUTSIDE_HELP = """a command line for another miner; may be repeated, and then the fastest counts.
{file} {target} {min_support} {max_negative} {min_growth} {min_chi2} {max_length} are filled in,
with -1 for no max_ and 0 for no min_. The file has one row a line: the class, then 0 or 1 per item.
The command's last line of output must be the number of patterns and the seconds taken"""


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mining", description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--only", type=re.compile, default="", help="a regex for case names")
    parser.add_argument("--repeats", type=int, default=3, help="the best run counts (default 3)")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds a run (default 10)")
    parser.add_argument("--outside", action="append", default=[], help=_OUTSIDE_HELP)
    parser.add_argument("--output", type=Path, default=Path(__file__).parent / "results")
    options = vars(parser.parse_args(arguments))
    parts = options.pop("parts")
    data = os.environ.get("CONTRASTLENS_DATA")
    settings = Settings(Path(data) if data else None, **options)

    processor = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    print(
        f"{platform.system()}, {os.cpu_count()} cores, compiled for {processor}, "
        f"Python {platform.python_version()}, numba {numba.__version__}"
    )
    _compile_everything()
    for part in parts:
        print(f"\n## {part}\n")
        PARTS[part](settings)


def _compile_everything() -> None:
    X, is_target = [[1], [0]], [True, False]
    mine(X, is_target, Constraints(max_negative=0), engine="bitset")
    mine(X, is_target, Constraints(max_negative=0), engine="links")
    count_jumping(X, is_target)


if __name__ == "__main__":
    main()
