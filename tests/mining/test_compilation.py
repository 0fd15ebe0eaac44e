"""The kernels in fresh processes: from the cache, and without the JIT."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from contrastlens import compiled
from contrastlens.mining.engines import blocks
from contrastlens.mining.search import warm_up
from contrastlens.mining.suggesting import matching

AGAINST_BRUTE_FORCE = """
import numpy as np
from contrastlens import Constraints, count_jumping, mine
from contrastlens.items.matrix import ItemMatrix
from tests import naive
from tests.mining import cases

for seed in range(15):
    X, y = cases.random_table(seed, most_items=8)
    constraints = cases.random_constraints(seed, y)
    for engine in ("bitset", "links"):
        found = mine(X, y, constraints, engine=engine, n_jobs=1)
        assert found.itemsets() == naive.minimal_patterns(X, y, constraints)
    assert count_jumping(X, y) == naive.count_jumping(X, y)

X, y = cases.dense_table(5000, 5)  # long enough for equal rows to be merged
constraints = Constraints(min_growth=1.02)
assert mine(X, y, constraints).itemsets() == naive.minimal_patterns(X, y, constraints) != []

from contrastlens.mining.engines import bitset, packing

moves, move = [], packing.move
bitset._PACKING_COST, packing.move = 0, lambda *args: moves.append(move(*args))
X, y = np.random.default_rng(0).random((1300, 6)) < 0.3, np.arange(1300) < 700
y |= X[:, :3].all(axis=1)
for counts in (np.ones(1300, dtype=int), np.arange(1300) % 4):
    rows = np.repeat(np.arange(1300), counts)
    for constraints in (Constraints(max_negative=0), Constraints(min_growth=3)):
        found = mine(ItemMatrix.coerce(X).with_counts(counts), y, constraints, n_jobs=1)
        assert found.itemsets() == naive.minimal_patterns(X[rows], y[rows], constraints) != []
        assert moves
        moves.clear()
"""

FROM_THE_CACHE = """
import sys
from numba.core import event

with event.install_recorder("numba:compile") as compilations:
    from contrastlens import Constraints, mine
    from contrastlens.mining.engines import bitset
    from tests.mining import cases

    assert not bitset.walk.signatures, "importing must not even load a kernel"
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
    matching.warm_up()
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


def test_gathering_bits_works_with_and_without_the_instruction():
    gather, without_instruction = blocks.gather, blocks.gather_in_rounds
    both = numba.njit(lambda word, mask: (gather(word, mask), without_instruction(word, mask)))
    pairs = np.random.default_rng(0).integers(0, 2**64, (300, 3), dtype=np.uint64).tolist()
    for word, one, other in pairs:
        for mask in (one, one & other, one | other, 0, 2**63, 2**64 - 1):
            chosen = [word >> bit & 1 for bit in range(64) if mask >> bit & 1]
            expected = sum(bit << place for place, bit in enumerate(chosen))
            assert both(np.uint64(word), np.uint64(mask)) == (expected, expected)


WITH_A_HEAD_START = """
from contrastlens.mining.running import head_start
import os, sys

assert "pandas" not in sys.modules
os.cpu_count = lambda: 2
head_start.start()

from contrastlens import Constraints, mine
from contrastlens.compiled import awaits_caching
from contrastlens.mining.engines.bitset import walk

assert mine([[1, 1], [1, 0]], [True, False], Constraints(max_negative=0)).itemsets() == [(1,)]
assert walk.stats.cache_hits and not walk.stats.cache_misses
assert not awaits_caching(walk)
"""


@pytest.mark.slow
def test_after_installing_a_second_process_compiles_the_search(tmp_path):
    process = run_python(WITH_A_HEAD_START, NUMBA_CACHE_DIR=str(tmp_path))
    assert process.returncode == 0, process.stderr


A_KERNEL = """
from typing import NamedTuple
from contrastlens.compiled import kernel

class {name}(NamedTuple):
    a: int
    b: int

@kernel
def add(pair):
    return pair.a + pair.b

def run():
    return add({name}(1, 2)), len(add.stats.cache_hits)
"""


@pytest.fixture
def run_afresh(tmp_path, monkeypatch):
    """Import a module with a kernel as a new process would. Gives its result and cache hits."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def run(name="Pair"):
        file, source = tmp_path / "a_kernel.py", A_KERNEL.format(name=name)
        if not file.exists() or file.read_text() != source:
            file.write_text(source)
        importlib.invalidate_caches()
        try:
            return importlib.import_module("a_kernel").run()
        finally:
            del sys.modules["a_kernel"]

    return run


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_heals(run_afresh, tmp_path, suffix):
    assert run_afresh() == (3, 0)
    for damage in (lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[::-1]):
        (file,) = tmp_path.rglob(f"*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert [run_afresh(), run_afresh()] == [(3, 0), (3, 1)]


def test_a_cache_that_names_a_renamed_type_heals(run_afresh):
    assert [run_afresh(), run_afresh("Couple"), run_afresh("Couple")] == [(3, 0), (3, 0), (3, 1)]
