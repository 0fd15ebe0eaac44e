"""The kernels in fresh processes: from the cache, and without the JIT."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np

from contrastlens import compiled
from contrastlens.mining.search import warm_up

AGAINST_BRUTE_FORCE = """
import numpy as np
from contrastlens import Constraints, count_jumping, mine
from tests import naive
from tests.mining import cases

for seed in range(25):
    X, y = cases.random_table(seed, most_items=8)
    constraints = cases.random_constraints(seed, y)
    for engine in ("bitset", "links"):
        found = mine(X, y, constraints, engine=engine, n_jobs=1)
        assert found.itemsets() == naive.minimal_patterns(X, y, constraints)
    assert count_jumping(X, y) == naive.count_jumping(X, y)

X, y = cases.dense_table(5000, 5)  # long enough for equal rows to be merged
constraints = Constraints(min_growth=1.02)
assert mine(X, y, constraints).itemsets() == naive.minimal_patterns(X, y, constraints) != []
"""

FROM_THE_CACHE = """
import sys
from numba.core import event

with event.install_recorder("numba:compile") as compilations:
    from contrastlens import Constraints, mine
    from contrastlens.mining.engines import bitset
    from tests.mining import cases

    assert not bitset._search.signatures, "importing must not even load a kernel"
    X, y = cases.dense_table(5000, 12)
    assert len(mine(X, y, Constraints(min_growth=1.1), shortest_first=True).to_frame())
    assert len(mine(X[:40], y[:40], Constraints(max_negative=0), require=[[0]]))
    assert mine(X, y).complete
assert not compilations.buffer, compilations.buffer[0][1].data
assert "distributed" not in sys.modules
"""


def run_python(code, **environment):
    return subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", code],
        cwd=Path(__file__).parents[2],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )


def test_after_warm_up_a_second_process_compiles_nothing():
    warm_up()
    process = run_python(FROM_THE_CACHE)
    assert process.returncode == 0, process.stderr


def test_the_kernels_are_right_as_plain_python():
    """Here an index out of range raises an error, which compiled code would not notice."""
    process = run_python(AGAINST_BRUTE_FORCE, NUMBA_DISABLE_JIT="1")
    assert process.returncode == 0, process.stderr


def test_a_kernel_works_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    popcount = compiled.popcount
    assert compiled.kernel(lambda word: popcount(word))(np.uint64(2**64 - 2)) == 63
